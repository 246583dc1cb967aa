"""Evaluates a user's expression in many digits, in bounded time.

Exact arithmetic on a tower such as a^(a^(a^a)) would never end, and could not be interrupted.
"""

from collections.abc import Mapping
from typing import Any

import mpmath
import sympy as sp

_MOST_BITS = 20_000
_FUNCTIONS: dict[type, Any] = {
    sp.Add: lambda *terms: mpmath.fsum(terms),
    sp.Mul: lambda *factors: mpmath.fprod(factors),
    sp.Pow: mpmath.power,
    sp.Abs: abs,
    sp.Min: min,
    sp.Max: max,
    sp.Mod: lambda a, b: a % b,
    sp.ceiling: mpmath.ceil,
}


def evaluate(expression: sp.Basic, known: dict[sp.Basic, Any]) -> Any:
    """Return the value at mpmath's precision, or raise ArithmeticError. `known` gains the parts."""
    if expression not in known:
        if expression.is_Atom:
            value = expression._to_mpmath(mpmath.mp.prec, allow_ints=False)
        elif isinstance(expression, sp.Piecewise):
            value = next(evaluate(e, known) for e, test in expression.args if test.xreplace(known))
        else:
            kind = expression.func
            function = _FUNCTIONS.get(kind) or getattr(mpmath, kind.__name__)
            value = function(*(evaluate(part, known) for part in expression.args))
        if mpmath.mag(value) > _MOST_BITS:
            raise OverflowError
        known[expression] = value
    return known[expression]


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
