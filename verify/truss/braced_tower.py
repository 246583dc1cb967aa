"""What rounding costs the tower, whose recurrence is solved by doubling."""

import math
from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding, Rounding


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Rounding(
        "*",
        math.inf,
        "the error grows with n and with a / h, so that a force far below the load may have no "
        "right digit",
    )
