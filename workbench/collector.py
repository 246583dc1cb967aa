"""Tunes Python's garbage collector, for processes that are ours alone."""

import atexit
import gc


def collect_rarely() -> None:
    """SymPy and numba keep many objects alive, which the collector would scan in vain."""
    gc.set_threshold(1_000_000, 20, 20)
    atexit.register(gc.freeze)  # spares the last scan, at exit
