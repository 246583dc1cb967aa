"""Membrane forces, from the equilibrium of the shell above a parallel."""

from collections.abc import Iterator

import sympy as sp

from ..formula import Argument, Formula, Step
from ..progress import announce
from . import loads
from .builder import Builder
from .integrals import Definite, integral, plan_area, projected_area
from .stable_forms import is_at
from .surface import Surface

_LONGEST_INLINE = 4
q = sp.Symbol("q", real=True)
thickness, modulus = sp.symbols("thickness modulus", positive=True)
poisson = sp.Symbol("poisson", real=True)
SECTION = [
    Argument(thickness, "thickness of the wall", "m"),
    Argument(modulus, "Young's modulus", "Pa"),
    Argument(poisson, "Poisson's ratio", above=-1, at_most=sp.S.Half),
]


def membrane_steps() -> Iterator[Step]:
    n_s, n_theta, p_z, p_n, k1, k2 = sp.symbols("N_s N_theta p_z p_n k_1 k_2")
    r, s, phi, total = sp.symbols("r s varphi P")
    yield Step(
        "The meridional force carries the load above a parallel. Per radian that load is qP, "
        "counted upwards, where s is the arc length from the free upper edge.",
        (n_s * r * sp.sin(phi), q * total),
        (q * total, sp.Integral(p_z * r, s)),
    )
    yield Step(
        "Equilibrium along the normal gives the hoop force. At a closed crown both forces are "
        "the limits of these expressions.",
        (k1 * n_s + k2 * n_theta + p_n, 0),
    )
    cosine = {loads.cos_phi: sp.cos(phi)}
    for name, load in loads.LOADS.items():
        yield Step(
            f"For {name.replace('_', ' ')}, q is the {load.meaning}.",
            (p_z, q * load.upward.xreplace(cosine)),
            (p_n, q * load.normal.xreplace(cosine)),
        )


def membrane_formulas(builder: Builder) -> Iterator[Formula]:
    weight = builder.surface.r * builder.surface.length_element
    totals = {
        "self_weight": integral(
            builder, weight, builder.antiderivative(weight), builder.top, builder.u
        ).times(-1),
        "snow": projected_area(builder, builder.top, builder.u).times(-1),
        "pressure": plan_area(builder, builder.top, builder.u),
    }
    for name, total in totals.items():
        announce(f"balancing {name.replace('_', ' ')}")
        yield from _forces(builder, name, total)


def _forces(builder: Builder, name: str, total: Definite) -> Iterator[Formula]:
    surface, tidy, load = builder.surface, builder.algebra.tidy, loads.LOADS[name]
    value, shown = builder.value, builder.shown
    second_radius = tidy(-1 / surface.k2)
    per_load = tidy(1 / (surface.r * surface.sin_phi))
    coupling = tidy(second_radius * surface.k1)
    normal, unsigned = _normal_load(surface, load)
    direct = tidy(second_radius * normal)

    at_crown = load.upward.subs(loads.cos_phi, 1) * value(second_radius) / 2
    elsewhere = builder.define("carried", total.value) * value(per_load)
    meridional = builder.define(
        "n_s", sp.Piecewise((at_crown, _is_crown(builder)), (elsewhere, True))
    )
    hoop_terms = value(direct) * abs(value(unsigned)), value(coupling) * meridional
    size = abs(q) * (abs(meridional) + abs(hoop_terms[0]) + abs(hoop_terms[1]))

    carried = total.textbook
    if sp.count_ops(carried) > _LONGEST_INLINE:
        carried = builder.define("P", carried)
    shown_meridional = carried * shown(per_load)
    shown_hoop = shown(direct) * abs(shown(unsigned)) + carried * shown(tidy(coupling * per_load))

    places = [
        builder.domain.argument(builder.u, "coordinate on the meridian", below=builder.top),
        builder.domain.argument(builder.top, "coordinate of the free upper edge"),
    ]
    intensity = Argument(q, load.meaning, "Pa")
    under = name.replace("_", " ")
    for direction, force, textbook in (
        ("meridional", meridional, shown_meridional),
        ("hoop", sum(hoop_terms), shown_hoop),
    ):
        yield builder.formula(
            f"{direction}_force_{name}",
            q * force,
            places,
            [intensity],
            meaning=f"{direction.capitalize()} membrane force under {under}, tension positive",
            unit="N/m",
            evidence=total.evidence,
            textbook=q * textbook,
            scale=size,
            refusal="the meridian is flat there, or meets the axis",
        )
    if name == "self_weight":
        compliance = value(surface.r) / (modulus * thickness)
        yield builder.formula(
            f"radial_displacement_{name}",
            q * compliance * (sum(hoop_terms) - poisson * meridional),
            places,
            [intensity, *SECTION],
            meaning=f"Displacement away from the axis under {under}, outside the edge zone",
            unit="m",
            evidence=total.evidence,
            textbook=q
            * shown(surface.r)
            * (shown_hoop - poisson * shown_meridional)
            / (modulus * thickness),
            scale=size * abs(compliance),
        )


def _normal_load(surface: Surface, load: loads.Load) -> tuple[sp.Expr, sp.Expr]:
    """Return f and g, where the load along the normal is f*|g| and g has no fixed sign."""
    cos_phi, size = loads.cos_phi, abs(loads.cos_phi)
    if load.normal.has(size) and surface.turning_factors:
        return (load.normal / size).xreplace({cos_phi: surface.cos_phi}), surface.cos_phi
    known = {
        size: surface.algebra.sign(surface.cos_phi) * surface.cos_phi,
        cos_phi: surface.cos_phi,
    }
    return load.normal.xreplace(known), sp.S.One


def _is_crown(builder: Builder) -> sp.Basic:
    """Return the condition that the point is a closed crown, on the axis."""
    shell, domain = builder.shell, builder.domain
    for place in [*(domain.lower if shell.direction > 0 else domain.upper), shell.top]:
        r, z = (part.subs(builder.u, place) for part in (shell.r, shell.z))
        if sp.expand(r) == 0 and not z.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            return is_at(domain, place)
    if shell.at_edge(shell.r, "top") == 0:
        return sp.Eq(builder.u, builder.top) & (builder.value(builder.surface.r) <= 0)
    return sp.false
