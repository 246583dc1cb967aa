"""Integrals that may have a narrow peak or an infinite limit.

The interval is cut at the integrand's landmarks, and halfway between them. Each such reach is
sampled at distances from its landmark that fall by a factor of 8, over a hundred decades. A sample
times its distance is its mass. Where the mass matters, the reach is integrated over the logarithm
of the distance, in which a peak of any width is a gentle hill.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .prelude import _routine
from .quadrature import _integral

# copied from here
_DEPTH = 111  # samples of a finite reach; an infinite one starts as many further out
_FAR = 8.0**_DEPTH
_NEGLIGIBLE = 1e-17  # of the largest mass


@_routine
def _scanned_integral(
    f: Callable[..., float], low: float, high: float, landmarks: Any, held: Any
) -> float:
    """Integrate f(distance, landmark, *held), which is the integrand at their sum."""
    if math.isnan(low) or math.isnan(high):
        return math.nan
    reaches, count = _reaches(min(low, high), max(low, high), landmarks)
    masses, largest, total = np.empty((count, 2 * _DEPTH)), 0.0, 0.0
    for row in range(count):
        distance, steps = _outermost(reaches[row, 1])
        for step in range(steps):
            masses[row, step] = mass = abs(distance) * f(distance, reaches[row, 0], *held)
            largest = abs(mass) if largest < abs(mass) < math.inf else largest
            distance /= 8.0
    for row in range(count):
        total += _over_reach(f, reaches[row, 1], masses[row], largest, (reaches[row, 0], *held))
    return total if low <= high else -total


@_routine
def _reaches(low: float, high: float, landmarks: Any) -> tuple[Any, int]:
    """Return rows of a landmark or limit and a signed length from it, and their number."""
    reaches, count = np.empty((2 * len(landmarks) + 2, 2)), 0
    while low < high:
        end = high
        for landmark in landmarks:
            end = landmark if low < landmark < end else end
        for start, length in ((low, 0.5 * (end - low)), (end, 0.5 * (low - end))):
            if abs(start) < math.inf:
                reaches[count, 0], reaches[count, 1], count = start, length, count + 1
        low = end
    return reaches, count


@_routine
def _outermost(length: float) -> tuple[float, int]:
    """The distance of a reach's first sample, and the number of samples."""
    return (math.copysign(_FAR, length), 2 * _DEPTH) if math.isinf(length) else (length, _DEPTH)


@_routine
def _over_reach(
    f: Callable[..., float], length: float, masses: Any, largest: float, held: Any
) -> float:
    outermost, steps = _outermost(length)
    first, heaviest, last = _window(masses, steps, _NEGLIGIBLE * largest)
    top, total = outermost, 0.0
    if math.isinf(length) and first == 0:
        total = _power_tail(masses[0], masses[5], masses[10], largest)
    elif math.isinf(length):
        top = _where_it_fades(f, outermost, masses, first, largest, held)
    rest = 0.0 if abs(masses[min(last + 1, steps - 1)]) < math.inf else math.nan
    if last == steps - 1:
        rest = _power_tail(masses[last], masses[last - 5], masses[last - 10], largest)
    middle = math.copysign(min(abs(top), abs(outermost) / 8.0**heaviest), top)
    total += _over_logarithm(f, top, middle, largest, held)
    if not math.isnan(rest):
        bottom = outermost / 8.0 ** min(last + 1, steps - 1)
        rest += _over_logarithm(f, middle, bottom, largest, held)
    if math.isnan(rest):  # rounding spoils f beside the landmark, and this rule keeps further off
        rest = math.copysign(1.0, middle) * _integral(f, 0.0, middle, held)
    return total + rest


@_routine
def _window(masses: Any, steps: int, least: float) -> tuple[int, int, int]:
    """The first, the heaviest and the last of the samples that matter."""
    first, heaviest, last = steps - 1, 0, 0
    for step in range(steps):
        if least < abs(masses[step]) < math.inf:
            is_heaviest = step < first or abs(masses[step]) > abs(masses[heaviest])
            first, heaviest, last = min(first, step), step if is_heaviest else heaviest, step
    return first, heaviest, last


@_routine
def _power_tail(end: float, near: float, far: float, largest: float) -> float:
    """The integral beyond the last sample, if samples 5 and 10 steps back show a power law."""
    if not 1.0 < near / end < math.inf:
        return math.nan
    tail = end * math.log(8.0**5) / math.log(near / end)
    doubt = abs(far / near * end / near - 1.0) / math.log(near / end)
    return tail if abs(tail) * doubt <= 1e-13 * max(largest, abs(tail)) else math.nan


@_routine
def _where_it_fades(
    f: Callable[..., float], outermost: float, masses: Any, first: int, largest: float, held: Any
) -> float:
    """Return the distance past which f is negligible, or NaN if an overflow cuts f off before."""
    inner = outermost / 8.0**first
    outer = 8.0 * inner
    for step in range(first):
        if math.isinf(masses[step]):
            return math.nan
    if 0.0 < abs(masses[first - 1]) < math.inf or not abs(masses[first]) > 0.0:
        return outer
    if abs(outer) < 1e-9 * abs(held[0]):  # a jump, which rounding has moved off its landmark
        return outer
    for _ in range(30):
        middle = 0.5 * (inner + outer)
        mass = abs(middle * f(middle, *held))
        if 0.0 < mass <= _NEGLIGIBLE * largest:
            return middle
        inner, outer = (middle, outer) if 0.0 < mass < math.inf else (inner, middle)
    return math.nan


@_routine
def _over_logarithm(
    f: Callable[..., float], top: float, bottom: float, largest: float, held: Any
) -> float:
    """The outermost stretch is short, since the logarithm crowds what happens there."""
    total, floor, ratio = 0.0, 1e-3 * largest, 8.0
    while not (abs(top) <= abs(bottom) or math.isnan(total)):
        ratio = min(ratio, top / bottom)
        width = math.log(ratio)
        total += _integral(_raised_mass, -width, 0.0, (f, top, floor, held)) - floor * width
        top, ratio = (bottom if ratio == top / bottom else top / ratio), 8.0**12
    return total


@_routine
def _raised_mass(s: float, f: Callable[..., float], top: float, floor: float, held: Any) -> float:
    """The floor makes the error count against the whole integral, and not this stretch alone."""
    distance = top * math.exp(s)
    return abs(distance) * f(distance, *held) + floor
