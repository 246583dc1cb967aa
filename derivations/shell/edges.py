"""The edges of a shell in parts, and the groups of them that are solved together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ...problems.shell import CompoundShell
from ..records.formula import Certainly
from .strip import Strip

SHORTEST = sp.S(5)  # in decay lengths: a part whose edges are taken not to feel each other


class Side(NamedTuple):
    """One end of a part."""

    strip: Strip
    place: sp.Expr

    @property
    def sense(self) -> int:
        return self.strip.sense(self.place)


@dataclass(frozen=True)
class Edge:
    """The sides of a junction from the top down, or the one side of an open end.

    Edges are numbered from 1 at the top, for a reader. `ring` is the area of a stiffening ring.
    """

    name: str
    number: int
    sides: tuple[Side, ...]
    support: str = "free"
    ring: sp.Expr = sp.S.Zero

    @property
    def is_exact(self) -> bool:
        return all(side.strip.is_exact for side in self.sides)

    @property
    def is_plain(self) -> bool:
        """Whether only waves meet there: two at a bare junction, or one and what holds it."""
        is_bare = self.ring == 0 and (len(self.sides) == 1 or self.support in ("free", "roller"))
        return is_bare and not any(side.strip.is_exact for side in self.sides)

    @cached_property
    def is_thin(self) -> sp.Basic:
        """Return the condition under which its waves have the stated error."""
        measures = []
        for strip, place in (side for side in self.sides if not side.strip.is_exact):
            measures += strip.edge_roughness(place)
            if not strip.shell.poles:
                measures.append(SHORTEST / strip.phase(strip.builder.top, strip.builder.base))
        if not measures:
            return sp.true
        worst = sp.Max(*dict.fromkeys(measures), evaluate=False)
        builder = self.sides[0].strip.builder
        builder.definitions.cutoffs.append(roughness := builder.define("Lambda", worst))
        return Certainly(roughness <= 1)


@dataclass(frozen=True)
class Group:
    """Edges in a row, with an exact part between each two. Any other part leaves its own apart."""

    edges: tuple[Edge, ...]

    @property
    def sides(self) -> list[Side]:
        return [side for edge in self.edges for side in edge.sides]

    @property
    def is_plain(self) -> bool:
        return len(self.edges) == 1 and self.edges[0].is_plain

    @property
    def exact_parts(self) -> list[Strip]:
        return list(dict.fromkeys(side.strip for side in self.sides if side.strip.is_exact))

    def edge_of(self, side: Side) -> Edge:
        return next(edge for edge in self.edges if side in edge.sides)

    def distances(self, start: Edge) -> Iterator[tuple[Edge, sp.Expr]]:
        """Yield each edge, with the decay lengths of cylinder that lie between it and this one."""
        for edge in self.edges:
            first, last = sorted((edge.number, start.number))
            between = (e.sides[-1].strip for e in self.edges if first <= e.number < last)
            cylinders = (strip for strip in between if not strip.shell.is_flat)
            yield edge, sp.Add(*(s.phase(s.builder.top, s.builder.base) for s in cylinders))


def groups_of(strips: Sequence[Strip], shell: CompoundShell) -> list[Group]:
    ends: list[list[Side]] = [[] for _ in range(len(strips) + 1)]
    for index, strip in enumerate(strips):
        for place in strip.edges:
            ends[index + (strip.sense(place) < 0)].append(Side(strip, place))
    rows: list[list[Edge]] = []
    fittings, first = shell.fittings, 0 if ends[0] else 1
    for index, sides in enumerate(ends):
        if sides:
            support = shell.support if index == fittings.held else "free"
            ring = fittings.rings.get(index, sp.S.Zero)
            edge = Edge(shell.edge_name(index), index + 1 - first, tuple(sides), support, ring)
            if rows and sides[0].strip.is_exact:
                rows[-1].append(edge)
            else:
                rows.append([edge])
    return [Group(tuple(row)) for row in rows]
