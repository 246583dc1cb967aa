"""Restates functions exactly in more basic ones, which every walk and the generator know."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from .terms import bound_parts, differentiated

_ANGLE = sp.Dummy("angle", real=True)
_STEP = sp.Dummy("step", integer=True)
_MOST_FACTORS = 30  # that are written out


def _elliptic(power: sp.Expr, *args: sp.Expr) -> sp.Expr:
    amplitude, m = args if len(args) == 2 else (sp.pi / 2, *args)
    radicand = sp.cos(_ANGLE) ** 2 + (1 - m) * sp.sin(_ANGLE) ** 2  # exact as m nears 1
    return sp.Integral(radicand**power, (_ANGLE, 0, amplitude))


def _is_zero(x: sp.Expr) -> sp.Basic:
    """As an inequality, since a value that is given at Eq(x, 0) has no slope."""
    return sp.Le(sp.Abs(x, evaluate=False), 0, evaluate=False)


def _macaulay(x: sp.Expr, start: sp.Expr, order: sp.Expr) -> sp.Expr:
    """SymPy's bracket is closed on the left, and of negative order it is an impulse."""
    bracket = sp.Piecewise((0, x < start), ((x - start) ** order, True))
    return sp.Piecewise((_impulse(x - start), order < 0), (bracket, True))


def _impulse(x: sp.Expr, order: sp.Expr = sp.S.Zero) -> sp.Expr:
    return sp.Piecewise((sp.nan, sp.Eq(x, 0)), (0, True))


def _short_product(node: sp.Product) -> sp.Expr | None:
    body, variable, low, high = bound_parts(node)
    if not ((count := high - low + 1).is_Integer and 0 <= count <= _MOST_FACTORS):
        return None
    return sp.Mul(*(body.subs(variable, low + step) for step in range(count)))


def _rising(x: sp.Expr, count: sp.Expr) -> sp.Expr:
    if count.is_integer:
        return sp.Product(x + _STEP, (_STEP, 0, count - 1))
    return sp.gamma(x + count) / sp.gamma(x)


def _binomial(n: sp.Expr, k: sp.Expr) -> sp.Expr | None:
    if not (k.is_Integer and 0 <= k <= _MOST_FACTORS):
        return None
    return sp.Mul(*(n - step for step in range(k))) / sp.factorial(k)


def _spherical(bessel: Any, order: sp.Expr, x: sp.Expr) -> sp.Expr:
    """For x > 0, and j also at zero."""
    at_zero = sp.KroneckerDelta(order, 0) if bessel is sp.besselj else sp.nan
    value = bessel(order + sp.S.Half, x) * sp.sqrt(sp.pi / (2 * abs(x)))
    return sp.Piecewise((value, x > 0), (at_zero, sp.Eq(x, 0) & (order >= 0)))


_IN_SIMPLER_TERMS: dict[Any, Callable[..., sp.Expr | None]] = {
    sp.cot: lambda x: 1 / sp.tan(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.coth: lambda x: 1 / sp.tanh(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
    sp.acot: lambda x: sp.Piecewise((sp.pi / 2 - x, _is_zero(x)), (sp.atan(1 / x), True)),
    sp.asec: lambda x: sp.acos(1 / x),
    sp.acsc: lambda x: sp.asin(1 / x),
    sp.acoth: lambda x: sp.atanh(1 / x),
    sp.asech: lambda x: sp.acosh(1 / x),
    sp.acsch: lambda x: sp.asinh(1 / x),
    sp.sinc: lambda x: sp.Piecewise((1, _is_zero(x)), (sp.sin(x) / x, True)),
    sp.SingularityFunction: _macaulay,
    sp.DiracDelta: _impulse,
    sp.binomial: _binomial,
    sp.RisingFactorial: _rising,
    sp.FallingFactorial: lambda x, count: _rising(x - count + 1, count),
    sp.li: lambda x: sp.Ei(sp.log(x), evaluate=False),
    sp.jn: lambda order, x: _spherical(sp.besselj, order, x),
    sp.yn: lambda order, x: _spherical(sp.bessely, order, x),
    sp.hankel1: lambda order, x: sp.besselj(order, x) + sp.I * sp.bessely(order, x),
    sp.hankel2: lambda order, x: sp.besselj(order, x) - sp.I * sp.bessely(order, x),
    sp.frac: lambda x: x - sp.floor(x),
    sp.factorial: lambda x: sp.gamma(x + 1),
    sp.Heaviside: lambda x, at_zero: sp.Piecewise((0, x < 0), (1, x > 0), (at_zero, True)),
    sp.KroneckerDelta: lambda i, j: sp.Piecewise((1, sp.Eq(i, j)), (0, True)),
    sp.ITE: lambda test, yes, no: (test & yes) | (~test & no),
    sp.elliptic_k: lambda m: _elliptic(-sp.S.Half, m),
    sp.elliptic_f: lambda *args: _elliptic(-sp.S.Half, *args),
    sp.elliptic_e: lambda *args: _elliptic(sp.S.Half, *args),
}


def simpler(node: sp.Basic) -> sp.Basic | None:
    """Return the node's exact equivalent in more basic functions, or None if it is basic.

    Only the node itself is replaced: the result may hold parts that have a simpler form too.
    """
    if isinstance(node, sp.Derivative | sp.Subs):
        return differentiated(node)
    if isinstance(node, sp.Product):
        return _short_product(node)
    if in_simpler_terms := _IN_SIMPLER_TERMS.get(node.func):
        return in_simpler_terms(*node.args)
    return None
