"""Evaluates a formula in mpmath: the yardstick for the rounding error of generated code."""

from collections.abc import Mapping
from typing import Any

import mpmath
import sympy as sp

from ...evaluation.digits import Digits
from .formula import Formula
from .writing_out import Writer

GUARD_DIGITS = 15


def evaluate_exact(
    formula: Formula,
    inputs: Mapping[str, Any],
    digits: int = 50,
    expression: sp.Expr | None = None,
) -> Any:
    """Return what is compiled, or another expression in its names, at inputs given by name."""
    formula = formula.computed
    with mpmath.workdps(digits + GUARD_DIGITS):
        given = {
            argument.symbol: mpmath.mpmathify(inputs.get(argument.symbol.name, argument.default))
            for argument in formula.arguments
        }
        target = formula.expression if expression is None else expression
        return Digits(given, digits).value(target, formula.where)


def evaluate_printed(formula: Formula, inputs: Mapping[str, Any], digits: int = 50) -> Any:
    """Return the formula that a reader is shown, with more digits if its terms cancel."""
    values = {a.symbol: inputs.get(a.symbol.name, a.default) for a in formula.arguments}
    expression, where = formula.printed, formula.where
    if formula.recurrence:
        given = {symbol: sp.Rational(value) for symbol, value in values.items()}
        expression, where = Writer(where, given, formula.recurrence).whole(expression), {}
    at_risk = 0
    while True:
        with mpmath.workdps(digits + GUARD_DIGITS + 2 * at_risk):
            walk = Digits({s: mpmath.mpmathify(x) for s, x in values.items()}, digits)
            try:
                value = walk.value(expression, where)
            except ZeroDivisionError:
                if walk.digits_at_risk() <= 2 * at_risk + 10:
                    raise
            if walk.digits_at_risk() <= 2 * at_risk + 10:
                return value
            at_risk = walk.digits_at_risk()
