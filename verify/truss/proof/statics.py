"""Equilibrium of every joint, and virtual work, for forces that are given by formulas."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ....problems.truss.certificate import MOST_REMAINDERS, Forces
from ....problems.truss.description import BarLoads, Bars, Entry, JointVectors, Springs
from ....problems.truss.symbolic.cases import Cases, Scope, combined, merged, overlaps
from ....problems.truss.symbolic.geometry import Arm, Components, Geometry, determinant, dot
from ....problems.truss.symbolic.lattice import Region, UndecidedError
from ....problems.truss.symbolic.ring import Value
from ....problems.truss.symbolic.vanishing import may_vanish
from . import bar
from .identities import confirm_zero, require_none, total
from .sums import Reader, Sums, summed

AtJoints = Mapping[int, Cases]  # terms of a vector, by position in the layout's joints


class Footing(NamedTuple):
    """Joints with the same supports and springs. Their directions open the `basis`."""

    joints: int
    region: Region
    links: tuple[Arm, ...]
    basis: tuple[Components, ...]


@dataclass(frozen=True, eq=False)
class Field:
    """A value on each entry of bars, and then on each of `Statics.links`.

    As forces they are densities: multiples of a bar's length, or of a link's direction.
    """

    values: Sequence[Cases]
    domain: Region


class SymbolicStatics:
    """A vector is held as one value, with a letter for each axis."""

    def __init__(self, layout: Geometry) -> None:
        self.layout, self.truss, self.algebra = layout, layout.truss, layout.algebra
        self.sums = Sums(layout)
        dimensions = range(bar.freedoms(self.truss))
        self._axes = tuple(self.algebra.symbol(f"axis {k}", is_positive=False) for k in dimensions)
        self.footings = [x for k in range(len(layout.joints)) for x in self._footings(k)]
        self.links = [(footing, link) for footing in self.footings for link in footing.links]
        self.variables = [
            *map(self.indices_of, self.truss.bars),
            *(self.joint_indices(footing.joints) for footing, _ in self.links),
        ]

    def indices_of(self, entry: Entry) -> range:
        return self.layout.of_repeat[: len(entry.loops)]

    def joint_indices(self, joints: int) -> range:
        return self.layout.of_joint[: len(self.layout.joints[joints].entry.loops)]

    @cached_property
    def lengths(self) -> list[Cases]:
        def length(region: Region, offset: Components) -> tuple[Region, Value]:
            return region, self.algebra.root(dot(offset, offset), region)

        runs = map(self.layout.runs, self.truss.bars)
        return [merged(length(x.region, self.layout.offset(x)) for x in each) for each in runs]

    def packed(self, vector: Components) -> Value:
        return dot(vector, self._axes)

    def at_joints(self, entries: Iterable[JointVectors], factor: Value) -> AtJoints:
        """Return the sum, at each joint, of the entries' vectors times a factor."""
        found: dict[int, Cases] = defaultdict(list)
        for entry in entries:
            require_none(self.layout, self.layout.astray(entry), f"{entry.label} is on no joint")
            cases = [
                (x, factor * self.packed(y)) for x, y in self.layout.vector(entry, entry.vector)
            ]
            self._spread(found, entry, cases)
        return found

    def loads(self, case: str) -> AtJoints:
        """Half of a bar's weight acts at each of its ends."""
        found = defaultdict(list, self.at_joints(self.truss.loads[case], self.layout.symbols["P"]))
        for entry in self.truss.weights(case):
            pairs = overlaps(self.lengths[entry.bars], self.layout.vector(entry, entry.vector))
            halves = [(part, x * self.packed(y) / self.algebra.of(2)) for part, x, y in pairs]
            self._spread(found, self.truss.bars[entry.bars], halves)
        return found

    def balanced(
        self, forces: Forces, loads: AtJoints, domain: Region, named: Mapping[str, Value]
    ) -> Field:
        """Confirm that bar forces carry the loads, and return them with those of the links."""
        if len(forces.bars) != len(self.truss.bars):
            raise UndecidedError("the certificate has not one force for each entry of bars")
        if forces.is_too_long:
            raise UndecidedError(f"a force has more than {MOST_REMAINDERS} tests of remainders")
        terms = defaultdict(list, {k: [(r, -x) for r, x in each] for k, each in loads.items()})
        densities = []
        for bars, text, lengths in zip(self.truss.bars, forces.bars, self.lengths, strict=True):
            reader = Reader(self.sums, {**self.layout.indices(bars), **named}, forces.where)
            given = reader.read(text, self.layout.region(bars) & domain)
            densities.append(self.finite(combined(given, lengths, Value.__truediv__)))
            for run, end, joints, region in self.layout.meetings(bars):
                pull = self.packed(self.layout.pull(run, end))
                pulls = overlaps([(region, pull)], densities[-1])
                own = [(part, x * y) for part, x, y in pulls if y]
                terms[joints] += summed(self.algebra, own, self.indices_of(bars))
        for footing in self.footings:
            rests = total(terms[footing.joints], footing.region & domain, self.algebra.zero)
            shares = [self._shares(footing, part, rest) for part, rest in rests]
            for k in range(len(footing.links)):
                densities.append([(part, x[k]) for (part, _), x in zip(rests, shares, strict=True)])
        return Field(densities, domain)

    def finite(self, cases: Cases) -> Cases:
        """Return the cases, once it is shown that none divides by zero."""
        poles = (may_vanish(self.algebra, x.bottom, region) for region, x in cases)
        require_none(self.layout, self.layout.lattice.union(poles), "a force may be infinite")
        return cases

    def stretches(self, forces: Field, case: str | None = None) -> Field:
        """Return what a density does work on: a change of length, times the length."""
        values = [
            combined(*pair, Value.__mul__)
            for pair in zip(forces.values, self._flexibilities, strict=True)
        ]
        for position, misfits in self._misfits(case) if case else ():
            domain = self.layout.lattice.union(region for region, _ in values[position])
            values[position] = total([*values[position], *misfits], domain, self.algebra.zero)
        return Field(values, forces.domain)

    def work(self, forces: Field, stretches: Field) -> Cases:
        """Return the Maxwell-Mohr sum."""
        terms: Cases = []
        for own, others, variables in zip(
            forces.values, stretches.values, self.variables, strict=True
        ):
            pair = ([(region, x) for region, x in each if x] for each in (own, others))
            products = combined(next(pair), next(pair), Value.__mul__)
            terms += self.sums.total(products, variables, forces.domain)
        return total(terms, forces.domain, self.algebra.zero)

    def gives_way(self, position: int) -> bool:
        """Whether the element at a position of a Field has any flexibility."""
        count = len(self.truss.bars)
        if position < count:
            return not self.truss.bars[position].is_rigid
        return self.is_spring(self.links[position - count][1])

    def is_spring(self, link: Arm) -> bool:
        return isinstance(link.meeting.run.entry, Springs)

    @cached_property
    def _flexibilities(self) -> list[Cases]:
        found, zero = [], self.algebra.zero
        for bars, lengths in zip(self.truss.bars, self.lengths, strict=True):
            scale = self.layout.symbols["EA"] * self.layout.symbols.get(
                bars.factor, self.algebra.one
            )
            pairs = overlaps(lengths, self._stiffnesses(bars))
            found.append(
                [(part, bar.flexibility(bars, length, k * scale)) for part, length, k in pairs]
            )
        for footing, link in self.links:
            if not isinstance(springs := link.meeting.run.entry, Springs):
                found.append([(footing.region, zero)])
                continue
            own = [
                (x, k) for x, k, _ in overlaps(self._stiffnesses(springs), [(link.region, None)])
            ]
            sums = total(summed(self.algebra, own, self.indices_of(springs)), footing.region, zero)
            found.append([(part, dot(link.direction, link.direction) / k) for part, k in sums])
        return found

    def _stiffnesses(self, entry: Bars | Springs) -> Cases:
        if (region := self.layout.region(entry)).is_empty():
            return []
        cases = Scope(self.algebra, self.layout.indices(entry)).cases(entry.multiple, region)
        for part, x in cases:
            size = x.top * x.bottom
            weak = (
                may_vanish(self.algebra, size, part)
                if self.algebra.weak_sign(size, part) > 0
                else part
            )
            require_none(self.layout, weak, f"the stiffness of {entry.label} may not be positive")
        return [(part, x * self.layout.unit(entry.unit)) for part, x in cases]

    def _misfits(self, case: str) -> Iterator[tuple[int, Cases]]:
        strains: Iterable[BarLoads] = self.truss.strains(case)
        for entry in strains:
            pairs = overlaps(self.lengths[entry.bars], self.layout.vector(entry, entry.vector))
            bars = self.truss.bars[entry.bars]
            yield entry.bars, [(part, bar.misfit(bars, length, x[0])) for part, length, x in pairs]
        moves = self.at_joints(self.truss.moves.get(case, ()), self.algebra.one)
        for position, (footing, link) in enumerate(self.links, len(self.truss.bars)):
            moved = moves.get(footing.joints, ())
            yield position, [(part, -dot(link.direction, self._unpacked(x))) for part, x in moved]

    def _spread(self, found: dict[int, Cases], entry: Entry, cases: Cases) -> None:
        for _, _, joints, region in self.layout.meetings(entry):
            terms = [(part, x) for part, x, _ in overlaps(cases, [(region, None)])]
            found[joints] += summed(self.algebra, terms, self.indices_of(entry))

    def _unpacked(self, vector: Value) -> Components:
        positions = (next(iter(self.algebra.letters_in(axis.top))) for axis in self._axes)
        return tuple(
            Value(self.algebra, vector.top.derivative(k), vector.bottom) for k in positions
        )

    def _shares(self, footing: Footing, region: Region, rest: Value) -> list[Value]:
        """Resolve what the bars leave at a joint along its links. Nothing may be left over."""
        if not footing.links:
            confirm_zero(self.layout, rest, region)
            return []
        basis, vector = footing.basis, self._unpacked(rest)
        shares = [determinant([*basis[:k], vector, *basis[k + 1 :]]) for k in range(len(basis))]
        for share in shares[len(footing.links) :]:
            confirm_zero(self.layout, share, region)
        return [self.algebra.restricted(x / determinant(basis), region) for x in shares]

    def _footings(self, joints: int) -> Iterator[Footing]:
        layout = self.layout
        parts: list[tuple[Region, tuple[Arm, ...]]] = [(layout.joints[joints].region, ())]
        for arm in layout.arms[joints]:
            if not isinstance(arm.meeting.run.entry, Bars):
                shadow = layout.lattice.without(arm.region, layout.of_repeat)
                halves = (((x - shadow, ()), (x & shadow, (arm,))) for x, _ in parts)
                parts = [
                    (
                        half.coalesce(),
                        links + new if not new or self._holds_more(links, arm, half) else links,
                    )
                    for (_, links), pair in zip(parts, halves, strict=True)
                    for half, new in pair
                    if not half.is_empty()
                ]
        for region, links in parts:
            basis = [link.direction for link in links]
            for axis in map(self._unpacked, self._axes):
                if (
                    len(basis) < len(axis)
                    and layout.may_be_dependent([*basis, axis], region).is_empty()
                ):
                    basis.append(axis)
            if len(basis) < bar.freedoms(self.truss):
                raise UndecidedError("the direction of a support turns along the truss")
            yield Footing(joints, region, links, tuple(basis))

    def _holds_more(self, links: Sequence[Arm], arm: Arm, region: Region) -> bool:
        """A support that others imply adds nothing. Supports come before springs."""
        directions = [link.direction for link in links]
        if self.layout.is_fixed(arm):
            if not self.is_spring(arm) and self.layout.spans(directions, arm.direction, region):
                return False
            if self.layout.may_be_dependent([*directions, arm.direction], region).is_empty():
                return True
        raise UndecidedError(
            f"{arm.meeting.run.entry.label} may act along another link of its joint"
        )
