"""Turns findings into a verdict."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from types import ModuleType
from typing import Any

from ...codegen.naming import identifier
from ...derivations import Derivation, Formula
from ...problems.errors import InputError
from ...problems.spelling import suggestion
from ...publish.verdict import (
    COMPUTATION,
    FINITE_ELEMENTS,
    CheckResult,
    FunctionResult,
    Statement,
    UnreachedBranch,
    Verdict,
)
from ...verify import Check, Claim, Limit, Published, Refusal, Unreached, Waiver
from ...verify.findings import Finding, PublishedFormula, Rounding
from .branches import Arm, Coverage
from .checks import run_check
from .points import CheckedPoints, checked_points
from .published import compare_figure, compare_formula
from .ranges import RangeTrial
from .rounding import TOLERANCE, rounding_error
from .search import POINTS, search_range

_Followed = tuple[CheckedPoints, Coverage, list[int]]  # and the points that took a new arm

_CATALOGUE_POINTS = 32  # in each build; `python -m benchmarks.search` takes many more


def judge(
    derivation: Derivation,
    functions: ModuleType,
    findings: Sequence[Finding],
    *,
    allow_unchecked: bool = False,
    for_catalogue: bool = False,
    methods: Mapping[str, str] | None = None,
) -> Verdict:
    """Hold the module's functions against the findings. A function with no check fails.

    In the catalogue a branch that no check reaches fails too. A user's report only lists it.
    `methods` names the functions whose whole range is to be searched, and how each is evaluated.
    """
    verdict = Verdict(
        name=derivation.name,
        title=derivation.title or derivation.name,
        unsolved=dict(derivation.unsolved),
    )
    if list(functions.__all__) != [formula.name for formula in derivation.formulas]:
        verdict.error = f"the module is stale. Run: closedform regenerate {derivation.name}"
        return verdict
    for finding in findings:
        _require_subject(finding, derivation.formulas)
        match finding:
            case Check():
                verdict.checks.append(run_check(finding, getattr(functions, finding.function)))
            case Claim():
                verdict.claims.append(Statement(text=finding.text, holds=bool(finding.holds)))
            case Waiver():
                verdict.waivers.append(finding.text)
            case Published():
                verdict.published.append(compare_figure(finding))
            case PublishedFormula():
                verdict.published.append(compare_formula(finding, derivation[finding.function]))
    followed = _followed(derivation, verdict)
    for formula in derivation.formulas:
        function, evidence = getattr(functions, formula.name), formula.evidence
        result = FunctionResult(
            name=formula.name,
            evidence=evidence.text,
            evidence_kind=evidence.kind,
            status="unverified",
        )
        if checks := verdict.checks_of(formula.name):
            own = [finding for finding in findings if concerns(finding, formula)]
            _examine(result, formula, function, checks, own, followed[formula.name], for_catalogue)
        elif allow_unchecked:  # it must at least compile
            function(*[1.0] * len(formula.arguments), invalid="nan")
        else:
            result.status, result.faults = "failed", ["it has no check"]
        if methods and formula.name in methods:
            _search(result, formula, function, findings, methods[formula.name])
        elif for_catalogue:
            _search(result, formula, function, findings, "", count=_CATALOGUE_POINTS)
        verdict.functions.append(result)
    return verdict


def concerns(finding: Finding, formula: Formula) -> bool:
    """Whether the finding says something of this function in particular."""
    match finding:
        case Check() | PublishedFormula():
            return finding.function == formula.name
        case Refusal() | Unreached() | Rounding():
            return fnmatchcase(formula.name, finding.function)
        case Limit():
            patterns = (
                [finding.functions] if isinstance(finding.functions, str) else finding.functions
            )
            return any(fnmatchcase(formula.name, p) for p in patterns or "*") and any(
                identifier(argument.symbol) == finding.argument for argument in formula.arguments
            )
    return False


def _require_subject(finding: Finding, formulas: Sequence[Formula]) -> None:
    if any(concerns(finding, formula) for formula in formulas):
        return
    if isinstance(finding, Limit):
        raise InputError(f"a Limit names {finding.argument!r}, which none of its functions takes.")
    if isinstance(finding, Check | PublishedFormula | Refusal | Unreached | Rounding):
        hint = suggestion(finding.function, [formula.name for formula in formulas])
        raise InputError(f"a check names the unknown function {finding.function!r}. {hint}")


def _followed(derivation: Derivation, verdict: Verdict) -> dict[str, _Followed]:
    """Follow the checked points of all functions first, since they may share routines."""
    followed, taken = {}, set[Arm]()
    for formula in derivation.formulas:
        if checks := verdict.checks_of(formula.name):
            points, coverage = checked_points(formula, checks), Coverage(formula, taken)
            witnesses = coverage.follow(map(points.row, range(len(points.values))))
            followed[formula.name] = points, coverage, witnesses
    return followed


def _examine(
    result: FunctionResult,
    formula: Formula,
    function: Callable[..., Any],
    checks: Sequence[CheckResult],
    findings: Sequence[Finding],
    followed: _Followed,
    for_catalogue: bool,
) -> None:
    points, coverage, witnesses = followed
    has_elements = any(check.finite_elements for check in checks)
    result.checked_against = FINITE_ELEMENTS if has_elements else COMPUTATION
    result.branches, result.unreached = len(coverage.arms), _excused(coverage, findings)
    result.rounding_error, rounding_faults = rounding_error(formula, points, witnesses)
    result.faults = [check.fault for check in checks if check.fault] + rounding_faults
    result.faults += _range_faults(
        RangeTrial(formula, function, points.inputs), findings, for_catalogue
    )
    if for_catalogue:
        result.faults += [
            f"no check reaches the branch {b.branch}" for b in result.unreached if not b.reason
        ]
        result.faults += {
            f"its model, {check.model}, speaks of elements but is not marked as finite elements"
            for check in checks
            if "element" in check.model.replace("elementary", "") and not check.finite_elements
        }
    result.status = "failed" if result.faults else "verified"


def allowance(formula: Formula, findings: Sequence[Finding]) -> Rounding:
    """Return the rounding error that the function may have."""
    stated = (f for f in findings if isinstance(f, Rounding) and concerns(f, formula))
    return next(stated, Rounding(formula.name, TOLERANCE, ""))


def _search(
    result: FunctionResult,
    formula: Formula,
    function: Callable[..., Any],
    findings: Sequence[Finding],
    method: str,
    count: int = POINTS,
) -> None:
    allowed = allowance(formula, findings)
    result.search = found = search_range(formula, function, count)
    found.method = f"up to {allowed.bound:g}: {allowed.reason}" if allowed.reason else method
    if found.error > allowed.bound:
        result.status = "failed"
        result.faults.append(
            f"rounding error {found.error:.2g} at {found.where}. "
            "Give it a stabler form, a narrower range or, if it only crosses zero, a scale"
        )


def _range_faults(
    trial: RangeTrial, findings: Sequence[Finding], for_catalogue: bool
) -> Iterator[str]:
    yield from trial.against_its_record(inside_too=for_catalogue)
    for finding in findings:
        if isinstance(finding, Limit):
            yield from trial.against_limit(finding)
        elif isinstance(finding, Refusal):
            yield from trial.against_refusal(finding)


def _excused(coverage: Coverage, findings: Sequence[Finding]) -> list[UnreachedBranch]:
    excuses = [finding for finding in findings if isinstance(finding, Unreached)]
    return [
        UnreachedBranch(
            branch=text, reason=next((e.reason for e in excuses if e.branch in text), "")
        )
        for text in coverage.unreached()
    ]
