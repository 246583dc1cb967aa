"""The page of one module, from its Formula records and the results of its checks."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..codegen.naming import identifier
from ..derivations import Argument, Derivation, Formula, Step
from ..derivations.ranges import range_text, refusal_reasons
from ..verify.findings import Figure, Finding, Note, Table
from .page import Block, Equation, Grid, Heading, Listing, Page, Paragraph, Picture
from .pictures import picture_bytes
from .results import anchor, check_blocks, failure_blocks, published_blocks, summary_grid
from .verdict import Verdict


def entry_page(
    derivation: Derivation, findings: Sequence[Finding], verdict: Verdict, package: str = ""
) -> Page:
    blocks: list[Block] = [*failure_blocks(verdict)]
    if derivation.summary:
        blocks.append(Paragraph(derivation.summary))
    blocks += [_picture(f) for f in findings if isinstance(f, Figure) and f.lead]
    if derivation.source:
        blocks.append(Paragraph(f"Source: {derivation.source}"))
    blocks.append(Listing(f"{f'from {package} ' if package else ''}import {derivation.name}"))
    blocks.append(summary_grid(verdict))
    if derivation.unsolved:
        blocks.append(Heading("Outputs with no closed form"))
        blocks.append(Grid("", ["Output", "What was tried"], list(derivation.unsolved.items())))
    if derivation.steps:
        blocks += [Heading("Derivation"), *_steps(derivation.steps)]
    blocks += [Heading("Functions"), *_functions(derivation)]
    if results := list(_results(findings)):
        blocks += [Heading("Results"), *results]
    blocks += [Heading("Verification"), *check_blocks(verdict)]
    if verdict.published:
        blocks += [Heading("Published values"), *published_blocks(verdict.published)]
    return Page(verdict.title, blocks, anchor(derivation.name))


def _steps(steps: Sequence[Step]) -> Iterator[Block]:
    for step in steps:
        yield Paragraph(step.text)
        yield from map(Equation, step.latex())


def _functions(derivation: Derivation) -> Iterator[Block]:
    """An argument is described once for the page, unless functions differ over it."""
    rows = [_argument_row(a) for formula in derivation.formulas for a in formula.arguments]
    common: dict[str, tuple[str, ...]] = {}
    for row in sorted(dict.fromkeys(rows), key=rows.count, reverse=True):
        common.setdefault(row[0], row)
    header = ["Argument", "Meaning", "Unit", "Range"]
    yield Grid("", header, [common[name] for name in dict.fromkeys(row[0] for row in rows)])
    shown: dict[Any, Any] = {}
    for formula in derivation.formulas:
        yield Heading(formula.name, 2, anchor(derivation.name, formula.name))
        yield Listing(_signature(formula))
        source = "" if formula.source in ("", derivation.source) else f" Source: {formula.source}"
        yield Paragraph(f"{formula.description} Evidence: {formula.evidence.text}.{source}")
        yield from _equations(formula, shown)
        if own := [row for row in map(_argument_row, formula.arguments) if row != common[row[0]]]:
            yield Grid("", header, own)
        if reasons := refusal_reasons(formula):
            yield Paragraph(f"May refuse with: {'; '.join(reasons)}.")
        yield from _steps(formula.steps)


def _equations(formula: Formula, shown: dict[Any, Any]) -> Iterator[Block]:
    """Long chains of definitions that functions share are printed only the first time."""
    definitions = formula.definitions_for(formula.printed)
    new = {symbol: value for symbol, value in definitions.items() if shown.get(symbol) != value}
    shown.update(definitions)
    repeats_many = len(definitions) - len(new) > 3
    yield from map(Equation, formula.latex(new if repeats_many else definitions))
    if repeats_many:
        yield Paragraph("Its other symbols are as last defined for a function above.")


def _signature(formula: Formula) -> str:
    parameters = (
        identifier(a.symbol) + ("" if a.default is None else f"={float(a.default):g}")
        for a in formula.arguments
    )
    return f"{formula.name}({', '.join(parameters)})"


def _argument_row(argument: Argument) -> tuple[str, ...]:
    return identifier(argument.symbol), argument.meaning, argument.unit, range_text(argument)


def _results(findings: Sequence[Finding]) -> Iterator[Block]:
    for finding in findings:
        if isinstance(finding, Figure) and not finding.lead:
            yield _picture(finding)
        elif isinstance(finding, Table):
            rows = [[x if isinstance(x, str) else f"{x:.7g}" for x in row] for row in finding.rows]
            yield Grid(finding.caption, finding.header, rows)
        elif isinstance(finding, Note):
            if finding.heading:
                yield Heading(finding.heading, 2)
            yield Paragraph(finding.text)


def _picture(finding: Figure) -> Picture:
    return Picture(finding.caption, picture_bytes(finding))
