"""Writes the kernels of a plan."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ...derivations.records.routine import Repeat
from ...derivations.records.tridiagonal import Tridiagonal
from ..kernels import ANY_ANGLE, Kernels
from ..layout import INDENT, bracketed
from ..naming import LocalNames, identifier
from ..program import Program
from ..tree import (
    Assign,
    Block,
    Branches,
    Definition,
    Remark,
    Return,
    call,
    infix,
    literal,
    prefix,
    variable,
)
from .plan import GradientPlan, Plan
from .repair import Form
from .slow_path import slow_function


class Written(NamedTuple):
    """The fields to register, and the blocks of text."""

    fields: list[str]
    blocks: list[str]


def write_plan(name: str, plan: Plan, kernels: Kernels) -> Written:
    blocks = _forms_in_turn(f"_value_of_{name}", name, plan.forms, kernels)
    slow = f"_slow_value_of_{name}"
    fields = [f"value=_value_of_{name}", "angle_flags=1", f"slow_value=_in_many_digits({slow})"]
    return Written(fields, [*blocks, *slow_function(slow, plan.exact, kernels)])


def write_slow_path(name: str, program: Program, kernels: Kernels) -> Written:
    """For a derived formula, which may be 0/0 or have a pole.

    A recurrence or an integral would take too long in many digits, and refuses.
    """
    parts = sp.Tuple(*program.pruned().definitions.values(), *program.results)
    if parts.has(Tridiagonal, Repeat, sp.Integral):
        return Written([], [])
    slow, reals = f"_slow_value_of_{name}", _real_positions(program)
    lines = bracketed("**_slow_path(", [slow, reals], ")", 1)
    return Written(["\n".join(lines).strip()], slow_function(slow, program, kernels))


def _real_positions(program: Program) -> str:
    return repr(tuple(k for k, symbol in enumerate(program.parameters) if not symbol.is_integer))


def write_gradient(name: str, plan: GradientPlan, kernels: Kernels) -> Written:
    slow, parameters = f"_slow_derivative_of_{name}", _parameter_names(plan.exact)
    blocks = slow_function(slow, plan.exact, kernels)
    given, steps = parameters[: -len(plan.partials)], parameters[-len(plan.partials) :]
    total = LocalNames(parameters).temporary()
    typed = [f"{parameter}: float" for parameter in parameters]
    lines = ["@_kernel", *bracketed(f"def _derivative_of_{name}(", typed, ") -> float:")]
    lines.append(f"{INDENT}{total} = 0.0")
    for step, (symbol, forms) in zip(steps, plan.partials.items(), strict=True):
        stem = f"{name}__by_{identifier(symbol)}"
        blocks += _forms_in_turn(f"_partial_of_{stem}", stem, forms, kernels)
        lines.append(f"{INDENT}if {step} != 0.0:")
        lines += bracketed(f"{total} += {step} * _partial_of_{stem}(", [*given, "True"], ")", 2)
    blocks.append("\n".join([*lines, f"{INDENT}return {total}"]))
    reals = _real_positions(next(iter(plan.partials.values()))[0].program)
    fields = [
        f"derivative=_derivative_of_{name}",
        f"slow_derivative=_in_many_digits({slow}, {reals})",
    ]
    return Written(fields, blocks)


def _forms_in_turn(name: str, stem: str, forms: Sequence[Form], kernels: Kernels) -> list[str]:
    written = [
        kernels.add(f"_form_{number}_of_{stem}", form.program, in_loop=True)
        for number, form in enumerate(forms, start=1)
    ]
    names = _parameter_names(forms[0].program)
    given, result = list(map(variable, names)), variable(LocalNames(names).temporary())
    has_failed = prefix("not", infix(call("abs", result), "<", literal("math.inf")))
    body: Block = [Remark("Each form bounds its own error, and gives NaN if that is too large.")]
    for position, (kernel, form) in enumerate(zip(written, forms, strict=True)):
        trial = call(kernel.name, *given, *[ANY_ANGLE] * kernel.takes_angle_flag)
        block: Block = [Remark(form.description[:88]), Assign(result.text, trial)]
        # A loop's first pass, which has no `any_angle`, leaves the costly form to its second.
        test = infix(ANY_ANGLE, "&", has_failed) if form.is_doubled else has_failed
        body += [Branches([(test, block)])] if position else block
    kernels.define(name, Definition([*given, ANY_ANGLE], body=[*body, Return(result)]))
    return kernels.take_new()


def _parameter_names(program: Program) -> list[str]:
    return list(map(LocalNames().named, program.parameters))
