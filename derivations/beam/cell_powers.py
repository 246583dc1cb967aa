"""The m-th powers of a cell's transfer matrix T, and of its compound, the matrix of its minors.

T has the eigenvalues exp(+-a) and exp(+-b). With S = (T + 1/T)/2 - 1 and D = (T - 1/T)/2,

    T**m = T_m(1 + S) + U_{m-1}(1 + S) D.

S has only the eigenvalues cosh(a) - 1 and cosh(b) - 1, the roots of sigma**2 - p sigma + s. So by
Sylvester's formula any F(S) is u + v (S - p), with v the divided difference of F over the roots.

The compound has the eigenvalues 1, exp(+-(a + b)) and exp(+-(a - b)). In its own S and D, its power
is 1 + G(S) S + U_{m-1}(1 + S) D, with G = (T_m - 1)/sigma.

That makes nine numbers: u and v of T_m and of U_{m-1}, the 1, and u and v of the compound's G and
U_{m-1}. All are scaled by one factor against overflow. There are three forms of them, and each is
used where it does not cancel.
"""

from functools import cache
from typing import NamedTuple

import sympy as sp

from ..records.routine import Routine
from .chebyshev import m, polynomials, series
from .krylov import p, real_roots, s
from .script import Script, Values, choice, exceeds

# As p l**2 and s l**4 are for a uniform piece: the sizes of (m a)**2 + (m b)**2 and their product.
SUM_OVER_CELLS, PRODUCT_OVER_CELLS = 2 * p * m**2, 4 * s * m**4


class Angle(NamedTuple):
    """A hyperbolic angle x, by cosh(x) and sinh(x)**2, with cosh(m x) and sinh(m x)/sinh(x)."""

    cosh: sp.Expr
    sinh_squared: sp.Expr
    T: sp.Expr
    U: sp.Expr


class _Scales(NamedTuple):
    """What the common factor leaves on a term that grows with a, with b, with both, or not."""

    a: sp.Expr
    b: sp.Expr
    both: sp.Expr
    neither: sp.Expr


def interpolated(roots: Values, at_first: sp.Expr, at_second: sp.Expr) -> Values:
    """Return u and v of a function, from its values at the two roots."""
    gap = roots[0] - roots[1]
    return (roots[0] * at_first - roots[1] * at_second) / gap, (at_first - at_second) / gap


def _from_mean(sum_of_roots: sp.Expr, mean: sp.Expr, divided_difference: sp.Expr) -> Values:
    """The same from forms of the mean and the divided difference that hold as the roots meet."""
    return mean + divided_difference * sum_of_roots / 2, divided_difference


def _by_roots(roots: Values, at_a: Values, at_b: Values, scales: _Scales) -> Values:
    """The form for real roots that are well apart. `at_a` and `at_b` hold T_m and U_{m-1}."""
    a, b = (Angle(1 + x, x * (x + 2), *at) for x, at in zip(roots, (at_a, at_b), strict=True))
    gap = roots[0] - roots[1]
    # By the addition theorems the compound's roots are centre +- sinh(a) sinh(b), and its
    # T_m - 1 are even +- odd sinh(a) sinh(b).
    centre = roots[0] + roots[1] + roots[0] * roots[1]
    even, odd = scales.both * a.T * b.T - scales.neither, scales.both * a.U * b.U
    mean_of_G = (centre * even - a.sinh_squared * b.sinh_squared * odd) / gap**2
    difference_of_G = (centre * odd - even) / gap**2
    # Its U_{m-1} are over sinh(a +- b), whose product is cosh(a)**2 - cosh(b)**2.
    sinhs = gap * (a.cosh + b.cosh)
    with_a, with_b = scales.both * a.U * b.T / sinhs, scales.both * b.U * a.T / sinhs
    mean_of_U = a.sinh_squared * b.cosh * with_a - b.sinh_squared * a.cosh * with_b
    difference_of_U = b.cosh * with_b - a.cosh * with_a
    return (
        *interpolated(roots, scales.a * a.T, scales.b * b.T),
        *interpolated(roots, scales.a * a.U, scales.b * b.U),
        scales.neither,
        *_from_mean(2 * centre, mean_of_G, difference_of_G),
        *_from_mean(2 * centre, mean_of_U, difference_of_U),
    )


def _by_halves(
    sum_of_roots: sp.Expr, u: Angle, v: Angle, gap: sp.Expr, of_compound: Values, one: sp.Expr
) -> Values:
    """The form in u = (a + b)/2 and v = (a - b)/2, for roots that are close or complex.

    `gap` is sinh(u)**2 - sinh(v)**2, and `of_compound` holds U_{m-1} of 2 u and of 2 v. All that
    grows is scaled already, and `one` is the factor.
    """
    mean_of_U = u.U * v.T * u.sinh_squared * v.cosh - u.T * v.U * v.sinh_squared * u.cosh
    difference_of_U = u.T * v.U * v.cosh - u.U * v.T * u.cosh
    # The compound's roots are 2 sinh(u)**2 and 2 sinh(v)**2, and its G are the squares of U.
    compound_sum, (plus, minus) = 2 * (u.sinh_squared + v.sinh_squared), of_compound
    return (
        *_from_mean(sum_of_roots, u.T * v.T, u.U * v.U),
        *_from_mean(sum_of_roots, mean_of_U / gap, difference_of_U / gap),
        one,
        *_from_mean(compound_sum, (u.U**2 + v.U**2) / 2, (u.U**2 - v.U**2) / (2 * gap)),
        *_from_mean(compound_sum, (plus + minus) / 2, (plus - minus) / (2 * gap)),
    )


@cache
def _series_routine() -> Routine:
    script = Script(m, p, s)
    T_u, T_v, _, U_u, U_v = script.call("K", series()(m, p, s))
    _, *of_compound = script.call("D", series()(m, 2 * (p + s), p**2 - 4 * s))
    return script.routine("powers_short", (T_u, T_v, U_u, U_v, 1, *of_compound))


@cache
def _roots_routine() -> Routine:
    script = Script(m, p, s)
    roots = real_roots(script, p, s)
    (*at_a, rate_a), (*at_b, rate_b) = (script.call("H", polynomials()(m, x)) for x in roots)
    rates_left = (rate_b, rate_a, 0, rate_a + rate_b)
    scales = _Scales(*script.lets("e", [sp.exp(-rate * m) for rate in rates_left]))
    return script.routine("powers_by_roots", _by_roots(roots, tuple(at_a), tuple(at_b), scales))


@cache
def _halves_routine() -> Routine:
    script = Script(m, p, s)
    gap = script.let("gap", sp.sqrt(s * (s + 2 * p + 4)))
    # sinh(u)**2 and sinh(v)**2 have the sum p + s. The one nearer to zero comes of their product.
    product, u_is_outer = (p**2 - 4 * s) / 4, exceeds(p + s, 0)
    outer = script.let("outer", (p + s + choice((gap, u_is_outer), (-gap, True))) / 2)
    inner = script.let("inner", product / outer)
    square_u = script.let("su", choice((outer, u_is_outer), (inner, True)))
    square_v = script.let("sv", choice((inner, u_is_outer), (outer, True)))
    cosh_u = script.let("cu", sp.sqrt(1 + square_u))
    cosh_v = script.let("cv", (1 + p / 2) / cosh_u)

    # cosh(x) - 1 for x = u, v, 2 u and 2 v
    sigma_v = choice((square_v / (1 + cosh_v), exceeds(cosh_v, 0)), (cosh_v - 1, True))
    sigmas = square_u / (1 + cosh_u), sigma_v, 2 * square_u, 2 * square_v
    (T_u, U_u, rate_u), (T_v, U_v, rate_v), (_, U_plus, rate_plus), (_, U_minus, rate_minus) = (
        script.call("H", polynomials()(m, sigma)) for sigma in sigmas
    )
    # The common factor is exp(-2 m u).
    rates = (rate_v - rate_u, rate_plus - 2 * rate_u, rate_minus - 2 * rate_u, -2 * rate_u)
    on_v, on_plus, on_minus, one = script.lets("e", [sp.exp(rate * m) for rate in rates])
    u = Angle(cosh_u, square_u, T_u, U_u)
    v = Angle(cosh_v, square_v, *script.lets("v", [on_v * T_v, on_v * U_v]))
    numbers = _by_halves(p, u, v, gap, (on_plus * U_plus, on_minus * U_minus), one)
    return script.routine("powers_by_halves", numbers)


@cache
def powers() -> Routine:
    """The nine numbers for (m, p, s), where m >= 1."""
    script = Script(m, p, s)
    discriminant = script.let("spread", p**2 - 4 * s)
    squared_gap = script.let("squared_gap", s * (s + 2 * p + 4))
    is_short = exceeds(2, SUM_OVER_CELLS**2 + PRODUCT_OVER_CELLS**2)
    # The form by roots divides by cosh(a) - cosh(b), and by cosh(a) + cosh(b) = 2 + p. That by
    # halves divides by the gap, so each margin stays below the squared gap.
    are_close = exceeds(squared_gap * p**2 / (2 * squared_gap + p**2), discriminant)
    are_opposite = exceeds(squared_gap / (4 + 4 * squared_gap**2), (2 + p) ** 2)
    numbers = script.select(
        "c",
        (_series_routine()(m, p, s), is_short),
        (_halves_routine()(m, p, s), are_close),
        (_halves_routine()(m, p, s), are_opposite),
        (_roots_routine()(m, p, s), True),
    )
    return script.routine("powers", numbers)


def polynomial_powers() -> Values:
    """The nine numbers where p = s = 0: on cells that nothing holds."""
    T_v, G_v, U_v = m**2, m**2 * (m**2 - 1) / 6, m * (m**2 - 1) / 3
    return sp.S.One, T_v, m, U_v, sp.S.One, T_v, G_v, m, U_v


@cache
def confirm_forms() -> None:
    """Hold both closed forms against their definition, in exponentials and their m-th powers."""
    field, x, y, x_m, y_m = sp.field("x, y, x_m, y_m", sp.QQ)

    def angle(ratio: sp.Expr, power: sp.Expr) -> Angle:
        cosh = (ratio + 1 / ratio) / 2
        sinhs = (power - 1 / power) / (ratio - 1 / ratio)
        return Angle(cosh, cosh**2 - 1, (power + 1 / power) / 2, sinhs)

    def defined(exp_a: Values, exp_b: Values) -> Values:
        a, b = angle(*exp_a), angle(*exp_b)
        plus = angle(exp_a[0] * exp_b[0], exp_a[1] * exp_b[1])
        minus = angle(exp_a[0] / exp_b[0], exp_a[1] / exp_b[1])
        roots, of_compound = (a.cosh - 1, b.cosh - 1), (plus.cosh - 1, minus.cosh - 1)
        return (
            *interpolated(roots, a.T, b.T),
            *interpolated(roots, a.U, b.U),
            field.one,
            *interpolated(of_compound, *((z.T - 1) / (z.cosh - 1) for z in (plus, minus))),
            *interpolated(of_compound, plus.U, minus.U),
        )

    u, v, unscaled = angle(x, x_m), angle(y, y_m), _Scales(*[field.one] * 4)
    by_roots = _by_roots((u.cosh - 1, v.cosh - 1), (u.T, u.U), (v.T, v.U), unscaled)
    doubled = angle(x**2, x_m**2).U, angle(y**2, y_m**2).U
    gap = u.sinh_squared - v.sinh_squared
    by_halves = _by_halves(2 * u.cosh * v.cosh - 2, u, v, gap, doubled, field.one)
    of_halves = defined((x * y, x_m * y_m), (x / y, x_m / y_m))
    if by_roots != defined((x, x_m), (y, y_m)) or by_halves != of_halves:
        raise ArithmeticError("a form of the cell's powers is not Chebyshev's")
