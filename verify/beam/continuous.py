"""The beam over n equal spans, far beyond what elements reach."""

from collections.abc import Iterator
from types import ModuleType

import numpy as np

from ..findings import Check, Finding, Limit
from .limits import past_floats


def verify(functions: ModuleType) -> Iterator[Finding]:
    n, i = np.array([[3, 40, 10**6, 10**6, 10**6], [1, 7, 2, 500_000, 999_999]])
    r = np.sqrt(3) - 2
    yield Check(
        "moment_full",
        {"x": 4.0 * i, "n": n, "L": 4.0, "EI": 7.0, "q": 3.0},
        -4.0 * (1 - (r**i + r ** (n - i)) / (1 + r**n)),
        model="the three-moment equation's solution",
    )
    yield Limit("n", high=10**7)
    yield from past_floats("L")
