"""The greatest and the least value of a function along its first argument, stretch by stretch.

On a stretch the function equals a polynomial to rounding. That polynomial is found from its values,
and all the zeros of its derivative from those of the higher derivatives.
"""

import inspect
import math
from collections.abc import Iterator as _Iterator
from functools import lru_cache as _lru_cache
from typing import Any, NamedTuple

import numba
import numpy as np

from .caller import _Function
from .compiling import _compile
from .family import _Family, _Kernels
from .prelude import _routine

# copied from here
_ORDER = 17  # Chebyshev's points on a stretch, none of which is an end
_ANGLES = np.pi * (np.arange(_ORDER) + 0.5) / _ORDER
_TO_SERIES = np.cos(np.outer(_ANGLES, np.arange(_ORDER))) * np.r_[1, [2] * (_ORDER - 1)] / _ORDER
_MOST_STRETCHES = 100_000
_DESIGNS = 8192  # at a time
_TIE = 1e-12  # of two peaks, of which the first then counts


class _Extremes(NamedTuple):
    """At a jump, a value may be that on the left of its place."""

    max: Any
    at_max: Any
    min: Any
    at_min: Any


@_routine
def _series_at(series: Any, degree: int, t: float) -> float:
    """Clenshaw's sum."""
    last = before = 0.0
    for k in range(degree, 0, -1):
        last, before = series[k] + 2.0 * t * last - before, last
    return float(series[0] + t * last - before)


@_routine
def _zero_between(series: Any, slope: Any, degree: int, low: float, high: float) -> float:
    """Of a series that is monotonic there, or NaN. Newton's steps are kept inside the bracket."""
    sign = 1.0 if _series_at(series, degree, low) < 0.0 else -1.0
    if sign * _series_at(series, degree, high) < 0.0:
        return math.nan
    t = 0.5 * (low + high)
    for _ in range(100):
        value = _series_at(series, degree, t)
        low, high = (t, high) if sign * value < 0.0 else (low, t)
        step = value / _series_at(slope, degree - 1, t)
        if value == 0.0 or abs(step) < 1e-15 or high - low < 1e-15:
            break
        t = t - step if low < t - step < high else 0.5 * (low + high)
    return t


def _peaks(series: Any, found: Any) -> None:
    """For each row of coefficients write the greatest value, its t, the least, and its t."""
    derivatives, zeros = np.zeros((_ORDER + 1, _ORDER + 2)), np.empty((2, _ORDER + 1))
    for row in range(len(series)):
        own, size, degree = series[row], 0.0, 0
        for k in range(_ORDER):
            size += abs(own[k])
        for k in range(_ORDER):
            derivatives[0, k] = own[k]
            degree = k if abs(own[k]) > 4e-15 * size else degree
        for order in range(1, degree + 1):
            top = degree - order
            derivatives[order, top + 1] = derivatives[order, top + 2] = 0.0
            for k in range(top, -1, -1):
                above = derivatives[order - 1, k + 1]
                derivatives[order, k] = derivatives[order, k + 2] + 2.0 * (k + 1) * above
            derivatives[order, 0] *= 0.5
        count, zeros[0, 0], zeros[0, 1], side = 2, -1.0, 1.0, 0  # the ends, and the zeros between
        for order in range(degree - 1, 0, -1):
            zeros[1 - side, 0], fresh = -1.0, 1
            for k in range(1, count):
                low, high = zeros[side, k - 1], zeros[side, k]
                t = _zero_between(
                    derivatives[order], derivatives[order + 1], degree - order, low, high
                )
                if not math.isnan(t):
                    zeros[1 - side, fresh], fresh = t, fresh + 1
            zeros[1 - side, fresh], count, side = 1.0, fresh + 1, 1 - side
        for k in range(count):
            t = zeros[side, k]
            value = _series_at(own, _ORDER - 1, t)
            for column, sign in ((0, 1.0), (2, -1.0)):
                if k == 0 or sign * (value - found[row, column]) > 1e-14 * size:
                    found[row, column], found[row, column + 1] = value, t


@_lru_cache(1)
def _compiled_peaks() -> Any:
    return _compile(_peaks, "peaks", numba.float64[:, ::1], numba.float64[:, ::1])


_MARKERS: dict[Any, list[_Function]] = {}


def _markers(function: _Function) -> list[_Function]:
    """Return the functions for the start, for the end of the stretch from x on, and for the end."""
    stretch = function.kernels.stretch
    assert stretch
    if stretch not in _MARKERS:
        anything = ((-1e308, 1e308, False, ""),) * len(function.arguments)
        label = f"{stretch.__name__}_{function.family.label.rpartition('_')[2]}"
        family = _Family(_Kernels(stretch, anything, function.kernels.units), 3, label, "")
        _MARKERS[stretch] = [_Function(family, k, function.public, "1") for k in range(3)]
    return _MARKERS[stretch]


def _stretches(function: _Function, given: list[Any]) -> _Iterator[tuple[Any, Any, Any]]:
    """Yield the designs that have a further stretch, with its start and its end."""
    start, stop, end = _markers(function)
    size = max([1, *(len(column) for column in given)])
    x, last = (own.values([np.zeros(size), *given], None, "nan", False) for own in (start, end))
    designs, reach = np.arange(size), 1e-14 * (abs(x) + abs(last))
    for _ in range(_MOST_STRETCHES):
        own = [column if len(column) == 1 else column[designs] for column in given]
        further = np.minimum(stop.values([x, *own], None, "nan", False), last[designs])
        yield designs, x, further
        goes_on = last[designs] - further > reach[designs]
        designs, x = designs[goes_on], further[goes_on]
        if not len(designs):
            return
    raise ValueError(f"{function.name}.extremes: it has more than {_MOST_STRETCHES:,} stretches")


def _of_designs(function: _Function, given: list[Any], best: Any, parallel: bool) -> None:
    """`given` are flat, and `best` has a row for each design."""
    best[:], size = (-math.inf, math.nan, math.inf, math.nan), np.zeros(len(best))
    for designs, start, stop in _stretches(function, given):
        own = [x if len(x) == 1 else x[designs, None] for x in given]
        middle, half = (start + stop)[:, None] / 2, (stop - start)[:, None] / 2
        # One that is as short as rounding cannot be told from the nodes at its ends.
        half[half < 1e-11 * abs(middle)] = 0.0
        values = function.values([middle + half * np.cos(_ANGLES), *own], None, "nan", parallel)
        _compiled_peaks()(values @ _TO_SERIES, found := np.empty((len(designs), 4)))
        shares = found[:, 1::2]
        places = np.where(shares < 0, start[:, None], stop[:, None]) + half * (
            shares - np.sign(shares)
        )
        places = np.where(shares == 0, middle, places)
        # Where the function is continuous its own value has the last digits, such as a zero.
        size[designs] = np.maximum(size[designs], abs(values).max(axis=1))
        exact = function.values([places, *own], None, "nan", parallel)
        is_near = abs(exact - found[:, ::2]) <= _TIE * size[designs, None]
        found[:, ::2], found[:, 1::2] = np.where(is_near, exact, found[:, ::2]), places
        for column, sign in ((0, 1), (2, -1)):
            gain = sign * (found[:, column] - best[designs, column])
            is_better = gain > _TIE * size[designs]
            best[designs[is_better], column : column + 2] = found[is_better, column : column + 2]
    best[np.isnan(size)] = math.nan


def _extremes(function: _Function, /, *args: Any, **kwargs: Any) -> _Extremes:
    call = inspect.signature(function.public).bind(0.0, *args, **kwargs)
    call.apply_defaults()
    if call.kwargs["out"] is not None:
        raise TypeError(f"{function.name}.extremes takes no out")
    numbers, units = function.unwrapped(call.args)
    (_, *arrays), shape = function.operands(numbers, call.kwargs["invalid"])
    flat = [a.reshape(1) if a.size == 1 else np.broadcast_to(a, shape).flat for a in arrays]
    best = np.empty((math.prod(shape), 4))
    for first in range(0, len(best), _DESIGNS):
        given = [a if len(a) == 1 else a[first : first + _DESIGNS] for a in flat]
        rows, count = best[first : first + _DESIGNS], max([1, *map(len, given)])
        with np.errstate(invalid="ignore"):
            _of_designs(function, given, rows[:count], call.kwargs["parallel"])
        rows[count:] = rows[0]  # if only an unused argument has a shape
    columns = best.T.reshape(4, *shape)
    if call.kwargs["invalid"] == "raise" and np.isnan(best).any():
        start = _markers(function)[0].values([0.0, *arrays], None, "nan", False)
        arrays.insert(0, np.nan_to_num(start))
        raise function.refusal(numbers, arrays, columns[0], function.kernels.refusal)
    high, at_high, low, at_low = (column.copy() if shape else float(column) for column in columns)
    place = function.arguments[0]
    return _Extremes(
        units.attached(high),
        units.like(place, at_high),
        units.attached(low),
        units.like(place, at_low),
    )
