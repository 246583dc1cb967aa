"""A shell as a stack of conical frustums, known only by the points of its meridian."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import Array

# A facet across a throat covers more ground than its ends show, so its plan is measured finely.
_PLAN_STEPS = 16


class Case(NamedTuple):
    """A load of q = 1. `level` is the height of a liquid's surface."""

    load: str
    level: float = 0.0


class Attached(NamedTuple):
    """A shell's fittings in numbers: the edge that is held, rings' areas, and the loaded edge."""

    held: int = -1
    rings: tuple[tuple[int, float], ...] = ()
    loaded: int = 0

    @classmethod
    def of(cls, shell: Shell | CompoundShell) -> Self:
        own, number = shell.fittings, shell.parts[0].number
        return cls(own.held, tuple((k, number(area)) for k, area in own.rings.items()), own.loaded)


AT_THE_BASE = Attached()


@dataclass(frozen=True)
class Facets:
    """Nodes from the top down. `covered` is the plan area above each, per radian.

    `factor` is that of a part on the shell's thickness, and so on its weight.
    """

    coordinate: Array
    r: Array
    z: Array
    covered: Array
    factor: float = 1.0

    @classmethod
    def of(cls, shell: Shell, coordinates: Array) -> Self:
        nodes = np.arange(len(coordinates))
        fine = np.interp(np.arange(nodes[-1] * _PLAN_STEPS + 1) / _PLAN_STEPS, nodes, coordinates)
        r, z = shell.points(fine)
        covered = _running_sum(np.abs(np.diff(r**2))) / 2
        r, z, covered = (values[::_PLAN_STEPS] for values in (r, z, covered))
        return cls(coordinates, r, z, covered, shell.number(shell.thickness))

    def coarsened(self, count: int) -> Self:
        step = (len(self.r) - 1) // count
        at, r, z, covered = (v[::step] for v in (self.coordinate, self.r, self.z, self.covered))
        return type(self)(at, r, z, covered, self.factor)

    def halvings(self) -> list[Self]:
        """Return three meshes, each twice as fine as the one before, and the last this one."""
        return [self.coarsened(len(self.length) // k) for k in (4, 2, 1)]

    @property
    def is_flat(self) -> bool:
        return bool(np.ptp(self.z) == 0)

    @property
    def poles(self) -> list[int]:
        """The ends, 0 or -1, that lie on the axis."""
        return [end for end in (0, -1) if self.r[end] == 0]

    @property
    def edges(self) -> list[int]:
        return [end for end in (0, -1) if self.r[end] > 0]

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

    def traction(self, load: str, level: float = 0.0) -> Array:
        """Return the force per area on each facet for q = 1: [facet, (r, z)]."""
        normal, down = self.tangent[:, ::-1] * [-1, 1], np.array([0.0, -1.0])
        depth = np.maximum(level - (self.z[1:] + self.z[:-1]) / 2, 0)
        cases: dict[str, tuple[float | Array, Array]] = {
            "self_weight": (self.factor, down),
            "snow": (np.diff(self.covered) / (self.middle * self.length), down),
            "pressure": (1.0, normal),
            "liquid": (depth, normal),
            "ring": (0.0, down),
        }
        size, direction = cases[load]
        return np.asarray((size * np.ones_like(self.length))[:, None] * direction)

    def zones(self) -> dict[str, Array]:
        """Return the length, area and volume above each node."""
        squares = self.r[1:] ** 2 + self.r[1:] * self.r[:-1] + self.r[:-1] ** 2
        return {
            "arc_length": self.arc,
            "area": _running_sum(2 * np.pi * self.middle * self.length),
            "volume": _running_sum(-np.pi / 3 * squares * np.diff(self.z)),
        }

    def wave_span(self) -> float:
        """Return the integral of ds/sqrt(R₂), to which a wave's phase across it is proportional."""
        return float(np.sum(self.length * np.sqrt(-self.tangent[:, 1] / self.middle)))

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

    def _share(self) -> Array:
        return (self.length[1:] + self.length[:-1]) / 2


def _running_sum(parts: Array) -> Array:
    return np.concatenate([[0], np.cumsum(parts)])
