"""Reads a TOML problem file into the description of its kind."""

import os
from importlib import import_module
from pathlib import Path
from typing import Any

from .errors import InputError
from .names import check_module_name
from .spelling import suggestion
from .text import read_text
from .toml_text import parse_toml

KINDS = ("truss", "shell", "beam")
_TELLING_KEYS = {"beam": {"segments", "hinges"}, "shell": {"coordinate", "parts", "r", "z"}}
LIMIT_BYTES = 256 * 1024
CATALOGUE = Path(__file__).with_name("catalogue")


def read_problem(path: str | os.PathLike[str]) -> Any:
    """Return the truss, shell or beam that a TOML file describes."""
    table = _read_table(path)
    try:
        problem = import_module(f".{_kind(table)}", __package__).from_table(table)
        check_module_name(problem.name)
    except InputError as error:
        raise InputError(f"{Path(path).name}: {error}") from None
    return problem


def catalogue_problem(name: str) -> Any:
    """Return the description of a truss, shell or beam of the catalogue."""
    known = [path.stem for path in CATALOGUE.glob("*.toml")]
    if name not in known:
        raise InputError(f"the catalogue has no problem file {name!r}. {suggestion(name, known)}")
    return read_problem(CATALOGUE / f"{name}.toml")


def kind_of(path: Path) -> str:
    return _kind(_read_table(path))


def _kind(table: dict[str, Any]) -> str:
    given = next((value for key, value in table.items() if key.lower() == "kind"), None)
    if given is None:
        for kind, keys in _TELLING_KEYS.items():
            if found := keys & {key.lower() for key in table}:
                raise InputError(
                    f"it has {min(found)!r}, as a {kind} does, but a file with no kind is a truss. "
                    f'Add kind = "{kind}" at its top.'
                )
        return "truss"
    kind = str(given).strip().lower()
    if kind not in KINDS:
        raise InputError(f"unknown kind {given!r:.60}. {suggestion(kind, KINDS)}")
    if "kind" in table:
        table["kind"] = kind
    return kind


def _read_table(path: str | os.PathLike[str]) -> dict[str, Any]:
    return parse_toml(read_text(path, LIMIT_BYTES), Path(path).name)
