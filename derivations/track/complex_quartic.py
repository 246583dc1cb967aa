"""Splits the complex quartic of an oscillating force into the factors ahead of it and behind."""

from dataclasses import dataclass

import sympy as sp

from .equation import c, k, m, s
from .factors import Factor
from .floating_point.ferrari import four_roots, polished_factors, rounding_sensitivity
from .named_values import NamedValues


@dataclass(frozen=True)
class ComplexSplit:
    """The factors of s^4 + A s^2 - B s + K. `gap` is the difference of their products.

    `sensitivity` over the squared resultant is the condition number of the response.
    """

    ahead: Factor
    behind: Factor
    gap: sp.Expr
    sensitivity: sp.Expr


def split_complex(chain: NamedValues, polynomial: sp.Expr, wavenumber: sp.Expr) -> ComplexSplit:
    """Return the factors of a quartic that starts with s^4 in units of `wavenumber`."""
    scaled = sp.Poly(polynomial.subs(s, wavenumber * s), s)
    A = chain.let("A", scaled.nth(2))
    B, K = chain.let_complex("B", -scaled.nth(1)), chain.let_complex("K", scaled.nth(0))
    roots = four_roots(chain, A, B, K)

    by_damping = sp.sqrt(k * m) * scaled.as_expr().diff(c)
    little_damping = chain.let("epsilon", 1e-13 * (1 + A + sp.sqrt(abs(K))))
    ahead = _radiation_condition(
        chain, roots, s**4 + A * s**2 - B * s + K, by_damping, little_damping
    )

    # A factor's rate is minus the sum of its two roots, and its product is theirs.
    sides = list(zip(ahead, roots, strict=True))
    rate = chain.let_complex("r_1", -sum(is_ahead * root for is_ahead, root in sides))
    product_ahead = sp.Mul(*(is_ahead * root + (1 - is_ahead) for is_ahead, root in sides))
    product_behind = sp.Mul(*((1 - is_ahead) * root + is_ahead for is_ahead, root in sides))
    gap = chain.let_complex("d_1", product_ahead - product_behind)

    factors, gap, total = polished_factors(chain, rate, gap, A, B, K)
    sensitivity = rounding_sensitivity(factors[0].rate, gap, total, K)
    two_on_each_side = (sum(ahead) - 2) ** 2 < sp.S.Half
    return ComplexSplit(*factors, gap, chain.choose("kappa", two_on_each_side, sensitivity, sp.nan))


def _radiation_condition(
    chain: NamedValues, roots: list[sp.Expr], quartic: sp.Expr, by_damping: sp.Expr, added: sp.Expr
) -> list[sp.Expr]:
    """Return 1 for each root whose wave lies ahead of the load, and 0 for the others.

    A wave lies ahead if it decays that way once a little damping is `added`. That moves a root
    of the quartic D by -added (dD/dc) / (dD/ds).
    """
    ahead = []
    for n, root in enumerate(roots, start=1):
        slope = chain.let_complex(f"D_{n}", quartic.diff(s).subs(s, root))
        # Times |dD/ds|^2 + added^2, which keeps the sign and is finite at a double root.
        shift = added * (by_damping.subs(s, root) * sp.conjugate(slope))
        moved = chain.let_complex(f"m_{n}", root * (abs(slope) ** 2 + added**2) - shift)
        ahead.append(chain.choose(f"a_{n}", sp.re(moved) < 0, 1, 0))
    return ahead
