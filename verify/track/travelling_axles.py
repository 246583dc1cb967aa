"""Axles that travel over a bridge of Hermite elements, integrated in time by Newmark's method.

Every mode has the same damping ratio, so the elements' own modes uncouple the equations.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import linalg

from ...problems.trains import Train
from ..models import hermite
from ..models.hermite import Array

MODEL = "a force that travels over Hermite elements"


@dataclass(frozen=True)
class Girder:
    """A uniform beam. `pins` are nodes with no deflection, and `springs` are given by node."""

    nodes: Array
    EI: float
    m: float
    pins: Sequence[int] = (0, -1)
    springs: Mapping[int, float] = field(default_factory=dict)
    foundation: float = 0.0

    @cached_property
    def _free(self) -> Array:
        """The matrix that places the free unknowns among all."""
        return np.delete(np.eye(2 * len(self.nodes)), [2 * pin for pin in self.pins], axis=1)

    def _beam_stiffness(self, nodes: Array) -> Array:
        matrix = hermite.bending(nodes, self.EI) + hermite.mass(nodes, self.foundation)
        return np.asarray(matrix.toarray())

    @cached_property
    def _stiffness(self) -> Array:
        matrix = self._beam_stiffness(self.nodes)
        for node, spring in self.springs.items():
            matrix[2 * node, 2 * node] += spring
        return self._free.T @ matrix @ self._free

    @cached_property
    def modes(self) -> tuple[Array, Array]:
        """The circular frequencies, and the modes of unit modal mass as columns."""
        mass = self._free.T @ hermite.mass(self.nodes, self.m) @ self._free
        # This way round, rounding spares the low modes.
        flexibilities, shapes = linalg.eigh(mass, self._stiffness)
        omega = 1 / np.sqrt(flexibilities[::-1])
        return omega, self._free @ shapes[:, ::-1] * omega

    def loads(self, train: Train, fronts: Array, first: int = 0, last: int | None = None) -> Array:
        """Return the nodal forces on a range of nodes, a row for each place of the front."""
        nodes = self.nodes[first:last]
        forces = np.zeros((len(fronts), 2 * len(nodes)))
        for position, load in zip(train.positions, train.loads, strict=True):
            x = fronts - position
            # Half of an axle that is just on an end keeps Newmark's method of the second order.
            share = np.mean([(nodes[0] < x + e) & (x + e < nodes[-1]) for e in (-1e-9, 1e-9)], 0)
            is_on = share > 0
            forces[is_on] += load * share[is_on, None] * hermite.sampling(nodes, x[is_on]).toarray()
        return forces

    def end_forces(self, node: int, unknowns: Array, inertia: Array) -> dict[str, Array]:
        """Return the moment and shear that hold the element right of a node, a state to a column.

        `inertia` times the mass is the load on it. These converge as fast as the deflection.
        """
        ends, own = self.nodes[node : node + 2], slice(2 * node, 2 * node + 4)
        forces = self._beam_stiffness(ends) @ unknowns[own]
        forces -= hermite.mass(ends, self.m) @ inertia[own]
        return {"moment": forces[1], "shear": -forces[0]}

    def static(self, train: Train, fronts: Array, node: int) -> dict[str, Array]:
        """Return the deflection, moment and shear at a node, with the train at rest."""
        loads = self._free.T @ self.loads(train, fronts).T
        unknowns = self._free @ linalg.solve(self._stiffness, loads, assume_a="pos")
        forces = self.end_forces(node, unknowns, np.zeros_like(unknowns))
        own = self.loads(train, fronts, node, node + 2)
        return {
            "deflection": unknowns[2 * node],
            "moment": forces["moment"] - own[:, 1],
            "shear": forces["shear"] + own[:, 0],
        }


def drive(
    girder: Girder,
    train: Train,
    V: float,
    zeta: float,
    modes: int | None,
    node: int,
    times: Array,
    every: int,
) -> dict[str, Array]:
    """Return the response at a node, at `every` nth of even times from 0, by the span's names.

    It is that of the lowest `modes`, or of the whole model.
    """
    omega, shapes = girder.modes
    omega, shapes = omega[:modes], shapes[:, :modes]
    forces = girder.loads(train, V * times) @ shapes
    q, rate, acceleration = _newmark(omega, zeta, forces, times[1])[:, ::every]
    fields = {"deflection": q, "velocity": rate, "acceleration": acceleration}
    fields = {name: values @ shapes[2 * node] for name, values in fields.items()}
    static = girder.static(train, V * times[::every], node)
    for name, of_modes in girder.end_forces(node, shapes, shapes * omega**2).items():
        fields[name] = q @ of_modes
        fields[f"{name}_corrected"] = static[name] + (q - forces[::every] / omega**2) @ of_modes
    return fields


def _newmark(omega: Array, zeta: float, forces: Array, step: float) -> Array:
    """Return the deflection, velocity and acceleration of oscillators that start from rest."""
    damping, stiffness = 2 * zeta * omega, omega**2
    effective = 1 + damping * step / 2 + stiffness * step**2 / 4
    states = np.zeros((3, *forces.shape))
    q, rate, acceleration = states[:, 0]
    for n in range(1, len(forces)):
        q, rate = q + step * rate + step**2 / 4 * acceleration, rate + step / 2 * acceleration
        acceleration = (forces[n] - damping * rate - stiffness * q) / effective
        q, rate = q + step**2 / 4 * acceleration, rate + step / 2 * acceleration
        states[:, n] = q, rate, acceleration
    return states
