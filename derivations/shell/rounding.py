"""Differences that keep their digits, and a bound on the rounding of those that may not."""

from collections.abc import Callable

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

Evaluation = Callable[[sp.Expr], sp.Expr]
LONGEST_SERIES = 12
_ENTIRE = (sp.sin, sp.cos, sp.sinh, sp.cosh, sp.exp)
_TAYLOR_TERMS = 20  # 1/21! is far below round-off


def difference(
    function: sp.Expr, x: sp.Symbol, at_start: Evaluation, at_end: Evaluation, step: sp.Expr
) -> sp.Expr | None:
    """Return the change of the function over a step in x, as a multiple of the step.

    The function must be a chain, such as c*sqrt(1 + exp(x)), with x in one place only. Each link
    has an identity that is free of cancellation. Any other function gives None.
    """
    if function == x:
        return step
    links = [link for link in function.args if link.has(x)]
    if len(links) != 1 or (change := difference(links[0], x, at_start, at_end, step)) is None:
        return None
    a, b, half = at_start(links[0]), at_end(links[0]), change / 2
    match function:
        case sp.Add():
            return change
        case sp.Mul():
            return function.as_independent(x, as_Add=False)[0] * change
        case sp.Pow(exp=sp.Rational(p=p, q=q)) if max(abs(p), q) <= LONGEST_SERIES:
            a, b = at_start(sp.root(links[0], q)), at_end(sp.root(links[0], q))
            ratio = power_series(a, b, abs(p)) / power_series(a, b, q)
            return change * ratio * (1 if p > 0 else -((a * b) ** p))
        case sp.Pow() if links[0] == function.base and function.exp.is_positive:
            # From the larger end, since the other may be zero.
            p = function.exp
            rising = b**p * -expm1(p * log1p(-change / b))
            falling = a**p * expm1(p * log1p(change / a))
            return sp.Piecewise((0, sp.Eq(change, 0)), (rising, change > 0), (falling, True))
        case sp.exp():
            # From the larger end, so that neither factor overflows where the result does not.
            rising = sp.exp(b) * -expm1(-change)
            return sp.Piecewise((rising, change > 0), (sp.exp(a) * expm1(change), True))
        case sp.log():
            return sp.asinh(change * (1 / a + 1 / b) / 2)
        case sp.sin():
            return 2 * sp.sin(half) * (sp.cos(a) * sp.cos(half) - sp.sin(a) * sp.sin(half))
        case sp.cos():
            return -2 * sp.sin(half) * (sp.sin(a) * sp.cos(half) + sp.cos(a) * sp.sin(half))
        case sp.sinh():
            return 2 * sp.sinh(half) * sp.cosh((a + b) / 2)
        case sp.cosh():
            return 2 * sp.sinh(half) * sp.sinh((a + b) / 2)
    return None


def with_series(total: sp.Expr, x: sp.Symbol, zero: sp.Expr) -> sp.Expr | None:
    """Return a sum such as x - sin x with its Taylor series near a zero, where its terms cancel.

    The terms must be products of powers of x and of entire functions of kx. Others give None.
    """
    rates = []
    for term in total.args:
        rate = sp.S.Zero
        for factor in sp.Mul.make_args(term.as_independent(x, as_Add=False)[1]):
            base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
            slope = base.args[0].diff(x) if isinstance(base, _ENTIRE) else None
            is_entire = base in (x, 1) or (slope is not None and not slope.has(x))
            if not (is_entire and power.is_Integer and power > 0):
                return None
            rate += power * abs(slope or 0)
        rates.append(rate)
    if not any(rates):
        return None
    coefficients, derivative = [], total
    for order in range(1, _TAYLOR_TERMS + 1):
        derivative = sp.expand_mul(derivative.diff(x))
        coefficients.append(derivative.xreplace({x: zero}) / sp.factorial(order))
    series = sp.S.Zero
    for coefficient in reversed(coefficients):
        series = (series + coefficient) * (x - zero)
    return sp.Piecewise((series, (sp.Max(*rates) * (x - zero)) ** 2 < 1), (total, True))


def power_series(a: sp.Expr, b: sp.Expr, n: int) -> sp.Expr:
    """Return (b**n - a**n)/(b - a)."""
    return sp.Add(*(a**k * b ** (n - 1 - k) for k in range(n)))


def _is_exact(expression: sp.Expr) -> bool:
    """Tell whether this is a difference of two floats, and so exact where it is small."""
    terms = sp.Add.make_args(expression)
    return len(terms) <= 2 and all(t.is_Symbol or (-t).is_Symbol or t.is_Integer for t in terms)


def magnitude(expression: sp.Expr) -> sp.Expr:
    """Return a size that, times a few units of round-off, bounds the error of the expression."""
    size = sp.Abs(expression)
    if expression.is_number or _is_exact(expression):
        return size
    parts = [magnitude(part) for part in expression.args]
    are_accurate = all(part == abs(arg) for part, arg in zip(parts, expression.args, strict=True))
    if expression.is_Add:
        has_one_sign = all(term.is_nonnegative for term in expression.args)
        return size if are_accurate and has_one_sign else sp.Add(*parts)
    if expression.is_Mul:
        return size if are_accurate else sp.Mul(*parts)
    if expression.is_Pow and expression.exp.is_number:
        if are_accurate:
            return size
        return parts[0] * sp.Abs(expression.base) ** (expression.exp - 1)
    y = sp.Dummy(real=True)
    for index, (part, arg) in enumerate(zip(parts, expression.args, strict=True)):
        if not arg.is_Atom:
            varied = expression.func(*expression.args[:index], y, *expression.args[index + 1 :])
            size += part * sp.Abs(varied.diff(y).xreplace({y: arg}))
    return size
