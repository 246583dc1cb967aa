"""The least and greatest value of a piecewise sum of exponentials, by branch and bound.

A step along a stretch is taken only if a bound shows that no value in it beats the extremes found
so far. Otherwise the step is halved, so no crest is missed, however narrow.
"""

import math
from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Complex = NDArray[np.complex128]

MOST_STEPS = 10**8  # for one speed; about two seconds
# Shares of the range. A rough round leaves few stretches in which to seek the last digits.
_TOLERANCES = (3e-2, 1e-4, 1e-12)
_SHORTEST_STEP = 1e-13  # in radians of the fastest term

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def _compiled(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    try:
        compiled = numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # no folder for the cache can be written
        compiled = numba.njit(nogil=True)(function)
    return cast(Callable[_Parameters, _Result], compiled)


@_compiled
def extremes(amplitudes: Complex, exponents: Complex, lengths: Array) -> tuple[float, float]:
    """Bound Re sum_k amplitudes[i, k] exp(exponents[k] d) over 0 <= d <= lengths[i] and all i.

    Zero counts as a value. Both results are NaN if the search takes over `MOST_STEPS`.
    """
    count, terms = amplitudes.shape
    steps, turns, growths, sags = _step_table(exponents, lengths.max())
    least = greatest = 0.0
    for i in range(count):
        value = amplitudes[i].real.sum()
        least, greatest = min(least, value), max(greatest, value)
    floors, ceilings = np.full(count, -math.inf), np.full(count, math.inf)
    here, there, sizes = (
        np.empty(terms, np.complex128),
        np.empty(terms, np.complex128),
        np.empty(terms),
    )
    taken = 0
    for tolerance in _TOLERANCES:
        for i in range(count):
            if least <= floors[i] and ceilings[i] <= greatest:
                continue
            for k in range(terms):
                here[k] = amplitudes[i, k]
                sizes[k] = math.sqrt(here[k].real ** 2 + here[k].imag ** 2)
            floors[i] = ceilings[i] = position = 0.0
            level = 0
            while level < len(steps) - 1 and steps[level + 1] >= lengths[i]:
                level += 1
            while position < lengths[i]:
                taken += 1
                if taken > MOST_STEPS:
                    return math.nan, math.nan
                # A slow term stays near its chord, and a fast one within its size.
                start = end = value = margin = 0.0
                for k in range(terms):
                    there[k] = here[k] * turns[level, k]
                    value += there[k].real
                    if sags[level, k] < 1:
                        start += here[k].real
                        end += there[k].real
                    margin += sizes[k] * max(growths[level, k], 1) * min(sags[level, k], 1)
                if position + steps[level] <= lengths[i]:
                    least, greatest = min(least, value), max(greatest, value)
                floor, ceiling = min(start, end) - margin, max(start, end) + margin
                allowed = tolerance * (greatest - least)
                is_bounded = least - allowed <= floor and ceiling <= greatest + allowed
                if not is_bounded and level < len(steps) - 1:
                    level += 1
                    continue
                floors[i], ceilings[i] = min(floors[i], floor), max(ceilings[i], ceiling)
                for k in range(terms):
                    here[k] = there[k]
                    sizes[k] *= growths[level, k]
                position += steps[level]
                level = max(level - 1, 0)
    return least, greatest


@_compiled
def _step_table(exponents: Complex, longest: float) -> tuple[Array, Complex, Array, Array]:
    """Return steps h that halve, and for each exponent s: exp(s h), its size, and |s h|^2 / 8."""
    fastest = 1 / longest
    for exponent in exponents:
        fastest = max(fastest, abs(exponent))
    levels = int(math.log2(longest * fastest / _SHORTEST_STEP)) + 1
    steps = np.full(levels, longest)
    for level in range(1, levels):
        steps[level] = steps[level - 1] / 2
    turns = np.empty((levels, len(exponents)), np.complex128)
    growths, sags = np.empty(turns.shape), np.empty(turns.shape)
    for k, exponent in enumerate(exponents):
        change, sag = exponent * steps[-1], abs(exponent * steps[-1]) ** 2 / 8
        for level in range(levels - 1, -1, -1):
            turns[level, k], sags[level, k] = 1 + change, sag
            growths[level, k] = math.sqrt((1 + change.real) ** 2 + change.imag**2)
            sag *= 4
            # exp(2 w) - 1 from exp(w) - 1. A term that grows further is absent on so long a step.
            if growths[level, k] < 1e60:
                change *= 2 + change
    return steps, turns, growths, sags
