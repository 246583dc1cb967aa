"""Help for a name that was mistyped."""

from collections.abc import Iterable
from difflib import get_close_matches

_LISTED = 12


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence with the nearest known name or, failing that, the first few."""
    names = sorted(known)
    by_lower_case = {known_name.lower(): known_name for known_name in names}
    if nearest := get_close_matches(name.lower()[:100], by_lower_case, n=1):
        return f"Did you mean {by_lower_case[nearest[0]]!r}?"
    if not names:
        return "None is known here."
    return f"Known: {', '.join(names[:_LISTED])}{', ...' if len(names) > _LISTED else '.'}"
