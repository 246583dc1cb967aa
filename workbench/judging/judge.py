"""Turns findings into a verdict."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from types import ModuleType
from typing import Any

from ...codegen.accuracy.sampling import sample_points
from ...codegen.naming import identifier
from ...codegen.positions import with_wide_nodes
from ...derivations import Derivation, Formula
from ...problems.errors import InputError
from ...problems.spelling import suggestion
from ...publish.verdict import (
    COMPUTATION,
    FINITE_ELEMENTS,
    CheckResult,
    FunctionResult,
    SearchResult,
    Statement,
    UnreachedBranch,
    Verdict,
)
from ...verify import Check, Claim, Limit, Published, Refusal, Unreached, Waiver
from ...verify.findings import Finding, PublishedFormula, Rounding
from .branches import Branch, Coverage
from .checks import run_check
from .coincidences import QUICK, Coincidences, Effort, Place
from .points import CheckedPoints, checked_points
from .printed import printed_faults
from .published import compare_figure, compare_formula
from .ranges import RangeTrial
from .rounding import TOLERANCE, rounding_error
from .search import POINTS, search_places, search_range

_Followed = tuple[CheckedPoints, Coverage, list[int]]  # and the points that took a new arm

_CATALOGUE_POINTS = 32  # in each build; `python -m benchmarks.search` takes many more
_MOST_STATED = 1e-9  # in a file's function, an error up to this is stated and does not fail


def judge(
    derivation: Derivation,
    functions: ModuleType,
    findings: Sequence[Finding],
    *,
    allow_unchecked: bool = False,
    for_catalogue: bool = False,
    methods: Mapping[str, str] | None = None,
    effort: Effort = QUICK,
) -> Verdict:
    """Hold the module's functions against the findings. A function with no check fails.

    In the catalogue a branch that no check reaches fails too. A user's report only lists it.
    `methods` names the functions whose whole range is to be searched, and how each is evaluated.
    All checked functions are searched at their coincidences.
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
    shown, derivation = derivation, derivation.computed
    followed = _followed(derivation, verdict, findings)
    places = _places(derivation, followed, effort)
    for formula in derivation.formulas:
        function, evidence = getattr(functions, formula.name), formula.evidence
        result = FunctionResult(
            name=formula.name,
            evidence=evidence.text,
            evidence_kind=evidence.kind,
            status="unverified",
        )
        allowed = allowance(formula, findings)
        if checks := verdict.checks_of(formula.name):
            own = [finding for finding in findings if concerns(finding, formula)]
            _examine(result, formula, function, checks, own, followed[formula.name], for_catalogue)
            points, _, witnesses = followed[formula.name]
            if faults := printed_faults(shown[formula.name], points, witnesses, allowed.points):
                result.status, result.faults = "failed", result.faults + faults
        elif allow_unchecked:  # it must at least compile
            function(*[1.0] * len(formula.arguments), invalid="nan")
        else:
            result.status, result.faults = "failed", ["it has no check"]
        method = (methods or {}).get(formula.name)
        count = POINTS if method else _CATALOGUE_POINTS * for_catalogue
        seed, examined = 1, (effort.examined, TOLERANCE)
        if allowed.points and for_catalogue:  # each takes others, so that siblings cover the range
            count, seed = allowed.points, len(verdict.functions)
            examined = effort.examined // 6, allowed.bound
        result.search = search_range(formula, function, count, seed)
        search_places(formula, function, places(formula), result.search, *examined)
        is_strict = bool(method) or for_catalogue
        _weigh_search(result, result.search, allowed, method or "", is_strict)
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


def _followed(
    derivation: Derivation, verdict: Verdict, findings: Sequence[Finding]
) -> dict[str, _Followed]:
    """Follow the checked points of all functions first, since they may share routines."""
    followed, taken = {}, set[Branch]()
    for formula in derivation.formulas:
        if checks := verdict.checks_of(formula.name):
            points, is_costly = checked_points(formula, checks), allowance(formula, findings).points
            coverage = Coverage(formula, taken, is_costly=bool(is_costly))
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


def _places(
    derivation: Derivation, followed: Mapping[str, _Followed], effort: Effort
) -> Callable[[Formula], Iterable[Place]]:
    """Seek the coincidences of all functions first, since each may serve the others."""
    coincidences, starts = Coincidences(effort), {}
    for formula in derivation.formulas:
        symbols = [argument.symbol for argument in formula.arguments]
        if formula.name in followed:
            points = followed[formula.name][0]
            rows = map(points.row, range(len(points.values))[:20])
            starts[formula.name] = [dict(zip(symbols, row, strict=True)) for row in rows]
        elif sampled := sample_points(formula, 3):
            starts[formula.name] = sampled
    for k, name in enumerate(starts):
        share = max(1 / 3, 1 / (len(starts) - k))  # the first finds what the later ones share
        coincidences.seek(with_wide_nodes(derivation[name]), starts[name], share)
    return lambda f: coincidences.places(f, starts[f.name]) if f.name in starts else ()


def _weigh_search(
    result: FunctionResult, found: SearchResult, allowed: Rounding, method: str, is_strict: bool
) -> None:
    found.method = f"up to {allowed.bound:g}: {allowed.reason}" if allowed.reason else method
    if found.error > (allowed.bound if is_strict else max(allowed.bound, _MOST_STATED)):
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
