"""A formula's valid range, as conditions to test and as words."""

import math
from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from .formula import Argument, Condition, Formula

_Limit = tuple[sp.Expr, bool]  # and whether it is excluded


def range_text(argument: Argument) -> str:
    """Return, for example, "whole, 2 <= n <= 1e9"."""
    return _range_text(argument.symbol, argument.lower, argument.upper)


@lru_cache(maxsize=1024)  # sibling functions have the same arguments
def _range_text(symbol: sp.Symbol, lower: _Limit, upper: _Limit) -> str:
    (low, low_open), (high, high_open), text = lower, upper, symbol.name
    if low != -sp.oo:
        text = f"{_limit_text(low)} {'<' if low_open else '<='} {text}"
    if high != sp.oo:
        text = f"{text} {'<' if high_open else '<='} {_limit_text(high)}"
    if text == symbol.name:
        text = "finite"
    return f"whole, {text}" if symbol.is_integer else text


def refusal_reasons(formula: Formula) -> list[str]:
    """Return the reasons, beyond the arguments' limits, for which the function may refuse."""
    reasons = [*(condition.rule for condition in formula.conditions), formula.refusal]
    return list(filter(None, dict.fromkeys(reasons)))


def float_limits(argument: Argument) -> tuple[float, float]:
    """Return the least and the greatest float that the limits which are plain numbers admit."""
    ends = []
    for (limit, is_open), outwards in ((argument.lower, -math.inf), (argument.upper, math.inf)):
        end = float(limit) if limit.is_Number else outwards
        is_excluded = math.isinf(end) or (is_open and limit.is_Number)
        ends.append(math.nextafter(end, -outwards) if is_excluded else end)
    return ends[0], ends[1]


def range_rule(argument: Argument) -> str:
    return f"its range is {range_text(argument)}".replace("is whole,", "is the whole numbers")


def range_conditions(formula: Formula) -> list[Condition]:
    """Return all that the arguments must meet, but for being whole numbers."""
    return [*_limit_conditions(formula, are_numbers=True), *further_conditions(formula)]


def further_conditions(formula: Formula) -> list[Condition]:
    """Return what the arguments must meet beyond their `float_limits`, in order of reporting."""
    limits = list(_limit_conditions(formula, are_numbers=False))
    # Constant limits come first, so that an argument is not blamed for a fault in its limit.
    limits.sort(key=lambda condition: condition.holds.free_symbols != {condition.argument})
    return [*limits, *formula.conditions]


def _limit_conditions(formula: Formula, *, are_numbers: bool) -> Iterator[Condition]:
    for argument in formula.arguments:
        holds = _within(argument.symbol, argument.lower, argument.upper, are_numbers)
        if holds is not None:
            yield Condition(holds, argument.symbol, range_rule(argument))


@lru_cache(maxsize=1024)
def _within(symbol: sp.Symbol, lower: _Limit, upper: _Limit, are_numbers: bool) -> sp.Basic | None:
    # Unevaluated, since the symbol's assumptions would make them true.
    tests = [
        sp.Rel(symbol, limit, order + "=" * (not is_open), evaluate=False)
        for (limit, is_open), order in ((lower, ">"), (upper, "<"))
        if limit.is_Number == are_numbers
    ]
    return sp.And(*tests, evaluate=False) if tests else None


def _limit_text(limit: sp.Expr) -> str:
    if limit.is_Float or (limit.is_Rational and max(abs(limit.p), limit.q) >= 10**6):
        short = f"{float(limit):g}"
        text = short if float(short) == float(limit) else repr(float(limit))
        return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    return str(limit)
