"""A family of trusses, as its file states it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

from ..expressions import Tree, names_in

AXES = "xyz"

# A vector that is linear in the lengths has one coefficient for each axis and length.
Slot = tuple[int, str]
Vector = Mapping[Slot, Tree]


class Loop(NamedTuple):
    """A whole number that runs from `low` to `high`, ends included."""

    name: str
    low: Tree
    high: Tree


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
    """Bars between two points, of stiffness EA times `multiple` times the named `factor`."""

    group: str
    multiple: Tree
    factor: str

    @property
    def amounts(self) -> tuple[Tree, ...]:
        return (self.multiple,)


@dataclass(frozen=True)
class Supports(Entry):
    axes: tuple[int, ...]


@dataclass(frozen=True)
class JointVectors(Entry):
    """Vectors at joints: forces, or the directions of a displacement or of masses."""

    vector: Vector

    @property
    def amounts(self) -> tuple[Tree, ...]:
        return tuple(self.vector.values())


@dataclass(frozen=True)
class Truss:
    """Build one with `describe_truss`, or read one from a file."""

    kind: ClassVar[str] = "truss"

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

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        loads = (entry for case in self.loads.values() for entry in case)
        return (*self.bars, *self.supports, *loads, *self.displacements.values(), *self.masses)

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
    def shape_uses_m(self) -> bool:
        """Whether m changes the truss itself, not only what acts on it."""
        return bool(self.m) and any(entry.uses("m") for entry in (*self.bars, *self.supports))

    @property
    def counters(self) -> tuple[str, ...]:
        """The names of the whole numbers that pick a member of the family."""
        return ("n", "m") if self.m else ("n",)
