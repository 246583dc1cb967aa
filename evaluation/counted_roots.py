"""Roots that are known by their number: of a characteristic equation, and of a polynomial."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import mpmath
import numpy as np
from numpy.polynomial import chebyshev

from .walk import ridders_root

_NEAREST = 2.0**-24  # to the lower limit
_FARTHEST = 2.0**100
_DEGREE = 32
_RESOLVED = 1e-13  # the last coefficients of a panel's series, for its largest
_STEEPEST = 1e5  # of a panel's largest value over that of any quarter of it
_NEARLY_REAL = 1e-4  # rounding parts a double root by 1e-8 of the panel, and a triple one by 1e-5
_MOST_PANELS = 100_000
_NODES = chebyshev.chebpts1(_DEGREE + 1)

Function = Callable[[Any], Any]


def nth_root(function: Function, low: Any, high: Any, number: int) -> Any:
    """Return a root of a smooth function, counted upwards from 1 with its multiplicity, or high.

    Chebyshev series find all the roots of a panel, so a close pair cannot hide between two samples.
    """
    with mpmath.workdps(20):
        found = next(islice(_rough_roots(function, low, high), number - 1, None), None)
    if found is None:
        return high if mpmath.isfinite(high) else mpmath.nan
    return _polished(function, *found)


def _rough_roots(function: Function, low: Any, high: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each root to a few digits, with the distance within which no other lies."""
    width = _power_law_reach(function, low, min(high - low, 1))
    start = low + width
    for _ in range(_MOST_PANELS):
        if start >= min(high, _FARTHEST):
            return
        half = min(width, high - start) / 2
        places = _roots_on_panel(function, start + half, half)
        if places is None and half > 1e-12 * abs(start):
            width = half
            continue
        # A panel ends away from any root, so that none is counted in two.
        own = [place for place in places or () if place > -1]
        end = 1.0 if start + 2 * half >= high else _farthest_from(own)
        for place in (place for place in own if place < end):
            gaps = (abs(other - place) for other in own if other is not place)
            yield start + half * (1 + place), half * min([2e-3, *gaps]) / 2
        start, width = start + half * (1 + end), min(4 * half, start - low + 2 * half)


def _power_law_reach(function: Function, low: Any, unit: Any) -> Any:
    """Return how far from low it stays a plain power of the distance, and so has no root."""
    distance = unit * mpmath.mpf(_NEAREST)
    near, far = (mpmath.re(function(low + k * distance)) for k in (1, 2))
    growth = near and far / near
    while growth > 0 and 8 * distance <= unit:
        near, far = far, mpmath.re(function(low + 4 * distance))
        if not abs(far / (near * growth) - 1) < 0.01:
            break
        distance *= 2
    return distance


def _farthest_from(places: Sequence[float]) -> float:
    return max(
        (0.97, 0.9, 0.83, 0.76), key=lambda end: min([0.05, *(abs(end - p) for p in places)])
    )


def _roots_on_panel(function: Function, middle: Any, half: Any) -> list[float] | None:
    """Return them within -1 .. 1, or None if the panel is too wide to tell."""
    values = [mpmath.re(function(middle + half * float(node))) for node in _NODES]
    largest = max(map(abs, values))
    if not largest or not mpmath.isfinite(largest):
        raise ZeroDivisionError("the equation has no isolated roots")
    scaled = np.array([float(value / largest) for value in values])
    series = chebyshev.chebfit(_NODES, scaled, _DEGREE)
    quarters = np.array_split(abs(scaled), 4)
    if abs(series[-3:]).max() > _RESOLVED or min(map(max, quarters)) * _STEEPEST < 1:
        return None
    roots = chebyshev.chebroots(chebyshev.chebtrim(series, _RESOLVED / 100))
    return sorted(float(z.real) for z in roots if abs(z.imag) < _NEARLY_REAL and abs(z.real) < 1)


def _polished(function: Function, near: Any, reach: Any) -> Any:
    def real(x: Any) -> Any:
        return mpmath.re(function(x))

    root = ridders_root(real, near - reach, near + reach, 1e6 * mpmath.eps)
    if root is not None:
        return root
    # A multiple root is a simple one of f/f', to which the secant method converges.
    step = abs(near) * mpmath.sqrt(mpmath.eps)

    def ratio(x: Any) -> Any:
        return (value := real(x)) and 2 * step * value / (real(x + step) - real(x - step))

    old, new = near * (1 + mpmath.mpf(1e-6)), near
    at_old = ratio(old)
    for _ in range(30):
        if abs(at_new := ratio(new)) <= 1e4 * step or at_new == at_old:
            break
        old, at_old, new = new, at_new, new - at_new * (new - old) / (at_new - at_old)
    return new


def polynomial_root(coefficients: Sequence[Any], number: int) -> Any:
    """Return a complex root, counted from 1 along a direction that leaves no ties."""
    roots = mpmath.polyroots(coefficients, maxsteps=2000, extraprec=2 * mpmath.mp.prec)
    return sorted(roots, key=lambda z: mpmath.re(z) + mpmath.im(z) / mpmath.pi**20)[number - 1]


def determinant(rows: Sequence[dict[int, Any]]) -> Any:
    """Return that of a matrix whose rows hold their nonzero entries. It is quick for a band."""
    left, total = [dict(row) for row in rows], mpmath.mpf(1)
    for column in range(len(rows)):
        having = [k for k, row in enumerate(left) if row.get(column)]
        if not having:
            return mpmath.mpf(0)
        place = max(having, key=lambda k: abs(left[k][column]))
        pivot = left[place].pop(column)
        for row in (left[k] for k in having if k != place):
            multiple = row.pop(column) / pivot
            for other, entry in left[place].items():
                row[other] = row.get(other, 0) - multiple * entry
        del left[place]
        total *= -pivot if place % 2 else pivot
    return total
