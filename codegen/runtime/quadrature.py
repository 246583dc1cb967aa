"""Definite integrals."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .prelude import _routine

# copied from here
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_MOST_PANELS = 1000
# A panel's row holds its ends, its integral, that of |f|, and the estimated error.
_START, _END, _VALUE, _SIZE, _ERROR = range(5)


@_routine
def _integral(f: Callable[..., float], low: float, high: float, held: Any) -> float:
    """Integrate f(x, *held) by adaptive Gauss. Only this loop is compiled anew for each f."""
    if low == high:
        return 0.0
    panels, row, count, best = _first_panels()
    while row < count:
        value = size = 0.0
        for node in range(12):
            x, weight = _gauss_point(low, high, panels, row, node)
            term = weight * f(x, *held)
            value, size = value + term, size + abs(term)
        row, count, best = _next_panel(panels, row, count, value, size, best)
    return best[0]


@_routine
def _first_panels() -> tuple[Any, int, int, tuple[float, float]]:
    panels = np.empty((_MOST_PANELS, 5))
    for row in range(4):
        panels[row, _START], panels[row, _END] = 0.5 * row - 1.0, 0.5 * row - 0.5
        panels[row, _ERROR] = math.inf
    return panels, 0, 4, (math.nan, 1e-12)


@_routine
def _gauss_point(low: float, high: float, panels: Any, row: int, node: int) -> tuple[float, float]:
    """Panels divide a variable u, which is positive from `low` and negative from `high`.

    x moves away from each limit as u squared, which removes an inverse square root there.
    """
    start, end, half = panels[row, _START], panels[row, _END], 0.5 * (high - low)
    u = start + 0.5 * (end - start) * (1.0 + _NODES[node])
    x = (low if end > 0.0 else high) + half * u * abs(u)
    return x, _WEIGHTS[node] * abs(u) * half * (end - start)


@_routine
def _next_panel(
    panels: Any, row: int, count: int, value: float, size: float, best: tuple[float, float]
) -> tuple[int, int, tuple[float, float]]:
    """Record a panel, and halve the worst until the error is below 1e-13 of the integral of |f|.

    Returns the next row to fill, the number of rows, and the best total with its error so far.
    Where rounding in f keeps the aim out of reach, the best total serves down to 1e-12.
    """
    panels[row, _VALUE], panels[row, _SIZE] = value, size
    if not size < math.inf:
        return count, count, best
    if row + 1 < count:
        return row + 1, count, best
    if count > 4:  # the last two rows are halves, and held their parent's value for comparison
        change = abs(panels[row, _ERROR] - panels[row - 1, _VALUE] - value)
        panels[row - 1, _ERROR] = panels[row, _ERROR] = 0.5 * change
    total = error = total_size = 0.0
    worst = 0
    for other in range(count):
        total, total_size = total + panels[other, _VALUE], total_size + panels[other, _SIZE]
        error += panels[other, _ERROR]
        worst = other if panels[other, _ERROR] > panels[worst, _ERROR] else worst
    if error <= 1e-13 * total_size:
        return count, count, (total, 0.0)
    if error < best[1] * total_size:
        best = (total, error / total_size)
    if count == _MOST_PANELS:
        return count, count, best
    start, end, whole = panels[worst, _START], panels[worst, _END], panels[worst, _VALUE]
    for column in range(5):  # the last row takes the place of the halved one
        panels[worst, column] = panels[row, column]
    panels[row, _START], panels[row, _END] = start, 0.5 * (start + end)
    panels[count, _START], panels[count, _END] = 0.5 * (start + end), end
    panels[count, _ERROR] = whole
    return row, count + 1, best
