"""Checks of the moving load on a Timoshenko beam, by quadratic elements in the moving frame."""

from collections.abc import Iterator
from types import ModuleType
from typing import Any

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..findings import Finding
from ..models.hermite import Array
from . import moving_frame
from .comparison import comparison
from .tracks import PAPER, WHEEL, Track


def verify(functions: ModuleType) -> Iterator[Finding]:
    track = PAPER.refined(J=5.0, GA=6e7)
    cases = [(track, 0.0), (track, 100.0), (track, 205.0), (track.damped(0), 250.0)]
    cases += [(track.damped(0.3), -240.0), (track.damped(2), 150.0)]
    names, model = ("deflection", "moment", "shear"), "Timoshenko elements in the moving frame"
    yield from moving_frame.profile_checks(names, cases, _solve, model)
    yield moving_frame.critical_speed_check(track, _pinned)
    variants = {f"GA = {GA / 1e6:g} MN": {"J": 0.0, "GA": GA} for GA in (1e9, 6e7, 2e7)}
    yield comparison(functions, 150.0, variants)


def _basis(nodes: Array) -> Any:
    return skfem.Basis(skfem.MeshLine(nodes), skfem.ElementLineP2() * skfem.ElementLineP2())


def _matrix(track: Track, basis: Any, V: float) -> sparse.csr_matrix:
    J, GA = track.extras["J"], track.extras["GA"]

    def work(u: Any, psi: Any, v: Any, phi: Any, at: Any) -> Any:
        slope, virtual_slope = u.grad[0], v.grad[0]
        return (
            (track.EI - J * V**2) * psi.grad[0] * phi.grad[0]
            + GA * (slope - psi) * (virtual_slope - phi)
            - track.m * V**2 * slope * virtual_slope
            + (track.k * u - moving_frame.damping(track, at.x[0]) * V * slope) * v
        )

    return skfem.BilinearForm(work).assemble(basis)


def _solve(track: Track, V: float, density: int) -> moving_frame.Fields:
    nodes, probes = moving_frame.mesh(track, density)
    basis, J, GA = _basis(nodes), track.extras["J"], track.extras["GA"]
    deflections, rotations = basis.nodal_dofs
    load = basis.zeros()
    load[deflections[len(nodes) // 2]] = WHEEL
    solution = spsolve(_matrix(track, basis, V), load)
    # The forces on the left end of the element to the right of each probe.
    end_forces = _matrix(track, basis.with_elements(np.array(probes)), V) @ solution
    rotation, inertia = solution[rotations[probes]], track.m * V**2
    slope = (GA * rotation - end_forces[deflections[probes]]) / (GA - inertia)
    return {
        "deflection": solution[deflections[probes]],
        "moment": end_forces[rotations[probes]] * track.EI / (track.EI - J * V**2),
        "shear": GA * (slope - rotation),
    }


def _pinned(track: Track, nodes: Array, V: float) -> Array:
    basis = _basis(nodes)
    free = np.delete(np.arange(basis.N), basis.nodal_dofs[0, [0, -1]])
    return np.asarray(_matrix(track, basis, V).toarray()[np.ix_(free, free)])
