"""The compiled entry points of a function, and their cache."""

import math
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numba
from numba.extending import intrinsic

from .prelude import _kernel

_STAMP = ""  # a generated module sets it to a digest of its text


# copied from here
@_kernel
def _nothing(*point: float) -> tuple[()]:
    return ()


class _Kernels(NamedTuple):
    """The parts of one function. Each kernel takes all the arguments, as floats."""

    value: Callable[..., float]
    slope: Callable[..., float]  # also takes a direction: a step for each real argument
    rules: Callable[..., tuple[bool, ...]]
    breaches: tuple[tuple[str, str], ...]  # for each rule, the argument to blame and why
    reals: tuple[str, ...]
    refusal: str = "the result has no finite value in double precision"
    setup: Callable[..., tuple[Any, ...]] = _nothing  # what it returns is passed on to `value`
    setup_from: int = sys.maxsize  # `setup` ignores the arguments before this one
    angle_flags: int = 0  # 1 if `value` ends with the parameter `any_angle`


def _point_code(context: Any, args: Any, index: Any) -> Any:
    """Element `index` of each array in `args`, and each scalar itself, as a tuple of floats.

    A number indexes contiguous arrays. A tuple indexes any arrays, as if they were broadcast.
    """
    result = numba.types.UniTuple(numba.float64, len(args))
    broadcasts = isinstance(index, numba.types.BaseTuple)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        items = []
        for position, kind in enumerate(args):
            item = builder.extract_value(values[0], position)
            if isinstance(kind, numba.types.Array):
                array = context.make_array(kind)(context, builder, item)
                if broadcasts:
                    pointer = _broadcast_pointer(context, builder, kind, array, values[1])
                else:
                    pointer = builder.gep(array.data, [values[1]])
                item, kind = context.unpack_value(builder, kind.dtype, pointer), kind.dtype
            items.append(context.cast(builder, item, kind, numba.float64))
        return context.make_tuple(builder, result, items)

    return result(args, index if broadcasts else numba.intp), build


def _broadcast_pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    tools = numba.core.cgutils
    sizes, places = tools.unpack_tuple(builder, array.shape), tools.unpack_tuple(builder, index)
    own = [
        builder.select(builder.icmp_signed("==", size, size.type(1)), size.type(0), at)
        for size, at in zip(sizes, places[len(places) - kind.ndim :], strict=True)
    ]
    return tools.get_item_pointer(context, builder, kind, array, own)


def _all_code(context: Any, flags: Any) -> Any:
    """`all(flags)` with no branch, which would keep a loop from vectorising."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = context.get_constant(numba.boolean, True)
        for position in range(len(flags)):
            result = builder.and_(result, builder.extract_value(values[0], position))
        return result

    return numba.boolean(flags), build


_point, _all = intrinsic(_point_code), intrinsic(_all_code)


def _scalar_entry(kernels: _Kernels) -> Callable[..., float]:
    value, rules, setup = kernels.value, kernels.rules, kernels.setup
    flag = (True,) * kernels.angle_flags

    def scalar(point: Any) -> float:
        result = value(*(point + setup(*point) + flag)) if _all(rules(*point)) else math.nan
        return result if abs(result) < math.inf else math.nan

    return scalar


def _rules_entry(kernels: _Kernels) -> Callable[..., int]:
    rules = kernels.rules

    def first_breach(point: Any) -> int:
        for position, holds in enumerate(rules(*point)):
            if not holds:
                return position
        return -1

    return first_breach


def _value_loop(kernels: _Kernels, layout: str) -> Callable[..., bool]:
    """The loop only says whether all went well. Marking what did not is left to a second."""
    value, rules, setup, start = kernels.value, kernels.rules, kernels.setup, kernels.setup_from
    flag = (False,) * kernels.angle_flags

    def plain(args: Any, outs: Any) -> bool:
        out, in_range, finite = outs[0], 0, 0  # counts, since they vectorise better than flags
        shared = setup(*_point(args, 0))
        for index in range(len(out)):
            point = _point(args, index)
            in_range += _all(rules(*point))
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
            accepted &= _all(rules(*point)) & (abs(result) < math.inf)
        return accepted

    return with_varying_setup if layout[start:].strip("s") else plain


def _marking_loop(kernels: _Kernels, layout: str) -> Callable[..., bool]:
    value, rules, setup = kernels.value, kernels.rules, kernels.setup
    retries = bool(kernels.angle_flags)

    def loop(args: Any, outs: Any) -> bool:
        out, accepted = outs[0], True
        for index in range(len(out)):
            point = _point(args, index)
            good = _all(rules(*point))
            if retries and good and math.isnan(out[index]):
                out[index] = value(*(point + setup(*point) + (True,)))
            good &= abs(out[index]) < math.inf
            out[index] = out[index] if good else math.nan
            accepted &= good
        return accepted

    return loop


def _gradient_loop(kernels: _Kernels, layout: str) -> Callable[..., bool]:
    slope, rules, count = kernels.slope, kernels.rules, len(kernels.reals)
    directions = tuple(tuple(float(i == j) for j in range(count)) for i in range(count))

    def loop(args: Any, outs: Any) -> bool:
        accepted = True
        for index in range(outs[0].size):
            point = _point(args, index)
            good = _all(rules(*point))
            for position in range(count):
                result = slope(*(point + directions[position])) if good else math.nan
                outs[position][index] = result
                good &= abs(result) < math.inf
            if not good:
                accepted = False
                for out in outs:
                    out[index] = math.nan
        return accepted

    return loop


_LOADED: list[Any] = []  # keeps machine code alive


def _load(function: Callable[..., Any], signature: Any) -> Any:
    """Take code from the cache without starting the compiler, which is most of a warm start."""
    context = numba.core.registry.cpu_target.target_context
    numba.core.runtime.rtsys.initialize(context)
    compiled = numba.core.caching.FunctionCache(function)._load_overload(signature, context)
    _LOADED.append(compiled)
    return compiled.entry_point


def _compile(function: Callable[..., Any], label: str, *signature: Any) -> Any:
    """Return machine code for one signature, through the disk cache wherever that works."""
    # Numba numbers the entries of one cache file without a lock, so that two processes can
    # swap theirs. A name, and so a file, for each signature and module text rules that out.
    function.__qualname__ = f"{label}_{__name__.count('.')}_{_STAMP}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    # Numba finds a cached function's module again by name.
    if getattr(sys.modules.get(__name__), "__dict__", None) is globals():
        # A read-only or full disk, or a damaged cache, costs only time. True faults recur below.
        with suppress(Exception):
            return _load(function, signature)
        with suppress(Exception):
            return numba.njit(cache=True, **options)(function).compile(signature)
    return numba.njit(**options)(function).compile(signature)
