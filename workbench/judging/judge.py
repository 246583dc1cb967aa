"""Turns findings into a verdict."""

from collections.abc import Sequence
from types import ModuleType

from ...derivations import Derivation, Formula
from ...problems.errors import InputError
from ...problems.spelling import suggestion
from ...publish.verdict import CheckResult, FunctionResult, Statement, Verdict
from ...verify.findings import Check, Claim, Finding, Published, PublishedFormula
from .checks import run_check
from .published import compare_figure, compare_formula
from .rounding import rounding_error


def judge(
    derivation: Derivation,
    functions: ModuleType,
    findings: Sequence[Finding],
    *,
    allow_unchecked: bool = False,
) -> Verdict:
    """Hold the module's functions against the findings. A function with no check fails."""
    names = [formula.name for formula in derivation.formulas]
    verdict = Verdict(
        name=derivation.name,
        title=derivation.title or derivation.name,
        unsolved=dict(derivation.unsolved),
    )
    if list(functions.__all__) != names:
        verdict.error = f"the module is stale. Run: closedform regenerate {derivation.name}"
        return verdict
    for finding in findings:
        if isinstance(finding, Check | PublishedFormula) and finding.function not in names:
            hint = suggestion(finding.function, names)
            raise InputError(f"a check names the unknown function {finding.function!r}. {hint}")
        match finding:
            case Check():
                verdict.checks.append(run_check(finding, getattr(functions, finding.function)))
            case Claim():
                verdict.claims.append(Statement(text=finding.text, holds=bool(finding.holds)))
            case Published():
                verdict.published.append(compare_figure(finding))
            case PublishedFormula():
                verdict.published.append(compare_formula(finding, derivation[finding.function]))
    verdict.functions = [
        _function_result(formula, verdict.checks_of(formula.name), allow_unchecked)
        for formula in derivation.formulas
    ]
    for name in verdict.unverified:  # it must at least compile
        getattr(functions, name)(*[1.0] * len(derivation[name].arguments), invalid="nan")
    return verdict


def _function_result(
    formula: Formula, checks: Sequence[CheckResult], allow_unchecked: bool
) -> FunctionResult:
    if checks:
        rounding, faults = rounding_error(formula, checks)
        faults = [check.fault for check in checks if check.fault] + faults
    else:
        rounding, faults = None, [] if allow_unchecked else ["it has no check"]
    return FunctionResult(
        name=formula.name,
        evidence=formula.evidence.text,
        evidence_kind=formula.evidence.kind,
        rounding_error=rounding,
        status="failed" if faults else "verified" if checks else "unverified",
        faults=faults,
    )
