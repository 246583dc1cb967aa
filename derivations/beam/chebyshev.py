"""Powers of the transfer matrices of a cell on springs, from their algebraic ratios.

A cell's T has the eigenvalues exp(+-a) and exp(+-b). With S = (T + 1/T)/2 - 1 and
D = (T - 1/T)/2, its m-th power is T_m(1 + S) + U_{m-1}(1 + S) D in Chebyshev's polynomials. S has
only the two eigenvalues sigma = cosh(a) - 1 and cosh(b) - 1, the roots of sigma**2 - p sigma + s,
so any F(S) is u + v (S - p). The power of the minors' matrix is e + G(S) S + U(S) D likewise, with
G = (T_m - 1)/sigma, and a + b and a - b for a and b. Nine numbers, all scaled by one e, make both
powers. As in `krylov`, there are three forms, each used where it does not cancel.
"""

from functools import cache

import sympy as sp

from ..records.routine import Routine
from .krylov import TERMS, p, power_sums, real_roots, s
from .script import Script, Values, choice, exceeds, reals

(m,) = reals("m")
_P, _S = 2 * p * m**2, 4 * s * m**4  # as p l**2 and s l**4 are for a uniform piece


@cache
def _series() -> Routine:
    """u and v of T_m, v of G, whose u is v of T_m, and u and v of U."""
    script = Script(m, p, s)
    sums = power_sums(script, script.let("P", p * m**2), script.let("S", s * m**4))
    cosh, sinh = [sp.S.One], [sp.S.One]
    inverse = script.let("inverse", 1 / m**2)
    for j in range(TERMS + 1):
        cosh.append(script.let("t", cosh[-1] * (1 - j**2 * inverse) / ((2 * j + 1) * (j + 1))))
        sinh.append(
            script.let("u", sinh[-1] * (1 - (j + 1) ** 2 * inverse) / ((2 * j + 3) * (j + 1)))
        )

    def total(terms: list[sp.Expr], shift: int) -> sp.Expr:
        return m ** (2 * shift) * sp.Add(
            *(t * h for t, h in zip(terms[shift:], sums, strict=False))
        )

    results = [
        total(cosh, 0),
        total(cosh, 1),
        total(cosh, 2),
        m * total(sinh, 0),
        m * total(sinh, 1),
    ]
    return script.routine("chebyshev_series", results)


@cache
def _polynomials() -> Routine:
    """T_m(1 + sigma) and U_{m-1}(1 + sigma) over exp(rate m), and that rate."""
    (sigma,) = reals("sigma")
    script = Script(m, sigma)
    flip = script.let("flip", choice((-1, exceeds(-1, sigma)), (1, True)))
    parity = script.let("parity", 1 + (flip - 1) * (m - 2 * sp.floor(m / 2)))
    near = script.let("near", choice((-2 - sigma, exceeds(-1, sigma)), (sigma, True)))
    rate, angle, u = 2 * sp.asinh(sp.sqrt(near / 2)), 2 * sp.asin(sp.sqrt(-near / 2)), near * m**2
    decay, once, twice = sp.exp(-2 * rate * m), (m**2 - 1) * near, (m**2 - 4) * near
    growing = [(1 + decay) / 2, (1 - decay) / (2 * sp.sqrt(near) * sp.sqrt(near + 2)), rate]
    waving = [sp.cos(angle * m), sp.sin(angle * m) / sp.sqrt(-near * (near + 2)), 0]
    level = [1 + u + u * once / 6, m * (1 + once / 3 + once * twice / 30), 0]
    tiny = sp.Rational(1, 10**5)
    T, U, growth = (
        choice((one, exceeds(u, tiny)), (other, exceeds(-tiny, u)), (third, True))
        for one, other, third in zip(growing, waving, level, strict=True)
    )
    return script.routine("chebyshev", [parity * T, parity * flip * U, growth])


def _from_values(roots: Values, first: sp.Expr, second: sp.Expr) -> Values:
    gap = roots[0] - roots[1]
    return (roots[0] * first - roots[1] * second) / gap, (first - second) / gap


def _from_mean(total: sp.Expr, mean: sp.Expr, difference: sp.Expr) -> Values:
    """`difference` is the divided difference over the two roots, whose sum is `total`."""
    return mean + difference * total / 2, difference


def _by_roots(roots: Values, a: Values, b: Values, weights: Values) -> Values:
    """`a` and `b` hold T_m and U_{m-1}. The weights scale terms in a, in b, in both, in none."""
    (Ta, Ua), (Tb, Ub), (in_a, in_b, in_both, e) = a, b, weights
    (ca, cb), (sa, sb) = (1 + r for r in roots), (r * (r + 2) for r in roots)  # cosh and sinh**2
    gap, centre = roots[0] - roots[1], roots[0] + roots[1] + roots[0] * roots[1]
    W, Z, across = in_both * Ta * Tb - e, in_both * Ua * Ub, gap * (ca + cb)
    first, second = in_both * Ua * Tb / across, in_both * Ub * Ta / across
    return (
        *_from_values(roots, in_a * Ta, in_b * Tb),
        *_from_values(roots, in_a * Ua, in_b * Ub),
        e,
        *_from_mean(2 * centre, (centre * W - sa * sb * Z) / gap**2, (centre * Z - W) / gap**2),
        *_from_mean(2 * centre, sa * cb * first - sb * ca * second, cb * second - ca * first),
    )


def _by_halves(
    total: sp.Expr,
    coshes: Values,
    squares: Values,
    gap: sp.Expr,
    u: Values,
    v: Values,
    doubled: Values,
    e: sp.Expr,
) -> Values:
    """The same for u = (a + b)/2 and v = (a - b)/2, whose sinh**2 are `squares`, `gap` apart.

    `total` is the sum of the roots sigma. `u` and `v` are scaled already, and so is `doubled`,
    which holds U_{m-1} of a + b and a - b.
    """
    (cu, cv), (su, sv), (Tu, Uu), (Tv, Uv) = coshes, squares, u, v
    wide = 2 * (su + sv)
    mean, difference = Uu * Tv * su * cv - Tu * Uv * sv * cu, Tu * Uv * cv - Uu * Tv * cu
    return (
        *_from_mean(total, Tu * Tv, Uu * Uv),
        *_from_mean(total, mean / gap, difference / gap),
        e,
        *_from_mean(wide, (Uu**2 + Uv**2) / 2, (Uu**2 - Uv**2) / (2 * gap)),
        *_from_mean(wide, (doubled[0] + doubled[1]) / 2, (doubled[0] - doubled[1]) / (2 * gap)),
    )


@cache
def _short() -> Routine:
    script = Script(m, p, s)
    Tu, Tv, _, Uu, Uv = script.call("K", _series()(m, p, s))
    _, Gu, Gv, Hu, Hv = script.call("D", _series()(m, 2 * (p + s), p**2 - 4 * s))
    return script.routine("powers_short", (Tu, Tv, Uu, Uv, 1, Gu, Gv, Hu, Hv))


@cache
def _apart() -> Routine:
    script = Script(m, p, s)
    roots = real_roots(script, p, s)
    a, b = (script.call("H", _polynomials()(m, root)) for root in roots)
    weights = script.lets("e", [sp.exp(-rate * m) for rate in (b[2], a[2], 0, a[2] + b[2])])
    return script.routine("powers_by_roots", _by_roots(roots, a[:2], b[:2], weights))


@cache
def _close() -> Routine:
    script = Script(m, p, s)
    gap = script.let("gap", sp.sqrt(s * (s + 2 * p + 4)))
    # su and sv have the sum p + s. The one nearer to zero comes of their product, or would cancel.
    product, su_is_outer = (p**2 - 4 * s) / 4, exceeds(p + s, 0)
    outer = script.let("outer", (p + s + choice((gap, su_is_outer), (-gap, True))) / 2)
    inner = script.let("inner", product / outer)
    su = script.let("su", choice((outer, su_is_outer), (inner, True)))
    sv = script.let("sv", choice((inner, su_is_outer), (outer, True)))
    cu = script.let("cu", sp.sqrt(1 + su))
    cv = script.let("cv", (1 + p / 2) / cu)
    sigmas = su / (1 + cu), choice((sv / (1 + cv), exceeds(cv, 0)), (cv - 1, True)), 2 * su, 2 * sv
    u, v, plus, minus = (script.call("H", _polynomials()(m, sigma)) for sigma in sigmas)
    rates = (v[2] - u[2], plus[2] - 2 * u[2], minus[2] - 2 * u[2], -2 * u[2])
    in_v, in_plus, in_minus, e = script.lets("e", [sp.exp(rate * m) for rate in rates])
    scaled, doubled = (
        script.lets("v", [in_v * v[0], in_v * v[1]]),
        (in_plus * plus[1], in_minus * minus[1]),
    )
    return script.routine(
        "powers_by_halves", _by_halves(p, (cu, cv), (su, sv), gap, u[:2], scaled, doubled, e)
    )


@cache
def powers() -> Routine:
    """The nine numbers for (m, p, s), where m >= 1."""
    script = Script(m, p, s)
    spread = script.let("spread", p**2 - 4 * s)
    squared_gap = script.let("squared_gap", s * (s + 2 * p + 4))
    margin = squared_gap * p**2 / (2 * squared_gap + p**2)  # below both it and p**2/2
    # The form by roots divides by cosh(a) - cosh(b), and by cosh(a) + cosh(b) = 2 + p.
    are_opposite = exceeds(squared_gap / (4 + 4 * squared_gap**2), (2 + p) ** 2)
    numbers = script.select(
        "c",
        (_short()(m, p, s), exceeds(2, _P**2 + _S**2)),
        (_close()(m, p, s), exceeds(margin, spread)),
        (_close()(m, p, s), are_opposite),
        (_apart()(m, p, s), True),
    )
    return script.routine("powers", numbers)


def polynomial_powers() -> Values:
    """The nine numbers where p = s = 0: on cells that nothing holds."""
    Tv, Gv, Uv = m**2, m**2 * (m**2 - 1) / 6, m * (m**2 - 1) / 3
    return sp.S.One, Tv, m, Uv, sp.S.One, Tv, Gv, m, Uv


# Under a load f on each cell, y = E(S) f + F(S) D f is a solution. It is steady for E = 1/2 and
# F = -1/(2 sigma), and starts from rest for E = (U (sigma + 2) - G sigma)/2 and F = (G - U)/2.
# The routines give u and v of E and F at the start of m cells, and then at their end.


def _from_rest(total: sp.Expr, product: sp.Expr, numbers: Values) -> Values:
    Tu, Tv, Gv, Uu, Uv = numbers
    E = ((total + 2) * Uu - product * Uv - Tu + 1, Uu + 2 * Uv - Tv)
    return tuple(value / 2 for value in (*sp.zeros(1, 4), *E, Tv - Uu, Gv - Uv))


def polynomial_loading() -> Values:
    Tu, Tv, Uu, Uv, _, _, Gv, *_ = polynomial_powers()
    return _from_rest(sp.S.Zero, sp.S.Zero, (Tu, Tv, Gv, Uu, Uv))


@cache
def loading() -> Routine:
    rest, mixed, script = Script(m, p, s), Script(m, p, s), Script(m, p, s)
    from_rest = _from_rest(p, s, rest.call("K", _series()(m, p, s)))
    larger, smaller = roots = real_roots(mixed, p, s)
    _, G, _, U, _ = mixed.call("K", _series()(m, smaller, 0))
    ends = [(0, 0), ((U * (smaller + 2) - G * smaller) / 2, (G - U) / 2)]
    steady = (sp.S.Half, -1 / (2 * larger))
    both = [
        x
        for end in ends
        for pair in zip(steady, end, strict=True)
        for x in _from_values(roots, *pair)
    ]
    numbers = script.select(
        "c",
        (rest.routine("cells_from_rest", from_rest)(m, p, s), exceeds(50, _P**2 + _S**2)),
        (
            Script(s).routine("cells_steady", [sp.S.Half, 0, 0, 1 / (2 * s)] * 2)(s),
            exceeds(_S**2, _P**2),
        ),
        (mixed.routine("cells_mixed", both)(m, p, s), True),
    )
    return script.routine("cells_loading", numbers)


@cache
def confirm_forms() -> None:
    """Hold both closed forms against their definition, with exp(m a) and exp(m b) as unknowns."""
    field, u, v, U, V = sp.field("u, v, U, V", sp.QQ)  # exp(a), exp(b) and their m-th powers

    def cosh(x: sp.Expr) -> sp.Expr:
        return (x + 1 / x) / 2

    def pair(x: sp.Expr, power: sp.Expr) -> Values:
        return cosh(power), (power - 1 / power) / (x - 1 / x)

    def defined(a: Values, b: Values) -> Values:
        both = [(a[0] * b[0], a[1] * b[1]), (a[0] / b[0], a[1] / b[1])]
        roots, wide = (tuple(cosh(x) - 1 for x, _ in ends) for ends in ((a, b), both))
        T, H = zip(pair(*a), pair(*b), strict=True), [pair(*x)[1] for x in both]
        G = [(cosh(power) - 1) / (cosh(x) - 1) for x, power in both]
        values = [x for ends in T for x in _from_values(roots, *ends)]
        return (*values, field.one, *_from_values(wide, *G), *_from_values(wide, *H))

    coshes = cosh(u), cosh(v)
    squares = tuple(c**2 - 1 for c in coshes)
    doubled = pair(u**2, U**2)[1], pair(v**2, V**2)[1]
    total, gap = 2 * coshes[0] * coshes[1] - 2, squares[0] - squares[1]
    halves = _by_halves(total, coshes, squares, gap, pair(u, U), pair(v, V), doubled, field.one)
    roots = _by_roots((coshes[0] - 1, coshes[1] - 1), pair(u, U), pair(v, V), (field.one,) * 4)
    if roots != defined((u, U), (v, V)) or halves != defined((u * v, U * V), (u / v, U / V)):
        raise ArithmeticError("a form of the cell's powers is not Chebyshev's")
