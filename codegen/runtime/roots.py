"""Bracketed roots."""

import math
from collections.abc import Callable
from typing import Any

from .prelude import _routine


# copied from here
@_routine
def _root(f: Callable[..., float], low: float, high: float, held: Any) -> float:
    """Solve f(x, *held) = 0 by Chandrupatla's method, which never leaves the bracket."""
    a, fa, b, fb = low, f(low, *held), high, f(high, *held)
    if fa == 0.0 or fb == 0.0:
        return a if fa == 0.0 else b
    if not (fa < 0.0 < fb or fb < 0.0 < fa):
        return math.nan
    largest, x = max(abs(fa), abs(fb)), 0.5 * (a + b)
    for _ in range(2200):  # enough to bisect through every exponent
        fx = f(x, *held)
        if math.isnan(fx):
            break
        if (fx < 0.0) == (fa < 0.0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        best, residual = (a, fa) if abs(fa) < abs(fb) else (b, fb)
        margin = 2.3e-16 * abs(best) + 5e-324
        if residual == 0.0 or abs(b - a) <= 2.0 * margin:
            return best if abs(residual) <= largest else math.nan  # else the sign change is a pole
        xi, phi, fraction = (a - b) / (c - b), (fa - fb) / (fc - fb), 0.5
        if phi * phi < xi and (1.0 - phi) ** 2 < 1.0 - xi:
            fraction = fa / (fb - fa) * fc / (fb - fc)
            fraction += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        x = min(max(a + fraction * (b - a), min(a, b) + margin), max(a, b) - margin)
    return math.nan
