"""Assembles and solves a chain of two-node elements."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import solveh_banded

from ...problems.shell.description import Array


def solve_chain(stiffness: Array, loads: Array, held: Sequence[int]) -> tuple[Array, Array]:
    """Return the displacements [case, node, freedom] and the end forces [case, element, freedom].

    `stiffness` is [element, freedom, freedom] and `loads` is [case, element, freedom]. `held`
    numbers freedoms of the whole chain, from its end if negative.
    """
    count, width = stiffness.shape[:2]
    size = (count + 1) * width // 2
    freedoms = width // 2 * np.arange(count)[:, None] + np.arange(width)
    is_free = ~np.isin(freedoms, np.mod(held, size))
    bands, forces = np.zeros((width, size)), np.zeros((size, len(loads)))
    for row, column in zip(*np.tril_indices(width), strict=True):
        entries = stiffness[:, row, column] * is_free[:, row] * is_free[:, column]
        bands[row - column, freedoms[:, column]] += entries
    bands[0, list(held)] = 1
    for own in range(width):
        forces[freedoms[:, own]] += (loads[..., own] * is_free[:, own]).T
    moves = solveh_banded(bands, forces, lower=True).T
    ends = np.einsum("eab,ceb->cea", stiffness, moves[:, freedoms]) - loads
    return moves.reshape(len(loads), count + 1, -1), ends
