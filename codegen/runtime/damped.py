"""The tail of a damped Fourier series: `DampedSum` in the records tells its meaning."""

import math

from .prelude import _routine


# copied from here
@_routine
def _damped_sum(decay: float, turns: float, order: float, first: float, lag: float) -> float:
    """With z = exp(π(i turns - decay)), it is z^first times the sum of z^k/(first + k)^order."""
    turns -= 2.0 * math.floor(0.5 * turns + 0.5)
    rate, angle = math.pi * decay, math.pi * turns
    cos, sin, versine = math.cos(angle), math.sin(angle), 2.0 * math.sin(0.5 * angle) ** 2
    x = y = 0.0
    if order <= 1.0 and rate + abs(angle) < 1e-100:
        return 0.0
    if rate > 0.35:
        size = math.exp(-rate)
        for k in range(int(48.0 / rate), -1, -1):
            x, y = size * (x * cos - y * sin), size * (x * sin + y * cos)
            x += (first + k) ** -int(order)
    elif order <= 0.0:  # the geometric series, and its derivatives
        size = math.exp(-rate)
        real, imaginary = size * versine - math.expm1(-rate), size * sin
        u, v = real / (real**2 + imaginary**2), imaginary / (real**2 + imaginary**2)
        mean = first + u - 1.0
        a, b = (1.0, 0.0) if order == 0.0 else (mean, v)
        if order == -2.0:
            a, b = mean * mean + u * (u - 1.0) - 2.0 * v * v, v * (2.0 * mean + 2.0 * u - 1.0)
        x, y = u * a - v * b, u * b + v * a
    else:  # the integral of t^(order - 1) exp(-first t)/(1 - z exp(-t)), by trapezoids in log t
        t, total = 55.0 / first, 0.0
        for _ in range(1500):
            fallen = -math.expm1(-rate - t)
            real, imaginary = fallen + (1.0 - fallen) * versine, (1.0 - fallen) * sin
            weight = t ** int(order) * math.exp(-first * t) / (real**2 + imaginary**2)
            x, y = x + weight * real, y + weight * imaginary
            size = weight * (real + abs(imaginary))
            total += size
            if size < 2e-17 * total:
                break
            t *= 0.8125
        share = -math.log(0.8125) / math.gamma(order)
        x, y = share * x, share * y
    phase = math.pi * (first * turns - 0.5 * lag)
    return math.exp(-first * rate) * (x * math.cos(phase) - y * math.sin(phase))
