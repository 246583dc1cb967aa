"""Lengths and directions of a family's bars and links, for every n."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import combinations
from operator import add
from typing import NamedTuple

from ..description import Bars, Entry, Slot, Springs, Supports, Truss, Vector
from .cases import Scope, overlaps
from .incidence import Incidence, Meeting, Run
from .lattice import Region
from .ring import Value
from .transcript import text_of, tree_of
from .vanishing import may_vanish

Components = tuple[Value, ...]  # along the axes


class Arm(NamedTuple):
    """A bar, a spring or a held direction, where it meets a joint. A bar points at the joint."""

    meeting: Meeting
    region: Region
    direction: Components


class Geometry(Incidence):
    def __init__(self, truss: Truss, spare: int = 0) -> None:
        super().__init__(truss, spare)
        self._units: dict[str, Value] = {}

    @cached_property
    def symbols(self) -> dict[str, Value]:
        """The lengths, parameters and factors, and P and EA."""
        truss = self.truss
        signed = {"P", *(x for x, own in truss.parameter_symbols.items() if not own.is_positive)}
        names = (*truss.lengths, *truss.parameters, *truss.factors, "EA", "P")
        return {x: self.algebra.symbol(x, is_positive=x not in signed) for x in names}

    def unit(self, name: str) -> Value:
        if name not in self._units:
            tree = tree_of(text_of(self.truss.units[name]))
            ((_, value),) = Scope(self.algebra, self.symbols).cases(tree, self.instances)
            self._units[name] = value
        return self._units[name]

    def components(self, slots: Iterable[Slot], numbers: Iterable[Value]) -> Components:
        parts = [self.algebra.zero] * self.truss.dimension
        for (axis, unit), number in zip(slots, numbers, strict=True):
            if number:
                parts[axis] += number * self.unit(unit)
        return tuple(parts)

    def vector(self, entry: Entry, vector: Vector) -> list[tuple[Region, Components]]:
        """Return one of an entry's vectors, in cases."""
        if (region := self.region(entry)).is_empty():
            return []
        cases = Scope(self.algebra, self.indices(entry)).together(vector.values(), region)
        return [(part, self.components(vector, numbers)) for part, numbers in cases]

    def offset(self, run: Run) -> Components:
        """Return the vector from the start of a bar to its end."""
        return self.components(self.truss.slots, map(Value.__sub__, run.points[1], run.points[0]))

    def pull(self, run: Run, end: int) -> Components:
        """Return what a unit density in a bar takes from the joint at one of its ends."""
        return tuple(x if end else -x for x in self.offset(run))

    @cached_property
    def arms(self) -> list[list[Arm]]:
        """Those of each of `joints`. A direction is in the joint's indices if they fix it."""
        arms: list[list[Arm]] = [[] for _ in self.joints]
        for entry in self.truss.elements:
            for meeting, region, direction in self._arms(entry):
                plain = tuple(self.algebra.restricted(x, region) for x in direction)
                arms[meeting.joints].append(Arm(meeting, region, plain))
        return arms

    def is_fixed(self, arm: Arm) -> bool:
        """Whether the joint alone fixes the direction, which it does not for a fan of bars."""
        parts = (part for x in arm.direction for part in (x.top, x.bottom))
        return self.algebra.variables_in(*parts).isdisjoint(self.of_repeat)

    def may_be_dependent(self, vectors: Sequence[Components], region: Region) -> Region:
        """Return a part of the region outside which the vectors are linearly independent."""
        for minor in minors(vectors):
            if minor and not region.is_empty():
                region = may_vanish(
                    self.algebra, self.algebra.restricted(minor, region).top, region
                )
        return region

    def spans(self, basis: Sequence[Components], vector: Components, region: Region) -> bool:
        """Whether it is seen that a vector is a combination of independent ones."""
        return not any(self.algebra.restricted(x, region) for x in minors([*basis, vector]))

    def _arms(self, entry: Bars | Supports | Springs) -> Iterator[Arm]:
        meetings = self.meetings(entry)
        if isinstance(entry, Bars):
            for x in meetings:
                yield Arm(x, x.region, self.pull(x.run, x.end))
            return
        for vector in entry.directions if isinstance(entry, Supports) else [entry.direction]:
            pairs = overlaps([(x.region, x) for x in meetings], self.vector(entry, vector))
            yield from (Arm(meeting, region, direction) for region, meeting, direction in pairs)


def dot(first: Components, second: Components) -> Value:
    return reduce(add, map(Value.__mul__, first, second))


def minors(vectors: Sequence[Components]) -> Iterator[Value]:
    """Yield the largest minors, which all vanish exactly if the vectors are dependent."""
    for axes in combinations(range(len(vectors[0])), len(vectors)):
        yield determinant([tuple(vector[axis] for axis in axes) for vector in vectors])


def determinant(rows: Sequence[Components]) -> Value:
    if len(rows) == 1:
        return rows[0][0]
    total = rows[0][0].algebra.zero
    for k, entry in enumerate(rows[0]):
        if entry:
            term = entry * determinant([(*row[:k], *row[k + 1 :]) for row in rows[1:]])
            total += -term if k % 2 else term
    return total
