"""One frame of a family: its joints, members and loads, exact in the parameters."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ..errors import InputError
from ..expressions import Number
from ..tree_values import evaluator
from ..truss.description import Slot
from ..truss.layout import Instance, Layout
from .description import Frame, MemberLoad, Members, Pair, whole


class Member(NamedTuple):
    """A repeat of the entry at `position`, with its indices put into the `entry`."""

    position: int
    indices: tuple[int, ...]
    joints: tuple[int, int]
    start: Pair
    end: Pair
    entry: Members

    @property
    def label(self) -> str:
        pairs = zip(self.entry.bars.index_names, self.indices, strict=True)
        return self.entry.bars.label + "".join(f", {name} = {k}" for name, k in pairs)


class FrameLayout:
    def __init__(self, frame: Frame, instance: Instance) -> None:
        self.frame, self.instance = frame, instance
        self.skeleton = Layout(frame.skeleton, instance)
        self.points: list[Pair] = [
            self.vector(zip(frame.skeleton.slots, point, strict=True))[:2]
            for point in self.skeleton.joints
        ]
        self.members = []
        for position, indices, start, end, _ in self.skeleton.bars:
            entry = _with_values(frame.members[position], self._symbols(position, indices))
            ends = self.points[start], self.points[end]
            self.members.append(Member(position, indices, (start, end), *ends, entry))

    def vector(self, numbers: Iterable[tuple[Slot, Number]]) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        parts = [sp.S.Zero] * 3
        for (axis, unit), number in numbers:
            parts[axis] += sp.Rational(number) * self.frame.skeleton.units[unit]
        return parts[0], parts[1], parts[2]

    def loads(self, case: str) -> list[tuple[int, MemberLoad]]:
        """Return the position in `members` of each loaded member, and its load."""
        found = []
        for load in self.frame.loads[case]:
            for k, member in enumerate(self.members):
                if member.position != load.members:
                    continue
                symbols = self._symbols(member.position, member.indices)
                if evaluator(load.when)({x.name: int(value) for x, value in symbols.items()}):
                    amounts = tuple(_put(x, symbols, load.label) for x in load.amounts)
                    place = None if load.place is None else _put(load.place, symbols, load.label)
                    found.append((k, replace(load, amounts=amounts, place=place)))
        return found

    def joint_name(self, joint: int) -> str:
        """Return its name in the file, or nothing."""
        values = dict(zip(self.frame.skeleton.counters, self.instance, strict=True))
        for name, vector in self.frame.joints.items():
            if (
                self.vector((x, evaluator(k)(values)) for x, k in vector.items())[:2]
                == self.points[joint]
            ):
                return name
        return ""

    def _symbols(self, position: int, indices: tuple[int, ...]) -> dict[sp.Symbol, sp.Expr]:
        names = *self.frame.skeleton.counters, *self.frame.members[position].bars.index_names
        return dict(zip(map(whole, names), map(sp.Integer, self.instance + indices), strict=True))


def _with_values(entry: Members, values: Mapping[sp.Symbol, sp.Expr]) -> Members:
    def put(value: sp.Expr) -> sp.Expr:
        return _put(value, values, entry.bars.label)

    return replace(
        entry,
        stiffness={key: put(value) for key, value in entry.stiffness.items()},
        centre=entry.centre and (put(entry.centre[0]), put(entry.centre[1])),
        rise=None if entry.rise is None else put(entry.rise),
    )


def _put(value: sp.Expr, values: Mapping[sp.Symbol, sp.Expr], label: str) -> sp.Expr:
    try:
        if not (found := value.xreplace(values)).has(sp.nan, sp.zoo, sp.I):
            return found
    except ZeroDivisionError:
        pass
    where = ", ".join(f"{symbol} = {k}" for symbol, k in values.items())
    raise InputError(f"{label}, with {where}: an expression has no real value.")
