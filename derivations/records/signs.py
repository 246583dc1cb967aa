"""Drops the bars of |cos α| where the range of α tells its sign."""

from dataclasses import replace
from functools import cache

import sympy as sp

from ..algebra.shortening import replaced
from .formula import Argument, Derivation, Formula

_LONGEST = 8  # operations of a factor whose sign SymPy is asked for


def with_known_signs(derivation: Derivation) -> Derivation:
    """Only what is shown changes, and the build holds what is computed to it."""
    return replace(derivation, formulas=list(map(_without_bars, derivation.formulas)))


def _without_bars(formula: Formula) -> Formula:
    parts = sp.Tuple(formula.printed, *formula.named_steps.values())
    arguments = {argument.symbol: argument for argument in formula.arguments}
    plain: dict[sp.Basic, sp.Basic] = {}
    for bars in parts.atoms(sp.Abs):
        (inner,), symbols = bars.args, bars.free_symbols
        is_simple = len(symbols) == 1 and symbols <= arguments.keys()
        if (
            is_simple
            and sp.count_ops(inner) <= _LONGEST
            and (sign := _sign(inner, arguments[min(symbols)]))
        ):
            plain[bars] = sign * inner
    if not plain:
        return formula
    steps = {symbol: replaced(value, plain) for symbol, value in formula.named_steps.items()}
    return formula.shown_as(replaced(formula.printed, plain), steps, formula.recurrence)


@cache
def _sign(value: sp.Expr, argument: Argument) -> int:
    """Return 1 or -1 if it has no zero or pole inside the range, and else 0."""
    (low, _), (high, _), x = argument.lower, argument.upper, argument.symbol
    if not (low.is_number and high.is_number and high - low < 100) or x.is_integer:
        return 0
    inside = sp.Interval.open(low, high)
    try:
        is_continuous = sp.calculus.util.continuous_domain(value, x, inside) == inside
        has_no_zero = sp.solveset(value, x, inside) == sp.EmptySet
    except (NotImplementedError, TypeError, ValueError):
        return 0
    return (
        int(sp.sign(value.subs(x, (low + high) / 2).evalf()))
        if is_continuous and has_no_zero
        else 0
    )
