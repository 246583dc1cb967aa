"""Checks of the moving load with an axial force and a shear layer."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding, Limit, Rounding
from .comparison import comparison
from .moving_frame import critical_speed_check, profile_checks
from .refusals import blurred_wave_refusals, lost_phase, steady_state_refusals
from .sketches import track_sketch
from .state_space import state_space_checks
from .tracks import PAPER

FIELDS = ("deflection", "moment", "shear")


def verify(functions: ModuleType) -> Iterator[Finding]:
    compressed, layered = PAPER.refined(N=-4e6, G=0.0), PAPER.refined(N=1e6, G=2e7)
    cases = [(compressed, 100.0), (compressed, 180.0), (compressed.damped(0), -250.0)]
    cases += [(layered, 0.0), (layered.damped(0.5), 200.0), (layered, 400.0)]
    yield from profile_checks(FIELDS, cases)
    for track in (compressed, layered):
        yield from state_space_checks(FIELDS, track, (0.0, 90.0, -185.0, 330.0, -600.0))
    yield from steady_state_refusals(FIELDS, compressed)
    yield from blurred_wave_refusals(FIELDS, compressed)
    yield from lost_phase(*FIELDS)
    yield Rounding(
        "critical_speed", 3e-8, "at the buckling load it is the root of a rounding error"
    )
    yield Limit("N", lambda given: -given["G"] - 2 * (given["k"] * given["EI"]) ** 0.5)
    yield from map(critical_speed_check, (compressed, layered))
    variants = {
        "plain": {"N": 0.0, "G": 0.0},
        "N = -4 MN": compressed.extras,
        "G = 5 MN": {"N": 0.0, "G": 5e6},
    }
    yield track_sketch(
        "The beam carries an axial force N, and a layer in shear joins the springs.",
        is_pasternak=True,
    )
    yield comparison(functions, 150.0, variants)
