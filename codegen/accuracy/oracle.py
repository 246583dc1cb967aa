"""The true value of a formula, by Arb's ball arithmetic, which encloses it with certainty."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

import flint
import mpmath
import sympy as sp
from flint import acb, arb, fmpq

from ...derivations import Formula
from ...derivations.records.exact import evaluate_exact
from ...derivations.records.tridiagonal import Tridiagonal
from ...evaluation.balls import (
    SETTLED_BITS,
    Balls,
    TooFewDigitsError,
    TooLongError,
    UnknownError,
    is_beyond_arb,
)
from ...evaluation.terms import Term

_Point = Mapping[sp.Symbol, float | Fraction]
_PRECISIONS = (160, 640, 2600)  # in bits


def true_value(
    formula: Formula, point: _Point, expression: sp.Expr | None = None, *, is_quick: bool = False
) -> complex | None:
    """Return the value, rounded; infinite if too large; or None if it cannot be settled.

    What Arb lacks, such as an integral over a kink, is left to mpmath in two precisions.
    That may take minutes, so with `is_quick` it is left unsettled.
    """
    target = sp.S(formula.expression if expression is None else expression)
    for bits in _PRECISIONS:
        with flint.ctx.workprec(bits):
            try:
                ball = _balls_at(tuple(point.items()), bits).value(target, formula.where)
            except TooFewDigitsError:
                continue
            except TooLongError:
                return None
            except UnknownError:
                is_long = is_quick and _parts(formula).has(sp.Integral)
                return None if is_long else _by_mpmath(formula, point, target)
            is_settled = ball.rel_accuracy_bits() > SETTLED_BITS or ball.rad() < 1e-320
            if ball.is_finite() and is_settled:
                return complex(_rounded(ball.real), _rounded(ball.imag))
    return None


def all_hold(formula: Formula, point: _Point, tests: Sequence[sp.Basic]) -> bool:
    """Whether the tests are known to hold."""
    with (
        flint.ctx.workprec(_PRECISIONS[0]),
        suppress(TooFewDigitsError, TooLongError, UnknownError),
    ):
        balls = _WithoutIntegrals({symbol: _ball(x) for symbol, x in point.items()})
        return all(balls.value(test, formula.where) for test in tests)
    return False


def is_slow(formula: Formula) -> bool:
    parts = _parts(formula)
    return parts.has(sp.Integral, Tridiagonal) or any(map(is_beyond_arb, parts.atoms(sp.Sum)))


def _parts(formula: Formula) -> sp.Tuple:
    return sp.Tuple(formula.expression, *formula.definitions_for(formula.expression).values())


@lru_cache(maxsize=12)  # sibling functions, asked one after the other, share most of their terms
def _balls_at(point: tuple[tuple[sp.Symbol, float | Fraction], ...], bits: int) -> Balls:
    return Balls({symbol: _ball(x) for symbol, x in point})


def _ball(x: float | Fraction) -> acb:
    return acb(fmpq(*x.as_integer_ratio()) if isinstance(x, Fraction) else x)


def _rounded(ball: arb) -> float:
    if abs(ball) > 1.7e308:
        return math.inf
    return 0.0 if ball.contains(0) or abs(ball) < 1e-320 else float(ball.mid())


def _by_mpmath(formula: Formula, point: _Point, target: sp.Expr) -> complex | None:
    inputs = {symbol.name: x for symbol, x in point.items()}
    try:
        if mpmath.isnan(rough := evaluate_exact(formula, inputs, 80, target)):
            return None
        fine = evaluate_exact(formula, inputs, 160, target)
    except (ArithmeticError, TypeError, ValueError, mpmath.libmp.NoConvergence):
        return None
    return complex(fine) if abs(fine - rough) <= 1e-17 * abs(fine) else None


class _WithoutIntegrals(Balls):
    """For thousands of trial points, each of which cannot wait for an integral."""

    def _integral(self, term: Term) -> Any:
        raise UnknownError
