"""Gives generated functions their arguments, in the order that the file format promises."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...problems.truss import Truss
from .stiffness import Array

Function = Callable[..., Any]
Inputs = Mapping[str, float]  # by the file's names, with "index 0" and so on, and "the mass"

MASS = "the mass"


def index_inputs(indices: Sequence[int]) -> dict[str, float]:
    return {f"index {k}": value for k, value in enumerate(indices)}


def named(truss: Truss, function: Function, inputs: Inputs) -> dict[str, float]:
    """Return the inputs by argument. It goes by position, since Python may respell a name.

    A function that leaves out P, EA or the factors claims not to depend on them, and the checks,
    which vary them, test that too.
    """
    arguments = _arguments(function)
    indices = [name for name in inputs if name.startswith("index ")]
    order = [*truss.counters, *indices, *truss.lengths, *truss.parameters, MASS]
    order += [name for name in ("P", "EA") if name in arguments]
    values = [inputs[name] for name in (*order, *truss.factors) if name in inputs]
    return dict(zip(arguments, values, strict=False))


def columns(truss: Truss, function: Function, rows: Sequence[Inputs]) -> dict[str, Array]:
    table = {name: np.array([row[name] for row in rows], dtype=float) for name in rows[0]}
    return named(truss, function, table)  # type: ignore[arg-type, return-value]


def values_at(truss: Truss, function: Function, rows: Sequence[Inputs]) -> Array:
    """Return NaN where it refuses."""
    return np.asarray(function(**columns(truss, function, rows), invalid="nan"))


@lru_cache(maxsize=64)
def _arguments(function: Function) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
