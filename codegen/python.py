"""Prints a kernel's statement tree as Python."""

from collections.abc import Iterator

from .layout import INDENT, LINE_LENGTH, bracketed
from .tree import Assign, Block, Branches, Code, Definition, Loop, Remark, Return

# Numba 0.68 fails on a longer tuple whose variable is assigned again, as in a loop.
_LONGEST_TUPLE = 30


def python_text(name: str, definition: Definition) -> str:
    parameters = [f"{code.text}: {code.kind}" for code in definition.parameters]
    heading = bracketed(f"def {name}(", parameters, f") -> {definition.returns}:")
    decorator = "@_routine" if definition.is_apart else "@_kernel"
    return "\n".join([decorator, *heading, *_lines(definition.body, 1)])


def _lines(block: Block, depth: int) -> Iterator[str]:
    margin = INDENT * depth
    for statement in block:
        match statement:
            case Assign(target, value) if (
                value.form == "packed" and len(value.operands) > _LONGEST_TUPLE
            ):
                yield from _wrapped(f"_{target} = ", value, depth)
                yield f"{margin}{target} = _{target}"
            case Assign(target, value):
                yield from _wrapped(f"{target} = ", value, depth)
            case Branches() if line := _in_one_line(statement, margin):
                yield line
            case Branches(cases):
                for position, (test, inner) in enumerate(cases):
                    keyword = "elif" if position else "if"
                    line = f"{margin}else:" if test is None else f"{margin}{keyword} {test.text}:"
                    if isinstance(first := inner[0], Remark) and len(line + first.text) < 90:
                        line, inner = f"{line}  # {first.text}", inner[1:]
                    yield line
                    yield from _lines(inner, depth + 1)
            case Loop(times, body):
                yield f"{margin}for _ in range(int({times.text})):"
                yield from _lines(body, depth + 1)
            case Return(value):
                yield from _wrapped("return ", value, depth)
            case Remark(text):
                yield f"{margin}# {text}"


def _wrapped(opening: str, value: Code, depth: int) -> list[str]:
    if value.form not in ("call", "packed"):
        return [f"{INDENT * depth}{opening}{value.text}"]
    return bracketed(f"{opening}{value.label}(", list(map(_operand, value.operands)), ")", depth)


def _operand(code: Code) -> str:
    return "\n".join(_wrapped("", code, 3)).strip() if code.form == "packed" else code.text


def _in_one_line(branches: Branches, margin: str) -> str:
    """Return two branches that only choose a value as one expression, if that fits."""
    match branches.cases:
        case [(Code() as test, [Assign(target, yes)]), (None, [Assign(_, no)])]:
            line = f"{margin}{target} = {yes.text} if {test.text} else {no.text}"
            is_plain = "complex" not in (yes.kind, no.kind)
            return line if is_plain and len(line) <= LINE_LENGTH else ""
    return ""
