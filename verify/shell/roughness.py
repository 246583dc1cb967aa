"""The thickest wall that the manual's rule admits at an edge, from points of the meridian alone."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import mpmath
import numpy as np
from scipy import optimize

from ...problems.shell import Shell
from ...problems.shell.evaluation import evaluate, precise
from .facets import Facets

_Field = Callable[[int], Any]  # of the count of steps from the edge


def thickest_wall(part: Shell, edge: int, poisson: float) -> float:
    """Return the shell's thickness at which Λ or Ξ reaches 1, or the part becomes too short."""
    with suppress(ArithmeticError, TypeError, ValueError):
        radius, cotangent, rho, eta, zeta, xi = _shape(part, edge)
        curving = 2 * rho**2 + 5 * abs(eta) + 2.5 * abs(zeta)
        limits = [radius / (curving + 30 + 80 * cotangent**2)]
        if not part.poles:
            limits.append(Facets.of(part, part.divide(256)).wave_span() ** 2 / 50)

        def ripple(log_of_length: float) -> float:
            ell = np.exp(log_of_length)
            return float(abs(xi) * np.sqrt(2 * ell * radius) / (3 + 4 * rho**2 + radius / ell / 50))

        longest = np.log(min(limits))
        if ripple(longest) > 1:
            longest = optimize.brentq(lambda x: ripple(x) - 1, longest - 200, longest)
        return float(np.exp(longest) * np.sqrt(12 - 12 * poisson**2) / part.number(part.thickness))
    return np.inf


def _shape(part: Shell, edge: int) -> list[float]:
    """Return R₂, cot φ, ρ, η, ζ and ξ, by differences in many digits just inside the edge."""
    with mpmath.workdps(300):
        known = precise(part.parameters)
        ends = [evaluate(end, known) for end in (part.top, part.base)]
        span, sense = ends[1] - ends[0], 1 - 2 * edge
        start, step = ends[edge] + sense * span / 10**20, span / 10**40

        @cache
        def point(k: int) -> Any:
            there = known | {part.coordinate: start + k * step}
            return mpmath.mpc(evaluate(part.r, there), evaluate(part.z, there))

        def slope(field: _Field) -> _Field:
            return cache(lambda k: (field(k + 1) - field(k)) / abs(point(k + 1) - point(k)))

        tangent = slope(point)
        turning = slope(lambda k: -mpmath.arg(tangent(k)))

        def radius(k: int) -> Any:
            return -point(k).real / tangent(k).imag

        def rho(k: int) -> Any:
            return radius(k) * turning(k)

        def eta(k: int) -> Any:
            return -radius(k) * slope(rho)(k) / tangent(k).imag

        def zeta(k: int) -> Any:
            return point(k).real * slope(eta)(k)

        cotangent = tangent(0).real / tangent(0).imag
        return list(map(float, (radius(0), cotangent, rho(0), eta(0), zeta(0), slope(zeta)(0))))
