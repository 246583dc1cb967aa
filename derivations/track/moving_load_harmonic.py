"""A moving force whose size oscillates: a wheel on a corrugated rail, or an unbalanced one."""

import sympy as sp

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Step
from ..records.symbols import OF_BEAMS, with_symbols
from .by_roots import with_complex_quartic
from .complex_quartic import split_complex
from .equation import (
    BEAM,
    EI,
    MOMENT,
    MOVING_LOAD,
    TRAVELLING_FORCE,
    P,
    V,
    c,
    k,
    m,
    s,
    t,
    transform,
    x,
)
from .factors import d, p_a, p_b, r_a, r_b
from .floating_point.ferrari import decay_rates
from .floating_point.waves import (
    LOST_PHASE,
    MOST_BLUR,
    MOST_PHASE,
    SERIES_BELOW,
    even_and_odd_series,
    two_exponentials,
)
from .named_values import NamedValues
from .residues import RESULTANT, Quantity, deflection, moment, offset, residue_sums

omega = sp.Symbol("omega", nonnegative=True)
_EXPONENT = s * (x - V * t) + sp.I * omega * t


@with_symbols(OF_BEAMS)
def derive() -> Derivation:
    polynomial = transform(BEAM, _EXPONENT)
    return Derivation(
        "moving_load_harmonic",
        [
            with_complex_quartic(_response(polynomial, each), polynomial, each.operator, omega)
            for each in (deflection(), moment(transform(MOMENT)))
        ],
        title="A harmonic moving load",
        summary="The steady state under a moving force P cos(omega t), as from an out-of-round "
        "wheel or a corrugated rail. The critical speed splits in two, and one of them falls to "
        "zero at the track's own frequency, sqrt(k / m). omega = 0 gives the constant force.",
        steps=[
            Step(
                "The force oscillates as it travels.", (BEAM, sp.cos(omega * t) * TRAVELLING_FORCE)
            ),
            Step(
                "The response is the real part of exp(i omega t) times a function of X = x - V t. "
                "Its quartic has complex coefficients, but still no cubic term.",
                (sp.Function("D")(s), sp.collect(polynomial, s)),
            ),
            Step(
                "The response is the sum of the residues on one side, at the roots z of the "
                "quartic in the units of moving_load. A wave belongs ahead of the load if it "
                "decays that way, or would with a trace of damping: the radiation condition. The "
                "two terms of g say so for a damped and for an undamped wave, and never differ in "
                "sign."
            ),
        ],
    )


def _response(polynomial: sp.Expr, quantity: Quantity) -> Formula:
    chain = NamedValues()
    wavenumber = chain.let("lambda", sp.root(k / EI, 4))
    factors = split_complex(chain, sp.expand(polynomial / k), wavenumber)
    ahead, behind, gap = factors.ahead, factors.behind, factors.gap
    known = {r_a: ahead.rate, r_b: behind.rate, p_a: ahead.product, p_b: behind.product, d: gap}
    resultant = chain.let_complex("Delta", RESULTANT.subs(known))

    X = offset(chain)
    sign = chain.choose("sigma", X >= 0, 1, -1)
    distance = chain.let("eta", wavenumber * abs(X))
    rate = ahead.rate
    product = chain.choose_complex("p", X >= 0, ahead.product, behind.product)
    f = [sign ** (n % 2) * total.subs(known) for n, total in enumerate(residue_sums())]
    f.append(-rate * f[2] - product * f[1])
    (((order,), weight),) = sp.Poly(quantity.operator, s).terms()
    value, slope = (chain.let_complex(f"Y_{n}", f[order + n]) for n in (0, 1))
    amplitude = chain.let("U", P * weight * wavenumber ** (order + 1) / k)

    fast, slow, half_gap = decay_rates(chain, rate, product, "")
    waves = [
        chain.let_complex(f"E_{n}", sp.exp(-root * distance)) for n, root in enumerate((slow, fast))
    ]
    phase = chain.let_complex("zeta", -(half_gap**2) * distance**2)
    cosine, sine = even_and_odd_series(phase)
    close = value * cosine + (slope + rate * value / 2) * distance * sine
    apart = two_exponentials(slow, fast, waves, value, slope)
    wave = sp.Piecewise(
        (sp.exp(-rate * distance / 2) * close, abs(phase) <= SERIES_BELOW),
        (apart / (2 * half_gap), True),
    )
    turning, lost = chain.exact_product("phi", omega, t)
    turn = sp.exp(sp.I * turning) * sp.exp(sp.I * lost)
    total = chain.let_complex("Z", turn * chain.let_complex("Y", wave) / resultant)
    radians = distance * (abs(slow) * abs(waves[0]) + abs(fast) * abs(waves[1]))
    keeps_digits = (factors.sensitivity < 1e10 * abs(resultant) ** 2) & (radians < MOST_PHASE)
    other = chain.choose_complex("p_o", X >= 0, behind.product, ahead.product)
    for root, envelope in zip((slow, fast), waves, strict=True):
        # Rounding moves a root by the size of the quartic's terms over its slope there. Within a
        # wavelength, the two roots of a factor may meet with no harm.
        terms = abs(root**4) + 1 + abs(product * other)
        steepness = abs(2 * rate * root + other - product) * (2 * abs(half_gap) * distance + 1)
        keeps_digits &= distance**2 * abs(envelope) * terms <= MOST_BLUR * steepness
    own_frequency = sp.sqrt(k / m)
    return Formula(
        quantity.name,
        sp.Piecewise((amplitude * sp.re(total), keeps_digits)),
        (*MOVING_LOAD, Argument(omega, "angular frequency of the load", "rad/s")),
        meaning=quantity.meaning,
        unit=quantity.unit,
        evidence=Evidence.symbolic(),
        where=chain.where,
        conditions=[
            Condition(
                m * V**2 <= 2e4 * sp.sqrt(k * EI), V, "it must be at most 100 critical speeds"
            ),
            Condition(omega <= 1e4 * own_frequency, omega, "it must be at most 1e4 sqrt(k / m)"),
            Condition(c <= 1e4 * m * own_frequency, c, "it must be at most 1e4 sqrt(k m)"),
        ],
        scale=abs(amplitude / resultant) * (abs(value) + abs(slope) / abs(fast)),
        refusal=f"the load is at a resonance with too little damping, or {LOST_PHASE}",
    )
