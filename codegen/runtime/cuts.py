"""Complex operands where SymPy's conventions, or accuracy, ask for more than numba gives."""

import math

from .prelude import _kernel


# copied from here
@_kernel
def _on_real_cut(z: complex) -> complex:
    """Sign a zero so that asin, acos and atanh are continuous counterclockwise, as in SymPy."""
    return complex(z.real, z.imag if z.imag != 0.0 else math.copysign(0.0, -z.real))


@_kernel
def _on_imaginary_cut(z: complex) -> complex:
    """The same for atan and asinh."""
    return complex(z.real if z.real != 0.0 else math.copysign(0.0, z.imag), z.imag)


@_kernel
def _complex_log1p(z: complex) -> complex:
    x, y = z.real, z.imag + 0.0
    size = 0.5 * math.log1p(x * (2.0 + x) + y * y) if abs(z) < 0.5 else math.log(abs(1.0 + z))
    return complex(size, math.atan2(y, 1.0 + x))


@_kernel
def _complex_expm1(z: complex) -> complex:
    x, y = z.real, z.imag
    real = math.expm1(x) * math.cos(y) - 2.0 * math.sin(0.5 * y) ** 2
    return complex(real, math.exp(x) * math.sin(y))
