"""A span's modal coordinate in real terms, with no 0 / 0 at resonance and no loss at a crawl.

The factor lambda - i kappa of its denominator vanishes at undamped resonance. It is divided out in
D = (exp(lambda tau) - exp(i kappa tau)) / (lambda - i kappa), which is tau exp(i tau) there.
"""

from functools import cache

import sympy as sp
from sympy.codegen.cfunctions import expm1

from ...records.substitution import confirm
from ..named_values import cases
from ..span_mode import ModalSolution, j, kappa, lam, nu, tau, tau_e, zeta

_SERIES_BELOW = sp.Rational(1, 10**5)  # |w| at which three terms of (exp(w) - 1) / w are exact
_D, _SINE = sp.Symbol("D"), sp.Symbol("S", real=True)


def stable_coordinate(
    solution: ModalSolution,
    order: int,
    speed_ratio: sp.Expr,
    angle: sp.Expr,
    drive: sp.Expr,
    time_on: sp.Expr,
    time_after: sp.Expr,
) -> sp.Expr:
    """Return the derivative of y of an order, after these times tau on the span and off it.

    `angle` is kappa times `time_on`, and `drive` is its sine, or 0 once the force has left.
    """
    real, imaginary = sp.symbols("D_r D_i", real=True)
    z = _in_terms_of_d(solution.on_span, solution.afterwards, order)
    above, below = sp.fraction(z.subs({lam: -zeta + sp.I * nu, _D: real + sp.I * imaginary}))
    above = sp.collect(sp.im(sp.expand(above * sp.conjugate(below))), [real, imaginary, _SINE])
    y = above / (nu * (sp.re(below) ** 2 + sp.im(below) ** 2))

    growth = _exponential_quotient(-zeta, nu - speed_ratio, time_on)
    turn, fading = angle + nu * time_after, sp.exp(-zeta * time_after)
    return y.xreplace(
        {
            real: fading * (growth[0] * sp.cos(turn) - growth[1] * sp.sin(turn)),
            imaginary: fading * (growth[0] * sp.sin(turn) + growth[1] * sp.cos(turn)),
            _SINE: drive,
            kappa: speed_ratio,
        }
    )


@cache
def _in_terms_of_d(on_span: sp.Expr, afterwards: sp.Expr, order: int) -> sp.Expr:
    """Return a derivative of z, but for a real term, in D and the drive S = sin(kappa tau)."""
    sine_factor = (-1, sp.I * kappa, sp.I * kappa * lam)[order]
    form = (kappa * lam**order * _D + sine_factor * _SINE) / (lam + sp.I * kappa)

    cosine, sine = sp.cos(kappa * tau), sp.sin(kappa * tau)
    during = (sp.exp(lam * tau) - cosine - sp.I * sine) / (lam - sp.I * kappa)
    real_term = kappa * cosine if order == 2 else 0
    confirm(
        "the stable form holds on the span",
        form.subs({_D: during, _SINE: sine}) + real_term - on_span.diff(tau, order),
    )
    after = (sp.exp(lam * tau_e) - (-1) ** j) * sp.exp(lam * (tau - tau_e)) / (lam - sp.I * kappa)
    confirm(
        "the stable form holds after the load has left",
        form.subs({_D: after, _SINE: 0}) - afterwards.diff(tau, order),
    )
    return form


def _exponential_quotient(a: sp.Expr, b: sp.Expr, time: sp.Expr) -> list[sp.Expr]:
    """Return the real and imaginary part of (exp(w time) - 1) / w, where w = a + i b."""
    p, q = sp.symbols("p q", real=True)
    rise = expm1(p) * sp.cos(q) - 2 * sp.sin(q / 2) ** 2, sp.exp(p) * sp.sin(q)
    w = p + sp.I * q
    confirm(
        "that is exp(w) - 1",
        sp.expand_complex(sp.exp(w) - 1 - (rise[0] + sp.I * rise[1]).rewrite(sp.exp)),
    )
    closed = (
        (p * rise[0] + q * rise[1]) / (p**2 + q**2),
        (p * rise[1] - q * rise[0]) / (p**2 + q**2),
    )
    series = sp.expand(sum(w**n / sp.factorial(n + 1) for n in range(3))).as_real_imag()
    near_resonance = p**2 + q**2 < _SERIES_BELOW**2
    return [
        time * cases((short, near_resonance), (full, sp.true)).xreplace({p: a * time, q: b * time})
        for short, full in zip(series, closed, strict=True)
    ]
