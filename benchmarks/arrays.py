"""Evaluates Formula records on NumPy arrays, for searches that cannot wait for the compiler."""

import operator
from collections.abc import Mapping
from functools import cache, reduce
from typing import Any

import numpy as np
import sympy as sp

from closedform.derivations import Formula, Root
from closedform.derivations.ranges import range_conditions
from closedform.evaluation.terms import bound_parts, symbols_in

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_FOLDS: dict[str, Any] = {
    "Add": operator.add,
    "Mul": operator.mul,
    "Pow": np.power,
    "And": np.logical_and,
    "Or": np.logical_or,
    "Min": np.minimum,
    "Max": np.maximum,
}
_FUNCTIONS: dict[str, Any] = {
    "Abs": np.abs,
    "Not": np.logical_not,
    "Certainly": np.asarray,
    "ITE": np.where,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
} | {
    f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
}


class Arrays:
    """Formulas at one set of inputs. They must mean the same by a name, since they share values."""

    def __init__(self, inputs: Mapping[str, Any]) -> None:
        self._inputs, self._known = inputs, dict[sp.Basic, Any]()
        self._where: Mapping[sp.Symbol, sp.Expr] = {}

    def of(self, formula: Formula) -> Any:
        """Return the values, with NaN where the function refuses."""
        self._where = formula.where
        for a in formula.arguments:
            self._known[a.symbol] = np.asarray(self._inputs.get(a.symbol.name, a.default), float)
        with np.errstate(all="ignore"):
            tests = (self._value(condition.holds) for condition in range_conditions(formula))
            return np.where(reduce(np.logical_and, tests), self._value(formula.expression), np.nan)

    def _value(self, node: sp.Basic) -> Any:
        if (value := self._known.get(node)) is None:
            value = self._known[node] = self._computed(node)
        return value

    def _computed(self, node: sp.Basic) -> Any:
        if node.is_Symbol:
            return self._value(self._where[node])
        if node.is_Atom:
            return _constant(node)
        if isinstance(node, sp.Piecewise):
            value: Any = np.nan
            for branch, holds in node.args[::-1]:
                value = np.where(self._value(holds), self._value(branch), value)
            return value
        if isinstance(node, Root | sp.Integral | sp.Sum):
            return self._bound(node)
        name = node.rel_op if node.is_Relational else type(node).__name__
        if name in _FOLDS:
            return reduce(_FOLDS[name], map(self._value, node.args))
        return (_FUNCTIONS.get(name) or getattr(np, name))(*map(self._value, node.args))

    def _bound(self, node: sp.Basic) -> Any:
        body, variable, *limits = bound_parts(node)
        held = {s: np.asarray(self._value(s))[..., None] for s in symbols_in(body) - {variable}}
        low, high = (np.asarray(self._value(limit))[..., None] for limit in limits)

        def at(places: Any) -> Any:
            inner = Arrays({})
            inner._known = held | {variable: places}
            return inner._value(body) + 0 * places

        if isinstance(node, sp.Sum):
            return at(np.arange(low.item(), high.item() + 1)).sum(axis=-1)
        if isinstance(node, sp.Integral):  # the sine takes away a root at either end
            angle = np.pi / 2 * _NODES
            terms = at(low + (high - low) * (1 + np.sin(angle)) / 2) * np.cos(angle) * _WEIGHTS
            return (terms * np.pi / 4 * (high - low)).sum(axis=-1)
        is_rising = at(high) > at(low)
        for _ in range(40):
            is_past = (at(middle := (low + high) / 2) > 0) == is_rising
            low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
        return low[..., 0]


@cache
def _constant(atom: sp.Basic) -> Any:
    return np.bool_(bool(atom)) if atom in (sp.true, sp.false) else np.float64(atom)
