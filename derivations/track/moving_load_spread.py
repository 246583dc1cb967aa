"""A moving load that is spread evenly over a length."""

import sympy as sp
from sympy.codegen.cfunctions import expm1

from ..records.formula import Argument, Derivation, Formula, Step
from ..records.substitution import confirm
from ..records.symbols import OF_BEAMS, with_symbols
from .equation import BEAM, MOMENT, MOVING_LOAD, P, V, X, k, s, t, transform, x
from .floating_point.waves import Wave
from .kenney import Kenney
from .named_values import NamedValues, cases
from .quartic import QuarticFactors, split
from .residues import Quantity, Side, deflection, moment, offset, response_formula, shear

L = sp.Symbol("L", positive=True)


@with_symbols(OF_BEAMS)
def derive() -> Derivation:
    factors = split(transform(BEAM))
    quantities = [deflection(), moment(transform(MOMENT)), shear(transform(MOMENT.diff(x)))]
    _confirm_integrals()
    return Derivation(
        "moving_load_spread",
        [_shown(_spread(factors, quantity), quantity) for quantity in quantities],
        title="A moving load spread over a length",
        summary="A wheel's load reaches the track bed through sleepers, and a whole train acts on "
        "a tunnel much like a line load. A small L gives the point force.",
        steps=[
            Step(
                "The load P lies evenly on a length L, centred on X = x - V t = 0.",
                (BEAM, sp.Piecewise((P / L, abs(X) < L / 2), (0, True))),
            ),
            Step(
                "The response is the point force's, on the page of moving_load, integrated over "
                "the load. That leaves one wave W from each of its ends, and under it the "
                "settlement of the springs."
            ),
        ],
    )


def _shown(formula: Formula, quantity: Quantity) -> Formula:
    """Integrating along the load divides a wave by s. The pole at 0 gives the settlement P/(kL)."""
    form = Kenney()
    ends = [
        form.chain.let(
            f"W{tag}", form.response(quantity.operator / s, x - V * t + sign * L / 2, tag)
        )
        for sign, tag in ((1, "_1"), (-1, "_2"))
    ]
    front, back = (symbol for symbol in form.chain.where if symbol.name.startswith("X_"))
    is_under = (front >= 0) & (back < 0)
    settlement = sp.Piecewise((P * quantity.operator.subs(s, 0) / k, is_under), (0, True))
    return form.shown(formula, (ends[0] - ends[1] + settlement) / L)


def _confirm_integrals() -> None:
    """Integrate each of the two exponentials of a wave, against the forms that are used."""
    slow, fast, length = sp.symbols("mu nu ell", positive=True)
    xi = sp.Dummy()
    integrals = {a: sp.integrate(sp.exp(-a * xi), (xi, 0, length)) for a in (slow, fast)}
    impulse = (sp.exp(-slow * length) - sp.exp(-fast * length)) / (fast - slow)
    released = sp.exp(-slow * length) + slow * impulse
    area = (integrals[slow] - integrals[fast]) / (fast - slow)
    for decay, integral in integrals.items():
        confirm(
            "the wave's integral has this form",
            sp.cancel(impulse + (slow + fast) * area - decay * area - integral),
        )
    confirm(
        "the area follows from the slow integral",
        sp.cancel(area - (integrals[slow] - impulse) / fast),
    )
    confirm(
        "the area follows from the released wave", sp.cancel(area - (1 - released) / (slow * fast))
    )


def _spread(factors: QuarticFactors, quantity: Quantity) -> Formula:
    chain = NamedValues(factors.chain.where)
    X, wavenumber = offset(chain), factors.wavenumber
    parts, sizes = [], []
    for sign, tag in ((1, "_1"), (-1, "_2")):
        side = Side(chain, factors, sp.S(sign), tag)
        wave, near, far = side.wave, sign * X - L / 2, sign * X + L / 2
        start = chain.choose(f"eta{tag}", near >= 0, wavenumber * near, 0)
        covered = cases((L, near >= 0), (far, far > 0), (0, sp.true))
        length = chain.let(f"ell{tag}", wavenumber * covered)
        impulse = chain.let(f"g{tag}", wave.at(length, 0, 1, tag=f"{tag}_g"))
        area = chain.let(f"I{tag}", _area(wave, length, impulse, tag))
        weight = chain.let(f"J{tag}", impulse + wave.factor.rate * area)
        value, slope, slow_weight = side.start(quantity)
        value, slope = chain.let(f"Y_0{tag}", value), chain.let(f"Y_1{tag}", slope)
        integrated = (
            chain.let(f"Z_0{tag}", weight * value + area * slope),
            chain.let(f"Z_1{tag}", impulse * slope - wave.factor.product * area * value),
            (weight - wave.slow * area) * slow_weight,
        )
        parts.append(chain.let(f"u{tag}", wave.at(start, *integrated, tag=tag)))
        reach = 1 + wavenumber * L * wave.factor.product / (wave.factor.rate + wave.omega)
        sizes.append(side.scale(value, slope) / reach)
    arguments = (*MOVING_LOAD, Argument(L, "length of the load", "m"))
    total = side.amplitude * sum(parts) / (wavenumber * L)
    return response_formula(quantity, total, arguments, chain, factors.conditions, sum(sizes))


def _area(wave: Wave, length: sp.Expr, impulse: sp.Expr, tag: str) -> sp.Expr:
    """Return the integral, over a length, of the wave `impulse` that starts with a unit slope."""
    rate, product = wave.factor.rate, wave.factor.product
    taylor = (
        sp.Poly(sp.rem(s**n, s**2 + rate * s + product, s), s).nth(1) / sp.factorial(n + 1)
        for n in range(1, 7)
    )
    series = sum(term * length**n for n, term in enumerate(taylor, start=2))
    released = wave.at(length, 1, 0, tag=f"{tag}_h")
    return cases(
        (series, (rate + sp.sqrt(product)) * length < sp.Rational(1, 100)),
        (
            (-expm1(-wave.slow * length) / wave.slow - impulse) / wave.fast,
            2 * wave.square < -(wave.decay**2),
        ),
        ((1 - released) / product, sp.true),
    )
