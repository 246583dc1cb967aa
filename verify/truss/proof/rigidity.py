"""Confirms that no instance of a family is a mechanism.

A seed is a force that the truss can carry, so by virtual work no motion that strains nothing
moves along it. With the seeds held, the joints are then fixed one level after another: each by its
supports, by bars whose other ends are known not to move along them, or by a patch around it.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ....problems.truss.certificate import Order, Seed
from ....problems.truss.description import Bars
from ....problems.truss.symbolic.cases import Cases, overlaps
from ....problems.truss.symbolic.geometry import Arm, Components, Geometry
from ....problems.truss.symbolic.incidence import Point
from ....problems.truss.symbolic.lattice import Region, UndecidedError
from ....problems.truss.symbolic.ring import Value
from ....problems.truss.symbolic.signs import signs
from ....problems.truss.symbolic.transcript import tree_of
from . import bar
from .identities import require_none
from .patch import Patch
from .statics import SymbolicStatics
from .sums import Reader

MOST_ROUNDS = 40  # within one level


class _Held(NamedTuple):
    """Joints that cannot move along any of these independent directions."""

    region: Region
    directions: tuple[Components, ...]


def confirm_rigid(statics: SymbolicStatics, order: Order) -> None:
    layout = statics.layout
    sweep = _Sweep(layout, order)
    for seed in order.seeds:
        loads: dict[int, Cases] = defaultdict(list)
        for joints, region, force in _places(statics, seed):
            loads[joints].append((region, statics.packed(force)))
            sweep.hold(joints, region, force)
        statics.balanced(seed, loads, layout.instances, {})
    sweep.run()
    loose = (
        x.region
        for each in sweep.held
        for x in each
        if len(x.directions) < bar.freedoms(layout.truss)
    )
    require_none(layout, layout.lattice.union(loose), "the order leaves a joint loose")


def _places(statics: SymbolicStatics, seed: Seed) -> Iterator[tuple[int, Region, Components]]:
    layout, count = statics.layout, len(seed.point)
    if (count, len(seed.force)) != (len(layout.truss.slots), bar.freedoms(layout.truss)):
        raise UndecidedError("a seed is no force at a point")
    trees = map(tree_of, (*seed.point, *seed.force))
    for instances, values in Reader(statics.sums, {}, seed.where).together(trees, layout.instances):
        statics.finite([(instances, x) for x in values])
        for k, joints in enumerate(layout.joints):
            region = layout.coincide(values[:count], joints.point, instances, joints.region)
            if not region.is_empty():
                yield k, region, values[count:]


class _Sweep:
    """What is held at a joint, given that all joints of a lower level are fixed."""

    def __init__(self, layout: Geometry, order: Order) -> None:
        self.layout, self.lattice, self.order = layout, layout.lattice, order
        self.held = [[_Held(joints.region, ())] for joints in layout.joints]

    def hold(self, joints: int, region: Region, direction: Components) -> bool:
        """Add a direction wherever it is surely new, and say whether it was anywhere."""
        found, is_new = [], False
        for part, known in self.held[joints]:
            if len(known) < len(direction) and not (inside := part & region).is_empty():
                inside -= self.layout.may_be_dependent([*known, direction], inside)
                if not inside.is_empty():
                    found.append(_Held(inside.coalesce(), (*known, direction)))
                    part, is_new = (part - inside).coalesce(), True
            found += [] if part.is_empty() else [_Held(part, known)]
        self.held[joints] = found
        return is_new

    def run(self) -> None:
        level = self._hold_by_lower_levels()
        self._hold_within_levels(level)
        has_patches = self.order.reach > 1 and not self.layout.truss.has_actions  # they are of bars
        for k in range(len(self.held)) if has_patches else ():
            loose = (
                x.region
                for x in self.held[k]
                if len(x.directions) < bar.freedoms(self.layout.truss)
            )
            patch = Patch(self.layout, self.layout.joints[k].point, self._level, self.order.reach)
            found = patch.held(self.lattice.union(loose))
            if sum(self.hold(k, region, direction) for region, direction in found):
                self._hold_within_levels(level)

    def _hold_by_lower_levels(self) -> list[Arm]:
        """Return the arms whose two ends are on one level."""
        level = []
        for arm in (arm for arms in self.layout.arms for arm in arms):
            (entry, _, points), end = arm.meeting.run, arm.meeting.end
            if not isinstance(entry, Bars):
                self._hold_by(arm, arm.region)
                continue
            rise = self._level(points[1 - end]) - self._level(points[end])
            sides = signs(self.lattice, self.layout.algebra.whole_part(rise), arm.region)
            self._hold_by(arm, sides.get(-1, self.lattice.nothing))
            level += [arm._replace(region=sides[0])] if 0 in sides else []
        return level

    def _hold_within_levels(self, level: list[Arm]) -> None:
        for _ in range(MOST_ROUNDS):
            still: dict[tuple[int, int], Region] = defaultdict(lambda: self.lattice.nothing)
            for arm in level:
                still[id(arm.meeting.run), arm.meeting.end] |= self._still(arm)
            others = (still[id(arm.meeting.run), 1 - arm.meeting.end] for arm in level)
            if not sum(self._hold_by(x, x.region & y) for x, y in zip(level, others, strict=True)):
                break

    def _level(self, point: Point) -> Value:
        """Return the level that a point has if every unit of length is 1."""
        algebra, pairs = self.layout.algebra, zip(self.layout.truss.slots, point, strict=True)
        return sum(
            (x * algebra.of(self.order.weight(axis)) for (axis, _), x in pairs), algebra.zero
        )

    def _hold_by(self, arm: Arm, region: Region) -> bool:
        if region.is_empty() or not self.layout.is_fixed(arm):
            return False
        shadow = self.lattice.without(region, self.layout.of_repeat)
        return self.hold(arm.meeting.joints, shadow, arm.direction)

    def _still(self, arm: Arm) -> Region:
        """Return the bars whose end at this joint cannot move along them."""
        parts = overlaps(self.held[arm.meeting.joints], [(arm.region, None)])
        still = (part for part, known, _ in parts if self.layout.spans(known, arm.direction, part))
        return self.lattice.without(self.lattice.union(still), self.layout.of_joint)
