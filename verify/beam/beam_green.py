"""Checks of the static, harmonic and impulsive Green's functions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from ..convergence import Convergence
from ..findings import Check, Figure, Finding
from .moving_frame import MESHES, PROBES, solve
from .tracks import PAPER, WHEEL
from .transient import after_impulse

if TYPE_CHECKING:
    import matplotlib.figure


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield from _static_and_harmonic_checks()
    yield from _impulse_checks()
    yield Figure(
        "The example track of moving_load after a unit impulse: along the beam, and at x = 0.",
        partial(_draw, functions),
        lead=True,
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
                scale=np.abs(values).max(),
            )


def _impulse_checks() -> Iterator[Check]:
    x, steps = np.array([0.0, 0.5, 1.5, 3.0, 12.0]), (200, 400, 800)
    t = 0.01
    for track in (PAPER.damped(0), replace(PAPER, k=9 * PAPER.k).damped(0.2), PAPER.damped(2)):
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
                scale=np.abs(values).max(),
            )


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
