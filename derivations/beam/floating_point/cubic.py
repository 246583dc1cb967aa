"""Viete's solution of a cubic."""

import sympy as sp

from ..chain import Chain, cases


def depress(cubic: sp.Expr, unknown: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Return e, Q and R. The roots are e + 2 sqrt(Q) C, where 4 C^3 - 3 C = R / Q^(3/2)."""
    _, second, first, constant = sp.Poly(cubic, unknown).monic().all_coeffs()
    shift = -second / 3
    return shift, shift**2 - first / 3, shift**3 - shift * first / 2 - constant / 2


def largest_root(chain: Chain, cubic: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
    """Return the largest real root of a real cubic that has a maximum and a minimum."""
    shift, square, cube = depress(cubic, unknown)
    Q = chain.let("Q", square)
    size = chain.let("H", sp.sqrt(Q))
    rho = chain.let("rho", cube / (Q * size))
    # The root is smooth at rho = 1, where its two closed forms are not. Light damping lies there.
    gap = chain.let("epsilon", (1 - rho) / 2)
    third = sp.Rational(1, 3)
    series = sum(
        sp.rf(-third, n) * sp.rf(third, n) / (sp.rf(sp.S.Half, n) * sp.factorial(n)) * gap**n
        for n in range(7)
    )
    cosine = cases(
        (sp.horner(series), abs(gap) < sp.Rational(1, 150)),
        (sp.cos(sp.acos(rho) / 3), gap > 0),
        (sp.cosh(sp.log(rho + sp.sqrt(rho - 1) * sp.sqrt(rho + 1)) / 3), sp.true),
    )
    return shift + 2 * size * chain.let("C", cosine)
