"""A plane frame of straight two-node elements that bend, shear and stretch.

Timoshenko's element with its exact shape functions has the true values at its nodes. Its axial
force is an unknown of its own, so that it may be rigid. Sums are taken in long doubles.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu

from ...problems.errors import InputError
from ...problems.frame.description import MemberLoad
from ...problems.truss.description import Springs
from .instances import FrameInstance
from .mesh import Array, along, divided, number

_LONG = np.longdouble
_ROOTS, _WEIGHTS = leggauss(12)
_XI, _SHARES = (_ROOTS + 1) / 2, _WEIGHTS / 2
_PENALTIES = (1e-5, 1e-9, 1e-13)  # 1/EA of a rigid member in the factors, over length**2/EI
_MOST_STEPS, _SETTLED = 25, 1e-11
_NOISE = 1e-9  # on a fine mesh the steps stop shrinking below this, at the residual's rounding


class Response(NamedTuple):
    """By member, at its nodes: x + iy of the move and of the force from ahead, and the moment.

    At a load, the force and the moment are those beyond it. `reactions` and `motions` are by joint.
    """

    s: list[Array]
    moves: list[Array]
    forces: list[Array]
    moments: list[Array]
    motions: Array
    reactions: Array


class Elements:
    """Those of one member. Local freedoms are u, w and the rotation, at each of the two ends."""

    def __init__(self, instance: FrameInstance, m: int, parts: int, first: int) -> None:
        self.values, member = instance.values, instance.layout.members[m]
        self.s = divided(instance.stations[m], parts)
        self.places = instance.axes[m].place(self.s.astype(_LONG))
        chords = np.diff(self.places)
        self.lengths, self.directions = abs(chords), chords / abs(chords)
        middles = (self.s[1:] + self.s[:-1]) / 2
        given = {k: along(x, self.values, middles) for k, x in member.entry.stiffness.items()}
        self.is_rigid, self.EA = "EA" not in given, given.get("EA", np.inf)
        # A bar is hinged at both ends, so that its bending stiffness changes nothing.
        self.EI = given["EI"] if "EI" in given else self.EA * self.lengths.sum() ** 2
        self.shear = 12 * self.EI / (given.get("GA", np.inf) * self.lengths**2)
        count = len(self.s)
        self.nodes = first + np.arange(3 * count).reshape(count, 3)
        for end, joint, is_hinged in zip((0, -1), member.joints, member.entry.hinges, strict=True):
            self.nodes[end, : 3 - is_hinged] = 3 * joint + np.arange(3 - is_hinged)
        self.freedoms = np.hstack([self.nodes[:-1], self.nodes[1:]])
        self.axial = first + 3 * count + np.arange(count - 1)
        self.turn = np.zeros((count - 1, 6, 6), _LONG)  # from global freedoms to local ones
        for k in (0, 3):
            self.turn[:, k, k] = self.turn[:, k + 1, k + 1] = self.directions.real
            self.turn[:, k, k + 1], self.turn[:, k + 1, k] = (
                self.directions.imag,
                -self.directions.imag,
            )
            self.turn[:, k + 2, k + 2] = 1
        self.stretching = self.turn[:, 3] - self.turn[:, 0]
        self.stiffness = self.turn.transpose(0, 2, 1) @ self._bending() @ self.turn

    def _bending(self) -> Array:
        h, phi, one = self.lengths, self.shear, np.ones_like(self.lengths)
        rows = [
            [12 * one, 6 * h, -12 * one, 6 * h],
            [6 * h, (4 + phi) * h**2, -6 * h, (2 - phi) * h**2],
            [-12 * one, -6 * h, 12 * one, -6 * h],
            [6 * h, (2 - phi) * h**2, -6 * h, (4 + phi) * h**2],
        ]
        matrix, across = np.zeros((len(h), 6, 6), _LONG), np.array([1, 2, 4, 5])
        matrix[:, across[:, None], across] = (np.array(rows) * self.EI / ((1 + phi) * h**3)).T
        return matrix

    def spread(self, load: MemberLoad) -> tuple[Array, Array]:
        """Return each element's consistent forces, and its free change of length."""
        s = self.s[:-1, None] + np.diff(self.s)[:, None] * _XI
        first, *second = (along(amount, self.values, s) for amount in load.amounts)
        h, phi, t = self.lengths[:, None], self.shear[:, None], self.directions[:, None]
        local, x = np.zeros((6, *s.shape), _LONG), _XI.astype(_LONG)
        if load.kind == "curvature":  # times each shape function's curvature
            bends = [12 * x - 6, h * (6 * x - 4 - phi), 6 - 12 * x, h * (6 * x - 2 + phi)]
            local[[1, 2, 4, 5]] = [first * self.EI[:, None] * b / ((1 + phi) * h**2) for b in bends]
        elif load.kind != "strain":
            shares = (abs(t.imag), abs(t.real)) if load.is_projected else (1, 1)
            own = (
                -1j * first if not second else (first * shares[0] + 1j * second[0] * shares[1]) / t
            )
            rise = (3 * x**2 - 2 * x**3 + phi * x) / (1 + phi)
            bow = h * x * (1 - x) / (1 + phi)
            shapes = [1 - rise, bow * (1 - x + phi / 2), rise, -bow * (x + phi / 2)]
            local[[1, 2, 4, 5]] = [own.imag * shape for shape in shapes]
            local[[0, 3]] = own.real * (1 - x), own.real * x
        forces = np.einsum("ke,ekj->ej", local @ _SHARES * self.lengths, self.turn)
        return forces, self.lengths * (first @ _SHARES) * (load.kind == "strain")

    def concentrated(self, load: MemberLoad) -> tuple[int, list[float]]:
        """Return its node, and its force and couple."""
        amounts = [number(amount, self.values) for amount in load.amounts]
        node = int(abs(self.s - number(load.place, self.values)).argmin())
        return node, [*amounts, 0.0] if load.kind == "force" else [0.0, 0.0, *amounts]


class FrameModel:
    """Curved and tapered members have `parts` elements between their stations."""

    def __init__(
        self, instance: FrameInstance, parts: int = 1, *, divides_all: bool = False
    ) -> None:
        self.instance, self.members, count = instance, [], 3 * len(instance.joints)
        for m in range(len(instance.axes)):
            own = 1 if instance.is_exact(m) and not divides_all else parts
            self.members.append(Elements(instance, m, own, count))
            count = int(self.members[-1].axial[-1]) + 1
        skeleton, self.links = instance.frame.skeleton, instance.layout.skeleton.links
        self.link_forces, self.count = count + np.arange(len(self.links)), count + len(self.links)
        reaches = np.array([instance.vector(link.vector) for link in self.links], _LONG)
        self.reaches = reaches / np.sqrt((reaches**2).sum(axis=1))[:, None]
        self.springs = np.array(
            [
                link.multiple * number(skeleton.units[entry.unit], instance.values)
                if isinstance(entry := skeleton.elements[link.entry], Springs)
                else np.inf
                for link in self.links
            ],
            float,
        )
        self._assemble()

    def _assemble(self) -> None:
        entries: list[tuple[Array, Array, Array]] = []

        def add(rows: Array, columns: Array, values: Array) -> None:
            both = np.broadcast_arrays(rows, columns, values)
            entries.append((both[0].ravel(), both[1].ravel(), both[2].ravel()))

        def tie(unknowns: Array, freedoms: Array, directions: Array, compliances: Array) -> None:
            add(unknowns[:, None], freedoms, directions)
            add(freedoms, unknowns[:, None], directions)
            add(unknowns, unknowns, -compliances)

        self._rigid_lengths = np.zeros(self.count)
        for own in self.members:
            add(own.freedoms[:, :, None], own.freedoms[:, None, :], own.stiffness)
            tie(own.axial, own.freedoms, own.stretching, own.lengths / own.EA)
            self._rigid_lengths[own.axial] = own.lengths * own.is_rigid
        joints = np.array([[3 * link.joint + k for k in range(3)] for link in self.links])
        tie(self.link_forces, joints, self.reaches, 1 / self.springs)
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        self.unused = np.setdiff1d(np.arange(self.count), rows[values != 0])
        matrix = coo_array((values.astype(_LONG), (rows, columns)), (self.count, self.count))
        self.matrix = (
            matrix + diags_array(np.isin(np.arange(self.count), self.unused) * 1.0)
        ).tocsr()
        self._factors: dict[float, tuple[Array, Any]] = {}

    def loads(self, case: str) -> tuple[Array, list[Array], Array]:
        """Return the right side, the elements' own loads, and those at each member's very end."""
        instance, skeleton = self.instance, self.instance.layout.skeleton
        side, at_ends = np.zeros(self.count, _LONG), np.zeros((len(self.members), 3))
        spread = [np.zeros(own.freedoms.shape, _LONG) for own in self.members]
        for joint, vector in skeleton.vectors(
            instance.frame.skeleton.loads[case], skeleton.instance
        ):
            side[3 * joint : 3 * joint + 3] += instance.vector(vector)
        for joint, vector in skeleton.moves(case, skeleton.instance):
            is_there = np.array([link.joint == joint for link in self.links])
            side[self.link_forces] += is_there * (self.reaches @ instance.vector(vector))
        for m, load in instance.loads[case]:
            own = self.members[m]
            if load.place is None:
                forces, lengthening = own.spread(load)
                spread[m] += forces
                np.add.at(side, own.freedoms, forces)
                side[own.axial] += lengthening
            else:
                node, amounts = own.concentrated(load)
                side[own.nodes[node]] += amounts
                at_ends[m] += np.multiply(amounts, node == len(own.s) - 1)
        return side, spread, at_ends

    def solve(self, case: str) -> Response:
        side, spread, at_ends = self.loads(case)
        x, moves, forces, moments = self._solution(side), [], [], []
        for own, loads, last in zip(self.members, spread, at_ends, strict=True):
            ends = np.einsum("eij,ej->ei", own.stiffness, x[own.freedoms]) - loads
            ends += own.stretching * x[own.axial, None]
            sections = np.vstack([-ends[:, :3], ends[-1, 3:] - last]).astype(float)
            moves.append((x[own.nodes[:, 0]] + 1j * x[own.nodes[:, 1]]).astype(complex))
            forces.append(sections[:, 0] + 1j * sections[:, 1])
            moments.append(sections[:, 2])
        reactions = np.zeros((len(self.instance.joints), 3))
        for link, force, reach, k in zip(
            self.links, x[self.link_forces], self.reaches, self.springs, strict=True
        ):
            reactions[link.joint] -= force * reach * np.isinf(k)
        motions = x[: reactions.size].reshape(-1, 3).astype(float)
        return Response([own.s for own in self.members], moves, forces, moments, motions, reactions)

    def _solution(self, side: Array) -> Array:
        """The factors give rigid members one large EA, and refinement then takes its effect away.

        That is Uzawa's method. It leaves an open axial force at its limit for such an EA.
        """
        for penalty in _PENALTIES:
            if penalty not in self._factors:
                self._factors[penalty] = self._factorised(penalty)
            (scales, factors), x = self._factors[penalty], np.zeros(self.count, _LONG)
            last = np.inf
            for _ in range(_MOST_STEPS if factors else 0):
                step = factors.solve((scales * (side - self.matrix @ x)).astype(float))
                x += scales * step
                size, whole = abs(step).max(), abs(x / scales).max()
                if size <= _SETTLED * whole or last <= size <= _NOISE * whole:
                    return x
                last = size
        raise InputError(
            "at the values of its parameters the frame is a mechanism, or too near one for the "
            "elements that check it. Choose other values."
        )

    def _factorised(self, penalty: float) -> tuple[Array, Any]:
        shortest = min(own.lengths.sum() for own in self.members)
        EI = max(own.EI.max() for own in self.members)
        force, scales = EI / shortest**2, np.empty(self.count)
        scales[:] = shortest
        scales[2 : 3 * len(self.instance.joints) : 3] = 1
        for own in self.members:
            scales[own.nodes[:, 2]], scales[own.axial] = 1, force
        scales[self.link_forces] = force * np.where(self.reaches[:, 2] == 0, 1, shortest)
        scales[self.unused] = np.sqrt(force * shortest)
        softened = self.matrix - diags_array(self._rigid_lengths * penalty / force)
        scaled = diags_array(scales) @ softened @ diags_array(scales)
        try:
            return scales, splu(scaled.astype(float).tocsc())
        except RuntimeError:
            return scales, None
