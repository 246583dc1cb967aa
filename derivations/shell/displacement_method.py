"""Solves a group of edges for their displacements and rotations, by the stiffness of its parts.

The same steps serve the formula and its evaluation. A `View` tells those two apart.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import sympy as sp

from ..records.formula import Step
from . import edge_stiffness as stiffness
from . import flat
from .compatibility import HELD
from .edge_forces import EdgeLoad
from .edge_stiffness import State
from .edges import Edge, Group, Side
from .kirchhoff_love import H, chi, m, r, u
from .loads import cos_phi
from .membrane import thickness
from .strip import Strip, Values

STEP = Step(
    "Where a flat part, a cylinder of any length, a ring or a support meets others, the unknowns "
    "are u and χ of each edge, times Et. K is the stiffness of the edges, and F what the loads "
    "put on them while they are held. A ring of area A adds A/(tr) to K. A bar marks what the "
    "elimination of an earlier unknown leaves."
)
_Freedom = tuple[Edge, sp.Symbol]


class View(Protocol):
    def at(self, strip: Strip, place: sp.Expr) -> Values:
        """Return the local values of a part."""

    def state(self, side: Side) -> State:
        """Return the state of a part at its edge, before the edges act on it."""

    def cylinder_functions(self, strip: Strip) -> tuple[sp.Expr, ...]:
        """Return sinh, cosh, sin and cos of βL, or one multiple of them."""

    def named(self, stem: str, value: sp.Expr) -> sp.Expr: ...

    def if_thin(self, edge: Edge, value: sp.Expr) -> sp.Expr:
        """Return a value of a wave, or zero where floats must do without it."""


@dataclass(frozen=True)
class _Piece:
    """An exact part, or one end of any other. `matrix` is for its own thickness."""

    sides: list[Side]
    matrix: sp.Matrix


class DisplacementMethod:
    def __init__(self, group: Group, view: View) -> None:
        self.group, self.view = group, view
        self.free = [
            (edge, key) for edge in group.edges for key in (u, chi) if key not in HELD[edge.support]
        ]
        self.pieces = list(self._pieces())
        self.moves = self._solved(*self._assembled())

    def wave_at(self, side: Side) -> EdgeLoad:
        """Return the force and the moment of the wave that leaves an edge."""
        at, own = self.view.at(*side), self._excess(side)
        if side.strip.is_exact:
            own = {k: x.xreplace(at | own) for k, x in stiffness.outgoing_wave(side.sense).items()}
        tag = f"_{side.strip.shell.name}_{self.group.edge_of(side).number}"
        return EdgeLoad(
            self.view.named(f"Q{tag}", own[H] / at[r]), self.view.named(f"M{tag}", own[m])
        )

    def constants_of(self, plate: Strip) -> State:
        """Each constant is read at the edge where its term is the larger."""
        outermost, *others = flat_sides(plate)
        given = flat_geometry(plate, self.view)
        if not others:
            own, at = self._excess(outermost), self.view.at(*outermost)
            constants = {flat.M_even: own[m], flat.N_even: own[H] / (at[r] * at[cos_phi])}
        else:
            places = dict.fromkeys((flat.M_even, flat.N_even), outermost)
            places |= dict.fromkeys((flat.M_hole, flat.N_hole), others[0])
            constants = {
                x: stiffness.flat_constants()[x].xreplace(
                    given | self.view.at(*at) | self._excess(at)
                )
                for x, at in places.items()
            }
        return {x: self.view.named(x.name, constants.get(x, sp.S.Zero)) for x in flat.CONSTANTS}

    def _pieces(self) -> Iterator[_Piece]:
        view = self.view
        for side in self.group.sides:
            strip, local = side.strip, view.at(*side)
            sides = [Side(strip, place) for place in strip.edges] if strip.is_exact else [side]
            if side != sides[0]:
                continue
            if strip.shell.is_flat:
                matrix = stiffness.flat_stiffness(int(local[cos_phi]), has_hole=len(sides) > 1)
                local = flat_geometry(strip, view)
            elif strip.is_exact:
                functions = zip(
                    stiffness.CYLINDER_FUNCTIONS, view.cylinder_functions(strip), strict=True
                )
                matrix, local = stiffness.cylinder_stiffness(), local | dict(functions)
            else:
                matrix = stiffness.wave_stiffness(side.sense)
            stem = f"k_{strip.shell.name}"
            entries = [self._entry(stem, self._kept(side, x.xreplace(local))) for x in matrix]
            yield _Piece(sides, sp.Matrix(*matrix.shape, entries))

    def _entry(self, stem: str, value: sp.Expr) -> sp.Expr:
        """Two entries that differ in their sign alone share a name."""
        sign = -1 if value.could_extract_minus_sign() else 1
        return sign * self.view.named(stem, sign * value)

    def _kept(self, side: Side, value: sp.Expr) -> sp.Expr:
        """A wave that is refused must not spoil the edges that are too far away to feel it."""
        is_shared = len(self.group.edges) > 1 and not side.strip.is_exact
        return self.view.if_thin(self.group.edge_of(side), value) if is_shared else value

    def _freedoms(self, piece: _Piece) -> list[_Freedom]:
        return [(self.group.edge_of(side), key) for side in piece.sides for key in (u, chi)]

    def _own_moves(self, piece: _Piece) -> sp.Matrix:
        states = ((side, self.view.state(side)) for side in piece.sides)
        return sp.Matrix([self._kept(side, own[key]) for side, own in states for key in (u, chi)])

    def _assembled(self) -> tuple[sp.Matrix, sp.Matrix]:
        size = len(self.free)
        matrix, loads = sp.zeros(size, size), sp.zeros(size, 1)
        for piece in self.pieces:
            factor, freedoms = piece.sides[0].strip.shell.thickness, self._freedoms(piece)
            own = [
                self._kept(side, action)
                for side in piece.sides
                for action in stiffness.actions(
                    self.view.state(side), side.sense, self.view.at(*side)[r]
                )
            ]
            while_held = piece.matrix * self._own_moves(piece) - sp.Matrix(own)
            places = {k: self.free.index(x) for k, x in enumerate(freedoms) if x in self.free}
            for row, i in places.items():
                loads[i] += while_held[row]
                for column, j in places.items():
                    matrix[i, j] += factor * piece.matrix[row, column]
        for i, (edge, key) in enumerate(self.free):
            if key == u:
                matrix[i, i] += edge.ring / (thickness * self.view.at(*edge.sides[0])[r])
        return matrix, loads

    def _solved(self, matrix: sp.Matrix, loads: sp.Matrix) -> dict[_Freedom, sp.Expr]:
        """Gauss's elimination, which needs no pivoting, since a stiffness is positive."""
        size, named = len(self.free), self.view.named
        first, first_loads = matrix.copy(), loads.copy()

        def entry(i: int, j: int) -> sp.Expr:
            return named(f"K{'bar' * (matrix[i, j] != first[i, j])}_{i + 1}_{j + 1}", matrix[i, j])

        for i in range(size):
            for j in range(i, size):
                matrix[i, j] = entry(i, j)
            loads[i] = named(f"F{'bar' * (loads[i] != first_loads[i])}_{i + 1}", loads[i])
            for row in (row for row in range(i + 1, size) if matrix[row, i] != 0):
                share = entry(row, i) / matrix[i, i]
                matrix[row, i + 1 :] -= share * matrix[i, i + 1 :]
                loads[row] -= share * loads[i]
        moves: dict[_Freedom, sp.Expr] = {}
        for i, (edge, key) in reversed(list(enumerate(self.free))):
            later = sp.Add(*(matrix[i, j] * moves[self.free[j]] for j in range(i + 1, size)))
            moves[edge, key] = named(f"{key}_{edge.number}", (loads[i] - later) / matrix[i, i])
        return moves

    def _excess(self, side: Side) -> State:
        """Return what the edges add to a part's own state, at one of them."""
        piece = next(piece for piece in self.pieces if side in piece.sides)
        moves = sp.Matrix([self.moves.get(freedom, 0) for freedom in self._freedoms(piece)])
        added = side.strip.shell.thickness * moves - self._own_moves(piece)
        row, edge = 2 * piece.sides.index(side), self.group.edge_of(side)
        push, turn = (piece.matrix * added)[row : row + 2]
        excess = {u: added[row], chi: added[row + 1], H: -side.sense * push}
        excess[m] = side.sense * turn / self.view.at(*side)[r]
        for move, action in ((u, H), (chi, m)):  # an open end that is free takes none
            if (
                len(edge.sides) == 1
                and (edge, move) in self.free
                and (move == chi or not edge.ring)
            ):
                excess[action] = -self.view.state(side)[action]
        return excess


def flat_sides(plate: Strip) -> list[Side]:
    """Return its outer edge, and then the inner one of an annulus."""
    return [Side(plate, place) for place in plate.edges][:: -int(plate.shape[cos_phi])]


def flat_geometry(plate: Strip, view: View) -> Values:
    """Return the local values at its outer edge, with its radii."""
    outermost, *others = (view.at(*side) for side in flat_sides(plate))
    inner = others[0][r] if others else sp.S.Zero
    return outermost | {flat.outer: outermost[r], flat.inner: inner}
