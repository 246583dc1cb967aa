"""Searches a function's whole range for its worst error, against ball arithmetic."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from ...codegen.accuracy.oracle import all_hold, is_slow, true_value
from ...codegen.accuracy.sampling import Point, sample_points
from ...codegen.positions import with_wide_nodes
from ...derivations import Formula
from ...derivations.records.ranges import range_conditions
from ...evaluation.floats import Floats
from ...publish.verdict import SearchResult
from .coincidences import Place
from .rounding import TOLERANCE

POINTS = 400
_ROUNDINGS = (-(10**8), -(10**6), -1000, -1, 0, 1, 1000, 10**6, 10**8)
_FEW = 8  # roundings
_SLOWNESS = 32  # fewer points by this factor where mpmath has an integral to find
_SMALLEST_SCALE = 1e-188  # below which the promise is one of absolute error


def search_range(
    formula: Formula, function: Callable[..., Any], count: int = POINTS, seed: int = 1
) -> SearchResult:
    """The points are not those by which the generator chose its repairs."""
    if not count:
        return SearchResult()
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
        _record(result, formula, point, value, truth)
    return result


def search_places(
    formula: Formula,
    function: Callable[..., Any],
    places: Iterable[Place],
    result: SearchResult,
    most_examined: int,
    tolerance: float = TOLERANCE,
) -> None:
    """Add to the result what is found at the places, and at 1, 1e3 and 1e6 roundings from each.

    The oracle is slow. So it is asked only where the function is not a straight line there.
    """
    formula = with_wide_nodes(formula)
    tests = [condition.holds for condition in range_conditions(formula)]
    for point, symbol in places:
        step = math.ulp(point[symbol] or 1.0)
        near = [point | {symbol: point[symbol] + count * step} for count in _ROUNDINGS]
        values = [function(*each.values(), invalid="nan") for each in near]
        if all(map(math.isnan, values)):
            continue
        result.places += 1
        if most_examined <= 0 or not _off_the_line(values, tolerance):
            continue
        scale = _rough_scale(formula, point)
        if not (suspects := _off_the_line(values, tolerance, scale)):
            continue
        most_examined -= 1
        for k in suspects:
            if all_hold(formula, near[k], tests):
                if (truth := true_value(formula, near[k], is_quick=True)) is not None:
                    error = abs(values[k] - truth)
                    is_off = error > tolerance * max(abs(truth), scale)
                    is_sensitive = is_off and _is_within_roundings(formula, near[k], error, truth)
                    _record(
                        result, formula, near[k], truth.real if is_sensitive else values[k], truth
                    )
                elif math.isnan(values[k]) and abs(values[0] - values[-1]) < 1e-4 * abs(values[0]):
                    _record(result, formula, near[k], values[k], values[0])  # the formula is 0/0


def _rough_scale(formula: Formula, point: Point) -> float:
    with suppress(ArithmeticError, TypeError, ValueError):
        if math.isfinite(scale := abs(Floats(point).value(formula.scale or 0, formula.where))):
            return float(scale)
    return 0.0


def _off_the_line(values: list[float], tolerance: float, scale: float = 0) -> list[int]:
    """Return which of the inner values miss the line through the outer two. NaN always does."""
    (first, *_, last), reach = values, _ROUNDINGS[-1]
    allowed = tolerance / 3 * max(abs(first), abs(last), scale)
    on_line = (first + (last - first) * (count + reach) / (2 * reach) for count in _ROUNDINGS)
    misses = [not abs(x - y) <= allowed for x, y in zip(values, on_line, strict=True)]
    return [k for k in range(1, len(values) - 1) if misses[k]]


def _record(
    result: SearchResult, formula: Formula, point: Point, value: float, truth: complex
) -> None:
    if math.isnan(value):
        if truth.imag == 0 and math.isfinite(truth.real):
            result.points, result.refused = result.points + 1, result.refused + 1
            result.refused_at = _text(point)
        return
    result.points += 1
    if (error := _error(formula, point, value, truth)) > result.error:
        result.error, result.where = min(error, 1e300), _text(point)


def _text(point: Point) -> str:
    return ", ".join(f"{symbol} = {x!r}" for symbol, x in point.items())


def _error(formula: Formula, point: Point, value: float, truth: complex) -> float:
    if math.isinf(abs(truth)):
        return math.inf
    error, scale = abs(value - truth), max(abs(truth), _SMALLEST_SCALE)
    if error > 1e-15 * scale and formula.scale is not None:
        scale = max(scale, abs(true_value(formula, point, formula.scale) or 0))
    if error > TOLERANCE * scale:
        scale = max(scale, _size_around_a_zero(formula, point))
    return error / scale


def _is_within_roundings(formula: Formula, point: Point, error: float, truth: complex) -> bool:
    """Whether a few roundings of an argument change the result as much, as at a jump or a pole."""
    nearby = (
        true_value(formula, point | {symbol: x + count * math.ulp(x)}, is_quick=True)
        for symbol, x in point.items()
        for count in (() if symbol.is_integer else (_FEW, -_FEW))
    )
    return any(other is not None and 2 * abs(other - truth) >= error for other in nearby)


def _size_around_a_zero(formula: Formula, point: Point) -> float:
    """Return how far the result goes on both sides of zero, as one argument moves by a tenth."""
    nearby = [
        (true_value(formula, point | {symbol: x * factor}) or 0j).real
        for symbol, x in point.items()
        for factor in (() if symbol.is_integer else (0.9, 1.1))
    ]
    return min(max(nearby, default=0), -min(nearby, default=0))
