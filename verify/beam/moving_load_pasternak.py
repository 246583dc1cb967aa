"""Checks of the moving load with an axial force and a shear layer."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding
from .comparison import comparison
from .moving_frame import critical_speed_check, profile_checks
from .tracks import PAPER


def verify(functions: ModuleType) -> Iterator[Finding]:
    compressed, layered = PAPER.refined(N=-4e6, G=0.0), PAPER.refined(N=1e6, G=2e7)
    cases = [(compressed, 100.0), (compressed, 180.0), (compressed.damped(0), -250.0)]
    cases += [(layered, 0.0), (layered.damped(0.5), 200.0), (layered, 400.0)]
    yield from profile_checks(("deflection", "moment", "shear"), cases)
    yield from map(critical_speed_check, (compressed, layered))
    variants = {
        "plain": {"N": 0.0, "G": 0.0},
        "N = -4 MN": compressed.extras,
        "G = 5 MN": {"N": 0.0, "G": 5e6},
    }
    yield comparison(functions, 150.0, variants)
