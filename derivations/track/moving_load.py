"""A constant force that moves along an Euler-Bernoulli beam on a viscoelastic foundation."""

import sympy as sp

from ..records.formula import Argument, Derivation, Evidence, Formula, Step
from ..records.symbols import DEFLECTION, OF_BEAMS, with_symbols
from .critical import critical_damping, critical_speed
from .equation import (
    BEAM,
    FORCE,
    FOUNDATION,
    MOMENT,
    MOVING_LOAD,
    SOURCE,
    SPEED,
    TRACK,
    TRAVELLING_FORCE,
    UNDAMPED_TRACK,
    P,
    V,
    X,
    s,
    t,
    transform,
    u,
    x,
)
from .factors import Factor, splitting_steps
from .floating_point.waves import LOST_PHASE, Wave
from .kenney import Kenney, swings, undamped_steps
from .named_values import NamedValues
from .quartic import QuarticFactors, split
from .residues import Quantity, Side, deflection, moment, residue_step, response, shear

_J = sp.Symbol("j", integer=True, positive=True)


@with_symbols(
    OF_BEAMS
    | {
        "peak_deflection": DEFLECTION,
        "velocity": "v",
        "acceleration": "a",
        "foundation_pressure": "p",
        "critical_speed": "V_cr",
    }
)
def derive() -> Derivation:
    polynomial = transform(BEAM)
    factors = split(polynomial)
    quantities = [
        deflection(),
        Quantity("slope", "slope du/dx", "1", transform(u.diff(x))),
        moment(transform(MOMENT)),
        shear(transform(MOMENT.diff(x))),
        Quantity("velocity", "velocity of the beam, downwards", "m/s", transform(u.diff(t))),
        Quantity(
            "acceleration", "acceleration of the beam, downwards", "m/s^2", transform(u.diff(t, 2))
        ),
        Quantity(
            "foundation_pressure",
            "force per length on the foundation, k u + c du/dt",
            "N/m",
            transform(FOUNDATION),
            transform(FOUNDATION - BEAM),
        ),
    ]
    return Derivation(
        "moving_load",
        [
            *(_in_kenneys_form(factors, quantity) for quantity in quantities),
            critical_speed(polynomial, UNDAMPED_TRACK),
            critical_damping(polynomial),
            *map((form := Kenney()).shown, _peak(factors), form.peak()),
            *map((form := Kenney()).shown, _roots(factors), form.root(_J)),
            _free_wave(),
        ],
        title="A moving load on a beam",
        summary="The steady state of an infinite beam on springs and dashpots under a force that "
        "moves at a constant speed: a rail on its track bed, or a tunnel on the sea floor. The "
        "closed forms hold at every speed and damping.",
        steps=[
            *_transform_steps(polynomial),
            *splitting_steps(cubic_term=False),
            residue_step(),
            *undamped_steps(),
        ],
        source=SOURCE,
    )


def _in_kenneys_form(factors: QuarticFactors, quantity: Quantity) -> Formula:
    form = Kenney()
    return form.shown(response(factors, quantity, MOVING_LOAD), form.response(quantity.operator))


def _transform_steps(polynomial: sp.Expr) -> list[Step]:
    D, v = sp.Function("D"), sp.Symbol("v")
    integral = sp.Integral(sp.exp(-sp.I * v * X) / D(-sp.I * v), (v, -sp.oo, sp.oo))
    return [
        Step("The beam carries a force that travels with it.", (BEAM, TRAVELLING_FORCE)),
        Step(
            "In the steady state u depends on X = x - V t alone. The equation multiplies a wave "
            "exp(s X) by a quartic D(s), and the Fourier transform gives u as an integral. The "
            "paper's wavenumber is v = i s.",
            (D(s), polynomial),
            (u, P / (2 * sp.pi) * integral),
        ),
    ]


def _peak(factors: QuarticFactors) -> list[Formula]:
    chain = NamedValues(factors.chain.where)
    side = Side(chain, factors, chain.choose("sigma", V >= 0, -1, 1))
    value, slope, curvature = side.derivatives[:3]
    distance = chain.let("eta", side.wave.first_crest(value, slope, curvature))
    step = Step(
        "The beam slopes down towards the wake of the load, where the waves are the larger. The "
        "peak is the first crest there. Without damping, above the critical speed, all later "
        "crests are as deep."
    )
    return [
        Formula(
            "peak_deflection",
            side.amplitude * side.wave.at(distance, value, slope),
            (SPEED, FORCE, *TRACK),
            meaning="greatest deflection in the direction of the load",
            unit="m",
            evidence=Evidence.symbolic(),
            where=chain.where,
            conditions=factors.conditions,
            steps=[step],
        ),
        Formula(
            "peak_position",
            side.sign * distance / factors.wavenumber,
            (SPEED, *TRACK),
            meaning="x - V t at the greatest deflection",
            unit="m",
            evidence=Evidence.symbolic(),
            where=chain.where,
            conditions=factors.conditions,
        ),
    ]


def _roots(factors: QuarticFactors) -> list[Formula]:
    j = _J
    number = Argument(j, "root: 1 and 2 in the upper half-plane, 3 and 4 in the lower", at_most=4)
    chain = NamedValues(factors.chain.where)
    side = Side(chain, factors, chain.choose("sigma", j >= 3, 1, -1))
    wave, first = side.wave, sp.Eq(j, 1) | sp.Eq(j, 3)
    real = sp.Piecewise((0, wave.square <= 0), (wave.omega, first), (-wave.omega, True))
    imaginary = sp.Piecewise((wave.decay, wave.square >= 0), (wave.slow, first), (wave.fast, True))
    step = Step(
        "The roots v = i s are numbered as in the paper, anticlockwise from the first quadrant. "
        "Where a pair lies on the imaginary axis, the root nearer to zero comes first."
    )
    return [
        Formula(
            f"root_{name}",
            -side.sign * factors.wavenumber * part,
            (number, SPEED, *TRACK),
            meaning=f"{meaning} part of a root v of EI v^4 - m V^2 v^2 + i c V v + k",
            unit="1/m",
            evidence=Evidence.symbolic(),
            where=chain.where,
            conditions=factors.conditions,
            steps=steps,
            scale=factors.wavenumber * sp.sqrt(wave.factor.product),
        )
        for name, meaning, part, steps in (
            ("real", "real", real, [step]),
            ("imag", "imaginary", imaginary, []),
        )
    ]


def _free_wave() -> Formula:
    distance, rate = sp.symbols("eta r", nonnegative=True)
    value, slope = sp.symbols("Y_0 Y_1", real=True)
    product = sp.Symbol("p", positive=True)
    chain = NamedValues()
    formula = Formula(
        "free_wave",
        Wave(chain, Factor(rate, product)).at(distance, value, slope),
        (
            Argument(distance, "distance from the start", "m"),
            Argument(value, "value at the start", "any"),
            Argument(slope, "slope at the start", "any/m"),
            Argument(rate, "minus the sum of the two roots s", "1/m"),
            Argument(product, "product of the two roots s", "1/m^2"),
        ),
        meaning="solution of y'' + r y' + p y = 0",
        unit="any",
        evidence=Evidence.symbolic(),
        where=chain.where,
        steps=[
            Step(
                "All the axles of a train that lie to one side of a point send it waves with the "
                "same two roots. Their sum is one such wave, which this function carries from an "
                "axle to the point or to the next axle."
            )
        ],
        scale=abs(value) + abs(slope) / (rate + sp.sqrt(product)),
        refusal=LOST_PHASE,
    )
    shown = NamedValues()
    even, odd = swings(shown, shown.let("K", product - rate**2 / 4), distance)
    wave = sp.exp(-rate * distance / 2) * (value * even + (slope + rate * value / 2) * odd)
    return formula.shown_as(wave, shown.where)
