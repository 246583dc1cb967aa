"""Forms for the neighbourhood of a given point: series, and scaled exponentials."""

import math
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ...derivations import Formula
from .algebra import combined, difference, everywhere, expanded, one_fraction
from .markers import Tail
from .oracle import true_value

Point = Mapping[sp.Symbol, float]

_MOST_WRITTEN_TERMS = 32
_X = sp.Dummy("x")
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.erf)
_IN_UNIT_DISC = (sp.tan, sp.tanh, sp.asin, sp.atan, sp.asinh, sp.atanh)
# The reach and the order of a series. Within the reach each later term is at most half the last.
_WIDE, _NARROW = (sp.S.One, 22), (sp.Rational(1, 4), 28)


def _value(expression: sp.Expr, point: Point) -> complex:
    """Return the value, with each series taken for its first term, or infinity."""
    plain = expression.replace(Tail, lambda x, reach, rest, first, *later: first)
    value = true_value(Formula("part", plain, []), point)
    return math.inf if value is None else value


def _size(expression: sp.Expr, point: Point) -> float:
    return abs(_value(expression, point))


def with_series(expression: sp.Expr, point: Point, order: int) -> sp.Expr:
    """Write out, up to `order`, the series of each function whose operand is small at the point.

    The leading terms then cancel exactly. The rest of each series stays together, with its bound.
    """

    def series(coefficient: Callable[[int], sp.Expr], x: sp.Expr, extent: Any) -> sp.Expr | None:
        reach, last = extent
        if x.is_number or not _size(x, point) <= reach:
            return None
        first = next(k for k in range(order, last) if coefficient(k))
        rest = 2 * max(abs(coefficient(last)), abs(coefficient(last + 1)))
        tail = Tail(x, reach, rest, *map(coefficient, range(first, last)), evaluate=False)
        return sp.Add(*(coefficient(k) * x**k for k in range(first))) + x**first * tail

    def change(node: sp.Expr) -> sp.Expr:
        x, found = node.args[0], None
        if isinstance(node, (*_ENTIRE, *_IN_UNIT_DISC, expm1)):
            function = sp.exp if isinstance(node, expm1) else node.func
            found = series(_taylor(function), x, _WIDE if function in _ENTIRE else _NARROW)
            found = found - 1 if found is not None and isinstance(node, expm1) else found
        elif isinstance(node, sp.log | log1p):
            found = series(_logarithm, difference(x, int(node.func is sp.log)), _NARROW)
        elif node.is_Pow and x.is_Add and _is_small_fraction(node.exp):
            lead = max(x.args, key=lambda term: _size(term, point))
            found = series(lambda k: sp.binomial(node.exp, k), (x - lead) / lead, _NARROW)
            found = None if found is None else lead**node.exp * found
        return node if found is None else found

    opened = everywhere(expression, change)
    is_too_long = len(opened.atoms(Tail)) * order > _MOST_WRITTEN_TERMS
    return expression if opened == expression or is_too_long else _cancelled(opened)


@lru_cache(maxsize=64)
def _cancelled(opened: sp.Expr) -> sp.Expr:
    masks = {tail: sp.Dummy(real=True) for tail in sorted(opened.atoms(Tail), key=str)}
    joined = one_fraction(combined(opened.xreplace(masks)))
    return joined.xreplace({mask: tail for tail, mask in masks.items()})


def _is_small_fraction(power: sp.Expr) -> bool:
    return bool(power.is_Rational and not power.is_Integer and abs(power) < 3)


@cache
def _taylor(function: Any) -> Callable[[int], sp.Expr]:
    return cache(lambda k: sp.S(function.taylor_term(k, _X)).subs(_X, 1))


def _logarithm(k: int) -> sp.Expr:
    return sp.Rational((-1) ** (k + 1), k) if k else sp.S.Zero


def with_scaled_exponentials(expression: sp.Expr, point: Point) -> sp.Expr:
    """Cancel the growing exponentials, and divide by the one that is greatest at the point."""

    def greatest(total: sp.Expr) -> sp.Expr:
        exponents = map(_exponent, sp.Add.make_args(total))
        return max(exponents, key=lambda exponent: _value(exponent, point).real)

    def change(node: sp.Expr) -> sp.Expr:
        if isinstance(node, sp.sinh | sp.cosh | sp.tanh) and _size(node.args[0], point) > 1:
            return node.rewrite(node.func, sp.exp, deep=False)
        if isinstance(node, expm1):
            return sp.exp(node.args[0]) - 1
        if isinstance(node, sp.log | log1p) and node.args[0].has(sp.exp):
            total = expanded(node.args[0] + int(node.func is log1p))
            shift = greatest(total)
            return shift + sp.log(_shifted(total, shift))
        return node

    opened = everywhere(expression, change)
    if not opened.has(sp.exp) or isinstance(opened, sp.Piecewise):
        return opened
    above, below = map(expanded, opened.as_numer_denom())
    shift = greatest(below)
    return _shifted(above, shift) / _shifted(below, shift)


def _exponent(term: sp.Expr) -> sp.Expr:
    return sp.Add(*(f.args[0] for f in sp.Mul.make_args(term) if isinstance(f, sp.exp)))


def _shifted(total: sp.Expr, shift: sp.Expr) -> sp.Expr:
    """Return the sum over exp(shift), with one exponential in each term."""
    weights: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(total):
        others = sp.Mul(*(f for f in sp.Mul.make_args(term) if not isinstance(f, sp.exp)))
        exponent = one_fraction(_exponent(term) - shift)
        weights[exponent] = weights.get(exponent, 0) + others
    return sp.Add(*(weight * sp.exp(exponent) for exponent, weight in weights.items()))
