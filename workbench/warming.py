"""Does once, before the workers are forked, what each of them would do at its start."""

from importlib import import_module
from typing import Any

import numba
import numpy as np

from ..generated._runtime import _OPTIONS, _cos, _exp, _integral, _kernel, _mod, _root, _sin, _sum
from ..publish.pictures import picture_bytes
from ..verify import Figure
from .cache import library_versions

_LIBRARIES = ["scipy.sparse.linalg", "scipy.optimize", "scipy.integrate", "skfem"]
# SymPy imports these in the middle of its work.
_LIBRARIES += ["sympy.physics.units", "sympy.tensor.tensor", "sympy.integrals.manualintegrate"]


def warm_up(*, with_pages: bool) -> None:
    for name in (
        *_LIBRARIES,
        ".proving",
        ".judging.judge",
        "..publish.entry_page",
        "..publish.rendering",
    ):
        import_module(name, __package__)
    library_versions()  # which every seal needs
    # Numba keeps what this compiles, for callers with the same options: so a kernel calls it.
    numba.njit(**_OPTIONS)(lambda x: _common_calls(x)).compile((numba.float64,))
    if with_pages:
        picture_bytes(Figure("", lambda figure: figure.subplots().set_xlabel("$x_1$")))


@_kernel
def _square(x: float) -> float:
    return x**2


@_kernel
def _common_calls(x: float) -> Any:
    routines = _root(_square, x, x, ()), _integral(_square, x, x, ()), _sum(_square, x, x, ())
    inline = _exp(x), _sin(x, x > 0.0), _cos(x, x > 0.0), _mod(x, x)
    z = np.exp(np.sqrt(complex(x, x) * complex(x, x)))
    return z, routines, inline, np.minimum(x, x), np.maximum(x, x), np.floor(x)
