"""The tables that show a verdict."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from .page import Block, Cell, Equation, Grid, Heading, Link, Paragraph
from .verdict import CheckResult, FunctionResult, PublishedResult, Verdict


def anchor(*names: str) -> str:
    """Return the label of a module's page or a function's heading. Labels ignore case."""
    return "-".join("".join(f"{x}." if x.isupper() else x for x in name) for name in ("m", *names))


def failure_blocks(verdict: Verdict) -> Iterator[Block]:
    for failure in verdict.failures:
        yield Paragraph(f"FAILED: {failure}", is_alarm=True)


def summary_grid(verdict: Verdict) -> Grid:
    header = ["Function", "Evidence", "Model", "Error / tolerance", "Order", "Status"]
    rows = [_summary_row(verdict, function) for function in verdict.functions]
    for above, row in reversed(list(pairwise(rows))):
        if row[2] and row[2] == above[2]:
            row[2] = "the same"
    return Grid("", header, rows)


def _summary_row(verdict: Verdict, function: FunctionResult) -> list[Cell]:
    checks = verdict.checks_of(function.name)
    worst = max(checks, key=_used_share, default=None)
    orders = dict.fromkeys(f"{check.order:.1f}" for check in checks if check.order is not None)
    return [
        Link(function.name, anchor(verdict.name, function.name)),
        function.evidence_kind,
        "; ".join(dict.fromkeys(check.model for check in checks)),
        f"{_small(worst.error)} / {_small(worst.tolerance)}" if worst else "",
        ", ".join(orders),
        function.status.replace("failed", "FAILED"),
    ]


def _used_share(check: CheckResult) -> float:
    return float("inf") if check.error is None else check.error / check.tolerance


def _small(value: float | None) -> str:
    if value is None:
        return "no value"
    return f"{value:.1e}".replace(".0e", "e").replace("e-0", "e-") if value else "0"


def check_blocks(verdict: Verdict) -> Iterator[Block]:
    if unchecked := verdict.unverified:
        yield Paragraph(f"Unverified, with no check: {', '.join(unchecked)}.", is_alarm=True)
    for model in dict.fromkeys(check.model for check in verdict.checks):
        checks = [check for check in verdict.checks if check.model == model]
        reasons = " ".join(dict.fromkeys(f"{check.reason.rstrip('.')}." for check in checks))
        yield Heading(model[0].upper() + model[1:], 2)
        yield Paragraph(f"Each row is the worst point of a check. Tolerance: {reasons}")
        header = ["Function", "Points", "Worst at", "Formula", "Model", "Error / tolerance", ""]
        yield Grid("", header, [_check_row(check) for check in checks])
        if studies := [_study_row(check) for check in checks if check.elements]:
            header = ["Function", "Divisions", "Error on each mesh", "Order", "In theory"]
            yield Grid("Convergence. The model's value above is the limit.", header, studies)
    if verdict.claims:
        rows = [[claim.text, "holds" if claim.holds else "FAILED"] for claim in verdict.claims]
        yield Heading("Other checks", 2)
        yield Grid("", ["Statement", "Status"], rows)
    if errors := [f.rounding_error for f in verdict.functions if f.rounding_error is not None]:
        yield Heading("Rounding", 2)
        yield Paragraph(
            "Against the same formulas in 50 digits, at up to three checked points of each "
            f"function, the largest error is {_small(max(errors))} of the result's scale."
        )


def _check_row(check: CheckResult) -> list[Cell]:
    worst = check.worst_point
    return [
        check.function,
        str(len(check.values)),
        ", ".join(f"{name}={_number(column[worst], 4)}" for name, column in check.inputs.items()),
        _number(check.values[worst], 9),
        _number(check.expected[worst], 9),
        f"{_small(check.error)} / {_small(check.tolerance)}",
        "FAILED" if check.fault else "passed",
    ]


def _study_row(check: CheckResult) -> list[Cell]:
    return [
        check.function,
        ", ".join(f"{count:g}" for count in check.elements),
        ", ".join(map(_small, check.mesh_errors)),
        _number(check.order, 3),
        _number(check.theoretical_order, 3),
    ]


def _number(value: float | None, digits: int) -> str:
    return "no value" if value is None else f"{value:.{digits}g}"


def published_blocks(results: Sequence[PublishedResult]) -> Iterator[Block]:
    figures = [[r.label, r.printed, r.computed, _status(r)] for r in results if not r.is_latex]
    if figures:
        yield Grid("", ["Figure", "Published", "Computed", "Status"], figures)
    for result in (result for result in results if result.is_latex):
        yield Paragraph(f"{result.label}, compared symbolically: {_status(result).rstrip('.')}.")
        yield Equation(rf"\text{{published: }} {result.printed}")
        if not result.agrees:
            yield Equation(rf"\text{{derived: }} {result.computed}")


def _status(result: PublishedResult) -> str:
    if not result.as_declared:
        return "FAILED"
    return "reproduced" if result.agrees else f"differs: {result.cause}"
