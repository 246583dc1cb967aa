"""Searches a function's whole range for its worst error, against ball arithmetic."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...codegen.accuracy.oracle import is_slow, true_value
from ...codegen.accuracy.sampling import Point, sample_points
from ...derivations import Formula
from ...derivations.exact import evaluate_exact
from ...derivations.ranges import further_conditions
from ...publish.verdict import SearchResult
from .rounding import TOLERANCE

POINTS = 400
_SLOWNESS = 32  # fewer points by this factor where mpmath has a root or an integral to find
_SMALLEST_SCALE = 1e-188  # below which the promise is one of absolute error
_MOST_TERMS = 2000  # a whole argument may count the terms of a sum


def search_range(
    formula: Formula, function: Callable[..., Any], count: int = POINTS, seed: int = 1
) -> SearchResult:
    """The points are not those by which the generator chose its repairs."""
    points = sample_points(formula, count, seed)
    if is_slow(formula):
        points = [point for point in points if _is_affordable(point)][: count // _SLOWNESS]
    result = SearchResult()
    if not points:
        return result
    values = function(*np.array([list(point.values()) for point in points]).T, invalid="nan")
    for point, value in zip(points, values.tolist(), strict=True):
        if math.isnan(value) and (is_slow(formula) or not _meets_conditions(formula, point)):
            continue
        if (truth := true_value(formula, point)) is None:
            continue
        if math.isnan(value):
            result.points += (is_refused := truth.imag == 0 and math.isfinite(truth.real))
            result.refused += is_refused
            continue
        result.points += 1
        if (error := _error(formula, point, value, truth)) > result.error:
            result.error = min(error, 1e300)
            result.where = ", ".join(f"{symbol} = {x!r}" for symbol, x in point.items())
    return result


def _is_affordable(point: Point) -> bool:
    return all(abs(x) <= _MOST_TERMS for symbol, x in point.items() if symbol.is_integer)


def _meets_conditions(formula: Formula, point: Point) -> bool:
    inputs = {symbol.name: x for symbol, x in point.items()}
    try:
        return all(
            evaluate_exact(formula, inputs, 30, c.holds) for c in further_conditions(formula)
        )
    except (ArithmeticError, TypeError, ValueError):
        return False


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
