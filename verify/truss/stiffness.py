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
        wanted = np.asarray(loads, dtype=EXTENDED).ravel()
        moved, forces = np.zeros_like(wanted), np.zeros(len(self.bars), dtype=EXTENDED)
        step = np.zeros_like(wanted)
        for _ in range(_REFINEMENTS):
            unbalanced = (wanted - self._pull @ forces)[self._free]
            step[self._free] = self._factors.solve(unbalanced.astype(float))
            moved += step
            forces += (gained := self._springs * (self._stretch @ step))
            if _is_negligible(step, moved) and _is_negligible(gained, forces):
                break
        return moved.reshape(self.coordinates.shape), forces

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
        return float(np.nan_to_num(np.abs(vector).max() * self._matrix.data.max(), nan=np.inf))

    def motion(self) -> Array | None:
        """Return a displacement that stretches no bar, if there is one. The work is dense."""
        _, values, vectors = np.linalg.svd(self._stretch.astype(float).toarray()[:, self._free])
        is_rigid = len(values) == len(vectors) and values[-1] > 1e-14 * values[0]
        return None if is_rigid else self._at_joints(vectors[-1])

    def _at_joints(self, free_values: Array) -> Array:
        values = np.zeros(self.coordinates.size, dtype=free_values.dtype)
        values[self._free] = free_values
        return values.reshape(self.coordinates.shape)

    @cached_property
    def _free(self) -> Array:
        return np.delete(np.arange(self.coordinates.size), self.fixed)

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
    def _cosines(self) -> Array:
        """Each bar's elongation per unit displacement of the freedoms of its ends."""
        return np.asarray(np.hstack([-self._spans, self._spans]) / self._lengths[:, None])

    @cached_property
    def _freedoms(self) -> Array:
        count, dimension = self._spans.shape
        return np.reshape(self.bars[:, :, None] * dimension + np.arange(dimension), (count, -1))

    @cached_property
    def _stretch(self) -> Any:
        """The matrix that gives the bars' elongations from the displacements."""
        count, width = self._freedoms.shape
        entries = (self._cosines.ravel(), self._freedoms.ravel(), np.arange(count + 1) * width)
        return sparse.csr_array(entries, shape=(count, self.coordinates.size))

    @cached_property
    def _pull(self) -> Any:
        """The matrix that gives the loads which the bars' forces balance."""
        return self._stretch.T

    @cached_property
    def _matrix(self) -> Any:
        numbers = np.full(self.coordinates.size, -1)
        numbers[self._free] = np.arange(size := len(self._free))
        cosines, ends = self._cosines.astype(float), numbers[self._freedoms]
        entries = np.einsum("b,bj,bk->bjk", self._springs.astype(float), cosines, cosines)
        rows, columns = np.broadcast_arrays(ends[:, :, None], ends[:, None, :])
        kept = (rows >= 0) & (columns >= 0) & (entries != 0)
        return sparse.csc_array((entries[kept], (rows[kept], columns[kept])), shape=(size, size))

    @cached_property
    def _factors(self) -> Any:
        return splu(self._matrix)


def _is_negligible(change: Array, total: Array) -> bool:
    return bool(np.abs(change).max() <= 1e-16 * np.abs(total).max())
