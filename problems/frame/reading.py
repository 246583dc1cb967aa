"""Turns the table of a frame file, or keyword arguments, into a checked description."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, get_args

import sympy as sp

from ..entries import at, each
from ..errors import InputError
from ..expressions import as_number, parse
from ..meanings import read_meanings
from ..names import check_module_name, check_name
from ..spelling import suggestion
from ..truss.description import Bars, JointVectors, Springs, Vector
from ..truss.joints import (
    JointReader,
    Scope,
    only_in_loads,
    read_cases,
    repeated_name,
    scaled,
    with_points,
)
from ..validation import validated
from . import tables
from .description import LARGEST, ROTATION, Frame, LoadKind, MemberLoad, Members, S, Skeleton, whole
from .soundness import check_frame

_PLACED = ("members", "supports", "springs", "loads", "displacements", "rotations")
_AT_JOINTS = ("force", "couple", "move", "turn")
_SIZES = {*_AT_JOINTS, *get_args(LoadKind)}
_ENDS = ("from", "to")

_Load = tuple[str, JointVectors | MemberLoad]  # "loads" or "moves" at joints, or "members"


def describe_frame(name: str, **keys: Any) -> Frame:
    """Describe a frame without a file. The keywords are the file's keys, and tables are dicts."""
    return from_table({"name": name, **keys})


def from_table(table: Mapping[str, Any]) -> Frame:
    """Return the frame that a parsed problem file describes, or raise InputError."""
    file = validated(tables.File, with_points(table, _PLACED))
    frame = _Reader(file, loads := only_in_loads(file, _PLACED, _SIZES)).frame()
    sizes = [x for case in frame.loads.values() for load in case for x in load.amounts]
    sizes += frame.skeleton.units.values()
    plain = {x.name for x in frame.parameters if all(size.is_polynomial(x) for size in sizes)}
    if not loads <= plain:  # the others may not take zero or either sign
        frame = _Reader(file, loads & plain).frame()
    _check_outputs(frame)
    check_frame(frame)
    return frame


def _check_outputs(frame: Frame) -> None:
    skeleton = frame.skeleton
    if not skeleton.supports and not skeleton.springs:
        raise InputError("nothing holds the frame. Add [[supports]] or [[springs]].")
    if not frame.loads:
        raise InputError("there is nothing to derive. Add a load case: [[loads.NAME]].")
    if repeated := repeated_name([entry.name for entry in skeleton.supports if entry.name]):
        raise InputError(f"two entries of supports are called {repeated}. Rename one.")
    if repeated := repeated_name(
        [f"{stem}_{case}" for stem in frame.stems for case in frame.loads]
    ):
        raise InputError(f"two functions would be called {repeated}. Rename a load case.")


def _uses_n(file: tables.File) -> bool:
    def words(node: Any) -> Iterator[str]:
        if isinstance(node, Mapping):
            yield from words([x for key, x in node.items() if key not in ("group", "name")])
        elif isinstance(node, list):
            yield from (word for part in node for word in words(part))
        elif isinstance(node, str):
            yield from re.findall(r"\w+", node)

    tables = file.model_dump(include=set(_PLACED)).values()
    return "n" in words([list(x.values()) if isinstance(x, dict) else x for x in tables])


class _Reader(JointReader):
    dimension = 2
    largest = float(LARGEST)

    def __init__(self, file: tables.File, loads: Collection[str]) -> None:
        super().__init__(["n"] * _uses_n(file), {S.name}, [], file.parameters, loads)
        self.file = file
        if not self.counters and "n_min" in file.model_fields_set:
            raise InputError("n_min belongs to a frame that uses n. Remove it.")

    def frame(self) -> Frame:
        file = self.file
        members = each("members", file.members, self._members)
        combinations, of_kind = read_cases(file, partial(self._loads, members=members), _times)
        supports = each("supports", file.supports, self._supports)
        springs = each("springs", file.springs, self._joint_springs)
        probes, scope = self._probes(), Scope((), 1, self.counters)
        joints = {k: at(f"joints, {k}", self._point, x, scope) for k, x in self._named_points()}
        skeleton = Skeleton(
            name=check_module_name(file.name),
            title=file.title,
            source=file.source,
            dimension=3,
            lengths=(),
            n_min=file.n_min,
            m=None,
            bars=tuple(entry.bars for entry in members),
            supports=supports,
            springs=sum(springs, ()),
            loads=of_kind("loads"),
            moves=of_kind("moves"),
            displacements={name: x for name, x in probes.items() if not x.loops},
            curves={name: x for name, x in probes.items() if x.loops},
            masses=(),
            parameter_symbols=self._given.symbols,
            limits=self._given.limits,
            parameters={name: float(value) for name, value in self.parameters.items()},
            units=self.units.known,
            general_values=self.units.general_values,
            is_family=bool(self.counters),
            assumed=tuple(self.units.assumed),
        )
        return Frame(
            skeleton.name,
            file.title,
            file.source,
            *self._given,
            skeleton,
            members,
            of_kind("members"),
            frozenset(file.rotations),
            joints,
            combinations,
            read_meanings(file.meanings, [*self.counters, *file.parameters]),
        )

    def _named_points(self) -> list[tuple[str, list[Any]]]:
        """Return the named joints that members end at. One with an index names no one point."""
        ends = [
            end for table in self.file.members if not table.loops for end in (table.start, table.to)
        ]
        return [(name, point) for name, point in self.file.joints.items() if point in ends]

    def _members(self, label: str, table: tables.MembersTable) -> Members:
        group = at(f"{label}, group", check_name, table.group, "the name")
        label = f"{label} ({group})"
        scope = self._scope(label, table)
        points = (
            at(f"{label}, from", self._point, table.start, scope),
            at(f"{label}, to", self._point, table.to, scope),
        )
        stiffness = {
            key: at(f"{label}, {key}", self._amount, source, scope, S)
            for key in ("EI", "EA", "GA")
            if (source := getattr(table, key)) is not None
        }
        centre = table.centre and at(f"{label}, centre", self._pair, table.centre, scope)
        rise = None if table.rise is None else at(f"{label}, rise", self._amount, table.rise, scope)
        is_curved = table.centre is not None or rise is not None
        at(label, _check_member, table, stiffness, is_curved)
        hinged = [end in map(str.lower, table.hinges) or "EI" not in stiffness for end in _ENDS]
        # A curved member may join the same joints as another.
        bars = Bars(
            label, scope.loops, scope.when, points, group, 1, "", action="curved" * is_curved
        )
        return Members(bars, stiffness, (hinged[0], hinged[1]), centre or None, rise)

    def _direction(self, given: Any, scope: Scope) -> Vector:
        known = ["x", "y", "rotation"]
        if not (isinstance(given, str) and given.isalpha()):
            return super()._direction(given, scope)
        if given.lower() not in known:
            raise InputError(f"unknown freedom {given!r}. {suggestion(given, known)}")
        return {(known.index(given.lower()), ""): 1}

    def _joint_springs(self, label: str, table: tables.SpringsTable) -> tuple[Springs, ...]:
        is_linear = table.along is not None
        if is_linear != (table.stiffness is not None) or not (
            is_linear or table.rotational is not None
        ):
            raise InputError(f"{label}: give 'along' with 'stiffness', or 'rotational', or both.")
        found = [self._springs(label, table)] if is_linear else []
        if table.rotational is not None:
            scope = self._scope(label, table)
            point = at(f"{label}, at", self._point, table.at, scope)
            tree = at(f"{label}, rotational", self._tree, table.rotational, scope)
            stiffness = at(f"{label}, rotational", self._product, tree, scope)
            where = label, scope.loops, scope.when, (point,)
            found.append(Springs(*where, {(ROTATION, ""): 1}, *stiffness))
        return tuple(found)

    def _probes(self) -> dict[str, JointVectors]:
        if both := self.file.displacements.keys() & self.file.rotations.keys():
            raise InputError(f"a displacement and a rotation are both called {min(both)}.")
        probes = {
            check_name(name, "the displacement"): self._probe(f"displacements.{name}", table)
            for name, table in self.file.displacements.items()
        }
        for name, table in self.file.rotations.items():
            probes[check_name(name, "the rotation")] = self._turning(f"rotations.{name}", table, 1)
        return probes

    def _turning(self, label: str, table: Any, amount: Any) -> JointVectors:
        scope = self._scope(label, table)
        point = at(f"{label}, at", self._point, table.at, scope)
        vector = {(ROTATION, unit): x for unit, x in at(label, self._parts, amount, scope).items()}
        return JointVectors(label, scope.loops, scope.when, (point,), vector)

    def _loads(
        self, label: str, table: tables.LoadsTable, members: Sequence[Members]
    ) -> Iterator[_Load]:
        keys = at(label, _load_keys, table)
        if table.group is None:
            for key in keys:
                vectors = (
                    self._at_joints(label, table, key)
                    if key in ("force", "move")
                    else self._turning(label, table, getattr(table, key))
                )
                yield "loads" if key in ("force", "couple") else "moves", vectors
            return
        if table.group not in (groups := {entry.bars.group for entry in members}):
            hint = suggestion(table.group, groups)
            raise InputError(f"{label}: no member has the group {table.group!r}. {hint}")
        for position, entry in enumerate(members):
            for key in keys if entry.bars.group == table.group else ():
                if entry.is_bar and key in ("couple", "curvature"):
                    raise InputError(f"{label}: {entry.bars.label} has no EI to take a {key}.")
                yield "members", self._on_members(label, table, key, position, entry)

    def _on_members(
        self, label: str, table: tables.LoadsTable, key: Any, position: int, entry: Members
    ) -> MemberLoad:
        scope, is_point = self._within(entry.bars, label, table), key in ("force", "couple")
        given = getattr(table, key), scope, *[S] * (not is_point)
        if key in ("force", "intensity"):
            amounts = at(f"{label}, {key}", self._pair, *given)
        else:
            amounts = (at(f"{label}, {key}", self._amount, *given),)
        place = at(f"{label}, s", self._amount, table.s, scope) if is_point else None
        is_projected = table.projected and key == "intensity"
        return MemberLoad(label, position, scope.when, key, amounts, place, is_projected)

    def _amount(self, source: Any, scope: Scope, *more: sp.Symbol) -> sp.Expr:
        symbols = self._given.symbols | {x.name: x for x in (*map(whole, scope.names), *more)}
        return as_number(parse(source, symbols, elementary=True))

    def _pair(self, given: Sequence[Any], scope: Scope, *more: sp.Symbol) -> Any:
        _check_pair(given)
        return tuple(self._amount(source, scope, *more) for source in given)

    def _vector(self, coordinates: Sequence[Any], scope: Scope, is_point: bool = False) -> Vector:
        _check_pair(coordinates)
        return super()._vector(coordinates, scope, is_point)


def _check_pair(given: Sequence[Any]) -> None:
    if len(given) != 2:
        raise InputError(f"a frame is plane, so give x and y. This has {len(given)} coordinates.")


def _check_member(table: tables.MembersTable, stiffness: Collection[str], is_curved: bool) -> None:
    if table.centre is not None and table.rise is not None:
        raise InputError("give 'centre' for an arc or 'rise' for a parabola, not both.")
    if "EI" not in stiffness and (is_curved or "GA" in stiffness or "EA" not in stiffness):
        raise InputError("it needs 'EI'. Only a straight pin-ended bar has 'EA' alone.")
    for end in table.hinges:
        if end.lower() not in _ENDS:
            raise InputError(f"its hinges are at 'from' or 'to', not at {end!r:.40}.")


def _load_keys(table: tables.LoadsTable) -> list[str]:
    keys = [key for key in tables.LoadsTable.model_fields if key in _SIZES]
    keys = [key for key in keys if getattr(table, key) is not None]
    if (table.at is None) == (table.group is None):
        raise InputError("give 'at' for a load on a joint, or 'group' for one on members.")
    allowed = _AT_JOINTS if table.group is None else get_args(LoadKind)
    if not keys or not set(keys) <= set(allowed):
        place = "'at'" if table.group is None else "'group'"
        raise InputError(f"with {place} give one of {', '.join(map(repr, allowed))}.")
    is_point = table.group is not None and not {"force", "couple"}.isdisjoint(keys)
    if is_point != (table.s is not None):
        raise InputError("'s' is the place of a force or a couple on a member, which needs it.")
    if table.projected and table.intensity is None:
        raise InputError("only an intensity can be projected.")
    return keys


def _times(load: JointVectors | MemberLoad, factor: sp.Rational) -> JointVectors | MemberLoad:
    if isinstance(load, JointVectors):
        return scaled(load, factor)
    return replace(load, amounts=tuple(factor * amount for amount in load.amounts))
