"""A liquid that fills a shell to any level."""

from functools import cache

import sympy as sp

from ..records.formula import Evidence, Root
from .builder import Builder
from .domain import ROUND_OFF
from .integrals import Definite, integral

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

    def lift(self, place: sp.Expr) -> Definite:
        """Return the integral of depth times r dr from the top, which is taken by parts."""
        builder, surface = self.builder, self.builder.surface
        if place == builder.top or surface.dr == 0:
            return Definite(sp.S.Zero, sp.S.Zero, Evidence.symbolic())
        slices = surface.r**2 * surface.sin_phi * surface.length_element
        found = builder.antiderivative(slices)
        volume = integral(builder, slices, found, waterline := self.waterline(place), place)
        depth, rise = self.level - self.height(place), builder.shell.z.diff(builder.u)
        computed, printed = (
            depth * form(surface.r, place) ** 2
            - self.depth(builder.top) * form(surface.r, builder.top) ** 2
            for form in (builder.value, builder.shown)
        )
        if is_linear := not rise.has(builder.u):
            # With the depth at the waterline as it was rounded, that rounding has no effect.
            left = depth + rise * builder.define("Delta", place - waterline)
            squares = (builder.value(surface.r, at) ** 2 for at in (place, waterline))
            computed = depth * next(squares) - left * next(squares)
        return Definite(
            sp.Piecewise(((computed - volume.value) / 2, self.is_wet(place)), (0, True)),
            sp.Piecewise(((printed - volume.textbook) / 2, self.depth(place) > 0), (0, True)),
            volume.evidence if is_linear or not found else _BY_ROOT,
        )
