"""What the formulas of a module need to have defined before them."""

from collections.abc import Callable
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from numba.extending import register_jitable

# copied from here
_Parameters = ParamSpec("_Parameters")
_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])


class _Public(Protocol[_Parameters]):
    gradient: Callable[..., dict[str, Any]]

    def __call__(self, *args: _Parameters.args, **kwargs: _Parameters.kwargs) -> Any: ...


def _public(function: Callable[_Parameters, Any]) -> _Public[_Parameters]:
    """Tell type checkers of the `gradient` that the function gets at the end of the module."""
    return cast("_Public[_Parameters]", function)


def _kernel(function: _Kernel) -> _Kernel:
    """Compile on demand and inline. With no exceptions to raise, loops around it vectorise."""
    register_jitable(error_model="numpy", forceinline=True)(function)
    return function


def _routine(function: _Kernel) -> _Kernel:
    """Compile on demand, for code that is too large to gain from inlining."""
    register_jitable(error_model="numpy")(function)
    return function
