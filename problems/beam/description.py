"""A beam, as its file states it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import ClassVar

import sympy as sp

from ..combinations import Combinations
from ..entries import Loop
from ..expressions import Tree, names_in
from ..parameters import Limits

X = sp.Symbol("x", real=True)
N = sp.Symbol("n", integer=True, positive=True)
# A mode is 1 where it is largest among these fractions of each piece.
MODE_STATIONS = (sp.Rational(382, 1000), sp.Rational(791, 1000))


def index_symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, integer=True)


@dataclass(frozen=True, eq=False)
class BeamEntry:
    """A table of the file, repeated over its loops wherever `when` holds.

    An entry at a point ends where it starts. `amounts` holds its other keys. A support's are its
    stiffnesses against "deflection" and "slope", which are infinite where it is fixed.
    """

    label: str
    loops: tuple[Loop, ...]
    when: Tree
    start: sp.Expr
    end: sp.Expr
    amounts: Mapping[str, sp.Expr]
    name: str = ""

    @property
    def indices(self) -> tuple[sp.Symbol, ...]:
        return tuple(index_symbol(loop.name) for loop in self.loops)

    @property
    def symbols(self) -> set[sp.Symbol]:
        return set(sp.Tuple(self.start, self.end, *self.amounts.values()).free_symbols)

    @property
    def uses_n(self) -> bool:
        bounds = (bound for loop in self.loops for bound in (loop.low, loop.high))
        return N in self.symbols or "n" in names_in(self.when, *bounds)


@dataclass(frozen=True, eq=False)
class Beam:
    """Build one with `describe_beam`, or read one from a file."""

    kind: ClassVar[str] = "beam"

    name: str
    title: str
    source: str
    parameters: Mapping[sp.Symbol, sp.Expr]
    segments: tuple[BeamEntry, ...]
    supports: tuple[BeamEntry, ...]
    hinges: tuple[BeamEntry, ...]
    loads: Mapping[str, tuple[BeamEntry, ...]]
    n_min: int = 1
    meanings: Mapping[str, str] = field(default_factory=dict)
    limits: Mapping[sp.Symbol, Limits] = field(default_factory=dict)
    combinations: Combinations = field(default_factory=dict)  # each is among the `loads` too
    masses: tuple[BeamEntry, ...] = ()
    rigid_modes: int = 0  # of a beam that is free to move, which then has no statics

    @cached_property
    def structure(self) -> tuple[BeamEntry, ...]:
        return (*self.segments, *self.supports, *self.hinges, *self.masses)

    @cached_property
    def entries(self) -> tuple[BeamEntry, ...]:
        return (*self.structure, *(entry for case in self.loads.values() for entry in case))

    @cached_property
    def uses_n(self) -> bool:
        return any(entry.uses_n for entry in self.entries)

    def has(self, key: str) -> bool:
        """Whether any segment has the key, such as "mass"."""
        return any(key in segment.amounts for segment in self.segments)

    @property
    def has_mass(self) -> bool:
        return self.has("mass") or bool(self.masses)

    @property
    def frequency_name(self) -> str:
        """That of the argument of `green_harmonic`."""
        taken = set(map(str, self.parameters))
        return next(x for k in count() if (x := "omega" + "_f" * k) not in taken)

    def left_values(self, case: str) -> dict[str, str]:
        """Return the functions for the left of a node, each with its quantity, which may jump."""
        turning = (*self.loads[case], *(s for s in self.supports if not self._is_at_an_end(s)))
        jumps = {
            "shear": True,
            "moment": any({"couple", "slope"} & set(entry.amounts) for entry in turning),
            "slope": bool(self.hinges) or self.has("GA"),
        }
        return {
            f"{quantity}_left_{case}": quantity
            for quantity, may_jump in jumps.items()
            if may_jump and f"left_{case}" not in self.loads  # whose functions have those names
        }

    def support_moments(self, case: str) -> dict[str, BeamEntry]:
        """Return the functions for the moment over each named support, with that support."""
        named = ((f"at_{s.name}_{case}", s) for s in self.supports if s.name)
        return {f"moment_{rest}": support for rest, support in named if rest not in self.loads}

    def _is_at_an_end(self, entry: BeamEntry) -> bool:
        ends = {self.segments[0].start, self.segments[0].end} if len(self.segments) == 1 else ()
        return entry.start in ends and not self.segments[0].loops
