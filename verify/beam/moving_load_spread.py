"""Checks of the moving load that is spread over a length."""

from collections.abc import Iterator
from functools import partial
from types import ModuleType

from ..findings import Finding
from .comparison import comparison
from .moving_frame import profile_checks, solve
from .tracks import PAPER


def verify(functions: ModuleType) -> Iterator[Finding]:
    cases = [(PAPER, 100.0), (PAPER, 213.0), (PAPER.damped(0), 300.0), (PAPER.damped(3), -200.0)]
    for L in (0.5 * PAPER.length, 5 * PAPER.length):
        solver = partial(solve, spread=L)
        yield from profile_checks(("deflection", "moment", "shear"), cases, solver, L=L)
    yield comparison(functions, 150.0, {f"L = {L:g} m": {"L": L} for L in (0.1, 2.0, 8.0)})
