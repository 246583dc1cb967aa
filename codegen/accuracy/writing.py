"""Writes the kernels of a plan."""

from collections.abc import Sequence
from typing import NamedTuple

from ..kernels import Kernels
from ..layout import INDENT, bracketed
from ..naming import Names, identifier
from ..program import Program
from .plan import GradientPlan, Plan
from .repair import Form
from .slow_path import slow_function


class Written(NamedTuple):
    """The fields to register, the blocks of text, and the operations of the first form."""

    fields: list[str]
    blocks: list[str]
    operation_count: int = 0


def write_plan(name: str, plan: Plan, kernels: Kernels) -> Written:
    blocks, operation_count = _forms_in_turn(f"_value_of_{name}", name, plan.forms, kernels)
    slow, text = slow_function(f"_slow_value_of_{name}", plan.exact)
    fields = [f"value=_value_of_{name}", "angle_flags=1", f"slow_value={slow}"]
    return Written(fields, [*blocks, text], operation_count)


def write_gradient(name: str, plan: GradientPlan, kernels: Kernels) -> Written:
    slow, text = slow_function(f"_slow_slope_of_{name}", plan.exact, with_limits=True)
    blocks, parameters = list[str](), _parameter_names(plan.exact)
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
    blocks += ["\n".join([*lines, f"{INDENT}return {total}"]), text]
    return Written([f"slope=_slope_of_{name}", f"slow_slope={slow}"], blocks)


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
