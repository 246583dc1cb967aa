"""Guesses the ratios r of the geometric terms r**x in a sequence.

Such a sequence obeys a linear recurrence, whose characteristic roots are the ratios. If the
sequence has a denominator, the recurrence's coefficients are polynomials in x, and their leading
coefficients give the characteristic polynomial, by Poincare's theorem.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ..algebra.elimination import Sparse
from ..algebra.field import ONE, PRIME, Value, quotient
from ..algebra.relations import Whole, exact_relation, pivot_columns, relation
from .lines import longest_line
from .pieces import SPARE

HIGHEST_ORDER = 24  # of a recurrence, within one residue class
_HIGHEST_DEGREE = 4  # of its coefficients


def geometric_ratios(
    points: Whole, values: Any, residues: Whole, variables: list[int], step: int, variable: int
) -> list[Value]:
    """Return the ratios along the longest line in one variable, or just 1 if none are found."""
    line = longest_line(points, variables, variable)
    if (np.diff(points[line, variable]) != step).any():
        return [ONE]
    for degree in range(_HIGHEST_DEGREE + 1):
        # The line must give SPARE more equations than the recurrence has coefficients.
        order = min((len(line) - SPARE - degree) // (degree + 2), HIGHEST_ORDER // (degree + 1))
        if order < 1:
            break
        if recurrence := _recurrence(values[line], residues[line], order, degree):
            highest = max(power for _, power in recurrence)
            leading = {shift: c for (shift, power), c in recurrence.items() if power == highest}
            return [root for root in _roots(leading) if root] or [ONE]
    return [ONE]


def _recurrence(
    values: Any, residues: Whole, order: int, degree: int
) -> dict[tuple[int, int], Value]:
    """Return the c[shift, power] for which the sum of c x**power value[x + shift] is always 0."""
    unknowns = list(product(range(order + 1), range(degree + 1)))
    x = np.arange(len(values) - order)
    matrix = np.column_stack(
        [x**power % PRIME * residues[x + shift] % PRIME for shift, power in unknowns]
    )
    if not (used := list(relation(matrix, 0))):
        return {}
    x, unknowns = x[pivot_columns(matrix[:, used].T)], [unknowns[k] for k in used]
    columns = [x.astype(object) ** power * values[x + shift] for shift, power in unknowns]
    return {unknowns[k]: weight for k, weight in exact_relation(columns).items()}


def _roots(coefficients: Sparse) -> Iterator[Value]:
    """Yield a polynomial's roots that are rational in the lengths."""
    rings = [c.context() for c in coefficients.values() if isinstance(c, fmpq_mpoly)]
    lengths = rings[0] if rings else fmpq_mpoly_ctx.get(("x", 1), "lex")
    ring = lengths.append_gens("root")
    *inner, root = ring.gens()
    terms = ((lengths.constant(1) * c).compose(*inner) * root**k for k, c in coefficients.items())
    for factor, _ in sum(terms, ring.constant(0)).factor()[1]:
        if factor.degrees()[-1] == 1:
            at_0, at_1 = (factor.compose(*lengths.gens(), lengths.constant(x)) for x in (0, 1))
            yield quotient(at_0, at_0 - at_1)
