"""Decides how a formula is evaluated: as typed if that is safe, else by guarded forms in turn."""

from dataclasses import dataclass, replace

import sympy as sp

from ...derivations import Formula
from ...derivations.records.routine import Routine
from ...derivations.records.tridiagonal import Tridiagonal
from ...problems.errors import InputError
from ..derivatives import derivative_program, partial_program
from ..program import BINDERS, Program
from ..rewriting import rewritten
from .bounds import can_be_bounded, guarded, is_safe
from .oracle import true_value
from .repair import Form, lowered, repaired_forms, with_scale
from .sampling import sample_points

GRADIENT_TOLERANCE = 1e-10  # well below the promise, for what a first-order analysis leaves out
_MOST_REPAIRED_PARTIALS = 12  # each takes a search of its own
_POINTS_TO_BE_REAL_AT = 240


@dataclass(frozen=True)
class Plan:
    """The forms to try in turn, and the program for the slow path."""

    forms: list[Form]
    exact: Program

    @property
    def description(self) -> str:
        forms = "; else ".join(form.description for form in self.forms)
        return f"with a running error bound: {forms}; else in as many digits as it takes"


@dataclass(frozen=True)
class GradientPlan:
    """The forms of the derivative by each real argument, and the derivative for the slow path."""

    partials: dict[sp.Symbol, list[Form]]
    exact: Program


def plan(formula: Formula) -> Plan | str:
    """Return the plan, or why the formula is compiled as it is."""
    arguments, exact = list(formula.arguments), with_scale(formula, sp.S(formula.expression))
    typed = rewritten(exact)
    if not can_be_bounded(typed):
        return "compiled as typed, with no error bound: it has a root, a sum or an integral"
    if is_safe(typed, arguments):
        return "compiled as typed: its ranges and signs rule out cancellation and overflow"
    _require_real_somewhere(formula, exact)
    return Plan(repaired_forms(formula), replace(exact, results=exact.results[:1]))


def gradient_plan(formula: Formula) -> GradientPlan | None:
    """Each derivative is a formula of its own: it may cancel where the value does not.

    There is no plan where the plain chain rule is safe, or its error cannot be bounded.
    """
    symbols = tuple(argument.symbol for argument in formula.arguments)
    value = lowered(Program(symbols, formula.where, (sp.S(formula.expression),)))
    if not _is_open_to_analysis(value.pruned()):
        return None
    partials = {s: _partial(formula, value, s) for s in symbols if not s.is_integer}
    typed = {s: rewritten(with_scale(f, f.expression)) for s, f in partials.items()}
    arguments, is_plain = list(formula.arguments), can_be_bounded(value.pruned())
    safe = {s for s, program in typed.items() if is_plain and is_safe(program, arguments)}
    if len(safe) == len(typed):
        return None

    def forms(symbol: sp.Symbol) -> list[Form]:
        if symbol in safe:
            return [Form((), partials[symbol].expression, typed[symbol], {})]
        if is_plain and len(partials) <= _MOST_REPAIRED_PARTIALS:
            return repaired_forms(partials[symbol], GRADIENT_TOLERANCE)
        program = guarded(typed[symbol], arguments, GRADIENT_TOLERANCE)
        return [Form((), partials[symbol].expression, program, {})]

    return GradientPlan({symbol: forms(symbol) for symbol in partials}, derivative_program(value))


def _partial(formula: Formula, value: Program, symbol: sp.Symbol) -> Formula:
    program, scale = partial_program(value, symbol), None
    if not can_be_bounded(value.pruned()):  # the slow path is very slow, and may find no value
        scale = sp.Abs(value.results[0], evaluate=False) / sp.Max(abs(symbol), 1, evaluate=False)
    return replace(formula, expression=program.results[0], where=program.definitions, scale=scale)


def _is_open_to_analysis(program: Program) -> bool:
    """A bound computes every branch, and a sum in one that is not taken might never end."""
    parts = sp.Tuple(*program.definitions.values(), *program.results)
    branches = (value for cases in parts.atoms(sp.Piecewise) for value, _ in cases.args)
    return not parts.has(Routine, Tridiagonal) and not any(v.has(*BINDERS) for v in branches)


def _require_real_somewhere(formula: Formula, program: Program) -> None:
    if not sp.Tuple(*program.definitions.values(), program.results[0]).has(sp.I):
        return
    points = (p for p in sample_points(formula, _POINTS_TO_BE_REAL_AT) if all(p.values()))
    values = [value for point in points if (value := true_value(formula, point))]
    if values and all(value.imag for value in values):
        raise InputError(
            "its value is complex, and a function returns real numbers. "
            "Give it re(...), im(...) or Abs(...)."
        )
