"""Turns quantities of a surface into Formula records."""

from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import chain, count
from typing import Any

import sympy as sp

from ..formula import Argument, Formula, needed_definitions
from .algebra import gathered
from .antiderivative import antiderivative
from .domain import Domain
from .stable_forms import limit_branch, stable_form
from .surface import Surface


class Builder:
    """Builds the formulas of one meridian, and keeps the intermediate values that they share."""

    def __init__(self, surface: Surface) -> None:
        self.surface, self.algebra, self.shell = surface, surface.algebra, surface.shell
        self.domain = Domain(surface.algebra)
        self.u = self.shell.coordinate
        self.top, self.base = (
            sp.Symbol(f"{self.u}_{edge}", **self.u.assumptions0) for edge in ("top", "base")
        )
        self.antiderivative = cache(partial(antiderivative, self.algebra))
        self._where: dict[sp.Symbol, sp.Expr] = {}

    def fresh(self, stem: str, taken: Iterable[sp.Symbol] = (), **assumptions: bool) -> sp.Symbol:
        """Return a symbol whose name is none of the user's, nor taken."""
        names = {s.name for s in (self.u, self.top, self.base, *self.shell.parameters, *taken)}
        numbered = (f"{stem}{k}" for k in count(2))
        name = next(name for name in chain([stem], numbered) if name not in names)
        return sp.Symbol(name, **assumptions)

    def define(self, stem: str, value: sp.Expr) -> sp.Expr:
        """Return a placeholder for the value. Each formula names those that it uses."""
        if value.is_Atom:
            return value
        if known := [symbol for symbol, other in self._where.items() if other == value]:
            return known[0]
        placeholder = sp.Dummy(stem, real=True)
        self._where[placeholder] = value
        return placeholder

    def shown(self, expression: sp.Expr, place: sp.Expr | None = None) -> sp.Expr:
        """Return the form to print."""
        readable = gathered(expression.xreplace(self.algebra.positive_sums))
        return self.algebra.at(readable, self.u if place is None else place)

    def value(self, expression: sp.Expr) -> sp.Expr:
        """Return the form to compute, with its limit at an end of the range where it is 0/0."""
        in_u = self.algebra.at(stable_form(self.domain, expression), self.u)
        regular = gathered(in_u, lambda product: self.define("w", product))
        limits = [
            branch
            for end in dict.fromkeys(
                [*self.domain.lower, *self.domain.upper, self.shell.top, self.shell.base]
            )
            if (branch := limit_branch(self.domain, expression, end))
        ]
        return sp.Piecewise(*limits, (regular, True))

    def formula(
        self,
        name: str,
        expression: sp.Expr,
        places: Sequence[Argument],
        loads: Sequence[Argument] = (),
        **details: Any,
    ) -> Formula:
        """Return the record, with the arguments in their order: places, parameters, loads."""
        forms = {key: details.pop(key) for key in ("textbook", "scale") if key in details}
        where = needed_definitions(self._where, expression, *forms.values())
        names: dict[sp.Symbol, sp.Symbol] = {}
        for placeholder in where:
            names[placeholder] = self.fresh(placeholder.name, names.values(), real=True)
        return Formula(
            name,
            expression.xreplace(names),
            [*places, *self.domain.parameters, *loads],
            where={names[symbol]: value.xreplace(names) for symbol, value in where.items()},
            conditions=list(self.domain.conditions(*(place.symbol for place in places))),
            **{key: form.xreplace(names) for key, form in forms.items()},
            **details,
        )
