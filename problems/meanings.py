"""What a file says that its symbols mean."""

from collections.abc import Collection, Mapping

from .errors import InputError
from .spelling import suggestion
from .text import UNREADABLE

LONGEST_MEANING = 120


def read_meanings(given: Mapping[str, str], symbols: Collection[str]) -> dict[str, str]:
    """Return each text as one line. `symbols` are the names that the file may explain."""
    meanings = {name: " ".join(text.split()) for name, text in given.items()}
    for name, text in meanings.items():
        if name not in symbols:
            mend = suggestion(name, symbols) if symbols else "It has none."
            raise InputError(f"meanings: {name!r:.60} is no symbol of the file. {mend}")
        if not 0 < len(text) <= LONGEST_MEANING:
            raise InputError(f"meanings, {name}: give from 1 to {LONGEST_MEANING} characters.")
        if UNREADABLE in text or not text.isprintable():
            raise InputError(
                f"meanings, {name}: has a character that cannot be printed. Remove it."
            )
    return meanings
