"""Definite integrals."""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from .prelude import _kernel, _routine
from .versions import _USES_INTERNALS


# copied from here
def _rule(*last_coefficients: float) -> Any:
    """Return as nodes the 12 roots of a sum of Legendre polynomials, and their weights."""
    nodes = np.polynomial.legendre.legroots([0.0] * 10 + list(last_coefficients))
    nodes = nodes.real  # NumPy 2.5 gives even real roots as complex numbers
    moments = np.polynomial.legendre.legvander(nodes, 11).T
    return nodes, np.linalg.solve(moments, [2.0] + [0.0] * 11)


# Lobatto's rule, and Radau's towards each side. A panel's ends are nodes, so that no kink hides
# between two panels. Only the limits themselves are not, since f may be infinite there.
_RULES = np.array([_rule(-1.0, 0.0, 1.0), _rule(0.0, -1.0, 1.0), _rule(0.0, 1.0, 1.0)])
_JOIN = 0.4873  # of the way from low to high; not the middle, where f is often 0/0
_MOST_PANELS = 1000
# A panel's row holds its ends, its integral, that of |f|, its estimated error, and the change
# that came of halving its parent. The table is stored column after column.
_START, _END, _VALUE, _SIZE, _ERROR, _CHANGE = range(0, 6 * _MOST_PANELS, _MOST_PANELS)


def _bare_memory(context: Any) -> Any:
    """An array would keep `_integral` from being a plain kernel."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        memory = context.nrt.allocate(builder, context.get_constant(numba.intp, 48 * _MOST_PANELS))
        return builder.bitcast(memory, context.get_value_type(signature.return_type))

    return numba.types.CPointer(numba.float64)(), build


def _freed(context: Any, panels: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        context.nrt.free(builder, builder.bitcast(values[0], numba.core.cgutils.voidptr_t))
        return context.get_dummy_value()

    return numba.types.none(panels), build


def _room_for_panels() -> Any:
    return np.empty(6 * _MOST_PANELS)


def _free(panels: Any) -> None:
    return None


_room_for_panels = intrinsic(_bare_memory) if _USES_INTERNALS else _kernel(_room_for_panels)
_free = intrinsic(_freed) if _USES_INTERNALS else _kernel(_free)


@_routine
def _integral(f: Callable[..., float], low: float, high: float, held: Any) -> float:
    """Integrate f(x, *held) by adaptive Gauss. Only this loop is compiled anew for each f."""
    if low == high:
        return 0.0
    panels = _room_for_panels()
    row, count, best = _first_panels(panels)
    while row < count:
        value = size = 0.0
        for node in range(12):
            x, weight = _gauss_point(low, high, panels, row, node)
            term = weight * f(x, *held)
            value, size = value + term, size + abs(term)
        row, count, best = _next_panel(panels, row, count, value, size, best)
    _free(panels)
    return best[0]


@_routine
def _first_panels(panels: Any) -> tuple[int, int, tuple[float, float]]:
    for row in range(4):
        panels[_START + row], panels[_END + row] = 0.5 * row - 1.0, 0.5 * row - 0.5
        panels[_ERROR + row], panels[_CHANGE + row] = math.inf, 0.0
    return 0, 4, (math.nan, 1e-12)


@_routine
def _gauss_point(low: float, high: float, panels: Any, row: int, node: int) -> tuple[float, float]:
    """Panels divide a variable u, which is positive from `low` and negative from `high`.

    x moves away from each limit as u squared, which removes an inverse square root there.
    """
    start, end = panels[_START + row], panels[_END + row]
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
    panels[_VALUE + row], panels[_SIZE + row] = value, size
    if not size < math.inf:
        return count, count, best
    if row + 1 < count:
        return row + 1, count, best
    if count > 4:  # the last two rows are halves, and held their parent's value for comparison
        change = abs(panels[_ERROR + row] - panels[_VALUE + row - 1] - value)
        # At a kink one change can be small by chance, so the one before it counts too.
        before = 0.05 * panels[_CHANGE + row]
        panels[_ERROR + row - 1] = panels[_ERROR + row] = before if before > change else change
        panels[_CHANGE + row - 1] = panels[_CHANGE + row] = change
    total = error = total_size = 0.0
    worst = 0
    for other in range(count):
        total, total_size = total + panels[_VALUE + other], total_size + panels[_SIZE + other]
        error += panels[_ERROR + other]
        worst = other if panels[_ERROR + other] > panels[_ERROR + worst] else worst
    if error <= 1e-13 * total_size:
        return count, count, (total, 0.0)
    if error < best[1] * total_size:
        best = (total, error / total_size)
    if count == _MOST_PANELS:
        return count, count, best
    start, end, whole = panels[_START + worst], panels[_END + worst], panels[_VALUE + worst]
    panels[_ERROR + count], panels[_CHANGE + count] = whole, panels[_CHANGE + worst]
    for column in range(0, 6 * _MOST_PANELS, _MOST_PANELS):  # the last row replaces the halved one
        panels[column + worst] = panels[column + row]
    panels[_START + row], panels[_END + row] = start, 0.5 * (start + end)
    panels[_START + count], panels[_END + count] = 0.5 * (start + end), end
    return row, count + 1, best
