"""Turns the table of a problem file, or keyword arguments, into a checked description."""

import math
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import sympy as sp
from pydantic import BaseModel, ConfigDict

from ..errors import InputError
from ..expressions import parse
from ..names import check_module_name, check_name
from ..validation import validated
from .description import Shell
from .soundness import check_meridian

MOST_PARAMETERS = 12
MOST_OPERATIONS = 100
_SMALLEST, _LARGEST = 1e-30, 1e30
# Arguments that the generated functions add to the user's own.
_RESERVED = ("q", "thickness", "modulus", "poisson", "out", "invalid", "parallel")


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: Literal["shell"] = "shell"
    name: str
    title: str = ""
    source: str = ""
    parameters: dict[str, Any] = {}
    coordinate: str
    r: Any = None
    z: Any = None
    top: Any
    base: Any


def describe_shell(
    name: str,
    *,
    coordinate: str,
    top: str | float,
    base: str | float,
    r: str | float | None = None,
    z: str | float | None = None,
    parameters: Mapping[str, str | float] | None = None,
) -> Shell:
    """Describe a shell without a file. The arguments are the keys of the file."""
    table = {"name": name, "coordinate": coordinate, "top": top, "base": base, "r": r, "z": z}
    return from_table(table | {"parameters": parameters or {}})


def from_table(table: Mapping[str, Any]) -> Shell:
    """Return the shell that a parsed problem file describes, or raise InputError."""
    file = validated(_File, table)
    parameters = _parameters(file)
    names = {symbol.name: symbol for symbol in parameters}
    kind = "nonnegative" if file.coordinate == "r" else "real"
    coordinate = sp.Symbol(file.coordinate, **{kind: True})
    r, z = (_meridian_part(key, getattr(file, key), coordinate, names) for key in "rz")
    shell = Shell(
        name=check_module_name(file.name),
        coordinate=coordinate,
        r=r,
        z=z,
        parameters=parameters,
        top=_edge("top", file.top, parameters),
        base=_edge("base", file.base, parameters),
        title=file.title,
        source=file.source,
    )
    if math.isclose(*shell.span, rel_tol=1e-6):
        raise InputError(
            f"top and base are both at {coordinate} = {shell.span[0]:g}. "
            'Give two different values; a cylinder takes coordinate = "z".'
        )
    check_meridian(shell)
    return shell


def _parameters(file: _File) -> dict[sp.Symbol, sp.Expr]:
    if len(file.parameters) > MOST_PARAMETERS:
        raise InputError(
            f"parameters: at most {MOST_PARAMETERS} are allowed. Write some as numbers."
        )
    coordinate = check_name(file.coordinate, "coordinate")
    if coordinate in _RESERVED:
        raise InputError(f"coordinate {coordinate!r} is taken by an argument. Choose another name.")
    parameters = {}
    for name, source in file.parameters.items():
        check_name(name, "parameter")
        if name in (coordinate, f"{coordinate}_top", f"{coordinate}_base", *_RESERVED):
            raise InputError(
                f"parameter {name!r} is taken by another argument of the functions. "
                f"Choose another name, such as {name}0."
            )
        value = _expression(f"parameters, {name}", source, {})
        if not _SMALLEST <= _number(value) <= _LARGEST:
            raise InputError(
                f"parameters, {name}: must be positive, from {_SMALLEST:g} to {_LARGEST:g}. "
                "Put a minus sign into the expression instead."
            )
        parameters[sp.Symbol(name, positive=True)] = value
    return parameters


def _meridian_part(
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
    if not abs(_number(edge.xreplace(parameters))) <= _LARGEST:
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


def _number(value: sp.Expr) -> float:
    number = value.evalf()
    return float(number) if number.is_Number else math.nan
