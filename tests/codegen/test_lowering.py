"""Kernels that are written straight into their caller give the values that numba's way gives."""

import math

import numba
import pytest

from closedform.codegen.runtime.lowering import _PLAIN_KERNELS
from closedform.codegen.runtime.prelude import _kernel, _routine


def powers(x):
    return x**7 - x ** (2 if x > 0 else 3) + x**-2


def loop(x):
    total = 0.0
    for k in range(1, 5):
        pair = math.sin(x) / k, x
        total += pair[0] * pair[-1]
    return total


def quotient(x):
    return 1.0 / (x - x) + (complex(x, 1.0) ** 2).imag


def two_types(x):
    y = 1
    if x > 0:
        y = x
    return y / 3


def complex_or_not(x):
    z = 0.0j
    if x > 0:
        z = x.real + x.imag
    return (z * 2.0).real


def starred(*x):
    return len(x) / 3


@pytest.mark.parametrize("decorator", [_kernel, _routine])
@pytest.mark.parametrize(
    ("body", "is_plain"),
    [(f, True) for f in (powers, loop, quotient, complex_or_not)]
    + [(two_types, False), (starred, False)],
)
def test_a_kernel_has_the_bits_of_numba(body, is_plain, decorator):
    kernel = decorator(type(body)(body.__code__, globals()))
    ours, theirs = numba.njit(lambda x: kernel(x)), numba.njit(error_model="numpy")(body)
    for x in (-1.7, 0.3, 1e40):
        assert ours(x) == theirs(x)
    assert (_PLAIN_KERNELS[kernel, (numba.float64,)] is not None) == is_plain
