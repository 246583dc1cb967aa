"""Checks of the moving load on a Rayleigh beam."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding
from .comparison import comparison
from .moving_frame import critical_speed_check, profile_checks
from .tracks import PAPER


def verify(functions: ModuleType) -> Iterator[Finding]:
    track = PAPER.refined(J=20.0)
    cases = [(track, 100.0), (track, 206.0), (track.damped(0), 260.0), (track.damped(2), -250.0)]
    yield from profile_checks(("deflection", "moment", "shear"), cases)
    yield critical_speed_check(track)
    yield comparison(functions, 190.0, {f"J = {J:g} kg m": {"J": J} for J in (0.0, 20.0, 40.0)})
