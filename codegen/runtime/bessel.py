"""Bessel functions of real order up to 50, which numba lacks."""

import math

import numpy as np

from .prelude import _routine


# copied from here
@_routine
def _bessel_series(order: float, x: float, sign: float) -> float:
    """The power series of J, for sign -1, or of I, for sign +1."""
    if order < 0.0 and order % 1.0 == 0.0:
        order, x = -order, sign * x
    term = total = math.pow(0.5 * x, order) / math.gamma(order + 1.0)
    for k in range(1, 1000):
        term *= sign * 0.25 * x * x / (k * (k + order))
        total += term
        if k > -order and abs(term) <= 1e-17 * abs(total):
            return total
    return math.nan


@_routine
def _besseli(order: float, x: float) -> float:
    return _bessel_series(order, x, 1.0) if abs(order) <= 50.0 else math.nan


@_routine
def _besselj(order: float, x: float) -> float:
    if not (abs(order) <= 50.0 and abs(x) < math.inf):
        return math.nan
    if abs(x) <= 4.0:
        return _bessel_series(order, x, -1.0)
    sign = math.pow(-1.0, order) if x < 0.0 else 1.0
    if order < 0.0 and order % 1.0 == 0.0:
        order, sign = -order, sign * math.pow(-1.0, order)
    if abs(x) > 25.0 + 0.5 * order * order:
        return sign * _hankel_expansion(order, abs(x))
    return sign * _miller_recurrence(order, abs(x))


@_routine
def _hankel_expansion(order: float, x: float) -> float:
    term = total = 1.0 + 0.0j
    for k in range(1, 40):
        term *= 1.0j * ((4.0 * order * order - (2 * k - 1) ** 2) / (8.0 * k * x))
        total += term
    lag = math.pi * ((0.5 * order + 0.25) % 2.0)
    total *= complex(math.cos(x), math.sin(x)) * complex(math.cos(lag), -math.sin(lag))
    return math.sqrt(2.0 / (math.pi * x)) * total.real


@_routine
def _miller_recurrence(order: float, x: float) -> float:
    """Recur downwards from a negligible order, and scale by Neumann's series for (x/2)^base."""
    base = order % 1.0
    wanted = round(order - base)
    above, current, result, series = 0.0, 1e-250, 0.0, 0.0
    for k in range(int(max(x, order) + 20.0 + 12.0 * x ** (1 / 3)), min(wanted, 0) - 1, -1):
        if k == wanted:
            result = current
        if k > 0 and k % 2 == 0:
            series = (base + k) * current + series * (base + 0.5 * k) / (0.5 * k + 1.0)
        elif k == 0:
            series += current
        above, current = current, 2.0 * (base + k) / x * current - above
    return result / series * math.pow(0.5 * x, base) / math.gamma(base + 1.0)


@_routine
def _besselk(order: float, x: float) -> float:
    """The trapezoidal rule on exp(-x cosh t) cosh(order t), where it converges geometrically."""
    if not (abs(order) <= 50.0 and x > 0.0):
        return math.nan
    step, total = 0.25 / math.sqrt(4.0 + x + abs(order)), 0.5
    for k in range(1, 100_000):
        t = k * step
        decay = 2.0 * x * math.sinh(0.5 * t) ** 2
        term = 0.5 * (math.exp(order * t - decay) + math.exp(-order * t - decay))
        total += term
        if term <= 1e-18 * total:
            return step * total * math.exp(-x)
    return math.nan


@_routine
def _whole_bessely(order: float, x: float) -> float:
    """Orders 0 and 1 by the trapezoidal rule on Hankel's integral, and then upwards."""
    if not (abs(order) <= 50.0 and 1e-8 <= x <= 1e7):
        return math.nan
    first = second = 0.0j
    for k in range(-420, 22):
        u = math.exp(0.1875 * k)
        root = np.sqrt(u * (1.0 + 0.5j * u / x))
        first += u * math.exp(-u) / root
        second += u * math.exp(-u) * root
    wave = 0.1875 * complex(math.cos(x), math.sin(x)) * (1.0 - 1.0j) / (math.pi * math.sqrt(x))
    below, current = (wave * first).imag, -2.0 * (wave * second).real
    for k in range(1, int(abs(order)) + 1):
        below, current = current, 2.0 * k / x * current - below
    return -below if order < 0.0 and order % 2.0 == 1.0 else below
