"""The shells on which a description is verified: its own, and others of the same family."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeVar

import numpy as np
import sympy as sp

from ...problems.errors import InputError
from ...problems.parameters import are_within
from ...problems.shell import CompoundShell, Shell
from ...problems.shell.soundness import check_junctions, check_meridian

AnyShell = TypeVar("AnyShell", bound=Shell | CompoundShell)
OTHERS = 2
_SPREADS = (1.6, 1.6, 1.6, 1.25, 1.25, 1.25, 1.05, 1.05, 1.05, 1.05)


def other_shells(shell: AnyShell) -> list[AnyShell]:
    """Return sound shells with other parameters; fewer than asked if the file leaves no room."""
    return list(islice(_candidates(shell), OTHERS)) if shell.parameters else []


def varied(shell: AnyShell, values: dict[sp.Symbol, float]) -> AnyShell:
    """Return the shell with these parameters, or raise InputError if that is no sound shell."""
    other = shell.with_parameters({p: sp.Rational(value) for p, value in values.items()})
    if not are_within(shell.limits, values):
        raise InputError("these parameters are outside the file's ranges.")
    for old, new in zip(shell.parts, other.parts, strict=True):
        if not np.isfinite(new.span).all() or new.direction != old.direction:
            raise InputError(f"with these parameters {new.name} has no top above its base.")
        check_meridian(new)
        if not new.number(new.thickness) > 0:
            raise InputError(f"with these parameters {new.name} has no positive thickness.")
    check_junctions(other.parts)
    return other  # type: ignore[return-value]


def _candidates(shell: AnyShell) -> Iterator[AnyShell]:
    own, random = (
        np.array([value or 0.05 for value in shell.values.values()]),
        np.random.default_rng(0),
    )
    factors = [spread ** random.uniform(-1, 1, len(own)) for spread in _SPREADS]
    # Parameters that must stay equal, for the parts to meet, can still grow together.
    for factor in [*factors, 1.5, 0.75]:
        values = [float(f"{value:.4g}") for value in own * factor]
        # A meridian may change its kind where two parameters pass each other, as a - b does.
        keeps_order = np.less.outer(values, values)[np.less.outer(own, own)].all()
        with suppress(InputError):
            if keeps_order and not np.array_equal(values, own):
                other = varied(shell, dict(zip(shell.parameters, values, strict=True)))
                if other.parts[0].is_closed == shell.parts[0].is_closed:
                    yield other
