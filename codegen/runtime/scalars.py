"""A function at one point: its range checks and its value.

They are joined in LLVM, since numba takes twice as long to compile the same steps from Python.
"""

import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
from numba.extending import intrinsic

from .prelude import _kernel


# copied from here
@_kernel
def _nothing(*point: float) -> tuple[()]:
    return ()


class _Kernels(NamedTuple):
    """The parts of one function. Each kernel takes all the arguments, as floats."""

    value: Callable[..., float]
    derivative: Callable[..., float]  # also takes a direction: a step for each real argument
    ranges: tuple[tuple[float, float, bool, str], ...]  # low, high, whether whole, and in words
    units: tuple[str, ...] = ()  # of each argument, and then of the result
    rules: Callable[..., tuple[bool, ...]] = _nothing  # what else the arguments must meet
    breaches: tuple[tuple[str, str], ...] = ()  # for each rule, the argument to blame and why
    refusal: str = "the result has no finite value in double precision"
    setup: Callable[..., tuple[Any, ...]] = _nothing  # what it returns is passed on to `value`
    setup_from: int = sys.maxsize  # `setup` ignores the arguments before this one
    angle_flags: int = 0  # 1 if `value` ends with the parameter `any_angle`
    # Plain Python in many digits, for where `value` or `derivative` gives NaN inside the range.
    slow_value: Callable[..., float] | None = None
    slow_derivative: Callable[..., float] | None = None


_KERNELS: dict[str, _Kernels] = {}  # by "module.function", which compiled code holds as a constant


def _kernel_call(context: Any, builder: Any, kernel: Any, args: list[Any]) -> list[Any]:
    """Call a kernel with pairs of type and value, and return its results as such pairs."""
    if kernel is _nothing:
        return []
    kinds, values = zip(*args, strict=True)
    function = context.typing_context.resolve_value_type(kernel)
    signature = function.get_call_type(context.typing_context, kinds, {})
    result = context.get_function(function, signature)(builder, values)
    if not isinstance(signature.return_type, numba.types.BaseTuple):
        return [(signature.return_type, result)]
    return _typed_items(builder, signature.return_type, result)


def _typed_items(builder: Any, kinds: Any, items: Any) -> list[Any]:
    return [(kind, builder.extract_value(items, at)) for at, kind in enumerate(kinds)]


def _tests(context: Any, builder: Any, kernels: _Kernels, point: list[Any]) -> list[Any]:
    """Return a flag for each range and then each rule. No branch keeps a loop from vectorising."""
    compare, flags = builder.fcmp_ordered, []
    for (_, x), (low, high, is_whole, _) in zip(point, kernels.ranges, strict=True):
        if low == -high:
            holds = compare("<=", _llvm(builder, "fabs", x), x.type(high))
        else:
            holds = builder.and_(compare(">=", x, x.type(low)), compare("<=", x, x.type(high)))
        if is_whole:
            holds = builder.and_(holds, compare("==", x, _llvm(builder, "floor", x)))
        flags.append(holds)
    return flags + [flag for _, flag in _kernel_call(context, builder, kernels.rules, point)]


def _llvm(builder: Any, name: str, x: Any) -> Any:
    kind = numba.core.cgutils.ir.FunctionType(x.type, [x.type])
    return builder.call(builder.module.declare_intrinsic(f"llvm.{name}", [x.type], kind), [x])


def _write_accepts(context: Any, builder: Any, kernels: _Kernels, point: list[Any]) -> Any:
    result, *others = _tests(context, builder, kernels, point)
    for flag in others:
        result = builder.and_(result, flag)
    return result


def _write_breach(context: Any, builder: Any, kernels: _Kernels, point: list[Any]) -> Any:
    """The position of the first test that fails, or -1."""
    result = context.get_constant(numba.intp, -1)
    for position, holds in list(enumerate(_tests(context, builder, kernels, point)))[::-1]:
        result = builder.select(holds, result, result.type(position))
    return result


def _write_value(context: Any, builder: Any, kernels: _Kernels, point: list[Any]) -> Any:
    """The value, or NaN for a refusal."""
    nan = context.get_constant(numba.float64, math.nan)
    result = numba.core.cgutils.alloca_once_value(builder, nan)
    with builder.if_then(_write_accepts(context, builder, kernels, point), likely=True):
        args = point + _kernel_call(context, builder, kernels.setup, point)
        args += [(numba.boolean, numba.core.cgutils.true_bit)] * kernels.angle_flags
        ((_, value),) = _kernel_call(context, builder, kernels.value, args)
        is_finite = builder.fcmp_ordered("<", _llvm(builder, "fabs", value), nan.type(math.inf))
        builder.store(builder.select(is_finite, value, nan), result)
    return builder.load(result)


def _at_a_point(write: Callable[..., Any], returns: Any) -> Any:
    """Return a function for compiled code, of a key of `_KERNELS` and a tuple of floats."""

    def code(context: Any, key: Any, point: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            items = _typed_items(builder, point, values[1])
            return write(context, builder, _KERNELS[key.literal_value], items)

        return returns(key, point), build

    return intrinsic(prefer_literal=True)(code)


_accepts = _at_a_point(_write_accepts, numba.boolean)
_first_breach = _at_a_point(_write_breach, numba.intp)
_value_at = _at_a_point(_write_value, numba.float64)


def _scalar_entry(key: str) -> Callable[..., Any]:
    return lambda point: _value_at(key, point)


def _breach_entry(key: str) -> Callable[..., Any]:
    return lambda point: _first_breach(key, point)
