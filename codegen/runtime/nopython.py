"""Calls from a user's own numba code, and the wiring of each public function."""

import math
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic, overload

from .caller import _FUNCTIONS, _MODES, _call, _Function
from .points import _point
from .prelude import _kernel, _routine
from .scalars import _first_breach, _Kernels, _value_at


# copied from here
def _shapes_code(context: Any, args: Any) -> Any:
    """The shape of each of `args`. Numba is slow to compile a loop over a mixed tuple."""
    ranks = [getattr(kind, "ndim", 0) for kind in args]
    result = numba.types.Tuple([numba.types.UniTuple(numba.intp, rank) for rank in ranks if rank])

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        shapes = [
            context.make_array(kind)(context, builder, builder.extract_value(values[0], at)).shape
            for at, kind in enumerate(args)
            if ranks[at]
        ]
        return context.make_tuple(builder, result, shapes)

    return result(args), build


_shapes = intrinsic(_shapes_code)


def _slowly(key: str, point: tuple[float, ...]) -> float:
    return _FUNCTIONS[key].slowly(point)


def _call_in_numba(key: Any, args: Any, out: Any, invalid: Any, parallel: Any) -> Any:
    """Numba's version of `_call`. The parameters here are the types of the real ones."""
    mode = getattr(invalid, "literal_value", None)
    if not isinstance(key, numba.types.StringLiteral) or mode not in _MODES:
        raise numba.TypingError("in compiled code, invalid must be the constant 'raise' or 'nan'")
    function = _FUNCTIONS[key.literal_value]
    name, breaches = function.key, function.breaches
    blamed = tuple(function.arguments.index(argument) for argument, _ in breaches)
    messages = tuple(f"{function.name}: {rule}; {argument} is" for argument, rule in breaches)
    not_finite = f"{function.name}: {function.kernels.refusal}, for"

    @_routine
    def refuse(point: Any, place: Any) -> None:
        breach = _first_breach(name, point)
        if breach < 0:
            raise ValueError(not_finite, point, "at index", place)
        raise ValueError(messages[breach], point[blamed[breach]], "at index", place)

    def compiled_only(point: Any) -> Any:
        return _value_at(name, point)

    def slowly_if_need_be(point: Any) -> Any:
        result = _value_at(name, point)
        if math.isnan(result):
            with numba.objmode(result="float64"):
                result = _slowly(name, point)
        return result

    scalar = _routine(slowly_if_need_be) if function.kernels.slow_value else _kernel(compiled_only)
    raises, allocates = mode == "raise", isinstance(out, numba.types.NoneType)
    has_arrays = any(getattr(kind, "ndim", 0) for kind in args)

    def call_with_scalars(key: Any, args: Any, out: Any, invalid: Any, parallel: Any) -> Any:
        point = _point(args, 0)
        result = scalar(point)
        if raises and math.isnan(result):
            refuse(point, 0)
        if allocates:
            return result
        out[...] = result
        return out

    def call_with_arrays(key: Any, args: Any, out: Any, invalid: Any, parallel: Any) -> Any:
        result = np.empty(np.broadcast_shapes(*_shapes(args)))
        for count, index in enumerate(np.ndindex(result.shape)):
            point = _point(args, index)
            result[index] = value = scalar(point)
            if raises and math.isnan(value):
                refuse(point, count)
        if allocates:
            return result
        out[...] = result
        return out

    return call_with_arrays if has_arrays else call_with_scalars


overload(_call, prefer_literal=True)(_call_in_numba)


def _register(key: str, public: Any, stamp: str, kernels: _Kernels) -> None:
    """Connect a public function to its kernels, and give it its gradient."""
    function = _FUNCTIONS[key] = public._compiled = _Function(key, public, stamp, kernels)

    def gradient(*args: Any, **kwargs: Any) -> dict[str, Any]:
        """Return the derivatives by the real arguments, by name. Called like the function."""
        return function.gradient(*args, **kwargs)

    # Where pickle looks it up.
    gradient.__module__, gradient.__qualname__ = public.__module__, f"{public.__name__}.gradient"
    public.gradient = gradient

    # Numba has no keyword-only parameters, so it compiles a twin in which they are ordinary.
    code, options = public.__code__, tuple(public.__kwdefaults__.values())
    code = code.replace(co_argcount=code.co_argcount + len(options), co_kwonlyargcount=0)
    twin = FunctionType(code, public.__globals__, None, (public.__defaults__ or ()) + options)
    overload(public, strict=False, prefer_literal=True)(lambda *args, **kwargs: twin)
