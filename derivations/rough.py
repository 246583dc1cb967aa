"""Evaluates routines in plain floats, to give an exact search for a root a narrow bracket."""

import math
import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from .formula import Certainly
from .routine import Call, Part, Repeat, Routine

_Known = dict[sp.Basic, Any]
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "Add": lambda *terms: sum(terms),
    "Mul": lambda *factors: math.prod(factors),
    "StrictGreaterThan": operator.gt,
    "Abs": abs,
    "Mod": operator.mod,
    "Max": max,
    "Min": min,
}


@cache
def in_floats(node: sp.Basic) -> Callable[[_Known], Any]:
    """Return the node as a function of its symbols' values. An unknown one is an AttributeError."""
    if node.is_Symbol:
        return operator.itemgetter(node)
    if node.is_Atom:
        constant = True if node is sp.true else float(node)
        return lambda known: constant
    if isinstance(node, Certainly):
        return in_floats(node.args[0])
    if isinstance(node, Part):
        source, position = in_floats(node.args[0]), int(node.args[1])
        return lambda known: source(known)[position]
    if isinstance(node, sp.Piecewise):
        arms = [(in_floats(value), in_floats(holds)) for value, holds in node.args]
        return lambda known: next(value for value, holds in arms if holds(known))(known)
    if isinstance(node, Call):
        return _call(node)
    name, operands = type(node).__name__, list(map(in_floats, node.args))
    function = _FUNCTIONS.get(name) or getattr(math, name.lower())
    return lambda known: function(*[operand(known) for operand in operands])


def _call(node: Call) -> Callable[[_Known], Any]:
    operands, routine = list(map(in_floats, node.operands)), _routine(node.routine)
    count = in_floats(node.count if isinstance(node, Repeat) else sp.S.One)
    width = len(node.routine.results)

    def results(known: _Known) -> list[float]:
        given = [operand(known) for operand in operands]
        state = given[-width:]
        for _ in range(int(count(known))):
            given[-width:] = state = routine(given)
        return state

    return results


@cache
def _routine(routine: Routine) -> Callable[[list[float]], list[float]]:
    definitions = [(symbol, in_floats(value)) for symbol, value in routine.where.items()]
    results = list(map(in_floats, routine.results))

    def run(operands: list[float]) -> list[float]:
        known = dict(zip(routine.parameters, operands, strict=True))
        for symbol, value in definitions:
            known[symbol] = value(known)
        return [result(known) for result in results]

    return run
