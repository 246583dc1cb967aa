"""Splits the real quartic of a steadily moving load into the factors ahead of it and behind."""

from dataclasses import dataclass
from functools import cache

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..formula import Condition, Step
from .chain import Chain
from .cubic import largest_root
from .equation import EI, V, c, confirm, k, m, s

A, B, tau, S, d, y, g, h, W = sp.symbols("A B tau S d y g h W", real=True)
r_a, r_b, p_a, p_b = sp.symbols("r_a r_b p_a p_b", real=True)
QUARTIC = s**4 + tau * B * s**3 + A * s**2 - B * s + 1
FACTORS = (s**2 + r_a * s + p_a) * (s**2 - r_b * s + p_b)


@dataclass(frozen=True)
class Factor:
    """The polynomial s^2 + rate s + product, whose waves decay as the distance grows."""

    rate: sp.Expr
    product: sp.Expr


@dataclass(frozen=True)
class Split:
    """A quartic's factors, in units of `wavenumber`. `gap` is the difference of their products."""

    chain: Chain
    wavenumber: sp.Expr
    ahead: Factor
    behind: Factor
    gap: sp.Expr
    conditions: tuple[Condition, ...]


@cache
def _matched() -> tuple[dict[sp.Symbol, sp.Expr], sp.Expr]:
    """Match coefficients. Return the rates, and K in the resolvent (S - A)(S^2 - 4) = K."""
    cubic, square, linear, _ = sp.Poly(FACTORS - QUARTIC, s).all_coeffs()
    rates = {r: sp.factor(rate) for r, rate in sp.solve([cubic, linear], [r_a, r_b]).items()}
    confirm(square - (p_a + p_b - A - r_a * r_b))
    load = sp.cancel(rates[r_a] * rates[r_b] * (p_a - p_b) ** 2).subs(p_a, S - p_b)
    # The constant terms give p_a p_b = 1, and so (p_a - p_b)^2 = S^2 - 4.
    return rates, sp.factor(sp.rem(load, (S - p_b) * p_b - 1, p_b))


def split(polynomial: sp.Expr, *limits: Condition) -> Split:
    """Return the factors of a quartic in s. `limits` keep its first coefficient positive."""
    chain = Chain()
    a4, a3, a2, a1, a0 = sp.Poly(polynomial, s).all_coeffs()
    leading = chain.let("a_4", sp.factor(a4))
    force = chain.let("F", sp.sqrt(chain.let("F_2", a0 * leading)))
    wavenumber = chain.let("lambda", sp.sqrt(chain.let("lambda_2", a0 / force)))
    damping = chain.let("B", -a1 * wavenumber / a0)
    skew = chain.let("tau", sp.factor(-a3 / a1) * wavenumber**2)
    if (a4, a2) == (EI, m * V**2):
        excess = chain.let("delta", _exact_excess(chain, force))
        off_resonance = (abs(excess) > 4e-15) | (abs(damping) > 1e-60)
    else:
        excess = chain.let("delta", a2 / force - 2)
        terms = sum(abs(term) for term in sp.Add.make_args(a2))
        off_resonance = abs(excess) + abs(damping) > 1e-9 * terms / force
    conditions = [
        *limits,
        Condition(
            abs(excess) + abs(damping) <= 1e40,
            V,
            "speed and damping, in the beam's own units, must stay below 1e20 and 1e40",
        ),
        Condition(
            off_resonance,
            V,
            "there is no steady state at the critical speed without damping. Change V or raise c",
        ),
    ]
    if skew != 0:
        rule = "c^2 V^2 must be at most 1e6 k (GA - m V^2)"
        conditions.append(Condition(skew * damping**2 <= 1e6, c, rule))
    ahead, behind, gap = _factors(chain, excess, damping, skew)
    return Split(chain, wavenumber, ahead, behind, gap, tuple(conditions))


def _exact_excess(chain: Chain, force: sp.Expr) -> sp.Expr:
    """Return m V^2 / F - 2 with the rounding errors of its terms, which cancel at resonance."""
    square, square_lost = chain.exact_product("V_2", V, V)
    product, product_lost = chain.exact_product("F_2", k, EI)
    force_lost = (product_lost - fma(force, force, -product)) / force
    lost = chain.let("delta_0", m * square_lost - force_lost)
    return (fma(m, square, -2 * force) + lost) / force


def _factors(
    chain: Chain, excess: sp.Expr, damping: sp.Expr, skew: sp.Expr
) -> tuple[Factor, Factor, sp.Expr]:
    rates, load = _matched()
    load = load.subs({B: damping, tau: skew})
    slow = excess < 0
    chain.choose("g", slow, -excess, excess)
    chain.choose("h", slow, 4, excess + 4)
    for case in ({A: 2 - g, h: 4}, {A: 2 + g, h: g + 4}):
        shifted = ((S - A) * (S**2 - 4)).subs(S, y + h - 2) - y * (y + g) * (y + h)
        confirm(shifted.subs(case))
    cubic = y * (y + g) * (y + h) - load.subs(S, y + h - 2)
    # In W = K(0) / y the wanted root is the largest, and Viete's terms have one sign.
    constant = chain.let("K", load.subs(S, h - 2))
    inverted = sp.Poly(cubic, y).all_coeffs()[:3]
    reciprocal = W**3 - sum(a * constant ** (2 - n) * W**n for n, a in enumerate(inverted))
    root = constant / chain.let("W", largest_root(chain, reciprocal, W))
    if skew != 0:  # the terms may now differ in sign, and a Newton step mends what cancels
        first = chain.let("y_0", root)
        root = first - (cubic / cubic.diff(y)).subs(y, first)
    chain.let("y", root)

    # d^2 = S^2 - 4 and r_a r_b = S - A. Each case takes the root that cannot vanish in it.
    total = chain.let("S", y + h - 2)
    bias = sp.cancel(load / damping**2)
    size = chain.choose("z", slow, (y + g) / bias, (y + g) * (y + h))
    size = chain.let("z_1", sp.sqrt(size))
    size = chain.choose("z_2", slow | (V >= 0), size, -size)
    quotient = chain.let("z_3", damping / size)
    gap, rate = chain.choose("d", slow, quotient, size), chain.choose("r", slow, size, quotient)
    larger = chain.let("p_1", (total + abs(gap)) / 2)
    smaller = chain.let("p_2", 1 / larger)
    chain.choose("p_a", gap >= 0, larger, smaller)
    chain.choose("p_b", gap >= 0, smaller, larger)
    ahead, behind = (
        Factor(chain.let(r.name, rate * sp.cancel(rates[r] * (p_a - p_b) / B).subs(tau, skew)), p)
        for r, p in ((r_a, p_a), (r_b, p_b))
    )
    return ahead, behind, gap


def splitting_steps(*, skewed: bool) -> list[Step]:
    """Return the steps of `split`. Only a `skewed` quartic has a cubic term."""
    rates, load = _matched()
    case = {} if skewed else {tau: 0}
    return [
        Step(
            "Divide D by k, and measure s in the wavenumber lambda that makes the first "
            "coefficient 1. A then stands for the speed, 2 being critical, and B for the damping. "
            "Two roots lie left of the imaginary axis and two right, so the quartic splits into "
            "two real quadratics: the waves that decay ahead of the load, and those behind.",
            (QUARTIC.subs(case), FACTORS),
        ),
        Step(
            "Matching coefficients leaves one cubic, the resolvent, for S = p_a + p_b.",
            *((r, rate.subs(case)) for r, rate in rates.items()),
            (p_a * p_b, 1),
            ((S - A) * (S**2 - 4), load.subs(case)),
        ),
        Step(
            "Only its largest root makes both rates positive. Let y be the distance of that root "
            "from the undamped one, max(2, A), with delta = A - 2, g = |delta| and "
            "h = 2 + max(2, A). Viete's formula for the reciprocal of y then needs no iteration. "
            "At c = 0 it gives the limit of vanishing damping: the radiation condition.",
            (y * (y + g) * (y + h), load.subs(case).subs(S, y + h - 2)),
        ),
    ]
