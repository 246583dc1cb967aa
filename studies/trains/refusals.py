"""Words a generated function's refusal for one who passed a train."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ...problems.errors import InputError, is_refusal


@contextmanager
def as_input_error() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if not is_refusal(error):
            raise
        # The function and the index mean nothing to the caller.
        raise InputError(re.sub(r"^\w+: | at index (\d+|\(.*?\))", "", str(error))) from None
