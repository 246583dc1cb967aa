"""Exact values of the expressions in a problem's description."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from operator import itemgetter

from .expressions import ARITHMETIC, Number, Operation, Tree

Values = Mapping[str, Number]


@lru_cache(maxsize=4096)
def evaluator(tree: Tree) -> Callable[[Values], Number]:
    """Return the function that gives a tree's value from the values of its names."""
    if isinstance(tree, str):
        return itemgetter(tree)
    if not isinstance(tree, Operation):
        return lambda values: tree
    operation, first, last = ARITHMETIC[tree.name], *map(evaluator, (tree.operands * 2)[:2])
    if len(tree.operands) == 1:
        return lambda values: operation(first(values))
    if tree.name == "and":
        return lambda values: first(values) and last(values)
    if tree.name == "or":
        return lambda values: first(values) or last(values)
    return lambda values: operation(first(values), last(values))
