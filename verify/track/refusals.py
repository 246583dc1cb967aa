"""Where a moving load has no steady state, or none that rounding leaves intact."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import optimize

from ..findings import Finding, Refusal, Rounding
from .tracks import Track


def lost_phase(*functions: str) -> Iterator[Rounding]:
    reason = "far along a wave that has hardly decayed, each radian adds a few times 1e-16"
    return (Rounding(function, 1e-5, reason) for function in functions)


def critical_speed(track: Track) -> float:
    """Return the least phase speed of a free wave."""

    def frequency_squared(wavenumber: float) -> float:
        N, G, J = (track.extras.get(name, 0.0) for name in ("N", "G", "J"))
        compliance = 1 / track.extras.get("GA", np.inf)
        b = wavenumber**2
        # The determinant of the balances of force and of moment, as a polynomial in omega^2.
        bed, bending = [-track.m, track.k + (N + G) * b], [-J, track.EI * b]
        turning = np.polyadd(np.multiply(bending, compliance), 1)
        determinant = np.polyadd(np.polymul(bed, turning), np.multiply(bending, b))
        return float(np.roots(determinant).real.min())

    bounds = (0.3 / track.length, 3 / track.length)
    least = optimize.minimize_scalar(
        lambda b: frequency_squared(b) / b**2, bounds=bounds, options={"xatol": 1e-12}
    )
    return float(np.sqrt(least.fun))


def steady_state_refusals(names: Sequence[str], track: Track) -> Iterator[Finding]:
    either_way = np.array([1, -1])
    plain = track.refined(**{name: 1.0 if name == "GA" else 0.0 for name in track.extras})
    overdamped = replace(plain, EI=1.0, k=1e-22, m=1e-30, c=1e30)
    for each, V, reason in (
        (track.damped(0), critical_speed(track), "the undamped beam resonates"),
        (overdamped, 1e-3, "the damping is over 1e40 in the beam's own units"),
    ):
        for name in names:
            yield Refusal(name, {"x": 0.0, "t": 0.0, "V": V * either_way, **each.inputs}, reason)


def blurred_wave_refusals(names: Sequence[str], track: Track) -> Iterator[Finding]:
    V = critical_speed(track) * (1 + 1e-7)
    inputs = {"x": 1e9 * track.length, "t": 0.0, "V": V, **track.damped(0).inputs}
    yield from (Refusal(name, inputs, "so near resonance the phase is lost") for name in names)


def wave_speed_refusals(names: Sequence[str], track: Track) -> Iterator[Finding]:
    """From the speed of the bar wave or of the shear wave on, the load drags a front along."""
    squares = track.EI / track.extras["J"], track.extras.get("GA", np.inf) / track.m
    V = np.sqrt(min(squares)) * np.array([1 - 1e-10, -1 + 1e-10, 1.01])
    inputs = {"x": 0.0, "t": 0.0, "V": V, **track.damped(1e-4).inputs}
    yield from (Refusal(name, inputs, "the load is as fast as such a wave") for name in names)
