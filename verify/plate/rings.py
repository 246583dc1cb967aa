"""A round plate as rings, across each of which the deflection is cubic. D and the mass are 1."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..models import hermite
from ..models.hermite import Array
from .rectangles import held_at_ends, lowest_eigenvalues

_Strain = list[tuple[int, float, int]]  # terms: the order of a derivative, a factor, a power of r


class Rings:
    """`edges` has the letters of the inner and the outer edge, or only the outer for a disc."""

    def __init__(self, edges: str, nodes: Array, nu: float, waves: int = 0) -> None:
        self.nodes, self.nu, size = nodes, nu, 2 * len(nodes)
        held = held_at_ends(edges.rjust(2, "f"), size)
        if len(edges) == 1:  # what keeps the curvature finite at the centre
            held += {0: [1], 1: [0]}.get(waves, [0, 1])
        self.kept = np.delete(np.arange(size), held)
        radial: _Strain = [(2, 1, 0)]
        hoop: _Strain = [(1, 1, -1), (0, -(waves**2), -2)]
        twist: _Strain = [(1, waves, -1), (0, -waves, -2)]
        mixed = self._integral(radial, hoop)
        direct = self._integral(radial, radial) + self._integral(hoop, hoop)
        self.stiffness = (
            direct + nu * (mixed + mixed.T) + 2 * (1 - nu) * self._integral(twist, twist)
        )

    def _integral(self, first: _Strain, second: _Strain) -> Any:
        def weight(factor: float, power: int) -> Callable[[Array], Array]:
            return lambda r: factor * r**power

        terms = [
            hermite.product(self.nodes, test, trial, weight(f * g, 1 + p + q))
            for test, f, p in first
            for trial, g, q in second
        ]
        return sparse.csr_array(sum(terms[1:], terms[0]))[self.kept][:, self.kept]

    def load(self, name: str, radius: float = 0.0) -> Array:
        """Return a load of 1, per radian: a pressure, a force on a ring, or a moment on an edge."""
        if name == "uniform":
            points, weights = map(np.ravel, hermite.gauss_points(self.nodes))
            return np.asarray((weights * points) @ hermite.sampling(self.nodes, points))
        if name.endswith("moment"):
            outwards = 1 if radius == self.nodes[-1] else -1
            return np.asarray(
                -outwards * radius * hermite.sampling(self.nodes, [radius], 1).toarray()[0]
            )
        return np.asarray(hermite.sampling(self.nodes, [radius]).toarray()[0] / (2 * np.pi))

    def results(self, load: Array, r: Array) -> dict[str, Array]:
        moves = spsolve(sparse.csc_array(self.stiffness), load[self.kept])
        w, slope, curvature = (
            sum(
                hermite.sampling(self.nodes, r * (1 + side * 1e-13), k)[:, self.kept] @ moves
                for side in (-1, 1)
            )
            / 2
            for k in range(3)
        )
        hoop = np.where(r > 0, slope / np.where(r > 0, r, 1), curvature)
        return {
            "deflection": np.asarray(w),
            "radial_moment": -(curvature + self.nu * hoop),
            "hoop_moment": -(hoop + self.nu * curvature),
        }

    def frequencies(self, count: int) -> Array:
        plain: _Strain = [(0, 1, 0)]
        squares = lowest_eigenvalues(self.stiffness, self._integral(plain, plain), count, -1e-2)
        return np.sqrt(np.where(squares > 1e-4, squares, 0))  # the rigid ones, but for rounding
