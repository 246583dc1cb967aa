"""The directions in which the bars near a joint hold it, once all lower levels are fixed."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ....problems.truss.symbolic.geometry import Components, Geometry
from ....problems.truss.symbolic.incidence import Point, Run
from ....problems.truss.symbolic.lattice import Region
from ....problems.truss.symbolic.ring import Value
from ....problems.truss.symbolic.signs import signs
from . import bar

Row = dict[tuple[int, int], Value]  # a bar's change of length, by joint of the patch and axis


class _Part(NamedTuple):
    """Joints whose patches are alike so far. `to_try` pairs a joint with a bar's end."""

    region: Region
    joints: tuple[tuple[Point, int], ...]  # with the number of bars that lead to each
    rows: tuple[Row, ...]
    to_try: tuple[tuple[int, Run, int], ...]


class Patch:
    """To leave a bar out, or to count a joint twice, only holds less."""

    def __init__(
        self, layout: Geometry, centre: Point, level: Callable[[Point], Value], reach: int
    ) -> None:
        self.layout, self.centre, self.level, self.reach = layout, centre, level, reach
        self.algebra, self.lattice = layout.algebra, layout.lattice

    def held(self, region: Region) -> Iterator[tuple[Region, Components]]:
        parts = [
            _Part(cell, ((self.centre, 0),), (), self._ends(0))
            for cell in self.lattice.cells(region)
        ]
        while parts:
            if (part := parts.pop()).to_try:
                parts += self._grown(part)
            else:
                yield from ((part.region, direction) for direction in self._eliminated(part))

    def _ends(self, joint: int) -> tuple[tuple[int, Run, int], ...]:
        runs = (run for bars in self.layout.truss.bars for run in self.layout.runs(bars))
        return tuple((joint, run, end) for run in runs for end in (0, 1))

    def _grown(self, part: _Part) -> Iterator[_Part]:
        """Try the next bar, and split the region by whether it is there and where it leads."""
        (joint, run, end), layout = part.to_try[0], self.layout
        part = part._replace(to_try=part.to_try[1:])
        point, depth = part.joints[joint]
        meeting = layout.coincide(run.points[end], point, run.region, part.region)
        indices = layout.of_repeat[: len(run.entry.loops)]
        if meeting.is_empty() or not self.lattice.equalities(meeting).keys() >= set(indices):
            yield part
            return
        there = self.lattice.without(meeting, indices)
        if not (elsewhere := part.region - there).is_empty():
            yield part._replace(region=elsewhere.coalesce())
        far = tuple(self.algebra.restricted(x, meeting) for x in run.points[1 - end])
        offset = layout.components(layout.truss.slots, map(Value.__sub__, far, point))
        row = {(joint, axis): x for axis, x in enumerate(offset) if x}
        rise = self.algebra.whole_part(self.level(far) - self.level(self.centre))
        for sign, region in signs(self.lattice, rise, there).items():
            if sign < 0:
                yield part._replace(region=region, rows=(*part.rows, row))
                continue
            joints, to_try = part.joints, part.to_try
            other = next(
                (k for k, (x, _) in enumerate(joints) if self._is_same(x, far, region)), len(joints)
            )
            if other == len(joints):
                joints += ((far, depth + 1),)
                to_try += self._ends(other) if depth + 1 < self.reach else ()
            both = {(other, axis): -x for (_, axis), x in row.items()} | row
            yield _Part(region, joints, (*part.rows, both) if other != joint else part.rows, to_try)

    def _is_same(self, first: Point, second: Point, region: Region) -> bool:
        differences = list(map(Value.__sub__, first, second))
        return not any(x.number for x in differences) and not any(
            self.algebra.restricted(x, region) for x in differences
        )

    def _eliminated(self, part: _Part) -> Iterator[Components]:
        """Nothing is divided by, so every row holds at every point of the region."""
        zero, restricted = self.algebra.zero, self.algebra.restricted
        rows = [
            {k: y for k, x in row.items() if (y := restricted(x, part.region))} for row in part.rows
        ]
        for column in sorted({key for row in rows for key in row if key[0]}, reverse=True):
            having = sorted((row for row in rows if column in row), key=len)
            rows = [row for row in rows if column not in row]
            for row in having[1:]:
                pivot, keys = having[0], sorted({*row, *having[0]})
                terms = (
                    pivot[column] * row.get(k, zero) - row[column] * pivot.get(k, zero)
                    for k in keys
                )
                rows.append({key: x for key, x in zip(keys, terms, strict=True) if x})
        for row in filter(None, rows):
            yield tuple(row.get((0, axis), zero) for axis in range(bar.freedoms(self.layout.truss)))
