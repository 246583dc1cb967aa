"""Decides how a formula is evaluated: as typed if that is safe, else by guarded forms in turn."""

from dataclasses import dataclass

import sympy as sp

from ...derivations import Argument, Formula
from ..complexes import is_complex, widened
from ..program import Program
from ..rewriting import rewritten
from ..slopes import slope_program
from .bounds import can_be_bounded, guarded, is_safe
from .repair import Form, lowered, repaired_forms, with_scale


@dataclass(frozen=True)
class Plan:
    """The forms to try in turn, the program for the slow path, and the same for the gradient."""

    forms: list[Form]
    exact: Program
    slope: Program
    exact_slope: Program

    @property
    def description(self) -> str:
        forms = "; else ".join(form.description for form in self.forms)
        return f"with a running error bound: {forms}; else in as many digits as it takes"


def plan(formula: Formula) -> Plan | str:
    """Return the plan, or why the formula is compiled as it is."""
    arguments, exact = list(formula.arguments), with_scale(formula, sp.S(formula.expression))
    typed = rewritten(exact)
    if not can_be_bounded(typed):
        return "compiled as typed, with no error bound: it has a root, a sum or an integral"
    if is_safe(typed, arguments):
        return "compiled as typed: its ranges and signs rule out cancellation and overflow"
    value_only = Program(exact.parameters, exact.definitions, exact.results[:1])
    forms, plain = repaired_forms(formula), rewritten(value_only)
    is_widened = any(is_complex(form.program) for form in forms) and not is_complex(plain)
    slope = slope_program(widened(plain) if is_widened else plain)
    steps = [Argument(step, at_least=0, at_most=1) for step in slope.parameters[len(arguments) :]]
    exact_slope = slope_program(lowered(value_only))
    return Plan(forms, value_only, guarded(slope, [*arguments, *steps]), exact_slope)
