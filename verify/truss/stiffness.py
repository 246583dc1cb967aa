"""The direct-stiffness method for plane and space trusses."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

Array = NDArray[Any]
EXTENDED = np.longdouble  # as wide as the platform has
WORST_CONDITION = 1e13  # refinement gains three digits a step here, and none near 1e16
_REFINEMENTS = 7


class Actions(NamedTuple):
    """Forces at the joints, the bars' free strains, and how far the ground moves at each joint."""

    loads: Array
    strains: Array
    moves: Array


class Deformation(NamedTuple):
    """The joints' displacements, the bars' tensions, and the supports' forces on each joint."""

    moved: Array
    forces: Array
    reactions: Array


@dataclass(frozen=True)
class Structure:
    """Joint coordinates, each bar's two joints and EA, and the directions held at some joints.

    Inside, a joint's freedoms are taken along axes of its own, of which the first are held.
    """

    coordinates: Array
    bars: Array
    rigidities: Array
    held: Mapping[int, list[Array]]

    def solve(self, loads: Array, strains: Any = 0, moves: Any = None) -> Deformation:
        wanted = self._local(loads).reshape(-1, 1)
        moved = np.zeros_like(wanted) if moves is None else self._local(moves).reshape(-1, 1)
        moved[self._free] = 0
        forces = self.springs * (self._stretch @ moved[:, 0] - strains * self.lengths)
        moved, forces = self._balanced(wanted, moved, forces[:, None])
        reactions = self._pull @ forces - wanted
        reactions[self._free] = 0
        return Deformation(self._global(moved), forces[:, 0], self._global(reactions))

    def flexibility(self, joints: Array, directions: Array) -> Array:
        """Return the displacement along each direction under a unit force along each."""
        count, dimension = directions.shape
        loads = np.zeros((*self.coordinates.shape, count), dtype=EXTENDED)
        loads[joints, :, range(count)] = local = np.einsum(
            "jkx,jx->jk", self._axes[joints], directions
        )
        wanted = loads.reshape(-1, count)
        moved, _ = self._balanced(wanted, 0 * wanted, np.zeros((len(self.bars), count), EXTENDED))
        return np.asarray(
            np.einsum("jk,jkc->jc", local, moved.reshape(-1, dimension, count)[joints])
        )

    def _balanced(self, wanted: Array, moved: Array, forces: Array) -> tuple[Array, Array]:
        """A long truss is badly conditioned, so the solution is refined: the forces are summed
        from each correction in extended precision until they balance the loads."""
        step, before = np.zeros_like(wanted), np.zeros(2)
        for _ in range(_REFINEMENTS if self._free.size else 0):
            unbalanced = (wanted - self._pull @ forces)[self._free]
            step[self._free] = correction = self._factors.solve(unbalanced.astype(float))
            moved += step
            forces += (gained := self.springs[:, None] * (self._stretch @ step))
            changes, totals = _largest(correction, gained), _largest(moved, forces)
            # The corrections shrink geometrically, so the next is no larger than this.
            following = changes * (100 * changes / np.maximum(before, 100 * changes + 1e-300))
            if (following <= 1e-16 * totals).all():
                break
            before = changes
        return moved, forces

    @property
    def is_resolved(self) -> bool:
        """Whether the coordinates hold enough digits of even the shortest bar."""
        return bool(self.lengths.min() > 1e-5 * np.abs(self.coordinates).max())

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
        moved = np.zeros(self.coordinates.size)
        moved[self._free] = vectors[-1]
        return None if is_rigid else self._global(moved)

    def _local(self, vectors: Array) -> Array:
        return np.asarray(np.einsum("jkx,jx->jk", self._axes, vectors))

    def _global(self, values: Array) -> Array:
        return np.asarray(
            np.einsum("jkx,jk->jx", self._axes, values.reshape(self.coordinates.shape))
        )

    @cached_property
    def _axes(self) -> Array:
        """Each joint's own axes, by Gram and Schmidt from the held directions."""
        plain = np.eye(self.coordinates.shape[1], dtype=EXTENDED)
        axes = np.tile(plain, (len(self.coordinates), 1, 1))
        for joint, directions in self.held.items():
            for k in range(len(plain)):
                choices, own = np.array(directions[k : k + 1] or plain, EXTENDED), axes[joint, :k]
                rests = choices - choices @ own.T @ own
                rest = rests[(rests**2).sum(axis=1).argmax()]
                axes[joint, k] = rest / np.sqrt(rest @ rest)
        return axes

    @cached_property
    def _free(self) -> Array:
        dimension = self.coordinates.shape[1]
        held = [j * dimension + k for j, own in self.held.items() for k in range(len(own))]
        return np.delete(np.arange(self.coordinates.size), held)

    @cached_property
    def _spans(self) -> Array:
        ends = self.coordinates.astype(EXTENDED)[self.bars]
        return ends[:, 1] - ends[:, 0]

    @cached_property
    def lengths(self) -> Array:
        return np.asarray(np.sqrt((self._spans**2).sum(axis=1)))

    @cached_property
    def springs(self) -> Array:
        return np.asarray(self.rigidities / self.lengths)

    @cached_property
    def _cosines(self) -> Array:
        """Each bar's elongation per unit displacement of the freedoms of its ends."""
        along = self._spans / self.lengths[:, None]
        local = np.einsum("bekx,bx->bek", self._axes[self.bars], along) * [[-1], [1]]
        return np.reshape(local, (len(self.bars), -1))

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
        entries = np.einsum("b,bj,bk->bjk", self.springs.astype(float), cosines, cosines)
        rows, columns = np.broadcast_arrays(ends[:, :, None], ends[:, None, :])
        kept = (rows >= 0) & (columns >= 0) & (entries != 0)
        return sparse.csc_array((entries[kept], (rows[kept], columns[kept])), shape=(size, size))

    @cached_property
    def _factors(self) -> Any:
        return splu(self._matrix)


def _largest(*arrays: Array) -> Array:
    return np.array([np.abs(x.astype(float)).max() for x in arrays])  # wide floats are slow
