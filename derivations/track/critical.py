"""The speed and the damping at which two roots of the quartic meet."""

from collections.abc import Sequence

import sympy as sp

from ..records.formula import Argument, Condition, Evidence, Formula, Step
from ..records.substitution import confirm
from .equation import SPEED, UNDAMPED_TRACK, V, c, s
from .factors import FACTORS, QUARTIC, A, B, p_a, p_b, r_a, r_b, tau
from .named_values import NamedValues


def resonance(polynomial: sp.Expr) -> sp.Expr:
    """Return what vanishes where the undamped quartic, a quadratic in s^2, has double roots."""
    a4, _, a2, _, a0 = sp.Poly(polynomial.subs(c, 0), s).all_coeffs()
    return a2**2 - 4 * a4 * a0


def critical_speed(
    polynomial: sp.Expr,
    arguments: Sequence[Argument],
    square: sp.Expr | None = None,
    conditions: Sequence[Condition] = (),
) -> Formula:
    """Return the speed of resonance. `square` may give V^2 in a form that does not cancel."""
    speed_squared = sp.Dummy(real=True)
    equation = resonance(polynomial).subs(V**2, speed_squared)
    if square is None:
        a4, _, a2, _, a0 = sp.Poly(polynomial.subs(V**2, speed_squared), s).all_coeffs()
        (square,) = sp.solve(a2 - 2 * sp.sqrt(a4 * a0), speed_squared)
    confirm(
        "the critical speed makes a double root",
        sp.expand(sp.numer(sp.together(equation.subs(speed_squared, square)))),
    )
    step = Step(
        "Without damping the roots meet in pairs on the imaginary s axis. The load then keeps "
        "pace with the slowest free wave, and the deflection grows without bound.",
        (resonance(polynomial), 0),
    )
    return Formula(
        "critical_speed",
        sp.sqrt(square),
        arguments,
        meaning="speed at which the undamped beam resonates",
        unit="m/s",
        evidence=Evidence.symbolic(),
        conditions=conditions,
        steps=[step],
    )


def critical_damping(polynomial: sp.Expr) -> Formula:
    """Return the damping at which the factor behind the load is a perfect square."""
    p = sp.Symbol("p", positive=True)
    double_root = {r_a: 2 * sp.sqrt(p), r_b: 2 * sp.sqrt(p), p_a: 1 / p, p_b: p}
    mismatch = sp.Poly((FACTORS - QUARTIC).subs(tau, 0).subs(double_root), s)
    (damping,) = sp.solve(mismatch.nth(1), B)
    # The one positive solution for p, and B with its difference of p_a and p_b taken exactly.
    product, stable = 2 / (A + sp.sqrt(A**2 + 12)), 2 * sp.sqrt(p) * (A + 2 * p)
    confirm("the critical damping makes a double root", mismatch.nth(2).subs(p, product))
    confirm(
        "the stable form of the critical damping is equal",
        (damping - stable).subs(A, sp.solve(mismatch.nth(2), A)[0]),
    )

    a4, _, a2, a1, a0 = sp.Poly(polynomial, s).all_coeffs()
    chain = NamedValues()
    chain.let("A", a2 / sp.sqrt(a0 * a4))
    chain.named(p.name, product, **p.assumptions0)
    wavenumber = chain.let("lambda", sp.root(a0 / a4, 4))
    step = Step(
        "At this damping the two roots in the wake meet, and above it the wake no longer "
        "oscillates. Matching coefficients with a perfect square gives its product p, then B.",
        (mismatch.nth(2), 0),
        (B, stable),
    )
    return Formula(
        "critical_damping",
        stable * a0 / (wavenumber * abs(a1 / c)),
        (SPEED, *UNDAMPED_TRACK),
        meaning="least damping c with no waves in the wake of the load",
        unit="N s/m^2",
        evidence=Evidence.symbolic(),
        where=chain.where,
        conditions=[Condition(abs(V) >= 1e-30, V, "no damping acts on a load at rest")],
        steps=[step],
    )
