"""Reads a TOML problem file into the description of its kind."""

import os
import re
import tomllib
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import Any

from .errors import InputError
from .names import check_module_name
from .spelling import suggestion
from .text import UNREADABLE, read_text

KINDS = ("truss", "shell")
LIMIT_BYTES = 256 * 1024
CATALOGUE = Path(__file__).with_name("catalogue")
# What word processors and web pages make of blanks, minus signs and quotes.
_TYPOGRAPHY = str.maketrans("\u00a0\u202f\u2212\u201c\u201d\u2018\u2019", "  -\"\"''")


def read_problem(path: str | os.PathLike[str]) -> Any:
    """Return the truss or shell that a TOML file describes."""
    table = _read_table(path)
    try:
        problem = import_module(f".{_kind(table)}", __package__).from_table(table)
        check_module_name(problem.name)
    except InputError as error:
        raise InputError(f"{Path(path).name}: {error}") from None
    return problem


def catalogue_problem(name: str) -> Any:
    """Return the description of a truss or shell of the catalogue."""
    known = [path.stem for path in CATALOGUE.glob("*.toml")]
    if name not in known:
        raise InputError(f"the catalogue has no problem file {name!r}. {suggestion(name, known)}")
    return read_problem(CATALOGUE / f"{name}.toml")


def kind_of(path: Path) -> str:
    return _kind(_read_table(path))


def _kind(table: dict[str, Any]) -> str:
    given = next((value for key, value in table.items() if key.lower() == "kind"), KINDS[0])
    kind = str(given).strip().lower()
    if kind not in KINDS:
        raise InputError(f"unknown kind {given!r}. {suggestion(kind, KINDS)}")
    if "kind" in table:
        table["kind"] = kind
    return kind


def _read_table(path: str | os.PathLike[str]) -> dict[str, Any]:
    name = Path(path).name
    text = read_text(path, LIMIT_BYTES).translate(_TYPOGRAPHY)
    try:
        table = tomllib.loads(text, parse_float=Decimal)
    except RecursionError:
        raise InputError(f"{name}: lists or tables are nested too deeply.") from None
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{name} is not valid TOML: {error}.{_hint(text, str(error))}") from None
    if not table:
        raise InputError(f"{name} is empty. The manual's tutorials show a first file.")
    if UNREADABLE in repr(table):
        raise InputError(f"{name} has a name or value in an unknown encoding. Save it as UTF-8.")
    return table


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
