"""Forms of a quantity on the meridian that survive floating point at its zeros and its ends."""

from operator import methodcaller
from typing import Any, NamedTuple

import sympy as sp

from .call_limit import within_limit
from .domain import ROUND_OFF, Domain
from .rounding import difference, with_series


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
                or with_series(expression, x, zero)
            ):
                return change
    parts = [stable_form(domain, part) for part in expression.args]
    is_root = expression.is_Pow and not expression.exp.is_Integer
    if is_root and parts[0] in domain.rounding_guards:
        parts[0] = sp.Max(parts[0], 0)
    return expression.func(*parts)


def is_at(place: sp.Expr, end: sp.Expr) -> sp.Basic:
    # Below 1e-100, squares of the distance would underflow.
    slack = ROUND_OFF * abs(end) if end != 0 else sp.Float(1e-100)
    return (place - end <= slack) & (end - place <= slack)


class EdgeLimit(NamedTuple):
    """A limit, which `holds` only for the file's values of the parameters in exponents."""

    value: sp.Expr
    holds: sp.Basic


def limit_at(domain: Domain, expression: sp.Expr, end: sp.Expr) -> EdgeLimit | None:
    """Return the limit, if the expression is 0/0 at this end of the range."""
    algebra, shell = domain.algebra, domain.algebra.shell
    exponents = set().union(*(power.exp.free_symbols for power in expression.atoms(sp.Pow)))
    fixed = {p: value for p, value in shell.parameters.items() if p in exponents}
    if not algebra.at(expression, end).xreplace(fixed).has(sp.nan):
        return None
    h, inward = sp.Dummy(positive=True), 1 if shell.number(end) < sum(shell.span) / 2 else -1
    nearby = algebra.at(expression.xreplace(fixed), end + inward * h)
    limit = within_limit(lambda: _checked_limit(nearby, h, shell.parameters))
    holds = sp.And(*(sp.Eq(p, value) for p, value in fixed.items()))
    return None if limit is None else EdgeLimit(limit, holds)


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
