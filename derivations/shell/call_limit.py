"""A limit on SymPy's running time that comes out the same on every machine."""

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
        calls_left -= 1
        # An exception would be lost in a finaliser, or in a generator that is being closed.
        code = frame.f_code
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
