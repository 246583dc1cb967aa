"""A weighted sum of squared unknowns over many right sides, in the time of a few solves.

Solving for each right side would take quadratic time. But the sum is a quadratic form in the
unknowns, and the right sides enter only by their sum of outer products. Both stay sparse as the
elimination substitutes one pivot after another.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .elimination import Pivot, Sparse, add_multiple, add_to
from .field import ZERO, Value

Symmetric = defaultdict[int, Sparse]


def sum_of_squares(
    pivots: Sequence[Pivot], right_sides: Iterable[tuple[Value, Sparse]], weights: Sparse
) -> Value:
    """Return the sum of w * weights[k] * x[k]**2, over k and the solutions x for each (w, b)."""
    products: Symmetric = defaultdict(dict)
    for weight, b in right_sides:
        for row, value in b.items():
            add_multiple(products[row], b, weight * value)
    # Under (column, column), what multiplies two unknowns. Under (column, ~row) and its mirror
    # image, what multiplies the unknown's response to that row.
    form: Symmetric = defaultdict(dict, {k: {k: weight} for k, weight in weights.items()})
    total = ZERO
    for row, column, inverse, unknowns, rows in pivots:
        total += 2 * inverse * form[column].get(~row, ZERO)
        square, with_rows = _substitute(products, row, rows)
        weight, with_others = _substitute(form, column, unknowns)
        _substitute(form, ~row, {~other: multiple for other, multiple in rows.items()})
        total += inverse * inverse * weight * square
        for k, x in with_others.items():
            for other, y in with_rows.items() if k >= 0 else ():
                add_to(form[k], ~other, amount := inverse * x * y)
                add_to(form[~other], k, amount)
    return total


def _substitute(matrix: Symmetric, key: int, spread: Sparse) -> tuple[Value, Sparse]:
    """Pass a row and column on to others. Return its diagonal and its new products with them."""
    before = matrix.pop(key, {})
    diagonal = before.pop(key, ZERO)
    for other in before:
        del matrix[other][key]
    after = dict(before)
    add_multiple(after, spread, diagonal)
    for other, multiple in spread.items():
        add_multiple(matrix[other], before, multiple)
    for other, value in after.items():
        add_multiple(matrix[other], spread, value)
    return diagonal, after
