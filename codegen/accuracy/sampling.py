"""Seeded points over a formula's whole range, drawn towards where rounding does harm."""

import math
import random
from contextlib import suppress

import mpmath
import sympy as sp

from ...derivations import Argument, Formula
from ...derivations.exact import Evaluation

Point = dict[sp.Symbol, float]
_LANDMARKS = (0.0, 0.0, 1.0, 1.0, -1.0, 2.0, math.pi / 2, math.pi, 2 * math.pi)


def sample_points(formula: Formula, count: int, seed: int = 0) -> list[Point]:
    """Return points within the arguments' limits. They may still breach a Condition."""
    chance, points = random.Random(seed), list[Point]()
    # An argument is drawn after those on which its limits depend.
    order = sorted(formula.arguments, key=lambda argument: len(_depends_on(argument)))
    for _ in range(5 * count):
        point: Point = {}
        wildness = chance.choice((0.3, 0.6, 1.0))
        for argument in order:
            low, high = _limits(formula, argument, point)
            point[argument.symbol] = _drawn(argument, low, high, point, chance, wildness)
        if all(_is_inside(formula, argument, point) for argument in order):
            points.append({a.symbol: point[a.symbol] for a in formula.arguments})
        if len(points) == count:
            break
    return points


def _depends_on(argument: Argument) -> set[sp.Symbol]:
    return set(argument.lower[0].free_symbols | argument.upper[0].free_symbols)


def _limits(formula: Formula, argument: Argument, point: Point) -> list[float]:
    """A limit that cannot be told yet is taken to be far away."""
    ends = [-1e30, 1e30]
    for side, (limit, _) in enumerate((argument.lower, argument.upper)):
        with suppress(AttributeError, ArithmeticError, TypeError, ValueError):
            known = {} if limit.is_Number else {s: mpmath.mpf(x) for s, x in point.items()}
            value = float(Evaluation(known, formula.where, 15).value(limit))
            ends[side] = min(max(value, -1e300), 1e300)
    return ends


def _is_inside(formula: Formula, argument: Argument, point: Point) -> bool:
    (low, high), x = _limits(formula, argument, point), point[argument.symbol]
    return low <= x <= high and not (
        (argument.lower[1] and x == low) or (argument.upper[1] and x == high)
    )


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
