"""The greatest and the least value of a function along its first argument, stretch by stretch.

On a stretch the function equals a polynomial to rounding. That polynomial is found from its values,
and all the zeros of its derivative from those of the higher derivatives.
"""

import inspect
import math
from functools import lru_cache as _lru_cache
from typing import Any, NamedTuple

import numba
import numpy as np

from .caller import _Function
from .compiling import _compile
from .family import _Family, _Kernels
from .prelude import _routine
from .writing import _defined

# copied from here
_ORDER = 17  # Chebyshev's points on a stretch, none of which is an end
_ANGLES = np.pi * (np.arange(_ORDER) + 0.5) / _ORDER
_TO_SERIES = np.cos(np.outer(_ANGLES, np.arange(_ORDER))) * np.r_[1, [2] * (_ORDER - 1)] / _ORDER
_MOST_STRETCHES = 100_000
_FIRST_STRETCHES, _MOST_AT_ONCE = 16, 512  # of one design, where they are halved
_SHORTEST = 1e-12  # of a stretch, for the size of its place
_DESIGNS = 4096  # at a time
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


@_lru_cache(None)
def _markers(stretch: Any, stamp: str) -> list[_Function]:
    """Return the results of a kernel `stretch` as functions."""
    names = stretch.__code__.co_varnames[: stretch.__code__.co_argcount - 1]
    anything, label = ((-1e308, 1e308, False, ""),) * len(names), f"{stretch.__name__}_{stamp}"
    family = _Family(_Kernels(stretch, anything, ("1",) * len(names)), 3, label, "")
    return [_Function(family, k, _defined(label, names, ["pass"]), "1") for k in range(3)]


class _Search:
    """The extremes of some designs. `given` has an array for each argument but the first."""

    def __init__(self, function: _Function, given: list[Any], parallel: bool) -> None:
        self.function, self.given, self.parallel = function, given, parallel
        count = max([1, *map(len, given)])
        self.best = np.tile([-math.inf, 0.0, math.inf, 0.0], (count, 1))
        self.size, self.refused_at = np.zeros(count), np.full(count, math.inf)
        designs = np.arange(count)
        start, end = (self._mark(k, designs, np.zeros(count)) for k in range(2))
        self._refuse(designs, np.nan_to_num(start), ~(start <= end))
        search = self._by_stretches if function.kernels.is_smooth else self._by_halving
        search(designs, start, end)
        self.best[self.refused_at < math.inf] = math.nan

    def _of(self, designs: Any) -> list[Any]:
        return [column if len(column) == 1 else column[designs] for column in self.given]

    def _mark(self, which: int, designs: Any, x: Any) -> Any:
        stamp = self.function.family.label.rpartition("_")[2]
        marker = _markers(self.function.kernels.stretch, stamp)[which]
        known = dict(zip(self.function.arguments, [x, *self._of(designs)], strict=True))
        return marker.values([known[name] for name in marker.arguments], None, "nan", False)

    def _refuse(self, designs: Any, places: Any, is_refused: Any) -> None:
        np.minimum.at(
            self.refused_at, np.broadcast_to(designs, places.shape)[is_refused], places[is_refused]
        )

    def _values(self, designs: Any, places: Any) -> Any:
        given = self._of(designs[:, None])
        values = self.function.values([places, *given], None, "nan", self.parallel)
        self._refuse(designs[:, None], np.nan_to_num(places), np.isnan(values))
        np.fmax.at(self.size, designs, abs(values).max(axis=1))
        return values

    def _series(self, designs: Any, start: Any, stop: Any) -> tuple[Any, Any]:
        """A stretch as short as rounding cannot be told from its ends, and counts as a point."""
        middle, half = (start + stop)[:, None] / 2, (stop - start)[:, None] / 2
        half[half < _SHORTEST * abs(middle)] = 0.0
        return self._values(designs, middle + half * np.cos(_ANGLES)) @ _TO_SERIES, half

    def _by_stretches(self, designs: Any, x: Any, end: Any) -> None:
        reach = 1e-14 * (abs(x) + abs(end))
        for _ in range(_MOST_STRETCHES):
            stop = np.minimum(self._mark(2, designs, x), end[designs])
            self._take(designs, x, stop, *self._series(designs, x, stop))
            goes_on = (end[designs] - stop > reach[designs]) & (
                self.refused_at[designs] == math.inf
            )
            designs, x = designs[goes_on], stop[goes_on]
            if not len(designs):
                return
        raise ValueError(
            f"{self.function.name}.extremes: it has over {_MOST_STRETCHES:,} stretches"
        )

    def _by_halving(self, designs: Any, start: Any, end: Any) -> None:
        """Halve a stretch until its series ends in rounding, as it does not at a kink or a jump."""
        for edge in (start, end):
            values = self._values(designs, edge[:, None])
            self._keep(designs, np.hstack([values, edge[:, None]] * 2))
        cuts, least = np.linspace(start, end, _FIRST_STRETCHES + 1).T, 1e-15 * (end - start)
        designs, start, stop = (
            np.repeat(designs, _FIRST_STRETCHES),
            cuts[:, :-1].ravel(),
            cuts[:, 1:].ravel(),
        )
        while len(designs):
            series, half = self._series(designs, start, stop)
            tail = abs(series[:, -3:]).max(axis=1) / self.size[designs]
            is_crowded = np.bincount(designs)[designs] > _MOST_AT_ONCE  # by noise, and no kink
            is_open = (tail > np.where(is_crowded, 1e-10, 3e-12)) & (half[:, 0] > least[designs])
            self._refuse(designs, start, is_open & is_crowded)
            self._take(*(own[~is_open] for own in (designs, start, stop, series, half)))
            is_open &= self.refused_at[designs] == math.inf
            cuts = np.linspace(start[is_open], stop[is_open], 3).T
            designs, start, stop = (
                np.repeat(designs[is_open], 2),
                cuts[:, :2].ravel(),
                cuts[:, 1:].ravel(),
            )

    def _take(self, designs: Any, start: Any, stop: Any, series: Any, half: Any) -> None:
        _compiled_peaks()(np.ascontiguousarray(series), found := np.empty((len(designs), 4)))
        shares, start, stop = found[:, 1::2], start[:, None], stop[:, None]
        places = np.where(shares < 0, start + half * (1 + shares), stop - half * (1 - shares))
        # Where the function is continuous its own value has the last digits, such as a zero.
        exact = self.function.values(
            [places, *self._of(designs[:, None])], None, "nan", self.parallel
        )
        is_near = abs(exact - found[:, ::2]) <= 10 * _TIE * self.size[designs, None]
        found[:, ::2], found[:, 1::2] = np.where(is_near, exact, found[:, ::2]), places
        self._keep(designs, found)

    def _keep(self, designs: Any, found: Any) -> None:
        """A design may come several times. Of peaks that tie, the one on the left is kept."""
        designs, found = np.r_[designs, designs], np.r_[self.best[designs], found]
        for column, sign in ((0, 1), (2, -1)):
            heights, tops = sign * found[:, column], np.full(len(self.best), -math.inf)
            np.fmax.at(tops, designs, heights)
            rows = np.flatnonzero(heights >= tops[designs] - _TIE * self.size[designs])
            firsts = np.full(len(self.best), math.inf)
            np.minimum.at(firsts, designs[rows], found[rows, column + 1])
            rows = rows[found[rows, column + 1] == firsts[designs[rows]]]
            self.best[designs[rows], column : column + 2] = found[rows, column : column + 2]


def _extremes(function: _Function, /, *args: Any, **kwargs: Any) -> _Extremes:
    call = inspect.signature(function.public).bind(0.0, *args, **kwargs)
    call.apply_defaults()
    if call.kwargs["out"] is not None:
        raise TypeError(f"{function.name}.extremes takes no out")
    numbers, units = function.unwrapped(call.args)
    (_, *arrays), shape = function.operands(numbers, call.kwargs["invalid"])
    flat = [a.reshape(1) if a.size == 1 else np.broadcast_to(a, shape).flat for a in arrays]
    best, refused_at = np.empty((math.prod(shape), 4)), np.empty(math.prod(shape))
    for first in range(0, len(best), _DESIGNS):
        given = [a if len(a) == 1 else a[first : first + _DESIGNS] for a in flat]
        with np.errstate(all="ignore"):
            search = _Search(function, given, call.kwargs["parallel"])
        best[first : first + _DESIGNS] = search.best
        refused_at[first : first + _DESIGNS] = search.refused_at
    columns = best.T.reshape(4, *shape)
    if call.kwargs["invalid"] == "raise" and np.isnan(best).any():
        cause = f"{function.kernels.refusal}, or its extremes cannot be settled"
        raise function.refusal(numbers, [refused_at.reshape(shape), *arrays], columns[0], cause)
    high, at_high, low, at_low = (column.copy() if shape else float(column) for column in columns)
    place = function.arguments[0]
    return _Extremes(
        units.attached(high),
        units.like(place, at_high),
        units.attached(low),
        units.like(place, at_low),
    )
