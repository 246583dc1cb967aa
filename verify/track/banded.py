"""The matrices of Hermite elements as bands, which LAPACK solves far faster than sparse ones."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse

from ..models.hermite import Array

WIDTH = 3  # diagonals on either side of the main one


def bands(matrix: sparse.sparray) -> Array:
    """Return the diagonals from the highest down, as `scipy.linalg.solve_banded` takes them."""
    offsets = range(WIDTH, -WIDTH - 1, -1)
    return np.array([np.pad(matrix.diagonal(n), (max(n, 0), max(-n, 0))) for n in offsets])


def cholesky_solver(matrix: sparse.sparray) -> Callable[[Array], Array]:
    """Factorise a positive definite matrix once, for many right sides."""
    factor = linalg.cholesky_banded(bands(matrix)[: WIDTH + 1])
    return lambda right_side: linalg.lapack.dpbtrs(factor, right_side)[0]
