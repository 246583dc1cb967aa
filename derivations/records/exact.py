"""Evaluates a formula in mpmath: the yardstick for the rounding error of generated code."""

from collections.abc import Mapping
from typing import Any

import mpmath
import sympy as sp

from ...evaluation.digits import Digits
from .formula import Formula

GUARD_DIGITS = 15


def evaluate_exact(
    formula: Formula,
    inputs: Mapping[str, Any],
    digits: int = 50,
    expression: sp.Expr | None = None,
) -> Any:
    """Return the formula, or another expression in its names, at inputs given by symbol name."""
    with mpmath.workdps(digits + GUARD_DIGITS):
        given = {
            argument.symbol: mpmath.mpmathify(inputs.get(argument.symbol.name, argument.default))
            for argument in formula.arguments
        }
        target = formula.expression if expression is None else expression
        return Digits(given, digits).value(target, formula.where)
