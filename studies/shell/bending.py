"""The full bending solution of a shell of revolution."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...derivations.shell import kirchhoff_love as theory
from ...derivations.shell import loads
from ...problems.errors import InputError
from ...problems.shell import Shell
from ...problems.shell.description import Array
from ...problems.spelling import suggestion
from .boundary_problem import MOST_POINTS, BoundaryProblem, depth

LOADS = loads.LOADS | {
    "liquid": loads.Load(
        depth * loads.sin_phi, depth * loads.cos_phi, "unit weight of a liquid up to the top"
    )
}
_H, _V, _m = theory.RESULTANTS
# What vanishes at the base.
SUPPORTS = {
    "pinned": (theory.u, theory.v, _m),
    "clamped": (theory.u, theory.v, theory.chi),
    "roller": (_H, theory.v, _m),
    "guided": (_H, theory.v, theory.chi),
}


@dataclass(frozen=True)
class Bending:
    """Arrays along the meridian. Forces and moments are per length of the parallel or meridian.

    Forces are positive in tension, and moments where they stretch the outer face. The normal
    points away from the axis, the rotation turns the downward tangent towards it, and the shear
    force acts along it on the part above.
    """

    coordinate: Array
    r: Array
    z: Array
    radial_displacement: Array
    axial_displacement: Array
    normal_displacement: Array
    rotation: Array
    meridional_force: Array
    hoop_force: Array
    shear_force: Array
    meridional_moment: Array
    hoop_moment: Array


def solve_bending(
    shell: Shell,
    *,
    q: float,
    thickness: float,
    modulus: float,
    poisson: float,
    load: str = "self_weight",
    support: str = "pinned",
    at: ArrayLike | None = None,
) -> Bending:
    """Solve the Kirchhoff-Love equations for a shell with a free or closed top.

    `load` is "self_weight", "snow", "pressure" or "liquid", and `support` is "pinned", "clamped",
    "roller" (held axially) or "guided" (axially and against rotation). `at` lists coordinates; the
    default resolves the edge zones. The mesh is halved until displacements and stresses change by
    less than 1e-6 of their largest values.
    """
    for what, name, known in (("load", load, LOADS), ("support", support, SUPPORTS)):
        if name not in known:
            raise InputError(f"unknown {what} {name!r}. {suggestion(str(name), known)}")
    if not (np.isfinite(q) and 0 < modulus < np.inf and -1 < poisson <= 0.5):
        raise InputError(
            "q must be finite, modulus positive, and poisson above -1 and at most 0.5."
        )
    problem = BoundaryProblem(shell, LOADS[load], thickness, poisson)
    wanted = problem.default_points() if at is None else _inside(shell, at)
    unit = problem.converged(SUPPORTS[support], wanted.ravel())
    scaled = {
        name: q * values.reshape(wanted.shape) / (1 if _is_static(name) else modulus * thickness)
        for name, values in unit.items()
    }
    return Bending(wanted, *shell.points(wanted), **scaled)


def _inside(shell: Shell, at: ArrayLike) -> Array:
    wanted, (low, high) = np.asarray(at, dtype=float), sorted(shell.span)
    if not 0 < wanted.size <= MOST_POINTS:
        raise InputError(f"at holds {wanted.size} points. Give from 1 to {MOST_POINTS}.")
    slack = 1e-12 * (high - low)
    if (outside := ~((low - slack <= wanted) & (wanted <= high + slack))).any():
        raise InputError(
            f"at holds {shell.coordinate} = {wanted[outside][0]:g}, which is not on the shell. "
            f"Give values from {low:g} to {high:g}."
        )
    return np.asarray(np.clip(wanted, low, high))


def _is_static(name: str) -> bool:
    return name.endswith(("force", "moment"))
