"""Seeded points over a formula's whole range, drawn towards where rounding does harm."""

import math
import random

import sympy as sp

from ...derivations import Argument, Formula
from ...derivations.records.ranges import float_limits, further_conditions
from .oracle import all_hold, true_value

Point = dict[sp.Symbol, float]
_TRIES = 40  # for each point
_PATIENCE = 4  # misses in a row, after which the draws start from a point found before
_LANDMARKS = (0.0, 0.0, 1.0, 1.0, -1.0, 2.0, math.pi / 2, math.pi, 2 * math.pi)
_LAST: dict[object, list[Point]] = {}  # sibling functions mostly have one range


def sample_points(formula: Formula, count: int, seed: int = 0) -> list[Point]:
    """Return points that meet the formula's limits and conditions.

    Where a fresh draw misses, a point found before has some of its arguments drawn anew. So a
    narrow range is explored from its first point on.
    """
    tests = sp.Tuple(*(condition.holds for condition in further_conditions(formula)))
    limits = (limit for a in formula.arguments for limit, _ in (a.lower, a.upper))
    where = formula.definitions_for(sp.Tuple(tests, *limits))
    key = tuple(formula.arguments), tests, tuple(where.items()), count, seed
    if key not in _LAST:
        _LAST.clear()
        _LAST[key] = _sampled(formula, tests, count, seed)
    return [dict(point) for point in _LAST[key]]


def _sampled(formula: Formula, tests: sp.Tuple, count: int, seed: int) -> list[Point]:
    chance, points = random.Random(seed), list[Point]()
    # An argument is drawn after those on which its limits depend.
    order = sorted(formula.arguments, key=lambda argument: len(_depends_on(formula, argument)))
    misses = 0
    for _ in range(_TRIES * count):
        point: Point = {}
        wildness, redrawn = chance.choice((0.3, 0.6, 1.0)), order
        if points and misses > _PATIENCE:
            point = dict(chance.choice(points[-_PATIENCE:]))
            redrawn = [argument for argument in order if chance.random() < 0.4]
        for argument in redrawn:
            low, high = _limits(formula, argument, point)
            point[argument.symbol] = _drawn(argument, low, high, point, chance, wildness)
        misses += 1
        if _is_inside(formula, point) and all_hold(formula, point, tests) and point not in points:
            points.append({a.symbol: point[a.symbol] for a in formula.arguments})
            misses = 0
        if len(points) == count:
            break
    return points


def _depends_on(formula: Formula, argument: Argument) -> set[sp.Symbol]:
    """Return the symbols in its limits, and those in theirs."""
    found: set[sp.Symbol] = set()
    for _ in formula.arguments:
        for own in (x for x in formula.arguments if x is argument or x.symbol in found):
            found |= own.lower[0].free_symbols | own.upper[0].free_symbols
    return found


def _limits(formula: Formula, argument: Argument, point: Point) -> list[float]:
    """A limit that cannot be told yet is taken to be far away."""
    ends = [-1e30, 1e30]
    for side, (limit, _) in enumerate((argument.lower, argument.upper)):
        value = float(limit) if limit.is_Number else true_value(formula, point, limit)
        if value is not None:
            ends[side] = min(max(value.real, -1e300), 1e300)
    return ends


def _is_inside(formula: Formula, point: Point) -> bool:
    limits = ((point[argument.symbol], *float_limits(argument)) for argument in formula.arguments)
    return all(low <= x <= high for x, low, high in limits)


def _drawn(
    argument: Argument,
    low: float,
    high: float,
    others: Point,
    chance: random.Random,
    wildness: float,
) -> float:
    for _ in range(30):
        sign, way = chance.choice((1, 1, -1)), chance.random() / wildness
        if way > 0.8:
            x = sign * 10 ** chance.uniform(-2, 2)
        elif way > 0.7:
            x = (
                chance.uniform(low, high)
                if high - low < 1e6 * max(abs(low), 1)
                else sign * 800 * way
            )
        elif way > 0.5:
            x = sign * 10 ** chance.uniform(-12, 12)
        elif way > 0.35:
            x = sign * 10 ** chance.uniform(*chance.choice([(-30, 30)] * 3 + [(-300, -30)]))
        else:
            centre = chance.choice((low, high, *_LANDMARKS, *others.values(), *others.values()))
            step = sign * 10 ** chance.uniform(-16, -1) * (chance.random() < 0.85)
            x = centre + step * (abs(centre) or min(high - low, 1))
        x = float(round(x)) if argument.symbol.is_integer else x
        if low <= x <= high:
            return x
    x = chance.uniform(low, high)
    return float(round(x)) if argument.symbol.is_integer else x
