"""Writes the kernels of a plan."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ...derivations.routine import Repeat
from ...derivations.tridiagonal import Tridiagonal
from ..kernels import Kernels
from ..layout import INDENT, bracketed
from ..naming import Names, identifier
from ..program import Program
from ..slopes import slope_program
from .plan import GradientPlan, Plan
from .repair import Form, lowered
from .slow_path import slow_function


class Written(NamedTuple):
    """The fields to register, the blocks of text, and the operations of the first form."""

    fields: list[str]
    blocks: list[str]
    operation_count: int = 0


def write_plan(name: str, plan: Plan, kernels: Kernels) -> Written:
    blocks, operation_count = _forms_in_turn(f"_value_of_{name}", name, plan.forms, kernels)
    slow = f"_slow_value_of_{name}"
    fields = [f"value=_value_of_{name}", "angle_flags=1", f"slow_value=_in_many_digits({slow})"]
    return Written(fields, [*blocks, *slow_function(slow, plan.exact, kernels)], operation_count)


def write_slow_path(name: str, program: Program, kernels: Kernels) -> Written:
    """For a derived formula, which may be 0/0 or have a pole. A recurrence has none: it refuses."""
    if sp.Tuple(*program.pruned().definitions.values(), *program.results).has(Tridiagonal, Repeat):
        return Written([], [])
    written = Written([], [])
    for kind, exact in (("value", program), ("slope", slope_program(lowered(program.pruned())))):
        slow, options = f"_slow_{kind}_of_{name}", [_real_positions(program)]
        options += ["refuses_poles=True"] * (kind == "value")
        written.blocks.extend(slow_function(slow, exact, kernels))
        call = bracketed(f"slow_{kind}=_in_many_digits(", [slow, *options], ")", 2)
        written.fields.append("\n".join(call).strip())
    return written


def _real_positions(program: Program) -> str:
    return repr(tuple(k for k, symbol in enumerate(program.parameters) if not symbol.is_integer))


def write_gradient(name: str, plan: GradientPlan, kernels: Kernels) -> Written:
    slow, parameters = f"_slow_slope_of_{name}", _parameter_names(plan.exact)
    blocks = slow_function(slow, plan.exact, kernels)
    given, steps = parameters[: -len(plan.partials)], parameters[-len(plan.partials) :]
    total = Names(parameters).temporary()
    typed = [f"{parameter}: float" for parameter in parameters]
    lines = ["@_kernel", *bracketed(f"def _slope_of_{name}(", typed, ") -> float:")]
    lines.append(f"{INDENT}{total} = 0.0")
    for step, (symbol, forms) in zip(steps, plan.partials.items(), strict=True):
        stem = f"{name}__by_{identifier(symbol)}"
        blocks += _forms_in_turn(f"_partial_of_{stem}", stem, forms, kernels)[0]
        lines.append(f"{INDENT}if {step} != 0.0:")
        lines += bracketed(f"{total} += {step} * _partial_of_{stem}(", [*given, "True"], ")", 2)
    blocks.append("\n".join([*lines, f"{INDENT}return {total}"]))
    reals = _real_positions(next(iter(plan.partials.values()))[0].program)
    fields = [f"slope=_slope_of_{name}", f"slow_slope=_in_many_digits({slow}, {reals})"]
    return Written(fields, blocks)


def _forms_in_turn(
    name: str, stem: str, forms: Sequence[Form], kernels: Kernels
) -> tuple[list[str], int]:
    written = [
        kernels.add(f"_form_{number}_of_{stem}", form.program, in_loop=True)
        for number, form in enumerate(forms, start=1)
    ]
    parameters = _parameter_names(forms[0].program)
    result = Names(parameters).temporary()
    typed = [*(f"{parameter}: float" for parameter in parameters), "any_angle: bool"]
    lines = ["@_kernel", *bracketed(f"def {name}(", typed, ") -> float:")]
    lines.append(f"{INDENT}# Each form bounds its own error, and gives NaN if that is too large.")
    for position, (kernel, form) in enumerate(zip(written, forms, strict=True)):
        depth = 2 if position else 1
        if position:
            # A loop's first pass, which has no `any_angle`, leaves the costly form to its second.
            when = "any_angle and " * form.is_doubled
            lines.append(f"{INDENT}if {when}not abs({result}) < math.inf:")
        lines.append(f"{INDENT * depth}# {form.description[:88]}")
        given = parameters + ["any_angle"] * kernel.takes_angle_flag
        lines += bracketed(f"{result} = {kernel.name}(", given, ")", depth)
    lines.append(f"{INDENT}return {result}")
    return [*kernels.take_new(), "\n".join(lines)], written[0].operation_count


def _parameter_names(program: Program) -> list[str]:
    return list(map(Names().named, program.parameters))
