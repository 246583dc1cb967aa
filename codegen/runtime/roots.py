"""Bracketed roots."""

import math
from collections.abc import Callable
from typing import Any

from .prelude import _routine

# copied from here
_Bracket = tuple[float, float, float, float]  # the newest end and f there, then the other end


@_routine
def _root(f: Callable[..., float], low: float, high: float, held: Any) -> float:
    """Solve f(x, *held) = 0. Only this loop is compiled anew for each f."""
    bracket = (low, f(low, *held), high, f(high, *held))
    largest = abs(bracket[1]) + abs(bracket[3])
    x, is_final = _first_guess(bracket)
    for _ in range(2200):  # enough to bisect through every exponent
        if is_final:
            return x
        x, is_final, bracket = _next_guess(bracket, x, f(x, *held), largest)
    return math.nan


@_routine
def _first_guess(bracket: _Bracket) -> tuple[float, bool]:
    a, fa, b, fb = bracket
    if fa == 0.0 or fb == 0.0:
        return (a if fa == 0.0 else b), True
    return (0.5 * (a + b), False) if fa < 0.0 < fb or fb < 0.0 < fa else (math.nan, True)


@_routine
def _next_guess(
    bracket: _Bracket, x: float, fx: float, largest: float
) -> tuple[float, bool, _Bracket]:
    """A step of Chandrupatla's method, which never leaves the bracket."""
    if math.isnan(fx):
        return math.nan, True, bracket
    c, fc, b, fb = bracket
    if (fx < 0.0) != (fc < 0.0):
        c, fc, b, fb = b, fb, c, fc
    best, residual = (x, fx) if abs(fx) < abs(fb) else (b, fb)
    margin = 2.3e-16 * abs(best) + 5e-324
    if residual == 0.0 or abs(b - x) <= 2.0 * margin:
        is_pole = abs(residual) > largest
        return (math.nan if is_pole else best), True, bracket
    xi, phi, fraction = (x - b) / (c - b), (fx - fb) / (fc - fb), 0.5
    if phi * phi < xi and (1.0 - phi) ** 2 < 1.0 - xi:
        fraction = fx / (fb - fx) * fc / (fb - fc)
        fraction += (c - x) / (b - x) * fx / (fc - fx) * fb / (fc - fb)
    low, high = (x + margin, b - margin) if x < b else (b + margin, x - margin)
    guess = x + fraction * (b - x)
    guess = low if guess < low else high if guess > high else guess
    return guess, False, (x, fx, b, fb)
