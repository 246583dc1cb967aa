"""A liquid that fills a shell to any level."""

from functools import cache, cached_property

import sympy as sp

from ..records.formula import Evidence, Root
from .builder import Builder
from .domain import ROUND_OFF
from .integrals import Definite, integral, plan_area, shown_integral

_BY_ROOT = Evidence.numerical("a root finds where the liquid's surface meets the meridian")


class Liquid:
    """The depth and the lift of a liquid of unit weight, at places on one meridian."""

    def __init__(self, builder: Builder) -> None:
        self.builder, self.level = builder, builder.level
        self.is_wet, self.waterline = cache(self._is_wet), cache(self._waterline)

    def height(self, place: sp.Expr) -> sp.Expr:
        builder = self.builder
        return builder.define("z", builder.value(builder.algebra.in_x(builder.shell.z), place))

    def head(self, place: sp.Expr) -> sp.Expr:
        """Return the size of the lengths from which a depth is computed."""
        return sp.sqrt(self.level**2 + self.builder.value(self.builder.surface.r, place) ** 2)

    def _is_wet(self, place: sp.Expr) -> sp.Basic:
        # The margin keeps the waterline inside its bracket, however the heights round.
        return self.level - self.height(place) > 4 * ROUND_OFF * self.head(place)

    def is_dry(self, place: sp.Expr) -> sp.Basic:
        return self.height(place) - self.level > 4 * ROUND_OFF * self.head(place)

    def depth(self, place: sp.Expr) -> sp.Expr:
        return self.builder.define("d", sp.Max(self.level - self.height(place), 0, evaluate=False))

    def _waterline(self, place: sp.Expr) -> sp.Expr:
        """Return the highest wet coordinate, given a place that is wet."""
        builder, z, u, top = self.builder, self.builder.shell.z, self.builder.u, self.builder.top
        if z.diff(u).has(u):
            s = builder.fresh("xi", real=True)
            height = builder.algebra.at(builder.stable(builder.algebra.in_x(z)), s)
            crossing = Root(height - self.level, s, *(top, place)[:: builder.shell.direction])
        else:
            crossing = sp.factor_terms((self.level - z.subs(u, 0)) / z.diff(u))
        return builder.define(f"{u}_level", sp.Piecewise((crossing, self.is_dry(top)), (top, True)))

    def shown_height(self, place: sp.Expr) -> sp.Expr:
        return self.builder.definitions.with_fixed(
            self.builder.shell.z.xreplace({self.builder.u: place})
        )

    def shown_depth(self, place: sp.Expr) -> sp.Expr:
        stem = {self.builder.u: "d", self.builder.top: "d_top"}.get(place, "d_base")
        return self.builder.show(stem, sp.Max(self.level - self.shown_height(place), 0), 0)

    @cached_property
    def shown_waterline(self) -> sp.Expr:
        """The coordinate of the liquid's surface, or of the top edge if that is under it."""
        builder, z, u = self.builder, self.builder.shell.z, self.builder.u
        if z.diff(u).has(u):
            s, lowest = builder.fresh("xi", real=True), u if builder.edges() else builder.base
            ends = (builder.top, lowest)[:: builder.shell.direction]
            crossing = Root(z.xreplace({u: s}) - self.level, s, *ends)
        else:
            crossing = sp.factor_terms((self.level - z.subs(u, 0)) / z.diff(u))
        is_below_top = self.level < self.shown_height(builder.top)
        return builder.show(
            f"{u}_level", sp.Piecewise((crossing, is_below_top), (builder.top, True))
        )

    def lift(self, upper: sp.Expr, lower: sp.Expr) -> Definite:
        """Return the integral of depth times r dr between two places, which is taken by parts."""
        builder, surface = self.builder, self.builder.surface
        if upper == lower or surface.dr == 0:
            return Definite(sp.S.Zero, sp.S.Zero, Evidence.symbolic())
        if builder.shell.is_flat:
            area = plan_area(builder, upper, lower)
            depth, shown_depth = self.depth(builder.top), self.shown_depth(builder.u)
            return Definite(depth * area.value, shown_depth * area.textbook, area.evidence)
        slices = surface.r**2 * surface.sin_phi * surface.length_element
        found = builder.antiderivative(slices)
        first_wet, shown_first_wet = self._first_wet(upper, lower)
        volume = integral(builder, slices, found, first_wet, lower)
        depth, rise = self.level - self.height(lower), builder.shell.z.diff(builder.u)
        computed = (
            depth * builder.value(surface.r, lower) ** 2
            - self.depth(upper) * builder.value(surface.r, upper) ** 2
        )
        printed = sum(
            sign * self.shown_depth(at) * builder.shown(surface.r, at) ** 2
            for sign, at in ((1, lower), (-1, upper))
        )
        below = shown_integral(builder, slices, found, shown_first_wet, lower)
        below = builder.show(
            "V" if builder.u in (upper, lower) else f"V_{builder.shell.name}", sp.pi * below
        )
        if is_linear := not rise.has(builder.u):
            # With the depth at the waterline as it was rounded, that rounding has no effect.
            left = depth + rise * builder.define("Delta", lower - first_wet)
            squares = (builder.value(surface.r, at) ** 2 for at in (lower, first_wet))
            computed = depth * next(squares) - left * next(squares)
        return Definite(
            sp.Piecewise(((computed - volume.value) / 2, self.is_wet(lower)), (0, True)),
            sp.Piecewise(
                (printed / 2 - below / (2 * sp.pi), self.shown_depth(lower) > 0), (0, True)
            ),
            volume.evidence if is_linear or not found else _BY_ROOT,
        )

    def _first_wet(self, upper: sp.Expr, lower: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """Return the highest wet coordinate between two places: to compute, and to print."""
        builder, computed, shown = self.builder, self.waterline(lower), self.shown_waterline
        if upper == builder.top:
            return computed, shown
        stem, is_under = f"{builder.u}_wet", self.shown_depth(upper) > 0
        return (
            builder.define(stem, sp.Piecewise((computed, self.is_dry(upper)), (upper, True))),
            builder.show(stem, sp.Piecewise((upper, is_under), (shown, True))),
        )
