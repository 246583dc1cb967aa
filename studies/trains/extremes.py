"""The least and greatest response of a track to a train, against speed."""

import numpy as np
from numpy.typing import ArrayLike

from ...problems.errors import InputError
from ...problems.trains import Train
from .superposition import Array, Index, Passage

MOST_SAMPLES = 2_000_000  # for one speed
_STEP = 0.4  # radians between samples, which then miss a crest by at most 2 % of its amplitude
_FADED = 30.0  # the exponent at which a wave no longer counts
_AT_ONCE = 50  # speeds


def envelope(
    train: Train,
    V: ArrayLike,
    EI: float,
    k: float,
    m: float,
    c: float,
    quantity: str = "deflection",
) -> tuple[Array, Array]:
    """Return the least and the greatest value of a quantity as the train passes, for each speed."""
    speeds = np.asarray(V, dtype=float)
    extremes = []
    for start in range(0, speeds.size, _AT_ONCE):
        passage = Passage(train, speeds.ravel()[start : start + _AT_ONCE], EI, k, m, c)
        extremes += [_extremes(passage, row, quantity) for row in range(len(passage.speeds))]
    least, greatest = np.reshape(extremes, (-1, 2)).T
    return least.reshape(speeds.shape), greatest.reshape(speeds.shape)


def _samples(passage: Passage, row: int) -> tuple[Index, Array]:
    """Return the gaps and the distances behind the front of points that resolve every crest.

    Each axle comes twice, once for the gap on either side of it.
    """
    positions, roots = passage.positions, passage.roots[row]
    with np.errstate(divide="ignore"):
        reaches = _FADED / np.abs(roots.imag)
    # Outside the train there is one damped wave, whose extremes lie within its first period.
    periods = 2 * np.pi / np.maximum(np.abs(roots.real), 1e-300)
    outside = np.minimum(reaches, periods)
    ends = np.concatenate(
        [[positions[0] - outside[2:].max()], positions, [positions[-1] + outside[:2].max()]]
    )
    gaps = np.arange(len(ends) - 1)
    found_gaps, found = [gaps, gaps], [ends[:-1], ends[1:]]
    for root, reach, direction in zip(roots, reaches, (1, 1, -1, -1), strict=True):
        sources = gaps[1:] if direction > 0 else gaps[:-1]
        step = _STEP / abs(root)
        counts = np.floor(np.minimum(np.diff(ends)[sources], reach) / step)
        if not counts.sum() <= MOST_SAMPLES / 4:
            raise InputError(
                f"at V = {passage.speeds[row]:g} m/s the track's waves are too short to follow "
                "along this train. Check the units of V, EI, k and m."
            )
        gap = np.repeat(sources, counts.astype(int))
        number = np.arange(len(gap)) - np.searchsorted(gap, gap) + 0.5
        found_gaps.append(gap)
        found.append(ends[gap + (direction < 0)] + direction * number * step)
    along, gap = np.unique([np.concatenate(found), np.concatenate(found_gaps)], axis=1)
    return gap.astype(np.intp), along


def _extremes(passage: Passage, row: int, quantity: str) -> tuple[float, float]:
    gap, along = _samples(passage, row)
    values = passage.at(quantity, row, gap, along)
    index = np.arange(len(gap))
    before, after = (np.clip(index + shift, 0, len(gap) - 1) for shift in (-1, 1))
    before, after = (np.where(gap[near] == gap, near, index) for near in (before, after))
    signed = np.array([-values, values])
    is_crest = signed >= np.maximum(signed[:, before], signed[:, after])
    may_win = signed > signed.max(axis=1, keepdims=True) - 0.1 * np.abs(values).max()
    kind, crest = np.nonzero(is_crest & may_win)

    low, high, sign = along[before[crest]], along[after[crest]], 2 * kind[:, None] - 1
    best = signed.max(axis=1)
    for _ in range(6):  # each round narrows a bracket eightfold
        points = np.linspace(low, high, 17, axis=1)
        heights = sign * passage.at(quantity, row, gap[crest, None], points)
        np.maximum.at(best, kind, heights.max(axis=1))
        top, each = heights.argmax(axis=1), np.arange(len(crest))
        low, high = points[each, np.maximum(top - 1, 0)], points[each, np.minimum(top + 1, 16)]
    # Long before and after the train the track is at rest.
    return min(-best[0], 0.0), max(best[1], 0.0)
