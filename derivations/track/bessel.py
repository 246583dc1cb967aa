"""The Fourier integral of the impulse response at x = 0, from the equation that it satisfies."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ..records.formula import Step
from ..records.substitution import confirm

nu, W = sp.symbols("nu W", real=True)
z = sp.Symbol("z", positive=True)  # sqrt|W|
HANKEL_FROM = 100  # the z from which nine terms of the asymptotic series are exact


@dataclass(frozen=True)
class BesselForms:
    """The integral F(W) is `start` times each form. `hankel` is without its factor exp(z)."""

    start: sp.Expr
    underdamped: sp.Expr
    overdamped: sp.Expr
    series: sp.Expr
    hankel: sp.Expr
    steps: list[Step]


def integral_at_origin() -> BesselForms:
    """Return F(W), the integral of sin(f) / f with f^2 = nu^4 + W, over all nu > 0."""
    F = sp.Function("F")(W)
    integrand = sp.sin(sp.sqrt(nu**4 + W)) / sp.sqrt(nu**4 + W)
    equation = 4 * W * F.diff(W, 2) + 5 * F.diff(W) + F
    # On the integrand the equation leaves the derivative of a term that is zero at both ends.
    boundary_term = -nu * integrand.diff(W)
    confirm(
        "the Fourier integral obeys its equation in time",
        equation.subs(F, integrand).doit() - boundary_term.diff(nu),
    )
    start = sp.simplify(sp.integrate(sp.sin(z**2) / z**2, (z, 0, sp.oo)))

    def in_z(form: sp.Expr, sign: int) -> sp.Expr:  # the equation, with W = sign z^2
        slope = form.diff(z) / (2 * sign * z)
        known = {F.diff(W, 2): slope.diff(z) / (2 * sign * z), F.diff(W): slope, F: form}
        return equation.xreplace(known).subs(W, sign * z**2)

    # The second solution, of the order -1/4, is infinite at W = 0.
    quarter, forms = sp.Rational(1, 4), []
    for bessel, sign in ((sp.besselj, 1), (sp.besseli, -1)):
        form = bessel(quarter, z) / z**quarter
        confirm(
            "the form in Bessel functions obeys it too",
            sp.expand(sp.expand_func(sp.besselsimp(in_z(form, sign)))),
        )
        forms.append(form / sp.limit(form, z, 0))
    underdamped, overdamped = forms

    series = _series(lambda form: equation.subs(F, form).doit(), W, 7)
    # The equation leaves the leading factor open, so it is held against I where the series starts.
    leading = overdamped.subs(sp.besseli(quarter, z), 1 / sp.sqrt(2 * sp.pi * z))
    hankel = leading * _series(
        lambda form: in_z(sp.exp(z) * leading * form, -1) / (sp.exp(z) * leading), 1 / z, 9
    )
    if abs((hankel * sp.exp(z) / overdamped).evalf(30, subs={z: HANKEL_FROM}) - 1) > 1e-16:
        raise ArithmeticError("Hankel's expansion should equal I to rounding")
    steps = [
        Step(
            "At x = 0 the integral is a function F(W). Differentiating under it gives Bessel's "
            "equation, and at W = 0 it is one of Fresnel's integrals.",
            (equation, 0),
            (F.subs(W, 0), start),
        ),
        Step(
            "With z^2 = |W|, its finite solution is confirmed by substitution: J of order 1/4 if "
            "the track is underdamped, W > 0, and I if it is overdamped. The same equation gives "
            "the series that are used for small and for large z.",
            (F.subs(W, z**2), start * underdamped),
            (F.subs(W, -(z**2)), start * overdamped),
        ),
    ]
    return BesselForms(start, underdamped, overdamped, series, hankel, steps)


def _series(residual: Callable[[sp.Expr], sp.Expr], small: sp.Expr, terms: int) -> sp.Expr:
    """Return 1 + a_1 small + a_2 small^2 + ..., whose `residual` is left with one term only."""
    unknowns = sp.symbols(f"a1:{terms}")
    series = sp.S.One + sum(a * small**n for n, a in enumerate(unknowns, start=1))
    coefficients = sp.Poly(sp.expand(residual(series)), small).coeffs()
    return series.subs(sp.solve(coefficients[1:], unknowns))
