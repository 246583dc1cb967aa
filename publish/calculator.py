"""The calculator of a page, which runs the module's kernels as JavaScript."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..codegen.foreign.javascript import javascript
from ..codegen.module import ModuleSource
from ..codegen.naming import identifier
from ..derivations import Formula
from .example import Example
from .notation import unit_text
from .page import Block, Paragraph, Widget


def calculator_blocks(
    formulas: list[Formula], source: ModuleSource, examples: Mapping[str, Example | None]
) -> Iterator[Block]:
    """The first of the formulas that JavaScript can compute is the one shown."""
    script, specifications = javascript(source), []
    for formula in (f for f in formulas if f.name in script.refusals):
        example = examples[formula.name]
        arguments = [
            {
                "name": (name := identifier(a.symbol)),
                "unit": unit_text(a.unit) or "1",
                "meaning": a.meaning,
                "whole": bool(a.symbol.is_integer),
                "value": (example.inputs if example else {}).get(name, float(a.default or 0)),
            }
            for a in formula.arguments
        ]
        specifications.append(
            {
                "name": formula.name,
                "position": list(script.refusals).index(formula.name),
                "unit": unit_text(formula.unit) or "1",
                "span": example and [float(f"{x:.5g}") for x in example.span],
                "loops": "cf_sum(" in script.source or "pass++" in script.source,
                "arguments": arguments,
                "refusals": script.refusals[formula.name],
            }
        )
    if not specifications:
        return
    interface = Path(__file__).with_name("calculator.js").read_text(encoding="utf-8")
    # Escaped, or a user's text could end the script.
    data = json.dumps(specifications).replace("<", r"\u003c")
    call = (
        f"showCalculator(document.currentScript.previousElementSibling, {data}, {script.source});"
    )
    yield Widget(f'<div class="calculator"></div>\n<script>\n{interface}\n{call}\n</script>')
    if script.left_out:
        yield Paragraph(f"The calculator lacks {', '.join(script.left_out)}.")
