"""The steady state from the beam's system of the first order, by Schur's decomposition.

It finds no root and sums no residue, and is exact to round-off wherever there is damping.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import linalg

from ..findings import Check
from .tracks import WHEEL, Track

DAMPING_RATIOS = (0.002, 0.05, 0.4, 1.0, 1.15, 4.0)
# From the load, in (EI / k)^(1/4). The nearest lie within a tenth of a radian of it.
_DISTANCES = np.array([0.09, -0.09, 0.03, -0.02, 0.6, -0.7, 2.5, -4.0])


def _system(track: Track, V: float, omega: float) -> tuple[Any, Any]:
    """Return A and f of Y' = A Y + f delta(X), for Y = (deflection, rotation, moment, shear)."""
    N, G, J = (track.extras.get(name, 0.0) for name in ("N", "G", "J"))
    GA, rate = track.extras.get("GA", np.inf), 1j * omega
    slope, turning = np.array([0, 1, 0, 1 / GA]), np.array([0, 0, -1 / track.EI, 0])
    bending = np.array([0, 0, 0, 1 / (1 - J * V**2 / track.EI)])
    # In the moving frame d/dt is i omega - V d/dX.
    on_curvature = track.m * V**2 - N - G
    load = (track.k + (track.c + track.m * rate) * rate) * np.eye(4)[0]
    load = load - V * (track.c + 2 * track.m * rate) * slope + on_curvature * turning
    shearing = 1 - on_curvature / GA
    return np.array([slope, turning, bending, load / shearing]), -WHEEL * np.eye(4)[3] / shearing


def fields_at(track: Track, V: float, omega: float, X: Any, spread: float) -> dict[str, Any]:
    length = track.length
    units = np.array([1, 1 / length, track.k * length**2, track.k * length])
    system, jump = _system(track, V, omega)
    system, jump = system * units / units[:, None], jump / units
    # The solutions that decay ahead of the load, and those that decay behind it.
    sides = [linalg.schur(system, "complex", sort=half) for half in ("lhp", "rhp")]
    bases = [vectors[:, :2] for _, vectors, _ in sides]
    starts = np.split(linalg.solve(np.hstack([bases[0], -bases[1]]), jump), 2)
    states = np.zeros((len(X), 4), dtype=complex)
    for sign, (triangle, _, _), basis, start in zip((1, -1), sides, bases, starts, strict=True):
        block = sign * triangle[:2, :2]
        if spread:  # the mean over the part of the load that has the point on this side
            near, far = (np.maximum(sign * X + end * spread / 2, 0) for end in (-1, 1))
            covered = np.where(near > 0, spread, far)
            integral = np.block([[block, np.eye(2)], [np.zeros((2, 4))]])
            waves = linalg.expm(np.multiply.outer(near, block))
            waves = waves @ linalg.expm(np.multiply.outer(covered, integral))[:, :2, 2:] / spread
        else:
            waves = linalg.expm(np.multiply.outer(np.abs(X), block)) * (sign * X > 0)[:, None, None]
        states += waves @ start @ basis.T
    deflection, slope, moment, shear = (states * units).T
    return {
        "deflection": deflection,
        "slope": slope,
        "moment": moment,
        "shear": shear,
        "velocity": -V * slope,
        "acceleration": -(V**2) * moment / track.EI,
        "foundation_pressure": track.k * deflection - track.c * V * slope,
    }


def state_space_checks(
    names: Sequence[str], track: Track, speeds: Sequence[float], **inputs: float
) -> Iterator[Check]:
    """Yield a check of each field, at all speeds and dampings. `inputs` may be omega or L."""
    omega, spread, t = inputs.get("omega", 0.0), inputs.get("L", 0.0), 0.125
    X = _DISTANCES * track.length
    if spread:  # also from the load's ends
        X = np.concatenate([X, X[:4] / 4 + spread / 2, X[:4] / 4 - spread / 2])
    cases = [(track.damped(ratio), V) for ratio, V in itertools.product(DAMPING_RATIOS, speeds)]
    solutions = [fields_at(damped, V, omega, X, spread) for damped, V in cases]
    V, c = np.transpose([(V, damped.c) for damped, V in cases])[:, :, None]
    for name in names:
        amplitudes = np.array([fields[name] for fields in solutions])
        yield Check(
            name,
            {"x": X + V * t, "t": t, "V": V, "P": WHEEL, **track.inputs, "c": c, **inputs},
            (amplitudes * np.exp(1j * omega * t)).real,
            tolerance=1e-11,
            reason="round-off, which resonance magnifies",
            model="Schur's decomposition of the first-order system",
            scale=np.abs(amplitudes).max(axis=1, keepdims=True),
        )
