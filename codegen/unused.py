"""Finds the arguments that a function does not depend on, which may be left out."""

import sympy as sp

from ..derivations.records.formula import Formula, Position
from ..derivations.records.ranges import float_limits
from ..evaluation.terms import symbols_in


def stand_ins(formula: Formula) -> dict[sp.Symbol, float]:
    """Return a valid value for each.

    The first argument, a position and a whole number tell where the result holds, and so are used.
    One that only the evaluation holds cancels out, as EI does from a continuous beam's moment.
    """
    shown, formula = formula, formula.computed
    limits = [limit for a in formula.arguments for limit, _ in (a.lower, a.upper)]
    limits += formula.stretch[:2] if formula.stretch else ()
    tests = [*(condition.holds for condition in formula.conditions), formula.in_floats]
    rules = sp.Tuple(*limits, *(test for test in tests if test is not None))
    value = _symbols_behind(formula.expression, formula)
    if shown.recurrence is None:
        value &= _symbols_behind(shown.expression, shown)
    used = value | _symbols_behind(rules, formula)
    found = {}
    for argument in formula.arguments[1:]:
        is_place = isinstance(argument, Position) or argument.symbol.is_integer
        is_fixed = argument.lower[0].is_Number and argument.upper[0].is_Number
        if is_fixed and not is_place and argument.symbol not in used:
            low, high = float_limits(argument)
            values = (argument.default, 1.0, low / 2 + high / 2)
            found[argument.symbol] = next(
                float(x) for x in values if x is not None and low <= x <= high
            )
    return found


def _symbols_behind(part: sp.Basic, formula: Formula) -> set[sp.Symbol]:
    return set(symbols_in(sp.Tuple(part, *formula.definitions_for(part).values())))
