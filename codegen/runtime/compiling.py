"""Compiles an entry point, through numba's cache."""

import os as _os
import sys
from collections.abc import Callable
from collections.abc import Iterator as _Iterator
from contextlib import contextmanager as _contextmanager
from contextlib import suppress
from typing import Any

import numba

from .entries import _entry_of, _point_library, _Write

# copied from here
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_LOADED: list[Any] = []  # keeps machine code alive


def _guard_forks() -> None:
    """Let a fork wait for the compiler. In the child, no thread would ever release its lock."""
    lock = numba.core.compiler_lock.global_compiler_lock
    if hasattr(_os, "register_at_fork"):
        _os.register_at_fork(
            before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
        )


_guard_forks()


@_contextmanager
def _compiler() -> _Iterator[None]:
    """Compile even if the user has turned numba's compiler off.

    The kernels cannot run as plain Python, which raises errors where they expect NaN.
    """
    with numba.core.compiler_lock.global_compiler_lock:
        was_disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, False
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


def _load(cache: Any, signature: Any) -> Any:
    """Take code from the cache without starting the compiler, which is most of a warm start."""
    context = numba.core.registry.cpu_target.target_context
    numba.core.runtime.rtsys.initialize(context)
    _LOADED.append(found := cache._load_overload(signature, context))
    return found


def _compile(function: Callable[..., Any], label: str, *signature: Any) -> Any:
    """Return machine code for one signature."""
    with _compiler():
        if _name_for_cache(function, label):
            # A read-only or full disk, or a damaged cache, costs only time. True faults recur.
            with suppress(Exception):
                return _load(numba.core.caching.FunctionCache(function), signature).entry_point
            with suppress(Exception):
                return numba.njit(cache=True, **_OPTIONS)(function).compile(signature)
        return numba.njit(**_OPTIONS)(function).compile(signature)


def _compile_point(function: Callable[..., Any], label: str, write: _Write, signature: Any) -> Any:
    """Return machine code for a tuple of floats. `write` and `function` do the same."""
    with _compiler(), suppress(Exception):  # after a change in numba, its own way remains
        cache = library = None
        with suppress(Exception):
            cache = _library_cache(function) if _name_for_cache(function, label) else None
            library = cache and _load(cache, signature.args)
        if not library:
            library = _point_library(write, signature)
            with suppress(Exception):
                cache and cache._save_overload(signature.args, library)
        return _entry_of(library)
    return _compile(function, label, numba.types.UniTuple(numba.float64, len(signature.args)))


def _library_cache(function: Callable[..., Any]) -> Any:
    caching = numba.core.caching
    files = type("Files", (caching.CodeLibraryCacheImpl,), {"_filename_prefix": "point"})
    return type("Cache", (caching.Cache,), {"_impl_class": files})(function)
