"""Calls from a user's own numba code, and the wiring of each public function."""

import math
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.extending import overload

from .caller import _FUNCTIONS, _MODES, _call, _Function
from .extremes import _extremes
from .family import _Family, _Kernels
from .points import _point, _shapes
from .prelude import _kernel, _routine
from .tangents import _source_of
from .writing import _defined, _listed


# copied from here
def _slowly(key: str, point: tuple[float, ...]) -> float:
    return _FUNCTIONS[key].slowly(point)


def _call_in_numba(key: Any, args: Any, out: Any, invalid: Any, parallel: Any) -> Any:
    """Numba's version of `_call`. The parameters here are the types of the real ones."""
    mode = getattr(invalid, "literal_value", None)
    if not isinstance(key, numba.types.StringLiteral) or mode not in _MODES:
        raise numba.TypingError("in compiled code, invalid must be the constant 'raise' or 'nan'")
    function = _FUNCTIONS[name := key.literal_value]
    breaches, (which,) = function.breaches, function.which
    value_at, first_breach = function.family.value, function.family.first_breach
    items = (function.stand_ins.get(k, f"point[{k}]") for k in range(len(function.arguments)))
    label = f"checked_{function.name}_{function.family.label}"
    checked = _kernel(_defined(label, ["point"], [f"return ({_listed(items)})"]))
    blamed = tuple(function.arguments.index(argument) for argument, _ in breaches)
    messages = tuple(f"{function.name}: {rule}; {argument} is" for argument, rule in breaches)
    not_finite = f"{function.name}: {function.kernels.refusal}, for"

    @_routine
    def refuse(point: Any, place: Any) -> None:
        breach = int(first_breach(*point))
        if breach < 0:
            raise ValueError(not_finite, point, "at index", place)
        raise ValueError(messages[breach], point[blamed[breach]], "at index", place)

    def compiled_only(point: Any) -> Any:
        return value_at(*point, which)

    def slowly_if_need_be(point: Any) -> Any:
        result = value_at(*point, which)
        if math.isnan(result):
            with numba.objmode(result="float64"):
                result = _slowly(name, point)
        return result

    scalar = _routine(slowly_if_need_be) if function.kernels.slow_value else _kernel(compiled_only)
    raises, allocates = mode == "raise", isinstance(out, numba.types.NoneType)
    has_arrays = any(getattr(kind, "ndim", 0) for kind in args)

    def call_with_scalars(key: Any, args: Any, out: Any, invalid: Any, parallel: Any) -> Any:
        point = checked(_point(args, 0))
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
            point = checked(_point(args, index))
            result[index] = value = scalar(point)
            if raises and math.isnan(value):
                refuse(point, count)
        if allocates:
            return result
        out[...] = result
        return out

    return call_with_arrays if has_arrays else call_with_scalars


overload(_call, prefer_literal=True)(_call_in_numba)


def _register(module: str, stamp: str, *members: tuple[Any, ...], **fields: Any) -> None:
    """Connect public functions, each with its unit and its unused arguments, to their kernels."""
    first, kernels = members[0][0], _Kernels(**fields)
    source = "" if kernels.derivative else _source_of(first.__globals__, stamp)
    family = _Family(kernels, len(members), f"{first.__name__}_{stamp}", source)
    for number, (public, *facts) in enumerate(members):
        public._compiled = _Function(family, number, public, *facts)
        _FUNCTIONS[f"{module}.{public.__name__}"] = public._compiled
        _wire(public, public._compiled)


def _wire(public: Any, function: _Function) -> None:
    """Give the function its gradient, and its form for compiled code."""

    def gradient(*args: Any, **kwargs: Any) -> dict[str, Any]:
        """Return the derivatives by the real arguments, by name. Called like the function."""
        return function.gradient(*args, **kwargs)

    def extremes(*args: Any, **kwargs: Any) -> Any:
        """Return (max, at_max, min, at_min) along the first argument. Called with the others."""
        return _extremes(function, *args, **kwargs)

    for method in (gradient, extremes) if function.kernels.stretch else (gradient,):
        public.__dict__[method.__name__] = method
        method.__module__ = public.__module__  # where pickle looks it up
        method.__qualname__ = f"{public.__name__}.{method.__name__}"

    # Numba has no keyword-only parameters, so it compiles a twin in which they are ordinary.
    code, options = public.__code__, tuple(public.__kwdefaults__.values())
    code = code.replace(co_argcount=code.co_argcount + len(options), co_kwonlyargcount=0)
    twin = FunctionType(code, public.__globals__, None, (public.__defaults__ or ()) + options)
    overload(public, strict=False, prefer_literal=True)(lambda *args, **kwargs: twin)
