"""Definite integrals."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .prelude import _routine


# copied from here
def _rule(*last_coefficients: float) -> Any:
    """Return as nodes the 12 roots of a sum of Legendre polynomials, and their weights."""
    nodes = np.polynomial.legendre.legroots([0.0] * 10 + list(last_coefficients))
    moments = np.polynomial.legendre.legvander(nodes, 11).T
    return nodes, np.linalg.solve(moments, [2.0] + [0.0] * 11)


# Lobatto's rule, and Radau's towards each side. A panel's ends are nodes, so that no kink hides
# between two panels. Only the limits themselves are not, since f may be infinite there.
_RULES = np.array([_rule(-1.0, 0.0, 1.0), _rule(0.0, -1.0, 1.0), _rule(0.0, 1.0, 1.0)])
_JOIN = 0.4873  # of the way from low to high; not the middle, where f is often 0/0
_MOST_PANELS = 1000
# A panel's row holds its ends, its integral, that of |f|, its estimated error, and the change
# that came of halving its parent.
_START, _END, _VALUE, _SIZE, _ERROR, _CHANGE = range(6)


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
    panels = np.empty((_MOST_PANELS, 6))
    for row in range(4):
        panels[row, _START], panels[row, _END] = 0.5 * row - 1.0, 0.5 * row - 0.5
        panels[row, _ERROR], panels[row, _CHANGE] = math.inf, 0.0
    return panels, 0, 4, (math.nan, 1e-12)


@_routine
def _gauss_point(low: float, high: float, panels: Any, row: int, node: int) -> tuple[float, float]:
    """Panels divide a variable u, which is positive from `low` and negative from `high`.

    x moves away from each limit as u squared, which removes an inverse square root there.
    """
    start, end = panels[row, _START], panels[row, _END]
    limit, share = (low, _JOIN) if end > 0.0 else (high, 1.0 - _JOIN)
    rule, length = 1 if start == 0.0 else 2 if end == 0.0 else 0, share * (high - low)
    u = start + 0.5 * (end - start) * (1.0 + _RULES[rule, 0, node])
    return limit + length * u * abs(u), _RULES[rule, 1, node] * abs(u) * length * (end - start)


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
        # At a kink one change can be small by chance, so the one before it counts too.
        panels[row - 1, _ERROR] = panels[row, _ERROR] = max(change, 0.05 * panels[row, _CHANGE])
        panels[row - 1, _CHANGE] = panels[row, _CHANGE] = change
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
    panels[count, _ERROR], panels[count, _CHANGE] = whole, panels[worst, _CHANGE]
    for column in range(6):  # the last row takes the place of the halved one
        panels[worst, column] = panels[row, column]
    panels[row, _START], panels[row, _END] = start, 0.5 * (start + end)
    panels[count, _START], panels[count, _END] = 0.5 * (start + end), end
    return row, count + 1, best
