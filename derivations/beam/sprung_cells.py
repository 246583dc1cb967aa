"""Crosses m equal cells that have no rigid support, such as those of a rail on sleepers.

Such a cell has two ratios, which may be complex or equal. The particular solution of `cell_loads`
is taken off the cut, the power of `cell_powers` carries the rest, and that solution is put back.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from ..records.routine import Routine
from ..records.substitution import confirm
from . import cell_loads, cell_powers, transfer
from .cell_matrix import LOADS, MINORS, Recurrence, cell_matrix, named_entries, unless_no_cell
from .chebyshev import m
from .crossing import Action, exactly
from .equation import CUT
from .script import STEP, Script, Values


@cache
def on_springs(actions: tuple[Action, ...], amounts: Values) -> Recurrence:
    script = Script(m, *amounts, *CUT)
    unloaded = [action for action in actions if action[0] != transfer.jump()]
    cell = _Cell.of(unloaded)
    cell_powers.confirm_forms()
    p, s = script.let("p", sp.factor(cell.p)), script.let("s", sp.factor(cell.s))
    count = script.let("count", 1 + (m - 1) * STEP.parts(m)[0])  # at least 1

    def numbers(general: Routine, if_unheld: Values) -> Values:
        return if_unheld if cell.p == cell.s == 0 else script.call("c", general(count, p, s))

    cut, particular_at_end = sp.Matrix(CUT), None
    if len(unloaded) < len(actions):
        weights = numbers(cell_loads.loading(), cell_loads.polynomial_loading())
        basis = named_entries(script, "b", cell.load_basis(_load_of(actions)))
        at_start, particular_at_end = basis * sp.Matrix(weights[:4]), basis * sp.Matrix(weights[4:])
        cut = sp.Matrix(script.call("y", transfer.jump()(*-at_start, *cut)))
    results = _carried(
        script, cell, cut, numbers(cell_powers.powers(), cell_powers.polynomial_powers())
    )
    if particular_at_end is not None:
        results = script.call("y", transfer.jump()(*particular_at_end, *results))
    sigma, r = sp.symbols("sigma r")
    equations = ((sigma**2 - cell.p * sigma + cell.s, sp.S.Zero), (r + 1 / r, 2 + 2 * sigma))
    return Recurrence(script.routine("cells", unless_no_cell(results)), equations)


class _Cell(NamedTuple):
    """S, D, p and s as in `cell_powers`. `shifted` is S less the sum of its two eigenvalues."""

    S: sp.Matrix
    D: sp.Matrix
    shifted: sp.Matrix
    p: sp.Expr
    s: sp.Expr

    @classmethod
    def of(cls, actions: Sequence[Action]) -> "_Cell":
        forward = cell_matrix(actions)
        inverse = cell_matrix([_undone(action) for action in reversed(actions)])
        S, D = ((forward + inverse) / 2 - sp.eye(9)).expand(), ((forward - inverse) / 2).expand()
        of_state = S[LOADS, LOADS]  # in which each of the two eigenvalues is double
        p = sp.expand(of_state.trace() / 2)
        s = sp.expand((p**2 - (of_state**2).trace() / 2) / 2)
        shifted = (S - sp.diag(*[2 * (p + s)] * 5, *[p] * 4)).expand()
        confirm("S has two eigenvalues", shifted[LOADS, LOADS] * of_state + s * sp.eye(4))
        quadratic = shifted[MINORS, MINORS] * S[MINORS, MINORS] + (p**2 - 4 * s) * sp.eye(5)
        confirm("the minors' S has two more", quadratic * D[MINORS, MINORS])
        return cls(S, D, shifted, p, s)

    def load_basis(self, load: sp.Matrix) -> sp.Matrix:
        """Return the columns that u and v of E and of F multiply, in E(S) f + F(S) D f."""
        shifted, odd = self.shifted[LOADS, LOADS], self.D[LOADS, LOADS] * load
        return sp.Matrix.hstack(load, shifted * load, odd, shifted * odd)


def _carried(script: Script, cell: _Cell, cut: sp.Matrix, numbers: Values) -> Values:
    """Apply 1 + G(S) S + H(S) D to the minors, and T(S) + U(S) D to the load term."""
    T_u, T_v, U_u, U_v, one, G_u, G_v, H_u, H_v = numbers
    S, D, shifted = (named_entries(script, "z", x) for x in (cell.S, cell.D, cell.shifted))
    even = sp.Matrix([*script.lets("v", S[MINORS, MINORS] * cut[MINORS, 0]), *cut[LOADS, 0]])
    odd = sp.Matrix(script.lets("v", D * cut))

    def combined(for_minors: Values, for_loads: Values) -> sp.Matrix:
        rows = zip([for_minors] * 5 + [for_loads] * 4, even, odd, strict=True)
        return sp.Matrix([a * x + b * y for (a, b), x, y in rows])

    with_v = sp.Matrix(script.lets("v", combined((G_v, H_v), (T_v, U_v))))
    carried = combined((G_u, H_u), (T_u, U_u)) + shifted * with_v
    return script.lets("y", carried + sp.Matrix([*(one * cut[MINORS, 0]), 0, 0, 0, 0]))


def _undone(action: Action) -> Action:
    """Return the inverse: a piece of negative length, or a spring of negative stiffness."""
    routine, operands = action
    if routine.name.startswith("piece"):
        return routine, (-operands[0], *operands[1:])
    return routine, (*operands[:2], -operands[2])


def _load_of(actions: Sequence[Action]) -> sp.Matrix:
    """Return the state at the end of a cell that starts from rest."""
    state = sp.zeros(4, 1)
    for routine, operands in actions:
        if routine == transfer.jump():
            state += sp.Matrix(operands)
        else:  # g is carried as a state is
            state = sp.Matrix(exactly([(routine, operands)], (0, 0, 0, 0, 0, *state))[5:])
    return state
