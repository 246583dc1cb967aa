"""Sums over the solution of a block-tridiagonal system."""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from .prelude import _routine
from .versions import _USES_INTERNALS


# copied from here
@intrinsic  # type: ignore[untyped-decorator]
def _keep_compact(context: Any) -> Any:
    """Have the calling routine optimised for size. Every function that uses it optimises it again,
    and unrolled loops would make that take seconds."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        if _USES_INTERNALS:
            builder.function.attributes.discard("alwaysinline")  # which it inherits from a kernel
            for attribute in ("minsize", "optsize", "noinline"):
                builder.function.attributes.add(attribute)

    return numba.void(), build


def _copied_whole(context: Any, array: Any, items: Any) -> Any:
    """Indexing a tuple would compile a case for each item."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        builder.store(values[1], builder.bitcast(data, values[1].type.as_pointer()), align=8)

    return numba.void(array, items), build


def _store_items(array: Any, items: Any) -> None:
    for place in range(len(items)):
        array[place] = items[place]


_store_items = intrinsic(_copied_whole) if _USES_INTERNALS else _routine(_store_items)


@_routine
def _tridiagonal(cell: Callable[..., Any], first: float, last: float, held: Any) -> float:
    """Return the sum of weight . x, joining each run of like cells by doubling.

    cell(t, *held) gives the width, the number of blocks, the degree, the cells in a group, the
    blocks, the load, the weight, and the t at which runs end. A stretch of groups is a matrix over
    the group to be eliminated, its first group, the group after it, and the powers of t.
    """
    _keep_compact()
    t, sample, nodes, step, count, width = first, 0, 1, 0, 1, 0
    work, group = np.zeros((1, 1, 1)), 1  # the whole, a stretch, and room for two
    while t <= last:  # the cell is called in one place only, since it is slow to compile
        at = t + sample % group
        items = cell(min(at + sample // group * step * group, last), *held)
        entries = np.empty(len(items))
        _store_items(entries, items)
        if sample == 0:
            group, width = int(entries[3]), int(entries[0] * entries[3])
            if t == first:
                size = 3 * width + max(int(entries[2]), 0) + 1
                work = np.zeros((4, size, size))
            count, nodes, step = _start_run(work, entries, t, last)
        if at <= last:
            _place_cell(work, entries, sample % group, sample // group, last - at)
        sample = (sample + 1) % (nodes * group)
        if sample == 0:
            _join_run(work, width, nodes, float(step), count)
            t += count * group
    return float(-work[0, 3 * width, 3 * width])


@_routine
def _start_run(work: Any, entries: Any, t: float, last: float) -> tuple[int, int, int]:
    """Clear the stretch. Return the run's groups, how many are sampled, and how far apart."""
    _keep_compact()
    own, blocks, degree, group = int(entries[0]), int(entries[1]), int(entries[2]), int(entries[3])
    end, width = last - blocks // 2, own * group
    for k in range(4 + (blocks * own + 2) * own, len(entries)):
        end = entries[k] if t <= entries[k] < end else end
    count = int(end - t + 1.0) // group
    if count > 64:  # the end of a long run is sampled afresh, since it may be far smaller
        count -= int(math.sqrt(count))
    for row in range(work.shape[1]):
        for column in range(work.shape[1]):
            work[1, row, column] = 1.0 if width <= row == column < 2 * width else 0.0
    return (count, degree + 1, (count - 1) // max(degree, 1)) if 0 <= degree < count else (1, 1, 0)


@_routine
def _place_cell(work: Any, entries: Any, place: int, node: int, following: float) -> None:
    """Put a cell's sides at one sample, and at the first its blocks, into the stretch."""
    _keep_compact()
    own, width = int(entries[0]), int(entries[0] * entries[3])
    start, count = width + place * own, int(entries[1]) * own * own
    for k in range(own):
        work[1, start + k, 3 * width + node] = entries[4 + count + k]
        work[1, 3 * width + node, start + k] = entries[4 + count + own + k]
    for k in range(count if node == 0 else 0):
        block, row, column = k // (own * own), start + k // own % own, start + k % own
        ahead = (block + 1) // 2
        if ahead <= following:
            right = ahead * own * (block % 2)
            work[1, row + ahead * own - right, column + right] = entries[4 + k]


@_routine
def _join_run(work: Any, width: int, nodes: int, step: float, count: int) -> None:
    """Turn a group's sampled sides into coefficients, and add `count` groups to the whole."""
    _keep_compact()
    corner = 3 * width
    for k in range(width, 2 * width):
        for order in range(1, nodes):  # divided differences
            for j in range(corner + nodes - 1, corner + order - 1, -1):
                work[1, k, j] = (work[1, k, j] - work[1, k, j - 1]) / (order * step)
                work[1, j, k] = (work[1, j, k] - work[1, j - 1, k]) / (order * step)
        for order in range(nodes - 2, 0, -1):  # from Newton's form to powers
            for j in range(corner + order, corner + nodes - 1):
                work[1, k, j] -= order * step * work[1, k, j + 1]
                work[1, j, k] -= order * step * work[1, j + 1, k]
    done, length = 0, 1
    while done < count:
        for target in range(2):
            if (count & length if target == 0 else done < count) > 0:
                _join(work, target, width, float(length if target else done))
                done += 0 if target else length
        length *= 2


@_routine
def _join(work: Any, target: int, width: int, shift: float) -> None:
    """Put the stretch after work[target], with its t shifted, and eliminate the group between."""
    _keep_compact()
    size, corner = work.shape[1], 3 * width
    for row in range(size):
        for column in range(size):
            work[2, row, column], work[3, row, column] = 0.0, work[1, row, column]
    for side in range(2):
        for low in range(corner, size - 1):  # Taylor's shift
            for j in range(size - 2, low - 1, -1):
                for k in range(width, size):
                    if side:
                        work[3, j, k] += shift * work[3, j + 1, k]
                    else:
                        work[3, k, j] += shift * work[3, k, j + 1]
    for row in range(width, size):
        for column in range(width, size):
            own_row = row - 2 * width if 2 * width <= row < corner else row
            own_column = column - 2 * width if 2 * width <= column < corner else column
            work[2, own_row, own_column] += work[target, row, column]
            next_row = row - width if row < 2 * width else row
            next_column = column - width if column < 2 * width else column
            work[2, next_row, next_column] += work[3, row, column]
    for pivot in range(width):
        for row in range(pivot + 1, size):
            multiple = work[2, row, pivot] / work[2, pivot, pivot]
            for column in range(pivot + 1, size):
                work[2, row, column] -= multiple * work[2, pivot, column]
    for row in range(size):
        for column in range(size):
            work[target, row, column] = work[2, row, column]
