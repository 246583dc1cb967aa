"""An instance of a family with numbers for its symbols, as a finite-element model."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy as sp

from ...problems.errors import InputError
from ...problems.expressions import Number
from ...problems.truss import Truss
from ...problems.truss.description import Slot, Springs
from ...problems.truss.layout import Instance, JointVector, Layout
from .stiffness import EXTENDED, WORST_CONDITION, Actions, Array, Deformation, Structure

# Proportions for pictures, unequal so that different joints stay apart.
_SHOWN_LENGTHS = (3.0, 4.0, 2.3, 1.7, 1.3, 1.1, 0.9, 0.7)
_MOST_DENSE_FREEDOMS = 1500


def shown_values(truss: Truss) -> dict[str, float]:
    return dict(zip(truss.lengths, _SHOWN_LENGTHS, strict=False)) | dict(truss.parameters)


class TrussModel:
    """`values` gives the lengths. Parameters default to the file's, and factors, P and EA to 1.

    A spring is a bar to a held joint of its own. Those bars and joints follow the truss's.
    """

    def __init__(
        self,
        truss: Truss,
        instance: Instance,
        values: Mapping[str, float],
        layout: Layout | None = None,
    ) -> None:
        self.truss, self.instance = truss, instance
        self.values = (
            dict.fromkeys((*truss.factors, "P", "EA"), 1.0) | dict(truss.parameters) | dict(values)
        )
        self.layout = layout or Layout(truss, instance)
        self._units = {name: self._value_of(unit) for name, unit in truss.units.items()}
        for zero in truss.assumed:
            terms = list(map(self._value_of, zero.args))
            if abs(sum(terms)) > 1e-9 * sum(map(abs, terms)):
                raise InputError(f"the truss has the file's layout only where {zero} = 0.")
        self.springs = [
            x for x in self.layout.links if isinstance(truss.elements[x.entry], Springs)
        ]
        self.structure = self._structure()
        self._solutions: dict[str, Deformation] = {}

    @property
    def inputs(self) -> dict[str, float]:
        return dict(zip(self.truss.counters, self.instance, strict=True)) | self.values

    @property
    def text(self) -> str:
        """The inputs, but for factors that are 1."""
        given = (x for x in self.inputs.items() if x[0] not in self.truss.factors or x[1] != 1)
        return ", ".join(
            f"{name} = {value:g}"
            for name, value in sorted(given, key=lambda x: x[0] in ("P", "EA"))
        )

    @property
    def is_solvable(self) -> bool:
        return self.structure.is_resolved and self.structure.condition < WORST_CONDITION

    @cached_property
    def motion(self) -> Array | None:
        """How the truss moves, if it is a mechanism and small enough to tell."""
        is_small = self.structure.coordinates.size <= _MOST_DENSE_FREEDOMS
        is_suspect = self.structure.is_resolved and not self.is_solvable
        return self.structure.motion() if is_small and is_suspect else None

    def changed(self, values: Mapping[str, float]) -> "TrussModel":
        return TrussModel(self.truss, self.instance, self.values | dict(values), self.layout)

    def actions(self, case: str) -> Actions:
        truss, layout, structure = self.truss, self.layout, self.structure
        loads = self.field(layout.vectors(truss.loads[case], self.instance)) * self.values["P"]
        for bar, weight in layout.on_bars(truss.weights(case), self.instance):
            loads[structure.bars[bar]] += self.vector(weight.items()) * structure.lengths[bar] / 2
        strains = np.zeros_like(structure.lengths)
        for bar, strain in layout.on_bars(truss.strains(case), self.instance):
            strains[bar] += self.vector(strain.items())[0]
        moves = self.field(layout.moves(case, self.instance))
        moves[len(layout.joints) :] = moves[[spring.joint for spring in self.springs]]
        return Actions(loads, strains, moves)

    def solution(self, case: str) -> Deformation:
        if case not in self._solutions:
            self._solutions[case] = self.structure.solve(*self.actions(case))
        return self._solutions[case]

    def probe(self, name: str) -> tuple[int, Array]:
        """Return the joint of a displacement, and its unit direction."""
        ((joint, vector),) = self.layout.directions([self.truss.displacements[name]], self.instance)
        return joint, _unit(self.vector(vector.items()))

    def displacement(self, name: str, case: str) -> Any:
        joint, along = self.probe(name)
        return self.solution(case).moved[joint] @ along

    def field(self, vectors: Iterable[JointVector]) -> Array:
        """Return the sum of the vectors at each joint."""
        total = np.zeros_like(self.structure.coordinates)
        of_parts = cache(self.vector)  # most loads are alike
        for joint, vector in vectors:
            total[joint] += of_parts(tuple(vector.items()))
        return total

    def _structure(self) -> Structure:
        truss, layout, values = self.truss, self.layout, self.values
        places = np.zeros((len(layout.joints), truss.dimension), dtype=EXTENDED)
        for (axis, unit), numbers in zip(
            truss.slots, zip(*layout.joints, strict=True), strict=True
        ):
            places[:, axis] += _extended(numbers) * self._units[unit]
        bars = [(bar.start, bar.end) for bar in layout.bars]
        each = [values["EA"] * values.get(x.factor, 1.0) * self._units[x.unit] for x in truss.bars]
        rigidities = [
            *_extended([bar.multiple for bar in layout.bars])
            * np.array(each)[[bar.entry for bar in layout.bars]]
        ]
        held: dict[int, list[Array]] = defaultdict(list)
        grounds, length = list[Array](), np.ptp(places, axis=0).max() / 12
        for link in layout.links:
            direction = _unit(self.vector(link.vector.items()))
            if isinstance(entry := truss.elements[link.entry], Springs):
                ground = len(places) + len(grounds)
                grounds.append(places[link.joint] - length * direction)
                held[ground] = list(np.eye(truss.dimension, dtype=EXTENDED))
                bars.append((ground, link.joint))
                rigidities.append(_extended([link.multiple])[0] * self._units[entry.unit] * length)
            else:
                held[link.joint].append(direction)
        return Structure(
            np.vstack([places, *grounds]), np.array(bars), np.array(rigidities), dict(held)
        )

    def _value_of(self, unit: sp.Expr) -> Any:
        if unit.is_Symbol or unit == 1:
            return EXTENDED(self.values[unit.name] if unit.is_Symbol else 1)
        value = unit.xreplace(
            {x: sp.Float(self.values[x.name], 30) for x in unit.free_symbols}
        ).evalf(25)
        if not value.is_real:
            raise InputError(f"{unit} has no real value at these values of the parameters.")
        return EXTENDED(str(value))

    def vector(self, parts: Iterable[tuple[Slot, Number]]) -> Array:
        vector = np.zeros(self.truss.dimension, dtype=EXTENDED)
        for (axis, unit), number in parts:
            vector[axis] += EXTENDED(number.numerator) / number.denominator * self._units[unit]
        return vector


def _extended(numbers: Sequence[Number]) -> Array:
    if (whole := np.array(numbers)).dtype == np.int64:  # as most are, and far quicker
        return whole.astype(EXTENDED)
    tops, bottoms = np.array([(x.numerator, x.denominator) for x in numbers], dtype=EXTENDED).T
    return np.asarray(tops / bottoms)


def _unit(vector: Array) -> Array:
    return np.asarray(vector / np.sqrt(vector @ vector))
