"""Turns quantities of a surface into Formula records that evaluate accurately."""

from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import chain, count
from operator import methodcaller
from typing import Any

import sympy as sp

from ..formula import Argument, Formula, needed_definitions
from .algebra import gathered
from .antiderivative import antiderivative
from .domain import ROUND_OFF, Domain
from .effort import within_limit
from .rounding import difference
from .surface import Surface


class Sheet:
    """The working of one shell: its valid range, and the values that have been given names."""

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

    def steady(self, expression: sp.Expr) -> sp.Expr:
        """Rewrite an expression in x so that it keeps its digits where one of its sums vanishes."""
        x = self.algebra.x
        if not expression.has(x) or expression == x:
            return expression
        if (form := self.algebra.positive_sums.get(expression, expression)) != expression:
            return self.steady(form)
        if expression.is_Add and expression.diff(x).has(x):
            for zero in map(self.algebra.x_at, self.domain.landmarks):
                at_zero = methodcaller("xreplace", {x: zero})
                if at_zero(expression) == 0 and (
                    change := difference(expression, x, at_zero, sp.S, x - zero)
                ):
                    return change
        parts = [self.steady(part) for part in expression.args]
        is_root = expression.is_Pow and not expression.exp.is_Integer
        if is_root and parts[0] in self.domain.unlimited_guards:
            # The valid range lets such a guard fall below zero by round-off.
            parts[0] = sp.Max(parts[0], 0)
        return expression.func(*parts)

    def value(self, expression: sp.Expr) -> sp.Expr:
        """Return the form to compute, with its limit at an end of the range where it is 0/0."""
        in_u = self.algebra.at(self.steady(expression), self.u)
        regular = gathered(in_u, lambda product: self.define("w", product))
        limits = [
            branch
            for end in dict.fromkeys(
                [*self.domain.lower, *self.domain.upper, self.shell.top, self.shell.base]
            )
            if (branch := self._limit(expression, end))
        ]
        return sp.Piecewise(*limits, (regular, True))

    def is_at(self, place: sp.Expr) -> sp.Basic:
        # Below 1e-100, squares of the distance would underflow.
        slack = ROUND_OFF * abs(place) if place != 0 else sp.Float(1e-100)
        return sp.Abs(self.u - place) <= slack

    def _limit(self, expression: sp.Expr, end: sp.Expr) -> tuple[sp.Expr, sp.Basic] | None:
        values = self.shell.parameters
        exponents = set().union(*(power.exp.free_symbols for power in expression.atoms(sp.Pow)))
        fixed = {p: value for p, value in values.items() if p in exponents}
        h = sp.Dummy(positive=True)
        if not self.algebra.at(expression, end).xreplace(fixed).has(sp.nan):
            return None
        inward = 1 if float(end.xreplace(values)) < sum(self.shell.span) / 2 else -1
        nearby = self.algebra.at(expression.xreplace(fixed), end + inward * h)
        limit = within_limit(lambda: _checked_limit(nearby, h, values))
        if limit is None:
            return None
        return limit, sp.And(self.is_at(end), *(sp.Eq(p, value) for p, value in fixed.items()))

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


def _checked_limit(nearby: sp.Expr, h: sp.Symbol, values: Any) -> sp.Expr | None:
    try:
        limit = sp.limit(nearby, h, 0, "+")
    except (NotImplementedError, ValueError, TypeError, sp.PoleError):
        return None
    if not limit.is_finite:
        return None
    error = (nearby - limit).xreplace(values)
    far, near = (abs(error.evalf(20, subs={h: sp.Pow(10, -k)}, maxn=1000)) for k in (2, 60))
    return limit if near.is_Number and far.is_Number and near <= 1e-12 * far + 1e-100 else None
