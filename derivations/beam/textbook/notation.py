"""The named steps of a beam's formulas, and their values at one arbitrary point."""

from collections.abc import Iterable, Mapping
from typing import Any

import mpmath
import sympy as sp

from ....evaluation.digits import Digits
from ....evaluation.terms import needed_definitions, symbols_in
from ....problems.beam.description import Beam, N, X
from ...algebra.shortening import length, replaced
from ...records.definitions import Definitions
from ..response import XI

_MOST_DIGITS = 3000


class TooLongError(Exception):
    """The results would be longer than the equations that they solve."""


class Notation(Definitions):
    """The point is near the file's values. It tells whether a long expression is zero."""

    def __init__(self, beam: Beam) -> None:
        super().__init__([s.name for s in (*beam.parameters, N, X, XI)])
        self.indices = [index.name for entry in beam.supports for index in entry.indices]
        self.labels = {s.start: s.name for s in beam.supports if s.name and not s.loops}
        n = {N: beam.n_min + sp.sqrt(41)}
        self._point = n | {
            symbol: (value.xreplace(n) or 1) * (1 + sp.cbrt(k + 2) / 97)
            for k, (symbol, value) in enumerate(beam.parameters.items())
        }
        self._values: dict[sp.Symbol, Any] = {}
        self._at_risk = 0
        self._stems: dict[sp.Symbol, str] = {}

    def step(self, stem: str, value: sp.Expr, **assumptions: bool) -> sp.Expr:
        """Name a value, which may be complex, unless it is as short as a name."""
        if length(value) <= 1.25:
            return value
        return self.named(stem, value, **assumptions or {"commutative": True})

    def symbol(self, stem: str, **assumptions: bool) -> sp.Symbol:
        symbol = super().symbol(stem, **assumptions)
        self._stems[symbol] = stem
        return symbol

    def renumbered(
        self, expression: sp.Expr, arguments: Iterable[sp.Symbol]
    ) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
        """Return it and its steps, numbered without gaps for those that it does not use."""
        steps = needed_definitions(self.where, expression)
        fresh = Definitions(symbol.name for symbol in arguments)
        names = {s: fresh.symbol(self._stems[s], **s._assumptions_orig) for s in steps}
        return replaced(expression, names), {names[s]: replaced(x, names) for s, x in steps.items()}

    def label(self, at: sp.Expr, number: sp.Expr) -> str:
        """Return what a node is called: by its support, or by its number if that is one."""
        name = self.labels.get(at, "")
        return name or (str(number) if number.is_Integer else "")

    def total_length(self, *expressions: sp.Expr) -> float:
        steps = needed_definitions(self.where, *expressions).values()
        return sum(map(length, expressions)) + sum(2 + length(value) for value in steps)

    def allow_for(self, angles: Iterable[sp.Expr]) -> None:
        """Take more digits, since hyperbolic functions of these will cancel."""
        at_risk = int(sum(abs(self.number(angle)) for angle in angles))
        if 3 * at_risk > _MOST_DIGITS:
            raise TooLongError
        if at_risk > self._at_risk:
            self._at_risk, self._values = at_risk, {}

    def arbitrary(self, symbols: Mapping[sp.Symbol, sp.Expr]) -> None:
        """Give steps these values at the point, in place of their definitions."""
        self._point |= symbols

    def number(self, expression: sp.Expr) -> Any:
        with mpmath.workdps(80 + 3 * self._at_risk):
            return self._number(sp.S(expression))

    def _number(self, expression: sp.Expr) -> Any:
        symbols = symbols_in(expression)
        for symbol in sorted(symbols - self._values.keys(), key=sp.default_sort_key):
            other = sp.cbrt(len(self._values) + 2) / 3
            value = self._point.get(symbol, self.where.get(symbol, other))
            self._values[symbol] = self._number(sp.S(value))
        return Digits({s: self._values[s] for s in symbols}, 30).value(expression)

    def cancel(self, one: sp.Expr, other: sp.Expr) -> bool:
        """Whether the two add up to zero, also by a relation between steps."""
        first, second = self.number(one), self.number(other)
        with mpmath.workdps(80 + 3 * self._at_risk):
            return bool(abs(first + second) * 10 ** (50 + 2 * self._at_risk) <= abs(first))
