"""Membrane forces, from the equilibrium of the shell above a parallel."""

from collections.abc import Iterator
from functools import cache

import sympy as sp

from ..records.formula import Argument, Evidence, Formula, Step
from . import loads
from .builder import Builder
from .definitions import briefly
from .integrals import Definite, integral, plan_area_across_a_bulge, projected_area
from .liquid import Liquid
from .stable_forms import is_at

q = sp.Symbol("q", real=True)
thickness, modulus = sp.symbols("thickness modulus", positive=True)
poisson = sp.Symbol("poisson", real=True)
THICKNESS = Argument(thickness, "thickness of the wall", "m")
POISSON = Argument(poisson, "Poisson's ratio", above=-1, at_most=sp.S.Half)
_NO_VALUE = "the meridian is flat there, meets the axis, or has an infinite curvature"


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
        text = f"For {name.replace('_', ' ')}, q is the {load.meaning}"
        if name == "ring":
            yield Step(f"{text}.", (total, -sp.Symbol("r_top")))
        else:
            yield Step(
                f"{text}{', and d the depth below its level' * (name == 'liquid')}.",
                (p_z, q * load.upward.xreplace(cosine)),
                (p_n, q * load.normal.xreplace(cosine)),
            )


class Membrane:
    """The membrane state of one meridian for q = 1. `above` is that of the part which it bears."""

    def __init__(self, builder: Builder, name: str, above: "Membrane | None" = None) -> None:
        self.builder, self.name, self.above = builder, name, above
        self.load = loads.load_on(name, builder.shell.thickness)
        self.liquid = Liquid(builder)
        self.carried = cache(self._carried)

    def arguments(self, *section: Argument) -> list[Argument]:
        """Return the arguments that follow the parameters."""
        level = Argument(self.builder.level, "height z of the liquid's surface", "m")
        intensity = Argument(q, self.load.meaning, self.load.unit)
        return [intensity, *section, *[level] * (self.name == "liquid")]

    def depth(self, place: sp.Expr) -> sp.Expr:
        return self.liquid.depth(place) if self.name == "liquid" else sp.S.Zero

    def is_crown(self) -> sp.Basic:
        """Return the condition that the point is a closed crown or an apex."""
        builder, shell, domain = self.builder, self.builder.shell, self.builder.domain
        for end in [*(domain.lower if shell.direction > 0 else domain.upper), shell.top]:
            r, z = (part.subs(builder.u, end) for part in (shell.r, shell.z))
            is_finite = not z.has(sp.nan, sp.zoo, sp.oo, -sp.oo)
            if end in builder.ends and sp.expand(r) == 0 and is_finite:
                return is_at(builder.u, end)
        if shell.is_closed:
            return sp.Eq(builder.u, builder.top) & (builder.value(builder.surface.r) <= 0)
        return sp.false

    def _carried(self, place: sp.Expr) -> Definite:
        """Return P, the upward load per radian on all that lies above the place."""
        builder, top = self.builder, self.builder.top
        match self.name:
            case "self_weight":
                weight = builder.surface.r * builder.surface.length_element
                own = integral(builder, weight, builder.antiderivative(weight), top, place)
                own = own.times(self.load.upward)
            case "snow":
                own = projected_area(builder, top, place).times(-1)
            case "pressure":
                own = plan_area_across_a_bulge(builder, top, place)
            case "liquid":
                own = self.liquid.lift(place)
            case _:
                r = sp.S.Zero if self.above else builder.surface.r
                own = Definite(-builder.value(r, top), -builder.shown(r, top), Evidence.symbolic())
        if self.above is None:
            return own
        handed = self.above.carried(self.above.builder.base)
        stem = f"P_{self.above.builder.shell.name}"
        return Definite(
            builder.define(f"carried{stem[1:]}", handed.value) + own.value,
            builder.show(stem, handed.textbook) + own.textbook,
            own.evidence if handed.evidence == Evidence.symbolic() else handed.evidence,
        )

    def formulas(self) -> Iterator[Formula]:
        builder, surface, u = self.builder, self.builder.surface, self.builder.u
        value, shown, tidy = builder.value, builder.shown, builder.algebra.tidy
        total, second_radius = self.carried(u), surface.second_radius
        per_load = tidy(1 / (surface.r * surface.sin_phi))
        coupling = tidy(second_radius * surface.k1)

        upward = self.load.upward.xreplace({loads.cos_phi: 1, loads.depth: self.depth(u)})
        elsewhere = builder.define("carried", total.value) * value(per_load)
        at_crown = upward * value(second_radius) / 2, self.is_crown()
        meridional = builder.define("n_s", sp.Piecewise(at_crown, (elsewhere, True)))
        direct, shown_direct = self._hoop_from_normal_load()
        hoop = direct + value(coupling) * meridional
        size = abs(meridional) + abs(direct) + abs(value(coupling) * meridional)
        if self.name == "liquid":
            size += self.liquid.head(u) * (1 + abs(value(coupling))) * abs(value(second_radius))

        carried = builder.show("P", total.textbook)
        shown_meridional = carried * shown(per_load)
        shown_hoop = shown_direct + carried * shown(tidy(coupling * per_load))

        places, under = builder.point_below_top(), self.name.replace("_", " ")
        for direction, force, textbook in (
            ("meridional", meridional, shown_meridional),
            ("hoop", hoop, shown_hoop),
        ):
            yield builder.formula(
                f"{direction}_force_{self.name}",
                q * force,
                places,
                self.arguments(),
                meaning=f"{direction.capitalize()} membrane force under {under}, tension positive",
                unit="N/m",
                symbol="N_s" if direction == "meridional" else "N_theta",
                role="main" if self.name == "self_weight" else "plain",
                evidence=total.evidence,
                textbook=briefly(q * textbook),
                scale=abs(q) * size,
                refusal=_NO_VALUE,
            )
        if self.name == "self_weight":
            compliance = q / (modulus * thickness * builder.shell.thickness)
            yield builder.formula(
                f"radial_displacement_{self.name}",
                compliance * value(surface.r) * (hoop - poisson * meridional),
                places,
                self.arguments(THICKNESS, Argument(modulus, "Young's modulus", "Pa"), POISSON),
                meaning=f"Displacement away from the axis under {under}, outside the edge zone",
                unit="m",
                symbol="Delta u",
                evidence=total.evidence,
                textbook=briefly(
                    compliance * shown(surface.r) * (shown_hoop - poisson * shown_meridional),
                    [poisson],
                ),
                scale=size * abs(compliance * value(surface.r)),
                refusal=_NO_VALUE,
            )

    def _hoop_from_normal_load(self) -> tuple[sp.Expr, sp.Expr]:
        """Return R₂ times the load along the normal: to compute, and to print."""
        builder, surface = self.builder, self.builder.surface
        normal, size, unsigned = self.load.normal, abs(loads.cos_phi), sp.S.One
        depth = self.depth(builder.u) if normal.has(loads.depth) else sp.S.One
        if normal.has(size) and surface.turning_factors:
            normal, unsigned = normal / size, surface.cos_phi
        known = {
            size: builder.algebra.sign(surface.cos_phi) * surface.cos_phi,
            loads.cos_phi: surface.cos_phi,
            loads.depth: sp.S.One,
        }
        signed = builder.algebra.tidy(surface.second_radius * normal.xreplace(known))
        computed = builder.value(signed) * abs(builder.value(unsigned)) * depth
        shown_depth = self.liquid.shown_depth(builder.u) if normal.has(loads.depth) else sp.S.One
        cosine = builder.shown(unsigned)
        cosine = builder.facing * cosine if builder.facing and unsigned != 1 else abs(cosine)
        printed = builder.shown(signed) * cosine * shown_depth
        return computed, printed
