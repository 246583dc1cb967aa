"""Gauss collocation for a linear boundary-value problem y' = A(t) y + b(t).

Unlike SciPy's solve_bvp it never evaluates A at the ends, where a meridian may be singular.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre, polynomial
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ...problems.shell.description import Array

_STAGES = 4  # of order 8 at the nodes


def increments(system: Callable[[Array], Array], nodes: Array) -> Array:
    """Return [F g] of each interval, over which y changes by F y + g. `system` gives [A b]."""
    points, weights = legendre.leggauss(_STAGES)
    points, weights = (points + 1) / 2, weights / 2
    lagrange = np.linalg.inv(np.vander(points, increasing=True))
    partial_weights = polynomial.polyval(points, polynomial.polyint(lagrange)).T

    steps = np.diff(nodes)
    augmented = system(nodes[:-1, None] + steps[:, None] * points) * steps[:, None, None, None]
    count, size = len(steps), augmented.shape[-2]
    width = _STAGES * size
    coupling = np.einsum("ij,eiab->eiajb", partial_weights, augmented[..., :size])
    stages = np.linalg.solve(
        np.eye(width) - coupling.reshape(count, width, width),
        augmented.reshape(count, width, size + 1),
    )
    return np.asarray(np.einsum("i,eiab->eab", weights, stages.reshape(augmented.shape)))


def solve_chain(links: Array, first: Array, last: Array) -> Array:
    """Return y at the nodes.

    A link is [B C c] of B y + C y_next + c = 0, and each end has [B c] of B y + c = 0.
    """
    count, size = links.shape[:2]
    shape = (count * size, (count + 1) * size)
    own, following = (
        sparse.bsr_array(
            (links[..., k * size : (k + 1) * size], np.arange(count) + k, np.arange(count + 1)),
            shape=shape,
        )
        for k in (0, 1)
    )
    matrix = sparse.vstack(
        [
            first[:, :size] @ sparse.eye_array(size, shape[1]),
            own + following,
            last[:, :size] @ sparse.eye_array(size, shape[1], k=shape[0]),
        ],
        format="csc",
    )
    right = -np.concatenate([first[:, size], links[..., -1].ravel(), last[:, size]])
    return np.asarray(spsolve(matrix, right, permc_spec="NATURAL")).reshape(-1, size)


def interval_links(change: Array) -> Array:
    """Return the links of `solve_chain` for the increments of some intervals."""
    identity = np.broadcast_to(np.eye(change.shape[1]), change[..., :-1].shape)
    return np.concatenate([identity + change[..., :-1], -identity, change[..., -1:]], axis=-1)
