"""Searches a function's whole range for its worst error, against ball arithmetic."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...codegen.accuracy.oracle import is_slow, true_value
from ...codegen.accuracy.sampling import Point, sample_points
from ...codegen.positions import with_wide_nodes
from ...derivations import Formula
from ...publish.verdict import SearchResult
from .rounding import TOLERANCE

POINTS = 400
_SLOWNESS = 32  # fewer points by this factor where mpmath has an integral to find
_SMALLEST_SCALE = 1e-188  # below which the promise is one of absolute error


def search_range(
    formula: Formula, function: Callable[..., Any], count: int = POINTS, seed: int = 1
) -> SearchResult:
    """The points are not those by which the generator chose its repairs."""
    formula = with_wide_nodes(formula)
    points = sample_points(formula, count // _SLOWNESS if is_slow(formula) else count, seed)
    result = SearchResult()
    # The oracle comes first, since it declines the sums that would keep the function busy too.
    truths = [true_value(formula, point) for point in points]
    known = [(p, truth) for p, truth in zip(points, truths, strict=True) if truth is not None]
    if not known:
        return result
    values = function(*np.array([list(point.values()) for point, _ in known]).T, invalid="nan")
    for (point, truth), value in zip(known, values.tolist(), strict=True):
        if math.isnan(value):
            result.points += (is_refused := truth.imag == 0 and math.isfinite(truth.real))
            result.refused += is_refused
            continue
        result.points += 1
        if (error := _error(formula, point, value, truth)) > result.error:
            result.error = min(error, 1e300)
            result.where = ", ".join(f"{symbol} = {x!r}" for symbol, x in point.items())
    return result


def _error(formula: Formula, point: Point, value: float, truth: complex) -> float:
    if math.isinf(abs(truth)):
        return math.inf
    error, scale = abs(value - truth), max(abs(truth), _SMALLEST_SCALE)
    if error > 1e-15 * scale and formula.scale is not None:
        scale = max(scale, abs(true_value(formula, point, formula.scale) or 0))
    if error > TOLERANCE * scale:
        scale = max(scale, _size_around_a_zero(formula, point))
    return error / scale


def _size_around_a_zero(formula: Formula, point: Point) -> float:
    """Return how far the result goes on both sides of zero, as one argument moves by a tenth."""
    nearby = [
        (true_value(formula, point | {symbol: x * factor}) or 0j).real
        for symbol, x in point.items()
        for factor in (() if symbol.is_integer else (0.9, 1.1))
    ]
    return min(max(nearby, default=0), -min(nearby, default=0))
