"""The factors of the real quartic from its resolvent cubic, with no difference of near equals."""

import sympy as sp
from sympy.codegen.cfunctions import fma

from ...records.substitution import confirm
from ..equation import EI, V, k, m
from ..factors import A, B, Factor, S, g, h, match_coefficients, p_a, p_b, r_a, r_b, tau, y
from ..named_values import NamedValues
from .cubic import largest_root


def distance_from_resonance(
    chain: NamedValues, a4: sp.Expr, a2: sp.Expr, force: sp.Expr, damping: sp.Expr
) -> tuple[sp.Expr, sp.Basic, sp.Lambda]:
    """Name delta = a2 / force - 2. Return it, and whether it or the damping exceeds rounding.

    The third result gives, for a factor's product, the square of how much that rounding grows in
    its roots.
    """
    if (a4, a2) == (EI, m * V**2):
        # The plain beam has few terms, so what rounding takes from each is carried along.
        square, square_lost = chain.exact_product("V_2", V, V)
        product, product_lost = chain.exact_product("F_2", k, EI)
        force_lost = (product_lost - fma(force, force, -product)) / force
        lost = chain.let("delta_0", m * square_lost - force_lost)
        delta = chain.let("delta", (fma(m, square, -2 * force) + lost) / force)
        return delta, (abs(delta) > 4e-15) | (abs(damping) > 1e-60), sp.Lambda(p_a, 0)
    delta = chain.let("delta", a2 / force - 2)
    distance = chain.let("delta_1", abs(delta) + abs(damping))
    terms = chain.let("A_1", _size_of_terms(a2) / force)
    # Near the speed of a bar or shear wave, a factor of a4 cancels too.
    rigidity = sp.factor(a4)
    sizes = map(_size_of_terms, sp.Mul.make_args(rigidity))
    softening = chain.let("A_2", sp.Mul(*sizes) / rigidity)
    is_off_resonance = (distance > 1e-9 * terms) & (distance > 1e-11 * softening)
    blur = (softening * p_a + terms) ** 2 / (distance * (distance + 4))
    return delta, is_off_resonance, sp.Lambda(p_a, blur)


def _size_of_terms(total: sp.Expr) -> sp.Expr:
    return sum(abs(term) for term in sp.Add.make_args(total))


def real_factors(
    chain: NamedValues, delta: sp.Expr, damping: sp.Expr, shear_term: sp.Expr
) -> tuple[Factor, Factor, sp.Expr]:
    """Return the factors ahead and behind, and p_a - p_b, at these values of A - 2, B and tau."""
    rates, right_side = match_coefficients()
    right_side = right_side.subs({B: damping, tau: shear_term})
    subcritical = delta < 0
    chain.choose("g", subcritical, -delta, delta)
    chain.choose("h", subcritical, 4, delta + 4)
    chain.let("y", _resolvent_root(chain, right_side, polish=shear_term != 0))
    total = chain.let("S", y + h - 2)

    # d^2 = S^2 - 4, r_a r_b = S - A and r d = B, where r is the mean rate. Without damping d
    # vanishes below the critical speed and r above it, so the other one is found first.
    rate_ratio = sp.cancel(right_side / damping**2)  # r_a r_b / r^2
    square = chain.choose("z", subcritical, (y + g) / rate_ratio, (y + g) * (y + h))
    first = chain.let("z_1", sp.sqrt(square))
    first = chain.choose("z_2", subcritical | (V >= 0), first, -first)
    second = chain.let("z_3", damping / first)
    gap = chain.choose("d", subcritical, second, first)
    mean_rate = chain.choose("r", subcritical, first, second)

    # p_a p_b = 1 gives the smaller product.
    larger = chain.let("p_1", (total + abs(gap)) / 2)
    smaller = chain.let("p_2", 1 / larger)
    chain.choose("p_a", gap >= 0, larger, smaller)
    chain.choose("p_b", gap >= 0, smaller, larger)

    def factor(rate: sp.Symbol, product: sp.Symbol) -> Factor:
        share = sp.cancel(rates[rate] * (p_a - p_b) / B).subs(tau, shear_term)
        return Factor(chain.let(rate.name, mean_rate * share), product)

    return factor(r_a, p_a), factor(r_b, p_b), gap


def _resolvent_root(chain: NamedValues, right_side: sp.Expr, *, polish: bool) -> sp.Expr:
    """Return the y >= 0 at which y (y + g)(y + h) is the resolvent's right side K."""
    left_side = y * (y + g) * (y + h)
    for regime in ({A: 2 - g, h: 4}, {A: 2 + g, h: g + 4}):
        confirm(
            "the shifted resolvent is the same",
            (((S - A) * (S**2 - 4)).subs(S, y + h - 2) - left_side).subs(regime),
        )
    cubic = left_side - right_side.subs(S, y + h - 2)

    # In W = K(0) / y the wanted root is the largest, and Viete's terms have one sign.
    W = sp.Symbol("W", real=True)
    constant = chain.let("K", right_side.subs(S, h - 2))
    coefficients = sp.Poly(cubic, y).all_coeffs()[:3]
    reciprocal = W**3 - sum(a * constant ** (2 - n) * W**n for n, a in enumerate(coefficients))
    root = constant / chain.let("W", largest_root(chain, reciprocal, W))
    if not polish:
        return root
    # With tau the terms may differ in sign, and a Newton step mends what cancels.
    rough = chain.let("y_0", root)
    return rough - (cubic / cubic.diff(y)).subs(y, rough)
