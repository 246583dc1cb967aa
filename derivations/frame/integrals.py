"""Integrals along a member: a power of the variable, times a function of a few known kinds.

Each rule gives an antiderivative that is real and continuous for all sound parameters, which
SymPy's general ones, with their branches, need not be. Any other integral stays as it is.
"""

from collections import defaultdict
from functools import lru_cache

import sympy as sp
from sympy.simplify.fu import TR8

from ..algebra.shortening import factored


def closed_integral(
    integrand: sp.Expr, weight: sp.Expr, v: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr | None:
    """Return that of integrand times weight. Only the first of the two is multiplied out."""
    coefficients: dict[sp.Expr, list[sp.Expr]] = defaultdict(list)
    kept = {x: sp.Dummy() for x in integrand.atoms(sp.Function, sp.Pow) if _is_kept(x)}
    back = {name: x for x, name in kept.items()}
    for term in sp.Add.make_args(sp.expand(integrand.xreplace(kept))):
        coefficient, varying = term.xreplace(back).as_independent(v, as_Add=False)
        coefficients[varying].append(coefficient)
    terms = []
    for varying, own in coefficients.items():
        if (coefficient := sp.Add(*own)) != 0:
            if (whole := antiderivative(varying * weight, v)) is None:
                return None
            terms.append(coefficient * (whole.xreplace({v: high}) - whole.xreplace({v: low})))
    return sp.Add(*terms)


def integral(
    integrand: sp.Expr, weight: sp.Expr, v: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    closed = closed_integral(integrand, weight, v, low, high)
    return quadrature(integrand, weight, v, low, high) if closed is None else closed


def quadrature(
    integrand: sp.Expr, weight: sp.Expr, v: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    if integrand == 0:
        return integrand
    constant, varying = factored(integrand).as_independent(v, as_Add=False)
    own = sp.Symbol("xi" if "xi" not in map(str, integrand.free_symbols) else "xi_0", real=True)
    return constant * sp.Integral((varying * weight).xreplace({v: own}), (own, low, high))


def _is_kept(node: sp.Expr) -> bool:
    return not (node.is_Pow and node.exp.is_Integer and node.exp > 0) and bool(node.free_symbols)


@lru_cache(maxsize=2**10)
def antiderivative(term: sp.Expr, v: sp.Symbol) -> sp.Expr | None:
    constant, term = term.as_independent(v, as_Add=False)
    polynomial = sp.Mul(*(x for x in sp.Mul.make_args(term) if x.is_polynomial(v)))
    rest = term / polynomial
    for rule in (_polynomial, _by_parts, _linear_power, _parabolic):
        if (found := rule(sp.Poly(polynomial, v), rest, v)) is not None:
            return constant * found
    return None


def _polynomial(polynomial: sp.Poly, rest: sp.Expr, v: sp.Symbol) -> sp.Expr | None:
    return polynomial.integrate().as_expr() if rest == 1 else None


def _by_parts(polynomial: sp.Poly, rest: sp.Expr, v: sp.Symbol) -> sp.Expr | None:
    """For products of sines and cosines, and for an exponential."""
    total = sp.S.Zero
    for term in sp.Add.make_args(_as_sum_of_waves(rest)):
        constant, wave = term.as_independent(v, as_Add=False)
        if wave == 1:
            total += constant * polynomial.integrate().as_expr()
            continue
        if not isinstance(wave, sp.sin | sp.cos | sp.exp):
            return None
        if (rate := wave.args[0].diff(v)).has(v):
            return None
        factor, sign = polynomial, 1
        while not factor.is_zero:  # to integrate a wave is to differentiate it, but for a factor
            wave = wave.diff(v) / rate**2 * (1 if wave.has(sp.exp) else -1)
            total += sign * constant * factor.as_expr() * wave
            factor, sign = factor.diff(v), -sign
    multiples = (x for x in total.atoms(sp.sin, sp.cos) if (x.args[0] / v).is_Integer)
    return total.xreplace({x: sp.expand_trig(x) for x in multiples})


def _as_sum_of_waves(product: sp.Expr) -> sp.Expr:
    if not product.has(sp.sin, sp.cos):
        return sp.powsimp(product)
    while (summed := sp.expand_mul(TR8(product))) != product:
        product = summed
    return product


def _linear_power(polynomial: sp.Poly, rest: sp.Expr, v: sp.Symbol) -> sp.Expr | None:
    """For a taper: a power of u = a + b v, which is positive along the member."""
    base, exponent = rest.as_base_exp()
    if not (exponent.is_Rational and base.is_polynomial(v) and sp.degree(base, v) == 1):
        return None
    (b, a), u = sp.Poly(base, v).all_coeffs(), sp.Dummy()
    terms = sp.Poly(polynomial.as_expr().xreplace({v: (u - a) / b}), u).terms()
    powers = ((k + exponent + 1, coefficient) for (k,), coefficient in terms)
    return sp.Add(*(c * (base**k / k if k else sp.log(base)) for k, c in powers)) / b


def _parabolic(polynomial: sp.Poly, rest: sp.Expr, v: sp.Symbol) -> sp.Expr | None:
    """For a parabola of slope v: the root of 1 + v**2, its asinh, or both, above or below."""
    root, angle = sp.sqrt(1 + v**2), sp.asinh(v)
    if rest.has(angle) and not (other := rest / angle).has(angle):
        if (first := antiderivative(polynomial.as_expr() * other, v)) is None:
            return None
        square = sp.expand_mul(first).coeff(angle) * angle**2 / 2
        second = closed_integral(first.xreplace({angle: 0}), 1 / root, v, 0, v)
        return None if second is None else first * angle - square - second
    base, exponent = rest.as_base_exp()
    if base != 1 + v**2 or not (exponent + sp.S.Half).is_Integer or exponent < -1:
        return None
    over_root = [angle, root]  # the integrals of v**k/root
    terms = (polynomial * sp.Poly(base ** (exponent + sp.S.Half), v)).terms()
    for k in range(2, terms[0][0][0] + 1):
        over_root.append((v ** (k - 1) * root - (k - 1) * over_root[k - 2]) / k)
    return sp.Add(*(coefficient * over_root[k] for (k,), coefficient in terms))
