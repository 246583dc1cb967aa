"""Checks of the harmonic moving load."""

from collections.abc import Iterator
from functools import partial
from types import ModuleType

import numpy as np

from ..findings import Finding
from .comparison import comparison
from .moving_frame import Fields, profile_checks, solve
from .tracks import PAPER, Track

INSTANT = 0.25


def verify(functions: ModuleType) -> Iterator[Finding]:
    undamped = PAPER.damped(0)
    cases = [(PAPER, 0.0), (PAPER, 60.0), (PAPER.damped(2), -200.0)]
    # Without damping these speeds send out no waves, two or four at the lower frequency.
    cases += [(undamped, 80.0), (undamped, 200.0), (undamped, 350.0)]
    for omega in (60.0, 250.0):
        solver = partial(_at_instant, omega=omega)
        yield from profile_checks(("deflection", "moment"), cases, solver, t=INSTANT, omega=omega)
    variants = {f"omega = {omega:g} rad/s": {"omega": omega} for omega in (0.0, 60.0, 250.0)}
    yield comparison(functions, 100.0, variants)


def _at_instant(track: Track, V: float, density: int, omega: float) -> Fields:
    amplitudes = solve(track, V, density, omega)
    return {name: np.real(z * np.exp(1j * omega * INSTANT)) for name, z in amplitudes.items()}
