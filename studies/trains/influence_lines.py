"""The worst that a vehicle and a lane load can do to one influence line.

Between the places at which an axle meets a corner of the line, the sum over the axles equals a
polynomial to rounding. So its extremes are found, and not sampled.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from ...generated._runtime import _ANGLES, _TO_SERIES, _compiled_peaks
from ...problems.trains import Train
from .superposition import Array

Line = Callable[[Array], Array]  # of the place of a unit force


def worst(line: Line, corners: Array, train: Train, lane: float) -> tuple[float, float]:
    """Return the least and the greatest effect. The line is smooth between its sorted corners."""
    behind, loads = np.array(train.positions), np.array(train.loads)
    runs = [_under_axles(line, corners, behind, loads)]
    runs.append(_under_axles(line, corners, -behind[::-1], loads[::-1]))
    lanes = lane * _areas(line, corners) if lane else np.zeros(2)
    return min(map(min, runs)) + lanes.min(), max(map(max, runs)) + lanes.max()


def _points(breaks: Array, length: float) -> Array:
    """Return Chebyshev's points of each interval, or its middle if it is all but a point."""
    middle, half = (breaks[1:] + breaks[:-1])[:, None] / 2, np.diff(breaks)[:, None] / 2
    points: Array = middle + np.where(half < 1e-9 * length, 0.0, half) * np.cos(_ANGLES)
    return points[half[:, 0] > 1e-13 * length]


def _under_axles(line: Line, corners: Array, behind: Array, loads: Array) -> list[float]:
    """The vehicle runs to the right, and may also be off the beam."""
    fronts = _points(np.unique(np.add.outer(corners, behind)), np.ptp(corners) + np.ptp(behind))
    middles = fronts.mean(axis=1)
    first, last = (np.searchsorted(behind, middles - end) for end in (corners[-1], corners[0]))
    counts = last - first  # of the axles that are on the beam
    rows = np.repeat(np.arange(len(fronts)), counts)
    axles = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - last, counts)
    places = np.clip(fronts[rows] - behind[axles, None], corners[0], corners[-1])
    effects = loads[axles, None] * line(places)
    totals = np.add.reduceat(effects, (np.cumsum(counts) - counts)[counts > 0])
    _compiled_peaks()(totals @ _TO_SERIES, found := np.empty((len(totals), 4)))
    return [0.0, found[:, 0].max(), found[:, 2].min()]


def _areas(line: Line, corners: Array) -> Array:
    """Return those below and above zero."""
    areas, points = np.zeros(2), _points(corners, np.ptp(corners))
    lengths = np.ptp(points, axis=1) / np.cos(_ANGLES[0])
    for series, length in zip(line(points) @ _TO_SERIES, lengths, strict=True):
        series = chebyshev.chebtrim(series, 1e-14 * abs(series).sum())
        zeros = np.clip(chebyshev.chebroots(series).real, -1, 1)  # a needless one does no harm
        integrals = chebyshev.chebval(np.sort([-1, *zeros, 1]), chebyshev.chebint(series))
        for before, after in pairwise(integrals):
            areas[int(after > before)] += (after - before) * length / 2
    return areas
