"""Linear relations among columns of numbers: modulo a prime, and exact."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat, nmod_mat
from numpy.typing import NDArray

from .elimination import Elimination, Sparse
from .field import ONE, PRIME, Value, as_fraction, simplest

Whole = NDArray[np.int64]


def _echelon(matrix: Whole) -> tuple[Any, list[int]]:
    whole = fmpz_mat(*matrix.shape, matrix.ravel().tolist())  # which reads a list twice as fast
    echelon, rank = nmod_mat(whole, PRIME).rref()
    pivots, column = [], 0
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        pivots.append(column)
    return echelon, pivots


def pivot_columns(matrix: Whole) -> list[int]:
    return _echelon(matrix)[1]


def relation(matrix: Whole, start: int) -> dict[int, int]:
    """Return the weights with which the first columns that can, past `start`, add up to zero."""
    echelon, pivots = _echelon(matrix)
    last = next((k for k in range(start, matrix.shape[1]) if k not in pivots), None)
    if last is None:
        return {}
    weights = {k: int(-echelon[row, last]) for row, k in enumerate(pivots)}
    return {k: weight for k, weight in weights.items() if weight} | {last: 1}


def exact_relation(columns: Sequence[Sequence[Value]]) -> Sparse:
    """Return polynomial weights with which the columns add up to zero, or none."""
    rows = {
        r: {k: simplest(ONE * x) for k, x in enumerate(row) if x}
        for r, row in enumerate(zip(*columns, strict=True))
    }
    weights = next(iter(Elimination(rows, range(len(columns))).kernel()), {})
    for key in weights:
        denominator = as_fraction(weights[key])[1]
        weights = {k: weight * denominator for k, weight in weights.items()}
    return weights
