"""The counterpart in mpmath of each of SymPy's functions."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import mpmath


def _by_arb(name: str) -> Callable[..., Any]:
    from .ball_functions import BALL_FUNCTIONS  # reading a file needs no FLINT
    from .by_arb import in_digits

    return in_digits(BALL_FUNCTIONS[name])


def _bessel(kind: str, order: Any, x: Any) -> Any:
    """mpmath finds Y and K of a whole order as a limit, which is slow."""
    is_plain = mpmath.isint(order) and not mpmath.im(x) and 0 < mpmath.re(x) < 1000
    if not is_plain:
        return getattr(mpmath, f"bessel{kind}")(order, x)
    # Arb's series cancel by up to exp(2x).
    with mpmath.extraprec(int(3 * min(x.real, mpmath.mp.prec))):
        value = _by_arb(f"bessel{kind}")(mpmath.re(order), x.real)
    return +value


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "fma": lambda a, b, c: a * b + c,
    "DampedSum": lambda *operands: _by_arb("DampedSum")(*operands),
    "WholeBesselY": partial(_bessel, "y"),
    **{f"bessel{kind}": partial(_bessel, kind) for kind in "jyik"},
    "Abs": abs,
    "Mod": operator.mod,
    "Min": min,
    "Max": max,
    "UnevaluatedExpr": operator.pos,
    "Cbrt": lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)),
    "Heaviside": lambda x, at_zero: at_zero if x == 0 else mpmath.mpf(x > 0),
    "DiracDelta": lambda x, order=0: mpmath.nan if x == 0 else mpmath.mpf(0),
    "SingularityFunction": lambda x, start, order: (
        (x - start) ** order if x >= start and order >= 0 else _FUNCTIONS["DiracDelta"](x - start)
    ),
    "KroneckerDelta": lambda i, j: mpmath.mpf(i == j),
    "ceiling": mpmath.ceil,
    "conjugate": mpmath.conj,
    "polygamma": lambda order, x: mpmath.psi(int(order), x),
    "elliptic_k": mpmath.ellipk,
    "elliptic_e": mpmath.ellipe,
    "elliptic_f": mpmath.ellipf,
    "LambertW": lambda x, branch=0: mpmath.lambertw(x, int(branch)),
    "Ei": mpmath.ei,
    "Si": mpmath.si,
    "Ci": mpmath.ci,
    "Shi": mpmath.shi,
    "Chi": mpmath.chi,
    "airyaiprime": lambda x: mpmath.airyai(x, 1),
    "airybiprime": lambda x: mpmath.airybi(x, 1),
    "erfcinv": lambda x: mpmath.erfinv(mpmath.fsub(1, x, exact=True)),
    "lowergamma": lambda a, x: mpmath.gammainc(a, 0, x),
    "uppergamma": mpmath.gammainc,
    "binomial": lambda n, k: mpmath.binomial(n, k) * (k >= 0 or not mpmath.isint(k)),
    "RisingFactorial": mpmath.rf,
    "FallingFactorial": mpmath.ff,
    "jn": lambda n, x: _spherical(mpmath.besselj, n, x) if x else mpmath.mpf(n == 0),
    "yn": lambda n, x: _spherical(mpmath.bessely, n, x),
    # A series whose sum is exactly zero converges only if it is told when to give up.
    "chebyshevt": partial(mpmath.chebyt, zeroprec=2000),
    "chebyshevu": partial(mpmath.chebyu, zeroprec=2000),
    "jacobi": partial(mpmath.jacobi, zeroprec=2000),
    "gegenbauer": partial(mpmath.gegenbauer, zeroprec=2000),
    "assoc_laguerre": partial(mpmath.laguerre, zeroprec=2000),
    "assoc_legendre": lambda n, m, x: _ferrers(n, m, x),
    "laguerre": lambda n, x: mpmath.laguerre(n, 0, x, zeroprec=2000),
    "hermite_prob": lambda n, x: mpmath.hermite(n, x / mpmath.sqrt(2)) / mpmath.sqrt(2) ** n,
}


def digit_function(name: str) -> Callable[..., Any]:
    """Raises AttributeError if there is none."""
    return _FUNCTIONS.get(name) or getattr(mpmath, name)


def _ferrers(n: Any, m: Any, x: Any) -> Any:
    """The associated Legendre function. mpmath's own is slow for whole orders."""
    if m < 0:
        return (-1) ** m * mpmath.gamma(n + m + 1) * mpmath.rgamma(n - m + 1) * _ferrers(n, -m, x)
    polynomial = _FUNCTIONS["gegenbauer"](n - m, m + 0.5, x) if m <= n else 0
    return (-1) ** m * mpmath.fac2(2 * m - 1) * (1 - x * x) ** (m / 2) * polynomial


def _spherical(bessel: Callable[..., Any], order: Any, x: Any) -> Any:
    return bessel(order + 0.5, x) * mpmath.sqrt(mpmath.pi / 2) / mpmath.sqrt(x)
