"""A formula's valid range, as conditions to test and as words."""

import sympy as sp

from .formula import Argument, Condition, Formula


def range_text(argument: Argument) -> str:
    """Return, for example, "whole, 2 <= n <= 1e9"."""
    (low, low_open), (high, high_open) = argument.lower, argument.upper
    text = argument.symbol.name
    if low != -sp.oo:
        text = f"{_limit_text(low)} {'<' if low_open else '<='} {text}"
    if high != sp.oo:
        text = f"{text} {'<' if high_open else '<='} {_limit_text(high)}"
    if text == argument.symbol.name:
        text = "finite"
    return f"whole, {text}" if argument.symbol.is_integer else text


def refusal_reasons(formula: Formula) -> list[str]:
    """Return the reasons, beyond the arguments' limits, for which the function may refuse."""
    reasons = [*(condition.rule for condition in formula.conditions), formula.refusal]
    return list(filter(None, dict.fromkeys(reasons)))


def range_conditions(formula: Formula) -> list[Condition]:
    """Return all that the arguments must meet, in the order in which a breach is reported.

    Fixed limits come first, so that an argument is not blamed for a NaN in its limit.
    """
    fixed: list[Condition] = []
    dependent: list[Condition] = []
    for argument in formula.arguments:
        symbol, (low, low_open), (high, high_open) = argument.symbol, argument.lower, argument.upper
        # Unevaluated, since the symbol's assumptions would make them true.
        tests = [
            sp.Rel(symbol, low, ">" if low_open or low == -sp.oo else ">=", evaluate=False),
            sp.Rel(symbol, high, "<" if high_open or high == sp.oo else "<=", evaluate=False),
        ]
        if low == -high and low_open == high_open:  # one comparison fewer in the inner loop
            tests = [tests[1].func(sp.Abs(symbol, evaluate=False), high, evaluate=False)]
        if symbol.is_integer:
            tests.append(sp.Eq(symbol, sp.floor(symbol, evaluate=False), evaluate=False))
        rule = f"its range is {range_text(argument)}".replace("is whole,", "is the whole numbers")
        own = [test for test in tests if test.free_symbols == {symbol}]
        others = [test for test in tests if test not in own]
        for group, conditions in ((own, fixed), (others, dependent)):
            if group:
                conditions.append(Condition(sp.And(*group, evaluate=False), symbol, rule))
    return [*fixed, *dependent, *formula.conditions]


def _limit_text(limit: sp.Expr) -> str:
    if limit.is_Float or (limit.is_Rational and max(abs(limit.p), limit.q) >= 10**6):
        short = f"{float(limit):g}"
        text = short if float(short) == float(limit) else repr(float(limit))
        return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    return str(limit)
