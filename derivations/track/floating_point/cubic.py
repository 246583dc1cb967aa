"""Viete's solution of a cubic."""

from functools import cache

import sympy as sp

from ...records.substitution import confirm
from ..named_values import NamedValues, cases


def depress(cubic: sp.Expr, unknown: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Return e, Q and R. The roots are e + 2 sqrt(Q) C, where 4 C^3 - 3 C = R / Q^(3/2)."""
    _, second, first, constant = sp.Poly(cubic, unknown).monic().all_coeffs()
    shift = -second / 3
    square, cube = shift**2 - first / 3, shift**3 - shift * first / 2 - constant / 2
    w = unknown - shift
    monic = unknown**3 + second * unknown**2 + first * unknown + constant
    confirm(
        "the depressed cubic is the given one", sp.expand(w**3 - 3 * square * w - 2 * cube - monic)
    )
    return shift, square, cube


@cache
def _trisection_series(gap: sp.Symbol) -> sp.Expr:
    """Return seven terms of the C near 1 with 4 C^3 - 3 C = 1 - 2 gap."""
    series = sp.S.One
    for n in range(1, 7):  # the slope of the cubic is 9 there
        series -= sp.Poly(4 * series**3 - 3 * series - 1 + 2 * gap, gap).nth(n) * gap**n / 9
    return series


def largest_root(chain: NamedValues, cubic: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
    """Return the largest real root of a real cubic that has a maximum and a minimum."""
    shift, square, cube = depress(cubic, unknown)
    Q = chain.let("Q", square)
    size = chain.let("H", sp.sqrt(Q))
    rho = chain.let("rho", cube / (Q * size))
    # The root is smooth at rho = 1, where its two closed forms are not. Light damping lies there.
    gap = chain.let("epsilon", (1 - rho) / 2)
    angle = sp.Dummy()
    for function in (sp.cos, sp.cosh):
        confirm(
            "the angle is trisected",
            sp.expand_trig(function(3 * angle)) - 4 * function(angle) ** 3 + 3 * function(angle),
        )
    cosine = cases(
        (sp.horner(_trisection_series(gap)), abs(gap) < sp.Rational(1, 150)),
        (sp.cos(sp.acos(rho) / 3), gap > 0),
        (sp.cosh(sp.log(rho + sp.sqrt(rho - 1) * sp.sqrt(rho + 1)) / 3), sp.true),
    )
    return shift + 2 * size * chain.let("C", cosine)
