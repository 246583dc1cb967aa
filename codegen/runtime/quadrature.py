"""Definite integrals."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .prelude import _routine

# copied from here
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_MOST_PANELS = 2000


@_routine
def _gauss(
    f: Callable[..., float], low: float, high: float, held: Any, start: float, end: float
) -> tuple[float, float]:
    """Integrate f and |f| over the part start .. end of a variable u.

    u runs from each limit to the middle, positive from `low` and negative from `high`. x moves
    away from a limit as u squared, which removes an inverse square root there.
    """
    total = size = 0.0
    limit, half = (low if end > 0.0 else high), 0.5 * (high - low)
    for node in range(_NODES.size):
        u = start + 0.5 * (end - start) * (1.0 + _NODES[node])
        value = _WEIGHTS[node] * abs(u) * f(limit + half * u * abs(u), *held)
        total += value
        size += abs(value)
    return total * half * (end - start), size * abs(half) * (end - start)


@_routine
def _integral(f: Callable[..., float], low: float, high: float, held: Any) -> float:
    """Integrate f(x, *held), halving the worst panel until the error is below 1e-13 of |f|'s."""
    if low == high:
        return 0.0
    # A panel's row: start, end, the integrals over its halves, their error, that of |f|.
    panels = np.empty((_MOST_PANELS, 6))
    for row in range(4):
        start = 0.5 * row - 1.0
        whole = _gauss(f, low, high, held, start, start + 0.5)[0]
        _fill_panel(f, low, high, held, panels[row], start, start + 0.5, whole)
    best, best_error = math.nan, 1e-12
    for count in range(4, _MOST_PANELS):
        total = error = size = 0.0
        worst = 0
        for row in range(count):
            total += panels[row, 2] + panels[row, 3]
            error += panels[row, 4]
            size += panels[row, 5]
            worst = row if panels[row, 4] > panels[worst, 4] else worst
        if not size < math.inf:
            break
        if error <= 1e-13 * size:
            return total
        if error < best_error * size:  # rounding in f may keep the aim out of reach
            best, best_error = total, error / size
        start, end = panels[worst, 0], panels[worst, 1]
        left, right, middle = panels[worst, 2], panels[worst, 3], 0.5 * (start + end)
        _fill_panel(f, low, high, held, panels[worst], start, middle, left)
        _fill_panel(f, low, high, held, panels[count], middle, end, right)
    return best


@_routine
def _fill_panel(
    f: Any, low: float, high: float, held: Any, row: Any, start: float, end: float, whole: float
) -> None:
    left, left_size = _gauss(f, low, high, held, start, 0.5 * (start + end))
    right, right_size = _gauss(f, low, high, held, 0.5 * (start + end), end)
    row[0], row[1], row[2], row[3] = start, end, left, right
    row[4], row[5] = abs(left + right - whole), left_size + right_size
