"""Chooses the beams that are checked, from the description alone."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np
import sympy as sp

from ...problems.beam.description import Beam
from ...problems.beam.layout import BeamLayout
from ...problems.beam.reading import check_instance
from ...problems.errors import InputError
from ...problems.parameters import are_within
from .mesh import Section, coarse_mesh
from .model import BeamModel

Values = Mapping[str, float]
_LEAST_SAFETY = 1.1  # against buckling; nearer to it, the elements' error is magnified
_MOST_PIECES = 5  # that get a checked point each


class BeamInstance:
    """One beam of the family, at one set of values."""

    def __init__(self, beam: Beam, n: int, values: Values) -> None:
        self.beam, self.n, self.values = beam, n, dict(values)
        self.layout = BeamLayout(beam, n, values)
        self.cases = {case: BeamLayout(beam, n, values, case) for case in beam.loads}

    @property
    def inputs(self) -> dict[str, float]:
        return ({"n": self.n} if self.beam.uses_n else {}) | self.values

    @property
    def layouts(self) -> list[BeamLayout]:
        return [self.layout, *self.cases.values()]

    @cached_property
    def corners(self) -> list[float]:
        """The nodes of all cases, with a place along an endless piece for its far end."""
        corners = sorted({one.number(node.at) for one in self.layouts for node in one.nodes})
        for end, side in ((0, -1), (-1, 1)):
            if math.isinf(corners[end]):
                waves = Section.of(self.layout, self.layout.segments[end]).wave_numbers()
                corners[end] = corners[end - side] + side * 6 / abs(waves).min()
        return corners

    def points(self, chance: np.random.Generator) -> list[float]:
        """Return both ends, some nodes, and a point within each of some pieces."""
        pieces = list(pairwise(self.corners))
        order = [0, len(pieces) - 1, *chance.permutation(len(pieces)).tolist()]
        chosen = [pieces[k] for k in dict.fromkeys(order)][:_MOST_PIECES]
        chosen *= 1 + (len(chosen) < 3)
        within = [float(a + (b - a) * chance.uniform(0.15, 0.85)) for a, b in chosen]
        return sorted({*within, *(start for start, _ in chosen), self.corners[-1]})

    @cached_property
    def safety(self) -> float:
        """About the buckling factor."""
        if not any(Section.of(self.layout, s).compression > 0 for s in self.layout.segments):
            return math.inf
        mesh = coarse_mesh([self.layout], (), factor=0.0, least=4)
        return BeamModel(self.layout, mesh).buckling_factor()

    def changed(self, factors: Mapping[str, float], n: int | None = None) -> "BeamInstance":
        values = {name: value * factors.get(name, 1.0) for name, value in self.values.items()}
        return BeamInstance(self.beam, n or self.n, values)

    def is_like(self, other: "BeamInstance") -> bool:
        """Whether it is a sound beam, with its points in the order of the other's."""
        values = {symbol: self.values[symbol.name] for symbol in self.beam.parameters}
        if not are_within(self.beam.limits, values):
            return False
        try:
            check_instance(self.beam, self.n, self.values)
        except InputError:
            return False
        orders = ([[n.at for n in one.nodes] for one in m.layouts] for m in (self, other))
        return next(orders) == next(orders)


def used_in(beam: Beam, *keys: str) -> set[str]:
    """Return the names of the parameters that these keys use, but for lengths."""
    amounts = [a for entry in beam.entries for key, a in entry.amounts.items() if key in keys]
    places = sp.Tuple(*(point for entry in beam.entries for point in (entry.start, entry.end)))
    return {s.name for s in beam.parameters if sp.Tuple(*amounts).has(s) and not places.has(s)}


def as_given(beam: Beam, n: int | None = None) -> BeamInstance:
    return BeamInstance(
        beam, n or beam.n_min, {s.name: float(v) for s, v in beam.parameters.items()}
    )


def unbuckled(instance: BeamInstance) -> BeamInstance | None:
    """Return the instance, with less compression or more stiffness if it is near buckling."""
    if instance.safety >= _LEAST_SAFETY:
        return instance
    for keys, power in (
        (["compression"], 1),
        (["EI", "GA", "foundation", "deflection", "slope"], -1),
    ):
        eased = instance.changed(
            dict.fromkeys(used_in(instance.beam, *keys), (instance.safety / 2) ** power)
        )
        if eased.safety >= _LEAST_SAFETY and eased.is_like(instance):
            return eased
    return instance if instance.safety > 1.001 else None


def _with_other_signs(instance: BeamInstance, turn: int) -> Iterator[BeamInstance]:
    """A parameter that is zero in the file gets a size, and those that may are turned round."""
    signed = [s.name for s in instance.beam.parameters if not s.is_nonnegative]
    for size in (1.0, 0.01) if signed or 0 in instance.values.values() else ():
        sized = {name: value or size / (1 + turn) for name, value in instance.values.items()}
        other = BeamInstance(instance.beam, instance.n, sized)
        yield other.changed({name: -1.0 for k, name in enumerate(signed) if (turn + k) % 3 == 2})
        yield other


def instances(beam: Beam) -> Iterator[BeamInstance]:
    """Yield the file's own beam first. Others are shifted, much stiffer, and much more supple."""
    chance, stiffness = np.random.default_rng(13), used_in(beam, "EI")
    counts = [2, 0, 1, 3, 4, 5, 12] if beam.uses_n else [0] * (4 if beam.parameters else 1)
    for turn, extra in enumerate(counts):
        given = chosen = as_given(beam, beam.n_min + extra)
        contrast = dict.fromkeys(stiffness, (1.0, 1.0, 1e4, 1e-3, 30.0, 0.1, 1e3)[turn])
        for spread in (0.4, 0.4, 0.1, 0.01, 0.0) if turn else ():
            shifts = {name: math.exp(spread * chance.uniform(-1, 1)) for name in given.values}
            trial = given.changed(shifts).changed(contrast)
            if found := [x for x in (*_with_other_signs(trial, turn), trial) if x.is_like(given)]:
                chosen = found[0]
                break
        if stable := unbuckled(chosen):
            yield stable
