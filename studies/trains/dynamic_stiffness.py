"""The modes and influence lines of a beam at given values, from its exact dynamic stiffness.

The beam is cut into members so short that none of them resonates between clamped ends. Then the
j-th eigenvalue of its stiffness falls through zero just once, at the j-th frequency, and no mode
can be missed (Wittrick and Williams).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize

from ...problems.errors import InputError
from .crest_search import Array, Complex

_MOST_RADIANS = 2.0  # along a member; the first resonance between clamped ends takes pi or more
MOST_MEMBERS = 500

Line = Callable[[Array], Array]


@dataclass(frozen=True)
class BridgeSection:
    """The properties of a uniform length of beam. Shear and compression act as Engesser has it."""

    EI: float
    mass: float
    foundation: float = 0.0
    compression: float = 0.0
    GA: float = np.inf

    def transfer(self, omega: float, distances: Array, length: float) -> Array:
        """Return the matrices that carry the state over distances of up to about `length`.

        The state is the deflection, the rotation, and the force and couple that work on them.
        """
        N, softening = self.compression, 1 - self.compression / self.GA
        slope = np.array([0, 1, 1 / self.GA, 0]) / softening
        bed = self.foundation - self.mass * omega**2
        system = np.array(
            [slope, [0, 0, 0, 1 / self.EI], [bed, 0, 0, 0], -N * slope - np.eye(4)[2]]
        )
        units = np.array([length, 1, self.EI / length**2, self.EI / length])
        scaled = np.multiply.outer(distances, system * units / units[:, None])
        return np.asarray(linalg.expm(scaled) * units[:, None] / units)

    def exponents(self, omega: float, least: float = 0.0) -> Complex:
        """Return the exponents of the free vibration, one of each conjugate pair.

        Roots that meet are parted, by as much as makes `least` the exponent of a plain beam.
        """
        rigidity = self.EI * (1 - self.compression / self.GA)
        bed, nudge = self.foundation - self.mass * omega**2, rigidity * least**4
        middle = self.compression - self.EI * bed / self.GA
        if min(abs(bed), abs(bed - middle**2 / (4 * rigidity))) < nudge:
            bed -= 2 * nudge
        roots = np.sqrt(np.roots([rigidity, middle, bed]).astype(complex))
        roots = np.concatenate([roots, -roots])
        return np.asarray(roots[roots.imag >= 0])

    def wavenumber(self, omega: float) -> float:
        """Return the largest exponent in size, at rest or at this frequency."""
        return max(float(np.abs(self.exponents(each)).max()) for each in (0.0, omega))


@dataclass(frozen=True)
class BridgeJoint:
    """A point of the beam, with its stiffnesses to the ground: infinite where it is fixed."""

    at: float
    spring: float = 0.0
    rotational_spring: float = 0.0
    hinge: bool = False


class Members:
    """A beam in members that are short enough up to `omega`. `sections` lie between the joints."""

    def __init__(
        self, joints: Sequence[BridgeJoint], sections: Sequence[BridgeSection], omega: float
    ) -> None:
        pieces = list(zip(joints, joints[1:], sections, strict=False))
        counts = [
            1 + int((b.at - a.at) * s.wavenumber(omega) / _MOST_RADIANS) for a, b, s in pieces
        ]
        if sum(counts) > MOST_MEMBERS:
            raise InputError(
                f"the beam's shapes have over {MOST_MEMBERS / np.pi:.0f} waves. "
                "Check that all is in SI, or ask for fewer modes."
            )
        self.members, nodes = [], [joints[0]]
        for (start, end, section), count in zip(pieces, counts, strict=True):
            self.members += [(section, (end.at - start.at) / count)] * count
            nodes += [*map(BridgeJoint, np.linspace(start.at, end.at, count + 1)[1:-1]), end]
        self.starts = np.array([node.at for node in nodes[:-1]])

        # Each node has a deflection and a rotation, and a hinge has a second rotation.
        ground = [[n.spring, n.rotational_spring, *[0.0] * n.hinge] for n in nodes]
        first = np.cumsum([0, *map(len, ground)])
        self.ends = np.column_stack([first[:-2], first[1:-1] - 1, first[1:-1], first[1:-1] + 1])
        springs = np.concatenate(ground)
        self.is_free = np.isfinite(springs)
        self.springs = np.where(self.is_free, springs, 0.0)
        self.units = np.ones(self.is_free.sum())
        diagonal = np.abs(self._stiffness(0.0).diagonal())
        self.units = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1))

    def _stiffness(self, omega: float) -> Array:
        """Return the stiffness of the free unknowns, in units that make it 1 on its diagonal."""
        matrix = np.diag(self.springs)
        for member, ends in zip(self.members, self.ends, strict=True):
            matrix[np.ix_(ends, ends)] += _member(*member, omega)[1]
        return np.asarray(
            matrix[np.ix_(self.is_free, self.is_free)] * np.outer(self.units, self.units)
        )

    def eigenvalue(self, omega: float, j: int) -> float:
        """Return the j-th eigenvalue of the stiffness, which is negative above frequency j."""
        if j > len(self.units):
            return 1.0
        return float(linalg.eigvalsh(self._stiffness(omega), subset_by_index=(j - 1, j - 1))[0])

    def mode(self, omega: float, j: int) -> Line:
        return self._line(omega, linalg.eigh(self._stiffness(omega))[1][:, j - 1])

    def influence(self, x: float, quantity: str) -> Line:
        """Return the line of the "moment" or "shear" at x: the shape with a kink or slip there."""
        (index,) = self._member_at(np.array([x]))
        section, length = self.members[index]
        N, inside = section.compression, x - self.starts[index]
        jump = np.array([0.0, -1, 0, 0])
        if quantity == "shear":
            jump = np.array([1, 0, 0, -N]) / (1 - N / section.GA)
        carried = section.transfer(0.0, np.array(length - inside), length) @ jump

        # Moving the far end by as much as the jump does would leave the near end with no force.
        to_start, stiffness = _member(section, length, 0.0)
        moved = np.append([0, 0], carried[:2])
        loads = np.zeros(len(self.is_free))
        loads[self.ends[index]] = stiffness @ moved - np.append([0, 0], carried[2:])
        right_side = loads[self.is_free] * self.units
        smooth = self._line(
            0.0, linalg.solve(self._stiffness(0.0), right_side) if right_side.size else right_side
        )

        def line(places: Array) -> Array:
            values, along = smooth(places), places - self.starts[index]
            on_it = self._member_at(places) == index
            values[on_it] -= section.transfer(0.0, along[on_it], length)[:, 0] @ to_start @ moved
            beyond = on_it & (along > inside)
            values[beyond] += section.transfer(0.0, along[beyond] - inside, length)[:, 0] @ jump
            return values

        return line

    def _member_at(self, places: Array) -> NDArray[np.intp]:
        return np.searchsorted(self.starts, places, side="right") - 1

    def _line(self, omega: float, scaled: Array) -> Line:
        """Return the deflection between the nodes, given the free unknowns."""
        unknowns = np.zeros(len(self.is_free))
        unknowns[self.is_free] = scaled * self.units

        def line(places: Array) -> Array:
            values, owners = np.empty(len(places)), self._member_at(places)
            for index in np.unique(owners):
                (section, length), on_it = self.members[index], owners == index
                start = _member(section, length, omega)[0] @ unknowns[self.ends[index]]
                along = places[on_it] - self.starts[index]
                values[on_it] = section.transfer(omega, along, length)[:, 0] @ start
            return values

        return line


class Spectrum:
    """The frequencies of a beam, found in order as they are asked for, and their modes."""

    def __init__(self, joints: Sequence[BridgeJoint], sections: Sequence[BridgeSection]) -> None:
        self._beam, self._found = (joints, sections), list[tuple[float, Members]]()
        if any(section.compression >= section.GA for section in sections):
            raise InputError("the beam has buckled in shear: its compression must be below GA.")
        self.at_rest = self._members = Members(joints, sections, 0.0)
        if self.at_rest.eigenvalue(0.0, 1) < 1e-13:
            raise InputError("the beam is a mechanism at these values, or it has buckled.")
        self._reach = 1e-3

    def frequency(self, j: int) -> float:
        """Return the j-th circular frequency. A double root counts twice."""
        while (count := len(self._found)) < j:
            while self._members.eigenvalue(self._reach, count + 1) > 0:
                self._reach *= 2
                self._members = Members(*self._beam, self._reach)
            omega = optimize.brentq(
                self._members.eigenvalue, 0, self._reach, (count + 1,), 1e-300, 1e-14
            )
            # The modes of a double root must be eigenvectors of one and the same matrix.
            is_repeated = count and omega < self._found[-1][0] * (1 + 1e-10)
            self._found.append(self._found[-1] if is_repeated else (omega, self._members))
        return self._found[j - 1][0]

    def mode(self, j: int) -> Line:
        omega = self.frequency(j)
        return self._found[j - 1][1].mode(omega, j)


@lru_cache(maxsize=1024)
def _member(section: BridgeSection, length: float, omega: float) -> tuple[Array, Array]:
    """Return the matrices from a member's end displacements to its first state and end forces."""
    transfer = section.transfer(omega, np.array(length), length)
    forces = np.linalg.solve(transfer[:2, 2:], np.hstack([-transfer[:2, :2], np.eye(2)]))
    to_start = np.vstack([np.eye(2, 4), forces])
    return to_start, np.vstack([-forces, transfer[2:] @ to_start])
