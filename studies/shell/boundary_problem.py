"""The Kirchhoff-Love equations of one shell, on meshes that follow its edge zones."""

from collections.abc import Callable, Iterable

import numpy as np
import sympy as sp

from ...derivations.shell import kirchhoff_love as theory
from ...derivations.shell import loads
from ...problems.errors import InputError
from ...problems.shell import Shell
from ...problems.shell.description import Array
from .collocation import collocate

depth = sp.Symbol("depth")
TOLERANCE = 1e-6
MOST_POINTS, _MOST_INTERVALS = 10_000, 60_000
# The equations are singular on the axis. A crown is cut at this share of the largest radius.
_CROWN = 1e-5


class BoundaryProblem:
    """The equations for q = Et = 1, in a variable t that runs from 0 at the top to 1 at the base.

    The coordinate follows sin²(πt/2), which keeps ds/dt finite at a vertical tangent or a crown.
    """

    def __init__(self, shell: Shell, load: loads.Load, thickness: float, poisson: float) -> None:
        self.shell, self.thickness = shell, thickness
        dr, dz = (shell.direction * part.diff(shell.coordinate) for part in (shell.r, shell.z))
        self.angle = shell.along(sp.atan2(-dz, dr))
        self.stretch = shell.function(sp.sqrt(dr**2 + dz**2))

        t = np.unique([*np.linspace(0, 1, 2001), *np.geomspace(1e-6, 1e-2, 400)])
        r, z = shell.points(self.coordinate(t))
        if not 1e-7 * r.max() <= thickness <= r.max() / 5:
            raise InputError(
                f"thickness = {thickness:g}, but thin-shell theory needs it between 1e-7 and 1/5 "
                f"of the largest radius, {r.max():g}."
            )
        self.is_closed, self.z_top = bool(r[0] < 1e-12 * r.max()), z[0]
        first = np.argmax(r >= _CROWN * r.max()) if self.is_closed else 0
        self.samples, r, z = t[first:], r[first:], z[first:]
        phi = self.angle(self.coordinate(self.samples))
        decay = np.sqrt(np.sin(phi) / (r * thickness))[1:] * np.hypot(np.diff(r), np.diff(z))
        changes = np.abs(np.diff([np.log(r), 4 * phi, 8 * self.samples])).sum(axis=0)
        self.grading = np.concatenate([[0], np.cumsum(decay + changes)])
        # Snow has a kink wherever the meridian turns back, so a node goes there.
        turns = np.flatnonzero(np.cos(phi[:-1]) * np.cos(phi[1:]) < 0)
        share = np.cos(phi[turns]) / (np.cos(phi[turns]) - np.cos(phi[turns + 1]))
        self.kinks = self.samples[turns] + share * np.diff(self.samples)[turns]

        stiffness = 1 / (1 - poisson**2)
        angles = {loads.sin_phi: sp.sin(theory.phi), loads.cos_phi: sp.cos(theory.phi)}
        self.constants = {
            theory.C: stiffness,
            theory.D: stiffness * thickness**2 / 12,
            theory.nu: poisson,
            theory.p_r: load.outward.xreplace(angles),
            theory.p_z: load.upward.xreplace(angles),
        }
        equations = theory.bending_equations()
        self.slopes = self._linear(equations.slopes)
        self.results = self._linear(equations.results.values())

    def coordinate(self, t: Array) -> Array:
        top, base = self.shell.span
        return np.where(t == 1, base, top + (base - top) * np.sin(np.pi * t / 2) ** 2)

    def mesh(self, density: int) -> Array:
        levels = np.linspace(0, self.grading[-1], density * int(self.grading[-1]) + 1)
        return np.asarray(np.interp(levels, self.grading, self.samples))

    def default_points(self) -> Array:
        density = int(np.clip(MOST_POINTS / self.grading[-1], 1, 16))
        return np.concatenate([self.shell.span[:1], self.coordinate(self.mesh(density))[1:]])

    def converged(self, held: Iterable[sp.Expr], wanted: Array) -> dict[str, Array]:
        results = theory.bending_equations().results
        free = theory.RESULTANTS
        if self.is_closed:
            # The cap that is cut off has its load, and the same stress in all directions.
            kinds = ("force", "moment")
            free = [
                theory.RESULTANTS[1] + theory.p_z * theory.r**2 / 2,
                *(results[f"meridional_{kind}"] - results[f"hoop_{kind}"] for kind in kinds),
            ]
        ends = [
            self._linear(conditions)(self.samples[end])
            for conditions, end in ((free, 0), (held, -1))
        ]
        top, base = self.shell.span
        at = np.arcsin(np.sqrt((wanted - top) / (base - top))) * 2 / np.pi
        at = np.concatenate([np.maximum(at, self.samples[0]), self.kinks, self.mesh(1)])
        # Displacements, forces and moments are compared as the stresses that they stand for.
        weights = [
            6 / self.thickness if "moment" in name else 1 if "force" in name else 0
            for name in results
        ]
        previous, nodes = None, np.union1d(self.mesh(2), at)
        while len(nodes) <= _MOST_INTERVALS:
            state = collocate(self._system, nodes, *ends)[np.searchsorted(nodes, at)]
            values = np.einsum("pab,pb->ap", self.results(at)[..., :-1], state)
            if previous is not None and _agree(values, previous, np.array(weights)):
                return dict(zip(results, values[:, : len(wanted)], strict=True))
            previous, nodes = values, np.union1d(nodes, (nodes[1:] + nodes[:-1]) / 2)
        raise InputError(
            f"The bending solution did not converge within {_MOST_INTERVALS} intervals. "
            "Use a thicker wall, or a part of the meridian with milder curvature."
        )

    def _system(self, t: Array) -> Array:
        speed = abs(np.ptp(self.shell.span)) * np.pi / 2 * np.sin(np.pi * t)
        # A point that rounds onto a singular edge stands for no length.
        ds = np.nan_to_num(speed * self.stretch(self.coordinate(t)), posinf=0)
        return np.asarray(self.slopes(t) * ds[..., None, None])

    def _linear(self, expressions: Iterable[sp.Expr]) -> Callable[[Array], Array]:
        """Return t -> [A b], for expressions that are A @ STATE + b."""
        matrix, right = sp.linear_eq_to_matrix(list(expressions), theory.STATE)
        augmented = matrix.row_join(-right).xreplace(self.constants)
        entries = sp.lambdify([theory.r, theory.phi, depth], list(augmented), np, cse=True)

        def evaluate(t: Array) -> Array:
            at = self.coordinate(t)
            r, z = self.shell.points(at)
            flat = np.broadcast_arrays(*entries(r, self.angle(at), self.z_top - z), r)[:-1]
            return np.stack(flat, axis=-1).reshape(*np.shape(t), *augmented.shape)

        return evaluate


def _agree(values: Array, previous: Array, weights: Array) -> bool:
    change, size = (np.abs(array).max(axis=1) for array in (values - previous, values))
    is_displacement = weights == 0
    return bool(
        (change * weights).max() <= TOLERANCE * (size * weights).max()
        and change[is_displacement].max() <= TOLERANCE * size[is_displacement].max()
    )
