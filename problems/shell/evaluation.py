"""Evaluates a user's expression in many digits, in bounded time.

Exact arithmetic on a tower such as a^(a^(a^a)) would never end, and could not be interrupted.
"""

from collections.abc import Mapping
from typing import Any

import mpmath
import sympy as sp

from ...evaluation.digits import Digits
from ...evaluation.terms import Definitions, Term

_MOST_BITS = 20_000


class _Bounded(Digits):
    def apply(self, term: Term, operands: list[Any]) -> Any:
        return _bounded(super().apply(term, operands))

    def _pow(self, term: Term) -> Any:
        return _bounded(super()._pow(term))


def _bounded(value: Any) -> Any:
    if mpmath.mag(value) > _MOST_BITS:
        raise OverflowError
    return value


def evaluate(
    expression: sp.Basic, known: Mapping[sp.Symbol, Any], where: Definitions | None = None
) -> Any:
    """Return the value at mpmath's precision, or raise ArithmeticError."""
    return _Bounded(known, mpmath.mp.dps).value(expression, where)


def precise(values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Basic, Any]:
    """Return the values of the parameters, for `evaluate`."""
    return {symbol: evaluate(value, {}) for symbol, value in values.items()}


def number(expression: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> float:
    """Return the nearest float; infinite if it overflows, NaN if it is not real."""
    with mpmath.workdps(50):
        try:
            value = complex(evaluate(expression, precise(values)))
        except ArithmeticError:
            return float("inf")
        except (TypeError, ValueError):
            return float("nan")
    return float("nan") if value.imag else value.real
