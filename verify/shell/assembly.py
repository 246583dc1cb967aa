"""Assembles and solves a chain of two-node elements."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.linalg import solveh_banded

from ...problems.shell.description import Array


def solve_chain(
    stiffness: Array,
    loads: Array,
    held: Sequence[int],
    springs: Mapping[int, float] | None = None,
    nodal: Mapping[int, Array] | None = None,
) -> tuple[Array, Array]:
    """Return the displacements [case, node, freedom] and the end forces [case, element, freedom].

    `stiffness` is [element, freedom, freedom] and `loads` is [case, element, freedom]. `held`
    numbers freedoms of the whole chain, from its end if negative. `springs` gives a stiffness for a
    freedom, and `nodal` a force in each case.
    """
    count, width = stiffness.shape[:2]
    size = (count + 1) * width // 2
    freedoms = width // 2 * np.arange(count)[:, None] + np.arange(width)
    is_free = ~np.isin(freedoms, np.mod(held, size))
    bands, forces = np.zeros((width, size)), np.zeros((size, len(loads)))
    for row, column in zip(*np.tril_indices(width), strict=True):
        entries = stiffness[:, row, column] * is_free[:, row] * is_free[:, column]
        bands[row - column, freedoms[:, column]] += entries
    for own in range(width):
        forces[freedoms[:, own]] += loads[..., own].T
    for freedom, spring in (springs or {}).items():
        bands[0, freedom] += spring
    for freedom, force in (nodal or {}).items():
        forces[freedom] += force
    bands[0, list(held)], forces[list(held)] = 1, 0
    moves = solveh_banded(bands, forces, lower=True).T
    ends = np.einsum("eab,ceb->cea", stiffness, moves[:, freedoms]) - loads
    return moves.reshape(len(loads), count + 1, -1), ends
