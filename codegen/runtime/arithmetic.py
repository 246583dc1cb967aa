"""Small operations that refuse, by NaN, where the plain ones would be silently wrong."""

import math

import numpy as np

from .prelude import _kernel


# copied from here
@_kernel
def _mod(whole: float, period: float) -> float:
    """The remainder of whole numbers, which is lost once a float cannot hold them."""
    remainder: float = whole - period * np.floor(whole / period)
    return remainder if abs(whole) < 2.0**52 else math.nan


@_kernel
def _real(z: complex) -> float:
    """The value of a complex intermediate that has to be real."""
    return z.real if abs(z.imag) <= 1e-12 * abs(z.real) else math.nan


@_kernel
def _inside(x: float, low: float, high: float) -> float:
    """Move a position that rounding has put beyond an end. Its gradient stays that of x."""
    x = high if x > high else x
    return low if x < low else x
