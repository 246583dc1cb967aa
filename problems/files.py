"""Reads a TOML problem file into the description of its kind."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from .errors import InputError
from .names import check_module_name
from .spelling import suggestion
from .text import read_text
from .toml_text import parse_toml

if TYPE_CHECKING:
    from .beam import Beam
    from .frame import Frame
    from .shell import CompoundShell, Shell
    from .truss import Truss

Problem = TypeVar("Problem", covariant=True)
_Table = Mapping[str, Any]


@dataclass(frozen=True)
class Format(Generic[Problem]):
    """How one kind of file is read. `own_keys` give it away where a file has no `kind`."""

    name: str
    read: Callable[[_Table], Problem]
    own_keys: tuple[str, ...] = ()


def _read_truss(table: _Table) -> "Truss":
    from .truss import from_table

    return from_table(table)


def _read_shell(table: _Table) -> "Shell | CompoundShell":
    from .shell import from_table

    shell: Shell | CompoundShell = from_table(table)
    return shell


def _read_beam(table: _Table) -> "Beam":
    from .beam import from_table

    return from_table(table)


def _read_frame(table: _Table) -> "Frame":
    from .frame import from_table

    return from_table(table)


TRUSS = Format("truss", _read_truss)
SHELL = Format("shell", _read_shell, ("coordinate", "parts", "r", "z"))
BEAM = Format("beam", _read_beam, ("segments", "hinges"))
FRAME = Format("frame", _read_frame, ("members", "rotations"))
_KINDS: tuple[Format[Any], ...] = TRUSS, SHELL, BEAM, FRAME
_FORMATS = {kind.name: kind for kind in _KINDS}
LIMIT_BYTES = 256 * 1024
CATALOGUE = Path(__file__).with_name("catalogue")


def read_problem(path: str | os.PathLike[str]) -> Any:
    """Return the truss, shell, beam or frame that a TOML file describes."""
    table = _read_table(path)
    try:
        problem = _FORMATS[_kind(table)].read(table)
        check_module_name(problem.name)
    except InputError as error:
        raise InputError(f"{Path(path).name}: {error}") from None
    return problem


def catalogue_problem(name: str) -> Any:
    """Return the description of a truss, shell, beam or frame of the catalogue."""
    known = [path.stem for path in CATALOGUE.glob("*.toml")]
    if name not in known:
        raise InputError(f"the catalogue has no problem file {name!r}. {suggestion(name, known)}")
    return read_problem(CATALOGUE / f"{name}.toml")


def kind_of(path: Path) -> str:
    return _kind(_read_table(path))


def _kind(table: dict[str, Any]) -> str:
    given = next((value for key, value in table.items() if key.lower() == "kind"), None)
    if given is None:
        for kind, known in _FORMATS.items():
            if found := set(known.own_keys) & {key.lower() for key in table}:
                raise InputError(
                    f"it has {min(found)!r}, as a {kind} does, but a file with no kind is a truss. "
                    f'Add kind = "{kind}" at its top.'
                )
        return TRUSS.name
    kind = str(given).strip().lower()
    if kind not in _FORMATS:
        raise InputError(f"unknown kind {given!r:.60}. {suggestion(kind, _FORMATS)}")
    if "kind" in table:
        table["kind"] = kind
    return kind


def _read_table(path: str | os.PathLike[str]) -> dict[str, Any]:
    return parse_toml(read_text(path, LIMIT_BYTES), Path(path).name)
