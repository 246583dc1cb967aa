"""The loops that are compiled around a family's kernels, one for each layout of arguments.

Each takes the arguments, the arrays to fill, and the number of a function.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .family import _bits, _Family, _is_doubtless
from .points import _items, _point, _set_items
from .prelude import _kernel, _routine

# copied from here
_STRIP = 256  # points whose keys are found at a time
_MOST_ROWS = 2**14  # of constants, after which the table starts afresh


def _value_loop(family: _Family, layout: str, number: int) -> Callable[..., bool]:
    """The loop only says whether all surely went well. Marking what did not is left to a second.

    The function's number is a constant in it, so that its siblings' work drops out.
    """
    accepts, inputs, constants = family.accepts, family.inputs, family.constants
    value, doubt, which = family.quick_value, family.doubt, float(number)

    def plain(args: Any, outs: Any, _: float) -> bool:
        out, sizes, signs = outs[0], 0, 0
        found = constants(inputs(*_point(args, 0)))
        for index in range(len(out)):
            point = _point(args, index)
            out[index] = result = value(*point, found, which)
            size, sign = doubt(*point, result)
            sizes, signs = sizes | size, signs | sign
        return _is_doubtless(sizes, signs)

    def with_varying_constants(args: Any, outs: Any, _: float) -> bool:
        out, accepted, index = outs[0], True, 0
        while index < len(out):  # with one call of the setup, which is then inlined
            given = inputs(*_point(args, index))
            found = constants(given)
            while True:
                point = _point(args, index)
                out[index] = result = value(*point, found, which)
                accepted &= accepts(*point) & (abs(result) < math.inf)
                index += 1
                if index == len(out) or inputs(*_point(args, index)) != given:
                    break
        return accepted

    if layout[family.kernels.setup_from :].strip("s"):
        return with_varying_constants
    return _table_loop(family, which) if family.kernels.key else plain


@_kernel
def _hash_of(key: Any) -> Any:
    """Return a number that keys seldom share, from the bits of their items."""
    total = 0.0
    for k in range(len(key)):
        total = (total + key[k]) * 0.7548776662466927
    bits = _bits(total)
    return (bits >> 20) ^ (bits >> 36)


@_routine
def _mark_stretches(keys: Any, like: Any, size: int, starts: Any) -> int:
    """Count the stretches of equal keys, as sorted positions have. If short, each point is one."""
    count = 1
    for j in range(1, size):
        starts[j] = _differ(_items(keys, j, _STRIP, like), _items(keys, j - 1, _STRIP, like))
        count += starts[j]
    starts[0] = 0
    if 8 * count > size:
        for j in range(size):
            starts[j] = j
        return size
    k = j = 1
    while k < count:
        if starts[j]:
            starts[k], k = j, k + 1
        j += 1
    starts[count] = size
    return count


@_kernel
def _differ(one: Any, other: Any) -> bool:
    """Without the branches of !=."""
    differs = False
    for k in range(len(one)):
        differs |= one[k] != other[k]
    return differs


def _table_loop(family: _Family, which: float) -> Callable[..., bool]:
    """Only the positions vary. Each key's constants are found once, and kept in a hash table."""
    accepts, key_at, constants = family.accepts, family.kernels.key, family.constants
    value, start = family.quick_value, family.kernels.setup_from
    assert key_at

    def loop(args: Any, outs: Any, _: float) -> bool:
        out, first, good = outs[0], _point(args, 0), 0
        a_key, parameters = key_at(*first), first[start:]
        some, most = constants(a_key + parameters), 2 * _STRIP
        while most < min(len(out) // 4, _MOST_ROWS):
            most *= 2
        width, count = len(a_key) + len(some), 0  # a row holds a key and its constants
        table, slots = np.empty(most * width), np.full(4 * most, -1, np.int32)
        keys = np.empty(len(a_key) * _STRIP)
        rows, starts = np.empty(_STRIP, np.int64), np.empty(_STRIP + 1, np.int64)
        for begin in range(0, len(out), _STRIP):
            size = min(_STRIP, len(out) - begin)
            for j in range(size):  # which vectorises
                own = key_at(*_point(args, begin + j))
                rows[j] = _hash_of(own) & (4 * most - 1)
                _set_items(keys, j, _STRIP, own)
            if count + size > most:
                slots[:], count = -1, 0
            stretches = _mark_stretches(keys, a_key, size, starts)
            for k in range(stretches):
                key, slot = _items(keys, starts[k], _STRIP, a_key), rows[np.uint64(starts[k])]
                row = slots[np.uint64(slot)]
                while row >= 0 and _items(table, row, 1, a_key) != key:
                    slot = (slot + 1) & (4 * most - 1)
                    row = slots[np.uint64(slot)]
                if row < 0:
                    row, count = np.int32(count * width), count + 1
                    slots[slot] = row
                    _set_items(table, row, 1, key + constants(key + parameters))
                rows[k] = row + len(a_key)
            if stretches == size:
                for j in range(size):
                    found = _items(table, rows[j], 1, some)
                    out[np.uint64(begin + j)] = value(*_point(args, begin + j), found, which)
            else:
                for k in range(stretches):
                    found = _items(table, rows[k], 1, some)
                    for j in range(begin + starts[k], begin + starts[k + 1]):
                        out[np.uint64(j)] = value(*_point(args, j), found, which)
            for j in range(begin, begin + size):
                good += accepts(*_point(args, j)) & (abs(out[np.uint64(j)]) < math.inf)
        return good == len(out)

    return loop


def _marking_loop(family: _Family, layout: str) -> Callable[..., bool]:
    accepts = family.accepts

    def loop(args: Any, outs: Any, _: float) -> bool:
        out, accepted = outs[0], True
        for index in range(len(out)):
            good = accepts(*_point(args, index)) & (abs(out[index]) < math.inf)
            out[index] = out[index] if good else math.nan
            accepted &= good
        return accepted

    return loop


def _retry_loop(family: _Family, layout: str) -> Callable[..., None]:
    """For arrays only: with scalars among them, LLVM may unswitch its branches without end."""
    value = family.value

    def loop(args: Any, out: Any, which: float) -> None:
        for index in range(len(out[0])):
            out[0][index] = value(*_point(args, index), which)

    return loop


def _gradient_loop(family: _Family, layout: str) -> Callable[..., bool]:
    accepts, derivative = family.accepts, family.derivative
    count = [is_whole for _, _, is_whole, _ in family.kernels.ranges].count(False)
    directions = tuple(tuple(float(i == j) for j in range(count)) for i in range(count))

    def loop(args: Any, outs: Any, which: float) -> bool:
        accepted = True
        for index in range(outs[0].size):
            point = _point(args, index)
            good = accepts(*point)
            for position in range(count):
                result = derivative(*point, which, *directions[position]) if good else math.nan
                outs[position][index] = result
                good &= abs(result) < math.inf
            if not good:
                accepted = False
                for out in outs:
                    out[index] = math.nan
        return accepted

    return loop
