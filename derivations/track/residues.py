"""The response to a moving force, as the sum of the residues on one side of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..records.formula import Argument, Condition, Evidence, Formula, Step
from ..records.substitution import confirm
from .equation import P, V, k, s, t, u, x
from .factors import Factor, d, p_a, p_b, r_a, r_b
from .floating_point.waves import LOST_PHASE, Wave
from .named_values import NamedValues
from .quartic import QuarticFactors

RESULTANT = d**2 + (r_a + r_b) * (r_a * p_b + r_b * p_a)


@dataclass(frozen=True)
class Quantity:
    """A result, and the polynomial in s by which it follows from the response 1 / D(s).

    `on_roots` may give a polynomial that is equal at the roots of D and cancels less there.
    """

    name: str
    meaning: str
    unit: str
    operator: sp.Expr
    on_roots: sp.Expr | None = None


def deflection(operator: sp.Expr = sp.S.One) -> Quantity:
    return Quantity("deflection", "deflection, downwards", "m", operator)


def moment(operator: sp.Expr) -> Quantity:
    return Quantity("moment", "bending moment, sagging positive", "N m", operator)


def shear(operator: sp.Expr) -> Quantity:
    meaning = "shear force in the beam; right under the load, its value on the side of greater x"
    return Quantity("shear", meaning, "N", operator)


@cache
def residue_sums() -> list[sp.Expr]:
    """Sum the residues of s^n / D at the roots ahead, for n = 0, 1, 2, times the resultant."""
    own, other = s**2 + r_a * s + p_a, s**2 - r_b * s + p_b
    # If s^n / other = b s + a modulo own, the two residues add up to b.
    inverse = sp.invert(other, own, s)
    sums = (sp.Poly(sp.rem(s**n * inverse, own, s), s).nth(1) for n in range(3))
    resultant = RESULTANT.subs(d, p_a - p_b)
    confirm("that is the resultant of the two factors", resultant - sp.resultant(own, other, s))
    return [sp.factor(total * resultant).subs(p_a - p_b, d) for total in sums]


def quartic_step(polynomial: sp.Expr) -> Step:
    return Step(
        "In the steady state the equation multiplies a wave exp(s X), with X = x - V t, by a "
        "quartic. As on the page of moving_load it has two quadratic factors, whose constant terms "
        "add up to Sigma. In units of lambda, the roots on the side sigma of the load are "
        "-r/2 ± i sqrt(K), and the formula is the sum of their residues.",
        (sp.Function("D")(s), sp.collect(polynomial, s, sp.factor)),
    )


def residue_step() -> Step:
    resultant, eta, rate, product, omega, f_0, f_1 = sp.symbols("Delta eta r p omega f_0 f_1")
    swing = f_0 * sp.cos(omega * eta) + (f_1 + rate * f_0 / 2) * sp.sin(omega * eta) / omega
    wave, square = sp.exp(-rate * eta / 2) * swing, product - rate**2 / 4
    return Step(
        "The contour closes round the two roots of one factor. Their residues add up to a free "
        "wave in eta = lambda |X|, whose derivatives f_n at the load are rational in the factors. "
        "They are given here for the side ahead, with r = r_a and p = p_a; behind, a and b change "
        "places.",
        (u, P * sp.Symbol("lambda") * wave / (k * resultant)),
        (omega**2, square),
        *((sp.Symbol(f"f_{n}"), total) for n, total in enumerate(residue_sums())),
        (d, p_a - p_b),
        (resultant, RESULTANT),
    )


class Side:
    """The waves ahead of the load (`sign` = 1) or behind it (-1). `tag` ends their names."""

    def __init__(
        self, chain: NamedValues, split: QuarticFactors, sign: sp.Expr, tag: str = ""
    ) -> None:
        ahead, behind = split.ahead, split.behind
        self.chain, self.wavenumber, self.sign = chain, split.wavenumber, sign
        factor = Factor(
            chain.choose(f"r_s{tag}", sign > 0, ahead.rate, behind.rate),
            chain.choose(f"p_s{tag}", sign > 0, ahead.product, behind.product),
        )
        self.wave = Wave(chain, factor, tag, split.blur(factor.product))
        known = {r_a: ahead.rate, r_b: behind.rate, d: split.gap}
        resultant = chain.let("Delta", sp.factor_terms(RESULTANT.subs(known)))
        self.amplitude = chain.let("U", P * split.wavenumber / (k * resultant))
        # The first three derivatives are continuous, so they need no side but for their sign.
        self.derivatives = [
            chain.let(f"f_{n}{tag}", sign ** (n % 2) * sp.factor(total.subs(known)))
            for n, total in enumerate(residue_sums())
        ]
        for n in (3, 4):
            before, last = self.derivatives[-2:]
            following = -factor.rate * last - factor.product * before
            self.derivatives.append(chain.let(f"f_{n}{tag}", following))

    def start(self, quantity: Quantity) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """Return a quantity's value, slope and slow weight at the load, as `Wave.at` takes them."""
        f, wave = self.derivatives, self.wave
        weights = {
            n: weight * self.wavenumber**n * self.sign ** (n % 2)
            for (n,), weight in sp.Poly(quantity.operator, s).terms()
        }
        value, slope = (sum(w * f[n + order] for n, w in weights.items()) for order in (0, 1))
        slow_root = -self.sign * self.wavenumber * wave.slow
        on_slow_root = (quantity.on_roots or quantity.operator).subs(s, slow_root)
        return value, slope, on_slow_root * (f[1] + wave.fast * f[0])

    def scale(self, value: sp.Expr, slope: sp.Expr) -> sp.Expr:
        """Return the natural size of the wave that starts so."""
        rate, product = self.wave.factor.rate, self.wave.factor.product
        return abs(self.amplitude) * (abs(value) + abs(slope) / (rate + sp.sqrt(product)))


def offset(chain: NamedValues) -> sp.Expr:
    """Name the distance x - V t from the load, rounded once."""
    return chain.let("X", fma(-V, t, x))


def response(split: QuarticFactors, quantity: Quantity, arguments: Sequence[Argument]) -> Formula:
    """Return the formula of a quantity under a moving point force."""
    chain = NamedValues(split.chain.where)
    X = offset(chain)
    side = Side(chain, split, chain.choose("sigma", X >= 0, 1, -1))
    distance = chain.let("eta", split.wavenumber * abs(X))
    value, slope, slow_weight = side.start(quantity)
    value, slope = chain.let("Y_0", value), chain.let("Y_1", slope)
    total = side.amplitude * side.wave.at(distance, value, slope, slow_weight)
    scale = side.scale(value, slope)
    return response_formula(quantity, total, arguments, chain, split.conditions, scale)


def response_formula(
    quantity: Quantity,
    expression: sp.Expr,
    arguments: Sequence[Argument],
    chain: NamedValues,
    conditions: Sequence[Condition],
    scale: sp.Expr,
) -> Formula:
    return Formula(
        quantity.name,
        expression,
        arguments,
        meaning=quantity.meaning,
        unit=quantity.unit,
        evidence=Evidence.symbolic(),
        where=chain.where,
        conditions=conditions,
        scale=scale,
        refusal=LOST_PHASE,
    )
