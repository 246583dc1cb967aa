"""One cell as a matrix on a cut, whose nine numbers are the five minors and the load term g."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ..records.routine import Routine
from .chebyshev import m
from .crossing import Action, exactly
from .equation import CUT
from .script import Script, choice, exceeds

MINORS, LOADS = slice(0, 5), slice(5, 9)


class Recurrence(NamedTuple):
    """The routine of (m, amounts, cut) that crosses m cells, and the equations of its ratios."""

    routine: Routine
    equations: tuple[tuple[sp.Expr, sp.Expr], ...]


def cell_matrix(actions: Sequence[Action]) -> sp.Matrix:
    return sp.Matrix(exactly(actions, CUT)).jacobian(CUT)


def named_entries(script: Script, stem: str, matrix: sp.Matrix) -> sp.Matrix:
    def named(entry: sp.Expr) -> sp.Expr:
        number, rest = sp.factor_terms(sp.expand(entry)).as_coeff_Mul()
        return number * script.let(stem, rest)

    return sp.Matrix(matrix).applyfunc(named)


def unless_no_cell(results: Sequence[sp.Expr]) -> list[sp.Expr]:
    pairs = zip(results, CUT, strict=True)
    return [choice((after, exceeds(m, 0)), (before, True)) for after, before in pairs]
