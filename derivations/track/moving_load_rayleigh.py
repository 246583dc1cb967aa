"""A moving force on a Rayleigh beam, whose sections have rotary inertia."""

import sympy as sp

from ..records.formula import Condition, Derivation, Step
from ..records.symbols import OF_BEAMS, with_symbols
from .by_roots import with_real_quartic
from .critical import critical_speed
from .equation import (
    BEAM,
    EI,
    MOMENT,
    MOVING_LOAD,
    ROTARY_INERTIA,
    TRAVELLING_FORCE,
    UNDAMPED_TRACK,
    J,
    V,
    k,
    m,
    t,
    transform,
    u,
    x,
)
from .quartic import split
from .residues import deflection, moment, quartic_step, response, shear

BELOW_BAR_SPEED = Condition(
    J * V**2 < (1 - 1e-9) * EI, V, "the load must be slower than the bar wave, sqrt(EI / J)"
)


@with_symbols(OF_BEAMS | {"critical_speed": "V_cr"})
def derive() -> Derivation:
    rotary = J * u.diff(x, t, t)
    equation = BEAM - rotary.diff(x)
    polynomial = transform(equation)
    factors = split(polynomial, BELOW_BAR_SPEED)
    quantities = [
        deflection(),
        moment(transform(MOMENT)),
        shear(transform(MOMENT.diff(x) + rotary)),
    ]
    square = 2 * EI / (J + sp.sqrt(J**2 + m**2 * EI / k))
    return Derivation(
        "moving_load_rayleigh",
        [
            *(
                with_real_quartic(
                    response(factors, each, (*MOVING_LOAD, ROTARY_INERTIA)),
                    polynomial,
                    each.operator,
                )
                for each in quantities
            ),
            critical_speed(polynomial, (*UNDAMPED_TRACK, ROTARY_INERTIA), square),
        ],
        title="A moving load on a Rayleigh beam",
        summary="Rotary inertia softens the beam by J V^2 under a moving load. J = 0 gives the "
        "plain beam.",
        steps=[
            Step("Turning the sections takes a moment.", (equation, TRAVELLING_FORCE)),
            quartic_step(polynomial),
        ],
    )
