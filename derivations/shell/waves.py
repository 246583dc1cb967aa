"""The bending wave that dies away from an edge of a thin shell, to two orders in sqrt(t/R).

Displacements and rotations are multiplied by Et throughout, so the modulus drops out.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import sympy as sp

from ..records.formula import Step
from ..records.substitution import confirm
from . import kirchhoff_love as theory
from .kirchhoff_love import H, nu, phi, r
from .loads import cos_phi, sin_phi

R2, beta, ell = sp.symbols("R_2 beta ell", positive=True)
# ρ = R₂/R₁; and σ is +1 for a wave that runs down the meridian, -1 for one that runs up.
rho, alpha, sigma, psi = sp.symbols("rho alpha sigma psi", real=True)
Derivative = Callable[[sp.Expr], sp.Expr]


@dataclass(frozen=True)
class EdgeWave:
    """`results` are linear in the wave's local ψ and H. `spreading` is α."""

    results: dict[str, sp.Expr]
    spreading: sp.Expr
    steps: tuple[Step, ...]


def gyration(thickness: sp.Expr, poisson: sp.Expr) -> sp.Expr:
    """Return ℓ = sqrt(D/Et)."""
    return thickness / sp.sqrt(12 * (1 - poisson) * (1 + poisson))


def decay_rate(length: sp.Expr, second_radius: sp.Expr) -> sp.Expr:
    return 1 / sp.sqrt(2 * length * second_radius)


def printed_rate(thickness: sp.Expr, poisson: sp.Expr, second_radius: sp.Expr) -> sp.Expr:
    """Return the same as a handbook has it."""
    fourth_power = 3 * (1 - poisson**2) / (second_radius * thickness) ** 2
    return sp.Pow(fourth_power, sp.Rational(1, 4), evaluate=False)


def travelled(
    start: tuple[sp.Expr, sp.Expr], phase: sp.Expr, growth: sp.Expr = sp.S.Zero
) -> tuple[sp.Expr, sp.Expr]:
    """Return the real and imaginary part of (ψ + iH) exp(growth - (1 + i) phase)."""
    (a, b), size, cos, sin = start, sp.exp(growth - phase), sp.cos(phase), sp.sin(phase)
    return size * (a * cos + b * sin), size * (b * cos - a * sin)


def along_meridian(slopes: Mapping[sp.Symbol, sp.Expr]) -> Derivative:
    """Return d/ds, for expressions in symbols whose own slopes are given."""
    return lambda f: sp.Add(*(sp.diff(f, symbol) * slope for symbol, slope in slopes.items()))


@cache
def wave() -> EdgeWave:
    """Reduce the six equations to Meissner's two, and solve those for a large β."""
    equations = theory.bending_equations()
    dpsi, ddpsi, dH, ddH = sp.symbols("psiprime psiprimeprime Hprime Hprimeprime")
    unloaded = dict.fromkeys((theory.V, theory.p_r, theory.p_z), sp.S.Zero)
    unloaded |= {theory.C: 1 / (1 - nu**2), theory.D: ell**2, theory.chi: psi / ell}
    slope = dict(zip(theory.STATE, equations.slopes.xreplace(unloaded), strict=True))
    (u,) = sp.solve(slope[H] - dH, theory.u)
    (m,) = sp.solve(slope[theory.chi] - dpsi / ell, theory.m)
    state = {theory.u: u, theory.m: m}

    geometry = {r: sp.cos(phi), phi: rho * sp.sin(phi) / r}
    geometry[beta] = -beta / 2 * along_meridian(geometry)(sp.log(r / sp.sin(phi)))
    d = along_meridian(geometry | {psi: dpsi, dpsi: ddpsi, H: dH, dH: ddH})
    meissner = [
        in_cosines((d(value) - slope[key].xreplace(state)) * factor)
        for (key, value), factor in zip(state.items(), (1 / r, 1 / (r * ell)), strict=True)
    ]

    rate = -(1 + sp.I) * beta - alpha
    trial = {psi: 1, dpsi: rate, ddpsi: rate**2 + d(rate)}
    trial |= {y: -sp.I * trial[x] for x, y in ((psi, H), (dpsi, dH), (ddpsi, ddH))}
    trial[ell] = sp.sin(phi) / (2 * beta**2 * r)
    residuals = [sp.expand(equation.xreplace(trial)) for equation in meissner]
    (spreading,) = sp.solve(residuals[0].coeff(beta, 1).coeff(sp.I), alpha)
    for residual in residuals:
        confirm("the wave solves the leading order", in_cosines(residual.coeff(beta, 2)))
        confirm("and the next", in_cosines(residual.coeff(beta, 1).subs(alpha, spreading)))
        confirm(
            "and a cylinder",
            in_cosines(residual.subs(alpha, spreading).subs({phi: sp.pi / 2, rho: 0})),
        )
    confirm("its amplitude falls as 1/sqrt(rβ)", in_cosines(d(sp.log(r * beta)) / 2 - spreading))

    real, imaginary = -sigma * beta - alpha, -sigma * beta
    slopes = {dpsi: real * psi - imaginary * H, dH: imaginary * psi + real * H}
    angles = {sp.sin(phi): sin_phi, sp.cos(phi): cos_phi}
    results = {
        name: in_cosines(result.xreplace(unloaded).xreplace(state))
        .xreplace(slopes)
        .xreplace(angles)
        for name, result in equations.results.items()
    }
    s, Y = sp.symbols("s Y")
    steps = (
        Step(
            "Without load V vanishes, and u and m can be eliminated. That leaves Meissner's two "
            "equations for H and ψ = Etℓχ, where ℓ² = D/(Et), ρ = R₂/R₁ and R₂ = r/sin φ.",
            *((equation, 0) for equation in meissner),
        ),
        Step(
            "In a thin shell β is large, and this wave satisfies them in the orders β² and β. On a "
            "cylinder it is exact. With α = 0 and a constant β it is Geckeler's approximation.",
            (Y, psi + sp.I * H),
            (sp.Derivative(Y, s), -((1 + sp.I) * sigma * beta + alpha) * Y),
            (beta, decay_rate(ell, R2)),
            (alpha, sp.factor(spreading)),
        ),
    )
    return EdgeWave(results, sp.factor(spreading).xreplace(angles), steps)


def in_cosines(expression: sp.Expr) -> sp.Expr:
    """Multiply out, with no square of a sine left."""
    squares = {sine**2: 1 - cosine**2 for sine, cosine in _PAIRS}
    numerator, denominator = sp.fraction(sp.together(expression))
    return sp.expand(sp.cancel(sp.expand(sp.expand(numerator).subs(squares)) / denominator))


_PAIRS = ((sp.sin(phi), sp.cos(phi)), (sin_phi, cos_phi))
