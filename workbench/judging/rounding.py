"""Measures generated values against the Formula record in 50 digits."""

from collections.abc import Iterator, Sequence
from typing import Any

import mpmath
import sympy as sp

from ...codegen.naming import identifier
from ...derivations import Formula
from ...derivations.exact import evaluate_exact
from ...publish.verdict import CheckResult

TOLERANCE = 1e-12
_POINTS = 3


def rounding_error(formula: Formula, checks: Sequence[CheckResult]) -> tuple[float, list[str]]:
    """Return the largest scaled error at a few of the checked points, and any faults."""
    worst, faults = 0.0, []
    for inputs, value, scale in _samples(formula, checks):
        exact = evaluate_exact(formula, inputs)
        if formula.scale is not None:
            scale = max(scale, abs(evaluate_exact(formula, inputs, 15, formula.scale)))
        scale = max(scale, abs(exact), 1e-300)
        error = float(abs(value - exact) / scale)
        worst = max(worst, error)
        if not error <= TOLERANCE:
            faults.append(f"rounding error {error:.2g} at {inputs}; it needs a stabler form")
        if _textbook_differs(formula, inputs, exact, scale):
            faults.append(f"its printed form differs from the computed one at {inputs}")
    return worst, faults[:1]


def _samples(
    formula: Formula, checks: Sequence[CheckResult]
) -> Iterator[tuple[dict[str, Any], float, float]]:
    symbol_names = {identifier(a.symbol): a.symbol.name for a in formula.arguments}
    points = [(check, index) for check in checks for index in range(len(check.values))]
    for position in sorted({k * (len(points) - 1) // (_POINTS - 1) for k in range(_POINTS)}):
        check, index = points[position]
        if (value := check.values[index]) is not None:
            inputs = {symbol_names[name]: column[index] for name, column in check.inputs.items()}
            yield inputs, value, check.scales[index] or 0.0


def _textbook_differs(formula: Formula, inputs: dict[str, Any], exact: Any, scale: Any) -> bool:
    """Compare where the printed form can be evaluated: it may be 0/0, or an improper integral."""
    parts = sp.Tuple(formula.printed, *formula.definitions_for(formula.printed).values())
    if formula.textbook is None or parts.has(sp.oo, -sp.oo, sp.Derivative):
        return False
    # A printed integral may have the kinks and singular ends that the computed one avoids.
    digits, tolerance = (8, 1e-4) if parts.has(sp.Integral) else (100, TOLERANCE)
    try:
        printed = evaluate_exact(formula, inputs, digits, formula.printed)
    except (ZeroDivisionError, AttributeError):
        return False
    return bool(mpmath.isfinite(printed) and abs(printed - exact) > tolerance * scale)
