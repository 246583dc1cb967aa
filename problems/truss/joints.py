"""Reads what trusses and frames have in common: points, supports, springs and loads at joints."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeVar

import sympy as sp

from ..combinations import Combinations, read_combinations
from ..entries import FileTable, Repeated, at, new_name, read_loop, read_repetition
from ..errors import InputError
from ..expressions import Operation, Tree, exact, names_in, parse_tree
from ..names import check_name
from ..parameters import read_parameters
from ..spelling import suggestion
from . import tables
from .description import AXES, BarLoads, Bars, JointVectors, Loop, Springs, Supports, Vector
from .units import Units

_RESERVED = {"n", "out", "invalid", "parallel", "abs", "min", "max"}
_Any = TypeVar("_Any")
_Load = TypeVar("_Load", bound=JointVectors | BarLoads)


class Scope(NamedTuple):
    """An entry's loops and condition, and the whole numbers that its expressions may use."""

    loops: tuple[Loop, ...]
    when: Tree
    names: list[str]


def with_points(table: Mapping[str, Any], entries: Collection[str]) -> dict[str, Any]:
    """Put its point in place of each joint's name."""
    joints = table.get("joints")

    def placed(node: Any, key: str, label: str) -> Any:
        if (
            key in ("at", "from", "to", "centre")
            and isinstance(node, str)
            and isinstance(joints, Mapping)
        ):
            if node not in joints:
                raise InputError(f"{label}: there is no joint {node!r}. {suggestion(node, joints)}")
            return joints[node]
        if isinstance(node, Mapping):
            return {k: placed(x, k, f"{label}, {k}") for k, x in node.items()}
        if isinstance(node, list | tuple) and any(isinstance(x, Mapping) for x in node):
            return [placed(x, "", f"{label}, entry {k}") for k, x in enumerate(node, 1)]
        return node

    return {key: placed(x, key, key) if key in entries else x for key, x in table.items()}


def only_in_loads(file: Any, entries: Collection[str], sizes: set[str]) -> set[str]:
    """Return the parameters that the `sizes` of loads name, and nothing else in the entries."""
    loads = [load for case in file.loads.values() for load in case]
    others = [getattr(file, key) for key in entries if key != "loads"]
    inside = [load.model_dump(include=sizes).values() for load in loads]
    outside = [load.model_dump(exclude={*sizes, "group"}).values() for load in loads]
    words = (set(re.findall(r"\w+(?![\w=])", str(part))) for part in (inside, [others, outside]))
    return (next(words) - next(words)) & set(file.parameters)


def repeated_name(names: Sequence[str]) -> str:
    return next((name for name, count in Counter(names).items() if count > 1), "")


def scaled(load: _Load, factor: sp.Rational) -> _Load:
    number = exact(Fraction(factor.p, factor.q))
    return replace(load, vector={k: Operation("*", (number, x)) for k, x in load.vector.items()})


def read_cases(
    file: Any,
    read: Callable[[str, Any], Iterable[tuple[str, _Any]]],
    times: Callable[[_Any, sp.Rational], _Any],
) -> tuple[Combinations, Callable[..., dict[str, tuple[Any, ...]]]]:
    """Return the combinations, and what picks from every case its loads of some kinds.

    `read` yields the kinds and loads of one entry. A combination is a case too.
    """
    cases = {
        check_name(case, "the load case"): [
            load
            for k, table in enumerate(entries, 1)
            for load in read(f"loads.{case}, entry {k}", table)
        ]
        for case, entries in file.loads.items()
    }
    combinations = read_combinations(file.combinations, cases)
    for name, factors in combinations.items():
        cases[name] = [
            (key, times(load, x)) for case, x in factors.items() for key, load in cases[case]
        ]

    def of_kind(*keys: str) -> dict[str, tuple[Any, ...]]:
        return {case: tuple(x for key, x in own if key in keys) for case, own in cases.items()}

    return combinations, of_kind


class JointReader:
    """`loads` names the parameters that stand only in the sizes of loads."""

    dimension: int
    largest = 1e15  # of a parameter

    def __init__(
        self,
        counters: Sequence[str],
        reserved: Collection[str],
        lengths: Sequence[str],
        parameters: Mapping[str, Any],
        loads: Collection[str],
    ) -> None:
        self.counters, self.lengths = list(counters), lengths
        self.taken = {*_RESERVED, *reserved, *counters}
        for key, names in (("lengths", lengths), ("parameters", parameters)):
            for name in names:
                self.taken.add(at(key, new_name, name, self.taken))
        self._given = read_parameters(parameters, loads, self.largest)
        self.parameters = {symbol.name: value for symbol, value in self._given.values.items()}
        self.units = Units(lengths, self._given.values)
        self.factors: set[str] = set()
        self.indices: set[str] = set()

    def _supports(self, label: str, table: tables.SupportsTable) -> Supports:
        scope = self._scope(label, table)
        directions = tuple(at(f"{label}, fix", self._direction, x, scope) for x in table.fix)
        point = at(f"{label}, at", self._point, table.at, scope)
        name = table.name and at(f"{label}, name", check_name, table.name, "the name")
        return Supports(label, scope.loops, scope.when, (point,), directions, name)

    def _direction(self, given: Any, scope: Scope) -> Vector:
        known = list(AXES[: self.dimension])
        if isinstance(given, list | tuple):
            return self._vector(given, scope)
        if given in known:
            return {(known.index(given), ""): 1}
        if isinstance(given, str) and given.isalpha():
            raise InputError(f"unknown axis {given!r}. {suggestion(given, known)}")
        raise InputError("a direction needs brackets of its own, as in fix = [[1, 2]].")

    def _springs(self, label: str, table: Any) -> Springs:
        scope = self._scope(label, table)
        point = at(f"{label}, at", self._point, table.at, scope)
        direction = at(f"{label}, along", self._vector, table.along, scope)
        tree = at(f"{label}, stiffness", self._tree, table.stiffness, scope)
        stiffness = at(f"{label}, stiffness", self._product, tree, scope)
        return Springs(label, scope.loops, scope.when, (point,), direction, *stiffness)

    def _within(self, bars: Bars, label: str, table: Repeated) -> Scope:
        """A load on a group repeats as the group does. Its own `for` and `when` pick some bars."""
        names = [*self.counters, *bars.index_names]
        tests = [at(f"{label}, when", _condition, table.when, names)]
        for text in table.loops:
            index, low, high = at(f"{label}, for", read_loop, text, names)
            if index not in bars.index_names:
                hint = suggestion(index, bars.index_names)
                raise InputError(f"{label}, for: {bars.label} has no index {index!r}. {hint}")
            tests += [Operation("<=", (low, index)), Operation("<=", (index, high))]
        when = bars.when
        for test in tests:
            when = test if when == 1 else when if test == 1 else Operation("and", (when, test))
        return Scope(bars.loops, when, names)

    def _probe(self, label: str, table: tables.DisplacementTable) -> JointVectors:
        if not table.loops and table.when != 1:
            raise InputError(f"{label}: `when` needs a `for`.")
        return self._at_joints(label, table)

    def _at_joints(self, label: str, table: Any, key: str = "along") -> JointVectors:
        scope = self._scope(label, table)
        point = at(f"{label}, at", self._point, table.at, scope)
        vector = at(f"{label}, {key}", self._vector, getattr(table, key), scope)
        return JointVectors(label, scope.loops, scope.when, (point,), vector)

    def _scope(self, label: str, table: FileTable) -> Scope:
        if not isinstance(table, Repeated):
            return Scope((), 1, list(self.counters))
        scope = Scope(*read_repetition(label, table, self.counters, self.taken | self.factors))
        self.indices.update(scope.names)
        return scope

    def _point(self, coordinates: Sequence[Any], scope: Scope) -> Vector:
        vector = self._vector(coordinates, scope, is_point=True)
        for axis, unit in vector:
            if not self.units.is_linear(unit):
                lengths = ", ".join(self.lengths)
                raise InputError(f"in {coordinates[axis]!r:.60}: it must be linear in {lengths}.")
        return vector

    def _vector(self, coordinates: Sequence[Any], scope: Scope, is_point: bool = False) -> Vector:
        if len(coordinates) != self.dimension:
            raise InputError(
                f"mixed dimensions: {len(coordinates)} coordinates here, "
                f"but {self.dimension} in the first bar."
            )
        axes = (self._parts(source, scope, is_point) for source in coordinates)
        return {(axis, unit): x for axis, parts in enumerate(axes) for unit, x in parts.items()}

    def _parts(self, source: Any, scope: Scope, is_point: bool = False) -> dict[str, Tree]:
        tree = self._tree(source, scope)
        split = partial(self.units.split, is_point=is_point)
        return at(f"in {source!r:.60}", split, tree, scope.loops, scope.names)

    def _tree(self, source: Any, scope: Scope, *more: str) -> Tree:
        names = [*scope.names, *self.units.symbols, *more, "pi"]
        return parse_tree(source, names, elementary=True)

    def _product(self, tree: Tree, scope: Scope) -> tuple[Tree, str]:
        parts = self.units.split(tree, scope.loops, scope.names) or {"": 0}
        if len(parts) > 1 and names_in(tree).isdisjoint(scope.names):
            parts = {self.units.named(tree): 1}
        if len(parts) > 1:
            raise InputError("give a name, a number or their product, as in 2*k.")
        unit, multiple = parts.popitem()
        if self.units.known[unit].xreplace(self.units.general_values) <= 0:
            raise InputError("it must be positive.")
        return multiple, unit


def _condition(when: Any, names: Collection[str]) -> Tree:
    return parse_tree(int(when) if isinstance(when, bool) else when, names)
