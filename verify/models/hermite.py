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
    lengths = np.diff(np.asarray(nodes, dtype=float))[:, None, None]
    rows, columns = (_shapes((1 + _POINTS) / 2, lengths, order) for order in (test, trial))
    blocks = rows.transpose(0, 2, 1) @ ((weights * np.asarray(values))[..., None] * columns)
    unknowns = 2 * np.arange(len(blocks))[:, None] + np.arange(4)
    places = np.repeat(unknowns, 4, axis=1).ravel(), np.tile(unknowns, 4).ravel()
    return sparse.coo_array((blocks.ravel(), places)).tocsr()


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
    shapes = _shapes((x - ends[element]) / length[:, 0], length, derivative)
    columns = 2 * element[:, None] + np.arange(4)
    starts = 4 * np.arange(len(x) + 1)
    return sparse.csr_array((shapes.ravel(), columns.ravel(), starts), (len(x), 2 * len(ends)))


def _shapes(local: Array, length: Array, derivative: int) -> Array:
    """Return a derivative of the four shape functions, along the last axis."""
    powers = np.vander(local, 4 - derivative, increasing=True)
    on_unit_length = powers @ np.polynomial.polynomial.polyder(_CUBICS, derivative)
    return np.asarray(on_unit_length * length ** (np.array([0.0, 1, 0, 1]) - derivative))
