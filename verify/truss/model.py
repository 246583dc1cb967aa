"""A member of a family with numbers for its symbols, as a finite-element model."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ...problems.expressions import Number
from ...problems.truss import Truss
from ...problems.truss.description import Slot
from ...problems.truss.layout import JointVector, Layout, Member
from .stiffness import EXTENDED, WORST_CONDITION, Array, Structure

# Proportions for pictures, unequal so that different joints stay apart.
_SHOWN_LENGTHS = (3.0, 4.0, 2.3, 1.7, 1.3, 1.1, 0.9, 0.7)
_MOST_DENSE_FREEDOMS = 1500


def shown_lengths(truss: Truss) -> dict[str, float]:
    return dict(zip(truss.lengths, _SHOWN_LENGTHS, strict=False))


class Model:
    """`sizes` gives the lengths, and any stiffness factors that are not 1. P = EA = 1."""

    def __init__(
        self, truss: Truss, member: Member, sizes: Mapping[str, float], layout: Layout | None = None
    ) -> None:
        self.truss, self.member, self.sizes = truss, member, dict(sizes)
        self.layout = layout or Layout(truss, member)
        points = (zip(truss.slots, point, strict=True) for point in self.layout.joints)
        factors = [sizes.get(bars.factor, 1.0) for bars in truss.bars]
        self.structure = Structure(
            np.array([self._vector(point) for point in points]),
            np.array([(bar.start, bar.end) for bar in self.layout.bars]),
            np.array([_extended(bar.multiple) * factors[bar.entry] for bar in self.layout.bars]),
            np.array(self.layout.fixed, dtype=int),
        )

    @property
    def inputs(self) -> dict[str, float]:
        return dict(zip(self.truss.counters, self.member, strict=True)) | self.sizes

    def arguments(
        self, *quantities: float, indices: Iterable[int] = (), without: str = ""
    ) -> list[float]:
        """Return the values for a function, in the order that every function takes them."""
        lengths = (self.sizes[name] for name in self.truss.lengths if name != without)
        factors = (self.sizes.get(name, 1.0) for name in self.truss.factors)
        return [*self.member, *indices, *lengths, *quantities, *factors]

    @property
    def is_solvable(self) -> bool:
        return self.structure.is_resolved and self.structure.condition < WORST_CONDITION

    @cached_property
    def motion(self) -> Array | None:
        """How the truss moves, if it is a mechanism and small enough to tell."""
        is_small = self.structure.coordinates.size <= _MOST_DENSE_FREEDOMS
        is_suspect = self.structure.is_resolved and not self.is_solvable
        return self.structure.motion() if is_small and is_suspect else None

    def resized(self, name: str, value: float) -> "Model":
        return Model(self.truss, self.member, self.sizes | {name: value}, self.layout)

    def loads(self, case: str) -> Array:
        return self.field(self.layout.vectors(self.truss.loads[case], self.member))

    def probe(self, name: str) -> tuple[int, Array]:
        """Return the joint of a displacement, and its unit direction."""
        (arrow,) = self.layout.directions([self.truss.displacements[name]], self.member)
        along = self._vector(arrow.vector.items())
        return arrow.joint, along / np.sqrt(along @ along)

    def displacement(self, name: str, case: str) -> Any:
        joint, along = self.probe(name)
        return self.structure.solve(self.loads(case))[0][joint] @ along

    def field(self, arrows: Iterable[JointVector]) -> Array:
        """Return the sum of the vectors at each joint."""
        total = np.zeros_like(self.structure.coordinates)
        for joint, vector in arrows:
            total[joint] += self._vector(vector.items())
        return total

    def _vector(self, parts: Iterable[tuple[Slot, Number]]) -> Array:
        vector = np.zeros(self.truss.dimension, dtype=EXTENDED)
        for (axis, length), number in parts:
            vector[axis] += _extended(number) * (self.sizes[length] if length else 1)
        return vector


def _extended(number: Number) -> np.longdouble:
    return EXTENDED(number.numerator) / EXTENDED(number.denominator)
