"""Cubic Hermite beam elements on a line.

Node i has the unknowns 2i (deflection) and 2i + 1 (slope). A property is one number, one number
for each element, or a function of position, which is integrated exactly up to the fifth degree.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Array = NDArray[np.float64]
Property = ArrayLike | Callable[[Array], ArrayLike]

# Rows are the powers of the local coordinate 0 .. 1, and columns the four shape functions.
_CUBICS = np.array([[1.0, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def bending(nodes: ArrayLike, rigidity: Property = 1.0) -> sparse.csr_array:
    """The matrix of the integral of EI w''^2."""
    return product(nodes, 2, 2, rigidity)


def geometric(nodes: ArrayLike, force: Property = 1.0) -> sparse.csr_array:
    """The matrix of the integral of N w'^2: an axial force, a shear layer or rotary inertia."""
    return product(nodes, 1, 1, force)


def mass(nodes: ArrayLike, density: Property = 1.0) -> sparse.csr_array:
    """The matrix of the integral of m w^2: consistent mass, or a foundation."""
    return product(nodes, 0, 0, density)


def product(nodes: ArrayLike, test: int, trial: int, factor: Property = 1.0) -> sparse.csr_array:
    """Integrate `factor` times two derivatives: of order `test` in rows, `trial` in columns."""
    points, weights = gauss_points(nodes)
    values = factor(points) if callable(factor) else np.asarray(factor)[..., None]
    weighted = sparse.diags_array((weights * np.asarray(values)).ravel())
    return sparse.csr_array(
        sampling(nodes, points, test).T @ weighted @ sampling(nodes, points, trial)
    )


def gauss_points(nodes: ArrayLike) -> tuple[Array, Array]:
    """Return the positions and weights of quadrature, a row for each element."""
    ends = np.asarray(nodes, dtype=float)
    halves = np.diff(ends)[:, None] / 2
    return ends[:-1, None] + halves * (1 + _POINTS), halves * _WEIGHTS


def sampling(nodes: ArrayLike, positions: ArrayLike, derivative: int = 0) -> sparse.csr_array:
    """The matrix that takes the unknowns to a derivative of the deflection at the positions.

    Its rows are also the load vectors of unit forces there. A node counts to the element on its
    right.
    """
    ends, x = np.asarray(nodes, dtype=float), np.ravel(np.asarray(positions, dtype=float))
    element = np.clip(np.searchsorted(ends, x, side="right") - 1, 0, len(ends) - 2)
    length = np.diff(ends)[element, None]
    powers = np.vander((x - ends[element]) / length[:, 0], 4 - derivative, increasing=True)
    shapes = powers @ np.polynomial.polynomial.polyder(_CUBICS, derivative)
    shapes *= length ** (np.array([0.0, 1, 0, 1]) - derivative)
    columns = 2 * element[:, None] + np.arange(4)
    starts = 4 * np.arange(len(x) + 1)
    return sparse.csr_array((shapes.ravel(), columns.ravel(), starts), (len(x), 2 * len(ends)))
