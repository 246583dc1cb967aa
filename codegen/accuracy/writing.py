"""Writes the kernels of a plan."""

from ...problems.errors import InputError
from ..kernels import Kernels
from ..layout import INDENT, bracketed
from ..naming import Names
from .plan import Plan
from .slow_path import slow_path


def write_plan(name: str, plan: Plan, kernels: Kernels) -> tuple[list[str], list[str], int]:
    """Return the fields to register, the blocks of text, and the operations of the first form."""
    forms = [
        kernels.add(f"_form_{number}_of_{name}", form.program, in_loop=True)
        for number, form in enumerate(plan.forms, start=1)
    ]
    names = Names()
    parameters = [names.named(symbol) for symbol in plan.exact.parameters]
    result = names.temporary()
    typed = [*(f"{parameter}: float" for parameter in parameters), "any_angle: bool"]
    lines = ["@_kernel", *bracketed(f"def _value_of_{name}(", typed, ") -> float:")]
    lines.append(f"{INDENT}# Each form bounds its own error, and gives NaN if that is too large.")
    for position, (kernel, form) in enumerate(zip(forms, plan.forms, strict=True)):
        depth = 2 if position else 1
        if position:
            # A loop's first pass, which has no `any_angle`, leaves the costly form to its second.
            when = "any_angle and " * form.is_doubled
            lines.append(f"{INDENT}if {when}not abs({result}) < math.inf:")
        lines.append(f"{INDENT * depth}# {form.description[:88]}")
        given = parameters + ["any_angle"] * kernel.takes_angle_flag
        lines += bracketed(f"{result} = {kernel.name}(", given, ")", depth)
    blocks = [*kernels.take_new(), "\n".join([*lines, f"{INDENT}return {result}"])]
    blocks.append(slow_path(f"_slow_value_of_{name}", plan.exact))
    fields = [f"value=_value_of_{name}", "angle_flags=1"]
    fields.append(f"slow_value=_in_many_digits(_slow_value_of_{name})")
    try:
        blocks.append(slow_path(f"_slow_slope_of_{name}", plan.exact_slope))
        fields.append(f"slow_slope=_in_many_digits(_slow_slope_of_{name})")
    except InputError:  # the derivative needs a function that does not compile, and is refused
        pass
    return fields, blocks, forms[0].operation_count
