"""The statement tree of a kernel, from which every language is printed.

An expression carries its Python text, since a kernel names whatever would make a line too long.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple


class Binding(IntEnum):
    """How tightly a piece of Python text holds together."""

    NOT, OR, AND, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(8)


@dataclass(frozen=True)
class Code:
    """An expression. Its `form` is the name of the function below that made it.

    `label` is the name, the number, the operator or the function that goes with that form.
    """

    form: str
    label: str
    operands: tuple["Code", ...]
    text: str
    binding: Binding = Binding.ATOM
    kind: str = "float"  # or "complex", "bool" or that of a tuple

    def within(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def real(self) -> "Code":
        return call("_real", self) if self.kind == "complex" else self


def variable(name: str, kind: str = "float") -> Code:
    return Code("variable", name, (), name, kind=kind)


def literal(text: str, kind: str = "float") -> Code:
    return Code("literal", text, (), text, Binding.SUM if text[0] == "-" else Binding.ATOM, kind)


def call(function: str, *operands: Code, kind: str = "float") -> Code:
    text = f"{function}({', '.join(operand.text for operand in operands)})"
    return Code("call", function, operands, text, kind=kind)


def python_only(needs: str, text: str, kind: str = "float") -> Code:
    """What no other language has. `needs` names it for the user."""
    return Code("python_only", needs, (), text, kind=kind)


def kind_of(*operands: Code) -> str:
    return "complex" if any(operand.kind == "complex" for operand in operands) else "float"


def infix(left: Code, operator: str, right: Code) -> Code:
    kind = kind_of(left, right)
    if operator == "/" and kind == "complex":  # numba's complex / raises on zero
        return call("np.divide", left, right, kind=kind)
    if operator in "&|":
        # Not `and` and `or`, whose branches would keep a loop from vectorising.
        binding, kind = Binding.AND if operator == "&" else Binding.OR, "bool"
        first = left.text if left.binding == binding else left.within(Binding.ATOM)
        second = right.within(Binding.ATOM)
    elif operator == "**":
        binding, first, second = Binding.POWER, left.within(Binding.ATOM), right.text
    elif operator in "+-*/%":
        binding = Binding.SUM if operator in "+-" else Binding.PRODUCT
        first, second = left.within(binding), right.within(Binding(binding + 1))
    else:
        left, right, binding, kind = left.real, right.real, Binding.COMPARISON, "bool"
        first, second = left.within(Binding.SUM), right.within(Binding.SUM)
    space = " " * (operator != "**")
    return Code(
        "infix", operator, (left, right), f"{first}{space}{operator}{space}{second}", binding, kind
    )


def prefix(operator: str, operand: Code) -> Code:
    """The operator is "-" or "not"."""
    if operator == "-":
        text, binding, kind = f"-{operand.within(Binding.PRODUCT)}", Binding.SUM, operand.kind
    else:
        text, binding, kind = f"not {operand.within(Binding.COMPARISON)}", Binding.NOT, "bool"
    return Code("prefix", operator, (operand,), text, binding, kind)


def part(number: Code, name: str) -> Code:
    """The name is "real" or "imag"."""
    return Code("part", name, (number,), f"{number.within(Binding.ATOM)}.{name}")


def packed(items: Sequence[Code]) -> Code:
    text = ", ".join(each.text for each in items) + "," * (len(items) == 1)
    return Code("packed", "", tuple(items), f"({text})")


def unpacked(values: Code) -> Code:
    """The items of a tuple, as operands of a call."""
    return Code("unpacked", "", (values,), f"*{values.text}")


def item(values: Code, position: int) -> Code:
    return Code("item", str(position), (values,), f"{values.text}[{position}]")


class Assign(NamedTuple):
    target: str
    value: Code


class Branches(NamedTuple):
    """The first block whose test holds is run. The last may have no test."""

    cases: list[tuple[Code | None, "Block"]]


class Loop(NamedTuple):
    times: Code
    body: "Block"


class Return(NamedTuple):
    value: Code


class Remark(NamedTuple):
    text: str


Block = list[Assign | Branches | Loop | Return | Remark]


@dataclass
class Definition:
    """A kernel. One that `is_apart` is compiled once, and not into each of its callers."""

    parameters: list[Code]
    returns: str = "float"
    body: Block = field(default_factory=list)
    is_apart: bool = False
