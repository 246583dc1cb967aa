"""A liquid that fills a shell to any level."""

from functools import cache, cached_property

import sympy as sp

from ..records.formula import Evidence, Root
from .builder import Builder
from .domain import ROUND_OFF
from .integrals import Definite, integral, shown_integral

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

    def lift(self, place: sp.Expr) -> Definite:
        """Return the integral of depth times r dr from the top, which is taken by parts."""
        builder, surface = self.builder, self.builder.surface
        if place == builder.top or surface.dr == 0:
            return Definite(sp.S.Zero, sp.S.Zero, Evidence.symbolic())
        slices = surface.r**2 * surface.sin_phi * surface.length_element
        found = builder.antiderivative(slices)
        volume = integral(builder, slices, found, waterline := self.waterline(place), place)
        depth, rise = self.level - self.height(place), builder.shell.z.diff(builder.u)
        computed = (
            depth * builder.value(surface.r, place) ** 2
            - self.depth(builder.top) * builder.value(surface.r, builder.top) ** 2
        )
        printed = sum(
            sign * self.shown_depth(at) * builder.shown(surface.r, at) ** 2
            for sign, at in ((1, place), (-1, builder.top))
        )
        below = shown_integral(builder, slices, found, self.shown_waterline, place)
        below = builder.show(
            "V" if place == builder.u else f"V_{builder.shell.name}", sp.pi * below
        )
        if is_linear := not rise.has(builder.u):
            # With the depth at the waterline as it was rounded, that rounding has no effect.
            left = depth + rise * builder.define("Delta", place - waterline)
            squares = (builder.value(surface.r, at) ** 2 for at in (place, waterline))
            computed = depth * next(squares) - left * next(squares)
        return Definite(
            sp.Piecewise(((computed - volume.value) / 2, self.is_wet(place)), (0, True)),
            sp.Piecewise(
                (printed / 2 - below / (2 * sp.pi), self.shown_depth(place) > 0), (0, True)
            ),
            volume.evidence if is_linear or not found else _BY_ROOT,
        )
