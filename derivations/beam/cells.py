"""Carries a cut over m equal cells at once, by solving the recurrence from cell to cell."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from ..records.routine import Routine
from . import transfer
from .crossing import Action, ReferenceSizes, crossing
from .parts import CELL, CellRun, Joint, Span
from .script import Values
from .sprung_cells import on_springs
from .supported_cells import on_supports

_MOST_AMOUNTS = 8  # different lengths and stiffnesses of a cell, whose matrices are written out


class CellSolution(NamedTuple):
    """A routine of (m, operands, cut), and the equations that explain it."""

    routine: Routine
    operands: Values
    equations: tuple[tuple[sp.Expr, sp.Expr], ...]


@cache
def solved(run: CellRun, direction: int) -> CellSolution | None:
    """Return the closed form, or None where the cells must be crossed one by one."""
    parts = run.cell[::direction]
    if any(isinstance(part, Span) and not part.terms.is_polynomial for part in parts):
        return None
    actions = [
        (routine, tuple(sp.factor(sp.expand(value)) for value in operands))
        for part in parts
        for routine, operands in crossing(part, None, direction, ReferenceSizes())
    ]
    if any(value.has(CELL) for _, operands in actions for value in operands):
        return None
    joints = [part for part in parts if isinstance(part, Joint)]
    if any(joint.hinge_spring != 0 or joint.mass != 0 for joint in joints):
        return None
    is_supported = any(joint.spring == sp.oo for joint in joints)
    if not is_supported and any(
        joint.hinge or joint.rotational_spring == sp.oo for joint in joints
    ):
        return None
    general, amounts = _in_symbols(actions)
    if sum(symbol.is_positive is True for symbol in amounts) > _MOST_AMOUNTS:
        return None
    found = (on_supports if is_supported else on_springs)(general, tuple(amounts))
    if found is None:
        return None
    equations = tuple((left, right.xreplace(amounts)) for left, right in found.equations)
    return CellSolution(found.routine, tuple(amounts.values()), equations)


def _in_symbols(actions: Sequence[Action]) -> tuple[tuple[Action, ...], dict[sp.Symbol, sp.Expr]]:
    """Give the actions symbols for operands, so that like cells share one solution."""
    names: dict[tuple[sp.Expr, bool], sp.Symbol] = {}

    def named(value: sp.Expr, is_load: bool) -> sp.Expr:
        number, rest = value.as_coeff_Mul()
        if rest == 1 or value == 0:
            return value
        number, rest = (number, rest) if is_load else (abs(number), sp.sign(number) * rest)
        assumption = {"real" if is_load else "positive": True}
        fresh = sp.Symbol(f"{'f' if is_load else 'a'}_{len(names) + 1}", **assumption)
        return number * names.setdefault((rest, is_load), fresh)

    general = tuple(
        (routine, tuple(named(value, routine == transfer.jump()) for value in operands))
        for routine, operands in actions
    )
    return general, {symbol: value for (value, _), symbol in names.items()}
