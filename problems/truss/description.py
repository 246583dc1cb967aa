"""A family of trusses, or one truss, as its file states it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import sympy as sp

from ..combinations import Combinations
from ..entries import Loop as Loop
from ..expressions import Tree, names_in
from ..parameters import Limits

AXES = "xyz"
OPEN_END = 10**9  # the upper limit of an m that has none
WIDEST_M = 60  # past this upper limit, m is not run through to its end

# A vector is a sum of units, such as a or sqrt(3)*h, with rational coefficients. It has one
# coefficient for each axis and unit. The unit of a plain number is called "".
Slot = tuple[int, str]
Vector = Mapping[Slot, Tree]


@dataclass(frozen=True)
class Entry:
    """A table of the file, repeated over its loops wherever `when` holds."""

    label: str
    loops: tuple[Loop, ...]
    when: Tree
    points: tuple[Vector, ...]

    @property
    def index_names(self) -> tuple[str, ...]:
        return tuple(loop.name for loop in self.loops)

    @property
    def amounts(self) -> tuple[Tree, ...]:
        """The expressions that say how much, not where."""
        return ()

    def uses(self, name: str) -> bool:
        bounds = (bound for loop in self.loops for bound in (loop.low, loop.high))
        coordinates = (tree for point in self.points for tree in point.values())
        return name in names_in(self.when, *bounds, *coordinates, *self.amounts)


@dataclass(frozen=True)
class Bars(Entry):
    """Bars between two points, of stiffness EA times `multiple`, `unit` and the named `factor`.

    A frame has such an entry for each `action` of its members, such as "axial" or "bending".
    """

    group: str
    multiple: Tree
    factor: str
    unit: str = ""
    action: str = ""
    is_rigid: bool = False

    @property
    def amounts(self) -> tuple[Tree, ...]:
        return (self.multiple,)


@dataclass(frozen=True)
class Supports(Entry):
    """Rigid supports. Those with a name have their reactions among the outputs."""

    directions: tuple[Vector, ...]
    name: str = ""

    @property
    def amounts(self) -> tuple[Tree, ...]:
        return tuple(tree for direction in self.directions for tree in direction.values())


@dataclass(frozen=True)
class Springs(Entry):
    """Springs to the ground, with a force per displacement of `multiple` times `unit`."""

    direction: Vector
    multiple: Tree
    unit: str

    @property
    def amounts(self) -> tuple[Tree, ...]:
        return (*self.direction.values(), self.multiple)


@dataclass(frozen=True)
class JointVectors(Entry):
    """Forces, moves of supports, or the directions of a displacement or of masses."""

    vector: Vector

    @property
    def amounts(self) -> tuple[Tree, ...]:
        return tuple(self.vector.values())


@dataclass(frozen=True)
class BarLoads(Entry):
    """A weight per length on some bars of `Truss.bars[bars]`, or a free strain, on axis 0."""

    bars: int
    is_strain: bool
    vector: Vector

    @property
    def amounts(self) -> tuple[Tree, ...]:
        return tuple(self.vector.values())


@dataclass(frozen=True)
class Truss:
    """Build one with `describe_truss`, or read one from a file.

    `loads` has every load case, with its forces. `units` gives each unit in SymPy, and no unit
    of a slot is a rational combination of the others. `general_values` are near the file's own,
    but so chosen that nothing coincides by chance. `assumed` is zero at those values, which the
    layout relies on, but need not be at others: abs(cos(alpha)) - cos(alpha).
    """

    kind: ClassVar[str] = "truss"
    member: ClassVar[str] = "bar"  # in messages

    name: str
    title: str
    source: str
    dimension: int
    lengths: tuple[str, ...]
    n_min: int
    m: Loop | None
    bars: tuple[Bars, ...]
    supports: tuple[Supports, ...]
    loads: Mapping[str, tuple[JointVectors, ...]]
    displacements: Mapping[str, JointVectors]
    masses: tuple[JointVectors, ...]
    springs: tuple[Springs, ...] = ()
    moves: Mapping[str, tuple[JointVectors, ...]] = field(default_factory=dict)
    bar_loads: Mapping[str, tuple[BarLoads, ...]] = field(default_factory=dict)
    parameters: Mapping[str, float] = field(default_factory=dict)
    units: Mapping[str, sp.Expr] = field(default_factory=dict)
    general_values: Mapping[sp.Symbol, sp.Float] = field(default_factory=dict)
    is_family: bool = True
    meanings: Mapping[str, str] = field(default_factory=dict, compare=False)
    assumed: tuple[sp.Expr, ...] = ()
    combinations: Combinations = field(default_factory=dict)  # each is among the `loads` too
    curves: Mapping[str, JointVectors] = field(default_factory=dict)  # displacements with `for`
    # The multiple of the mass at each repeat, on axis 0. It is in their vectors in `masses` too.
    mass_factors: tuple[JointVectors, ...] = ()
    parameter_symbols: Mapping[str, sp.Symbol] = field(default_factory=dict)
    limits: Mapping[sp.Symbol, Limits] = field(default_factory=dict)

    @property
    def point_axes(self) -> int:
        """The number of a point's coordinates. A joint's other freedoms are rotations."""
        return self.dimension

    @property
    def has_actions(self) -> bool:
        """Whether its bars stand for the actions of a frame's members."""
        return bool(self.bars[0].action)

    @cached_property
    def elements(self) -> tuple[Bars | Supports | Springs, ...]:
        """The entries that carry force."""
        return (*self.bars, *self.supports, *self.springs)

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        tables: tuple[Mapping[str, tuple[Entry, ...]], ...] = self.loads, self.moves, self.bar_loads
        loads = (entry for table in tables for case in table.values() for entry in case)
        return (
            *self.elements,
            *loads,
            *self.displacements.values(),
            *self.curves.values(),
            *self.masses,
        )

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        """The coefficients that place a joint."""
        return tuple(sorted({slot for e in self.entries for point in e.points for slot in point}))

    @cached_property
    def factors(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(bars.factor for bars in self.bars if bars.factor))

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """The positions in `bars` of each group's entries."""
        groups: dict[str, list[int]] = {}
        for position, bars in enumerate(self.bars):
            groups.setdefault(bars.group, []).append(position)
        return groups

    @cached_property
    def reactions(self) -> dict[str, tuple[int, int]]:
        """The position in `elements` and the axis of each reaction, by a name such as A_x."""
        return {
            f"{entry.name}_{AXES[axis]}": (position, axis)
            for position, entry in enumerate(self.supports, len(self.bars))
            for axis in range(self.dimension)
            if entry.name
        }

    @cached_property
    def general_units(self) -> dict[str, float]:
        return {name: float(x.xreplace(self.general_values)) for name, x in self.units.items()}

    @cached_property
    def shape_uses_m(self) -> bool:
        """Whether m changes the truss itself, not only what acts on it."""
        return bool(self.m) and any(entry.uses("m") for entry in self.elements)

    @property
    def has_open_m(self) -> bool:
        return self.m is not None and isinstance(self.m.high, int) and self.m.high > WIDEST_M

    @property
    def counters(self) -> tuple[str, ...]:
        """The names of the whole numbers that pick an instance of the family."""
        return ("n", "m")[: self.is_family + bool(self.m)]

    def weights(self, case: str) -> list[BarLoads]:
        return [entry for entry in self.bar_loads.get(case, ()) if not entry.is_strain]

    def strains(self, case: str) -> list[BarLoads]:
        return [entry for entry in self.bar_loads.get(case, ()) if entry.is_strain]

    def has_forces(self, case: str) -> bool:
        """Whether the case is, at least in part, in units of P."""
        return bool(self.loads[case] or not (self.moves.get(case) or self.bar_loads.get(case)))

    def is_imposed(self, case: str) -> bool:
        """Whether the case imposes a strain or a move."""
        return bool(self.moves.get(case) or self.strains(case))
