"""The digamma function, which the gradient of the gamma function needs."""

import math

from .prelude import _routine


# copied from here
@_routine
def _digamma(x: float) -> float:
    total = 0.0
    if x <= 0.0:
        total, x = -math.pi / math.tan(math.pi * (x % 1.0)), 1.0 - x
    while x < 20.0:
        total, x = total - 1.0 / x, x + 1.0
    y = 1.0 / (x * x)
    tail = y * (1 / 12 - y * (1 / 120 - y * (1 / 252 - y * (1 / 240 - y / 132))))
    return total + math.log(x) - 0.5 / x - tail
