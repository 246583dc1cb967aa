"""The page of one module, in its reader's order: the problem, the formulas, then the evidence."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import ModuleType

from ..codegen.module import ModuleSource
from ..derivations import Derivation
from ..verify.findings import Figure, Finding, Note, Table
from .calculator import calculator_blocks
from .example import Example, curve, example_of
from .formulas import FormulaBlocks, step_blocks
from .notation import prose_symbols
from .page import Block, Grid, Group, Heading, Listing, Page, Paragraph, Picture
from .pictures import picture_bytes
from .results import anchor, evidence_blocks, evidence_summary, failure_blocks
from .verdict import Verdict

_MOST_STEPS_IN_VIEW = 36  # paragraphs and equations


def entry_page(
    derivation: Derivation,
    functions: ModuleType,
    source: ModuleSource,
    findings: Sequence[Finding],
    verdict: Verdict,
    package: str = "",
) -> Page:
    formulas = FormulaBlocks(derivation)
    blocks: list[Block] = [*failure_blocks(verdict)]
    if derivation.summary:
        blocks.append(Paragraph(derivation.summary))
    sketches = [f for f in findings if isinstance(f, Figure) and f.lead]
    examples = {
        f.name: example_of(
            f, getattr(functions, f.name), verdict, sketches[0].points if sketches else ()
        )
        for f in (derivation.formulas if verdict.passed else formulas.main[:1])
    }
    blocks += map(_picture, sketches)
    numbers = list(_results([x for x in findings if isinstance(x, Table | Note) and x.leads]))
    # A user came for the numbers of their own file. A catalogue's are only an example.
    numbers_lead = not package or formulas.main[0].evidence.kind == "approximation"
    blocks += numbers if numbers_lead else []
    blocks += [Heading("Main formulas"), *formulas.highlights()]
    headline, *usage = _main(formulas, functions, examples, package)
    blocks += [headline, *([] if numbers_lead else numbers), *usage]
    offered = sorted(derivation.formulas, key=lambda formula: formula is not formulas.main[0])
    blocks += calculator_blocks(offered, source, examples, has_passed=verdict.passed)
    if derivation.unsolved:
        blocks.append(Heading("Outputs with no closed form"))
        blocks.append(Grid("", ["Output", "What was tried"], list(derivation.unsolved.items())))
    blocks += formulas.others()
    if results := list(_results([x for x in findings if not getattr(x, "leads", False)])):
        blocks += [Heading("Results"), *results]
    blocks += [*_derivation(derivation), formulas.clipboard.widget()]
    blocks += [Heading("Evidence"), *evidence_summary(verdict)]
    appendix = list(evidence_blocks(verdict))
    if derivation.proof is not None:
        from .proof_section import proof_blocks  # only a family of trusses needs its libraries

        appendix += proof_blocks(derivation)
    return Page(verdict.title, blocks, anchor(derivation.name), prose_symbols(derivation), appendix)


def _derivation(derivation: Derivation) -> Iterator[Block]:
    steps = list(step_blocks(derivation.steps))
    if steps or derivation.source:
        yield Heading("Derivation")
    yield from [Group(steps, "Step by step")] if len(steps) > _MOST_STEPS_IN_VIEW else steps
    if derivation.source:
        yield Paragraph(f"Source: {derivation.source}")


def opening(page: Page) -> Page:
    """Return the page as far as the call to copy."""
    end = next(k for k, block in enumerate(page.blocks) if isinstance(block, Listing))
    return replace(page, blocks=[Heading(page.title), *page.blocks[: end + 1]], appendix=())


def _main(
    formulas: FormulaBlocks,
    functions: ModuleType,
    examples: Mapping[str, Example | None],
    package: str,
) -> Iterator[Block]:
    first, module = formulas.main[0], formulas.derivation.name
    function = getattr(functions, first.name)
    example = examples[first.name]
    plot = example and curve(first, function, example)
    beside = [Group([_picture(plot)])] if plot else []
    yield Group([Group(list(formulas.headline())), *beside], style="beside")
    yield formulas.arguments()
    lines = [f"{f'from {package} ' if package else ''}import {module}"]
    yield Listing("\n".join(lines + ([example.call(f"{module}.{first.name}")] if example else [])))


def _results(findings: Sequence[Finding]) -> Iterator[Block]:
    for finding in findings:
        if isinstance(finding, Figure) and not finding.lead:
            yield _picture(finding)
        elif isinstance(finding, Table):
            yield _grid(finding)
        elif isinstance(finding, Note):
            if finding.heading:
                yield Heading(finding.heading, 2)
            yield Paragraph(finding.text)


def _grid(table: Table) -> Grid:
    rows = [[x if isinstance(x, str) else f"{x:.7g}" for x in row] for row in table.rows]
    return Grid(table.caption, table.header, rows)


def _picture(finding: Figure) -> Picture:
    return Picture(finding.caption, picture_bytes(finding))
