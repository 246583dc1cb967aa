"""Measures generated values against the Formula record in 50 digits."""

import math
from collections.abc import Sequence

from ...codegen.positions import with_wide_nodes
from ...derivations import Formula
from ...derivations.records.exact import evaluate_exact
from .points import CheckedPoints

TOLERANCE = 1e-12
_POINTS = 3


def rounding_error(
    formula: Formula, points: CheckedPoints, witnesses: Sequence[int]
) -> tuple[float, list[str]]:
    """Return the largest scaled error, and any faults, at a point in each branch and a few more."""
    worst, faults, compiled = 0.0, [], with_wide_nodes(formula)
    names = [argument.symbol.name for argument in formula.arguments]
    chosen = list(dict.fromkeys([*witnesses, *range(len(points.values))[:_POINTS]]))
    for index in chosen[: max(_POINTS, len(witnesses))]:
        if math.isnan(value := points.values[index]):
            continue
        inputs, scale = dict(zip(names, points.row(index), strict=True)), points.scales[index]
        try:
            exact = evaluate_exact(compiled, inputs)
        except (ZeroDivisionError, ValueError):  # floats may pass through a pole and come back
            faults.append(f"gives a number at {inputs}, where its formula has a pole")
            continue
        if formula.scale is not None:
            scale = max(scale, abs(evaluate_exact(formula, inputs, 15, formula.scale)))
        scale = max(scale, abs(exact), 1e-300)
        error = float(abs(value - exact) / scale)
        worst = max(worst, error)
        if not error <= TOLERANCE:
            faults.append(f"rounding error {error:.2g} at {inputs}; it needs a stabler form")
    return worst, faults[:1]
