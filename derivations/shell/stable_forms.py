"""Forms of a quantity on the meridian that survive floating point at its zeros and its ends."""

from operator import methodcaller
from typing import Any

import sympy as sp

from .call_limit import within_limit
from .domain import ROUND_OFF, Domain
from .rounding import difference


def stable_form(domain: Domain, expression: sp.Expr) -> sp.Expr:
    """Rewrite an expression in x so that it keeps its digits where one of its sums vanishes."""
    x = domain.algebra.x
    if not expression.has(x) or expression == x:
        return expression
    if (form := domain.algebra.positive_sums.get(expression, expression)) != expression:
        return stable_form(domain, form)
    if expression.is_Add and expression.diff(x).has(x):
        for zero in map(domain.algebra.x_at, domain.landmarks):
            at_zero = methodcaller("xreplace", {x: zero})
            if at_zero(expression) == 0 and (
                change := difference(expression, x, at_zero, sp.S, x - zero)
            ):
                return change
    parts = [stable_form(domain, part) for part in expression.args]
    is_root = expression.is_Pow and not expression.exp.is_Integer
    if is_root and parts[0] in domain.unlimited_guards:
        # The valid range lets such a guard fall below zero by round-off.
        parts[0] = sp.Max(parts[0], 0)
    return expression.func(*parts)


def is_at(domain: Domain, place: sp.Expr) -> sp.Basic:
    # Below 1e-100, squares of the distance would underflow.
    slack = ROUND_OFF * abs(place) if place != 0 else sp.Float(1e-100)
    return sp.Abs(domain.u - place) <= slack


def limit_branch(
    domain: Domain, expression: sp.Expr, end: sp.Expr
) -> tuple[sp.Expr, sp.Basic] | None:
    """Return the limit and its condition, if the expression is 0/0 at this end of the range."""
    values = domain.algebra.shell.parameters
    exponents = set().union(*(power.exp.free_symbols for power in expression.atoms(sp.Pow)))
    fixed = {p: value for p, value in values.items() if p in exponents}
    h = sp.Dummy(positive=True)
    if not domain.algebra.at(expression, end).xreplace(fixed).has(sp.nan):
        return None
    inward = 1 if float(end.xreplace(values)) < sum(domain.algebra.shell.span) / 2 else -1
    nearby = domain.algebra.at(expression.xreplace(fixed), end + inward * h)
    limit = within_limit(lambda: _checked_limit(nearby, h, values))
    if limit is None:
        return None
    return limit, sp.And(is_at(domain, end), *(sp.Eq(p, value) for p, value in fixed.items()))


def _checked_limit(nearby: sp.Expr, h: sp.Symbol, values: Any) -> sp.Expr | None:
    try:
        limit = sp.limit(nearby, h, 0, "+")
    except (NotImplementedError, ValueError, TypeError, sp.PoleError):
        return None
    if not limit.is_finite:
        return None
    error = (nearby - limit).xreplace(values)
    far, near = (abs(error.evalf(20, subs={h: sp.Pow(10, -k)}, maxn=1000)) for k in (2, 60))
    return limit if near.is_Number and far.is_Number and near <= 1e-12 * far + 1e-100 else None
