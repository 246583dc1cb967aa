"""One member of a family: its joints and bars, with exact coordinates."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ..errors import InputError
from ..expressions import Number
from .description import Entry, JointVectors, Loop, Slot, Truss, Vector
from .evaluation import Values, evaluator

MOST_BARS = 200_000  # and as many repeats of any one entry

Member = tuple[int, ...]  # (n,) or (n, m)
Point = tuple[Number, ...]  # a coefficient for each of the truss's slots


class Bar(NamedTuple):
    entry: int
    indices: tuple[int, ...]
    start: int
    end: int
    multiple: Number


class JointVector(NamedTuple):
    joint: int
    vector: Mapping[Slot, Number]


def members(truss: Truss, n: int) -> list[Member]:
    """Return the members of the family that have this n."""
    if truss.m is None:
        return [(n,)]
    with _blaming("m", {"n": n}):
        return [(n, m) for m in _range(truss.m, {"n": n}, MOST_BARS)]


class Layout:
    """The joints, bars and supports of a member. A freedom is joint * dimension + axis."""

    def __init__(self, truss: Truss, member: Member) -> None:
        self.truss = truss
        self.joints: dict[Point, int] = {}
        self.bars: list[Bar] = []
        self._add_bars(member)
        self.fixed = list(
            dict.fromkeys(
                joint * truss.dimension + axis
                for entry in truss.supports
                for joint, _ in self._joints_of(entry, member)
                for axis in entry.axes
            )
        )

    def vectors(self, entries: Iterable[JointVectors], member: Member) -> list[JointVector]:
        """Return the loads of a case, for a member of this shape."""
        return [
            JointVector(joint, vector)
            for entry in entries
            for joint, vector in self._joints_of(entry, member)
        ]

    def directions(self, entries: Iterable[JointVectors], member: Member) -> list[JointVector]:
        """Return a displacement or the masses, whose vectors may not vanish."""
        arrows = []
        for entry in entries:
            arrows += self.vectors([entry], member)
            if not all(any(arrow.vector.values()) for arrow in arrows):
                raise InputError(f"{entry.label}: along is zero. Give a direction such as [0, -1].")
        return arrows

    def text(self, point: Point) -> str:
        """Return a point as a file would give it."""
        axes = [""] * self.truss.dimension
        for (axis, length), value in zip(self.truss.slots, point, strict=True):
            if value:
                size = [] if abs(value) == 1 and length else [str(abs(value))]
                term = "*".join(filter(None, [*size, length]))
                sign = "-" if value < 0 else "+"
                axes[axis] += f" {sign} {term}" if axes[axis] else f"{sign}{term}".lstrip("+")
        return f"({', '.join(text or '0' for text in axes)})"

    def _add_bars(self, member: Member) -> None:
        joints, owners = self.joints, dict[tuple[int, int], Entry]()
        for position, entry in enumerate(self.truss.bars):
            values = dict(zip(self.truss.counters, member, strict=True))
            start_at, end_at = map(self._locator, entry.points)
            multiple_at = evaluator(entry.multiple)
            with _blaming(entry.label, values):
                for indices in _repeats(entry, values):
                    start, end, multiple = start_at(values), end_at(values), multiple_at(values)
                    first = joints.setdefault(start, len(joints))
                    second = joints.setdefault(end, len(joints))
                    pair = (first, second) if first < second else (second, first)
                    if first == second:
                        raise InputError(f"the bar has zero length, at {self.text(start)}.")
                    if pair in owners:
                        raise InputError(
                            f"the bar from {self.text(start)} to {self.text(end)} is given twice, "
                            f"first in {owners[pair].label}."
                        )
                    if multiple <= 0:
                        raise InputError("stiffness must be positive.")
                    owners[pair] = entry
                    self.bars.append(Bar(position, indices, first, second, multiple))
                _check_count(len(self.bars), MOST_BARS)

    def _joints_of(self, entry: Entry, member: Member) -> list[tuple[int, dict[Slot, Number]]]:
        values = dict(zip(self.truss.counters, member, strict=True))
        locate, found = self._locator(entry.points[0]), []
        vector = entry.vector if isinstance(entry, JointVectors) else {}
        parts = [(slot, evaluator(tree)) for slot, tree in vector.items()]
        with _blaming(entry.label, values):
            for _ in _repeats(entry, values):
                if (point := locate(values)) not in self.joints:
                    raise InputError(f"there is no joint at {self.text(point)}.{self._near(point)}")
                found.append((self.joints[point], {slot: part(values) for slot, part in parts}))
        return found

    def _near(self, point: Point) -> str:
        def distance(joint: Point) -> Number:
            return sum(max(x - y, y - x) for x, y in zip(joint, point, strict=True))

        if not self.joints:
            return " There is no bar at all: raise n_min."
        return f" The nearest bar end is {self.text(min(self.joints, key=distance))}."

    def _locator(self, vector: Vector) -> Callable[[Values], Point]:
        parts = [evaluator(vector.get(slot, 0)) for slot in self.truss.slots]
        return lambda values: tuple([part(values) for part in parts])


def _repeats(entry: Entry, values: dict[str, int]) -> Iterator[tuple[int, ...]]:
    """Yield the indices of each repeat, having put them into `values`."""
    repeats: list[tuple[int, ...]] = [()]
    names, when = entry.index_names, evaluator(entry.when)
    for loop in entry.loops:
        outer, repeats = repeats, []
        for indices in outer:
            known = values | dict(zip(names, indices, strict=False))
            repeats += [(*indices, k) for k in _range(loop, known, MOST_BARS - len(repeats))]
    for indices in repeats:
        values.update(zip(names, indices, strict=True))
        if when(values):
            yield indices


def _range(loop: Loop, values: Values, room: int) -> range:
    low, high = evaluator(loop.low)(values), evaluator(loop.high)(values)
    if low.denominator != 1 or high.denominator != 1:
        raise InputError(f"{loop.name} runs from {low} to {high}, not whole numbers. Divide by //.")
    _check_count(int(high - low) + 1, room)
    if max(-low, high) > 10**9:
        raise InputError(f"{loop.name} is past the limit of 1e9.")
    return range(int(low), int(high) + 1)


def _check_count(count: int, room: int) -> None:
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
        raise InputError(f"{label}, with {indices}: {cause}") from None
