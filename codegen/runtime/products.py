"""Finite products."""

import math
from collections.abc import Callable
from typing import Any

from .prelude import _routine


# copied from here
@_routine
def _product(factor: Callable[..., float], low: float, high: float, held: Any) -> float:
    """Multiply factor(k, *held) for k = low .. high, with no overflow on the way."""
    is_reversed = high < low
    if is_reversed:  # SymPy's convention, as for sums
        low, high = high + 1.0, low - 1.0
    count = high - low + 1.0
    if not count <= 1e4 or count % 1.0 != 0.0:  # each factor may add a rounding error
        return math.nan
    total, exponent = 1.0, 0
    for step in range(int(count)):
        total, shift = math.frexp(total * factor(low + step, *held))
        exponent += int(shift)
    return math.ldexp(1.0 / total, -exponent) if is_reversed else math.ldexp(total, exponent)
