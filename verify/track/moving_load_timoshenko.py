"""Checks of the moving load on a Timoshenko beam, by quadratic elements in the moving frame."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..findings import Finding, Refusal
from ..models.hermite import Array
from . import moving_frame
from .comparison import comparison
from .refusals import blurred_wave_refusals, lost_phase, steady_state_refusals, wave_speed_refusals
from .sketches import track_sketch
from .state_space import state_space_checks
from .tracks import PAPER, WHEEL, Track


def verify(functions: ModuleType) -> Iterator[Finding]:
    track = PAPER.refined(J=5.0, GA=6e7)
    cases = [(track, 0.0), (track, 100.0), (track, 205.0), (track.damped(0), 250.0)]
    cases += [(track.damped(0.3), -240.0), (track.damped(2), 150.0)]
    names, model = ("deflection", "moment", "shear"), "Timoshenko elements in the moving frame"
    yield from moving_frame.profile_checks(names, cases, _solve, model)
    yield from state_space_checks(names, track, (30.0, -170.0, 201.0, -260.0, 400.0))
    yield from steady_state_refusals(names, track)
    yield from blurred_wave_refusals(names, track)
    yield from lost_phase(*names)
    for each in (track, PAPER.refined(J=200.0, GA=6e8)):  # with either wave the slower
        yield from wave_speed_refusals(names, each)
    yield from (
        Refusal(name, {"V": 100.0, "c": 1e9}, "the damping is past its limit") for name in names
    )
    soft: dict[str, Any] = {**track.undamped, "GA": np.array([1e6, 7e6])}
    yield Refusal("critical_speed", soft, "no free wave is slower than the shear wave")
    yield moving_frame.critical_speed_check(track, _pinned)
    variants = {f"GA = {GA / 1e6:g} MN": {"J": 0.0, "GA": GA} for GA in (1e9, 6e7, 2e7)}
    yield track_sketch(
        "The beam has the shear stiffness GA and the rotary inertia J.", beam="$EI$, $GA$, $m$, $J$"
    )
    yield comparison(functions, 150.0, variants)


def _basis(nodes: Array) -> Any:
    return skfem.Basis(skfem.MeshLine(nodes), skfem.ElementLineP2() * skfem.ElementLineP2())


def _integrals(length: float, basis: Any) -> list[sparse.csr_matrix]:
    """Return the matrices of bending, shear, inertia, springs, dashpots and the absorber."""
    ends = moving_frame.absorber(length, np.asarray(basis.global_coordinates())[0])
    forms: list[Callable[..., Any]] = [
        lambda u, psi, v, phi, _: psi.grad[0] * phi.grad[0],
        lambda u, psi, v, phi, _: (u.grad[0] - psi) * (v.grad[0] - phi),
        lambda u, psi, v, phi, _: u.grad[0] * v.grad[0],
        lambda u, psi, v, phi, _: u * v,
        lambda u, psi, v, phi, _: u.grad[0] * v,
        lambda u, psi, v, phi, _: ends * u.grad[0] * v,
    ]
    return [skfem.BilinearForm(form).assemble(basis) for form in forms]


def _stiffness(track: Track, V: float, integrals: list[sparse.csr_matrix]) -> sparse.csr_matrix:
    J, GA = track.extras["J"], track.extras["GA"]
    absorbing = track.damped(moving_frame.ABSORBING_RATIO).c
    factors = (track.EI - J * V**2, GA, -track.m * V**2, track.k, -track.c * V, -absorbing * V)
    return sum(factor * matrix for factor, matrix in zip(factors, integrals, strict=True))


@cache
def _meshed(length: float, density: int) -> tuple[Any, list[Any], list[Any]]:
    """Return the basis, its integrals, and those of the element to the right of each probe."""
    nodes, probes = moving_frame.mesh(length, density)
    basis = _basis(nodes)
    return (
        basis,
        _integrals(length, basis),
        _integrals(length, basis.with_elements(np.array(probes))),
    )


def _solve(track: Track, V: float, density: int) -> moving_frame.Fields:
    nodes, probes = moving_frame.mesh(track.length, density)
    basis, whole, probed = _meshed(track.length, density)
    J, GA = track.extras["J"], track.extras["GA"]
    deflections, rotations = basis.nodal_dofs
    load = basis.zeros()
    load[deflections[len(nodes) // 2]] = WHEEL
    solution = spsolve(_stiffness(track, V, whole), load)
    end_forces = _stiffness(track, V, probed) @ solution
    rotation, inertia = solution[rotations[probes]], track.m * V**2
    slope = (GA * rotation - end_forces[deflections[probes]]) / (GA - inertia)
    return {
        "deflection": solution[deflections[probes]],
        "moment": end_forces[rotations[probes]] * track.EI / (track.EI - J * V**2),
        "shear": GA * (slope - rotation),
    }


def _pinned(track: Track, nodes: Array, speeds: Sequence[float]) -> list[Array]:
    basis = _basis(nodes)
    free = np.delete(np.arange(basis.N), basis.nodal_dofs[0, [0, -1]])
    integrals = _integrals(track.length, basis)
    return [_stiffness(track, V, integrals).toarray()[np.ix_(free, free)] for V in speeds]
