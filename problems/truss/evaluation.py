"""Exact values of the expressions in a truss's description."""

from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from operator import itemgetter

from ..errors import InputError
from ..expressions import ARITHMETIC, Number, Operation, Tree, names_in

Values = Mapping[str, Number]
CONSTANT = ""  # the key of the part of a linear expression that has no symbol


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


def linear_parts(tree: Tree, symbols: Collection[str]) -> dict[str, Tree]:
    """Return the coefficient of each positive symbol, in an expression that is linear in them."""
    if isinstance(tree, str) and tree in symbols:
        return {tree: 1}
    if not isinstance(tree, Operation) or names_in(tree).isdisjoint(symbols):
        return {} if tree == 0 else {CONSTANT: tree}
    parts = [linear_parts(operand, symbols) for operand in tree.operands]
    keys = list(dict.fromkeys(key for part in parts for key in part))
    plain = [set(part) <= {CONSTANT} for part in parts]
    if tree.name in ("+", "-") or (tree.name in ("abs", "min", "max", "%") and len(keys) == 1):
        return {key: Operation(tree.name, tuple(p.get(key, 0) for p in parts)) for key in keys}
    if (tree.name == "*" and any(plain)) or (tree.name == "/" and plain[1]):
        scaled, factor = (parts[0], tree.operands[1]) if plain[1] else (parts[1], tree.operands[0])
        return {
            key: factor if (part, tree.name) == (1, "*") else Operation(tree.name, (part, factor))
            for key, part in scaled.items()
        }
    raise InputError(f"it must be linear in {', '.join(symbols)}.")
