"""The outcome of verifying one module, as plain data that converts to and from JSON."""

from collections.abc import Iterable

from pydantic import BaseModel, computed_field

FINITE_ELEMENTS, COMPUTATION, NOTHING = "finite elements", "independent computation", "nothing"


class CheckResult(BaseModel):
    """One check. The lists hold a value for each point; None stands for a refusal."""

    function: str
    model: str
    finite_elements: bool = False
    reason: str
    tolerance: float
    inputs: dict[str, list[float | None]]
    values: list[float | None]
    expected: list[float | None]
    scales: list[float | None]
    error: float | None  # the largest, over the scale
    worst_point: int
    elements: list[float] = []
    mesh_errors: list[float | None] = []
    order: float | None = None
    theoretical_order: float | None = None
    fault: str = ""  # empty if the check passed


class Statement(BaseModel):
    text: str
    holds: bool


class PublishedResult(BaseModel):
    label: str
    printed: str
    computed: str
    agrees: bool
    cause: str
    is_latex: bool = False

    @property
    def as_declared(self) -> bool:
        """Whether it agrees and has no cause, or differs and has one."""
        return self.agrees != bool(self.cause)


class UnreachedBranch(BaseModel):
    branch: str
    reason: str  # empty if none was given


class SearchResult(BaseModel):
    """The worst error found over a function's whole range, and how the function is evaluated."""

    points: int = 0
    refused: int = 0  # of those points, though the formula has a value there
    refused_at: str = ""  # one of them
    places: int = 0  # coincidences and round numbers
    error: float = 0.0
    where: str = ""
    method: str = ""

    def joined(self, other: "SearchResult") -> "SearchResult":
        counts = {k: getattr(self, k) + getattr(other, k) for k in ("points", "refused", "places")}
        worse = max(self, other, key=lambda result: result.error)
        return worse.model_copy(update=counts | {"refused_at": other.refused_at or self.refused_at})


class FunctionResult(BaseModel):
    name: str
    evidence: str
    evidence_kind: str
    checked_against: str = NOTHING
    branches: int = 0
    unreached: list[UnreachedBranch] = []
    rounding_error: float | None = None  # against mpmath, over the scale
    search: SearchResult | None = None
    status: str  # "verified", "unverified" or "failed"
    faults: list[str] = []


def count_checked(functions: Iterable[FunctionResult]) -> dict[str, int]:
    """Return how many functions were checked against each kind of model."""
    kinds = [function.checked_against for function in functions]
    return {kind: kinds.count(kind) for kind in (FINITE_ELEMENTS, COMPUTATION, NOTHING)}


class Verdict(BaseModel):
    name: str
    title: str = ""
    functions: list[FunctionResult] = []
    checks: list[CheckResult] = []
    claims: list[Statement] = []
    published: list[PublishedResult] = []
    waivers: list[str] = []
    unsolved: dict[str, str] = {}
    error: str = ""  # why there is no result at all

    @computed_field  # type: ignore[prop-decorator]
    @property
    def failures(self) -> list[str]:
        """A line for everything that went wrong."""
        lines = [self.error] if self.error else []
        lines += [f"{f.name}: {fault}" for f in self.functions for fault in f.faults]
        lines += [f"false: {claim.text}" for claim in self.claims if not claim.holds]
        lines += [
            f"{p.label}: printed {p.printed}, computed {p.computed}"
            + (", listed as differing" if p.agrees else "")
            for p in self.published
            if not p.as_declared
        ]
        return lines

    @computed_field  # type: ignore[prop-decorator]
    @property
    def passed(self) -> bool:
        return not self.failures

    @computed_field  # type: ignore[prop-decorator]
    @property
    def checked_against(self) -> dict[str, int]:
        return count_checked(self.functions)

    @property
    def unverified(self) -> list[str]:
        """The functions that were let through with no check."""
        return [function.name for function in self.functions if function.status == "unverified"]

    def checks_of(self, function: str) -> list[CheckResult]:
        return [check for check in self.checks if check.function == function]
