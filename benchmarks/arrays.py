"""Evaluates Formula records on NumPy arrays, for searches that cannot wait for the compiler."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np

from closedform.derivations import Formula
from closedform.derivations.records.ranges import range_conditions
from closedform.evaluation.floats import Floats
from closedform.evaluation.terms import Term, symbol_term
from closedform.evaluation.walk import COMPARISONS

_BISECTIONS = 40
_FOLDS = {"Min": np.minimum, "Max": np.maximum}
_FUNCTIONS: dict[str, Any] = COMPARISONS | {"Abs": np.abs}
_FUNCTIONS |= {
    f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
}


class Arrays(Floats):
    """Formulas at one set of inputs. Every branch is computed, and each element takes its own."""

    def __init__(self, inputs: Mapping[str, Any]) -> None:
        super().__init__({})
        self._inputs = inputs

    def values(self, formula: Formula) -> Any:
        """Return the values, with NaN where the function refuses."""
        for a in formula.arguments:
            given = self._inputs.get(a.symbol.name, a.default)
            self.known[symbol_term(a.symbol)] = np.asarray(given, float)
        with np.errstate(all="ignore"):
            formula = formula.computed
            tests = (self.value(c.holds, formula.where) for c in range_conditions(formula))
            value = self.value(formula.expression, formula.where)
            return np.where(reduce(np.logical_and, tests), value, np.nan)

    def apply(self, term: Term, operands: list[Any]) -> Any:
        if term.kind in _FOLDS:
            return reduce(_FOLDS[term.kind], operands)
        return (_FUNCTIONS.get(term.kind) or getattr(np, term.kind))(*operands)

    def _pow(self, term: Term) -> Any:
        return np.power(*map(self.of, term.operands))

    def _piecewise(self, term: Term) -> Any:
        value: Any = np.nan
        for branch, holds in zip(term.operands[-2::-2], term.operands[::-2], strict=True):
            value = np.where(self.of(holds), self.of(branch), value)
        return value

    def _ite(self, term: Term) -> Any:
        return np.where(*map(self.of, term.operands))

    def _and(self, term: Term) -> Any:
        return reduce(np.logical_and, map(self.of, term.operands))

    def _or(self, term: Term) -> Any:
        return reduce(np.logical_or, map(self.of, term.operands))

    def _not(self, term: Term) -> Any:
        return np.logical_not(self.of(term.operands[0]))

    def _certainly(self, term: Term) -> Any:
        return self.of(term.operands[0])

    def _root(self, term: Term) -> Any:
        body, (low, high) = self.body_of(term), self.limits_of(term)
        is_rising = body(high) > body(low)
        for _ in range(_BISECTIONS):
            is_past = (body(middle := (low + high) / 2) > 0) == is_rising
            low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
        return low
