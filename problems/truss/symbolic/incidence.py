"""Which repeats of a file's entries exist, and which of their points are one joint, for every n."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...expressions import Operation, Tree
from ..description import Entry, Loop, Truss
from .cases import Scope
from .lattice import Lattice, Region
from .ring import Value
from .signs import zeros
from .values import Algebra
from .vanishing import may_vanish

MOST_UNROLLED = 12  # values of a loop with fixed ends, which are then taken one by one

Point = tuple[Value, ...]  # a coefficient for each of the truss's slots


class Run(NamedTuple):
    """Repeats of an entry whose points follow one formula."""

    entry: Entry
    region: Region
    points: tuple[Point, ...]


class Joints(NamedTuple):
    """Distinct joints, each named by the first repeat of `entry` that has a point there."""

    entry: Entry
    region: Region
    point: Point


class Meeting(NamedTuple):
    """Where point `end` of a run is the joint of `Incidence.joints[joints]`."""

    run: Run
    end: int
    joints: int
    region: Region


class Incidence:
    """The variables are the counters, the indices of a joint, and those of an entry's repeat.

    `spare` further variables stand between the last two.
    """

    def __init__(self, truss: Truss, spare: int = 0) -> None:
        self.truss, count = truss, len(truss.counters)
        depth = max(len(entry.loops) for entry in truss.entries)
        self.counters, self.of_joint = range(count), range(count, count + depth)
        self.spare = range(count + depth, count + depth + spare)
        self.of_repeat = range(count + depth + spare, count + 2 * depth + spare)
        self.lattice = Lattice(self.of_repeat.stop)
        self.algebra = Algebra(self.lattice)
        self.named = {name: self.algebra.variable(k) for k, name in enumerate(truss.counters)}
        self.instances = self.lattice.where(self.lattice.variables[0] - truss.n_min, ">=")
        if truss.m:
            self.instances = Scope(self.algebra, self.named).where(_within(truss.m), self.instances)
        self._runs: dict[int, tuple[Entry, list[Run]]] = {}
        self._meetings: dict[int, list[Meeting]] = {}

    def indices(self, entry: Entry) -> dict[str, Value]:
        """Return the counters and the entry's indices, by name."""
        variables = map(self.algebra.variable, self.of_repeat)
        return self.named | dict(zip(entry.index_names, variables, strict=False))

    def runs(self, entry: Entry) -> list[Run]:
        if id(entry) not in self._runs:
            self._runs[id(entry)] = entry, list(self._runs_of(entry))
        return self._runs[id(entry)][1]

    def region(self, entry: Entry) -> Region:
        """Return the indices at which an entry has a repeat."""
        return self.lattice.union(run.region for run in self.runs(entry))

    @cached_property
    def joints(self) -> list[Joints]:
        found: list[Joints] = []
        for bars in self.truss.bars:
            meetings = self._meetings[id(bars)] = []
            for run, end in ((run, end) for run in self.runs(bars) for end in (0, 1)):
                met = list(self._met(run, end, found, 0))
                if not (new := self._unmet(run, met)).is_empty():
                    found.append(self._distinct(bars, new, run.points[end]))
                    met += self._met(run, end, found, len(found) - 1)
                meetings += met
        return found

    def meetings(self, entry: Entry) -> list[Meeting]:
        joints = self.joints
        if id(entry) not in self._meetings:
            self._meetings[id(entry)] = [
                meeting
                for run in self.runs(entry)
                for end in range(len(run.points))
                for meeting in self._met(run, end, joints, 0)
            ]
        return self._meetings[id(entry)]

    def astray(self, entry: Entry) -> Region:
        """Return the repeats of a support or a load that lie on no joint."""
        runs, meetings = self.runs(entry), self.meetings(entry)
        return self.lattice.union(self._unmet(run, meetings) for run in runs if run.points)

    def instances_with(self, region: Region) -> Region:
        """Return the instances that have a point in the region."""
        return self.lattice.without(region, range(len(self.counters), self.lattice.count))

    def coincide(self, first: Point, second: Point, *regions: Region) -> Region:
        """Return where, in all of the regions, two points are the same."""
        differences = [(x - y).top for x, y in zip(first, second, strict=True)]
        if any(x and x.is_constant() for x in differences):
            return self.lattice.nothing
        region = regions[0] & regions[-1]
        for difference in sorted(differences, key=lambda x: x.total_degree()):
            if region.is_empty():
                break
            value = self.algebra.of(difference)
            if self.algebra.letters_in(difference):
                value = self.algebra.restricted(value, region)
                if may_vanish(self.algebra, value.top, region).is_empty():
                    return self.lattice.nothing
            region = zeros(self.lattice, self.algebra.whole_part(value), region)
        return region

    def _runs_of(self, entry: Entry) -> Iterator[Run]:
        width = len(self.truss.slots)
        trees = [point.get(slot, 0) for point in entry.points for slot in self.truss.slots]
        for values, region in self._unrolled(entry.loops, self.indices(entry), self.instances):
            scope = Scope(self.algebra, values)
            if not (region := scope.where(entry.when, region)).is_empty():
                for part, numbers in scope.together(trees, region):
                    plain = tuple(self.algebra.restricted(x, part) for x in numbers)
                    points = (plain[k * width : (k + 1) * width] for k in range(len(entry.points)))
                    yield Run(entry, part, tuple(points))

    def _unrolled(
        self, loops: Sequence[Loop], values: dict[str, Value], region: Region
    ) -> Iterator[tuple[dict[str, Value], Region]]:
        """Short loops pick a side or a corner, and their indices multiply others, as in j*n."""
        if not loops:
            yield values, region
            return
        (name, low, high), scope = loops[0], Scope(self.algebra, values)
        if isinstance(low, int) and isinstance(high, int) and high - low < MOST_UNROLLED:
            for k in range(low, high + 1):
                part = region & self.lattice.where(values[name].top - k, "=")
                yield from self._unrolled(loops[1:], values | {name: self.algebra.of(k)}, part)
        else:
            yield from self._unrolled(loops[1:], values, scope.where(_within(loops[0]), region))

    def _met(self, run: Run, end: int, joints: list[Joints], first: int) -> Iterator[Meeting]:
        for k, each in enumerate(joints[first:], first):
            region = self.coincide(run.points[end], each.point, run.region, each.region)
            if not region.is_empty():
                yield Meeting(run, end, k, region.coalesce())

    def _unmet(self, run: Run, meetings: Sequence[Meeting]) -> Region:
        met = (self.lattice.without(x.region, self.of_joint) for x in meetings if x.run is run)
        return (run.region - self.lattice.union(met)).coalesce()

    def _distinct(self, entry: Entry, region: Region, point: Point) -> Joints:
        lattice, variables = self.lattice, self.lattice.variables
        pairs = list(zip(self.of_repeat, self.of_joint, strict=True))[: len(entry.loops)]
        own = lattice.swapped(region, self.of_repeat, self.of_joint)
        images = {k: variables[j] for k, j in pairs}
        place = tuple(self.algebra.substituted(x, images, own) for x in point)
        same, repeated = self.coincide(point, place, region, own), []
        for k, j in pairs:
            repeated.append(same & lattice.where(variables[k] - variables[j], "<"))
            same &= lattice.where(variables[k] - variables[j], "=")
        own = (own - lattice.without(lattice.union(repeated), self.of_repeat)).coalesce()
        return Joints(entry, own, tuple(self.algebra.restricted(x, own) for x in place))


def _within(loop: Loop) -> Tree:
    above, below = Operation(">=", (loop.name, loop.low)), Operation("<=", (loop.name, loop.high))
    return Operation("and", (above, below))
