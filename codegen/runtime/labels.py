"""Arguments with labelled axes, as pandas and xarray have them. Neither is imported."""

from collections.abc import Sequence
from typing import Any, NamedTuple


# copied from here
class _Axis(NamedTuple):
    argument: str
    dimension: Any  # its name in xarray
    index: Any


def _axes(argument: str, given: Any) -> list[_Axis]:
    if hasattr(type(given), "dims"):
        indexes = getattr(given, "indexes", {})
        return [_Axis(argument, name, indexes.get(name)) for name in given.dims]
    if hasattr(type(given), "reindex_like"):
        return [_Axis(argument, None, index) for index in given.axes]
    return []


def _check_labels(function: str, names: Sequence[str], args: Sequence[Any]) -> None:
    """Refuse arguments whose entries, paired by position, have different labels."""
    paired: dict[int, list[_Axis]] = {}
    for name, given in zip(names, args, strict=True):
        for position, axis in enumerate(_axes(name, given)[::-1]):
            for other in paired.setdefault(position, []):
                if fault := _disagreement(other, axis):
                    raise ValueError(f"{function}: {other.argument} and {name} {fault}")
            paired[position].append(axis)


def _disagreement(first: _Axis, second: _Axis) -> str:
    both, named = f"{first.argument}, {second.argument}", (first.dimension, second.dimension)
    if None not in named and first.dimension != second.dimension:
        return (
            f"would pair the dimension {first.dimension!r} with {second.dimension!r}. "
            f"Use xarray.broadcast({both}) first, or call through xarray.apply_ufunc."
        )
    if first.index is None or second.index is None or first.index.equals(second.index):
        return ""
    if None not in named:
        mend = f"xarray.align({both})"
    elif named == (None, None):
        mend = f"{first.argument}.align({second.argument})"
    else:
        mend = "reindex"
    return f"have different labels. Use {mend} first, or .to_numpy() to pair them by position."
