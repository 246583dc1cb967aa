"""The equations of equilibrium of one instance's joints, exact in the lengths.

The unknowns are force densities, force over length, so the equations hold no roots: at each
joint, the sum of density times (joint - other end) is the load. A support or a spring counts as
a bar to the ground, whose density is positive where it pushes the truss along its direction.
"""

from collections.abc import Collection, Iterable
from operator import sub

from ...problems.truss.description import Bars, Supports
from ...problems.truss.layout import Bar, Instance, JointVector, Layout, Link
from ..algebra.elimination import Sparse, add_to
from ..algebra.field import ONE, Value, quotient
from .space import Space


class Equilibrium:
    """`columns` has each element's entries, by freedom: joint * freedoms + axis.

    `squares` are the elements' squared lengths, and `reaches` the force on the truss of a link
    with unit density.
    """

    def __init__(self, space: Space, instance: Instance) -> None:
        self.space, self.layout = space, Layout(space.truss, instance)
        self.elements: list[Bar | Link] = [*self.layout.bars, *self.layout.links]
        self.columns: dict[int, Sparse] = {}
        self.squares: list[Value] = []
        self.reaches: dict[int, list[Value]] = {}
        self._link_lengths: dict[int, Value] = {}
        self._add_bars()
        self._add_links()
        # A joint at which all members are hinged has no rotation of its own.
        used, per_joint = set[int]().union(*self.columns.values()), space.kind.freedoms
        self.freedoms = [
            freedom
            for freedom in range(len(self.layout.joints) * per_joint)
            if freedom % per_joint < space.truss.point_axes or freedom in used
        ]

    @property
    def surplus(self) -> int:
        """The number of redundants, if the truss is rigid."""
        return len(self.columns) - len(self.freedoms)

    def rows(self, kept: Collection[int]) -> dict[int, Sparse]:
        rows: dict[int, Sparse] = {freedom: {} for freedom in self.freedoms}
        for column in kept:
            for freedom, entry in self.columns[column].items():
                rows[freedom][column] = entry
        return rows

    def right_side(self, loads: Iterable[JointVector]) -> Sparse:
        right_side: Sparse = {}
        for joint, vector in loads:
            self.add_force(right_side, joint, self.space.components(vector.items()))
        return right_side

    def add_force(self, right_side: Sparse, joint: int, force: Iterable[Value]) -> None:
        for axis, part in enumerate(force):
            freedom = joint * self.space.kind.freedoms + axis
            add_to(right_side, freedom, part * self.space.load_scales[axis])

    def unit_state(self, column: int) -> Value:
        """Return how a unit density of a bar, a unit moment or a unit reaction is held."""
        entry = self.space.truss.elements[self.elements[column].entry]
        if isinstance(entry, Bars) and entry.action not in ("", "axial"):
            return quotient(self.space.unit, self.squares[column])
        return quotient(self.space.unit, self._link_lengths.get(column, ONE))

    def readiness(self, column: int) -> int:
        return self.space.kind.readiness(self.space.truss.elements[self.elements[column].entry])

    def is_support(self, column: int) -> bool:
        return isinstance(self.space.truss.elements[self.elements[column].entry], Supports)

    def _add_bars(self) -> None:
        truss, points = self.space.truss, list(self.layout.joints)
        # A bar whose ends cannot move along it is no redundant, unless a strain or move loads it.
        drops_held_bars = not any(map(truss.is_imposed, truss.loads)) and not truss.has_actions
        fixed = self.layout.fixed if drops_held_bars else []
        kind = self.space.kind
        held = {joint * kind.freedoms + axis for joint, axis in fixed}
        for position, bar in enumerate(self.layout.bars):
            offset = tuple(map(sub, points[bar.end], points[bar.start]))
            entries, square = self.space.bar(offset, truss.bars[bar.entry].action)
            self.squares.append(square)
            firsts = bar.start * kind.freedoms, bar.end * kind.freedoms
            column = {firsts[end] + axis: x for end, axis, x in entries}
            if not held.issuperset(column):
                self.columns[position] = column

    def _add_links(self) -> None:
        space = self.space
        for position, link in enumerate(self.layout.links, len(self.layout.bars)):
            length = self._link_lengths[position] = space.scales[min(link.vector)[0]]
            self.reaches[position] = [x * length for x in space.components(link.vector.items())]
            self.squares.append(sum(x * x for x in self.reaches[position]))
            self.columns[position] = {
                link.joint * space.kind.freedoms + axis: -quotient(x, space.scales[axis])
                for axis, x in enumerate(self.reaches[position])
                if x
            }
