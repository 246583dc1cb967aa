"""Finds the j-th eigenvalue by counting those below a trial value, so that none is missed.

The count is Wittrick and Williams's. Start from the plate with w = 0 and ∇²w = 0 on its edges,
whose modes are those of a membrane. Each other edge condition changes the count by the signs of
the pivots of a small matrix.
"""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ..records.definitions import Definitions
from ..records.formula import Evidence, Root, Step
from ..records.routine import Routine

BY_COUNTING = Evidence.numerical("root of the derived characteristic equation, found by counting")
STEP = Step(
    "The functions count the eigenvalues below a trial value, by the method of Wittrick and "
    "Williams, and close in on the place where the count reaches j. So none is missed, and a "
    "double one counts twice."
)


class Inertia(NamedTuple):
    """A count of eigenvalues, and a size that vanishes where the count changes."""

    count: sp.Expr
    size: sp.Expr


def is_negative(value: sp.Expr) -> sp.Expr:
    return sp.Piecewise((1, value < 0), (0, True))


def inertia(matrix: sp.Matrix, steps: Definitions) -> Inertia:
    """Return the number of negative pivots of a symmetric matrix, and their product."""
    size = matrix.rows
    upper = {(i, k): matrix[i, k] for i in range(size) for k in range(i, size)}
    for i in range(size):
        for k in range(i, size):
            upper[i, k] = steps.let("entry_", upper[i, k])
        for row in range(i + 1, size):
            share = steps.let("share_", upper[i, row] / upper[i, i])
            for k in range(row, size):
                upper[row, k] -= share * upper[i, k]
    pivots = [upper[i, i] for i in range(size)]
    return Inertia(
        sp.Add(*(steps.let("negative_", is_negative(x)) for x in pivots)), sp.Mul(*pivots)
    )


def half_waves(estimate: sp.Expr, sine: sp.Expr, steps: Definitions) -> sp.Expr:
    """Return the whole part of a phase over π, from an estimate within 1/2 and its sine's sign."""
    is_odd = steps.let("is_odd", is_negative(sine))
    return steps.let("half_waves", 2 * sp.floor((estimate + sp.S.Half - is_odd) / 2) + is_odd)


def edge_energy(
    decaying: sp.Matrix,
    waving: sp.Matrix,
    square: sp.Expr,
    values: sp.Matrix,
    slopes: sp.Matrix,
    laplacians: sp.Matrix,
) -> sp.Expr:
    """Return the mixed form of the integral of (∇²w)² - square² w², in the values on the edges.

    w is the sum of solutions of ∇²w = ±square w. `decaying` and `waving` take the edge values of
    each to its outward slopes.
    """
    mean, flexibility = (decaying + waving) / 2, (decaying - waving) / (2 * square)
    return (
        2 * laplacians.dot(slopes - mean * values)
        - laplacians.dot(flexibility * laplacians)
        - square**2 * values.dot(flexibility * values)
    )


def form_inertia(form: sp.Expr, unknowns: Sequence[sp.Symbol], steps: Definitions) -> Inertia:
    """Return that of a quadratic form."""
    return inertia(sp.hessian(form, unknowns) / 2 if unknowns else sp.zeros(0), steps)


def counted_root(
    counter: Routine, given: Sequence[sp.Expr], number: sp.Expr, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    """Return where the count of `counter(trial, *given)` reaches a number.

    Its size takes the sign of the count, which leaves one change of sign, and a smooth one.
    """
    trial = sp.Symbol("trial", positive=True)
    count, size = counter.parts(trial, *given)
    signed = sp.Piecewise((size, count > number - sp.S.Half), (-size, True))
    return Root(signed, trial, low, high)
