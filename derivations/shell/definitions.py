"""The intermediate values that the formulas of one shell share."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, count
from typing import Any

import sympy as sp

from ...evaluation.terms import needed_definitions, symbols_in
from ..algebra.shortening import length, replaced, shortened
from ..records.definitions import Definitions
from ..records.formula import Argument, Certainly, Condition, Formula
from ..records.plain import without_tactics

_NOT_REAL = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I)
_SHORTEST_NAMED, _LONGEST_TIDIED = 9, 220


def briefly(value: sp.Expr, by: Sequence[sp.Basic] = ()) -> sp.Expr:
    """Return it as it is, or in lowest terms if that is shorter."""
    if length(value) > _LONGEST_TIDIED or value.has(sp.Piecewise, sp.Integral, *_NOT_REAL):
        return value
    return min(shortened(value, by), value, key=length)


class Placeholders(Definitions):
    """Hands out placeholders for values. Each formula gives names to those that it uses.

    With `one_set_of_names` a name means the same in all formulas, so that a long chain of
    definitions is written and printed once.
    """

    def __init__(self, taken: Iterable[str], *, one_set_of_names: bool = False) -> None:
        super().__init__(taken)
        self._names: dict[sp.Symbol, sp.Symbol] | None = {} if one_set_of_names else None
        self._placeholders: dict[sp.Expr, sp.Symbol] = {}
        self._fixed: dict[sp.Symbol, sp.Expr] = {}
        self._printed: dict[sp.Expr, sp.Symbol] = {}
        self.cutoffs: list[sp.Symbol] = []
        # Rebuilding a Piecewise or an Integral is slow, and many formulas have the same ones.
        self.with_fixed, self._renamed = cache(self._with_fixed), cache(_renamed)

    def fresh(self, stem: str, taken: Iterable[sp.Symbol] = (), **assumptions: bool) -> sp.Symbol:
        """Return a symbol whose name is none of the user's, nor taken."""
        return sp.Symbol(self.free_name(stem, (symbol.name for symbol in taken)), **assumptions)

    def names(self, stem: str) -> Iterator[str]:
        return chain([stem], (f"{stem}{number}" for number in count(2)))

    def define(self, stem: str, value: sp.Expr) -> sp.Expr:
        if value.is_Atom:
            return value
        if value not in self._placeholders:
            short = self.with_fixed(value)
            if short.is_Atom:
                self._placeholders[value] = self.fix(stem, short)
            else:
                placeholder = self._placeholders.setdefault(short, sp.Dummy(stem, real=True))
                self.where.setdefault(placeholder, short)
                self._placeholders[value] = placeholder
        return self._placeholders[value]

    def show(self, stem: str, value: sp.Expr, shortest: float = _SHORTEST_NAMED) -> sp.Expr:
        """Return a placeholder for a step that readers are shown, unless the value is short."""
        value = self.with_fixed(sp.S(value))
        value = value if value.is_Pow else briefly(value)
        if value.is_Atom or length(value) < shortest:
            return value
        if value not in self._printed:
            self._printed[value] = sp.Dummy(stem, real=True)
            self.where[self._printed[value]] = value
        return self._printed[value]

    def fix(self, stem: str, value: sp.Expr) -> sp.Symbol:
        """Return a placeholder that gives way to its value wherever that leaves no 0/0."""
        placeholder = sp.Dummy(stem, real=True)
        self.where[placeholder] = self._fixed[placeholder] = value
        return placeholder

    def formula(
        self,
        name: str,
        expression: sp.Expr,
        arguments: Sequence[Argument],
        conditions: Iterable[Condition] = (),
        **details: Any,
    ) -> Formula:
        textbook = details.pop("textbook", None)
        forms = {k: self.with_fixed(details.pop(k)) for k in ("scale", "in_floats") if k in details}
        expression = self.with_fixed(expression)
        tests = [replace(c, holds=self.with_fixed(c.holds)) for c in conditions]
        tests = [test for test in dict.fromkeys(tests) if test.holds != sp.true]
        used = (expression, *forms.values(), *(test.holds for test in tests))
        where = self.behind(*used)
        names = {} if self._names is None else self._names
        for placeholder in where:
            if placeholder not in names:
                names[placeholder] = self.fresh(placeholder.name, names.values(), real=True)

        def named(value: sp.Basic) -> sp.Basic:
            used = symbols_in(value)
            return self._renamed(value, frozenset((p, names[p]) for p in used if p in names))

        formula = Formula(
            name,
            expression.xreplace(names),
            arguments,
            where={names[symbol]: named(value) for symbol, value in where.items()},
            conditions=[replace(test, holds=named(test.holds)) for test in tests],
            **{key: named(form) for key, form in forms.items()},
            **details,
        )
        if textbook is None:
            return formula
        cutoffs = [names[placeholder] for placeholder in self.cutoffs if placeholder in where]
        return formula.shown_as(*self._for_reader(self.with_fixed(textbook)), cutoffs=cutoffs)

    def _for_reader(self, textbook: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
        """Each formula names its own steps, so that few of them need a number."""
        steps, names = self.behind(textbook), Definitions(self.taken)
        own = {placeholder: names.symbol(placeholder.name) for placeholder in steps}
        where = {own[s]: without_tactics(replaced(value, own)) for s, value in steps.items()}
        return without_tactics(replaced(textbook, own)), where

    def behind(self, *values: sp.Basic) -> dict[sp.Symbol, sp.Expr]:
        """Return the definitions on which the values depend, in their order."""
        return needed_definitions(self.where, *values)

    def _with_fixed(self, value: sp.Basic) -> sp.Basic:
        try:
            short = value.xreplace(self._fixed)
        except (TypeError, ValueError):  # SymPy refuses to compare what is not real
            return value
        if short is value or short.has(*_NOT_REAL):
            return value
        return short.xreplace({Certainly(known): known for known in (sp.true, sp.false)})


def _renamed(value: sp.Basic, names: frozenset[tuple[sp.Symbol, sp.Symbol]]) -> sp.Basic:
    return value.xreplace(dict(names))
