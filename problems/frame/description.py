"""A plane frame as its file states it.

x runs to the right and y up, and couples and rotations are anticlockwise. `s` runs from 0 at a
member's start to 1 at its end.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal

import sympy as sp

from ..combinations import Combinations
from ..expressions import Tree
from ..parameters import Limits
from ..truss.description import Bars, JointVectors, Truss, Vector

S = sp.Symbol("s", real=True)
ROTATION = 2  # a joint's third freedom, after x and y
LARGEST = 10**18  # of a parameter

LoadKind = Literal["force", "couple", "intensity", "pressure", "strain", "curvature"]
Pair = tuple[sp.Expr, sp.Expr]


def whole(name: str) -> sp.Symbol:
    """Return the symbol of n, or of an index."""
    return sp.Symbol(name, integer=True)


@dataclass(frozen=True)
class Skeleton(Truss):
    """A frame's joints and what acts on them, as a truss whose third axis is the rotation."""

    kind: ClassVar[str] = "frame"
    member: ClassVar[str] = "member"

    @property
    def point_axes(self) -> int:
        return 2


@dataclass(frozen=True)
class Members:
    """An entry of members. `stiffness` has those of EI, EA and GA that are given.

    Its expressions may hold n, the entry's indices and, for a stiffness, s.
    """

    bars: Bars
    stiffness: Mapping[str, sp.Expr]
    hinges: tuple[bool, bool] = (False, False)
    centre: Pair | None = None
    rise: sp.Expr | None = None

    @property
    def is_bar(self) -> bool:
        return "EI" not in self.stiffness

    @property
    def is_curved(self) -> bool:
        return self.centre is not None or self.rise is not None


@dataclass(frozen=True)
class MemberLoad:
    """A load on the repeats of `Frame.members[members]` at which `when` holds.

    `amounts` has x and y for a force or an intensity, and else one value. A force or a couple
    stands at s = `place`.
    """

    label: str
    members: int
    when: Tree
    kind: LoadKind
    amounts: tuple[sp.Expr, ...]
    place: sp.Expr | None = None
    is_projected: bool = False


@dataclass(frozen=True)
class Frame:
    """Build one with `describe_frame`, or read one from a file.

    `loads` has every load case, with what acts along members. What acts on joints is in the
    `skeleton`, whose displacements include the `rotations`.
    """

    kind: ClassVar[str] = "frame"

    name: str
    title: str
    source: str
    parameters: Mapping[sp.Symbol, sp.Expr]
    limits: Mapping[sp.Symbol, Limits]
    skeleton: Skeleton
    members: tuple[Members, ...]
    loads: Mapping[str, tuple[MemberLoad, ...]]
    rotations: frozenset[str] = frozenset()
    joints: Mapping[str, Vector] = field(default_factory=dict)
    combinations: Combinations = field(default_factory=dict)  # each is among the `loads` too
    meanings: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def is_family(self) -> bool:
        return self.skeleton.is_family

    @cached_property
    def reactions(self) -> dict[str, tuple[int, int]]:
        """The position in the skeleton's `elements` and the freedom, by the function's stem."""
        found: dict[str, tuple[int, int]] = {}
        for position, entry in enumerate(self.skeleton.supports, len(self.members)):
            held = {axis for direction in entry.directions for axis, _ in direction}
            stems = [f"reaction_{entry.name}_{axis}" for axis in "xy"]
            stems += [f"reaction_moment_{entry.name}"] * (ROTATION in held)
            found |= {stem: (position, axis) for axis, stem in enumerate(stems) if entry.name}
        return found

    @property
    def probes(self) -> dict[str, JointVectors]:
        """Its displacements and rotations, with those of several joints."""
        return {**self.skeleton.displacements, **self.skeleton.curves}

    @property
    def stems(self) -> list[str]:
        """The names of its functions, without the load case."""
        skeleton = self.skeleton
        forces = [f"{x}_{group}" for group in skeleton.groups for x in self.quantities(group)]
        return [*self.probes, *self.reactions, *forces]

    def quantities(self, group: str) -> tuple[str, ...]:
        """Return the forces that a group has functions for."""
        are_bars = (self.members[k].is_bar for k in self.skeleton.groups[group])
        return ("axial",) if all(are_bars) else ("moment", "shear", "axial")
