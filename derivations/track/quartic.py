"""Splits the real quartic of a constant moving force into the factors ahead of it and behind."""

from dataclasses import dataclass

import sympy as sp

from ..records.formula import Condition
from .equation import V, c, s
from .factors import Factor
from .floating_point.resolvent import distance_from_resonance, real_factors
from .named_values import NamedValues


@dataclass(frozen=True)
class QuarticFactors:
    """A quartic's factors, in units of `wavenumber`. `gap` is the difference of their products.

    `blur(product)` is the square of how much rounding grows in a factor's roots, or 0.
    """

    chain: NamedValues
    wavenumber: sp.Expr
    ahead: Factor
    behind: Factor
    gap: sp.Expr
    blur: sp.Lambda
    conditions: tuple[Condition, ...]


def split(
    polynomial: sp.Expr, *limits: Condition, where: NamedValues | None = None
) -> QuarticFactors:
    """Return the factors of a quartic in s. `limits` keep its first coefficient positive."""
    chain = NamedValues(where.where if where else {})
    a4, a3, a2, a1, a0 = sp.Poly(polynomial, s).all_coeffs()

    # In units of the wavenumber, and over a0, it is s^4 + tau B s^3 + (2 + delta) s^2 - B s + 1.
    rigidity = chain.let("a_4", sp.factor(a4))
    force = chain.let("F", sp.sqrt(chain.let("F_2", a0 * rigidity)))  # half the buckling load
    wavenumber = chain.let("lambda", sp.sqrt(chain.let("lambda_2", a0 / force)))
    B = chain.let("B", -a1 * wavenumber / a0)
    tau = chain.let("tau", sp.factor(-a3 / a1) * wavenumber**2)
    delta, is_off_resonance, blur = distance_from_resonance(chain, a4, a2, force, B)

    conditions = [
        *limits,
        Condition(
            abs(delta) + abs(B) <= 1e40,
            V,
            "speed and damping, in the beam's own units, must stay below 1e20 and 1e40",
        ),
        Condition(
            is_off_resonance,
            V,
            "there is no steady state at the critical speed without damping. Change V or raise c",
        ),
    ]
    if tau != 0:
        rule = "c^2 V^2 must be at most 1e6 k (GA - m V^2)"
        conditions.append(Condition(tau * B**2 <= 1e6, c, rule))
    ahead, behind, gap = real_factors(chain, delta, B, tau)
    return QuarticFactors(chain, wavenumber, ahead, behind, gap, blur, tuple(conditions))
