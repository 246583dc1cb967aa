"""One instance of a family: its joints, bars and supports, with exact coordinates."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from ..entries import loop_range, repeats
from ..errors import InputError
from ..expressions import Number
from ..tree_values import Values, evaluator
from .description import (
    WIDEST_M,
    BarLoads,
    Entry,
    JointVectors,
    Slot,
    Springs,
    Supports,
    Truss,
    Vector,
)

MOST_BARS = 200_000  # and as many repeats of any one entry

Instance = tuple[int, ...]  # (n,) or (n, m), and () for a truss that is no family
Point = tuple[Number, ...]  # a coefficient for each of the truss's slots
Numbers = Mapping[Slot, Number]  # a vector's coefficients, without zeros


class Bar(NamedTuple):
    entry: int
    indices: tuple[int, ...]
    start: int
    end: int
    multiple: Number


class Link(NamedTuple):
    """A held direction or a spring. `entry` is a position in the truss's `elements`."""

    entry: int
    indices: tuple[int, ...]
    joint: int
    vector: Numbers
    multiple: Number


class JointVector(NamedTuple):
    joint: int
    vector: Numbers


def m_values(truss: Truss, n: int) -> range:
    assert truss.m
    with _blaming("m", {"n": n}):
        values = loop_range(truss.m, {"n": n})
        _check_count(len(values), math.inf if truss.has_open_m else MOST_BARS)
        return values


def instances(truss: Truss, n: int, widest: int = WIDEST_M) -> list[Instance]:
    """Return the instances that have this n. If m is open, only the first `widest`."""
    if truss.m is None:
        return [(n,) if truss.is_family else ()]
    return [(n, m) for m in m_values(truss, n)[: widest if truss.has_open_m else None]]


class Layout:
    """The joints, bars and links of an instance. A direction that is held twice has one link."""

    def __init__(self, truss: Truss, instance: Instance) -> None:
        self.truss, self.instance = truss, instance
        self.joints: dict[Point, int] = {}
        self.bars: list[Bar] = []
        self.links: list[Link] = []
        self._add_bars(instance)
        self._held: dict[int, list[list[float]]] = defaultdict(list)
        for position, entry in enumerate(truss.supports, len(truss.bars)):
            self._add_supports(position, entry)
        for position, springs in enumerate(truss.springs, len(truss.bars) + len(truss.supports)):
            self._add_springs(position, springs)

    @cached_property
    def fixed(self) -> list[tuple[int, int]]:
        """The joints that are held along an axis, with that axis."""
        rigid = (x for x in self.links if isinstance(self.truss.elements[x.entry], Supports))
        pairs = ((link.joint, {axis for axis, _ in link.vector}) for link in rigid)
        return [(j, axes.pop()) for j, axes in pairs if len(axes) == 1]

    def places(self, entry: Entry) -> list[tuple[tuple[int, ...], int]]:
        """Return the indices and the joint of each repeat of a support."""
        return [(indices, joint) for indices, joint, _ in self._at_joints(entry, self.instance, ())]

    def vectors(self, entries: Iterable[JointVectors], instance: Instance) -> list[JointVector]:
        """Return the forces of a case, for an instance of this shape."""
        return [
            JointVector(joint, vector)
            for entry in entries
            for _, joint, (vector,) in self._at_joints(entry, instance, [entry.vector])
        ]

    def directions(self, entries: Iterable[JointVectors], instance: Instance) -> list[JointVector]:
        """Return a displacement or the masses, whose vectors may not vanish."""
        found = []
        for entry in entries:
            found += self.vectors([entry], instance)
            if not all(vector for _, vector in found):
                raise InputError(f"{entry.label}: along is zero. Give a direction such as [0, -1].")
        return found

    def moves(self, case: str, instance: Instance) -> list[JointVector]:
        """Return how far the ground moves under the supports and springs of some joints."""
        found, grounded = [], {link.joint for link in self.links}
        for entry in self.truss.moves.get(case, ()):
            for move in self.vectors([entry], instance):
                if move.joint not in grounded:
                    point = self.text(list(self.joints)[move.joint])
                    raise InputError(f"{entry.label}: no support or spring at {point} can move.")
                found.append(move)
        return found

    def on_bars(self, entries: Iterable[BarLoads], instance: Instance) -> list[tuple[int, Numbers]]:
        """Return the position in `bars` of each loaded bar, and its weight or strain."""
        found = []
        for entry in entries:
            own = {bar.indices: k for k, bar in enumerate(self.bars) if bar.entry == entry.bars}
            values = dict(zip(self.truss.counters, instance, strict=True))
            with _blaming(entry.label, values):
                found += [(own[i], _numbers(entry.vector, values)) for i in _repeats(entry, values)]
        return found

    def text(self, point: Point) -> str:
        """Return a point as a file would give it."""
        axes = [""] * self.truss.point_axes
        for (axis, unit), value in zip(self.truss.slots, point, strict=True):
            if value:
                size = [] if abs(value) == 1 and unit else [str(abs(value))]
                term = "*".join(filter(None, [*size, unit]))
                sign = "-" if value < 0 else "+"
                axes[axis] += f" {sign} {term}" if axes[axis] else f"{sign}{term}".lstrip("+")
        return f"({', '.join(text or '0' for text in axes)})"

    def _add_bars(self, instance: Instance) -> None:
        joints, owners, bar = self.joints, dict[tuple[int, int], Entry](), self.truss.member
        for position, entry in enumerate(self.truss.bars):
            values = dict(zip(self.truss.counters, instance, strict=True))
            start_at, end_at = map(self._locator, entry.points)
            multiple_at = evaluator(entry.multiple)
            with _blaming(entry.label, values):
                for indices in _repeats(entry, values):
                    start, end, multiple = start_at(values), end_at(values), multiple_at(values)
                    first = joints.setdefault(start, len(joints))
                    second = joints.setdefault(end, len(joints))
                    pair = (first, second) if first < second else (second, first)
                    if first == second:
                        raise InputError(f"the {bar} has zero length, at {self.text(start)}.")
                    if pair in owners and not entry.action:
                        raise InputError(
                            f"the {bar} from {self.text(start)} to {self.text(end)} is given "
                            f"twice, first in {owners[pair].label}."
                        )
                    if multiple <= 0:
                        raise InputError("stiffness must be positive.")
                    owners |= {} if entry.action else {pair: entry}
                    self.bars.append(Bar(position, indices, first, second, multiple))
                _check_count(len(self.bars), MOST_BARS)

    def _add_supports(self, position: int, entry: Supports) -> None:
        for indices, joint, vectors in self._at_joints(entry, self.instance, entry.directions):
            for vector in vectors:
                if not vector:
                    raise InputError(f"{entry.label}: a direction in fix is zero.")
                if self._holds_more(joint, vector):
                    self.links.append(Link(position, indices, joint, vector, 1))

    def _holds_more(self, joint: int, vector: Numbers) -> bool:
        """Add a direction to those held at a joint, unless they imply it."""
        rest = [0.0] * self.truss.dimension
        for (axis, unit), number in vector.items():
            rest[axis] += number * self.truss.general_units[unit]
        size = math.hypot(*rest)
        for held in self._held[joint]:
            share = sum(x * y for x, y in zip(rest, held, strict=True))
            rest = [x - share * y for x, y in zip(rest, held, strict=True)]
        if is_new := (left := math.hypot(*rest)) > 1e-12 * size:
            self._held[joint].append([x / left for x in rest])
        return is_new

    def _add_springs(self, position: int, entry: Springs) -> None:
        vectors = [entry.direction, {(0, ""): entry.multiple}]
        for indices, joint, (vector, stiffness) in self._at_joints(entry, self.instance, vectors):
            if not vector:
                raise InputError(f"{entry.label}: along is zero. Give a direction such as [0, 1].")
            if (multiple := stiffness.get((0, ""), 0)) <= 0:
                raise InputError(f"{entry.label}: stiffness must be positive.")
            self.links.append(Link(position, indices, joint, vector, multiple))

    def _at_joints(
        self, entry: Entry, instance: Instance, vectors: Sequence[Vector]
    ) -> list[tuple[tuple[int, ...], int, list[Numbers]]]:
        values = dict(zip(self.truss.counters, instance, strict=True))
        locate, found = self._locator(entry.points[0]), []
        with _blaming(entry.label, values):
            for indices in _repeats(entry, values):
                if (point := locate(values)) not in self.joints:
                    raise InputError(f"there is no joint at {self.text(point)}.{self._near(point)}")
                found.append((indices, self.joints[point], [_numbers(x, values) for x in vectors]))
        return found

    def _near(self, point: Point) -> str:
        def distance(joint: Point) -> Number:
            return sum(max(x - y, y - x) for x, y in zip(joint, point, strict=True))

        if not self.joints:
            return f" There is no {self.truss.member} at all: raise n_min."
        nearest = self.text(min(self.joints, key=distance))
        return f" The nearest {self.truss.member} end is {nearest}."

    def _locator(self, vector: Vector) -> Callable[[Values], Point]:
        parts = [evaluator(vector.get(slot, 0)) for slot in self.truss.slots]
        return lambda values: tuple([part(values) for part in parts])


def _numbers(vector: Vector, values: Values) -> Numbers:
    return {slot: x for slot, tree in vector.items() if (x := evaluator(tree)(values))}


def _repeats(entry: Entry, values: dict[str, int]) -> Iterator[tuple[int, ...]]:
    return repeats(entry.loops, entry.when, values, MOST_BARS)


def _check_count(count: int, room: float) -> None:
    if count > room:
        raise InputError(f"this is past the limit of {MOST_BARS:,} bars or repeats.")


@contextmanager
def _blaming(label: str, values: Values) -> Iterator[None]:
    """Put the entry and the current indices in front of a fault."""
    try:
        yield
    except (InputError, ZeroDivisionError) as error:
        cause = error if isinstance(error, InputError) else "an expression divides by zero."
        indices = ", ".join(f"{name} = {value}" for name, value in values.items())
        raise InputError(f"{label}{indices and ', with '}{indices}: {cause}") from None
