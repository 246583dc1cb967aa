"""A moving force on a Timoshenko beam, with shear deformation and rotary inertia."""

import sympy as sp

from ..records.formula import Argument, Condition, Derivation, Step
from ..records.symbols import OF_BEAMS, with_symbols
from .by_roots import with_real_quartic
from .critical import critical_speed
from .equation import (
    EI,
    FOUNDATION,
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
from .factors import splitting_steps
from .moving_load_rayleigh import BELOW_BAR_SPEED
from .quartic import split
from .residues import deflection, moment, quartic_step, response, shear


@with_symbols(OF_BEAMS | {"critical_speed": "V_cr"})
def derive() -> Derivation:
    GA, psi = sp.Symbol("GA", positive=True), sp.Function("psi")(x, t)
    extras = (ROTARY_INERTIA, Argument(GA, "shear stiffness, with its shear coefficient", "N"))
    shear_force, bending_moment = GA * (u.diff(x) - psi), -EI * psi.diff(x)
    forces = m * u.diff(t, 2) + FOUNDATION - shear_force.diff(x)
    moments = J * psi.diff(t, 2) + bending_moment.diff(x) - shear_force

    on_u, on_psi = (transform(moments, amplitudes={u: 1 - n, psi: n}) for n in (0, 1))
    wave = {u: sp.expand(on_psi / GA), psi: -on_u / GA}
    polynomial = transform(forces, amplitudes=wave)
    below_shear_speed = Condition(
        m * V**2 < (1 - 1e-9) * GA, V, "the load must be slower than the shear wave, sqrt(GA / m)"
    )
    factors = split(polynomial, BELOW_BAR_SPEED, below_shear_speed)
    quantities = [
        deflection(wave[u]),
        moment(transform(bending_moment, amplitudes=wave)),
        shear(transform(shear_force, amplitudes=wave)),
    ]

    # Resonance is a quadratic in F = sqrt(k (EI - J V^2)), with one root below GA.
    rotary = k * J / m
    force = k * EI / (rotary + sp.sqrt(rotary**2 + k * EI * (1 - rotary / GA)))
    resonates = Condition(
        k * EI < GA * (GA + rotary), GA, "so soft a beam has no resonance below the shear wave"
    )
    return Derivation(
        "moving_load_timoshenko",
        [
            *(
                with_real_quartic(
                    response(factors, each, (*MOVING_LOAD, *extras)), polynomial, each.operator
                )
                for each in quantities
            ),
            critical_speed(
                polynomial, (*UNDAMPED_TRACK, *extras), force * (2 - force / GA) / m, [resonates]
            ),
        ],
        title="A moving load on a Timoshenko beam",
        summary="Shear deformation matters for deep sections, such as a tunnel's, and for stiff "
        "foundations. A large GA gives the Rayleigh beam, and with J = 0 the plain one.",
        steps=[
            Step(
                "Forces and moments balance on a slice that deflects by u and turns by psi.",
                (forces, TRAVELLING_FORCE),
                (moments, 0),
            ),
            Step("In a wave exp(s X) the moments fix the ratio of the two.", *wave.items()),
            quartic_step(polynomial),
            *splitting_steps(cubic_term=True),
        ],
    )
