"""A rectangle in the bicubic elements of Bogner, Fox and Schmit, with D = 1 and a mass of 1."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from ..models import hermite
from ..models.hermite import Array

_HELD = {"s": [0], "c": [0, 1], "f": []}  # of the deflection and the slope


def held_at_ends(kinds: str, size: int) -> list[int]:
    """Return the unknowns of a line of elements that its two ends hold."""
    return [*_HELD[kinds[0]], *(size - 2 + own for own in _HELD[kinds[1]])]


def lowest_eigenvalues(stiffness: Any, other: Any, count: int, shift: float = 0.0) -> Array:
    solver = splu(sparse.csc_array(stiffness - shift * other))
    inverse = LinearOperator(stiffness.shape, solver.solve)
    start = np.cos(np.arange(stiffness.shape[0]))
    found = eigsh(stiffness, count, other, sigma=shift, OPinv=inverse, v0=start)[0]
    return np.sort(found)


class Rectangle:
    """`edges` has the letters of x = 0, y = 0, x = a and y = b. A load is two line vectors."""

    def __init__(self, edges: str, a: float, b: float, nu: float, divisions: int) -> None:
        # A narrow plate bends sharply at the corners of a held edge, and needs square elements.
        counts = divisions * (2 if a > 2 * b and edges[1::2] != "ff" else 1), divisions
        self.nu = nu
        self.lines = [np.linspace(0, side, k + 1) for side, k in zip((a, b), counts, strict=True)]
        sizes = (2 * k + 2 for k in counts)
        self.kept = [
            np.delete(np.arange(size), held_at_ends(edges[k::2], size))
            for k, size in enumerate(sizes)
        ]

    def product(self, along: tuple[int, int], across: tuple[int, int]) -> Any:
        """Return the integral of two derivatives, each given by its orders in x and in y."""
        first, second = (
            hermite.product(line, *orders)[kept][:, kept]
            for line, orders, kept in zip(self.lines, (along, across), self.kept, strict=True)
        )
        return sparse.kron(first, second, format="csc")

    @cached_property
    def stiffness(self) -> Any:
        mixed = self.product((2, 0), (0, 2))
        direct = self.product((2, 2), (0, 0)) + self.product((0, 0), (2, 2))
        return (
            direct + self.nu * (mixed + mixed.T) + 2 * (1 - self.nu) * self.product((1, 1), (1, 1))
        )

    @cached_property
    def _solver(self) -> Any:
        return splu(self.stiffness, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)

    def spread(self, axis: int, intensity: Any) -> Array:
        """Return the line vector of a load that is a function of x, or of y."""
        points, weights = map(np.ravel, hermite.gauss_points(self.lines[axis]))
        return np.asarray(
            (weights * intensity(points)) @ hermite.sampling(self.lines[axis], points)
        )

    def at(self, axis: int, place: float) -> Array:
        return np.asarray(hermite.sampling(self.lines[axis], [place]).toarray()[0])

    def results(self, along: Array, across: Array, x: Array, y: Array) -> dict[str, Array]:
        """Return the results on the grid of x and y, as the mean of both sides of a node."""
        moves = self._solver.solve(np.kron(along[self.kept[0]], across[self.kept[1]]))

        def derivative(*orders: int) -> Array:
            first, second = (
                np.mean(
                    [
                        hermite.sampling(line, places + side * 1e-13 * line[-1], order).toarray()
                        for side in (-1, 1)
                    ],
                    axis=0,
                )[:, kept]
                for line, places, order, kept in zip(
                    self.lines, (x, y), orders, self.kept, strict=True
                )
            )
            return np.asarray(first @ moves.reshape(first.shape[1], -1) @ second.T)

        xx, yy = derivative(2, 0), derivative(0, 2)
        return {
            "deflection": derivative(0, 0),
            "moment_x": -(xx + self.nu * yy),
            "moment_y": -(yy + self.nu * xx),
            "moment_xy": -(1 - self.nu) * derivative(1, 1),
        }

    def frequencies(self, count: int) -> Array:
        return np.sqrt(lowest_eigenvalues(self.stiffness, self.product((0, 0), (0, 0)), count))

    def buckling_load(self) -> float:
        return float(lowest_eigenvalues(self.stiffness, self.product((1, 1), (0, 0)), 1)[0])
