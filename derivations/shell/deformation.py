"""How a membrane state deforms, in local quantities that stay finite at a crown and an apex.

With w = P/r² they are R₂, ρ = R₂/R₁, h = R₂'/sin φ, η = R₂ρ'/sin φ, ζ = rη' and ξ = ζ'.
"""

from collections.abc import Mapping
from functools import cache

import sympy as sp

from ..records.substitution import confirm
from .compatibility import membrane_state
from .kirchhoff_love import chi, m, nu, r
from .loads import Load, cos_phi, depth, sin_phi
from .surface import Surface
from .waves import R2, along_meridian, ell, in_cosines, rho

h, eta, zeta, xi, w = sp.symbols("h eta zeta xi w", real=True)
# Constant on a stretch of the meridian: the sign of cos φ, and 1 under a liquid or 0 above it.
facing, wet = sp.symbols("facing wet", real=True)
chi_per_radius, shear = sp.symbols("kappa Q", real=True)


def shape(surface: Surface) -> dict[sp.Symbol, sp.Expr]:
    """Return the local quantities of a meridian, as expressions in its x."""
    algebra = surface.algebra.trial()
    values = {r: surface.r, sin_phi: surface.sin_phi, cos_phi: surface.cos_phi}
    values[R2] = surface.second_radius
    values[rho] = algebra.tidy(-values[R2] * surface.k1)
    values[h] = algebra.tidy(slope_on(surface, values[R2]) / surface.sin_phi)
    values[eta] = algebra.tidy(values[R2] * slope_on(surface, values[rho]) / surface.sin_phi)
    values[zeta] = algebra.tidy(surface.r * slope_on(surface, values[eta]))
    values[xi] = slope_on(surface, values[zeta])
    return values


def slope_on(surface: Surface, quantity: sp.Expr) -> sp.Expr:
    algebra = surface.algebra.trial()
    return algebra.tidy(algebra.tidy(quantity.diff(algebra.x)) / surface.length_element)


def with_signs(component: sp.Expr) -> sp.Expr:
    return sp.S(component).xreplace({abs(cos_phi): facing * cos_phi})


@cache
def deformation(load: Load) -> dict[sp.Symbol, sp.Expr]:
    """Return the membrane state as `membrane_state` does, but with no division by r or sin φ.

    It also has χ/r and, for points off the axis, the shear force that balances its moments.
    """
    p_z, p_n, p_s = map(with_signs, (load.upward, load.normal, load.tangential))
    slopes = {
        r: cos_phi,
        sin_phi: cos_phi * rho / R2,
        cos_phi: -sin_phi * rho / R2,
        R2: h * sin_phi,
        rho: eta * sin_phi / R2,
        eta: zeta / r,
        zeta: xi,
        h: -(eta * cos_phi + rho * (1 - rho) + 2 * rho * h * cos_phi) / r,
        w: (p_z - 2 * w * cos_phi) / r,
        depth: wet * sin_phi,
    }
    d = along_meridian(slopes)
    state = membrane_state(R2 * w, R2 * (p_n - rho * w), d)

    per_radius = sp.expand(
        2 * h * p_n + (R2 * d(p_n) + (rho + nu) * p_s) / sin_phi - (eta + h * (1 + rho)) * w
    )
    bending = (1 + nu) * cos_phi * per_radius + sp.expand(r * d(per_radius))
    regular = {chi: r * per_radius, m: -(ell**2) * sp.expand(bending.xreplace({r: R2 * sin_phi}))}
    defined = {r: R2 * sin_phi, h: (1 - rho) * cos_phi / sin_phi**2}
    confirm("h has this slope", in_cosines((d(defined[h]) - slopes[h]).xreplace(defined)))
    for key, form in regular.items():
        confirm(
            "the regular form equals the plain one",
            in_cosines((form - state[key]).xreplace(defined)),
        )
    balance = d(regular[m]) - ell**2 * (1 - nu) * cos_phi * d(per_radius)
    hoop = hoop_moment(
        {m: regular[m], chi_per_radius: per_radius}, {x: x for x in (nu, ell, cos_phi)}
    )
    confirm(
        "the shear force balances the moments",
        in_cosines((d(r * regular[m]) - hoop * cos_phi - r * balance).xreplace(defined)),
    )
    own_shear = -(ell**2) * sp.expand((-r * balance / ell**2).xreplace({r: R2 * sin_phi})) / r
    return state | regular | {chi_per_radius: per_radius, shear: own_shear}


def hoop_moment(state: Mapping[sp.Symbol, sp.Expr], at: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Return that of a membrane state, from its meridional moment and its rotation."""
    curvature = -state[chi_per_radius] * at[cos_phi]
    return at[nu] * state[m] + (1 - at[nu] ** 2) * at[ell] ** 2 * curvature


@cache
def by_cause(load: Load) -> dict[sp.Symbol, dict[sp.Expr, sp.Expr]]:
    """Return χ/r, -M/ℓ² and -Qr/ℓ² as the factors of w, d, `wet` and 1. Loads share that of w."""
    state = deformation(load)
    forms = {chi: state[chi] / r, m: -state[m] / ell**2, shear: -state[shear] * r / ell**2}
    return {
        key: {
            cause: _nested(factor)
            for cause, factor in sp.collect(
                sp.expand(form), [w, depth, wet], evaluate=False
            ).items()
        }
        for key, form in forms.items()
    }


def _nested(polynomial: sp.Expr) -> sp.Expr:
    content, rest = sp.factor_terms(polynomial).as_independent(sp.Add, as_Add=False)
    return content * (sp.horner(rest, h, eta, cos_phi, rho) if rest.is_Add else rest)
