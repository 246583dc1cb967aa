"""Compiles an entry point, through numba's cache."""

import os as _os
import sys
from collections.abc import Callable
from collections.abc import Iterator as _Iterator
from contextlib import contextmanager as _contextmanager
from contextlib import suppress
from threading import RLock as _RLock
from typing import Any

import numba

from .versions import _USES_INTERNALS

# copied from here
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_OPTIONS |= {"no_cfunc_wrapper": True} if _USES_INTERNALS else {}
_LOCK = numba.core.compiler_lock.global_compiler_lock if _USES_INTERNALS else _RLock()
_LOADED: list[Any] = []  # keeps machine code alive


# A fork waits for the compiler. In the child, no thread would ever release its lock.
if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


@_contextmanager
def _compiler() -> _Iterator[None]:
    """Compile even if the user has turned numba's compiler off.

    The kernels cannot run as plain Python, which raises errors where they expect NaN.
    """
    with _LOCK:
        was_disabled = getattr(numba.config, "DISABLE_JIT", False)
        numba.config.DISABLE_JIT = False
        try:
            yield
        finally:
            numba.config.DISABLE_JIT = was_disabled


def _name_for_cache(function: Callable[..., Any], label: str) -> bool:
    """Give the function its name in numba's cache, and say whether it can be kept there."""
    # Numba numbers the entries of one cache file without a lock, so that two processes can
    # swap theirs. A name, and so a file, for each signature and module text rules that out.
    # Numba also finds a cached function's module again by name, which `derive` makes private.
    function.__qualname__ = f"{label}_{__name__.count('.')}{'_' * __name__.startswith('_')}"
    return getattr(sys.modules.get(__name__), "__dict__", None) is globals()


def _load(function: Callable[..., Any], signature: Any) -> Any:
    """Take code from the cache without starting the compiler, which is most of a warm start."""
    context = numba.core.registry.cpu_target.target_context
    numba.core.runtime.rtsys.initialize(context)
    _LOADED.append(numba.core.caching.FunctionCache(function)._load_overload(signature, context))
    return _LOADED[-1].entry_point


def _by_numba(function: Callable[..., Any], signature: Any, **options: bool) -> Any:
    if _USES_INTERNALS:  # its machine code, which converts numbers itself
        return numba.njit(**_OPTIONS, **options)(function).compile(signature)
    compiled = numba.njit([signature], **_OPTIONS, **options)(function)
    return compiled if len(signature) > 1 else lambda point: compiled(tuple(map(float, point)))


def _compile(function: Callable[..., Any], label: str, *signature: Any) -> Any:
    """Return machine code for one signature. A lone argument is a tuple of numbers."""
    with _compiler():
        if _name_for_cache(function, label):
            # A read-only or full disk, or a damaged cache, costs only time. True faults recur.
            if _USES_INTERNALS:
                with suppress(Exception):
                    return _load(function, signature)
            with suppress(Exception):
                return _by_numba(function, signature, cache=True)
        return _by_numba(function, signature)
