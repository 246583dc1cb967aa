"""The calculator of a page, which runs the module's kernels as JavaScript."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..codegen.foreign.javascript import JavaScriptSource, javascript
from ..codegen.module import ModuleSource
from ..codegen.naming import identifier
from ..codegen.unused import stand_ins
from ..derivations import Formula
from ..derivations.records.formula import Position
from .example import Example
from .notation import description, unit_text
from .page import Block, Heading, Paragraph, Widget
from .rendering import script_data

_DIGITS = {"approximation": 3, "numerical": 7}  # by the kind of evidence. Any other has ten
_MOST_NAMED = 6  # of the functions that it lacks for one reason


def calculator_blocks(
    formulas: list[Formula],
    source: ModuleSource,
    examples: Mapping[str, Example | None],
    *,
    has_passed: bool,
) -> Iterator[Block]:
    """The first of the formulas that JavaScript can compute is the one shown."""
    yield Heading("Calculator")
    if not has_passed:
        yield Paragraph("There is none, since a check has failed.")
        return
    script = javascript(source)
    if offered := [formula for formula in formulas if formula.name in script.refusals]:
        data = {
            "module": source.derivation.name,
            "loops": "cf_sum(" in script.source or "pass++" in script.source,
            "functions": [_specification(f, script, examples[f.name]) for f in offered],
        }
        code = (Path(__file__).with_name(name) for name in ("curve.js", "calculator.js"))
        interface = "".join(file.read_text(encoding="utf-8") for file in code)
        root = "document.currentScript.previousElementSibling"
        call = f"showCalculator({root}, {script_data(data)}, {script.source});"
        yield Widget(f'<div class="calculator"></div>\n<script>\n{interface}\n{call}\n</script>')
    yield from _lacking(script, is_all=not offered)


def _specification(
    formula: Formula, script: JavaScriptSource, example: Example | None
) -> dict[str, Any]:
    unused, given = stand_ins(formula), example.inputs if example else {}
    arguments = [
        {
            "name": (name := identifier(a.symbol)),
            "unit": unit_text(a.unit) or "1",
            "meaning": a.meaning,
            "whole": bool(a.symbol.is_integer),
            "place": isinstance(a, Position) or (k == 0 and formula.stretch is not None),
            "used": a.symbol not in unused,
            "value": unused.get(a.symbol, given.get(name, float(a.default or 0))),
        }
        for k, a in enumerate(formula.arguments)
    ]
    return {
        "name": formula.name,
        "meaning": description(formula),
        "position": list(script.refusals).index(formula.name),
        "unit": unit_text(formula.unit) or "1",
        "digits": _DIGITS.get(formula.evidence.kind, 10),
        "approximate": formula.evidence.kind == "approximation",
        "span": example and [float(f"{x:.5g}") for x in example.span],
        "arguments": arguments,
        "refusals": script.refusals[formula.name],
    }


def _lacking(script: JavaScriptSource, *, is_all: bool) -> Iterator[Block]:
    by_need = defaultdict(list)
    for name, need in script.left_out.items():
        by_need[_in_words(need)].append(name)
    for need, names in by_need.items():
        more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        opening = "There is no calculator for" if is_all else "The calculator lacks"
        yield Paragraph(
            f"{opening} {', '.join(names[:_MOST_NAMED])}{more}: it cannot compute {need} in a "
            "browser. Call the function in Python, or by the command closedform eval."
        )


def _in_words(need: str) -> str:
    if "bessel" in need:
        return "Bessel functions"
    return need if " " in need else f"the function {need}"
