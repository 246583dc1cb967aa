"""Moves tuples of floats in and out of arrays, in compiled code."""

from typing import Any

import numba
from numba.extending import overload

from .writing import _defined, _listed

# copied from here
_INLINED = {"jit_options": {"forceinline": True, "error_model": "numpy"}, "strict": False}


def _point(args: Any, index: Any) -> Any:
    """Element `index` of each array in `args`, and each scalar itself, as a tuple of floats.

    A number indexes flat arrays. A tuple indexes any arrays, as if they were broadcast.
    """
    raise TypeError("only for compiled code")


def _shapes(args: Any) -> Any:
    """The shape of each array in `args`."""
    raise TypeError("only for compiled code")


def _items(array: Any, start: Any, step: int, like: Any) -> Any:
    """As many of the items at start, start + step and so on as the tuple `like` has."""
    raise TypeError("only for compiled code")


def _set_items(array: Any, start: Any, step: int, items: Any) -> None:
    raise TypeError("only for compiled code")


def _point_code(args: Any, index: Any) -> Any:
    def item(given: str, kind: Any) -> str:
        if not isinstance(kind, numba.types.Array):
            return given
        if not isinstance(index, numba.types.BaseTuple) and kind.ndim:
            return f"{given}[np.uint64(index)]"  # which needs no test for a negative index
        axes = (f"index[{k - kind.ndim}] * ({given}.shape[{k}] > 1)" for k in range(kind.ndim))
        return f"{given}[({_listed(axes)})]"

    items = (f"np.float64({item(f'args[{k}]', kind)})" for k, kind in enumerate(args))
    return _defined("a_point", ["args", "index"], [f"return ({_listed(items)})"])


def _shapes_code(args: Any) -> Any:
    shapes = (f"args[{k}].shape" for k, kind in enumerate(args) if getattr(kind, "ndim", 0))
    return _defined("all_shapes", ["args"], [f"return ({_listed(shapes)})"])


def _places(count: int) -> list[str]:
    return [f"array[np.uint64(start + {k} * step)]" for k in range(count)]


def _items_code(array: Any, start: Any, step: Any, like: Any) -> Any:
    lines = [f"return ({_listed(_places(len(like)))})"]
    return _defined("some_items", ["array", "start", "step", "like"], lines)


def _set_items_code(array: Any, start: Any, step: Any, items: Any) -> Any:
    lines = [f"({_listed(_places(len(items)))}) = items"]
    return _defined("to_items", ["array", "start", "step", "items"], lines)


overload(_point, **_INLINED)(_point_code)
overload(_shapes, **_INLINED)(_shapes_code)
overload(_items, **_INLINED)(_items_code)
overload(_set_items, **_INLINED)(_set_items_code)
