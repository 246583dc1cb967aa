"""Evaluates a function of balls at floats, in as many digits as it takes."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache as _lru_cache
from typing import Any

from .balls import _DIGITS, _Ball, _ball, _Decimal, _decimal


# copied from here
def _settled(ball: _Ball) -> float | None:
    """The float in a ball, NaN if it holds none, or None if the ball is too wide to tell."""
    x, y, radius = float(ball.x), abs(float(ball.y or 0)), float(ball.radius)
    if math.isinf(x) or y > radius + 1e-13 * abs(x):
        return math.nan
    if radius <= 1e-15 * abs(x) or radius < 1e-290:
        return x if abs(x) > radius else 0.0
    return None


def _in_many_digits(
    formula: Callable[..., Any], reals: Sequence[int] = (), *, refuses_poles: bool = False
) -> Callable[[int], Callable[..., float]]:
    """Return, for the number of a result, a function of floats. A formula may have several."""

    @_lru_cache(1024)  # the functions of a family are often called at the same points
    def balls_at(point: tuple[float, ...], digits: int, nudge: float) -> Any:
        limits = {"Emin": _decimal.MIN_EMIN, "Emax": _decimal.MAX_EMAX}
        with _decimal.localcontext(_decimal.Context(digits, traps=[], **limits)):
            given: list[Any] = list(point)
            for at in reals if nudge else ():  # each by a share of its own, to leave any diagonal
                given[at] = _Decimal(point[at]) + _Decimal(nudge * (point[at] or 1) * 1.1**at)
            found = formula(*[_ball(x) for x in given])
        return found if isinstance(found, tuple) else (found,)

    return lambda which: _certain(balls_at, which, bool(reals), refuses_poles)


def _slow_path(formula: Callable[..., Any], reals: Sequence[int]) -> dict[str, Any]:
    """Return the fields of a family whose derivative is a difference quotient, in many digits.

    Both its points lie ahead, so that it does not straddle a jump at the point itself.
    """

    def slopes(*balls: _Ball) -> Any:
        point, direction = balls[: -len(reals)], dict(zip(reals, balls[-len(reals) :], strict=True))
        step = _ball(min((float(point[k].size) or 1.0 for k in reals if direction[k].x), default=1))
        step = step * _ball(2.0**-100)
        near, far = (
            formula(*(x + direction[k] * h if k in direction else x for k, x in enumerate(point)))
            for h in (step, step + step)
        )
        pairs = zip(near, far, strict=True) if isinstance(near, tuple) else [(near, far)]
        return tuple((y - x) / step for x, y in pairs)

    return {
        "slow_value": _in_many_digits(formula, reals, refuses_poles=True),
        "slow_derivative": _in_many_digits(slopes, reals) if reals else None,
    }


def _certain(
    balls_at: Callable[..., Any], which: int, has_limits: bool, refuses_poles: bool
) -> Callable[..., float]:
    """Return a function of floats that raises the precision until the result is certain.

    Where the formula is 0/0 it gives the limit, if there is one as the real arguments move.
    With `refuses_poles` it is NaN so near a pole that the user will have meant the pole itself.
    """

    def ball_at(point: Any, digits: int, nudge: float = 0.0) -> Any:
        return balls_at(tuple(point), digits, nudge)[which]

    def limit(point: Any) -> float:
        balls = (ball_at(point, 2 * _DIGITS[-1], nudge) for nudge in (1e-60, 1e-80, -1e-80))
        far, *sides = (math.nan if (x := _settled(ball)) is None else x for ball in balls)
        nearest = [x for x in sides if not math.isnan(x)]  # one side may be out of range
        if nearest and all(abs(x - far) <= 1e-14 * abs(far) for x in nearest):
            return far
        return 0.0 if nearest and all(abs(x) <= 1e-9 * abs(far) for x in nearest) else math.nan

    def value(*point: float) -> float:
        for digits in _DIGITS:
            if (result := _settled(ball := ball_at(point, digits))) is not None:
                return result
        if has_limits and ball.radius.is_infinite():
            return limit(point)
        # Only a function that is known in floats gets here. Where the result crosses zero, its
        # natural scale is its size nearby.
        x, radius = float(ball.x), float(ball.radius)
        nearby = (
            float(ball_at([*point[:at], point[at] * factor, *point[at + 1 :]], _DIGITS[0]).x)
            for at in range(len(point))
            for factor in (0.9, 1.1)
        )
        if radius <= 9e-13 * abs(x):
            return x
        sizes = list(nearby)
        return x if radius <= 9e-13 * min(max(sizes), -min(sizes)) else math.nan

    def away_from_poles(*point: float) -> float:
        result, beside = value(*point), ball_at(point, _DIGITS[0], 1e-4)
        if abs(result) <= 10 * (abs(float(beside.x)) - float(beside.radius)):
            return result
        around = (float(ball_at(point, _DIGITS[1], nudge).size) for nudge in (1e-4, -1e-4))
        return math.nan if abs(result) > 10 * max(around) > 0 else result

    return away_from_poles if refuses_poles and has_limits else value
