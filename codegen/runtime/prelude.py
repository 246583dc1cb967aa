"""What the formulas of a module need to have defined before them."""

import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, Protocol, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from .lowering import _PLAIN_KERNELS, _plain_signature
from .versions import _USES_INTERNALS

# copied from here
_Out = NDArray[np.float64] | None
_NEEDED = float("nan")  # the default of an argument that has none, but follows one that has
_Parameters = ParamSpec("_Parameters")
_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])


class _Public(Protocol[_Parameters]):
    gradient: Callable[..., dict[str, Any]]
    extremes: Callable[..., Any]  # of a function along a beam or a meridian

    def __call__(self, *args: _Parameters.args, **kwargs: _Parameters.kwargs) -> Any: ...


def _public(function: Callable[_Parameters, Any]) -> _Public[_Parameters]:
    """Tell type checkers of the `gradient` that the function gets at the end of the module."""
    return cast("_Public[_Parameters]", function)


def _kernel(function: _Kernel, inline: bool = True) -> _Kernel:
    """Compile on demand and inline. With no exceptions to raise, loops around it vectorise."""

    def typer_in(typing: Any) -> Any:
        def typer(*kinds: Any) -> Any:
            return _plain_signature(typing, function, kinds)

        typer.pysig = inspect.signature(function)  # type: ignore[attr-defined]
        return typer

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _PLAIN_KERNELS[function, signature.args].call(context, builder, values, inline)

    if _USES_INTERNALS:  # numba tries this way first
        numba.extending.type_callable(function)(typer_in)
        numba.extending.lower_builtin(function, numba.types.VarArg(numba.types.Any))(write)
    # Left unsaid, a caller's `forceinline` is handed down, and nested routines grow without bound.
    register_jitable(error_model="numpy", forceinline=inline)(function)
    return function


def _routine(function: _Kernel) -> _Kernel:
    """Compile on demand, for code that is too large to gain from inlining."""
    return _kernel(function, inline=False)
