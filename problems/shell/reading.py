"""Turns the table of a problem file, or keyword arguments, into a checked description."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import sympy as sp
from pydantic import BaseModel, ConfigDict

from ..errors import InputError
from ..expressions import parse
from ..meanings import read_meanings
from ..names import check_module_name, check_name
from ..parameters import Parameters, read_parameters
from ..spelling import suggestion
from ..validation import validated
from .compound import CompoundShell, exact_parts
from .description import EDGES, LOADS, SUPPORTS, Fittings, Shell
from .evaluation import number
from .fittings import EdgeTable, RingTable, read_fittings
from .soundness import check_junctions, check_meridian, check_open_base

MOST_PARAMETERS = 12
MOST_OPERATIONS = 100
MOST_PARTS = 12
_MOST_STEP = 1000
_LARGEST = 1e30
# Arguments that the generated functions add to the user's own.
_RESERVED = ("q", "thickness", "modulus", "poisson", "out", "invalid", "parallel")


class _Meridian(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str
    coordinate: str
    r: Any = None
    z: Any = None
    top: Any
    base: Any


class _PartTable(_Meridian):
    thickness: Any = 1


class _Heading(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: Literal["shell"] = "shell"
    name: str
    title: str = ""
    source: str = ""
    parameters: dict[str, Any] = {}
    meanings: dict[str, str] = {}
    support: str = "pinned"
    loads: list[str] = list(LOADS)


class _WholeFile(_Heading, _Meridian):
    parts: None = None  # known, so that a mistyped key finds it


class _FileOfParts(_Heading):
    parts: list[_PartTable]
    held: EdgeTable | None = None
    rings: list[RingTable] = []


def describe_shell(
    name: str,
    *,
    coordinate: str | None = None,
    top: str | float | None = None,
    base: str | float | None = None,
    r: str | float | None = None,
    z: str | float | None = None,
    parameters: Mapping[str, Any] | None = None,
    parts: Sequence[Mapping[str, str | float]] | None = None,
    support: str = "pinned",
    meanings: Mapping[str, str] | None = None,
    held: Mapping[str, str] | None = None,
    rings: Sequence[Mapping[str, str | float]] | None = None,
    loads: Sequence[str] | None = None,
) -> Any:
    """Describe a shell without a file. The arguments are the keys of the file.

    Returns a Shell, or with `parts` a CompoundShell.
    """
    keys = {"coordinate": coordinate, "top": top, "base": base, "r": r, "z": z, "parts": parts}
    options = {"held": held, "rings": rings, "loads": loads}
    given = {key: value for key, value in {**keys, **options}.items() if value is not None}
    tables = {"parameters": parameters or {}, "meanings": meanings or {}}
    return from_table({"name": name, "support": support, **tables, **given})


def from_table(table: Mapping[str, Any]) -> Any:
    """Return the Shell or CompoundShell that a parsed file describes, or raise InputError."""
    if table.get("parts") is not None:
        return _compound(table)
    for key in ("held", "rings"):
        if key in table:
            raise InputError(f"{key!r} names a part. Give the meridian as `parts`, if only one.")
    file = validated(_WholeFile, table)
    shell = _meridian(file, _parameters(file, [file.coordinate]))
    if shell.is_flat:
        raise InputError(
            "The meridian is flat, and carries its load by bending alone. Give it as a part: "
            'parts = [{ name = "plate", coordinate = "r", z = 0, top = 0, base = "R" }].'
        )
    check_meridian(shell)
    check_open_base(shell)
    return replace(shell, **_heading(file, [file]))


def _compound(table: Mapping[str, Any]) -> CompoundShell:
    for key in _PartTable.model_fields:
        if key in table and key != "name":
            raise InputError(f"{key!r} stands beside 'parts'. Give it in each part instead.")
    file = validated(_FileOfParts, table)
    if not 1 <= len(file.parts) <= MOST_PARTS:
        raise InputError(f"parts: there are {len(file.parts)}. Give from 1 to {MOST_PARTS}.")
    parameters = _parameters(file, [entry.coordinate for entry in file.parts])
    parts: dict[str, Shell] = {}
    for entry in file.parts:
        if check_name(entry.name, "the part's name") in parts:
            raise InputError(f"two parts are called {entry.name!r}. Rename one.")
        try:
            part = _meridian(entry, parameters)
            parts[entry.name] = replace(part, thickness=_thickness(entry.thickness, part))
            check_meridian(parts[entry.name])
        except InputError as error:
            raise InputError(f"part {entry.name}: {error}") from None
    check_junctions(meridian := tuple(parts.values()))
    fittings = read_fittings(
        meridian, file.held, file.rings, lambda key, x: _expression(key, x, parameters.symbols)
    )
    heading = _heading(file, file.parts)
    shell = CompoundShell(parts=meridian, attached=fittings, exact=exact_parts(meridian), **heading)
    return _outwards(shell) if all(part.is_flat for part in meridian) else shell


def _outwards(plate: CompoundShell) -> CompoundShell:
    """The inside of a lone plate is below, which holds for a meridian that runs outwards."""
    first, last, old = plate.parts[0], len(plate.parts), plate.fittings
    if np.diff(first.points(first.span)[0]) > 0:
        return plate
    parts = tuple(replace(part, top=part.base, base=part.top) for part in reversed(plate.parts))
    rings = {last - edge: area for edge, area in old.rings.items()}
    return replace(plate, parts=parts, attached=Fittings(last - old.held, rings, loaded=last))


def _heading(file: _Heading, parts: Sequence[_Meridian]) -> dict[str, Any]:
    if (support := file.support.strip().lower()) not in SUPPORTS:
        raise InputError(f"unknown support {file.support!r}. {suggestion(support, SUPPORTS)}")
    symbols = {*file.parameters, *(part.coordinate for part in parts)}
    return {
        "name": check_module_name(file.name),
        "title": file.title,
        "source": file.source,
        "support": support,
        "loads": _loads(file.loads),
        "meanings": read_meanings(file.meanings, symbols),
    }


def _loads(given: Sequence[str]) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(name.strip().lower() for name in given))
    for name in names:
        if name not in LOADS:
            raise InputError(f"loads: unknown load {name!r}. {suggestion(name, LOADS)}")
    if not names:
        raise InputError(f"loads: the list is empty. Name some of {', '.join(LOADS)}.")
    return names


def _meridian(entry: _Meridian, given: Parameters) -> Shell:
    parameters, names = given.values, given.symbols
    kind = "nonnegative" if entry.coordinate == "r" else "real"
    coordinate = sp.Symbol(entry.coordinate, **{kind: True})
    r, z = (_component(key, getattr(entry, key), coordinate, names) for key in "rz")
    top, base = (_edge(key, getattr(entry, key), parameters) for key in EDGES)
    shell = Shell(entry.name, coordinate, r, z, parameters, top, base, limits=given.limits)
    if math.isclose(*shell.span, rel_tol=1e-6):
        raise InputError(
            f"top and base are both at {coordinate} = {shell.span[0]:g}. "
            'Give two different values; a cylinder takes coordinate = "z".'
        )
    return shell


def _thickness(source: Any, part: Shell) -> sp.Expr:
    names = {symbol.name: symbol for symbol in (*part.parameters, part.coordinate)}
    factor = _expression("thickness", source, names)
    if factor.has(part.coordinate):
        raise InputError(
            f"thickness: must not depend on {part.coordinate}. "
            "For a thickness that varies, give solve_bending a function."
        )
    if not 1 / _MOST_STEP <= part.number(factor) <= _MOST_STEP:
        raise InputError(
            f"thickness: is a factor on the shell's, from {1 / _MOST_STEP:g} to {_MOST_STEP:g}."
        )
    return factor


def _parameters(file: _Heading, coordinates: Sequence[str]) -> Parameters:
    if len(file.parameters) > MOST_PARAMETERS:
        raise InputError(
            f"parameters: at most {MOST_PARAMETERS} are allowed. Write some as numbers."
        )
    taken = set(_RESERVED)
    for name in coordinates:
        if check_name(name, "coordinate") in _RESERVED:
            raise InputError(f"coordinate {name!r} is taken by an argument. Choose another name.")
        taken |= {name, f"{name}_top", f"{name}_base"}
    for name in file.parameters:
        check_name(name, "parameter")
        if name in taken:
            raise InputError(
                f"parameter {name!r} is taken by another argument of the functions. "
                f"Choose another name, such as {name}0."
            )
    return read_parameters({name: _plain(source) for name, source in file.parameters.items()})


def _component(
    key: str, source: Any, coordinate: sp.Symbol, names: Mapping[str, sp.Symbol]
) -> sp.Expr:
    if source is None:
        if key == coordinate.name:
            return coordinate
        raise InputError(
            f"the key {key!r} is missing. Give {key} as an expression in {coordinate}."
        )
    part = _expression(key, source, {**names, coordinate.name: coordinate})
    if key == coordinate.name and part != coordinate:
        raise InputError(
            f"{key} is the coordinate. Remove the key {key!r}, or rename the coordinate."
        )
    return part


def _edge(key: str, source: Any, parameters: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    edge = _expression(key, source, {symbol.name: symbol for symbol in parameters})
    if not abs(number(edge, parameters)) <= _LARGEST:
        raise InputError(f"{key}: must be a real number, of size up to {_LARGEST:g}.")
    return edge


def _expression(key: str, source: Any, names: Mapping[str, sp.Symbol]) -> sp.Expr:
    try:
        value = parse(_plain(source), names, elementary=True)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    if not isinstance(value, sp.Expr):
        raise InputError(f"{key}: should be a number or an expression, not a condition.")
    if sp.count_ops(value) > MOST_OPERATIONS:
        raise InputError(f"{key}: has more than {MOST_OPERATIONS} operations. Simplify it.")
    return value


def _plain(source: Any) -> Any:
    """Numbers and expressions from NumPy and SymPy are read as they print."""
    return str(source) if isinstance(source, np.number | sp.Expr) else source
