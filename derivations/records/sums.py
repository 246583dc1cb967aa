"""Prints the results of a combination as the sum of those of its load cases."""

from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from ...problems.combinations import Combinations
from ..algebra.shortening import replaced
from .definitions import Definitions
from .formula import Derivation, Formula


def with_sums(derivation: Derivation, combinations: Combinations) -> Derivation:
    """The combination is still computed as a case of its own, so that nothing cancels twice."""
    known = {formula.name: formula for formula in derivation.formulas}

    def shown(formula: Formula) -> Formula:
        for name, factors in combinations.items():
            stem = formula.name.removesuffix(f"_{name}")
            parts = {case: known.get(f"{stem}_{case}") for case in factors}
            usable = {case: x for case, x in parts.items() if x and _fits(x, formula)}
            if stem != formula.name and len(usable) == len(parts):
                return _as_sum(formula, usable, factors)
        return formula

    return replace(derivation, formulas=list(map(shown, derivation.formulas)))


def _fits(part: Formula, whole: Formula) -> bool:
    """Two recurrences would share their unknowns' names."""
    own, given = ({argument.symbol for argument in x.arguments} for x in (part, whole))
    return not part.recurrence and own <= given


def _as_sum(
    formula: Formula, parts: Mapping[str, Formula], factors: Mapping[str, sp.Rational]
) -> Formula:
    steps, terms = Definitions(a.symbol.name for a in formula.arguments), []
    letter = (formula.symbol.split() or ["y"])[0].partition("_")[0]
    for case, part in parts.items():
        names: dict[sp.Basic, sp.Basic] = {}
        for symbol, value in part.named_steps.items():
            names[symbol] = steps.named(
                symbol.name, replaced(value, names), **symbol._assumptions_orig
            )
        result = steps.named(f"{letter}_{case}", replaced(part.printed, names))
        terms.append(_as_typed(factors[case]) * result)
    return replace(formula.shown_as(sp.Add(*terms), steps.where), steps=())


def _as_typed(factor: sp.Rational) -> sp.Expr:
    """Return 1.35 and not 27/20."""
    return sp.Float(factor, 15) if factor.q > 1 and 10**6 % factor.q == 0 else factor
