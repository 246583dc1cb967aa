"""A backstop on SymPy's running time, which the machine's speed does not move.

The count still varies a little with SymPy's caches, so what is tried is decided by its form.
"""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

Result = TypeVar("Result")

# Time is counted in Python function calls: this many take a few seconds.
MOST_CALLS = 4_000_000


class _Exhausted(BaseException):
    """No Exception, so that SymPy's own handlers let it through."""


def within_limit(work: Callable[[], Result]) -> Result | None:
    """Return the result of the work, or None if it takes too long."""
    calls_left = MOST_CALLS

    def count(frame: FrameType, event: str, argument: Any) -> None:
        nonlocal calls_left
        code = frame.f_code
        calls_left -= code.co_name[0] != "<"  # Python 3.12 makes no call of a comprehension
        # An exception would be lost in a finaliser, or in a generator that is being closed.
        if calls_left < 0 and not (
            code.co_flags & inspect.CO_GENERATOR or code.co_name == "__del__"
        ):
            raise _Exhausted

    tracer = sys.gettrace()
    try:
        sys.settrace(count)
        return work()
    except _Exhausted:
        return None
    finally:
        sys.settrace(tracer)
