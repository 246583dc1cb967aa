"""Divides a beam into elements that are short against the waves and decays of its solutions."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy as sp

from ...problems.beam.description import X
from ...problems.beam.layout import BeamLayout, Placed

_STEP = 0.5  # radians of the shortest wave, on an element of the coarsest mesh
_DECAYS = 30  # lengths of decay, after which an endless piece is cut off
_FARTHEST = 150  # radians, however slow the decay


class Section(NamedTuple):
    """`GA` is zero where the beam is rigid in shear."""

    EI: float
    foundation: float
    compression: float
    GA: float
    mass: float

    @classmethod
    def of(cls, layout: BeamLayout, segment: Placed) -> "Section":
        return cls(*(layout.number(segment.amount(key)) for key in cls._fields))

    def wave_numbers(self, square_of_frequency: float = 0.0, factor: float = 1.0) -> np.ndarray:
        """Return the z for which exp(z x) needs no load."""
        k, force = self.foundation - square_of_frequency * self.mass, factor * self.compression
        give = 1 / self.GA if self.GA else 0.0
        leading = self.EI * max(1 - force * give, 1e-3)
        squares = np.roots([leading, force - k * self.EI * give, k])
        return np.asarray(np.sqrt(squares.astype(complex)))


class Mesh(NamedTuple):
    nodes: list[float]
    sections: list[Section]

    def halved(self) -> "Mesh":
        inner = (point for a, b in pairwise(self.nodes) for point in (a, (a + b) / 2))
        return Mesh([*inner, self.nodes[-1]], [s for s in self.sections for _ in range(2)])

    def node_at(self, x: float) -> int:
        return int(np.argmin(np.abs(np.subtract(self.nodes, x))))


def coarse_mesh(
    layouts: Sequence[BeamLayout],
    points: Iterable[float],
    square_of_frequency: float = 0.0,
    factor: float = 1.0,
    least: int = 1,
) -> Mesh:
    """Return a mesh with a node at each of the points, and of all that the layouts hold."""
    layout = layouts[0]
    sections = [Section.of(layout, segment) for segment in layout.segments]
    starts = [layout.number(segment.start) for segment in layout.segments]
    waves = [section.wave_numbers(square_of_frequency, factor) for section in sections]
    own = {one.number(node.at) for one in layouts for node in one.nodes}
    corners = _distinct(own, points)
    for far, side in ((0, -1), (-1, 1)):
        if math.isinf(corners[far]):
            reach = min(
                _DECAYS / max(waves[far].real.min(), 1e-300), _FARTHEST / abs(waves[far]).min()
            )
            corners[far] = corners[far - side] + side * reach
    load_wave = max((_wave_of(one, load) for one in layouts for load in one.loads), default=0.0)
    mesh = Mesh(corners[:1], [])
    for start, end in pairwise(corners):
        segment = int(np.searchsorted(starts, (start + end) / 2)) - 1
        marks = _marks(end - start, waves[segment], load_wave, least)
        mesh.nodes.extend([*(start + mark for mark in marks), end])
        mesh.sections.extend([sections[segment]] * (len(marks) + 1))
    return mesh


def _distinct(own: set[float], others: Iterable[float]) -> list[float]:
    """Return the points in order, without those that differ by rounding alone."""
    corners: list[float] = []
    for point in sorted({*own, *others}):
        if not corners or not math.isclose(point, corners[-1], rel_tol=1e-13):
            corners.append(point)
    return corners


def _wave_of(layout: BeamLayout, load: Placed) -> float:
    calls = sp.Tuple(*map(load.amount, load.entry.amounts)).atoms(sp.Function)
    rates = (layout.number(call.args[0].diff(X)) for call in calls if call.has(X))
    return 2 * max((abs(rate) for rate in rates if math.isfinite(rate)), default=0.0)


def _marks(length: float, waves: np.ndarray, load_wave: float, least: int) -> list[float]:
    """Return the inner nodes of an interval. Elements grow where all that is quick has decayed."""

    def size(distance: float) -> float:
        quickest = max(*(abs(waves) * np.exp(-waves.real * distance / 6)), load_wave, 1e-300)
        return float(min(_STEP / quickest, length / least))

    if size(0) >= length:
        return []
    half = [0.0]
    while half[-1] < length / 2:
        half.append(half[-1] + min(size(half[-1]), max(size(0), length / 12)))
    half = [mark * length / 2 / half[-1] for mark in half[1:]]
    return [*half, *(length - mark for mark in reversed(half[:-1]))]
