"""Checks of the harmonic moving load."""

from collections.abc import Iterator, Mapping
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from ..findings import Finding, Limit, Refusal
from .comparison import comparison
from .moving_frame import Fields, profile_checks, solve
from .refusals import critical_speed, lost_phase
from .sketches import track_sketch
from .state_space import state_space_checks
from .tracks import PAPER, Track

INSTANT = 0.25


def verify(functions: ModuleType) -> Iterator[Finding]:
    undamped = PAPER.damped(0)
    cases = [(PAPER, 0.0), (PAPER, 60.0), (PAPER.damped(2), -200.0)]
    # Without damping these speeds send out no waves, two or four at the lower frequency.
    cases += [(undamped, V) for V in (0.0, 80.0, 200.0, 350.0, -80.0, -200.0, -350.0)]
    for omega in (60.0, 250.0):
        solver = partial(_at_instant, omega=omega)
        yield from profile_checks(("deflection", "moment"), cases, solver, t=INSTANT, omega=omega)
    for omega in (20.0, 150.0, 900.0):
        speeds = (0.0, -40.0, 120.0, 230.0, -700.0)
        yield from state_space_checks(("deflection", "moment"), PAPER, speeds, omega=omega)
    yield from _ranges()
    yield from lost_phase("*")
    variants = {f"omega = {omega:g} rad/s": {"omega": omega} for omega in (0.0, 60.0, 250.0)}
    yield track_sketch("The force oscillates as it travels.", force=r"$P\,\cos(\omega t)$")
    yield comparison(functions, 100.0, variants)


def _ranges() -> Iterator[Finding]:
    yield Limit("V", partial(_fastest, -1), partial(_fastest, 1))
    yield Limit("omega", 0, lambda given: 1e4 * np.sqrt(given["k"] / given["m"]))
    yield Limit("c", 0, lambda given: 1e4 * np.sqrt(given["k"] * given["m"]))
    undamped, own_frequency = PAPER.damped(0).inputs, np.sqrt(PAPER.k / PAPER.m)
    resonant: dict[str, Any] = {
        "V": [0.0, critical_speed(PAPER)],
        "omega": [own_frequency, 0.0],
        **undamped,
    }
    yield Refusal("*", resonant, "the undamped beam resonates")
    far = {"x": 1e11, "V": 300.0, "omega": 60.0, **undamped}
    yield Refusal("*", far, "rounding has lost the wave's phase")
    blurred = far | {"x": 1e9, "V": 0.0, "omega": own_frequency * (1 + 1e-7)}
    yield Refusal("*", blurred, "so near resonance the phase is lost")


def _fastest(sign: int, given: Mapping[str, Any]) -> Any:
    return sign * 100 * (4 * given["k"] * given["EI"] / given["m"] ** 2) ** 0.25


def _at_instant(track: Track, V: float, density: int, omega: float) -> Fields:
    amplitudes = solve(track, V, density, omega)
    return {name: np.real(z * np.exp(1j * omega * INSTANT)) for name, z in amplitudes.items()}
