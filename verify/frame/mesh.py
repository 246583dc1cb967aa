"""A member's axis in floats, and the straight elements that stand for it."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ...problems.frame.description import Pair, S
from ...problems.frame.layout import Member

Array = NDArray[Any]
Values = Mapping[sp.Symbol, sp.Expr]
_CLOSEST = 0.03  # that a station may come to a load, for the elements' conditioning
STATIONS = (0.0, 0.22, 0.5, 0.81, 1.0)


def number(value: sp.Expr, values: Values) -> float:
    return float(value.xreplace(values))


def point(pair: Pair, values: Values) -> complex:
    """A point or a vector is held as x + iy."""
    return complex(number(pair[0], values), number(pair[1], values))


def along(value: sp.Expr, values: Values, s: Array) -> Array:
    own = value.xreplace(values)
    return np.full(s.shape, _function(own)(s) if own.has(S) else float(own), dtype=float)


@lru_cache(maxsize=256)
def _function(value: sp.Expr) -> Callable[[Array], Array]:
    return np.vectorize(sp.lambdify(S, value, "math"), otypes=[float])


class Axis:
    def __init__(self, member: Member, values: Values) -> None:
        self.start, self.end = point(member.start, values), point(member.end, values)
        centre, rise = member.entry.centre, member.entry.rise
        self.centre = None if centre is None else point(centre, values)
        self.rise = 0.0 if rise is None else number(rise, values)
        if self.centre is not None:
            turn = (self.end - self.centre) / (self.start - self.centre)
            self.angle = float(np.angle(turn) % (2 * np.pi))

    def place(self, s: Any) -> Any:
        if self.centre is not None:
            return self.start + (self.start - self.centre) * np.expm1(1j * self.angle * s)
        return self.start + (self.end - self.start) * s + 4j * self.rise * s * (1 - s)

    def tangent(self, s: Any) -> Any:
        if self.centre is not None:
            rate = 1j * (self.start - self.centre) * np.exp(1j * self.angle * s)
        else:
            rate = self.end - self.start + 4j * self.rise * (1 - 2 * s)
        return rate / abs(rate)

    def turning_points(self) -> list[float]:
        """Return the s at which it is level or upright, between its ends."""
        if self.centre is not None:
            first = float(np.angle(self.start - self.centre))
            found = [(k * np.pi / 2 - first) / self.angle for k in range(-2, 7)]
        else:
            found = [0.5 + (self.end - self.start).imag / (8 * self.rise)] if self.rise else []
        return [float(s) for s in found if 1e-9 < s < 1 - 1e-9]


def stations(needed: Iterable[float]) -> list[float]:
    """Return the s of a member's results: those that are needed, and some others."""
    found = [0.0, 1.0]
    for s, room in (*((s, 1e-12) for s in needed), *((s, _CLOSEST) for s in STATIONS)):
        found += [s] * all(abs(s - other) > room for other in found)
    return sorted(found)


def divided(places: list[float], parts: int) -> Array:
    inner = (np.linspace(low, high, parts + 1)[:-1] for low, high in pairwise(places))
    return np.concatenate([*inner, [1.0]])
