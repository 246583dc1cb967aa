"""Calls generated functions by position, since Python may spell a user's name differently."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .stiffness import Array

Function = Callable[..., Any]


def named(function: Function, values: Sequence[Any]) -> dict[str, Any]:
    """Return the values by argument. Those left over are factors that the function lacks."""
    parameters = inspect.signature(function).parameters.values()
    names = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    return dict(zip(names, values, strict=False))


def columns(function: Function, rows: Sequence[Sequence[float]]) -> dict[str, Array]:
    return named(function, list(np.array(rows, dtype=float).T.copy()))


def values_at(function: Function, rows: Sequence[Sequence[float]]) -> Array:
    """Return NaN where it refuses. Two copies keep a single row from compiling a scalar loop."""
    return np.asarray(function(**columns(function, [*rows] * 2), invalid="nan")[: len(rows)])
