"""The loops that are compiled around a function's kernels, one for each layout of arguments."""

import math
from collections.abc import Callable
from typing import Any

from .points import _point
from .scalars import _KERNELS, _accepts, _value_at


# copied from here
def _value_loop(key: str, layout: str) -> Callable[..., bool]:
    """The loop only says whether all went well. Marking what did not is left to a second."""
    kernels = _KERNELS[key]
    value, setup, start = kernels.value, kernels.setup, kernels.setup_from
    flag = (False,) * kernels.angle_flags

    def plain(args: Any, outs: Any) -> bool:
        out, in_range, finite = outs[0], 0, 0  # counts, since they vectorise better than flags
        shared = setup(*_point(args, 0))
        for index in range(len(out)):
            point = _point(args, index)
            in_range += _accepts(key, point)
            out[index] = result = value(*(point + shared + flag))
            finite += abs(result) < math.inf
        return in_range + finite == 2 * len(out)

    def with_varying_setup(args: Any, outs: Any) -> bool:
        out, accepted = outs[0], True
        previous = _point(args, 0)
        shared = setup(*previous)
        for index in range(len(out)):
            point = _point(args, index)
            if point[start:] != previous[start:]:
                previous, shared = point, setup(*point)
            out[index] = result = value(*(point + shared + flag))
            accepted &= _accepts(key, point) & (abs(result) < math.inf)
        return accepted

    return with_varying_setup if layout[start:].strip("s") else plain


def _marking_loop(key: str, layout: str) -> Callable[..., bool]:
    def loop(args: Any, outs: Any) -> bool:
        out, accepted = outs[0], True
        for index in range(len(out)):
            good = _accepts(key, _point(args, index)) & (abs(out[index]) < math.inf)
            out[index] = out[index] if good else math.nan
            accepted &= good
        return accepted

    return loop


def _retry_loop(key: str, layout: str) -> Callable[..., None]:
    """For arrays only: with scalars among them, LLVM may unswitch its branches without end."""

    def loop(args: Any, out: Any) -> None:
        for index in range(len(out[0])):
            out[0][index] = _value_at(key, _point(args, index))

    return loop


def _gradient_loop(key: str, layout: str) -> Callable[..., bool]:
    derivative = _KERNELS[key].derivative
    count = [is_whole for _, _, is_whole, _ in _KERNELS[key].ranges].count(False)
    directions = tuple(tuple(float(i == j) for j in range(count)) for i in range(count))

    def loop(args: Any, outs: Any) -> bool:
        accepted = True
        for index in range(outs[0].size):
            point = _point(args, index)
            good = _accepts(key, point)
            for position in range(count):
                result = derivative(*(point + directions[position])) if good else math.nan
                outs[position][index] = result
                good &= abs(result) < math.inf
            if not good:
                accepted = False
                for out in outs:
                    out[index] = math.nan
        return accepted

    return loop
