"""exp, sin and cos with no calls or branches, so that a loop around them vectorises.

Each reduces its argument exactly and sums Taylor's series, to within two units in the last place.
"""

import math

import numpy as np
from numba.extending import register_jitable

from .fused import _fma
from .prelude import _kernel

# copied from here
_REACH = 1e13
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
_SIN_SERIES = tuple((-1) ** j / math.factorial(2 * j + 1) for j in range(8, 0, -1))
_COS_SERIES = tuple((-1) ** j / math.factorial(2 * j) for j in range(8, -1, -1))


@_kernel
def _eight_terms(series: tuple[float, ...], x: float) -> float:
    """The polynomial of the series' first eight coefficients, in Estrin's parallel scheme."""
    square = x * x
    high = _fma(_fma(series[0], x, series[1]), square, _fma(series[2], x, series[3]))
    low = _fma(_fma(series[4], x, series[5]), square, _fma(series[6], x, series[7]))
    return float(_fma(high, square * square, low))


@_kernel
def _two_to(power: float) -> float:
    """Adding 2^52 moves a whole number into the low bits, which become the exponent."""
    bits = np.float64(power + (2.0**52 + 1023.0)).view(np.int64)
    return float(np.int64(bits << 52).view(np.float64))


# Numba's own way optimises it before its caller, whose loop then runs a sixth faster.
@register_jitable(error_model="numpy", forceinline=True)  # type: ignore[untyped-decorator]
def _exp(x: float) -> float:
    x = 710.0 if x > 710.0 else x
    x = -746.0 if x < -746.0 else x
    halvings = np.rint(x * 1.4426950408889634)
    r = _fma(halvings, -2.3190468138462996e-17, _fma(halvings, -0.6931471805599453, x))
    total = _fma(_fma(_eight_terms(_EXP_SERIES, r), r, _EXP_SERIES[8]), r, _EXP_SERIES[9])
    total = _fma(_fma(_fma(_fma(total, r, _EXP_SERIES[10]), r, 0.5), r, 1.0), r, 1.0)
    half = np.floor(0.5 * halvings)  # in two steps, to reach the subnormal numbers
    return float(total * _two_to(half) * _two_to(halvings - half))


@_kernel
def _turned_sin(x: float, quarter_turns: float) -> float:
    """sin(x + quarter_turns pi/2), or NaN beyond the reach of the reduction."""
    turns = np.rint(x * 0.6366197723675814)
    r = _fma(turns, -6.123233995736766e-17, _fma(turns, -1.5707963267948966, x))
    r = _fma(turns, 1.4973849048591698e-33, r)
    square = r * r
    sin = _fma(_eight_terms(_SIN_SERIES, square), square * r, r)
    cos = _fma(_eight_terms(_COS_SERIES, square), square, 1.0)
    quadrant = turns + quarter_turns - 4.0 * np.floor(0.25 * (turns + quarter_turns))
    value = cos if abs(quadrant - 2.0) == 1.0 else sin
    value = -value if quadrant >= 2.0 else value
    return float(value) if abs(x) <= _REACH else math.nan


@_kernel
def _sin(x: float, any_angle: bool) -> float:
    """A loop first tries without `any_angle`, whose library call it could not vectorise."""
    return math.sin(x) if any_angle and abs(x) > _REACH else _turned_sin(x, 0.0)


@_kernel
def _cos(x: float, any_angle: bool) -> float:
    return math.cos(x) if any_angle and abs(x) > _REACH else _turned_sin(x, 1.0)
