"""The frames and the values at which a file's functions are checked."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import sympy as sp

from ...problems.errors import InputError
from ...problems.frame import Frame
from ...problems.frame.description import MemberLoad, S
from ...problems.frame.layout import FrameLayout
from ...problems.frame.soundness import check_values
from ...problems.parameters import are_within, breaches
from ...problems.spelling import suggestion
from ...problems.truss.layout import Numbers
from .mesh import Axis, Values, number, point, stations

_OTHER_VALUES, _TRIES = 2, 40
_SIZES = (0, 1, 3, 4, 11)  # above n_min
SHOWN_N = 3
MOST_DRAWN = 2000  # members


class FrameInstance:
    """One frame at some values."""

    def __init__(self, layout: FrameLayout, values: Values) -> None:
        self.layout, self.frame, self.values = layout, layout.frame, values
        self.axes = [Axis(member, values) for member in layout.members]
        self.joints = [point(each, values) for each in layout.points]
        self.loads: Mapping[str, list[tuple[int, MemberLoad]]] = {
            case: layout.loads(case) for case in self.frame.loads
        }

    @property
    def inputs(self) -> dict[str, float]:
        counters = dict(zip(self.frame.skeleton.counters, self.layout.instance, strict=True))
        return counters | {symbol.name: float(value) for symbol, value in self.values.items()}

    def vector(self, numbers: Numbers) -> list[float]:
        return [number(x, self.values) for x in self.layout.vector(numbers.items())]

    @cached_property
    def outline(self) -> np.ndarray:
        return np.concatenate([axis.place(np.linspace(0, 1, 17)) for axis in self.axes])

    @property
    def size(self) -> float:
        return float(max(np.ptp(self.outline.real), np.ptp(self.outline.imag)))

    @cached_property
    def stations(self) -> list[list[float]]:
        """Of each member. A projected load has a kink where its member turns back."""
        needed: list[list[float]] = [[] for _ in self.axes]
        for m, load in (pair for case in self.loads.values() for pair in case):
            needed[m] += [] if load.place is None else [number(load.place, self.values)]
            needed[m] += self.axes[m].turning_points() * load.is_projected
        return list(map(stations, needed))

    def is_exact(self, m: int) -> bool:
        """Whether straight prismatic elements are the member itself."""
        entry = self.layout.members[m].entry
        return not entry.is_curved and not any(x.has(S) for x in entry.stiffness.values())

    @property
    def shape(self) -> list[object]:
        """What other values must keep, to be the same frame."""
        chords = (axis.end - axis.start for axis in self.axes)
        signs = [np.sign([chord.real, chord.imag]).tolist() for chord in chords]
        return [signs, [(np.sign(axis.rise), len(axis.turning_points())) for axis in self.axes]]


def as_given(
    frame: Frame, n: int | None = None, given: Mapping[str, float] | None = None
) -> FrameInstance:
    """Return the frame at the file's values or at others, or raise InputError."""
    first, symbols = frame.skeleton.n_min, {symbol.name: symbol for symbol in frame.parameters}
    if n is not None and not frame.is_family:
        raise InputError(f"{frame.name} is one frame, and has no n. Leave it out.")
    if n is not None and (n % 1 or not first <= n <= first + MOST_DRAWN // len(frame.members)):
        last = first + MOST_DRAWN // len(frame.members)
        raise InputError(
            f"n = {n}, but to be drawn it must be a whole number in {first} .. {last}."
        )
    values = dict(frame.parameters)
    for name, value in (given or {}).items():
        if name not in symbols:
            raise InputError(f"unknown parameter {name!r}. {suggestion(name, symbols)}")
        values[symbols[name]] = sp.Float(value)
    for symbol in values:
        for rule in breaches(symbol, frame.limits.get(symbol, {}), values):
            raise InputError(f"{symbol} {rule}.")
    layout = FrameLayout(frame, (int(n or max(first, SHOWN_N)),) * frame.is_family)
    check_values(layout, values)
    return FrameInstance(layout, values)


def instances(frame: Frame) -> Iterator[FrameInstance]:
    """Yield the file's own, and others with seeded values. A family has several n."""
    yield (own := as_given(frame))
    random, first = np.random.default_rng(0), frame.skeleton.n_min
    layouts = [own.layout] * _OTHER_VALUES * bool(frame.parameters)
    if frame.is_family:
        layouts = [FrameLayout(frame, (first + more,)) for more in _SIZES]
    for layout in layouts:
        given = FrameInstance(layout, frame.parameters)
        others = (_varied(given, 0.9**k, random) for k in range(_TRIES))
        yield next(filter(None, others), given)


def _varied(
    given: FrameInstance, reach: float, random: np.random.Generator
) -> FrameInstance | None:
    frame = given.frame
    placing = sp.Tuple(*(x for point in given.layout.points for x in point)).free_symbols
    for entry in frame.members:
        placing |= sp.Tuple(*(entry.centre or ()), entry.rise or 0).free_symbols
    values = {}
    for symbol, value in frame.parameters.items():
        factor = np.exp(reach * random.uniform(-1, 1) * (0.1 if symbol in placing else 0.7))
        is_free = not (symbol.is_nonnegative or symbol in placing or symbol in frame.limits)
        if is_free:
            factor, value = factor * random.choice([1, -1]), value or sp.Rational(1, 1000)
        values[symbol] = sp.Rational(f"{float(value) * factor:.4g}")
    try:
        check_values(given.layout, values)
    except InputError:
        return None
    found = FrameInstance(given.layout, values)
    return found if are_within(frame.limits, values) and found.shape == given.shape else None
