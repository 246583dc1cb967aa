"""A beam as a row of parts from left to right, with all its dimensions as symbols."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import sympy as sp

from .equation import Terms
from .script import Values

ZERO = sp.S.Zero
CELL = sp.Symbol("cell", integer=True)  # counts the cells of a run from zero


@dataclass(frozen=True)
class _RowPart:
    def changed(self, change: Callable[[sp.Expr], sp.Expr]) -> Self:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{k: change(v) for k, v in values.items() if isinstance(v, sp.Expr)})

    @property
    def amounts(self) -> Values:
        """All but its position."""
        return tuple(getattr(self, f.name) for f in fields(self) if f.name not in ("at", "end"))


@dataclass(frozen=True)
class PointLoad(_RowPart):
    at: sp.Expr
    force: sp.Expr
    couple: sp.Expr


@dataclass(frozen=True)
class Joint(_RowPart):
    """A hinge if `hinge` is 1, and springs to the ground, which are infinite where it is fixed.

    `move` and `turn` are given to the springs' feet.
    """

    at: sp.Expr
    hinge: sp.Expr
    spring: sp.Expr
    rotational_spring: sp.Expr
    move: sp.Expr
    turn: sp.Expr = ZERO
    hinge_spring: sp.Expr = ZERO
    mass: sp.Expr = ZERO
    inertia: sp.Expr = ZERO


@dataclass(frozen=True)
class Span(_RowPart):
    """A uniform piece. `shear` is 1/GA, and the loads are expressions in x."""

    at: sp.Expr
    end: sp.Expr
    length: sp.Expr
    EI: sp.Expr
    foundation: sp.Expr
    compression: sp.Expr
    shear: sp.Expr
    mass: sp.Expr
    intensity: sp.Expr
    curvature: sp.Expr
    vibrates: bool = False

    @property
    def terms(self) -> Terms:
        return Terms(self.foundation != 0, self.compression != 0, self.shear != 0, self.vibrates)

    @property
    def properties(self) -> Values:
        """The values of the symbols of its terms."""
        return (self.EI, *(v for v in (self.foundation, self.compression, self.shear) if v != 0))


Simple = PointLoad | Joint | Span


@dataclass(frozen=True)
class CellRun:
    """`count` cells in a row. Their parts are in terms of CELL, and begin at a node."""

    cell: tuple[Simple, ...]
    count: sp.Expr
    may_be_empty: bool

    @property
    def pitch(self) -> sp.Expr:
        return sp.Add(*(part.length for part in self.cell if isinstance(part, Span)))

    def at(self, index: sp.Expr) -> list[Simple]:
        return [part.changed(lambda v: v.xreplace({CELL: sp.S(index)})) for part in self.cell]


Row = tuple[Simple | CellRun, ...]


def simple_parts(row: Sequence[Simple | CellRun]) -> Iterator[Simple]:
    """Yield the parts, with the first cell of each run for all."""
    for part in row:
        yield from part.at(ZERO) if isinstance(part, CellRun) else [part]


def spans(row: Sequence[Simple | CellRun]) -> list[Span]:
    return [part for part in simple_parts(row) if isinstance(part, Span)]


def with_spans(row: Row, change: Callable[[Span], Span]) -> Row:
    return _with_parts(row, lambda part: change(part) if isinstance(part, Span) else part)


def vibrating(row: Row, square: sp.Expr) -> Row:
    """Return the beam at a frequency with that square. A mass is then a negative spring."""

    def less(stiffness: sp.Expr, mass: sp.Expr) -> sp.Expr:
        return stiffness if stiffness == sp.oo else stiffness - square * mass

    def changed(part: Simple) -> Simple:
        if isinstance(part, Span):
            return replace(
                part, foundation=less(part.foundation, part.mass), vibrates=part.mass != 0
            )
        if isinstance(part, Joint):
            turning = less(part.rotational_spring, part.inertia)
            return replace(part, spring=less(part.spring, part.mass), rotational_spring=turning)
        return part

    return _with_parts(row, changed)


def _with_parts(row: Row, change: Callable[[Simple], Simple]) -> Row:
    return tuple(
        replace(p, cell=tuple(map(change, p.cell))) if isinstance(p, CellRun) else change(p)
        for p in row
    )
