"""A shell with other values for its parameters."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np
import sympy as sp

from ..errors import InputError
from ..parameters import are_within
from ..spelling import suggestion
from .compound import CompoundShell
from .description import Shell
from .soundness import check_junctions, check_meridian

AnyShell = TypeVar("AnyShell", bound=Shell | CompoundShell)


def with_values(shell: AnyShell, values: Mapping[str, float]) -> AnyShell:
    """Return the shell with some of its parameters changed, by name."""
    limited = {symbol.name for symbol in shell.limits}
    for name, value in values.items():
        if name not in shell.values:
            raise InputError(f"unknown parameter {name!r}. {suggestion(name, shell.values)}")
        if not 1e-30 <= value <= 1e30 and not (name in limited and abs(value) <= 1e30):
            raise InputError(f"{name} = {value}, but a parameter lies in 1e-30 .. 1e30.")
    given = shell.values | dict(values)
    return varied(shell, {p: float(given[p.name]) for p in shell.parameters}) if values else shell


def varied(shell: AnyShell, values: dict[sp.Symbol, float]) -> AnyShell:
    """Return the shell with these parameters, or raise InputError if that is no sound shell."""
    other = shell.with_parameters({p: sp.Rational(value) for p, value in values.items()})
    if not are_within(shell.limits, values):
        raise InputError("these parameters are outside the file's ranges.")
    for old, new in zip(shell.parts, other.parts, strict=True):
        if not np.isfinite(new.span).all() or new.direction != old.direction:
            raise InputError(f"with these parameters {new.name} has no top above its base.")
        if np.isclose(*new.span, rtol=1e-12, atol=0):
            raise InputError(f"with these parameters {new.name} has no length.")
        check_meridian(new)
        if not new.number(new.thickness) > 0:
            raise InputError(f"with these parameters {new.name} has no positive thickness.")
    check_junctions(other.parts)
    first, last, fittings = other.parts[0], other.parts[-1], other.fittings
    poles = {0} if first.is_closed else set()
    poles |= {len(other.parts)} if "base" in last.poles else set()
    if poles & {fittings.held, *fittings.rings}:
        raise InputError("with these parameters the support or a ring lies on the axis.")
    if not all(first.number(area) > 0 for area in fittings.rings.values()):
        raise InputError("with these parameters a ring has no positive area.")
    return other  # type: ignore[return-value]
