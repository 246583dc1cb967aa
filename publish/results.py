"""The tables that show a verdict."""

from collections import Counter
from collections.abc import Iterator, Sequence

from .page import Block, Cell, Equation, Grid, Group, Heading, Paragraph
from .verdict import (
    COMPUTATION,
    FINITE_ELEMENTS,
    CheckResult,
    FunctionResult,
    PublishedResult,
    Verdict,
    count_checked,
)

_OBTAINED = {"symbolic": "derived symbolically", "approximation": "approximate"}


def anchor(*names: str) -> str:
    """Return the label of a module's page or a function's heading. Labels ignore case."""
    return "-".join("".join(f"{x}." if x.isupper() else x for x in name) for name in ("m", *names))


def failure_blocks(verdict: Verdict) -> Iterator[Block]:
    for failure in verdict.failures:
        yield Paragraph(f"FAILED: {failure}", is_alarm=True)


def summary_grid(verdict: Verdict) -> Grid:
    header = ["Function", "Obtained", "Checked against", "Error / tolerance", "Order", "Status"]
    rows = [_summary_row(verdict, function) for function in verdict.functions]
    return Grid("", header, rows)


def _summary_row(verdict: Verdict, function: FunctionResult) -> list[Cell]:
    checks = verdict.checks_of(function.name)
    worst = max(checks, key=_used_share, default=None)
    orders = dict.fromkeys(f"{check.order:.1f}" for check in checks if check.order is not None)
    return [
        function.name,
        function.evidence_kind,
        function.checked_against,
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


def evidence_sentences(verdicts: Sequence[Verdict]) -> str:
    """Say how the functions were obtained and what they were checked against, by counts."""
    functions = [function for verdict in verdicts for function in verdict.functions]
    points = sum(len(check.values) for verdict in verdicts for check in verdict.checks)
    kinds, against = Counter(f.evidence_kind for f in functions), count_checked(functions)
    obtained = ", ".join(
        f"{count} {_OBTAINED.get(kind, kind)}" for kind, count in kinds.most_common()
    )
    models = (
        (FINITE_ELEMENTS, "a finite-element model"),
        (COMPUTATION, f"{'another' if against[FINITE_ELEMENTS] else 'an'} independent computation"),
    )
    held = ", and ".join(f"{against[k]} against {words}" for k, words in models if against[k])
    return (
        f"{sum(f.status == 'verified' for f in functions)} of {len(functions)} functions passed "
        f"their checks, at {points:,} points{held and ': '}{held}. "
        f"How they were obtained: {obtained}."
    )


def evidence_summary(verdict: Verdict) -> Iterator[Block]:
    yield Paragraph(evidence_sentences([verdict]))
    if unchecked := verdict.unverified:
        yield Paragraph(f"Unverified, with no check: {', '.join(unchecked)}.", is_alarm=True)


def evidence_blocks(verdict: Verdict) -> Iterator[Block]:
    """All that falls short stays in view. The tables are folded."""
    yield from (Paragraph(f"Left out: {text}") for text in dict.fromkeys(verdict.waivers))
    if any(function.branches for function in verdict.functions):
        yield Paragraph(branch_sentence(verdict.functions))
    differing = sum(not result.agrees for result in verdict.published)
    counts = f"{len(verdict.published) - differing} reproduced, {differing} differing"
    folds: dict[str, list[Block]] = {
        "Each function": [summary_grid(verdict)],
        "Each check": list(_check_blocks(verdict)),
        "Branches that no check reaches": list(_branch_blocks(verdict.functions)),
        "Rounding": list(_rounding_blocks(verdict.functions)),
        f"Published values: {counts}": list(published_blocks(verdict.published)),
    }
    yield from (Group(blocks, title) for title, blocks in folds.items() if blocks)


def _check_blocks(verdict: Verdict) -> Iterator[Block]:
    for model in dict.fromkeys(check.model for check in verdict.checks):
        checks = [check for check in verdict.checks if check.model == model]
        reasons = " ".join(dict.fromkeys(f"{check.reason.rstrip('.')}." for check in checks))
        yield Heading(model[0].upper() + model[1:], 3)
        kind = (
            "A finite-element model" if checks[0].finite_elements else "An independent computation"
        )
        yield Paragraph(f"{kind}. Each row is the worst point of a check. Tolerance: {reasons}")
        header = ["Function", "Points", "Worst at", "Formula", "Model", "Error / tolerance", ""]
        yield Grid("", header, [_check_row(check) for check in checks])
        if studies := [_study_row(check) for check in checks if check.elements]:
            header = ["Function", "Divisions", "Error on each mesh", "Order", "In theory"]
            yield Grid("Convergence. The model's value above is the limit.", header, studies)
    if verdict.claims:
        rows = [[claim.text, "holds" if claim.holds else "FAILED"] for claim in verdict.claims]
        yield Heading("Other checks", 3)
        yield Grid("", ["Statement", "Status"], rows)


def _rounding_blocks(functions: Sequence[FunctionResult]) -> Iterator[Block]:
    yield from _search_blocks(functions)
    if errors := [f.rounding_error for f in functions if f.rounding_error is not None]:
        yield Paragraph(
            "Against the same formulas in 50 digits, at three checked points of each function "
            "and in each branch reached, "
            f"the largest error is {_small(max(errors))} of the result's scale."
        )


def _search_blocks(functions: Sequence[FunctionResult]) -> Iterator[Block]:
    rows = [
        [f.name, s.method, str(s.points), str(s.places), str(s.refused), _small(s.error), s.where]
        for f in functions
        if (s := f.search)
    ]
    if rows:
        yield Paragraph(
            "Each function was compared with its formula in ball arithmetic, at points drawn "
            "from its whole range, its edges and the places where terms cancel. At coincidences "
            "and round numbers, the places, it was compared where it does not run straight."
        )
        headings = ["Function", "Remark", "Points", "Places", "Refused", "Worst error", "At"]
        yield Grid("", headings, rows)


def branch_sentence(functions: Sequence[FunctionResult]) -> str:
    total = sum(function.branches for function in functions)
    reached = total - sum(len(function.unreached) for function in functions)
    return (
        f"The checks reach {reached:,} of the functions' {total:,} branches, counting each case "
        "and each side of an absolute value, minimum or maximum."
    )


def _branch_blocks(functions: Sequence[FunctionResult]) -> Iterator[Block]:
    names: dict[tuple[str, str], list[str]] = {}
    for function in functions:
        for arm in function.unreached:
            names.setdefault((arm.branch, arm.reason), []).append(function.name)
    if rows := [
        [", ".join(owners), branch, reason or "no checked point leads there"]
        for (branch, reason), owners in names.items()
    ]:
        yield Grid("Not reached, and so not verified", ["Function", "Branch", "Why"], rows)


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
