"""Ferrari's factors (s^2 + r s + p_a)(s^2 - r s + p_b) of the complex s^4 + A s^2 - B s + K.

With the gap d = p_a - p_b, matching coefficients gives p_a + p_b = r^2 + A, r d = B and
(r^2 + A)^2 - d^2 = 4 K. Of two values that follow from each other, the one that cancels less is
always found first.
"""

import sympy as sp

from ...records.substitution import confirm
from ..equation import s
from ..factors import Factor
from ..named_values import NamedValues
from .cubic import depress


def four_roots(chain: NamedValues, A: sp.Expr, B: sp.Expr, K: sp.Expr) -> list[sp.Expr]:
    """Return the roots of the quartic, in no order."""
    _confirm_matching()
    rate_squared, spread = _resolvent_root(chain, A, B, K)
    gap_squared = chain.let_complex("z_1", (rate_squared + A) ** 2 - 4 * K)
    rate_first = abs(rate_squared) * (A + abs(spread)) >= abs(gap_squared)
    square = chain.choose_complex("z_2", rate_first, rate_squared, gap_squared)
    first = chain.let_complex("z_3", sp.sqrt(square))
    rate = chain.choose_complex("r_0", rate_first, first, B / first)
    gap = chain.choose_complex("d_0", rate_first, B / first, first)
    one, other = _products(chain, rate_squared + A, gap, K, "0")
    pairs = decay_rates(chain, rate, one, "_1")[:2], decay_rates(chain, -rate, other, "_2")[:2]
    return [-decay for pair in pairs for decay in pair]


def decay_rates(
    chain: NamedValues, rate: sp.Expr, product: sp.Expr, tag: str
) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Return minus the larger and the smaller root of a factor, and half their difference."""
    root = chain.let_complex(f"w{tag}", sp.sqrt(rate**2 / 4 - product))
    aligned = abs(rate + 2 * root) >= abs(rate - 2 * root)
    half_gap = chain.choose_complex(f"h{tag}", aligned, root, -root)
    larger = chain.let_complex(f"nu{tag}", rate / 2 + half_gap)
    return larger, chain.let_complex(f"mu{tag}", product / larger), half_gap


def polished_factors(
    chain: NamedValues, rate: sp.Expr, gap: sp.Expr, A: sp.Expr, B: sp.Expr, K: sp.Expr
) -> tuple[tuple[Factor, Factor], sp.Expr, sp.Expr]:
    """Take one Newton step in r and d. Return both factors, p_a - p_b and p_a + p_b."""
    total = chain.let_complex("S_1", rate**2 + A)
    residual = sp.Matrix([rate * gap - B, (total**2 - gap**2 - 4 * K) / 2])
    jacobian = sp.Matrix([[gap, rate], [2 * rate * total, -gap]])
    step = jacobian.adjugate() * residual / chain.let_complex("Delta_1", jacobian.det())
    rate, gap = chain.let_complex("r", rate - step[0]), chain.let_complex("d", gap - step[1])
    total = chain.let_complex("S", rate**2 + A)
    ahead, behind = _products(chain, total, gap, K, "")
    return (Factor(rate, ahead), Factor(rate, behind)), gap, total


def rounding_sensitivity(rate: sp.Expr, gap: sp.Expr, total: sp.Expr, K: sp.Expr) -> sp.Expr:
    """Return the condition number of the response, times the squared resultant of the factors."""
    terms = abs(total) ** 2 + abs(gap) ** 2 + 4 * (1 + abs(K))
    return terms * (abs(gap) ** 2 + abs(rate) ** 2 * (abs(total) + abs(rate) ** 2))


def _confirm_matching() -> None:
    r, d, A = sp.symbols("r d A")
    factors = (s**2 + r * s + (r**2 + A + d) / 2) * (s**2 - r * s + (r**2 + A - d) / 2)
    confirm(
        "the two factors multiply to the quartic",
        sp.expand(factors - (s**4 + A * s**2 - r * d * s + ((r**2 + A) ** 2 - d**2) / 4)),
    )


def _resolvent_root(
    chain: NamedValues, A: sp.Expr, B: sp.Expr, K: sp.Expr
) -> tuple[sp.Expr, sp.Expr]:
    """Return the best separated root z = r^2 of the resolvent, and the spread of its three."""
    z = sp.Dummy()
    mean, square, cube = depress(z * ((z + A) ** 2 - 4 * K) - B**2, z)
    spread = chain.let_complex("H", sp.sqrt(square + 1e-40 * sp.I))  # never quite zero
    ratio = chain.let_complex("rho_0", sp.expand(cube) / spread**3)
    sign = chain.choose("sigma_0", sp.re(ratio) >= 0, 1, -1)
    rho = sign * ratio
    cardano = (rho + sp.sqrt(rho - 1) * sp.sqrt(rho + 1)) ** sp.Rational(1, 3)
    cardano = chain.let_complex("C", cardano)
    return chain.let_complex("z", mean + sign * spread * (cardano + 1 / cardano)), spread


def _products(
    chain: NamedValues, total: sp.Expr, gap: sp.Expr, K: sp.Expr, tag: str
) -> tuple[sp.Expr, sp.Expr]:
    """Return (total +- gap) / 2, the smaller of them from their product K."""
    first, second = total + gap, total - gap
    first_is_larger = abs(first) >= abs(second)
    return (
        chain.choose_complex(f"p_a{tag}", first_is_larger, first / 2, 2 * K / second),
        chain.choose_complex(f"p_b{tag}", first_is_larger, 2 * K / first, second / 2),
    )
