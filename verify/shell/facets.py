"""A shell as a stack of conical frustums, known only by the points of its meridian."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ...problems.shell import Shell
from ...problems.shell.description import Array

LOADS = ("self_weight", "snow", "pressure")
# A facet across a throat covers more ground than its ends show, so its plan is measured finely.
_PLAN_STEPS = 16


@dataclass(frozen=True)
class Facets:
    """Nodes from the top down. `covered` is the plan area above each, per radian."""

    coordinate: Array
    r: Array
    z: Array
    covered: Array

    @classmethod
    def of(cls, shell: Shell, coordinates: Array) -> Self:
        nodes = np.arange(len(coordinates))
        fine = np.interp(np.arange(nodes[-1] * _PLAN_STEPS + 1) / _PLAN_STEPS, nodes, coordinates)
        r, z = shell.points(fine)
        covered = _running_sum(np.abs(np.diff(r**2))) / 2
        return cls(coordinates, *(values[::_PLAN_STEPS] for values in (r, z, covered)))

    def coarsened(self, count: int) -> Self:
        step = (len(self.r) - 1) // count
        return type(self)(*(v[::step] for v in (self.coordinate, self.r, self.z, self.covered)))

    @cached_property
    def length(self) -> Array:
        return np.asarray(np.hypot(np.diff(self.r), np.diff(self.z)))

    @cached_property
    def tangent(self) -> Array:
        """Of each facet, downwards: [facet, (r, z)]."""
        return np.asarray(np.diff([self.r, self.z]).T / self.length[:, None])

    @cached_property
    def middle(self) -> Array:
        return (self.r[1:] + self.r[:-1]) / 2

    @cached_property
    def arc(self) -> Array:
        return _running_sum(self.length)

    @cached_property
    def normal(self) -> Array:
        """At each node, outwards: [node, (r, z)]."""
        dr, dz = np.gradient([self.r, self.z], self.arc, axis=1, edge_order=2)
        return np.asarray((np.array([-dz, dr]) / np.hypot(dr, dz)).T)

    def traction(self, load: str) -> Array:
        """Return the force per area on each facet for q = 1: [facet, (r, z)]."""
        if load == "pressure":
            return np.asarray(self.tangent[:, ::-1] * [-1, 1])
        weight = np.diff(self.covered) / (self.middle * self.length) if load == "snow" else 1
        return np.outer(weight * np.ones_like(self.length), [0, -1])

    def zones(self) -> dict[str, Array]:
        """Return the length, area and volume above each node."""
        squares = self.r[1:] ** 2 + self.r[1:] * self.r[:-1] + self.r[:-1] ** 2
        return {
            "arc_length": self.arc,
            "area": _running_sum(2 * np.pi * self.middle * self.length),
            "volume": _running_sum(-np.pi / 3 * squares * np.diff(self.z)),
        }

    def shape(self) -> dict[str, Array]:
        """Return the normal and the curvatures at the inner nodes."""
        (r0, z0), (r1, z1) = self.tangent[:-1].T, self.tangent[1:].T
        turn = np.arctan2(r0 * z1 - z0 * r1, r0 * r1 + z0 * z1)
        radial, axial = self.normal[1:-1].T
        k1, k2 = turn / self._share(), -radial / self.r[1:-1]
        return {
            "normal_radial": radial,
            "normal_axial": axial,
            "meridional_curvature": k1,
            "hoop_curvature": k2,
            "mean_curvature": (k1 + k2) / 2,
            "gaussian_curvature": k1 * k2,
        }

    def membrane_forces(self, load: str) -> tuple[Array, Array]:
        """Return the meridional and hoop force at the inner nodes, for q = 1.

        Each facet is a membrane element whose hoop stiffness is lumped into rings at its nodes.
        That model is statically determinate, so the equilibrium of its nodes decides the forces.
        """
        half = self.traction(load) * (self.middle * self.length)[:, None] / 2
        nodal = half + np.pad(half, ((1, 0), (0, 0)))[:-1]
        facets = -np.cumsum(nodal[:, 1]) / self.tangent[:, 1]
        rings = nodal[:, 0] + np.diff(facets * self.tangent[:, 0], prepend=0)
        meridional = facets / self.middle
        return (meridional[1:] + meridional[:-1]) / 2, rings[1:] / self._share()

    def _share(self) -> Array:
        return (self.length[1:] + self.length[:-1]) / 2


def _running_sum(parts: Array) -> Array:
    return np.concatenate([[0], np.cumsum(parts)])
