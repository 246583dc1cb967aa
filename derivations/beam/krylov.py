"""The functions of length from which a uniform piece's transfer matrices are made.

With the roots +-a and +-b of z**4 - p z**2 + s, the state and the minors are carried by

    T = c0 + c1 A + c2 A**2 + c3 A**3,
    C = e + (m1 + d3 (B**2 - p)) B + (m2 + d4 (B**2 - p)) B**2,

where B drives the minors. All nine functions are scaled by e = exp(-Re(a + b) l), so that none
overflows. Three forms cover all p and s in real arithmetic, each where it does not cancel: a
series, one in a and b, and one in their half sum and half difference.
"""

from functools import cache

import sympy as sp

from ..records.routine import Routine
from ..records.substitution import confirm
from .equation import Terms, characteristic
from .script import Script, Values, choice, exceeds, real_root, reals

TERMS = 15  # of a series whose roots times the length stay below 3
_SHORT = 2  # the series serves while (p l**2)**2 + (s l**4)**2 is below this
l, p, s, rho = reals("l p s rho")


def power_sums(script: Script, total: sp.Expr, product: sp.Expr, count: int = TERMS) -> Values:
    """Return the sums of all u**i v**j with i + j = 0, 1, ..., from u + v and u v."""
    sums = [sp.S.Zero, sp.S.One]
    while len(sums) <= count:
        sums.append(script.let("h", total * sums[-1] - product * sums[-2]))
    return tuple(sums[1:])


@cache
def series(highest: int) -> Routine:
    """Krylov's functions K_0 .. K_highest. Each is the integral of the one before, and K_4 is
    the response from rest to a unit load."""
    script = Script(l, p, s)
    sums = power_sums(script, script.let("P", p * l**2), script.let("S", s * l**4))
    functions = [
        l**j * sp.Add(*(h / sp.factorial(j + 2 * k) for k, h in enumerate(sums)))
        for j in range(highest + 1)
    ]
    return script.routine(f"krylov_series_{highest}", functions)


@cache
def _hyperbolic() -> Routine:
    """cosh(r l) and sinh(r l)/r for r**2 = z, over exp(rate l), and that rate."""
    (z,) = reals("z")
    r, u = sp.sqrt(z), z * l**2
    growing = [(1 + sp.exp(-2 * r * l)) / 2, (1 - sp.exp(-2 * r * l)) / (2 * r), r]
    waving = [sp.cos(sp.sqrt(-z) * l), sp.sin(sp.sqrt(-z) * l) / sp.sqrt(-z), 0]
    level = [1 + u / 2 + u**2 / 24, l * (1 + u / 6 + u**2 / 120), 0]
    tiny = sp.Rational(1, 10**5)
    return Script(l, z).routine(
        "hyperbolic",
        [
            choice((one, exceeds(u, tiny)), (other, exceeds(-tiny, u)), (third, True))
            for one, other, third in zip(growing, waving, level, strict=True)
        ],
    )


def _by_roots(za: sp.Expr, zb: sp.Expr, a: Values, b: Values, weights: Values) -> Values:
    """`a` and `b` hold cosh and sinh/root. The weights scale terms in a, in b, in both, in none."""
    (Ca, Sa), (Cb, Sb), (in_a, in_b, in_both, e) = a, b, weights
    gap, total = za - zb, za + zb
    W, Z = in_both * Ca * Cb - e, in_both * Sa * Sb
    return (
        (za * in_b * Cb - zb * in_a * Ca) / gap,
        (za * in_b * Sb - zb * in_a * Sa) / gap,
        (in_a * Ca - in_b * Cb) / gap,
        (in_a * Sa - in_b * Sb) / gap,
        e,
        in_both * (za * Sa * Cb - zb * Ca * Sb) / gap,
        (total * W - 2 * za * zb * Z) / gap**2,
        in_both * (Ca * Sb - Sa * Cb) / (2 * gap),
        (total * Z - 2 * W) / (2 * gap**2),
    )


def _by_halves(
    zu: sp.Expr, zv: sp.Expr, gap: sp.Expr, u: Values, v: Values, weights: Values
) -> Values:
    """The same for u = (a + b)/2 and v = (a - b)/2, whose squares differ by `gap`."""
    (Cu, Su), (Cv, Sv), (in_u, in_v, e) = u, v, weights
    both, mean = in_u * in_v, zu + zv
    c2, c3 = both * Su * Sv / 2, both * (Cu * Sv - Su * Cv) / (2 * gap)
    odd, even = (in_u**2 * Su * Cu, in_v**2 * Sv * Cv), (in_u**2 * Su**2, in_v**2 * Sv**2)
    return (
        both * Cu * Cv - mean * c2,
        both * (zu * Su * Cv - zv * Cu * Sv) / gap - mean * c3,
        c2,
        c3,
        e,
        (odd[0] + odd[1]) / 2,
        (even[0] + even[1]) / 4,
        (odd[0] - odd[1]) / (4 * gap),
        (even[0] - even[1]) / (8 * gap),
    )


def _by_series(K: Values, D: Values, e: sp.Expr) -> Values:
    """K and D are Krylov's functions of A and of B."""
    transfer = (K[0] - p * K[2], K[1] - p * K[3], K[2], K[3])
    return tuple(e * f for f in (*transfer, 1, D[1] - p * D[3], D[2] - p * D[4], D[3], D[4]))


def real_roots(script: Script, total: sp.Expr, product: sp.Expr) -> Values:
    """Return the larger and the smaller of two real numbers, from their sum and product."""
    half = script.let("half", sp.sqrt(total**2 - 4 * product) / 2)
    larger = script.let("z", total / 2 + choice((half, exceeds(total, 0)), (-half, True)))
    return larger, script.let("z", product / larger)


@cache
def _short() -> Routine:
    script = Script(l, p, s, rho)
    K, D = script.call("K", series(4)(l, p, s)), script.call("D", series(4)(l, 2 * p, p**2 - 4 * s))
    return script.routine("krylov_short", _by_series(K, D, sp.exp(-rho * l)))


@cache
def _apart() -> Routine:
    script = Script(l, p, s, rho)
    za, zb = real_roots(script, p, s)
    a, b = (script.call("H", _hyperbolic()(l, z)) for z in (za, zb))
    weights = script.lets("e", [sp.exp((rate - rho) * l) for rate in (a[2], b[2], a[2] + b[2], 0)])
    return script.routine("krylov_by_roots", _by_roots(za, zb, a[:2], b[:2], weights))


@cache
def _close() -> Routine:
    script = Script(l, p, s, rho)
    gap = script.let("gap", sp.sqrt(s))
    zu, zv = script.lets("z", [(p + 2 * gap) / 4, (p - 2 * gap) / 4])
    u, v = (script.call("H", _hyperbolic()(l, z)) for z in (zu, zv))
    rates = (u[2] - rho / 2, v[2] - rho / 2, -rho)
    weights = script.lets("e", [sp.exp(rate * l) for rate in rates])
    return script.routine("krylov_by_halves", _by_halves(zu, zv, gap, u[:2], v[:2], weights))


@cache
def transfer_functions(terms: Terms) -> Routine:
    """The nine functions of (l, p, s), in the forms that a piece with these terms can need."""
    confirm_forms()
    has_p, has_s = (value != 0 for value in characteristic(terms))
    script = Script(l, p, s)
    total, product = (p if has_p else sp.S.Zero), (s if has_s else sp.S.Zero)
    growth = real_root(total + 2 * real_root(product))
    if terms.inertia:
        vibrating = real_root((total + real_root(total**2 - 4 * product)) / 2)
        growth = choice((growth, exceeds(product, 0)), (vibrating, True))
    operands = (l, total, product, script.let("growth", growth))
    are_close = exceeds(8 * product, total**2) if has_s else sp.false
    functions = script.select(
        "c",
        (_short()(*operands), exceeds(_SHORT, (total * l**2) ** 2 + (product * l**4) ** 2)),
        (_close()(*operands), are_close if has_p or terms.inertia else sp.true),
        (_apart()(*operands), True),
    )
    return script.routine(f"krylov{terms.suffix}", functions)


def polynomial_functions() -> Values:
    """The nine functions where p = s = 0, and the series end."""
    K = tuple(l**j / sp.factorial(j) for j in range(5))
    return tuple(f.xreplace({p: 0}) for f in _by_series(K, K, sp.S.One))


@cache
def confirm_forms() -> None:
    """Substitute each form in T' = A T and C' = B C, which start from the identity."""
    field, u, v, U, V = sp.field("u, v, U, V", sp.QQ)  # U = exp(u l) and V = exp(v l)
    first, second = (((E + 1 / E) / 2, (E - 1 / E) / (2 * r)) for r, E in ((u, U), (v, V)))
    one = field.one
    for form, a, b in (
        (_by_roots(u**2, v**2, first, second, (one,) * 4), u, v),
        (_by_halves(u**2, v**2, u**2 - v**2, first, second, (one,) * 3), u + v, u - v),
    ):
        rates = [u * U * f.diff(U) + v * V * f.diff(V) for f in form]
        starts = [f.as_expr().xreplace({U.as_expr(): 1, V.as_expr(): 1}) for f in form]
        _confirm_form(form, rates, starts, a**2 + b**2, (a * b) ** 2)
    ring, length, total, product = sp.ring([l, p, s], sp.QQ)
    K, D = (
        tuple(_written_out(ring, j, *roots).as_expr() for j in range(5))
        for roots in ((total, product), (2 * total, total**2 - 4 * product))
    )
    form = tuple(ring(f) for f in _by_series(K, D, 1))
    starts = [f.coeff_wrt(length, 0).as_expr() for f in form]
    _confirm_form(form, [f.diff(length) for f in form], starts, total, product, 2 * TERMS - 1)


def _written_out(
    ring: sp.polys.rings.PolyRing, j: int, total: sp.Expr, product: sp.Expr
) -> sp.Expr:
    """Return K_j of `series` as a polynomial."""
    routine = series(4)
    known = dict(zip(routine.parameters, (ring(l), total, product), strict=True))

    def value(node: sp.Expr) -> sp.Expr:
        if node.is_Symbol and node not in known:
            known[node] = value(routine.where[node])
        if node.is_Atom:
            return known[node] if node.is_Symbol else ring(node)
        if node.is_Pow:
            return value(node.base) ** int(node.exp)
        return (ring.add if node.is_Add else ring.mul)(*map(value, node.args))

    return value(routine.results[j])


def _confirm_form(
    form: Values,
    rates: list[sp.Expr],
    starts: list[sp.Expr],
    p: sp.Expr,
    s: sp.Expr,
    order: int | None = None,
) -> None:
    c0, c1, c2, c3, e, m1, m2, d3, d4 = form
    due = (-s * c3, c0, c1 + p * c3, c2, 0, e + p * m2 + 4 * s * d4, m1, m2 + p * d4, d3)
    for rate, expected in zip(rates, due, strict=True):
        residual = rate - expected
        if residual and (order is None or residual.tail_degree(0) < order):
            raise ArithmeticError("a form of Krylov's functions does not solve the equation")
    confirm("it starts from identity", sp.Matrix(starts) - sp.Matrix([1, 0, 0, 0, 1, 0, 0, 0, 0]))
