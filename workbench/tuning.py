"""Tunes the management of memory, for processes that are ours alone."""

import atexit
import ctypes
import gc
import sys
from contextlib import suppress

_TOP_PAD, _MMAP_THRESHOLD = -2, -3  # glibc's numbers for these settings
_KEPT_BYTES = 2**25


def tune_process() -> None:
    # SymPy, numba and Sphinx keep many objects alive, which the collector would scan in vain.
    gc.set_threshold(1_000_000, 20, 20)
    atexit.register(gc.freeze)  # spares the last scan, at exit
    if sys.platform == "linux":
        # Memory that is handed back after each array is cleared by the system for the next.
        with suppress(AttributeError):
            for setting in (_TOP_PAD, _MMAP_THRESHOLD):
                ctypes.CDLL(None).mallopt(setting, _KEPT_BYTES)
