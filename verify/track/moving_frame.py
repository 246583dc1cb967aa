"""Finite elements that travel with the load, in whose frame the steady state stands still."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import numpy as np
from scipy import linalg, optimize, sparse

from ..convergence import Convergence
from ..findings import Check
from ..models import hermite
from ..models.hermite import Array
from .banded import WIDTH, bands
from .tracks import WHEEL, Track

MESHES = (4, 8, 16)  # elements in one unit of length, (EI / k)^(1/4)
PROBES = np.array([-6.0, -3, -2, -1, 0, 1, 2, 3, 6])  # in that unit
_REACH, _ABSORBER = 320, 60  # gentle enough not to reflect the long waves behind a fast load
ABSORBING_RATIO = 2  # the damping ratio that is added at the ends
MODEL = "Hermite elements in the moving frame"

Fields = dict[str, Array]
Solver = Callable[[Track, float, int], Fields]


def mesh(length: float, density: int) -> tuple[Array, list[int]]:
    """Return the nodes, with the load at the middle one, and the numbers of those probed."""
    nodes = np.arange(-_REACH * density, _REACH * density + 1) * length / density
    return nodes, [round((_REACH + probe) * density) for probe in PROBES]


def absorber(length: float, positions: Array) -> Array:
    """The share of added dashpots. It grows smoothly to both ends, so that no wave returns."""
    depth = (_REACH - np.abs(positions) / length) / _ABSORBER
    return np.asarray(np.exp(-(depth**2)))


def _integrals(length: float, nodes: Array) -> list[sparse.csr_array]:
    """Return the matrices of u'''', u'', u' and u, and of the absorber times u' and u."""
    ends = partial(absorber, length)
    terms: list[tuple[int, int, hermite.Property]] = [(2, 2, 1), (0, 2, 1), (0, 1, 1), (0, 0, 1)]
    return [hermite.product(nodes, *term) for term in [*terms, (0, 1, ends), (0, 0, ends)]]


def _coefficients(track: Track, V: float, omega: float) -> list[complex]:
    """Return the factor of each of `_integrals`. In this frame d/dt is i omega - V d/dx."""
    N, G, J = (track.extras.get(name, 0.0) for name in ("N", "G", "J"))
    rate, absorbing = 1j * omega if omega else 0.0, track.damped(ABSORBING_RATIO).c
    return [
        track.EI - J * V**2,
        track.m * V**2 - N - G,
        -V * (track.c + 2 * track.m * rate),
        track.k + (track.c + track.m * rate) * rate,
        -V * absorbing,
        absorbing * rate,
    ]


@cache
def _whole_beam(length: float, density: int) -> Array:
    return np.array([bands(each) for each in _integrals(length, mesh(length, density)[0])])


@cache
def _middle_element(length: float, density: int) -> Array:
    return np.array([each.toarray() for each in _integrals(length, np.r_[0, length / density])])


def _load(nodes: Array, spread: float) -> Array:
    """Return the nodal forces of the wheel's load, spread over a length."""
    points, weights = hermite.gauss_points(nodes)
    loaded = np.abs(points) < spread / 2
    return np.asarray(weights[loaded] * WHEEL / spread @ hermite.sampling(nodes, points[loaded]))


def unknowns(track: Track, V: float, density: int, omega: float = 0, spread: float = 0) -> Array:
    nodes, _ = mesh(track.length, density)
    load = _load(nodes, spread) if spread else WHEEL * hermite.sampling(nodes, 0.0).toarray()[0]
    stiffness = np.tensordot(_coefficients(track, V, omega), _whole_beam(track.length, density), 1)
    return np.asarray(linalg.solve_banded((WIDTH, WIDTH), stiffness, load))


def solve(track: Track, V: float, density: int, omega: float = 0, spread: float = 0) -> Fields:
    """Return the fields at the probes, as complex amplitudes if the load oscillates."""
    nodes, probes = mesh(track.length, density)
    solution = unknowns(track, V, density, omega, spread)
    # An element's end forces converge as fast as its nodal deflections; its curvature does not.
    element = np.tensordot(
        _coefficients(track, V, omega), _middle_element(track.length, density), 1
    )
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
            finite_elements=True,
            scale=np.abs(values[-1]).max(axis=1, keepdims=True),
        )


def _pinned(track: Track, nodes: Array, speeds: Sequence[float]) -> list[Array]:
    """Return the stiffness of a span with pinned ends, at each speed."""
    free = np.delete(np.arange(2 * len(nodes)), [0, -2])
    integrals = [each.toarray()[np.ix_(free, free)] for each in _integrals(track.length, nodes)]
    return [np.tensordot(_coefficients(track, V, 0), integrals, 1).real for V in speeds]


def critical_speed_check(
    track: Track, pinned: Callable[[Track, Array, Sequence[float]], list[Array]] = _pinned
) -> Check:
    """The moving frame buckles at the critical speed. Find the pinned span that does so first."""

    def buckling_speed(span: float, elements: int) -> float:
        nodes, trial = np.linspace(0, span * track.length, elements + 1), 100.0
        at_rest, moving = pinned(track.damped(0), nodes, (0.0, trial))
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
        finite_elements=True,
    )
