"""Hermite elements in 50 digits, so that neither a fine mesh nor a soft spring costs accuracy.

The deflection is cubic. With shear stiffness an element also has a linear shear strain of its
own, and the section turns by the slope less that strain.
"""

import math
from collections.abc import Iterator, Sequence
from decimal import Context, Decimal, localcontext
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy import linalg

from ...problems.beam.description import X
from ...problems.beam.layout import BeamLayout, Placed
from ..models import hermite
from .mesh import Mesh

Exact = NDArray[np.object_]
Floats = NDArray[np.float64]
_PRECISE = Context(prec=50)
_FREEDOMS = ("deflection", "slope")
_exact = np.frompyfunc(lambda value: Decimal(float(value)), 1, 1)
# By the powers 0 .. 3 of the place in an element: each unknown's deflection, and its curvature.
_SHAPES = np.array(
    [[1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 1, 0], [-3, -2, 3, -1, -2, -1], [2, 1, -2, 1, 1, 1]], object
)
_TURNING = np.array([[-6, -4, 6, -2, -3, -3], [12, 6, -12, 6, 6, 6], [0] * 6, [0] * 6], object)
_ARE_DEFLECTIONS = np.array([True, False, True, False, False, False])


class NodalResponse(NamedTuple):
    """Values at the nodes: on their right, but at the last node on its left."""

    deflection: Floats
    slope: Floats
    moment: Floats
    shear: Floats
    reactions: dict[tuple[Placed, str], float]
    left: dict[str, Floats]  # slope, moment and shear on the left, but at the first on its right


@cache
def _reference() -> list[Exact]:
    """Bending, shear, axial force and mass, over (w, theta) at both ends and both strains."""
    to_cubic = np.eye(4, 6, dtype=int)
    to_cubic[[1, 3], [4, 5]] = 1
    bending, axial, mass = (
        to_cubic.T @ np.rint(420 * matrix([0, 1]).toarray()).astype(int) @ to_cubic
        for matrix in (hermite.bending, hermite.geometric, hermite.mass)
    )
    turn, strain = to_cubic[3] - to_cubic[1], np.array([0, 0, 0, 0, -1, 1])
    bending += 420 * (np.outer(strain, strain - turn) - np.outer(turn, strain))
    shear = linalg.block_diag(np.zeros((4, 4), dtype=int), [[140, 70], [70, 140]])
    return [_exact(matrix) / 420 for matrix in (bending, shear, axial, mass)]


class BeamModel:
    def __init__(self, layout: BeamLayout, mesh: Mesh) -> None:
        self.layout, self.mesh, self._nodes = layout, mesh, np.array(mesh.nodes)
        hinges = {self._node(hinge.start) for hinge in layout.hinges} - {0, len(mesh.sections)}
        self.width = 6 if any(section.GA for section in mesh.sections) else 4
        self.deflections, self.turns, unknowns, size = [], [], [], 0
        for node in range(len(mesh.nodes)):
            self.deflections.append(size)
            self.turns.append((size + 1, size + 1 + (node in hinges)))
            size = self.turns[-1][1] + 1
            unknowns.append([self.deflections[-1], self.turns[-1][1], 0, 0, size, size + 1])
            size += (self.width - 4) * (node < len(mesh.sections))
        for node, row in enumerate(unknowns[:-1], start=1):
            row[2:4] = self.deflections[node], self.turns[node][0]
        self.size, self.unknowns = size, np.array(unknowns[:-1])[:, : self.width]
        self.springs: dict[int, float] = {}
        for support in layout.supports:
            for freedom in support.entry.amounts:
                unknown = self._unknown(support, freedom)
                stiffness = layout.number(support.amount(freedom))
                self.springs[unknown] = self.springs.get(unknown, 0.0) + stiffness
        for node, end in ((0, layout.start), (-1, layout.end)):
            if end.is_infinite:  # a free end would buckle sooner than the endless beam
                self.springs[self.turns[node][0]] = math.inf
                self.springs |= (
                    {self.deflections[node]: math.inf} if layout.beam.has("compression") else {}
                )
        self.joints = [
            (*self.turns[node], layout.number(hinge.amount("rotational_spring")))
            for hinge in layout.hinges
            if (node := self._node(hinge.start)) in hinges
        ]
        self.lumps = np.zeros(self.size)
        for mass in layout.masses:
            for freedom, key in zip(_FREEDOMS, ("mass", "inertia"), strict=True):
                self.lumps[self._unknown(mass, freedom)] += layout.number(mass.amount(key))
        rigid = (row[4:] for row, s in zip(self.unknowns, mesh.sections, strict=True) if not s.GA)
        self.fixed = {u for u, k in self.springs.items() if math.isinf(k)}.union(*rigid)
        with localcontext(_PRECISE):
            self.elastic, self.axial, self.inertia = self._element_matrices()

    def _node(self, point: sp.Expr) -> int:
        value = np.clip(self.layout.number(point), self._nodes[0], self._nodes[-1])
        return int(np.abs(self._nodes - value).argmin())

    def _unknown(self, item: Placed, freedom: str) -> int:
        node = self._node(item.start)
        return self.deflections[node] if freedom == "deflection" else self.turns[node][0]

    def _element_matrices(self) -> tuple[Exact, Exact, Exact]:
        h = np.diff(_exact(self._nodes))[:, None, None]
        EI, foundation, force, GA, mass = _exact(np.array(self.mesh.sections).T)[..., None, None]
        sizes = np.where(_ARE_DEFLECTIONS[: self.width], _exact(1), h)
        outer = sizes * sizes.transpose(0, 2, 1)
        bending, shear, axial, spread = (
            m[: self.width, : self.width] * outer for m in _reference()
        )
        elastic = EI / h**3 * bending + GA / h * shear + foundation * h * spread
        return elastic, force / h * axial, mass * h * spread

    def _rows(
        self, elements: Exact, lumped: Any = 0, *, with_springs: bool = True
    ) -> list[dict[int, Any]]:
        """Assemble the upper triangle, with a row of the identity for each fixed unknown.

        The lumped masses enter times `lumped`.
        """
        rows: list[dict[int, Any]] = [{} for _ in range(self.size)]
        for unknowns, matrix in zip(self.unknowns.tolist(), elements.tolist(), strict=True):
            for i, entries in zip(unknowns, matrix, strict=True):
                for j, entry in zip(unknowns, entries, strict=True):
                    if j >= i and i not in self.fixed and j not in self.fixed:
                        rows[i][j] = rows[i].get(j, 0) + entry
        for i in set(np.flatnonzero(self.lumps).tolist()) - self.fixed:
            rows[i][i] += lumped * Decimal(self.lumps[i])
        if with_springs:
            for i, j, spring in self.joints:
                for a, b, sign in ((i, i, 1), (j, j, 1), (i, j, -1)):
                    rows[a][b] = rows[a].get(b, 0) + sign * Decimal(spring)
            for i in {*self.springs, *self.fixed}:
                rows[i][i] = (
                    Decimal(1) if i in self.fixed else rows[i][i] + Decimal(self.springs[i])
                )
        return rows

    def _gathered(self, forces: Exact) -> Exact:
        total = np.zeros((self.size, *forces.shape[2:]), dtype=object)
        np.add.at(total, self.unknowns, forces)
        return total

    def _spread(self, load: Placed, layout: BeamLayout) -> Exact:
        """Return each element's consistent forces.

        Only the load's integrals are in floats. Rounded forces would not balance, and a beam
        that is soft in shear would magnify that.
        """
        forces = _exact(np.zeros((len(self.mesh.sections), 6)))
        first, last = self._node(load.start), self._node(load.end)
        h = np.diff(_exact(self._nodes))[first:last, None]
        EI = _exact(np.array([section.EI for section in self.mesh.sections]))[first:last, None]
        points, weights = hermite.gauss_points(self._nodes[first : last + 1])
        powers = hermite.gauss_points([0, 1])[0][0][:, None] ** np.arange(4)
        sizes = np.where(_ARE_DEFLECTIONS, _exact(1), h)
        for key, shapes, factor in (("intensity", _SHAPES, 1), ("curvature", _TURNING, -EI / h**2)):
            amount = load.amount(key).xreplace(layout.values)
            values = sp.lambdify(X, amount, np)(points) if amount.has(X) else float(amount)
            forces[first:last] += _exact(weights * values @ powers) @ shapes * sizes * factor
        return np.asarray(forces[:, : self.width])

    def solve(
        self, cases: Sequence[BeamLayout], unit_forces: Sequence[float], frequency: float = 0.0
    ) -> list[NodalResponse]:
        """Return the response to each case, and then to a unit force at each of the points."""
        with localcontext(_PRECISE):
            return list(self._responses(Decimal(frequency) ** 2, *self.loads(cases, unit_forces)))

    def loads(self, cases: Sequence[BeamLayout], unit_forces: Sequence[float]) -> tuple[Exact, ...]:
        """Return the forces on elements, the forces on unknowns and the supports' moves."""
        count = len(cases) + len(unit_forces)
        spread = _exact(np.zeros((*self.unknowns.shape, count)))
        nodal, moves = np.zeros((2, self.size, count))
        for column, layout in enumerate(cases):
            for load in layout.loads:
                if load.start != load.end:
                    spread[..., column] += self._spread(load, layout)
                    continue
                w, theta = (self._unknown(load, freedom) for freedom in _FREEDOMS)
                nodal[w, column] += layout.number(load.amount("force"))
                nodal[theta, column] += layout.number(load.amount("couple"))
                moves[w, column] += layout.number(load.amount("move"))
                moves[theta, column] += layout.number(load.amount("turn"))
        for column, point in enumerate(unit_forces, start=len(cases)):
            nodal[self.deflections[self.mesh.node_at(point)], column] = 1.0
        return spread, _exact(nodal), _exact(moves)

    def _responses(
        self, square: Decimal, spread: Exact, nodal: Exact, moves: Exact
    ) -> Iterator[NodalResponse]:
        stiffness, fixed = self.elastic - self.axial - square * self.inertia, sorted(self.fixed)
        given = np.zeros_like(moves)
        given[fixed] = moves[fixed]
        loads = nodal + self._gathered(
            spread - stiffness @ given[self.unknowns] if given.any() else spread
        )
        for unknown in self.springs.keys() - self.fixed:
            loads[unknown] += Decimal(self.springs[unknown]) * moves[unknown]
        loads[fixed] = given[fixed]
        motion = _solved(self._rows(stiffness, -square), loads)
        ends = stiffness[:, :4] @ motion[self.unknowns] - spread[:, :4]
        held = np.zeros_like(nodal)
        np.add.at(held, self.unknowns[:, :4], ends)
        held = nodal - held
        reactions = {}
        for support in self.layout.supports:
            for freedom in support.entry.amounts:
                u, spring = (
                    self._unknown(support, freedom),
                    self.layout.number(support.amount(freedom)),
                )
                force = held[u] if math.isinf(spring) else Decimal(spring) * (motion[u] - moves[u])
                reactions[support, freedom] = force.astype(float)
        w, (before, after) = motion[self.deflections].astype(float), np.array(self.turns).T
        starts = self._bending(motion[after[:-1]], ends[:, 1], -ends[:, 0])
        stops = self._bending(motion[before[1:]], -ends[:, 3], ends[:, 2])
        right = np.concatenate([starts, stops[:, -1:]], axis=1)
        left = np.concatenate([starts[:, :1], stops], axis=1)
        for k in range(w.shape[1]):
            own = {key: float(values[k]) for key, values in reactions.items()}
            on_left = dict(zip(("slope", "moment", "shear"), left[..., k], strict=True))
            yield NodalResponse(
                w[:, k], right[0, :, k], right[1, :, k], right[2, :, k], own, on_left
            )

    def _bending(self, *at_ends: Exact) -> Floats:
        """Return the slope, the moment and the shear at one end of each element."""
        theta, M, V = (values.astype(float) for values in at_ends)
        sections = [(s.compression, 1 / s.GA if s.GA else 0) for s in self.mesh.sections]
        force, give = np.array(sections).T[..., None]
        Q = (V + force * theta) / (1 - force * give)
        return np.array([theta + give * Q, M, Q])

    def modes(self, count: int) -> list[tuple[float, Floats]]:
        """Return the lowest squares of frequencies, each with its deflections at the nodes.

        Those of rigid modes are left out, once the model has shown that they are zero.
        """
        rigid = self.layout.beam.rigid_modes
        with localcontext(_PRECISE):
            return self._eigenpairs(self.elastic - self.axial, self.inertia, count, 1, rigid)

    def buckling_factor(self) -> float:
        with localcontext(_PRECISE):
            found = self._eigenpairs(self.elastic, self.axial, 1)
        return found[0][0] if found else math.inf

    def _eigenpairs(
        self, stiffness: Exact, other: Exact, count: int, lumped: int = 0, zeros: int = 0
    ) -> list[tuple[float, Floats]]:
        """Find them in floats, and polish each by inverse iteration."""
        K, B = _dense(self._rows(stiffness)), _dense(self._rows(other, lumped, with_springs=False))
        shift = self._low_square(B) if zeros else 0.0
        scale = np.abs((K + shift * B).diagonal()) ** -0.5
        K, B = (matrix * scale * scale[:, None] for matrix in (K + shift * B, B))
        K[np.diag_indices_from(K)] *= 1 + 4e-16
        wanted = [max(self.size - count - zeros, 0), self.size - 1]
        inverses, vectors = linalg.eigh(B, K, subset_by_index=wanted)
        if zeros and abs(inverses[-zeros:] * shift - 1).max() > 1e-4:
            raise ArithmeticError("the elements have fewer rigid modes than the description")
        pairs = []
        for inverse, start in list(zip(inverses[::-1], vectors.T[::-1], strict=True))[zeros:]:
            if inverse > 1e-14 * abs(inverses).max():
                value, vector = Decimal((1 / inverse - shift) * (1 + 1e-13)), _exact(start * scale)
                pairs.append(self._polished(stiffness, other, lumped, value, vector))
        return sorted(pairs, key=lambda pair: pair[0])

    def _low_square(self, masses: Floats) -> float:
        """Return about the square of a free beam's lowest frequency."""
        total = masses[np.ix_(self.deflections, self.deflections)].sum()
        return float(100 * min(s.EI for s in self.mesh.sections) / np.ptp(self._nodes) ** 3 / total)

    def _polished(
        self, stiffness: Exact, other: Exact, lumped: int, value: Decimal, vector: Exact
    ) -> tuple[float, Floats]:
        def weighted(vector: Exact) -> Exact:
            forces = self._gathered((other @ vector[self.unknowns][..., None])[..., 0])
            forces += lumped * _exact(self.lumps) * vector
            forces[sorted(self.fixed)] = Decimal(0)
            return forces

        for _ in range(6):
            forces = weighted(vector)
            vector = _solved(self._rows(stiffness - value * other, -lumped * value), forces.copy())
            change = (vector @ forces) / (vector @ weighted(vector))
            value, vector = value + change, vector / max(abs(vector))
            if abs(change) < abs(value) / 10**6:
                break
        return float(value), vector[self.deflections].astype(float)


def _dense(rows: Sequence[dict[int, Any]]) -> Floats:
    matrix = np.zeros((len(rows), len(rows)))
    for i, row in enumerate(rows):
        matrix[i, list(row)] = matrix[list(row), i] = list(map(float, row.values()))
    return matrix


def _solved(rows: list[dict[int, Any]], loads: Exact) -> Exact:
    """Eliminate in order, which keeps to the band. Both arguments are used up."""
    for i, row in enumerate(rows):
        later = [(j, entry) for j, entry in row.items() if j > i]
        for j, entry in later:
            multiple, target = entry / row[i], rows[j]
            loads[j] -= multiple * loads[i]
            for k, other in later:
                if k >= j:
                    target[k] = target.get(k, 0) - multiple * other
    for i, row in reversed(list(enumerate(rows))):
        for j, entry in row.items():
            if j > i:
                loads[i] -= entry * loads[j]
        loads[i] /= row[i]
    return loads
