"""Checks of the moving load that is spread over a length."""

from collections.abc import Iterator
from functools import partial
from types import ModuleType

import numpy as np

from ..findings import Finding
from .comparison import comparison
from .moving_frame import profile_checks, solve
from .refusals import lost_phase, steady_state_refusals
from .sketches import track_sketch
from .state_space import state_space_checks
from .tracks import PAPER

FIELDS = ("deflection", "moment", "shear")


def verify(functions: ModuleType) -> Iterator[Finding]:
    cases = [(PAPER, 100.0), (PAPER, 213.0), (PAPER.damped(0), 300.0), (PAPER.damped(3), -200.0)]
    for L in (0.5 * PAPER.length, 5 * PAPER.length):
        solver = partial(solve, spread=L)
        yield from profile_checks(FIELDS, cases, solver, L=L)
    for L in PAPER.length * np.array([0.003, 0.08, 2.0]):
        yield from state_space_checks(FIELDS, PAPER, (60.0, -211.0, 260.0, -260.0), L=L)
    yield from steady_state_refusals(FIELDS, PAPER)
    yield from lost_phase(*FIELDS)
    yield track_sketch("The load P is spread evenly over the length L.", is_spread=True)
    yield comparison(functions, 150.0, {f"L = {L:g} m": {"L": L} for L in (0.1, 2.0, 8.0)})
