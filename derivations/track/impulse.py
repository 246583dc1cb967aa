"""The response G(x, t) to a unit impulse: in Bessel functions at x = 0, else as a quadrature."""

import sympy as sp

from ..records.formula import Argument, Condition, Evidence, Formula, Step
from ..records.substitution import confirm
from .bessel import HANKEL_FROM, W, integral_at_origin, nu, z
from .equation import BEAM, DISTANCE, EI, TRACK, c, k, m, s, t, transform, x
from .floating_point.waves import MOST_PHASE, SERIES_BELOW, even_and_odd_series
from .named_values import NamedValues

MOST_RADIANS = 400  # of the track's own motion; beyond it the quadrature is not sure to converge
REACH = 7  # along a path into a valley, where the integrand has fallen to 4e-19

SINCE = Argument(t, "time since the impulse; before it the deflection is 0", "s")
rho, gamma, K, ell, U = sp.symbols("rho gamma K ell U", real=True)
SCALED = {
    gamma: c * t / (2 * m),
    K: k * t**2 / m,
    W: K - gamma**2,
    ell: sp.sqrt(sp.sqrt(EI / m) * abs(t)),
    U: t / (sp.pi * m * ell),
}
G = sp.Function("G")


class im(sp.im):  # type: ignore[misc]
    """An imaginary part that stays as written. SymPy would take minutes to expand it."""

    @classmethod
    def eval(cls, arg: sp.Expr) -> None:
        return None


def _fourier_step() -> Step:
    frequency, time = sp.sqrt(nu**4 + W), sp.Symbol("T", positive=True)
    oscillator = transform(BEAM, sp.I * nu * x / ell + s * t)
    at_root = oscillator.subs(s, (sp.I * frequency - gamma) / t)
    confirm(
        "the scaled variables give the same phase",
        at_root.subs(W, SCALED[W]).subs(SCALED).subs(t, time),
    )
    integral = sp.Integral(sp.cos(nu * x / ell) * sp.sin(frequency) / frequency, (nu, 0, sp.oo))
    return Step(
        "An impulse gives every wavenumber nu / ell the velocity 1 / m, and each then swings as a "
        "damped oscillator.",
        (G(x, t), U * sp.exp(-gamma) * integral),
    )


def impulse_at_origin() -> Formula:
    chain = NamedValues(SCALED)
    chain.named(z.name, sp.sqrt(abs(W)), **z.assumptions0)
    integral = integral_at_origin()
    # Hankel's expansion takes over where I would overflow and the damping underflow.
    slow_decay = sp.exp(-K / (gamma + z))  # exp(z - gamma)
    shape = sp.Piecewise(
        (sp.exp(-gamma) * integral.series, 10 * abs(W) < 1),
        (sp.exp(-gamma) * integral.underdamped, (W > 0) & (z * sp.exp(-gamma) < MOST_PHASE)),
        (sp.exp(-gamma) * integral.overdamped, (W < 0) & (z < HANKEL_FROM)),
        (slow_decay * integral.hankel, W < 0),
    )
    formula = Formula(
        "impulse_at_origin",
        sp.Piecewise((0, t <= 0), (U * integral.start * chain.let("Y", shape), True)),
        (SINCE, *TRACK),
        meaning="deflection G(0, t) at the point of a unit impulse",
        unit="m/(N s)",
        evidence=Evidence.symbolic(),
        where=chain.where,
        steps=[_fourier_step(), *integral.steps],
        scale=U / (1 + gamma + z) ** sp.Rational(3, 4),  # the amplitude, had it not decayed
        refusal="over 1e9 undamped periods have passed, and rounding loses the phase",
    )
    bessel = sp.Piecewise((integral.underdamped, W > 0), (integral.overdamped, W < 0), (1, True))
    shown = sp.Piecewise((0, t <= 0), (U * integral.start * sp.exp(-gamma) * bessel, True))
    return formula.shown_as(shown, chain.where)


def impulse() -> Formula:
    chain = NamedValues(SCALED)
    X = chain.let("X", abs(x) / ell)
    radius = chain.let("R", sp.root(abs(W), 4))  # of the frequency's branch points
    corner = chain.let("nu_1", (9 * radius + 16) / 5)
    saddle = chain.let("nu_2", X / 2 + 4 * W / X**3)
    turn = chain.let_complex("T", sp.exp(-sp.I * X**2 / 4) / 2)
    tail = im(turn * (_descent(corner, X / 2) + _descent(corner, -X / 2)))
    near = sp.Integral(sp.cos(nu * X) * _swing(), (nu, 0, corner))
    near += sp.Integral(tail, (rho, 0, REACH))
    far = sp.Integral(im(turn * _descent(saddle, X / 2)), (rho, -REACH, REACH))
    step = Step(
        "Elsewhere no closed form is known, and the integrand oscillates for ever. So the path "
        "follows the real axis to nu_1 only, and then turns into a valley of the integrand."
    )
    before, size = t <= 0, U * sp.exp(-gamma)
    formula = Formula(
        "impulse",
        sp.Piecewise((0, before), (size * near, 16 * radius + 30 > 5 * X), (size * far, True)),
        (DISTANCE, SINCE, *TRACK),
        meaning="deflection G(x, t) after a unit impulse",
        unit="m/(N s)",
        evidence=Evidence.numerical("quadrature of the derived Fourier integral"),
        where=chain.where,
        conditions=[
            Condition(
                before | (abs(W) <= MOST_RADIANS**2),
                t,
                f"t sqrt|k / m - (c / 2 m)^2| must be at most {MOST_RADIANS}",
            ),
            Condition(
                before | (4 * MOST_PHASE > X**2),
                x,
                "x^2 must be below 4e10 t sqrt(EI / m), or rounding loses the phase",
            ),
        ],
        steps=[step],
        scale=U * sp.exp(sp.sqrt(sp.Max(-W, 0)) - gamma) / (1 + radius) ** 3,
    )
    return formula.shown_as(*_along_a_ray(before, size))


def _along_a_ray(before: sp.Basic, size: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """Return the Fourier integral with its tail on a path where it converges, and its steps."""
    chain = NamedValues(SCALED)
    X = chain.let("X", abs(x) / ell)
    corner = chain.let("nu_1", 1 + 2 * sp.root(abs(W), 4) + X / 2)
    frequency = sp.sqrt(nu**4 + W)
    swing = sp.Piecewise(
        (sp.sin(frequency) / frequency, nu**4 + W > 0),
        (sp.sinh(sp.sqrt(-(nu**4) - W)) / sp.sqrt(-(nu**4) - W), True),
    )
    near = chain.let("I_1", sp.Integral(sp.cos(nu * X) * swing, (nu, 0, corner)))
    point = corner + (1 + sp.I) * rho
    beyond = point**2 * sp.sqrt(1 + W / point**4)
    waves = sum(sp.exp(sp.I * (beyond + sign * point * X)) for sign in (1, -1))
    tail = sp.im((1 + sp.I) * waves / (2 * beyond), evaluate=False)
    far = chain.let("I_2", sp.Integral(tail, (rho, 0, sp.oo)))
    return sp.Piecewise((0, before), (size * (near + far), True)), chain.where


def _swing() -> sp.Expr:
    """Return sin(f) / f for the frequency f = sqrt(nu^4 + W), real or not."""
    square = nu**4 + W
    return sp.Piecewise(
        (even_and_odd_series(square)[1], abs(square) < SERIES_BELOW),
        (sp.sin(sp.sqrt(square)) / sp.sqrt(square), square > 0),
        (sp.sinh(sp.sqrt(abs(square))) / sp.sqrt(abs(square)), True),
    )


def _descent(start: sp.Expr, centre: sp.Expr) -> sp.Expr:
    """Return exp(i (f - 2 centre nu + centre^2)) / f dnu/drho, on a line through `start`."""
    # At 45 degrees the phase would be constant, and the imaginary part might be all rounding.
    direction = (1 + sp.I * sp.sqrt(3)) / 2
    point = start + direction * rho
    stretch = sp.sqrt(1 + W / point**4)
    phase = (start - centre + direction * rho) ** 2 + W / (point**2 * (1 + stretch))
    return direction * sp.exp(sp.I * phase) / (point**2 * stretch)
