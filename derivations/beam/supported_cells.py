"""Crosses m equal cells that each have a rigid support, as the three-moment equation does.

The support leaves one redundant in a cell, and so one ratio r: sqrt(3) - 2 for equal spans.
Scaled by its largest eigenvalue, the cell's matrix multiplies the load term g by r. It brings the
minors nearer to those of an endless beam by r**2, or at once if a hinge takes the redundant away.

The first and the last cell are crossed by the matrix itself, and the k = m - 2 between them in
closed form.
"""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ..records.substitution import confirm
from ..sequences.recurrence import decaying_ratio, power
from .cell_matrix import LOADS, MINORS, Recurrence, cell_matrix, named_entries, unless_no_cell
from .chebyshev import m
from .crossing import Action
from .equation import CUT
from .script import Script, Values, choice, exceeds


@cache
def on_supports(actions: tuple[Action, ...], amounts: Values) -> Recurrence | None:
    matrix, script = cell_matrix(actions), Script(m, *amounts, *CUT)
    if (found := _ratio(matrix)) is None:
        return None
    ratio, is_redundant = found
    r = script.let("r", ratio)
    minors_ratio = r**2 if is_redundant else sp.S.Zero
    named = named_entries(script, "z", matrix)
    # The minors' eigenvalues are as 1 to r**2, and add up to their trace.
    per_largest = script.let(
        "shrink", (1 + minors_ratio) / sp.expand(matrix[MINORS, MINORS].trace())
    )

    def crossed(cut: Sequence[sp.Expr]) -> sp.Matrix:
        return sp.Matrix(script.lets("y", per_largest * (named * sp.Matrix(cut))))

    first = crossed(CUT)
    k = script.whole("k", _cells_beyond(2))
    r_k = script.let("r_k", _power(ratio, r, k))
    minors_ratio_k = r_k**2 if is_redundant else _power(sp.S.Zero, sp.S.Zero, k)
    # After j more cells the minors are endless + minors_ratio**j transient.
    transient = (first - crossed(first))[MINORS, 0] / (1 - minors_ratio)
    endless = first[MINORS, 0] - transient
    load_term = r_k * first[LOADS, 0]
    if not matrix[LOADS, MINORS].is_zero_matrix:
        # Each cell's own load adds to g in proportion to the minors there: two geometric series.
        summed = endless * (1 - r_k) / (1 - r)
        if is_redundant:
            summed += transient * (r_k * (1 - r_k) / (r - minors_ratio))
        else:
            summed += transient * (1 - minors_ratio_k) * _power(ratio, r, _cells_beyond(3))
        load_term += crossed([*summed, 0, 0, 0, 0])[LOADS, 0]
    last = crossed([*(endless + minors_ratio_k * transient), *load_term])
    results = [
        choice((many, exceeds(m, 1)), (one, True)) for one, many in zip(first, last, strict=True)
    ]
    return Recurrence(script.routine("spans", unless_no_cell(results)), ((sp.Symbol("r"), ratio),))


def _ratio(matrix: sp.Matrix) -> tuple[sp.Expr, bool] | None:
    """Return r, and whether the cell has a redundant. The traces are the recurrence's terms."""
    of_minors, of_loads = matrix[MINORS, MINORS], matrix[LOADS, LOADS]
    middle, side = sp.expand(of_minors.trace()), sp.expand(of_loads.trace())
    confirm("the cell multiplies g by one number", of_loads * of_loads - side * of_loads)
    settles_at_once = (of_minors * of_minors - middle * of_minors).expand().is_zero_matrix
    if side != 0 and not settles_at_once:
        residual = of_minors**3 - middle * of_minors**2 + side**2 * of_minors
        confirm("the cell's minors obey three terms", residual)
        return decaying_ratio(*sp.cancel(-side / middle).as_numer_denom()), True
    if settles_at_once and middle != 0 and side.is_nonpositive:
        return sp.factor(side / middle), False
    return None


def _cells_beyond(count: int) -> sp.Expr:
    return choice((m - count, exceeds(m, count)), (0, True))


def _power(ratio: sp.Expr, name: sp.Expr, count: sp.Expr) -> sp.Expr:
    """Each span turns the ratio's sign, unless shear outweighs bending."""
    if ratio == 0:
        return choice((0, exceeds(count, 0)), (1, True))
    is_negative = exceeds(0, name) if ratio.is_negative is None else sp.S(ratio.is_negative)
    return choice((power(name, count), is_negative), (power(name, count, negative=False), True))
