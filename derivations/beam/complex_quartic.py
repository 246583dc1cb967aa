"""Splits the complex quartic of an oscillating load into the factors ahead of it and behind."""

import sympy as sp

from .chain import Chain
from .cubic import depress
from .equation import c, k, m, s
from .quartic import Factor


def split_complex(
    chain: Chain, polynomial: sp.Expr, wavenumber: sp.Expr
) -> tuple[Factor, Factor, sp.Expr, sp.Expr]:
    """Return both factors of s^4 + A s^2 - B s + K, the gap between their products, and a doubt.

    `polynomial` takes that form in units of `wavenumber`. The doubt over the squared resultant
    is the factor by which the response magnifies rounding errors.
    """
    scaled = sp.Poly(polynomial.subs(s, wavenumber * s), s)
    A = chain.let("A", scaled.nth(2))
    B, K = chain.let_complex("B", -scaled.nth(1)), chain.let_complex("K", scaled.nth(0))
    roots = _ferrari(chain, A, B, K)

    quartic = s**4 + A * s**2 - B * s + K
    per_damping = sp.sqrt(k * m) * scaled.as_expr().diff(c)
    trace = chain.let("epsilon", 1e-13 * (1 + A + sp.sqrt(abs(K))))
    is_ahead = []
    for n, root in enumerate(roots, start=1):
        steepness = chain.let_complex(f"D_{n}", quartic.diff(s).subs(s, root))
        push = per_damping.subs(s, root) * sp.conjugate(steepness)
        moved = chain.let_complex(f"m_{n}", root * (abs(steepness) ** 2 + trace**2) - trace * push)
        is_ahead.append(chain.choose(f"a_{n}", sp.re(moved) < 0, 1, 0))
    pairs = list(zip(is_ahead, roots, strict=True))
    rate = chain.let_complex("r_1", -sum(a * root for a, root in pairs))
    gap = chain.let_complex(
        "d_1",
        sp.Mul(*(a * root + (1 - a) for a, root in pairs))
        - sp.Mul(*((1 - a) * root + a for a, root in pairs)),
    )

    # Matching coefficients gives r d = B and (r^2 + A)^2 - d^2 = 4 K.
    total = chain.let_complex("S_1", rate**2 + A)
    misfit = sp.Matrix([rate * gap - B, (total**2 - gap**2 - 4 * K) / 2])
    jacobian = sp.Matrix([[gap, rate], [2 * rate * total, -gap]])
    step = jacobian.adjugate() * misfit / chain.let_complex("Delta_1", jacobian.det())
    rate, gap = chain.let_complex("r", rate - step[0]), chain.let_complex("d", gap - step[1])

    total = chain.let_complex("S", rate**2 + A)
    ahead, behind = _products(chain, total, gap, K, "")
    terms = abs(total) ** 2 + abs(gap) ** 2 + 4 * (1 + abs(K))
    doubt = terms * (abs(gap) ** 2 + abs(rate) ** 2 * (abs(total) + abs(rate) ** 2))
    two_each_side = abs(sum(is_ahead) - 2) < sp.S.Half
    doubt = chain.choose("kappa", two_each_side, doubt, sp.oo)
    return Factor(rate, ahead), Factor(rate, behind), gap, doubt


def roots_of(
    chain: Chain, rate: sp.Expr, product: sp.Expr, tag: str
) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Return minus the larger and the smaller root of a factor, and half their difference."""
    root = chain.let_complex(f"w{tag}", sp.sqrt(rate**2 / 4 - product))
    aligned = abs(rate + 2 * root) >= abs(rate - 2 * root)
    half_gap = chain.choose_complex(f"h{tag}", aligned, root, -root)
    larger = chain.let_complex(f"nu{tag}", rate / 2 + half_gap)
    return larger, chain.let_complex(f"mu{tag}", product / larger), half_gap


def _products(
    chain: Chain, total: sp.Expr, gap: sp.Expr, K: sp.Expr, tag: str
) -> tuple[sp.Expr, sp.Expr]:
    """Return (total +- gap) / 2, the smaller of them from their product K."""
    first, second = total + gap, total - gap
    first_is_larger = abs(first) >= abs(second)
    return (
        chain.choose_complex(f"p_a{tag}", first_is_larger, first / 2, 2 * K / second),
        chain.choose_complex(f"p_b{tag}", first_is_larger, 2 * K / first, second / 2),
    )


def _ferrari(chain: Chain, A: sp.Expr, B: sp.Expr, K: sp.Expr) -> list[sp.Expr]:
    """Return the four roots, in no order."""
    z = sp.Dummy()
    shift, square, cube = depress(z * ((z + A) ** 2 - 4 * K) - B**2, z)
    # The trace added keeps Q = 0 from being a special case.
    size = chain.let_complex("H", sp.sqrt(square + 1e-40 * sp.I))
    ratio = chain.let_complex("rho_0", sp.expand(cube) / size**3)
    sign = chain.choose("sigma_0", sp.re(ratio) >= 0, 1, -1)
    rho = sign * ratio
    third = chain.let_complex("C", (rho + sp.sqrt(rho - 1) * sp.sqrt(rho + 1)) ** sp.Rational(1, 3))
    z = chain.let_complex("z", shift + sign * size * (third + 1 / third))

    # r^2 = z and d^2 = (z + A)^2 - 4 K. The one that cancels less gives the other by r d = B.
    gap_squared = chain.let_complex("z_1", (z + A) ** 2 - 4 * K)
    by_rate = abs(z) * (A + abs(size)) >= abs(gap_squared)
    first = chain.choose_complex("z_2", by_rate, z, gap_squared)
    first = chain.let_complex("z_3", sp.sqrt(first))
    rate = chain.choose_complex("r_0", by_rate, first, B / first)
    gap = chain.choose_complex("d_0", by_rate, B / first, first)
    one, other = _products(chain, z + A, gap, K, "0")
    pairs = roots_of(chain, rate, one, "_1")[:2], roots_of(chain, -rate, other, "_2")[:2]
    return [-root for pair in pairs for root in pair]
