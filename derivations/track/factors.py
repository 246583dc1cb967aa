"""The characteristic quartic of a moving load, as the product of two quadratic factors.

The waves of the factor a decay ahead of the load, and those of the factor b behind it. In the
beam's own units, A stands for the speed, B for the damping and tau for shear deformation.
"""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from ..records.formula import Step
from ..records.substitution import confirm
from .equation import s

A, B, tau = sp.symbols("A B tau", real=True)
r_a, r_b, p_a, p_b = sp.symbols("r_a r_b p_a p_b", real=True)
S, d = sp.symbols("S d", real=True)  # p_a + p_b and p_a - p_b
y, g, h = sp.symbols("y g h", real=True)  # S from its undamped value; see `splitting_steps`

QUARTIC = s**4 + tau * B * s**3 + A * s**2 - B * s + 1
FACTORS = (s**2 + r_a * s + p_a) * (s**2 - r_b * s + p_b)


@dataclass(frozen=True)
class Factor:
    """The polynomial s^2 + rate s + product, whose waves decay as the distance grows."""

    rate: sp.Expr
    product: sp.Expr


@cache
def match_coefficients() -> tuple[dict[sp.Symbol, sp.Expr], sp.Expr]:
    """Return the rates, and the right side K of the resolvent cubic (S - A)(S^2 - 4) = K."""
    cubic, square, linear, _ = sp.Poly(FACTORS - QUARTIC, s).all_coeffs()
    rates = {r: sp.factor(rate) for r, rate in sp.solve([cubic, linear], [r_a, r_b]).items()}
    confirm(
        "the square follows from the factors' coefficients", square - (p_a + p_b - A - r_a * r_b)
    )
    right_side = sp.cancel(rates[r_a] * rates[r_b] * (p_a - p_b) ** 2).subs(p_a, S - p_b)
    # The constant terms give p_a p_b = 1, and so (p_a - p_b)^2 = S^2 - 4.
    return rates, sp.factor(sp.rem(right_side, (S - p_b) * p_b - 1, p_b))


def splitting_steps(*, cubic_term: bool) -> list[Step]:
    """Return the steps from the quartic to its factors, with or without its term in s^3."""
    rates, right_side = match_coefficients()
    case = {} if cubic_term else {tau: 0}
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
            ((S - A) * (S**2 - 4), right_side.subs(case)),
        ),
        Step(
            "Only its largest root makes both rates positive. Let y be the distance of that root "
            "from the undamped one, max(2, A), with delta = A - 2, g = |delta| and "
            "h = 2 + max(2, A). Viete's formula for the reciprocal of y then needs no iteration. "
            "At c = 0 it gives the limit of vanishing damping: the radiation condition.",
            (y * (y + g) * (y + h), right_side.subs(case).subs(S, y + h - 2)),
        ),
    ]
