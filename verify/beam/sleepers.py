"""The rail where its two ratios coincide, and its largest n."""

from collections.abc import Iterator
from types import ModuleType

from ...problems.files import catalogue_problem
from ..findings import Finding, Limit, Unreached
from .finite.limits import past_floats
from .finite.members import Member
from .finite.statics import static_checks


def verify(functions: ModuleType) -> Iterator[Finding]:
    beam, values = catalogue_problem("sleepers"), {"s": 1.0, "EI": 1.0, "k": 144.0, "F": 1.0}
    yield from static_checks([Member(beam, n, values) for n in (4, 9)], ["wheel"])
    yield Limit("n", high=10**7)
    yield Unreached("*", "powers_by_roots: p > 0", "on plain springs p is negative")
    yield from past_floats("s")
