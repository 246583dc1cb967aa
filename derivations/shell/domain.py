"""The valid range of a shell's functions: where the guards of its algebra hold."""

from collections.abc import Iterator

import numpy as np
import sympy as sp

from ..records.formula import Argument, Condition, Position
from .algebra import MeridianAlgebra
from .rounding import magnitude

ROUND_OFF = sp.Float(1e-15)
# A guard that might fail between two points at which it holds is tested at this many more.
_PROBES = 64


class Domain:
    """Limits on the coordinate, and conditions for the guards that are no plain limits."""

    def __init__(self, algebra: MeridianAlgebra) -> None:
        self.algebra, shell = algebra, algebra.shell
        self.u = shell.coordinate
        self.lower: list[sp.Expr] = [sp.S.Zero] if algebra.x.is_positive else []
        self.upper: list[sp.Expr] = []
        self.unlimited_guards: list[sp.Expr] = []
        self._sorted_guards = len(algebra.guards)
        for guard in algebra.guards:
            self._add(guard)
        self.lower, self.upper = (
            list(sp.ordered(kind.make_args(kind(*limits)))) if limits else []
            for kind, limits in ((sp.Max, self.lower), (sp.Min, self.upper))
        )
        # The valid range lets these fall below zero by round-off.
        self.rounding_guards = self.unlimited_guards
        self.parameters = [
            Argument(p, "parameter of the meridian", "any", **shell.limits.get(p, {}))
            for p in shell.parameters
        ]

    @property
    def landmarks(self) -> list[sp.Expr]:
        """Coordinates at which a meridian's factors tend to vanish."""
        shell = self.algebra.shell
        return [self.algebra.origin, *shell.parameters, shell.top, shell.base]

    def argument(self, symbol: sp.Symbol, meaning: str, below: sp.Symbol | None = None) -> Argument:
        """Describe a coordinate, which may have to lie lower on the shell than another."""
        lower, upper = self.lower, self.upper
        if below is not None:
            lower, upper = (
                ([below], upper) if self.algebra.shell.direction > 0 else (lower, [below])
            )
        shell = self.algebra.shell
        return Position(
            symbol,
            meaning,
            "m" if self.u in (shell.r, shell.z) else "any",
            at_least=sp.Max(*lower) if lower else None,
            at_most=sp.Min(*upper) if upper else None,
        )

    def conditions(self, *places: sp.Symbol) -> Iterator[Condition]:
        """Yield the conditions at one place, or at two and between them."""
        x, at = self.algebra.x, self.algebra.at
        for guard in [*self.unlimited_guards, *self.algebra.guards[self._sorted_guards :]]:
            needs = f"a real, falling meridian clear of the axis needs {at(guard, self.u)}"
            if not guard.has(x):
                yield Condition(guard > 0, min(guard.free_symbols, key=str), f"{needs} > 0")
                continue
            rule = f"{needs} >= 0"
            for place in places:
                yield Condition(self._holds_at(guard, place), place, rule)
            if len(places) == 2 and not (
                self._is_monotone(guard) or guard.diff(x, 2).is_nonpositive
            ):
                k = sp.Dummy("probe", integer=True)
                between = at(guard, places[0] + (places[1] - places[0]) * k / _PROBES)
                failures = sp.Piecewise((0, _nearly_nonnegative(between)), (1, True))
                holds = sp.Sum(failures, (k, 1, _PROBES - 1)) < 1
                yield Condition(holds, places[1], f"{rule}, all the way from {places[0]}")

    def _holds_at(self, guard: sp.Expr, place: sp.Expr) -> sp.Basic:
        """An edge such as sqrt(R² - e²) is itself rounded, which may put it across the limit."""
        value, slope = (self.algebra.at(f, place) for f in (guard, guard.diff(self.algebra.x)))
        return _nearly_nonnegative(value) | (value >= -ROUND_OFF * sp.Abs(place * slope))

    def sole_zero(self, factor: sp.Expr) -> sp.Expr | None:
        """Return the coordinate of the factor's one zero in the valid range, if that is known."""
        in_u = self.algebra.at(factor, self.u)
        if (slope := in_u.diff(self.u)) != 0 and not slope.has(self.u):
            return sp.cancel(-in_u.subs(self.u, 0) / slope)
        if self._is_monotone(factor):
            return next((c for c in self.landmarks if in_u.subs(self.u, c) == 0), None)
        if zeros := self._periodic_zeros(factor):
            before, zero, after = zeros
            if any((c - before).is_nonnegative for c in self.lower) and any(
                (after - c).is_nonnegative for c in self.upper
            ):
                return zero
        return None

    def _add(self, guard: sp.Expr) -> None:
        if zeros := self._periodic_zeros(guard):
            before, zero, after = zeros
            low, high = (zero, after) if self._lies_below(zero) else (before, zero)
            self.lower.append(low)
            self.upper.append(high)
        elif self._is_monotone(guard) and (zero := self.sole_zero(guard)) is not None:
            if zero.is_number or zero.is_Symbol or (-zero).is_Symbol:
                (self.lower if self._lies_below(zero) else self.upper).append(zero)
            else:
                self.unlimited_guards.append(guard)
        else:
            self.unlimited_guards.append(guard)

    def _lies_below(self, coordinate: sp.Expr) -> bool:
        shell = self.algebra.shell
        return bool(shell.number(coordinate) < np.mean(shell.span))

    def _is_monotone(self, factor: sp.Expr) -> bool:
        slope = factor.diff(self.algebra.x)
        return slope != 0 and bool(slope.is_nonnegative or slope.is_nonpositive)

    def _periodic_zeros(self, factor: sp.Expr) -> list[sp.Expr]:
        """Return the three zeros of a sine or cosine that are nearest to the described shell."""
        wave = self.algebra.at(factor, self.u).as_coeff_Mul()[1]
        if not isinstance(wave, sp.sin | sp.cos):
            return []
        angle = wave.args[0] + (sp.pi / 2 if isinstance(wave, sp.cos) else 0)
        rate = angle.diff(self.u)
        if rate.has(self.u) or not (rate.is_positive or rate.is_negative):
            return []
        shell = self.algebra.shell
        turns = round(float(shell.function(angle)(np.mean(shell.span))) / np.pi)
        zero = (turns * sp.pi - angle.subs(self.u, 0)) / rate
        return [sp.expand(zero + k * sp.pi / abs(rate)) for k in (-1, 0, 1)]


def _nearly_nonnegative(value: sp.Expr) -> sp.Basic:
    """Rounding must not turn away an edge that is meant to lie on the limit."""
    return value >= -ROUND_OFF * magnitude(value)
