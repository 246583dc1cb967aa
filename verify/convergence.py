"""The observed order and the Richardson limit of a mesh refinement study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Convergence:
    """Results on three or more meshes, coarse to fine, each finer by one constant ratio.

    `elements` counts the divisions along one direction, and `order` is the order that theory
    gives. The observed order may miss it by `slack`.
    """

    elements: Sequence[float]
    values: Sequence[ArrayLike]
    order: float
    slack: float = 0.3

    def __post_init__(self) -> None:
        if len(self.elements) < 3 or len(self.elements) != len(self.values):
            raise ValueError("a convergence study needs a result on each of three or more meshes")
        ratios = np.divide(self.elements[1:], self.elements[:-1])
        if ratios[0] <= 1 or not np.allclose(ratios, ratios[0]):
            raise ValueError(f"meshes {self.elements} are not refined by one constant ratio")

    @property
    def ratio(self) -> float:
        return self.elements[-1] / self.elements[-2]

    @property
    def limit(self) -> NDArray[np.float64]:
        """The Richardson limit of the two finest meshes, at the theoretical order."""
        coarse, fine = np.asarray(self.values[-2:], dtype=float)
        return np.asarray(fine + (fine - coarse) / (self.ratio**self.order - 1))

    def observed_order(self, scale: ArrayLike = 1.0) -> float:
        """Return the order that the three finest meshes show, in the largest scaled change."""
        changes = np.abs(np.diff(np.asarray(self.values[-3:], dtype=float), axis=0))
        before, after = (float(np.max(change / np.asarray(scale))) for change in changes)
        return math.log(before / after, self.ratio) if before > 0 and after > 0 else math.nan
