"""The places at which an integrand may peak, jump or be singular, read off its expression."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp

_INVERSES: dict[Any, Callable[[sp.Expr], list[sp.Expr]]] = {
    sp.Abs: lambda value: [-value, value],
    sp.log: lambda value: [sp.exp(value)],
    sp.exp: lambda value: [sp.log(value)],
}


@lru_cache(maxsize=1024)
def landmarks(body: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, ...]:
    """Return zero, and where a sum or comparison in the body vanishes or has its vertex.

    A place too many does no harm, nor does one that turns out to have no real value.
    """
    gaps = {*body.atoms(sp.Add), *(test.lhs - test.rhs for test in body.atoms(sp.Rel))}
    gaps |= {b.args[0] - b.args[1] for b in body.atoms(sp.SingularityFunction)}
    gaps |= {p - q for m in body.atoms(sp.Min, sp.Max) for p in m.args for q in m.args}
    places = {sp.S.Zero}
    for gap in gaps:
        places.update(zeros(gap, variable) or [])
        if (terms := quadratic_terms(gap, variable)) and terms[2] != 0:
            places.add(-terms[1] / (2 * terms[2]))
    outer = body.free_symbols - {variable}
    usable = (p for p in places if p.free_symbols <= outer and not p.has(sp.I, sp.zoo, sp.nan))
    return tuple(sorted(usable, key=sp.default_sort_key))


def zeros(gap: sp.Expr, variable: sp.Symbol) -> list[sp.Expr] | None:
    """Return the candidates for a real zero, or None if they have no simple closed form."""
    if variable not in gap.free_symbols:
        return []
    if terms := quadratic_terms(gap, variable):
        c, b, a = terms
        if a == 0:
            return [-c / b] if b != 0 else []
        return [(-b + side * sp.sqrt(b**2 - 4 * a * c)) / (2 * a) for side in (-1, 1)]
    constant, rest = gap.as_independent(variable, as_Add=True)
    factor, call = rest.as_independent(variable, as_Add=False)
    value = -constant / factor
    if call.func in _INVERSES:
        values = _INVERSES[call.func](value)
    elif call.is_Pow and call.exp.is_Rational and call.exp < 1:
        values = [value ** (1 / call.exp)]
    else:
        return None
    found = [zeros(call.args[0] - each, variable) for each in values]
    return None if None in found else [place for places in found for place in places or []]


def quadratic_terms(value: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    """Return the coefficients of 1, x and x^2, or None if the value has other terms."""
    if variable not in value.free_symbols:
        return value, sp.S.Zero, sp.S.Zero
    if value == variable:
        return sp.S.Zero, sp.S.One, sp.S.Zero
    is_square = value.is_Pow and value.exp == 2
    if not (value.is_Add or value.is_Mul or is_square):
        return None
    total = (sp.S.Zero if value.is_Add else sp.S.One, sp.S.Zero, sp.S.Zero)
    for part in [value.base] * 2 if is_square else value.args:
        if not (terms := quadratic_terms(part, variable)):
            return None
        (c, b, a), (r, q, p) = total, terms
        if not value.is_Add and (a * p, a * q, b * p) != (0, 0, 0):
            return None
        total = (
            (c + r, b + q, a + p) if value.is_Add else (c * r, c * q + b * r, c * p + b * q + a * r)
        )
    return total
