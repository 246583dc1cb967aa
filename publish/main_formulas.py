"""Which formulas a reader is shown first, and in what form."""

from dataclasses import replace
from typing import Any

import sympy as sp

from ..derivations import Derivation, Formula, Root
from ..derivations.records.typeset import printed_width

_MOST_MAIN = 2
_WIDEST_WRITTEN_OUT = 28  # letters
_MOST_WRITTEN_OUT = 3  # definitions
# The catalogue's problems that are known for something other than their first functions.
_KNOWN_FOR = {
    "beam_frequency": ("pinned_omega", "cantilever_omega"),
    "beam_green": ("static",),
    "cylinder": ("hoop_force_liquid", "meridional_force_self_weight"),
    "edge_zone": ("meridional_moment_clamped",),
    "moving_load": ("deflection", "critical_speed"),
    "moving_load_pasternak": ("deflection", "critical_speed"),
    "moving_load_rayleigh": ("deflection", "critical_speed"),
    "moving_load_timoshenko": ("deflection", "critical_speed"),
    "roofed_tank": ("wall_hoop_stress_liquid", "wall_meridional_stress_liquid"),
    "span": ("deflection", "resonance_speed"),
    "strip_rolling": ("pressure", "neutral_thickness"),
    "two_span": ("reaction_middle_y_bottom", "deflection_bottom"),
}


def main_formulas(derivation: Derivation) -> list[Formula]:
    names = _KNOWN_FOR.get(derivation.name, derivation.main)
    if names and set(names) <= {formula.name for formula in derivation.formulas}:
        return [derivation[name] for name in names]
    first = sorted(derivation.formulas, key=_rank)[:_MOST_MAIN]
    return [formula for formula in first if _rank(formula) == _rank(first[0])]


def _rank(formula: Formula) -> int:
    return 3 if formula.printed == 0 else {"main": 0, "plain": 1}.get(formula.role, 2)


def in_one_line(formula: Formula) -> Formula:
    """Return it with its definitions put in, where that is short and gains no roots."""
    definitions = formula.named_steps
    if formula.recurrence or not 0 < len(definitions) <= _MOST_WRITTEN_OUT:
        return formula
    whole = formula.written_out()
    parts = [formula.printed, *definitions.values()]
    is_plainer = _roots(whole) <= sum(map(_roots, parts)) and not whole.has(sp.Piecewise, Root)
    is_short = printed_width(whole) <= _WIDEST_WRITTEN_OUT
    return replace(formula, textbook=whole) if is_plainer and is_short else formula


def _roots(expression: sp.Expr) -> int:
    return sum(x.is_Pow and not x.exp.is_integer for x in sp.preorder_traversal(expression))


def governing_equations(derivation: Derivation) -> list[Any]:
    """Return the differential equations of the first step that has any, as operator and load."""
    for step in derivation.steps:
        pairs = (x.args if isinstance(x, sp.Eq) else x for x in step.equations)
        sides = (x for x in pairs if isinstance(x, tuple) and isinstance(x[0], sp.Expr))
        if found := [x for x in sides if x[0].has(sp.Derivative)]:
            return found
    return []
