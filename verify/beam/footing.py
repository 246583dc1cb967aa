"""The footing's branches that soil without axial force never takes."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding, Unreached
from .limits import past_floats


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Unreached("*", "real_root: otherwise", "the soil's stiffness is positive")
    yield Unreached("*", "hyperbolic: otherwise", "a piece that short takes the series instead")
    yield from past_floats("L")
