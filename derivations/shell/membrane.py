"""Membrane forces, from the equilibrium of the shell above a parallel."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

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
MODULUS = Argument(modulus, "Young's modulus", "Pa")
POISSON = Argument(poisson, "Poisson's ratio", above=-1, at_most=sp.S.Half)
_NO_VALUE = "the meridian is flat there, meets the axis, or has an infinite curvature"
_MEMBRANE_ONLY = "by membrane theory alone (not valid near an edge or a junction)"


class Forces(NamedTuple):
    """The membrane forces at the coordinate, and the size of their terms."""

    meridional: Definite
    hoop: Definite
    size: sp.Expr


def membrane_steps(names: Sequence[str]) -> Iterator[Step]:
    n_s, n_theta, p_z, p_n, k1, k2 = sp.symbols("N_s N_theta p_z p_n k_1 k_2")
    r, s, phi, total = sp.symbols("r s varphi P")
    yield Step(
        "The meridional force carries the load above a parallel. Per radian that load is qP, "
        "counted upwards, where s is the arc length from the free upper edge. Below the support, "
        "P is minus the load further down.",
        (n_s * r * sp.sin(phi), q * total),
        (q * total, sp.Integral(p_z * r, s)),
    )
    yield Step(
        "Equilibrium along the normal gives the hoop force. At a closed crown both forces are "
        "the limits of these expressions.",
        (k1 * n_s + k2 * n_theta + p_n, 0),
    )
    cosine = {loads.cos_phi: sp.cos(phi)}
    for name in names:
        load = loads.LOADS[name]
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
    """The membrane state of one meridian for q = 1.

    It bears the part `borne`, which lies above it or, if it `hangs` from the support, below it.
    With `has_ring_load` that load acts on its edge that is away from the support.
    """

    def __init__(
        self,
        builder: Builder,
        name: str,
        borne: "Membrane | None" = None,
        *,
        hangs: bool = False,
        has_ring_load: bool = True,
    ) -> None:
        self.builder, self.name, self.borne = builder, name, borne
        self.hangs, self._has_ring_load = hangs, has_ring_load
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
        if "base" in shell.poles:
            return is_at(builder.u, shell.base)
        for end in [*(domain.lower if shell.direction > 0 else domain.upper), shell.top]:
            r, z = (part.subs(builder.u, end) for part in (shell.r, shell.z))
            is_finite = not z.has(sp.nan, sp.zoo, sp.oo, -sp.oo)
            if end in builder.ends and sp.expand(r) == 0 and is_finite:
                return is_at(builder.u, end)
        if shell.is_closed:
            return sp.Eq(builder.u, builder.top) & (builder.value(builder.surface.r) <= 0)
        return sp.false

    def _carried(self, place: sp.Expr) -> Definite:
        """Return P, the upward load per radian on all that lies above the place.

        Below the support that includes the reaction, and so it balances the load further down.
        """
        builder = self.builder
        free_edge = builder.base if self.hangs else builder.top
        own = (
            self._load_between(place, free_edge, free_edge).times(-1)
            if self.hangs
            else self._load_between(free_edge, place, free_edge)
        )
        if (borne := self.borne) is None:
            return own
        handed = borne.carried(borne.builder.top if self.hangs else borne.builder.base)
        stem = f"P_{borne.builder.shell.name}"
        return Definite(
            builder.define(f"carried{stem[1:]}", handed.value) + own.value,
            builder.show(stem, handed.textbook) + own.textbook,
            own.evidence if handed.evidence == Evidence.symbolic() else handed.evidence,
        )

    def _load_between(self, upper: sp.Expr, lower: sp.Expr, free_edge: sp.Expr) -> Definite:
        builder = self.builder
        match self.name:
            case "self_weight":
                weight = builder.surface.r * builder.surface.length_element
                own = integral(builder, weight, builder.antiderivative(weight), upper, lower)
                return own.times(self.load.upward)
            case "snow":
                return projected_area(builder, upper, lower).times(-1)
            case "pressure":
                return plan_area_across_a_bulge(builder, upper, lower)
            case "liquid":
                return self.liquid.lift(upper, lower)
        r = builder.surface.r if self._has_ring_load else sp.S.Zero
        computed, shown = builder.value(r, free_edge), builder.shown(r, free_edge)
        return Definite(-computed, -shown, Evidence.symbolic())

    @cached_property
    def forces(self) -> Forces:
        builder, surface, u = self.builder, self.builder.surface, self.builder.u
        value, shown, tidy = builder.value, builder.shown, builder.algebra.tidy
        total, second_radius = self.carried(u), surface.second_radius
        per_load = tidy(1 / (surface.r * surface.sin_phi))
        coupling = tidy(second_radius * surface.k1)

        facing = -1 if "base" in builder.shell.poles else 1
        upward = self.load.upward.xreplace({loads.cos_phi: facing, loads.depth: self.depth(u)})
        elsewhere = builder.define("carried", total.value) * value(per_load)
        at_crown = facing * upward * value(second_radius) / 2, self.is_crown()
        meridional = builder.define("n_s", sp.Piecewise(at_crown, (elsewhere, True)))
        direct, shown_direct = self._hoop_from_normal_load()
        hoop = direct + value(coupling) * meridional
        size = abs(meridional) + abs(direct) + abs(value(coupling) * meridional)
        if self.name == "liquid":
            size += self.liquid.head(u) * (1 + abs(value(coupling))) * abs(value(second_radius))

        carried = builder.show("P", total.textbook)
        shown_hoop = shown_direct + carried * shown(tidy(coupling * per_load))
        return Forces(
            Definite(meridional, carried * shown(per_load), total.evidence),
            Definite(hoop, shown_hoop, total.evidence),
            size,
        )

    def formulas(self) -> Iterator[Formula]:
        builder, surface = self.builder, self.builder.surface
        meridional, hoop, size = self.forces
        places, under = builder.point_below_top(), self.name.replace("_", " ")
        for direction, force in (("meridional", meridional), ("hoop", hoop)):
            yield builder.formula(
                f"{direction}_force_{self.name}",
                q * force.value,
                places,
                self.arguments(),
                meaning=f"{direction.capitalize()} force under {under}, {_MEMBRANE_ONLY}",
                unit="N/m",
                symbol="N_s" if direction == "meridional" else "N_theta",
                evidence=force.evidence,
                textbook=briefly(q * force.textbook),
                scale=abs(q) * size,
                refusal=_NO_VALUE,
            )
        if self.name == "self_weight":
            compliance = q / (modulus * thickness * builder.shell.thickness)
            radius, shown_radius = builder.value(surface.r), builder.shown(surface.r)
            yield builder.formula(
                f"radial_displacement_{self.name}",
                compliance * radius * (hoop.value - poisson * meridional.value),
                places,
                self.arguments(THICKNESS, MODULUS, POISSON),
                meaning=f"Displacement away from the axis under {under}, {_MEMBRANE_ONLY}",
                unit="m",
                symbol="Delta u",
                evidence=hoop.evidence,
                textbook=briefly(
                    compliance * shown_radius * (hoop.textbook - poisson * meridional.textbook),
                    [poisson],
                ),
                scale=size * abs(compliance * radius),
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
