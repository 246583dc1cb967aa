"""The rail where its two ratios coincide or are opposite, and its largest n."""

from collections.abc import Iterator
from types import ModuleType

from ...problems.files import catalogue_problem
from ..findings import Finding, Limit, Unreached
from .instances import BeamInstance
from .limits import past_floats
from .statics import static_checks


def verify(functions: ModuleType) -> Iterator[Finding]:
    beam, values = catalogue_problem("sleepers"), {"s": 1.0, "EI": 1.0, "F": 1.0}
    sizes = ((4, 144.0), (9, 144.0), (5, 24.0), (6, 48.0))
    yield from static_checks(
        [BeamInstance(beam, n, values | {"k": k}) for n, k in sizes], ["wheel"]
    )
    yield Limit("n", high=10**7)
    yield Unreached("*", "powers_by_roots: p > 0", "on plain springs p is negative")
    for branch in ("powers_by_halves: otherwise, after p + s > 0", "powers: squared_gap/(4*"):
        yield Unreached("*", branch, "only compression leads there")
    yield from past_floats("s")
