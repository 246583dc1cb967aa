"""Runs generated kernels as plain Python, which for a few points is quicker than compiling."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import embedding
from ..kernels import Kernels
from ..program import Program


def interpreted(text: str) -> dict[str, Any]:
    """Return the names of a module that stands alone. As in compiled code, NaN replaces errors."""
    names: dict[str, Any] = {"__name__": "interpreted", "__source__": text}
    exec(text, names)
    quiet = {name: _quiet(f) if callable(f) else f for name, f in vars(math).items()}
    names.update(math=SimpleNamespace(**quiet), _fma=_quiet(_fused))
    names.update(_room_for_panels=dict, _free=dict.clear)
    names.update(_keep_compact=lambda: None, _store_items=np.copyto)
    return names


def evaluate(program: Program, points: list[list[float]]) -> list[float]:
    """Return the program's result at each point, or NaN where it has no finite one."""
    kernels = Kernels()
    name = kernels.add("_trial", program).name
    text = "\n".join(kernels.take_new())
    head, tail = embedding.embedded(text)
    names = _runtime("\n".join([head, *tail]))
    names = names | dict.fromkeys(["_kernel", "_routine"], lambda kernel: kernel)
    exec(text, names)
    with np.errstate(all="ignore"):
        values = [_quiet(names[name])(*map(np.float64, point)) for point in points]
    return [float(value) if math.isfinite(value) else math.nan for value in values]


_runtime = cache(interpreted)


def _fused(a: float, b: float, c: float) -> Any:
    return Fraction(a) * Fraction(b) + Fraction(c)


def _quiet(function: Callable[..., Any]) -> Callable[..., Any]:
    def quiet(*arguments: Any) -> Any:
        try:
            return np.float64(function(*arguments))
        except (ArithmeticError, ValueError):
            return np.float64("nan")

    return quiet
