"""The walk in Arb's ball arithmetic, at its working precision, which encloses the true value."""

import operator
from collections.abc import Hashable
from functools import lru_cache, reduce
from typing import Any

import flint
import sympy as sp
from flint import acb, arb, fmpq

from .ball_functions import BALL_FUNCTIONS, branch_arguments
from .floats import rough_root
from .simpler import simpler
from .terms import Term
from .walk import COMPARISONS, Walk, ridders_steps

SETTLED_BITS = 60  # past which a ball is as good as a float
MOST_TERMS = 300  # of a sum, or calls of a routine
_MOST_FACTORS = 10_000  # of a product that is left to mpmath
_MOST_STEPS = 300  # towards a root
_MOST_BITS_OF_INTEGRALS = 200
_QUADRATURE = {"rel_tol": 2.0**-72, "abs_tol": 0.0, "use_heap": True}
_QUADRATURE |= {"eval_limit": 20_000, "depth_limit": 5000}


class TooFewDigitsError(Exception):
    """A comparison needs more digits."""


class TooLongError(Exception):
    """A sum or a repetition would take too long."""


class UnknownError(Exception):
    """Arb has no such function, or none that is used here."""


def is_beyond_arb(node: sp.Basic) -> bool:
    """Whether it is a sum that is too long to add up."""
    spans = (high - low for _, low, high in node.limits) if isinstance(node, sp.Sum) else ()
    return any(x.has(sp.oo, -sp.oo) or (x.is_Number and abs(x) >= MOST_TERMS) for x in spans)


class Balls(Walk):
    """Values are complex balls. One with no value, as at a pole, is not finite."""

    nan = acb(arb.nan())

    def apply(self, term: Term, operands: list[Any]) -> Any:
        if compare := COMPARISONS.get(term.kind):
            gap = (operands[0] - operands[1]).real
            if not (gap.is_zero() or gap > 0 or gap < 0):
                raise TooFewDigitsError
            return compare(int(gap > 0) - int(gap < 0), 0)
        if function := BALL_FUNCTIONS.get(term.kind):
            return acb(function(*operands))
        if (equal := simpler(term.node)) is None:
            raise UnknownError
        return self.of(term.names.term(equal))

    def is_real(self, value: Any) -> bool:
        return bool(value.is_finite() and value.imag.contains(0))

    def whole(self, value: Any) -> int:
        if (count := value.real.unique_fmpz()) is None:
            raise TooFewDigitsError
        if abs(count) > MOST_TERMS:
            raise TooLongError
        return int(count)

    def fingerprint(self, operands: list[Any]) -> Hashable:
        if not all(x.is_finite() and x.imag.is_zero() for x in operands):
            return None
        return flint.ctx.prec, *((x.real.mid().man_exp(), x.real.rad().man_exp()) for x in operands)

    def _number(self, term: Term) -> Any:
        return _constant(term, flint.ctx.prec)

    def _add(self, term: Term) -> Any:
        return reduce(operator.add, map(self.known.__getitem__, term.operands))

    def _mul(self, term: Term) -> Any:
        return reduce(operator.mul, map(self.known.__getitem__, term.operands))

    def _pow(self, term: Term) -> Any:
        (base, exponent), power = map(self.known.__getitem__, term.operands), term.operands[1].node
        if power.is_Rational and power.q <= 2:
            return (base.sqrt() if power.q == 2 else base) ** power.p
        if term.node.base == -1 and term.node.exp.is_integer:
            return exponent.cos_pi()
        return base**exponent

    def _sum(self, term: Term) -> Any:
        if is_beyond_arb(term.node):
            raise UnknownError
        terms, sign = self.steps_of(term)
        return sign * sum(terms, acb(0))

    def _product(self, term: Term) -> Any:
        low, high = self.limits_of(term)
        if MOST_TERMS <= abs(high - low) < _MOST_FACTORS:
            raise UnknownError
        factors, sign = self.steps_of(term)
        return reduce(operator.mul, factors, acb(1)) ** sign

    def _tridiagonal(self, term: Term) -> Any:
        raise UnknownError

    def _root(self, term: Term) -> Any:
        """Step between the balls' midpoints, until a change of sign encloses the root closely."""
        body, (low, high) = self.body_of(term), [limit.real.mid() for limit in self.limits_of(term)]

        def function(x: arb) -> arb:
            return body(acb(x)).real

        def middle(x: arb) -> arb:
            """A sign that cannot be told may be that of the root, which is tested below."""
            try:
                return function(x).mid()
            except TooFewDigitsError:
                return arb(0)

        if (near := rough_root(term, self, lambda x: float(x.real))) is not None:
            ends = arb(near * (1 - 1e-9)), arb(near * (1 + 1e-9))
            low, high = ends if middle(ends[0]) * middle(ends[1]) < 0 else (low, high)
        previous, closeness = None, arb(2) ** (-2 * flint.ctx.prec // 3)
        steps = ridders_steps(middle, low, high, rounded=arb.mid)
        for _, best in zip(range(_MOST_STEPS), steps, strict=False):
            reach = (abs(best) * closeness).mid()
            if previous is not None and abs(best - previous) < reach:
                break
            previous = best
        if previous is None:
            return self.nan
        if function(best - reach) * function(best + reach) < 0:
            return acb(arb(best, reach))
        if function(best) == 0:
            return acb(best)
        raise TooFewDigitsError

    def _integral(self, term: Term) -> Any:
        """Arb's quadrature is quick and certain, but only for an integrand that is analytic."""
        integrand = term.operands[0]
        branches = branch_arguments(integrand, term.operands[1])
        if branches is None or flint.ctx.prec > _MOST_BITS_OF_INTEGRALS:
            raise UnknownError

        def function(x: acb, must_be_analytic: bool) -> Any:
            inside = self.along(term, x)
            cuts = (inside.of(part).log(analytic=True) for part in branches if must_be_analytic)
            return inside.of(integrand) if all(map(acb.is_finite, cuts)) else self.nan

        ends = self.limits_of(term)
        if all(end.is_finite() and function(end, True).is_finite() for end in ends):
            ball = acb.integral(function, *ends, **_QUADRATURE)
            if ball.rel_accuracy_bits() > SETTLED_BITS:
                return ball
        raise UnknownError


@lru_cache(maxsize=4096)
def _constant(term: Term, precision: int) -> Any:
    """`precision` is the working one, and keeps the cached balls apart."""
    atom = term.node
    if atom is sp.true or atom is sp.false:
        return bool(atom)
    if atom.is_Rational or atom.is_Float:
        exact = sp.Rational(atom)
        return acb(arb(fmpq(exact.p, exact.q)))
    if atom is sp.I:
        return acb(0, 1)
    if atom.is_NumberSymbol:
        digits = flint.ctx.dps + 5
        return acb(arb(str(atom.evalf(digits)), f"1e{3 - digits}"))
    return Balls.nan
