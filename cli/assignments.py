"""Arguments of the form NAME=VALUE."""

from collections.abc import Iterable

from ..problems.errors import InputError


def parse_assignments(assignments: Iterable[str], example: str = "n=3") -> dict[str, float]:
    values: dict[str, float] = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"{assignment!r} is no assignment. Write, for example, {example}.")
        if name in values:
            raise InputError(f"{name} is given twice. Give it once.")
        numerator, slash, denominator = text.partition("/")
        try:
            values[name] = float(numerator) / (float(denominator) if slash else 1.0)
        except (ValueError, ZeroDivisionError):
            raise InputError(
                f"{name} = {text!r} is no number. Write it like 3, 2.5, 2.1e11 or 1/3."
            ) from None
    return values
