"""Checks of the static, harmonic and impulsive Green's functions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from ..convergence import Convergence
from ..findings import Check, Figure, Finding, Refusal, Unreached
from ..models.hermite import Array
from .moving_frame import MESHES, PROBES, solve
from .refusals import lost_phase
from .sketches import track_sketch
from .tracks import PAPER, WHEEL, Track
from .transient import after_impulse

if TYPE_CHECKING:
    import matplotlib.figure


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield from _static_and_harmonic_checks()
    yield from _impulse_checks()
    yield from _spectral_checks()
    yield from _refusals()
    yield from lost_phase("receptance_*", "impulse*")
    yield Unreached(
        "impulse*", "ell: t < 0", "before the impulse the result is 0, and needs no ell"
    )
    yield track_sketch(
        "An endless beam under a unit force at x = 0: at rest, harmonic, or an impulse.",
        force="1",
        is_moving=False,
    )
    yield Figure(
        "The example track of moving_load after a unit impulse: along the beam, and at x = 0.",
        partial(_draw, functions),
    )


def _static_and_harmonic_checks() -> Iterator[Check]:
    x = PROBES * PAPER.length
    for track, omega in (
        (PAPER, 0),
        (PAPER.damped(0.2), 100),
        (PAPER, 170),
        (PAPER.damped(0), 400),
    ):
        values = np.array([solve(track, 0, n, omega)["deflection"] for n in MESHES]) / WHEEL
        parts = {"receptance_real": values.real, "receptance_imag": values.imag}
        inputs = {"omega": omega, **track.inputs}
        if omega == 0:
            parts, inputs = {"static": values}, {"EI": track.EI, "k": track.k}
        for name, part in parts.items():
            yield Check(
                name,
                {"x": x, **inputs},
                Convergence(MESHES, list(part), order=4),
                tolerance=1e-7,
                reason="the sixth-order rest of the extrapolation, and the finest mesh's round-off",
                model="Hermite elements with absorbing ends",
                finite_elements=True,
                scale=np.abs(values).max(),
            )


def _impulse_checks() -> Iterator[Check]:
    t, steps = 0.01, (200, 400, 800)
    for track, farthest in (
        (PAPER.damped(0), 12.5),  # in the far field, which starts at 12.15 m
        (replace(PAPER, k=9 * PAPER.k).damped(0.2), 12.0),
        (PAPER.damped(2), 12.0),
    ):
        x = np.array([0.0, 0.5, 1.5, 3.0, farthest])
        values = np.array([after_impulse(track, t, n, 20 / n, x) for n in steps])
        for name, inputs, columns in (
            ("impulse_at_origin", {}, 0),
            ("impulse", {"x": x}, slice(None)),
        ):
            yield Check(
                name,
                {**inputs, "t": t, **track.inputs},
                Convergence(steps, list(values[:, columns]), order=2),
                tolerance=1e-4,
                reason="the fourth-order rest as the impulse's width and the time step shrink",
                model="Hermite elements integrated in time",
                finite_elements=True,
                scale=np.abs(values).max(),
            )


def _by_fourier_modes(track: Track, x: Array, t: float) -> Array:
    """Return the response of a long ring, whose modes each swing as a damped oscillator.

    Waves that are far too fast to be at x are faded out smoothly, and none gets round the ring.
    """
    dispersion, decay = np.sqrt(track.EI / track.m), track.c / (2 * track.m)
    length, offset = np.sqrt(dispersion * t), track.k / track.m - decay**2
    fastest = np.abs(x).max() / (2 * length) + 3 * np.sqrt(t) * abs(offset) ** 0.25 + 15
    spacing = 0.5 / (fastest + 10)
    wavenumbers = np.arange(0.5 * spacing, fastest + 10, spacing) / length
    bed = dispersion**2 * wavenumbers**4 + track.k / track.m
    root = np.sqrt(decay**2 - bed + 0j)
    swing = (np.exp(-t * bed / (decay + root)) * -np.expm1(-2 * root * t) / (2 * root)).real
    modes = swing * special.erfc(wavenumbers * length - fastest) / 2
    return np.asarray(
        np.cos(np.outer(x, wavenumbers)) @ modes * spacing / (np.pi * track.m * length)
    )


def _spectral_checks() -> Iterator[Check]:
    """Near the impulse and far from it, early and late, from no damping to very heavy damping."""
    model, reason = "the Fourier modes of a long ring", "round-off in phases of 1e4 radians"
    ratios_and_times = [
        (0, 0.0018),
        (0, 0.003),
        (0.01, 0.3),
        (0.98, 0.01),
        (0.999, 0.01),
        (1.02, 0.01),
        (1.1, 0.01),
    ]
    for ratio, t in [*ratios_and_times, (3, 0.05), (20, 0.028), (20, 0.034), (4, 0.5)]:
        track = PAPER.damped(ratio)
        x = np.sqrt(t * np.sqrt(track.EI / track.m)) * np.array([0, 0.7, -4, 9, -14, 35, 90])
        values = _by_fourier_modes(track, x, t)
        check = partial(Check, tolerance=1e-10, reason=reason, model=model, scale=abs(values).max())
        yield check("impulse", {"x": x, "t": t, **track.inputs}, values)
        yield check("impulse_at_origin", {"t": t, **track.inputs}, values[0])
    before: dict[str, float] = {"t": -0.01, **PAPER.inputs}
    yield Check("impulse", {"x": 1.0, **before}, 0.0, model="rest before the impulse")
    yield Check("impulse_at_origin", before, 0.0, model="rest before the impulse")


def _refusals() -> Iterator[Refusal]:
    undamped, own_frequency = PAPER.damped(0).inputs, np.sqrt(PAPER.k / PAPER.m)
    lost = "rounding has lost the phase"
    for omega, x, reason in (
        (own_frequency * np.array([1, 1 + 4e-16]), 0.0, "the undamped track resonates"),
        (400.0, 1e11, lost),
    ):
        yield Refusal("receptance_*", {"x": x, "omega": omega, **undamped}, reason)
    yield Refusal("impulse_at_origin", {"t": 1e8, **undamped}, lost)
    yield Refusal("impulse", {"x": [3e5, -3e5], "t": 0.01, **undamped}, lost)
    late = {"x": 0.0, "t": 401 / own_frequency, **undamped}
    yield Refusal("impulse", late, "its quadrature is not sure to converge so late")


def _draw(functions: ModuleType, figure: "matplotlib.figure.Figure") -> None:
    along, origin = figure.subplots(1, 2, sharey=True)
    x, t = np.linspace(0, 15, 600), np.linspace(0, 0.2, 600)
    for instant in (0.002, 0.01, 0.03):
        along.plot(x, 1e6 * functions.impulse(x, instant, **PAPER.inputs), label=f"t = {instant} s")
    for ratio in (0.01, 0.2, 2.0):
        G = functions.impulse_at_origin(t, **PAPER.damped(ratio).inputs)
        origin.plot(t, 1e6 * G, label=f"damping ratio {ratio:g}")
    along.set(xlabel="x, m", ylabel="G, mm/(kN s)")
    origin.set_xlabel("t, s")
    along.legend()
    origin.legend()
