"""Checks of the moving load on a Rayleigh beam."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding
from .comparison import comparison
from .moving_frame import critical_speed_check, profile_checks
from .refusals import blurred_wave_refusals, lost_phase, steady_state_refusals, wave_speed_refusals
from .sketches import track_sketch
from .state_space import state_space_checks
from .tracks import PAPER

FIELDS = ("deflection", "moment", "shear")


def verify(functions: ModuleType) -> Iterator[Finding]:
    track = PAPER.refined(J=20.0)
    cases = [(track, 100.0), (track, 206.0), (track.damped(0), 260.0), (track.damped(2), -250.0)]
    yield from profile_checks(FIELDS, cases)
    yield from state_space_checks(FIELDS, track, (30.0, -170.0, 204.0, -260.0, 500.0))
    yield from steady_state_refusals(FIELDS, track)
    yield from wave_speed_refusals(FIELDS, track)
    yield from blurred_wave_refusals(FIELDS, track)
    yield from lost_phase(*FIELDS)
    yield critical_speed_check(track)
    yield track_sketch("The sections of the beam have the rotary inertia J.", beam="$EI$, $m$, $J$")
    yield comparison(functions, 190.0, {f"J = {J:g} kg m": {"J": J} for J in (0.0, 20.0, 40.0)})
