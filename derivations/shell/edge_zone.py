"""Closed-form corrections to the membrane forces near the base of any shell of revolution."""

from collections.abc import Callable, Iterator

import sympy as sp

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Step
from ..records.symbols import with_symbols
from .compatibility import (
    LEAST_ERROR,
    STEP,
    Amplitude,
    Define,
    JunctionSide,
    amplitudes,
    membrane_state,
    result,
    side_of,
)
from .definitions import Placeholders
from .edge_forces import amplitude_of, edge_loads
from .kirchhoff_love import bending_equations, m, nu, r
from .loads import cos_phi, sin_phi
from .waves import (
    R2,
    along_meridian,
    alpha,
    beta,
    decay_rate,
    ell,
    gyration,
    printed_rate,
    rho,
    travelled,
    wave,
)

s = sp.Symbol("s", nonnegative=True)
phi, t = sp.symbols("phi t", positive=True)
N_s, N_theta, k1 = sp.symbols("N_s N_theta k1", real=True)
dN_s, dN_theta, d2N_s, d2N_theta = sp.symbols("dN_s dN_theta d2N_s d2N_theta", real=True)
ARGUMENTS = [
    Argument(s, "distance from the base, along the meridian", "m"),
    Argument(r, "radius of the base", "m"),
    Argument(
        phi, "angle from the upward axis to the outward normal, at the base", "rad", below=sp.pi
    ),
    Argument(t, "thickness of the wall", "m"),
    Argument(nu, "Poisson's ratio", above=-1, at_most=sp.S.Half),
    Argument(N_s, "meridional membrane force at the base", "N/m"),
    Argument(N_theta, "hoop membrane force at the base", "N/m"),
    Argument(k1, "meridional curvature at the base, negative on a dome", "1/m", default=0),
    Argument(dN_s, "dN_s/ds at the base, with s running upwards", "N/m^2", default=0),
    Argument(dN_theta, "dN_theta/ds at the base", "N/m^2", default=0),
    Argument(d2N_s, "d²N_s/ds² at the base", "N/m^3", default=0),
    Argument(d2N_theta, "d²N_theta/ds² at the base", "N/m^3", default=0),
]
ERROR = (
    "with all optional arguments, 5 % of the peak for t <= r sin φ/100 and 10 % beyond, but twice "
    "that in a pinned moment; without them 4ε((1 + |k1|R₂)N + R₂N')/|N_theta - nu N_s| of it, "
    "where ε = sqrt(t/R₂), N = |N_s| + |N_theta| and N' = |dN_s| + |dN_theta|; in either case no "
    f"less than {LEAST_ERROR}. This holds up to βs = 4 and s = r/2, if no other edge or kink in "
    "the load lies within 15/β, and R₂/R₁ changes steadily and by at most 0.3 within 6/β"
)
_RESULTS = {
    "meridional_correction": ("meridional_force", "Addition to the meridional membrane force"),
    "hoop_correction": ("hoop_force", "Addition to the hoop membrane force"),
    "shear_force": ("shear_force", "Transverse shear force"),
    "meridional_moment": ("meridional_moment", "Meridional moment"),
}
# d/ds down the meridian, near the base.
_DOWN = {r: cos_phi, sin_phi: -k1 * cos_phi, cos_phi: k1 * sin_phi}
_DOWN |= {N_s: -dN_s, dN_s: -d2N_s, N_theta: -dN_theta, dN_theta: -d2N_theta}


@with_symbols(
    {
        "meridional_correction_*": "ΔN_s",
        "hoop_correction_*": "ΔN_theta",
        "shear_force_*": "Q",
        "meridional_moment_*": "M_s",
    }
)
def derive() -> Derivation:
    return Derivation(
        "edge_zone",
        [*_formulas("pinned"), *_formulas("clamped")],
        title="Edge zone at the base of a shell",
        summary=(
            "A support keeps the base from changing its radius, as membrane theory would have it "
            "do. These functions give the bending that results, for any meridian and load, from "
            "the membrane forces at the base and their derivatives. Add the corrections to the "
            "membrane forces. A shell file with `parts` gives the same with no such input."
        ),
        steps=[
            *bending_equations().steps,
            *wave().steps,
            STEP,
            Step(
                "Up the meridian, β and cos φ/r are continued from their values and slopes at the "
                "base. The phase x is the integral of β. The membrane state's own moment is taken "
                "at the base, and fades as β⁻³ where β grows: a rule that a search for the worst "
                "case chose."
            ),
        ],
    )


def _formulas(support: str) -> Iterator[Formula]:
    definitions = Placeholders(argument.symbol.name for argument in ARGUMENTS)
    define, show = definitions.define, definitions.show

    def by_edge_forces(side: JunctionSide) -> Amplitude:
        return amplitude_of(side, *edge_loads([side], support, "", show))

    base, computed = _results(define, lambda side: amplitudes([side], support, define)[0])
    _, printed = _results(lambda stem, value: show(stem, value, 5), by_edge_forces, is_printed=True)
    size = abs(N_s) + abs(N_theta) + (abs(dN_s) + abs(dN_theta)) / base[beta]
    shear = size / (base[beta] * base[R2])
    scales = shear / sp.sin(phi), size, shear, shear / base[beta]
    for (name, (key, meaning)), scale in zip(_RESULTS.items(), scales, strict=True):
        yield definitions.formula(
            f"{name}_{support}",
            computed[key],
            ARGUMENTS,
            _conditions(support, base[beta], base[R2]),
            meaning=f"{meaning} near a {support} base",
            unit="N m/m" if name == "meridional_moment" else "N/m",
            evidence=Evidence.approximation(ERROR),
            textbook=printed[key],
            scale=scale,
        )


def _results(
    define: Define, solve: Callable[[JunctionSide], Amplitude], *, is_printed: bool = False
) -> tuple[dict[sp.Symbol, sp.Expr], dict[str, sp.Expr]]:
    """Return the values at the base, and the results at the distance s from it."""
    down = along_meridian(_DOWN)
    base = {r: r, sin_phi: sp.sin(phi), cos_phi: sp.cos(phi), ell: define("ell", gyration(t, nu))}
    base[R2] = define("R_2", r / sp.sin(phi))
    base[rho] = -k1 * base[R2]
    decay = printed_rate(t, nu, base[R2]) if is_printed else decay_rate(base[ell], base[R2])
    base[beta] = define("beta", decay)
    base[alpha] = define("alpha", wave().spreading.xreplace(base))
    state = {
        key: define(f"{'M' if key == m else key}_0", sp.factor_terms(sp.expand(f)).xreplace(base))
        for key, f in membrane_state(N_s, N_theta, down).items()
    }
    start = solve(JunctionSide(side_of(-1, base), state))

    # The squares are exact to their order on a cone, and keep the phase rising for any s.
    growth = define("mu", sp.expand(s * down(sp.log(r / sin_phi)) / 4).xreplace(base))
    phase = define("x", base[beta] * s * (1 + growth + growth**2))
    rate = define("beta_s", base[beta] * (1 + 2 * growth + 3 * growth**2))
    start = define("A", start[0]), define("B", start[1])
    turn, push = travelled(start, phase, base[alpha] * s)
    here = {
        beta: rate,
        r: sp.S.One,
        sin_phi: 2 * base[ell] * rate**2,
        cos_phi: define("c", (cos_phi / r - s * down(cos_phi / r)).xreplace(base)),
    }
    here[alpha] = wave().spreading.xreplace(base | here)
    local, amplitude = side_of(-1, base | here), (define("psi", turn), define("H", push))

    results = {key: result(key, local, amplitude) for key, _ in _RESULTS.values()}
    results["meridional_moment"] += state[m] * sp.Min(1, base[beta] / rate) ** 3
    return base, results


def _conditions(support: str, rate: sp.Expr, radius: sp.Expr) -> Iterator[Condition]:
    rule = "the edge zone is narrow only while t <= r*sin(phi)/16; use solve_bending"
    yield Condition(16 * t <= r * sp.sin(phi), t, rule)
    rule = "the meridian must turn little in the zone: k1^2*r*t <= sin(phi)^3/16; use solve_bending"
    yield Condition(16 * k1**2 * r * t <= sp.sin(phi) ** 3, k1, rule)
    rule = "the membrane forces must change little in the zone; use solve_bending"
    is_slow = 15 * (abs(d2N_s) + abs(d2N_theta)) <= rate**2 * (abs(N_s) + abs(N_theta))
    yield Condition(is_slow, d2N_theta, rule)
    if support == "clamped":
        # Both sizes vanish where the rotation is known to: on a pipe, and on a sphere, in pressure.
        rotation = sp.Min(abs(N_s), abs(N_theta - N_s))
        is_minor = rate * radius * abs(N_theta - nu * N_s) >= 10 * rotation
        rule = (
            "N_theta is so near nu*N_s that the rotation of the membrane state decides the result; "
            "give dN_s and dN_theta"
        )
        yield Condition(is_minor | (abs(dN_s) + abs(dN_theta) > 0), dN_theta, rule)
