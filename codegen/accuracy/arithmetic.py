"""How sums, products and whole powers pass on errors, overflow and underflow."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import sympy as sp

from ...derivations.records.formula import Certainly
from .enclosure import ROUNDOFF, SAFE_DECADES, Enclosure

TINY = sp.Float(1e-307)  # more than is lost to underflow
_EXACT_DECADES = 15.9  # of whole numbers that a float holds


def where(holds: sp.Basic, value: sp.Expr, otherwise: sp.Expr = sp.oo) -> sp.Expr:
    if not holds.free_symbols:
        return value if holds.doit() else otherwise
    return sp.Piecewise((value, Certainly(holds)), (otherwise, True), evaluate=False)


def at_most(left: sp.Expr, right: sp.Expr | float) -> sp.Basic:
    return sp.Le(left, right, evaluate=False)


def positive_part(value: sp.Expr) -> sp.Expr:
    return where(sp.Gt(value, 0, evaluate=False), value, sp.S.Zero)


class Arithmetic:
    """Writes the definitions of values, and of errors that are not known in advance.

    With a `floor`, an error from underflow that cannot grow past it stays a plain number.
    """

    def __init__(self, floor: float = 0.0) -> None:
        self.definitions: dict[sp.Symbol, sp.Expr] = {}
        self._names: dict[sp.Expr, sp.Symbol] = {}
        self._floor = floor

    def named(self, value: sp.Expr, stem: str = "v") -> sp.Expr:
        if (value := sp.S(value)).is_Atom:
            return value
        if value not in self._names:
            self._names[value] = sp.Dummy(f"{stem}{len(self._names)}")
            self.definitions[self._names[value]] = value
        return self._names[value]

    def finished(self, result: Enclosure, is_nothing: sp.Basic | None = None) -> Enclosure:
        """Add what underflow loses, unless the true value is far too small for any product."""
        result = replace(result, value=self.named(result.value))
        lost = self.underflow(result) if result.low < -SAFE_DECADES else 0
        if lost and is_nothing is not None and not self._floor:
            lost = where(is_nothing, sp.S.Zero, lost)
        return replace(result, error=self.named(result.error + lost, "e"))

    def underflow(self, result: Enclosure) -> sp.Expr:
        """At run time it is zero unless the result is tiny: products with TINY are slow."""
        return TINY if self._floor else where(at_most(result.size, 1e-270), TINY, sp.S.Zero)

    def watched(self, operand: Enclosure) -> Enclosure:
        """If it may have overflowed, put its size in its error, which no later step can hide."""
        if operand.high <= SAFE_DECADES or operand.is_exact:
            return operand
        return replace(operand, ulps=0, error=self.named(operand.whole_error, "e"))

    def sum(self, terms: Sequence[Enclosure]) -> Enclosure:
        terms = list(map(self.watched, terms))
        total = Enclosure(
            self.named(sp.Add(*(term.value for term in terms))),
            error=sp.Add(*(term.error for term in terms)),
            low=min(term.low for term in terms) - 17,
            high=max(term.high for term in terms) + math.log10(len(terms)),
            is_whole=all(term.is_whole for term in terms),
            is_complex=any(term.is_complex for term in terms),
        )
        growth, total = _cancellation(terms, total)
        if all(term.is_exact for term in terms) and (_is_whole_float(total) or len(terms) == 2):
            return replace(total, ulps=0 if _is_whole_float(total) else 1)
        if growth < 20:
            ulps = growth * (max(term.ulps for term in terms) + len(terms) - 1)
            return replace(total, ulps=ulps, error=self.named(total.error, "e"))
        # The last addition rounds the total, and each earlier one at most the sum of the sizes.
        rounding = sp.Add(*((t.ulps + len(terms) - 2) * ROUNDOFF * t.size for t in terms))
        return replace(total, ulps=1, error=self.named(total.error + rounding, "e"))

    def product(self, factors: Sequence[Enclosure]) -> Enclosure:
        """Multiply two at a time, so that each partial product is known."""
        return reduce(self._times, sorted(factors, key=lambda factor: factor.error != 0))

    def _times(self, left: Enclosure, right: Enclosure) -> Enclosure:
        if left.value == -1:
            return right.negated()
        left, right = self.watched(left), self.watched(right)
        error = self._scaled(left.error, right) + self._scaled(right.error, left)
        if not (left.error.is_Number and right.error.is_Number):
            error += left.error * right.error
        result = Enclosure(
            left.value * right.value,
            left.ulps + right.ulps,
            error,
            left.low + right.low,
            left.high + right.high,
            left.sign * right.sign or int(left.value == right.value and not left.is_complex),
            left.is_nonzero and right.is_nonzero,
            left.is_whole and right.is_whole,
            left.is_complex or right.is_complex,
        )
        is_exact = _is_whole_float(result) or _is_power_of_two(left) or _is_power_of_two(right)
        rounding = 3 if result.is_complex else 0 if is_exact else 1
        return self.finished(replace(result, ulps=result.ulps + rounding))

    def _scaled(self, error: sp.Expr, factor: Enclosure) -> sp.Expr:
        most = error * 10**factor.high if error.is_Number and factor.high < SAFE_DECADES else sp.oo
        return most if most <= self._floor else error * factor.size

    def reciprocal(self, operand: Enclosure) -> Enclosure:
        operand = self.watched(operand)
        value, error = self.named(1 / operand.value), operand.error
        if error != 0:
            inverse = replace(operand, value=value).size
            share = self.named(error * inverse, "e")
            error = where(at_most(share, 1e-3), 1.01 * share * inverse)
        ulps = operand.ulps + (6 if operand.is_complex else 1)
        inverted = replace(operand, value=value, low=-operand.high, high=-operand.low)
        return self.finished(replace(inverted, ulps=ulps, error=error, is_whole=False))

    def whole_power(self, base: Enclosure, exponent: int) -> Enclosure:
        if exponent < 0:
            return self.reciprocal(self.whole_power(base, -exponent))
        if exponent == 1:
            return base
        half = self.whole_power(base, exponent // 2)
        return self.product([self._times(half, half), *[base] * (exponent % 2)])


def _is_whole_float(result: Enclosure) -> bool:
    return result.is_whole and result.high < _EXACT_DECADES


def _is_power_of_two(factor: Enclosure) -> bool:
    return factor.value.is_Rational and abs(math.frexp(factor.value)[0]) == 0.5


def _cancellation(terms: Sequence[Enclosure], total: Enclosure) -> tuple[float, Enclosure]:
    """Return the most by which the terms' sizes can exceed their total, and what follows for it."""
    for sign in () if total.is_complex else (1, -1):
        along = [term for term in terms if term.sign == sign]
        floors = [term.low for term in along if term.is_nonzero]
        against = [term.high for term in terms if term.sign != sign]
        if not against:
            low = max(floors) if floors else min(term.low for term in terms)
            return 1.0, replace(total, sign=sign, low=low, is_nonzero=bool(floors))
        if floors and max(against) < max(floors):
            share = sum(10 ** (high - max(floors)) for high in against)
            if share < 0.9:
                known = replace(total, sign=sign, low=max(floors) - 1, is_nonzero=True)
                return (1 + share) / (1 - share), known
    return math.inf, replace(total, low=0) if total.is_whole else total
