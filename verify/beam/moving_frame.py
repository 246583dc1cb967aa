"""Finite elements that travel with the load, in whose frame the steady state stands still."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import linalg, optimize, sparse
from scipy.sparse.linalg import spsolve

from ..convergence import Convergence
from ..findings import Check
from ..models import hermite
from ..models.hermite import Array
from .tracks import WHEEL, Track

MESHES = (4, 8, 16)  # elements in one unit of length, (EI / k)^(1/4)
PROBES = np.array([-6.0, -3, -2, -1, 0, 1, 2, 3, 6])  # in that unit
_REACH, _SPONGE = 320, 60  # gentle enough not to reflect the long waves behind a fast load
MODEL = "Hermite elements in the moving frame"

Fields = dict[str, Array]
Solver = Callable[[Track, float, int], Fields]


def mesh(track: Track, density: int) -> tuple[Array, list[int]]:
    """Return the nodes, with the load at the middle one, and the numbers of those probed."""
    nodes = np.arange(-_REACH * density, _REACH * density + 1) * track.length / density
    return nodes, [round((_REACH + probe) * density) for probe in PROBES]


def damping(track: Track, positions: Array) -> Array:
    """The dashpots grow smoothly towards both ends, so that waves leave and none returns."""
    depth = (_REACH - np.abs(positions) / track.length) / _SPONGE
    return np.asarray(track.c + track.damped(2).c * np.exp(-(depth**2)))


def matrix(track: Track, nodes: Array, V: float, omega: float = 0.0) -> sparse.csr_array:
    """Return the dynamic stiffness. In this frame d/dt is i omega - V d/dx."""
    N, G, J = (track.extras.get(name, 0.0) for name in ("N", "G", "J"))
    rate = 1j * omega if omega else 0.0
    return (
        hermite.bending(nodes, track.EI - J * V**2)
        + hermite.product(nodes, 0, 2, track.m * V**2 - N - G)
        + hermite.product(nodes, 0, 1, lambda x: -V * (damping(track, x) + 2 * track.m * rate))
        + hermite.mass(nodes, lambda x: track.k + (damping(track, x) + track.m * rate) * rate)
    )


def _load(nodes: Array, spread: float) -> Array:
    """Return the nodal forces of the wheel's load, spread over a length."""
    points, weights = hermite.gauss_points(nodes)
    forces = weights * (np.abs(points) < spread / 2) * WHEEL / spread
    return np.asarray(forces.ravel() @ hermite.sampling(nodes, points))


def unknowns(track: Track, nodes: Array, V: float, omega: float = 0, spread: float = 0) -> Array:
    load = _load(nodes, spread) if spread else WHEEL * hermite.sampling(nodes, 0.0).toarray()[0]
    return np.asarray(spsolve(matrix(track, nodes, V, omega), load))


def solve(track: Track, V: float, density: int, omega: float = 0, spread: float = 0) -> Fields:
    """Return the fields at the probes, as complex amplitudes if the load oscillates."""
    nodes, probes = mesh(track, density)
    solution = unknowns(track, nodes, V, omega, spread)
    # An element's end forces converge as fast as its nodal deflections; its curvature does not.
    element = matrix(track, nodes[len(nodes) // 2 :][:2], V, omega)
    end_forces = np.array([element @ solution[2 * i : 2 * i + 4] for i in probes])
    if spread:
        end_forces -= [_load(nodes[i : i + 2], spread) for i in probes]
    deflection, slope = solution[0::2][probes], solution[1::2][probes]
    curvature = -end_forces[:, 1] / (track.EI - track.extras.get("J", 0.0) * V**2)
    return {
        "deflection": deflection,
        "slope": slope,
        "moment": -track.EI * curvature,
        "shear": -end_forces[:, 0],
        "velocity": -V * slope,
        "acceleration": V**2 * curvature,
        "foundation_pressure": track.k * deflection - track.c * V * slope,
    }


def profile_checks(
    names: Sequence[str],
    cases: Sequence[tuple[Track, float]],
    solver: Solver = solve,
    model: str = MODEL,
    t: float = 0.25,
    **inputs: float,
) -> Iterator[Check]:
    """Yield a convergence study of each named field, over the cases of a track and a speed."""
    solutions = [[solver(track, V, density) for track, V in cases] for density in MESHES]
    rows = [{"x": V * t + PROBES * track.length, "V": V, **track.inputs} for track, V in cases]
    columns = {name: np.vstack([row[name] for row in rows]) for name in rows[0]}
    for name in names:
        values = np.array([[fields[name] for fields in on_mesh] for on_mesh in solutions])
        yield Check(
            name,
            {**columns, "t": t, "P": WHEEL, **inputs},
            Convergence(MESHES, list(values), order=4),
            tolerance=1e-7,
            reason="the sixth-order rest of the extrapolation, and round-off in the finest mesh",
            model=model,
            scale=np.abs(values[-1]).max(axis=1, keepdims=True),
        )


def _pinned(track: Track, nodes: Array, V: float) -> Array:
    free = np.delete(np.arange(2 * len(nodes)), [0, -2])
    return np.asarray(matrix(track, nodes, V).toarray()[np.ix_(free, free)])


def critical_speed_check(
    track: Track, pinned: Callable[[Track, Array, float], Array] = _pinned
) -> Check:
    """The moving frame buckles at the critical speed. Find the pinned span that does so first."""

    def buckling_speed(span: float, elements: int) -> float:
        nodes, trial = np.linspace(0, span * track.length, elements + 1), 100.0
        at_rest, moving = (pinned(track.damped(0), nodes, V) for V in (0.0, trial))
        softening = (at_rest - moving + (at_rest - moving).T) / 2
        return float(trial / np.sqrt(linalg.eigvalsh(softening, at_rest)[-1]))

    speeds = [
        optimize.minimize_scalar(buckling_speed, bounds=(2, 4), args=(elements,)).fun
        for elements in MESHES
    ]
    return Check(
        "critical_speed",
        track.undamped,
        Convergence(MESHES, speeds, order=4),
        tolerance=1e-6,
        reason="the sixth-order rest of the extrapolation",
        model="buckling of the finite elements in the moving frame",
    )
