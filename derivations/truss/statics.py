"""Joint equilibrium of one member of a family, solved exactly in the lengths.

The unknowns are force densities, force over length, so the equations hold no roots: at each
joint, the sum of density times (joint - other end) is the load.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from math import prod
from operator import sub

from flint import fmpq_mpoly_ctx

from ...problems.expressions import Number
from ...problems.truss.description import Slot, Truss
from ...problems.truss.evaluation import CONSTANT
from ...problems.truss.layout import JointVector, Layout, Member, Point
from .elimination import Elimination, Sparse, add_multiple, add_to, dot
from .field import ONE, ZERO, Value, quotient, rational

MOST_REDUNDANTS = 16


class Space:
    """The lengths as variables, and the scale of each axis.

    An axis measured in a single length has its equations divided by that length, which leaves
    plain numbers in them. Densities are held multiplied by `unit`, the product of those lengths.
    """

    def __init__(self, truss: Truss) -> None:
        self.truss = truss
        variables = fmpq_mpoly_ctx.get(("x", len(truss.lengths)), "lex").gens()
        self._lengths = {CONSTANT: ONE} | dict(zip(truss.lengths, variables, strict=True))
        used = [[name for a, name in truss.slots if a == axis] for axis in range(truss.dimension)]
        scales = [names[0] if len(names) == 1 else CONSTANT for names in used]
        self.is_scaled = all(len(names) <= 1 for names in used)
        self.unit = prod(self._lengths[name] for name in set(scales))
        self._scales = [self._lengths[name] for name in scales]
        self.load_scales = [quotient(self.unit, scale) for scale in self._scales]
        self.bar = cache(self._bar)

    def components(self, vector: Iterable[tuple[Slot, Number]]) -> list[Value]:
        parts = [ZERO] * self.truss.dimension
        for (axis, length), number in vector:
            if number:
                parts[axis] += rational(number) * self._lengths[length]
        return parts

    def _bar(self, offset: Point) -> tuple[list[tuple[int, Value]], Value]:
        """Return a bar's entry in the equation of each axis, and its length squared."""
        parts = self.components(zip(self.truss.slots, offset, strict=True))
        entries = [(axis, quotient(x, self._scales[axis])) for axis, x in enumerate(parts) if x]
        return entries, sum(x * x for x in parts)


class Statics:
    """A member's equations, with its redundants released.

    `states` holds the densities that each redundant causes at unit value: a unit reaction of a
    support, or a unit density in a bar. They are left out past MOST_REDUNDANTS.
    """

    def __init__(self, space: Space, member: Member) -> None:
        self.space, self.layout = space, Layout(space.truss, member)
        self.squares: list[Value] = []
        self._solved: dict[str, Sparse] = {}
        self._rows = self._equations()
        free = self._rows.keys() - set(self.layout.fixed)
        # A bar whose ends cannot move along it carries nothing, and is no redundant.
        columns = sorted({column for freedom in free for column in self._rows[freedom]})
        self.solver = Elimination({r: self._rows[r] for r in sorted(free)}, columns)
        self.is_mechanism = bool(self.solver.spare_rows)
        self.redundancy = len(self.solver.free_columns)
        self.states: list[Sparse] = []
        if not self.is_mechanism and 0 < self.redundancy <= MOST_REDUNDANTS:
            self._release(free, columns)

    def densities(self, loads: Iterable[JointVector]) -> Sparse:
        """Return `unit` times the density of each bar, by its position in the layout."""
        right_side = self.right_side(loads)
        if (key := str(right_side)) not in self._solved:  # many loads are the same for every m
            self._solved[key] = self.solver.solve(right_side)
        return self._solved[key]

    def right_side(self, loads: Iterable[JointVector]) -> Sparse:
        right_side: Sparse = {}
        for joint, vector in loads:
            for axis, force in enumerate(self.space.components(vector.items())):
                freedom = joint * self.space.truss.dimension + axis
                add_to(right_side, freedom, force * self.space.load_scales[axis])
        return right_side

    def moving_joints(self) -> list[Point]:
        """Return the joints that move in one motion of a mechanism."""
        motion = self.solver.solve_transposed({}, {self.solver.spare_rows[0]: ONE})
        moving = {freedom // self.space.truss.dimension for freedom in motion}
        return sorted(point for point, joint in self.layout.joints.items() if joint in moving)

    def _equations(self) -> dict[int, Sparse]:
        points, dimension = list(self.layout.joints), self.space.truss.dimension
        rows: dict[int, Sparse] = {freedom: {} for freedom in range(len(points) * dimension)}
        for column, bar in enumerate(self.layout.bars):
            entries, square = self.space.bar(tuple(map(sub, points[bar.end], points[bar.start])))
            self.squares.append(square)
            for axis, entry in entries:
                rows[bar.end * dimension + axis][column] = entry
                rows[bar.start * dimension + axis][column] = -entry
        return rows

    def _release(self, free: set[int], columns: list[int]) -> None:
        supports, cut = self._redundants(columns)
        rows: dict[int, Sparse] = {}
        pulls: dict[int, Sparse] = defaultdict(dict)
        kept = set(columns) - set(cut)
        for freedom in sorted(free.union(supports)):
            rows[freedom] = {k: x for k, x in self._rows[freedom].items() if k in kept}
            for bar in self._rows[freedom].keys() & cut:
                pulls[bar][freedom] = -self._rows[freedom][bar] * self.space.unit
        self.solver = Elimination(rows, kept)
        for freedom in supports:
            reaction = self.space.load_scales[freedom % self.space.truss.dimension]
            self.states.append(self.solver.solve({freedom: reaction}))
        for bar in cut:
            self.states.append(self.solver.solve(pulls[bar], {bar: self.space.unit}))

    def _redundants(self, columns: list[int]) -> tuple[list[int], list[int]]:
        """Choose the last supports of the file that can be spared, and then the last bars.

        The choice does not depend on the order of elimination, so it is as regular as the truss.
        """
        stresses, supports, cut = self.solver.kernel(), list[int](), list[int]()
        candidates = [(supports, r, self._rows[r]) for r in reversed(self.layout.fixed)]
        candidates += [(cut, column, {column: ONE}) for column in reversed(columns)]
        for chosen, candidate, force in candidates:
            if (k := next((k for k, s in enumerate(stresses) if dot(force, s)), None)) is not None:
                chosen.append(candidate)
                pivot = stresses.pop(k)
                for stress in stresses:
                    add_multiple(stress, pivot, -quotient(dot(force, stress), dot(force, pivot)))
        return supports, cut
