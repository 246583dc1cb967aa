"""Turns quantities of a surface into Formula records."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, partial
from typing import Any

import sympy as sp

from ..records.formula import Argument, Condition, Formula
from .algebra import gathered
from .antiderivative import antiderivative
from .definitions import Placeholders
from .domain import Domain
from .stable_forms import is_at, limit_at, stable_form
from .surface import Surface


class Builder:
    """Builds the formulas of one meridian, whose edges `top` and `base` are arguments."""

    def __init__(self, surface: Surface, definitions: Placeholders) -> None:
        self.surface, self.algebra, self.shell = surface, surface.algebra, surface.shell
        self.domain, self.definitions = Domain(surface.algebra), definitions
        self.define, self.show, self.fresh = definitions.define, definitions.show, definitions.fresh
        self.u = self.shell.coordinate
        self.top, self.base = (
            sp.Symbol(f"{self.u}_{edge}", **self.u.assumptions0) for edge in ("top", "base")
        )
        self.level = sp.Symbol(self.shell.free_name("level"), real=True)
        self.antiderivative = cache(partial(antiderivative, self.algebra))
        self._limit = cache(partial(limit_at, self.domain))
        self.stable = cache(partial(stable_form, self.domain))
        self.value = cache(self._value)

    def shown(self, expression: sp.Expr, place: sp.Expr | None = None) -> sp.Expr:
        """Return the form to print."""
        readable = gathered(expression.xreplace(self.algebra.positive_sums))
        return self.algebra.at(readable, self.u if place is None else place)

    def shown_at_edge(self, expression: sp.Expr, edge: sp.Expr) -> sp.Expr:
        """Return the form to print, or its limit where that is 0/0."""
        limit = self._limit(expression, edge)
        return limit.value if limit else self.shown(expression, edge)

    def _value(self, expression: sp.Expr, place: sp.Expr | None = None) -> sp.Expr:
        """Return the form to compute, with its limit at an end of the range where it is 0/0."""
        place = self.u if place is None else place
        in_u = self.algebra.at(self.stable(expression), place)
        regular = gathered(in_u, lambda product: self.define("w", product))
        limits = [
            (limit.value, is_at(place, end) & limit.holds)
            for end in self.ends
            if (limit := self._limit(expression, end))
        ]
        return sp.Piecewise(*limits, (regular, True))

    def step(self, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        """Return end - start. A pole at a coordinate such as π is taken off in two parts."""
        stem, whole = f"Delta_{self.u}", self.definitions.with_fixed(end - start)
        constant, varying = whole.as_independent(*whole.free_symbols, as_Add=True)
        poles = [getattr(self.shell, edge) for edge in self.shell.poles]
        if (
            self.edges()
            or varying == 0
            or constant.is_Rational
            or not {constant, -constant} & {*poles}
        ):
            return self.define(stem, end - start)
        rounded = sp.Float(float(constant))
        rest = sp.Float(float((constant - sp.Rational(rounded)).evalf(30)))
        return self.define(stem, self.define("near", varying + rounded) + rest)

    @property
    def ends(self) -> list[sp.Expr]:
        """The coordinates at which the valid range may end."""
        ends = [*self.domain.lower, *self.domain.upper, self.shell.top, self.shell.base]
        return list(dict.fromkeys(ends))

    @cached_property
    def facing(self) -> sp.Expr | None:
        """The sign of cos φ, if that is one sign for all the arguments."""
        turning = self.surface.turning_factors
        if not turning:
            return sp.S(self.algebra.sign(self.surface.cos_phi))
        throat = self.domain.sole_zero(turning[0]) if len(turning) == 1 else None
        if self.edges() or throat not in (self.shell.top, self.shell.base):
            return None
        middle = self.algebra.at(self.surface.cos_phi, (self.shell.top + self.shell.base) / 2)
        return sp.S(1 if self.shell.number(middle) > 0 else -1)

    def point(self) -> list[Argument]:
        """The leading arguments of a function of the local geometry."""
        return [self.domain.argument(self.u, "coordinate on the meridian")]

    def point_below_top(self) -> list[Argument]:
        return [
            self.domain.argument(self.u, "coordinate on the meridian", below=self.top),
            self.domain.argument(self.top, "coordinate of the free upper edge"),
        ]

    def edges(self) -> list[Argument]:
        return [
            self.domain.argument(self.top, "coordinate of the upper edge"),
            self.domain.argument(self.base, "coordinate of the lower edge", below=self.top),
        ]

    def formula(
        self,
        name: str,
        expression: sp.Expr,
        places: Sequence[Argument],
        loads: Sequence[Argument] = (),
        conditions: Iterable[Condition] = (),
        **details: Any,
    ) -> Formula:
        """Return the record, with the arguments in their order: places, parameters, loads."""
        tests = [*self.domain.conditions(*(place.symbol for place in places)), *conditions]
        arguments = [*places, *self.domain.parameters, *loads]
        return self.definitions.formula(name, expression, arguments, tests, **details)
