"""Chebyshev's polynomials T_m and U_{m-1}, for a large or a varying m, without cancellation.

With 1 + sigma = cosh(a) they are cosh(m a) and sinh(m a)/sinh(a). The argument is always given as
sigma, since 1 + sigma would lose the digits of a small a.
"""

from functools import cache

import sympy as sp

from ..records.routine import Routine
from .krylov import TERMS, p, power_sums, s
from .script import Script, choice, exceeds, reals

(m,) = reals("m")
_LEVEL = sp.Rational(1, 10**5)  # a smaller sigma m**2 takes three terms of the series


@cache
def series() -> Routine:
    """For a matrix S with S**2 - p S + s = 0, where m a is small: Taylor's series in S.

    Any F(S) is u + v (S - p). The results are u and v of T_m, v of G = (T_m - 1)/S, whose u is v of
    T_m, and u and v of U_{m-1}.
    """
    script = Script(m, p, s)
    sums = power_sums(script, script.let("P", p * m**2), script.let("S", s * m**4))
    # The coefficients of (sigma m**2)**j, by the ratios of the two hypergeometric series.
    of_T, of_U = [sp.S.One], [sp.S.One]
    inverse = script.let("inverse", 1 / m**2)
    for j in range(TERMS + 1):
        next_of_T = of_T[-1] * (1 - j**2 * inverse) / ((2 * j + 1) * (j + 1))
        of_T.append(script.let("t", next_of_T))
        next_of_U = of_U[-1] * (1 - (j + 1) ** 2 * inverse) / ((2 * j + 3) * (j + 1))
        of_U.append(script.let("u", next_of_U))

    def total(coefficients: list[sp.Expr], shift: int) -> sp.Expr:
        pairs = zip(coefficients[shift:], sums, strict=False)
        return m ** (2 * shift) * sp.Add(*(coefficient * power for coefficient, power in pairs))

    results = [
        total(of_T, 0),
        total(of_T, 1),
        total(of_T, 2),
        m * total(of_U, 0),
        m * total(of_U, 1),
    ]
    return script.routine("chebyshev_series", results)


@cache
def polynomials() -> Routine:
    """T_m(1 + sigma) and U_{m-1}(1 + sigma), both over exp(rate m), and that rate."""
    (sigma,) = reals("sigma")
    script = Script(m, sigma)
    # A negative argument is reflected: T_m(-x) = (-1)**m T_m(x), and likewise U_{m-1}.
    is_negative = exceeds(-1, sigma)
    flip = script.let("flip", choice((-1, is_negative), (1, True)))
    parity = script.let("parity", 1 + (flip - 1) * (m - 2 * sp.floor(m / 2)))
    near = script.let("near", choice((-2 - sigma, is_negative), (sigma, True)))

    rate = 2 * sp.asinh(sp.sqrt(near / 2))
    decay = sp.exp(-2 * rate * m)
    growing = [(1 + decay) / 2, (1 - decay) / (2 * sp.sqrt(near) * sp.sqrt(near + 2)), rate]
    angle = 2 * sp.asin(sp.sqrt(-near / 2))
    oscillating = [sp.cos(angle * m), sp.sin(angle * m) / sp.sqrt(-near * (near + 2)), 0]
    reach, once, twice = near * m**2, (m**2 - 1) * near, (m**2 - 4) * near
    level = [1 + reach + reach * once / 6, m * (1 + once / 3 + once * twice / 30), 0]

    T, U, growth = (
        choice((first, exceeds(reach, _LEVEL)), (second, exceeds(-_LEVEL, reach)), (third, True))
        for first, second, third in zip(growing, oscillating, level, strict=True)
    )
    return script.routine("chebyshev", [parity * T, parity * flip * U, growth])
