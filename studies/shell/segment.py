"""The Kirchhoff-Love equations on one smooth part of a meridian, and a mesh for its edge zones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from ...derivations.shell import kirchhoff_love as theory
from ...derivations.shell import loads
from ...problems.shell import Shell
from ...problems.shell.description import EDGES, Array

Profile = Callable[[Array], Array]
# The equations are singular on the axis. A closed end is cut at this share of the largest radius.
_CROWN = 1e-5
_NEAR_AN_END = np.geomspace(1e-6, 1e-2, 400)
_SAMPLES = np.union1d(np.linspace(0, 1, 2001), _NEAR_AN_END)


@dataclass(frozen=True)
class Loading:
    """`q` is a function of the coordinate, and `level` the z of a liquid's surface."""

    name: str
    q: Profile
    level: float


class Segment:
    """The equations for E = 1, in a variable t that runs from 0 at the top to 1 at the base.

    The coordinate follows sin²(πt/2), which keeps ds/dt finite at a vertical tangent or a crown.
    """

    def __init__(self, shell: Shell, loading: Loading, thickness: Profile, poisson: float) -> None:
        self.shell, self.loading, self.thickness, self.poisson = shell, loading, thickness, poisson
        dr, dz = (shell.direction * part.diff(shell.coordinate) for part in (shell.r, shell.z))
        self._angle = shell.along(sp.atan2(-dz, dr))
        self._stretch = shell.function(sp.sqrt(dr**2 + dz**2))
        load = loads.load_on(loading.name, sp.Float(shell.number(shell.thickness)))
        self._traction = sp.lambdify(
            [loads.sin_phi, loads.cos_phi, loads.depth], [load.outward, load.upward], np
        )

        r = shell.points(self.coordinate(_SAMPLES))[0]
        self.poles = [
            edge for edge, end in zip(EDGES, r[[0, -1]], strict=True) if end < 1e-12 * r.max()
        ]
        samples = np.union1d(_SAMPLES, 1 - _NEAR_AN_END) if "base" in self.poles else _SAMPLES
        r, z = shell.points(self.coordinate(samples))
        clear = np.flatnonzero(r >= _CROWN * r.max())
        kept = slice(
            clear[0] if "top" in self.poles else None,
            clear[-1] + 1 if "base" in self.poles else None,
        )
        self.samples, r, z = samples[kept], r[kept], z[kept]
        at = self.coordinate(self.samples)
        phi, t = self._angle(at), thickness(at)
        decay = np.sqrt(np.abs(np.sin(phi)) / (r * t))[1:] * np.hypot(np.diff(r), np.diff(z))
        changes = np.abs(np.diff([np.log(r), np.log(t), 4 * phi, 8 * self.samples])).sum(axis=0)
        self._grading = np.concatenate([[0], np.cumsum(decay + changes)])
        # Snow has a kink wherever the meridian turns back, and a liquid at its surface.
        self.kinks = np.concatenate([self._zeros(np.cos(phi)), self._zeros(z - loading.level)])

    def coordinate(self, t: Array) -> Array:
        top, base = self.shell.span
        return np.where(t == 1, base, top + (base - top) * np.sin(np.pi * t / 2) ** 2)

    def variable(self, coordinate: Array) -> Array:
        top, base = self.shell.span
        t = np.arcsin(np.sqrt((coordinate - top) / (base - top))) * 2 / np.pi
        return np.asarray(np.clip(t, self.samples[0], self.samples[-1]))

    def mesh(self, density: int) -> Array:
        """Return nodes, `density` of them to a decay length or to a change in the geometry."""
        levels = np.linspace(0, self._grading[-1], density * int(self._grading[-1]) + 1)
        return np.asarray(np.interp(levels, self._grading, self.samples))

    def system(self, t: Array) -> Array:
        """Return [A b] of d(STATE)/dt = A @ STATE + b."""
        speed = abs(np.ptp(self.shell.span)) * np.pi / 2 * np.sin(np.pi * t)
        # A point that rounds onto a singular edge stands for no length.
        ds = np.nan_to_num(speed * self._stretch(self.coordinate(t)), posinf=0)
        return np.asarray(self.linear(theory.bending_equations().slopes, t) * ds[..., None, None])

    def linear(self, expressions: Sequence[sp.Expr], t: Array) -> Array:
        """Return [A b] at t, for expressions that are A @ STATE + b."""
        at = self.coordinate(t)
        (r, z), phi, thickness = self.shell.points(at), self._angle(at), self.thickness(at)
        q, stiffness = self.loading.q(at), thickness / (1 - self.poisson**2)
        p_r, p_z = self._traction(np.sin(phi), np.cos(phi), np.maximum(self.loading.level - z, 0))
        entries = _entries(tuple(expressions))(
            r, phi, stiffness, stiffness * thickness**2 / 12, self.poisson, q * p_r, q * p_z
        )
        flat = np.stack(np.broadcast_arrays(*entries, r)[:-1], axis=-1, dtype=float)
        return flat.reshape(*np.shape(t), len(expressions), -1)

    def _zeros(self, values: Array) -> Array:
        before = np.flatnonzero((values[:-1] < 0) != (values[1:] < 0))
        share = values[before] / (values[before] - values[before + 1])
        return np.asarray(self.samples[before] + share * np.diff(self.samples)[before])


@cache
def _entries(expressions: tuple[sp.Expr, ...]) -> Any:
    matrix, right = sp.linear_eq_to_matrix(list(expressions), theory.STATE)
    symbols = [theory.r, theory.phi, theory.C, theory.D, theory.nu, theory.p_r, theory.p_z]
    return sp.lambdify(symbols, list(matrix.row_join(-right)), np, cse=True)
