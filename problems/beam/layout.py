"""One beam, with its loops run: nodes and the pieces between them, from left to right."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ..entries import at, repeats
from ..errors import InputError
from ..spelling import suggestion
from .description import Beam, BeamEntry, N

MOST_REPEATS = 5000  # of one entry
_CLOSE = 1e-13  # points that differ by less, for their size, are at one place


class Placed(NamedTuple):
    """One repeat of an entry. Its positions are for one n; its amounts keep n as a symbol."""

    entry: BeamEntry
    indices: tuple[int, ...]
    start: sp.Expr
    end: sp.Expr

    def amount(self, key: str) -> sp.Expr:
        """Return the value of a key, or zero if the entry lacks it."""
        given = dict(zip(self.entry.indices, map(sp.Integer, self.indices), strict=True))
        return self.entry.amounts.get(key, sp.S.Zero).xreplace(given)

    @property
    def label(self) -> str:
        pairs = [f"{i} = {k}" for i, k in zip(self.entry.indices, self.indices, strict=True)]
        return self.entry.label + (f" with {', '.join(pairs)}" if pairs else "")


@dataclass
class Node:
    at: sp.Expr
    supports: list[Placed] = field(default_factory=list)
    loads: list[Placed] = field(default_factory=list)
    hinge: bool = False
    hinge_springs: list[Placed] = field(default_factory=list)
    masses: list[Placed] = field(default_factory=list)

    @property
    def deflection(self) -> sp.Expr:
        """The stiffness against deflection."""
        return sp.Add(*(support.amount("deflection") for support in self.supports))

    @property
    def slope(self) -> sp.Expr:
        """The stiffness against rotation."""
        return sp.Add(*(support.amount("slope") for support in self.supports))


@dataclass
class BeamPiece:
    start: sp.Expr
    end: sp.Expr
    segment: Placed
    loads: list[Placed] = field(default_factory=list)

    @property
    def EI(self) -> sp.Expr:
        return self.segment.amount("EI")

    @property
    def foundation(self) -> sp.Expr:
        return self.segment.amount("foundation")

    @property
    def mass(self) -> sp.Expr:
        return self.segment.amount("mass")

    @property
    def compression(self) -> sp.Expr:
        return self.segment.amount("compression")

    @property
    def GA(self) -> sp.Expr | None:
        return self.segment.amount("GA") or None


class BeamLayout:
    """The beam for one n, under one load case or none.

    The points are in their order at the file's values, or at `values` where these name others.
    """

    def __init__(
        self,
        beam: Beam,
        n: int | None = None,
        values: Mapping[str, float] | None = None,
        case: str | None = None,
    ) -> None:
        self.beam, self.n = beam, beam.n_min if n is None else n
        given = {N: sp.Integer(self.n), **_named(beam, values or {})}
        self.values = {s: value.xreplace(given) for s, value in beam.parameters.items()} | given
        self._numbers: dict[sp.Expr, float] = {}
        self.segments = sorted(self._placed(beam.segments), key=lambda s: self.number(s.start))
        self.supports, self.hinges = self._placed(beam.supports), self._placed(beam.hinges)
        self.masses = self._placed(beam.masses)
        self.loads = self._placed(beam.loads[case] if case else ())
        if not self.segments:
            raise InputError("segments: there is none. Check their `for` and `when`.")
        self.start, self.end = self.segments[0].start, self.segments[-1].end

    def number(self, expression: sp.Expr) -> float:
        """Return the value of an expression in the parameters and n, or NaN if it is not real."""
        if expression not in self._numbers:
            try:
                self._numbers[expression] = float(sp.S(expression).xreplace(self.values))
            except (TypeError, ArithmeticError):
                self._numbers[expression] = math.nan
        return self._numbers[expression]

    def coincide(self, one: sp.Expr, other: sp.Expr) -> bool:
        return math.isclose(self.number(one), self.number(other), rel_tol=_CLOSE)

    @cached_property
    def nodes(self) -> list[Node]:
        everything = (*self.segments, *self.supports, *self.hinges, *self.masses, *self.loads)
        points = dict.fromkeys(point for item in everything for point in (item.start, item.end))
        inner = sorted((p for p in points if p not in (self.start, self.end)), key=self.number)
        if not inner and self.start.is_infinite and self.end.is_infinite:
            inner = [sp.S.Zero]
        nodes = {point: Node(point) for point in (self.start, *inner, self.end)}
        for support in self.supports:
            nodes[support.start].supports.append(support)
        for hinge in self.hinges:
            nodes[hinge.start].hinge = hinge.start not in (self.start, self.end)
            nodes[hinge.start].hinge_springs += [hinge] * nodes[hinge.start].hinge
        for mass in self.masses:
            nodes[mass.start].masses.append(mass)
        for load in self.loads:
            if load.start == load.end:
                nodes[load.start].loads.append(load)
        return list(nodes.values())

    @cached_property
    def pieces(self) -> list[BeamPiece]:
        points = [node.at for node in self.nodes]
        rank = {point: position for position, point in enumerate(points)}
        starts = [rank[segment.start] for segment in self.segments]
        pieces = [
            BeamPiece(points[k], points[k + 1], self.segments[bisect_right(starts, k) - 1])
            for k in range(len(points) - 1)
        ]
        for load in self.loads:
            for piece in pieces[rank[load.start] : rank[load.end]]:
                piece.loads.append(load)
        return pieces

    def nodes_at(self, point: sp.Expr) -> list[Node]:
        """Return the nodes that are at the point for these values, however they are written."""
        first = bisect_left(self.nodes, self.number(point), key=lambda n: self.number(n.at))
        near = self.nodes[max(first - 4, 0) : first + 4]
        return [node for node in near if self.coincide(node.at, point)]

    def _placed(self, entries: Iterable[BeamEntry]) -> list[Placed]:
        placed = []
        for entry in entries:
            for indices in repeats_of(entry, self.n):
                given = dict(zip((N, *entry.indices), sp.S((self.n, *indices)), strict=True))
                start, end = (_normal(p.xreplace(given)) for p in (entry.start, entry.end))
                placed.append(Placed(entry, indices, start, end))
        return placed


def repeats_of(entry: BeamEntry, n: int) -> list[tuple[int, ...]]:
    try:
        return at(
            f"{entry.label}, for", list, repeats(entry.loops, entry.when, {"n": n}, MOST_REPEATS)
        )
    except ZeroDivisionError:
        raise InputError(f"{entry.label}: its `for` or `when` divides by zero.") from None


def _normal(position: sp.Expr) -> sp.Expr:
    """Write equal positions alike."""
    is_plain = all(t.as_coeff_Mul()[1].is_Atom for t in sp.Add.make_args(position))
    return position if is_plain else sp.expand(position)


def _named(beam: Beam, values: Mapping[str, float]) -> dict[sp.Symbol, sp.Expr]:
    symbols = {symbol.name: symbol for symbol in beam.parameters}
    for name, value in values.items():
        if name not in symbols:
            raise InputError(f"{beam.name} has no parameter {name!r}. {suggestion(name, symbols)}")
        if not (math.isfinite(value) and (value > 0 or not symbols[name].is_positive)):
            kind = "positive" if symbols[name].is_positive else "finite"
            raise InputError(f"{name} = {value:g}, but it must be {kind}.")
    return {symbols[name]: sp.Rational(float(value)) for name, value in values.items()}
