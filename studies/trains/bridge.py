"""A bridge as a train meets it: its modes and influence lines, each a sum of exponentials."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np

from ...problems.errors import InputError
from .crest_search import Array, Complex

MOST_MODES = 100
MOST_DAMPING = 0.99


@dataclass(frozen=True)
class Shape:
    """On piece p of a bridge, Re sum_k amplitudes[p, k] exp(exponents[k] (x - start of p))."""

    exponents: Complex
    amplitudes: Complex

    def mirrored(self, cuts: Array) -> "Shape":
        """Return the shape as seen from the other end. `cuts` bound the pieces."""
        at_ends = self.amplitudes * exponentials(np.diff(cuts), self.exponents)
        return Shape(-self.exponents, at_ends[::-1])


@dataclass(frozen=True)
class Bridge:
    """A bridge, observed at the section `x`. `cuts` bound its pieces, and x is one of them.

    The modes have unit modal mass. `at_section` holds each mode's deflection, moment and shear
    at x, and `influence` the static moment and shear there under a unit force anywhere.
    """

    name: str
    cuts: Array
    x: float
    zeta: float
    omega: Array
    modes: Sequence[Shape]
    at_section: Mapping[str, Array]
    influence: Mapping[str, Shape]
    inputs: Mapping[str, str] = field(default_factory=dict)  # as a summary repeats them


def check_damping(zeta: float) -> None:
    if not 0 <= zeta <= MOST_DAMPING:
        raise InputError(
            f"zeta = {zeta}, but its range is 0 <= zeta <= {MOST_DAMPING}. "
            "It is a ratio: give 1.5 % as 0.015."
        )


def summed_frequencies(omega: Callable[[int], float], modes: int | None) -> Array:
    """Return the circular frequencies of the first `modes`, or of those that EN 1990 A2 asks for.

    That is all modes up to the greatest of 30 Hz, 1.5 times the first frequency, and the third.
    """
    if modes is not None:
        if modes not in range(1, MOST_MODES + 1):
            raise InputError(f"modes = {modes}, but it must be a whole number, 1 to {MOST_MODES}.")
        return np.array([omega(j + 1) for j in range(int(modes))])
    highest = max(2 * np.pi * 30, 1.5 * omega(1), omega(3))
    summed = list(takewhile(lambda each: each <= highest, map(omega, range(1, MOST_MODES + 2))))
    if len(summed) > MOST_MODES:
        raise InputError(
            f"the bridge has over {MOST_MODES} modes to sum, from {omega(1) / (2 * np.pi):.3g} Hz. "
            "Check that all is in SI, or give the number of modes."
        )
    return np.array(summed)


def check_section(x: float, start: float, end: float) -> None:
    if not start <= x <= end:
        raise InputError(f"x = {x} is off the bridge, which runs from {start:g} to {end:g} m.")


def exponentials(distances: Array, exponents: Complex) -> Complex:
    """Return exp(exponent distance) for each pair. Only terms that are absent could overflow."""
    powers = np.multiply.outer(distances, exponents)
    np.minimum(powers.real, 600, out=powers.real)
    return np.asarray(np.exp(powers))
