"""The failures that reach a user as a message, each with its exit code."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class InputError(ValueError):
    """Bad input. The message names the cause and the mend in one or two lines. Exit code 2."""


class NoClosedFormError(RuntimeError):
    """No formula was found. The message says what was tried. Exit code 1."""


class VerificationError(RuntimeError):
    """A formula failed a check, or has none. Exit code 1."""


@contextmanager
def own_work() -> Iterator[None]:
    """Within this the input is our own output, so that a refusal is an internal fault."""
    try:
        yield
    except InputError as error:
        raise RuntimeError(str(error)) from error


def is_refusal(error: BaseException) -> bool:
    """Whether our code raised the error on purpose, and did not run into it."""
    frames = traceback.extract_tb(error.__traceback__)
    if isinstance(error, InputError) or not frames:
        return isinstance(error, InputError)
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    return (
        isinstance(error, ValueError | TypeError | LookupError)
        and is_ours(frame)
        and (frames[-1].line or "raise").startswith("raise")
    )


def is_ours(frame: FrameType) -> bool:
    """Whether a frame runs our code, or a module that we generated."""
    return str(frame.f_globals.get("__name__")).startswith(("closedform.", "_closedform_"))
