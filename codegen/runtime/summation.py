"""Finite sums."""

import math
from collections.abc import Callable
from typing import Any

from .prelude import _routine


# copied from here
@_routine
def _sum(term: Callable[..., float], low: float, high: float, held: Any) -> float:
    """Add term(k, *held) for k = low .. high, with Neumaier's compensation."""
    sign = 1.0
    if high < low:  # SymPy's convention for reversed limits
        low, high, sign = high + 1.0, low - 1.0, -1.0
    count = high - low + 1.0
    if not count <= 1e10 or count % 1.0 != 0.0:
        return math.nan
    total = lost = 0.0
    for step in range(int(count)):
        value = term(low + step, *held)
        large, small = (total, value) if abs(total) >= abs(value) else (value, total)
        total += value
        lost += (large - total) + small
    return sign * (total + lost)
