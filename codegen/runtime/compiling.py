"""Compiles an entry point, through numba's cache."""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba

# copied from here
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_LOADED: list[Any] = []  # keeps machine code alive


def _load(function: Callable[..., Any], signature: Any) -> Any:
    """Take code from the cache without starting the compiler, which is most of a warm start."""
    context = numba.core.registry.cpu_target.target_context
    numba.core.runtime.rtsys.initialize(context)
    compiled = numba.core.caching.FunctionCache(function)._load_overload(signature, context)
    _LOADED.append(compiled)
    return compiled.entry_point


def _compile(function: Callable[..., Any], label: str, *signature: Any) -> Any:
    """Return machine code for one signature, even if the user has turned numba's compiler off.

    The kernels cannot run as plain Python, which raises errors where they expect NaN.
    """
    with numba.core.compiler_lock.global_compiler_lock:
        was_disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, False
        try:
            return _cached_or_compiled(function, label, signature)
        finally:
            numba.config.DISABLE_JIT = was_disabled


def _cached_or_compiled(function: Callable[..., Any], label: str, signature: Any) -> Any:
    # Numba numbers the entries of one cache file without a lock, so that two processes can
    # swap theirs. A name, and so a file, for each signature and module text rules that out.
    # Numba also finds a cached function's module again by name, which `derive` makes private.
    function.__qualname__ = f"{label}_{__name__.count('.')}{'_' * __name__.startswith('_')}"
    if getattr(sys.modules.get(__name__), "__dict__", None) is globals():
        # A read-only or full disk, or a damaged cache, costs only time. True faults recur below.
        with suppress(Exception):
            return _load(function, signature)
        with suppress(Exception):
            return numba.njit(cache=True, **_OPTIONS)(function).compile(signature)
    return numba.njit(**_OPTIONS)(function).compile(signature)
