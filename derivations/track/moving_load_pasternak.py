"""A moving force on a beam with an axial force, on a foundation with a shear layer."""

from dataclasses import replace

import sympy as sp

from ..records.formula import Argument, Derivation, Step
from ..records.symbols import OF_BEAMS, with_symbols
from .by_roots import with_real_quartic
from .critical import critical_speed
from .equation import (
    BEAM,
    EI,
    MOMENT,
    MOVING_LOAD,
    TRAVELLING_FORCE,
    UNDAMPED_TRACK,
    k,
    m,
    transform,
    u,
    x,
)
from .named_values import NamedValues
from .quartic import split
from .residues import deflection, moment, quartic_step, response, shear


@with_symbols(OF_BEAMS | {"critical_speed": "V_cr"})
def derive() -> Derivation:
    N, G = sp.Symbol("N", real=True), sp.Symbol("G", nonnegative=True)
    extras = (
        Argument(
            N,
            "axial force, tension positive; the beam buckles at the lower limit",
            "N",
            above=-G - 2 * sp.sqrt(k * EI),
        ),
        Argument(G, "shear stiffness of the foundation's Pasternak layer", "N"),
    )
    chain = NamedValues()
    tension = chain.let("T", N + G)  # first, since the two may cancel
    equation = BEAM - tension * u.diff(x, 2)
    polynomial = transform(equation)
    factors = split(polynomial, where=chain)
    speed = critical_speed(polynomial, (*UNDAMPED_TRACK, *extras))
    quantities = [deflection(), moment(transform(MOMENT)), shear(transform(MOMENT.diff(x)))]
    return Derivation(
        "moving_load_pasternak",
        [
            *(
                with_real_quartic(
                    response(factors, each, (*MOVING_LOAD, *extras)),
                    polynomial,
                    each.operator,
                    chain,
                )
                for each in quantities
            ),
            replace(speed, where=chain.where, scale=sp.root(4 * k * EI / m**2, 4)),
        ],
        title="A moving load with axial force and a shear layer",
        summary="A welded rail is compressed on a hot day, which lowers its critical speed. A "
        "Pasternak layer couples the foundation's springs, which raises it. N = G = 0 gives the "
        "plain beam.",
        steps=[
            Step(
                "Tension and the layer both resist curvature.",
                (equation, TRAVELLING_FORCE),
                (tension, N + G),
            ),
            quartic_step(polynomial),
        ],
    )
