"""Parses TOML as people type and paste it, and refuses quickly what no problem needs."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from .errors import InputError
from .text import UNREADABLE

DEEPEST = 20  # tables and lists, one inside another
LONGEST_KEY = 200
_PROSE = ("title", "source")  # whose text is kept letter for letter
# What word processors and web pages make of blanks, minus signs and quotes.
_SIGNS = str.maketrans("\u00a0\u202f\u2212", "  -")
_TYPOGRAPHY = _SIGNS | str.maketrans("\u201c\u201d\u2018\u2019", "\"\"''")
_STRING_OR_COMMENT = re.compile(
    r'("""(?:[^"\\]|\\[\s\S]?|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?'
    r"|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?|#.*)"
)
_DOTTED = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{DEEPEST}}}")


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """Return the table of a file. Curly quotes inside a string are part of it, if they can be."""
    parts = _STRING_OR_COMMENT.split(text)
    parts[::2] = [part.translate(_TYPOGRAPHY) for part in parts[::2]]
    try:
        table = _parsed("".join(parts), name)
    except InputError as error:
        try:
            table = _parsed(text.translate(_TYPOGRAPHY), name)
        except InputError:
            raise error from None
    if not table:
        raise InputError(f"{name} is empty. The manual's tutorials show a first file.")
    return dict(_cleaned(table, name, 0))


def _parsed(text: str, name: str) -> dict[str, Any]:
    if _DOTTED.search(_STRING_OR_COMMENT.sub("s", text)):  # tomllib would take quadratic time
        raise _too_deep(name)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except RecursionError:
        raise _too_deep(name) from None
    except (ValueError, ArithmeticError) as error:
        cause = f"{error!s:.200}.{_hint(text, str(error))}"
        raise InputError(f"{name} is not valid TOML: {cause}") from None


def _too_deep(name: str) -> InputError:
    return InputError(f"{name}: lists or tables are nested too deeply. The limit is {DEEPEST}.")


def _cleaned(value: Any, name: str, depth: int, *, is_prose: bool = False) -> Any:
    """Return a value with plain blanks and minus signs in its expressions."""
    if depth > DEEPEST:
        raise _too_deep(name)
    if isinstance(value, list):
        return [_cleaned(item, name, depth + 1) for item in value]
    if isinstance(value, dict):
        if any(len(key) > LONGEST_KEY for key in value):
            raise InputError(f"{name}: a key is longer than the limit of {LONGEST_KEY} characters.")
        return {
            _cleaned(key, name, depth): _cleaned(item, name, depth + 1, is_prose=key in _PROSE)
            for key, item in value.items()
        }
    if isinstance(value, int) and value.bit_length() > 1000:
        raise InputError(f"{name}: a number has more than 300 digits.")
    if isinstance(value, str) and UNREADABLE in value:
        raise InputError(f"{name} has a name or value in an unknown encoding. Save it as UTF-8.")
    return value.translate(_SIGNS) if isinstance(value, str) and not is_prose else value


def _hint(text: str, message: str) -> str:
    found = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(found[1]) - 1] if found else text.rstrip().rpartition("\n")[2]
    code = line.partition("#")[0]
    if UNREADABLE in code:
        return " Save the file as UTF-8."
    if re.search(r"=\s*-?\d+,\d", code):
        return " Write a decimal point, not a comma."
    if ";" in code:
        return " Separate values by commas, and end no line with a semicolon."
    if "=" not in code and "[" not in code:
        return " Start a title or comment with #."
    return f" Text and expressions need quotes: {line.strip()[:80]!r}"
