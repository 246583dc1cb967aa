"""Finds the places where a formula changes branch, or a divisor or a radicand of it is zero.

Random points never land there, but people's round numbers do. Each argument in turn is moved along
a line through a checked point, in floats, and each change of sign is narrowed to adjacent floats.
"""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple, Self

import sympy as sp

from ...codegen.accuracy.sampling import Point
from ...derivations import Argument, Formula
from ...derivations.records.ranges import range_conditions
from ...evaluation.floats import Floats
from ...evaluation.terms import Term
from ...evaluation.walk import COMPARISONS

_KINKED = ("Abs", "sign", "log", "Heaviside")
_ROUND = (0.1, 0.2, 0.25, 0.5, 1, 1, 1, 2, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 48)
_SHARES = (0, 1 / 4, 1 / 3, 1 / 2, 2 / 3, 3 / 4, 1)
_DECADES = 5  # that a line runs to either side
_STATIONS = 12  # on a line, to either side

_Key = tuple[tuple[Term, ...], Term]  # the calls that lead to a term, and the term
_Signs = dict[_Key, float]


class Place(NamedTuple):
    """A point, and an argument that leads away from the coincidence there."""

    point: Point
    symbol: sp.Symbol


class Effort(NamedTuple):
    """Work is limited by counts, so that every machine gives the same verdict."""

    steps: int  # terms that are evaluated, for one module
    lines: int  # through that many checked points of each function
    repeats: int  # places that are sought for one term
    round_points: int  # for each function
    examined: int  # places at which one function is put to the oracle


QUICK = Effort(steps=300_000, lines=1, repeats=2, round_points=100, examined=6)
THOROUGH = Effort(steps=3_000_000, lines=3, repeats=6, round_points=1000, examined=20)


class Coincidences:
    """The places of one module. Its functions share most terms, and so they share the places."""

    def __init__(self, effort: Effort) -> None:
        self.effort, self._steps_left = effort, effort.steps
        self._found: list[Place] = []
        self._counts = Counter[Term]()

    def seek(self, formula: Formula, starts: Sequence[Point], share: float) -> None:
        """Follow lines through the starts, with that share of the steps that are left."""
        stop = self._steps_left * (1 - share)
        for start in starts[: self.effort.lines]:
            # The last arguments are the structure's own, and are the least explored by checks.
            for argument in reversed(_reals(formula)):
                self._follow(formula, start, argument, stop)

    def places(self, formula: Formula, starts: Sequence[Point]) -> Iterator[Place]:
        """Yield the places that were found, in this formula's arguments, and then round ones."""
        for point, symbol in self._found:
            if symbol in starts[0]:
                yield Place({s: point.get(s, x) for s, x in starts[0].items()}, symbol)
        chance, reals = random.Random(0), _reals(formula)
        for k in range(self.effort.round_points * bool(reals)):
            point = _round_point(formula, starts[k % len(starts)], chance)
            yield Place(point, chance.choice(reals).symbol)

    def _follow(self, formula: Formula, start: Point, argument: Argument, stop: float) -> None:
        symbol = argument.symbol

        def signs_at(x: float) -> tuple[float, _Signs]:
            if self._steps_left <= stop:
                return x, {}
            tracer = _Tracer(start | {symbol: x})
            signs = tracer.trace(formula)
            self._steps_left -= tracer.steps[0]
            return x, signs

        pending = [
            (*ends, 0) for ends in pairwise(map(signs_at, _stations(formula, start, argument)))
        ]
        while pending:
            (low, left), (high, right), depth = pending.pop()
            changed = [
                key
                for key, value in left.items()
                if key in right
                and (value < 0) != (right[key] < 0)
                and self._counts[key[1]] < self.effort.repeats
            ]
            if not changed:
                continue
            if high - low <= 2 * math.ulp(high) or depth > 120:
                nearer = low if abs(left[changed[0]]) < abs(right[changed[0]]) else high
                self._found.append(Place(start | {symbol: nearer}, symbol))
                self._counts.update({term for _, term in changed})
                continue
            share = left[changed[0]] / (left[changed[0]] - right[changed[0]]) if depth % 3 else 0.5
            x = low + (high - low) * share
            middle = signs_at(min(max(x, math.nextafter(low, high)), math.nextafter(high, low)))
            pending += [((low, left), middle, depth + 1), (middle, (high, right), depth + 1)]


class _Tracer(Floats):
    """Notes the value of everything whose sign matters, but not inside a sum or an integral."""

    def __init__(self, point: Point) -> None:
        super().__init__(point)
        self.signs: _Signs = {}
        self.steps = [0]  # shared with the walks inside this one
        self._calls: tuple[Term, ...] | None = ()

    def trace(self, formula: Formula) -> _Signs:
        """Return nothing outside the formula's range."""
        with suppress(ArithmeticError, TypeError, ValueError):
            if all(self.value(c.holds, formula.where) for c in range_conditions(formula)):
                self.value(formula.expression, formula.where)
                return self.signs
        return {}

    def elsewhere(self, known: dict[Term, Any], call: Term | None = None) -> Self:
        inner = super().elsewhere(known, call)
        inner._calls = (*self._calls, call) if call and self._calls is not None else None
        return inner

    def apply(self, term: Term, operands: list[Any]) -> Any:
        self.steps[0] += 1
        if term.kind in COMPARISONS or (term.kind in ("Min", "Max") and len(operands) == 2):
            self._note(term, operands[0] - operands[1])
        elif term.kind in _KINKED:
            self._note_factors(term.operands[0])
        return super().apply(term, operands)

    def _add(self, term: Term) -> Any:
        self.steps[0] += 2  # for the products in it too
        return super()._add(term)

    def _pow(self, term: Term) -> Any:
        base, exponent = term.operands
        if not (exponent.node.is_Integer and exponent.node > 0):
            self._note_factors(base)
        return super()._pow(term)

    def _note_factors(self, term: Term) -> None:
        """A square touches zero and keeps its sign, but its base does not."""
        if term.kind in ("Mul", "Pow"):
            for factor in term.operands[: 1 if term.kind == "Pow" else None]:
                self._note_factors(factor)
        elif term.kind != "Number":
            self._note(term, self.of(term))

    def _note(self, term: Term, value: Any) -> None:
        if self._calls is not None and math.isfinite(value.real):
            self.signs[self._calls, term] = value.real


def _reals(formula: Formula) -> list[Argument]:
    return [argument for argument in formula.arguments if not argument.symbol.is_integer]


def _ends(formula: Formula, point: Point, argument: Argument) -> tuple[float, float]:
    limits = (Floats(point).value(x, formula.where) for x, _ in (argument.lower, argument.upper))
    return next(limits).real, next(limits).real


def _is_short(low: float, high: float) -> bool:
    """Whether the range is one to run through evenly, as that of a position is."""
    return high < 1e20 and low > -1e20 and not high > 1e6 * low > 0


def _stations(formula: Formula, start: Point, argument: Argument) -> list[float]:
    (low, high), steps = _ends(formula, start, argument), range(-_STATIONS, _STATIONS + 1)
    if _is_short(low, high):
        return [low + (high - low) * (k + _STATIONS) / (2 * _STATIONS) for k in steps]
    line = ((start[argument.symbol] or 1) * 10 ** (_DECADES * k / _STATIONS) for k in steps)
    return sorted(x for x in line if low <= x <= high)


def _round_point(formula: Formula, start: Point, chance: random.Random) -> Point:
    """Return small round numbers, or the start's magnitudes with one digit, or a mix of both."""
    point, plainness = dict(start), chance.choice((0.0, 0.5, 1.0, 1.0))
    for argument in reversed(_reals(formula)):  # a position's limits come after it
        (low, high), x = _ends(formula, point, argument), start[argument.symbol]
        if _is_short(low, high):
            x = low + (high - low) * chance.choice(_SHARES)
        elif chance.random() < plainness:
            x = math.copysign(chance.choice(_ROUND), x)
        else:
            x = float(f"{x:.0e}") * chance.choice((0.5, 1, 1, 2))
        point[argument.symbol] = float(x)
    return point
