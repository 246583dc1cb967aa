"""Integrals in mpmath, for the yardstick of generated code."""

from collections.abc import Callable, Sequence
from itertools import count, pairwise
from typing import Any

import mpmath

_Integrand = Callable[[Any], Any]
_RATIO, _DEPTH = 16, 42  # of the samples' distances from a landmark, which span 50 decades
_MOST_HALVINGS = 1000  # an integrand that is all rounding would double its pieces without end
_UNSETTLED = 1e-3  # an error of a panel that cannot be halved, which leaves no value worth having


def integral(
    function: _Integrand, low: Any, high: Any, digits: int, method: str, least: Any = 0
) -> Any:
    """Integrate between finite limits, or return NaN. The error counts against `least` too."""
    if low == high:
        return mpmath.mpf(0)
    precision = mpmath.mp.prec

    def smoothed(u: Any) -> Any:  # the map removes inverse square roots at both ends
        with mpmath.workprec(precision):
            x = low + (high - low) * u**2 * (3 - 2 * u)
            return 0 if x in (low, high) else function(x) * 6 * u * (1 - u)

    # mpmath judges convergence absolutely, so the integrand is brought to unit size first.
    size = max(abs(smoothed(mpmath.mpf(k) / 7.1)) for k in range(1, 8))
    size = max(size, least / abs(high - low)) or 1
    target, halvings = mpmath.mpf(10) ** -min(digits, 25), count()

    def adaptive(start: Any, end: Any, depth: int) -> Any:
        # A larger panel gets a unit of its own, as mpmath's estimate of an error never exceeds 1.
        scale = max(1, abs(smoothed(start + (end - start) / 2.1)) * (end - start) / size)
        with mpmath.workdps(min(digits, 25) + 3):
            unit = size * scale
            value, error = mpmath.quad(
                lambda u: smoothed(u) / unit, [start, end], method=method, maxdegree=4, error=True
            )
        if depth == 60:
            return mpmath.nan if error > _UNSETTLED else value * scale
        if not error > min(target * max(1, abs(value)), 0.5) or next(halvings) >= _MOST_HALVINGS:
            return value * scale
        middle = (start + end) / 2
        first = adaptive(start, middle, depth + 1)
        return first if mpmath.isnan(first) else first + adaptive(middle, end, depth + 1)

    return adaptive(mpmath.mpf(0), mpmath.mpf(1), 0) * size * (high - low)


def scanned_integral(
    function: _Integrand, low: Any, high: Any, landmarks: Sequence[Any], digits: int, method: str
) -> Any:
    """Cut at the landmarks, and at the distances from them where the integrand stirs."""
    if high < low:
        return -scanned_integral(function, high, low, landmarks, digits, method)
    ends = sorted({low, high, *(place for place in landmarks if low < place < high)})
    cuts, largest = {end for end in ends if mpmath.isfinite(end)}, mpmath.mpf(0)
    stirrings = [
        stirring
        for pair in pairwise(ends)
        for start, end in (pair, pair[::-1])
        if mpmath.isfinite(start)
        for stirring in _stirrings(function, start, (end - start) / 2)
    ]
    largest = max((mass for mass, _ in stirrings), default=largest)
    for mass, places in stirrings:
        cuts.update(places if mass > largest * mpmath.mpf(10) ** -min(digits, 25) else ())
    total = mpmath.fsum(
        integral(function, start, end, digits, method, largest)
        for start, end in pairwise(sorted(cuts))
    )
    for limit, last in ((low, min(cuts)), (high, max(cuts))):
        if mpmath.isinf(limit):
            total += _tail(function, last, mpmath.sign(limit) * (abs(last) or 1), largest or 1)
    return total


def _stirrings(function: _Integrand, start: Any, length: Any) -> list[tuple[Any, list[Any]]]:
    """Return where the integrand does not settle linearly towards `start`, and the mass there."""
    steps = _DEPTH * (2 if mpmath.isinf(length) else 1)
    if mpmath.isinf(length):
        length = mpmath.sign(length) * mpmath.mpf(_RATIO) ** _DEPTH
    if not start:
        steps += _DEPTH // 2
    distances = (length / mpmath.mpf(_RATIO) ** k for k in range(steps))
    places = [start + d for d in distances if abs(d) > 1e6 * mpmath.eps * abs(start)]
    values = [_or_zero(function, place) for place in places]
    changes = [0, *(abs(outer - inner) for outer, inner in pairwise(values))]
    return [
        (changes[k] * abs(places[k] - start), places[k - 1 : k + 1])
        for k in range(1, len(changes))
        # A fourfold growth is that of an inverse square root, which `integral` removes.
        if changes[k] > changes[k - 1] / 4
        and abs(changes[k] - 4 * changes[k - 1]) > changes[k] / 99
    ]


def _or_zero(function: _Integrand, x: Any) -> Any:
    try:
        value = function(x)
    except ZeroDivisionError:  # a denominator that cancels beside the landmark
        return 0
    return value if mpmath.isfinite(value) else 0


def _tail(function: _Integrand, start: Any, length: Any, size: Any) -> Any:
    """Integrate to infinity over the logarithm of the distance, in which a power law decays."""

    def mass(s: Any) -> Any:
        return function(start + length * mpmath.expm1(s)) * abs(length) * mpmath.exp(s) / size

    if abs(mass(1)) < 1e-25:  # and far out an exponential would take long to evaluate
        return 0
    return mpmath.quad(mass, [0, 4, 40, 400, 4000]) * size
