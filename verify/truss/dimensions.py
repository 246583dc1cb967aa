"""Chooses the distances that a truss's sketch states, from the exact places of its joints."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from ...problems.errors import InputError
from ...problems.expressions import Number
from ...problems.truss.layout import Instance, Layout, instances
from .model import TrussModel

_MOST_LEVELS = 24  # along an axis, among which distances are sought
_MOST_OPERATIONS = 6  # in a distance that shows no new symbol
_SIZES_COMPARED = 8
_MOST_COMPARED_BARS = 3000

Level = tuple[Number, ...]  # a coordinate, as a coefficient for each unit of its axis


class Distance(NamedTuple):
    """How far two joints are apart along an axis."""

    axis: int
    start: int
    end: int
    length: sp.Expr


def distances(model: TrussModel) -> list[Distance]:
    """Return the simplest distance that shows each symbol, and the extent along each axis."""
    found: list[Distance] = []
    others = _other_instances(model)
    for axis in range(model.truss.dimension):
        levels = _Levels(model, axis)
        if len(levels.joints) < 2:
            continue
        own: list[Distance] = []
        candidates = sorted(levels.candidates(), key=lambda x: _intricacy(x.length))
        for symbol in sp.ordered(sp.Tuple(*levels.units).free_symbols):
            best = next((x for x in candidates if x.length.has(symbol)), None)
            is_new = not any(x.length.has(symbol) for x in (*found, *own))
            if best and (is_new or best.length == symbol) and best not in own:
                own.append(best)
        extent = levels.extent(others)
        grows = any(symbol.is_integer for symbol in extent.length.free_symbols)
        if grows or (
            sp.count_ops(extent.length) <= _MOST_OPERATIONS
            and all(x.length != extent.length for x in own)
        ):
            own.append(extent)
        found += own
    return found


def _intricacy(length: sp.Expr) -> tuple[int, int, float]:
    return len(length.free_symbols), sp.count_ops(length), abs(float(length.as_coeff_Mul()[0]))


def _other_instances(model: TrussModel) -> dict[Instance, Layout]:
    """Return the instances by which a dimension's growth with n and m is found and confirmed."""
    truss, layouts = model.truss, dict[Instance, Layout]()
    try:
        for n in range(truss.n_min, truss.n_min + _SIZES_COMPARED * truss.is_family):
            for instance in instances(truss, n)[: 4 if truss.shape_uses_m else 1]:
                layouts[instance] = Layout(truss, instance)
                if len(layouts[instance].bars) > _MOST_COMPARED_BARS:
                    return {}
    except InputError:
        return {}
    return layouts and layouts | {model.instance: model.layout}


class _Levels:
    """The different coordinates of the joints along one axis."""

    def __init__(self, model: TrussModel, axis: int) -> None:
        truss = model.truss
        self.model, self.axis = model, axis
        self.slots = [k for k, (own, _) in enumerate(truss.slots) if own == axis]
        self.units = [truss.units[truss.slots[k][1]] for k in self.slots]
        self.sizes = [
            float(unit.xreplace({x: model.values[x.name] for x in unit.free_symbols}))
            for unit in self.units
        ]
        self.joints = self._joints(model.layout)

    def candidates(self) -> Iterator[Distance]:
        # A symbol may first appear far along, so each unit's first changes are included.
        levels = list(self.joints)
        chosen = set(range(min(len(levels), _MOST_LEVELS)))
        for unit in range(len(self.units)):
            changes = (k for k in range(1, len(levels)) if levels[k][unit] != levels[k - 1][unit])
            if k := next(changes, 0):
                chosen |= {k - 1, k}
        for low, high in combinations([levels[k] for k in sorted(chosen)], 2):
            if self._place(high) > self._place(low):
                yield self._distance(low, high, _difference(low, high))

    def extent(self, others: Mapping[Instance, Layout]) -> Distance:
        """It is given in n and m where it is linear in them, and else for the drawn instance."""
        low, *_, high = self.joints
        extents = {}
        for instance, layout in others.items():
            levels = list(self._joints(layout))
            extents[instance] = _difference(levels[0], levels[-1])
        counters = sp.symbols(self.model.truss.counters, integer=True)
        return self._distance(low, high, _linear(extents, counters) or _difference(low, high))

    def _distance(self, low: Level, high: Level, shares: Sequence[sp.Expr]) -> Distance:
        terms = (sp.factor(share) * unit for share, unit in zip(shares, self.units, strict=True))
        return Distance(self.axis, self.joints[low], self.joints[high], sp.Add(*terms))

    def _joints(self, layout: Layout) -> dict[Level, int]:
        """Return one joint on each level, from the lowest."""
        joints = {tuple(point[k] for k in self.slots): j for point, j in layout.joints.items()}
        return {level: joints[level] for level in sorted(joints, key=self._place)}

    def _place(self, level: Level) -> float:
        return float(sum(share * size for share, size in zip(level, self.sizes, strict=True)))


def _difference(low: Level, high: Level) -> list[sp.Expr]:
    return [sp.Rational(y - x) for x, y in zip(low, high, strict=True)]


def _linear(
    values: Mapping[Instance, Sequence[sp.Expr]], counters: Sequence[sp.Symbol]
) -> list[sp.Expr]:
    """Return the linear functions of the counters that take all the values, or none."""
    if len(values) < _SIZES_COMPARED // 2:
        return []
    try:
        weights, free = sp.Matrix([[1, *instance] for instance in values]).gauss_jordan_solve(
            sp.Matrix(list(values.values()))
        )
    except ValueError:
        return []
    return list(sp.Matrix([[1, *counters]]) * weights.xreplace(dict.fromkeys(free, 0)))
