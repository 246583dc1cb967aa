"""The direct-stiffness method for plane and space trusses."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

Array = NDArray[Any]
EXTENDED = np.longdouble  # as wide as the platform has
WORST_CONDITION = 1e13  # refinement gains three digits a step here, and none near 1e16
_REFINEMENTS = 7


@dataclass(frozen=True)
class Structure:
    """Joint coordinates, each bar's two joints and EA, and the flat indices of held freedoms."""

    coordinates: Array
    bars: Array
    rigidities: Array
    fixed: Array

    def solve(self, loads: Array) -> tuple[Array, Array]:
        """Return the joints' displacements and the bars' forces, tension positive.

        A long truss is badly conditioned, so the solution is refined: the forces are summed
        from each correction in extended precision until they balance the loads.
        """
        wanted = np.asarray(loads, dtype=EXTENDED).ravel()[self._free]
        moved, forces = np.zeros_like(wanted), np.zeros(len(self.bars), dtype=EXTENDED)
        for _ in range(_REFINEMENTS):
            correction = self._factors.solve((wanted - self._stretch.T @ forces).astype(float))
            moved += correction
            forces += self._springs * (self._stretch @ correction.astype(EXTENDED))
        return self._at_joints(moved), forces

    @property
    def is_resolved(self) -> bool:
        """Whether the coordinates hold enough digits of even the shortest bar."""
        return bool(self._lengths.min() > 1e-5 * np.abs(self.coordinates).max())

    @cached_property
    def condition(self) -> float:
        """An estimate of the stiffness matrix's condition number. It is infinite if singular."""
        if not self._free.size:
            return 1.0
        try:
            factors = self._factors
        except RuntimeError:
            return math.inf
        vector = np.random.default_rng(0).standard_normal(len(self._free))
        for _ in range(3):
            vector = factors.solve(vector / np.abs(vector).max())
        return float(np.nan_to_num(np.abs(vector).max() * abs(self._matrix).max(), nan=np.inf))

    def motion(self) -> Array | None:
        """Return a displacement that stretches no bar, if there is one. The work is dense."""
        _, values, vectors = np.linalg.svd(self._stretch.astype(float).toarray())
        is_rigid = len(values) == len(vectors) and values[-1] > 1e-14 * values[0]
        return None if is_rigid else self._at_joints(vectors[-1])

    def _at_joints(self, free_values: Array) -> Array:
        values = np.zeros(self.coordinates.size, dtype=free_values.dtype)
        values[self._free] = free_values
        return values.reshape(self.coordinates.shape)

    @cached_property
    def _free(self) -> Array:
        return np.setdiff1d(np.arange(self.coordinates.size), self.fixed)

    @cached_property
    def _spans(self) -> Array:
        ends = self.coordinates.astype(EXTENDED)[self.bars]
        return ends[:, 1] - ends[:, 0]

    @cached_property
    def _lengths(self) -> Array:
        return np.asarray(np.sqrt((self._spans**2).sum(axis=1)))

    @cached_property
    def _springs(self) -> Array:
        return np.asarray(self.rigidities / self._lengths)

    @cached_property
    def _stretch(self) -> Any:
        """The matrix that gives each bar's elongation from the free displacements."""
        count, dimension = self._spans.shape
        cosines = self._spans / self._lengths[:, None]
        columns = self.bars[:, :, None] * dimension + np.arange(dimension)
        rows = np.repeat(np.arange(count), 2 * dimension)
        entries = (np.hstack([-cosines, cosines]).ravel(), (rows, columns.ravel()))
        return sparse.csr_array(entries, shape=(count, self.coordinates.size))[:, self._free]

    @cached_property
    def _matrix(self) -> Any:
        stretch = self._stretch.astype(float)
        return (stretch.T @ sparse.diags_array(self._springs.astype(float)) @ stretch).tocsc()

    @cached_property
    def _factors(self) -> Any:
        return splu(self._matrix)
