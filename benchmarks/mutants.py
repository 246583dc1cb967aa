"""Plants one seeded fault in a formula: a sign, a coefficient, a branch's condition or a range."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import methodcaller
from typing import Any

import sympy as sp

from closedform import Formula
from closedform.codegen.program import BINDERS, operands, rebuilt
from closedform.derivations.records.routine import Routine, routines_in
from closedform.evaluation.terms import bound_parts

KINDS = ("sign", "coefficient", "condition", "range")


@dataclass(frozen=True)
class Fault:
    """`old` becomes `new` in `place`: a definition, a routine, an argument, a condition or the
    result."""

    kind: str
    formula: Formula
    place: Any
    old: Any
    new: Any

    def __str__(self) -> str:
        place = getattr(self.place, "symbol", getattr(self.place, "rule", self.place))
        change = f"{self.old!s:.90} -> {self.new!s:.90}"
        return f"{self.formula.name}, {self.kind} in {place or 'the result'}: {change}"

    def planted(self) -> Formula:
        formula = self.formula
        if self.place in formula.conditions:
            return replace(formula, conditions=[c for c in formula.conditions if c != self.place])
        if self.kind == "range":
            moved = replace(self.place, **{self.old: self.new})
            return replace(
                formula, arguments=[moved if a == self.place else a for a in formula.arguments]
            )
        if isinstance(self.place, Routine):
            return self._planted_in_routine()
        if self.place is None:
            return replace(formula, expression=self._changed(sp.S(formula.expression)))
        changed = self._changed(sp.S(formula.where[self.place]))
        return replace(formula, where={**formula.where, self.place: changed})

    def _planted_in_routine(self) -> Formula:
        formula, swaps = self.formula, dict[Routine, Routine]()
        for routine in routines_in(formula.expression, *formula.where.values()):
            change = self._changed if routine == self.place else methodcaller("xreplace", swaps)
            where = {symbol: change(value) for symbol, value in routine.where.items()}
            results = list(map(change, routine.results))
            swaps[routine] = Routine(routine.name, routine.parameters, where, results)
        where = {symbol: sp.S(value).xreplace(swaps) for symbol, value in formula.where.items()}
        return replace(formula, expression=formula.expression.xreplace(swaps), where=where)

    def _changed(self, node: sp.Basic) -> sp.Basic:
        if node == self.old:
            return self.new
        return rebuilt(node, self._changed) if node.has(self.old) else node


def possible_faults(formula: Formula) -> Iterator[Fault]:
    parts = {None: sp.S(formula.expression), **formula.definitions_for(formula.expression)}
    parts |= {r: sp.Tuple(*r.where.values(), *r.results) for r in routines_in(*parts.values())}
    for place, value in parts.items():
        for node in dict.fromkeys(_nodes(value)):
            for kind, new in _changes(node):
                if new != node:
                    yield Fault(kind, formula, place, node, new)
    for argument in formula.arguments:
        for side in ("at_least", "above", "at_most", "below"):
            if (limit := getattr(argument, side)) is not None and sp.S(
                limit
            ).is_finite is not False:
                step = 1 if argument.symbol.is_integer else sp.S(limit) / 10 or sp.Rational(1, 10)
                yield from (
                    Fault("range", formula, argument, side, limit + s) for s in (step, -step)
                )
    for condition in formula.conditions:
        yield Fault("range", formula, condition, "a condition", "none")


def _nodes(node: sp.Basic) -> Iterator[sp.Basic]:
    yield node
    for part in bound_parts(node) if isinstance(node, BINDERS) else operands(node):
        yield from _nodes(part)


def _changes(node: sp.Basic) -> Iterator[tuple[str, sp.Basic]]:
    if isinstance(node, sp.Add):
        yield from (("sign", node - 2 * term) for term in node.args)
        if constant := node.as_coeff_Add()[0]:
            yield "coefficient", node - constant + _slipped(constant)
    elif isinstance(node, sp.Mul):
        factor, rest = node.as_coeff_Mul()
        yield "sign", -node
        yield "coefficient", _slipped(factor) * rest
    elif isinstance(node, sp.Abs):
        yield "condition", node.args[0]
    elif isinstance(node, sp.Min | sp.Max):
        yield from (("condition", operand) for operand in node.args)
    elif node.is_Relational:
        yield "condition", node.negated
        if not isinstance(node, sp.Eq | sp.Ne) and all(side.is_integer for side in node.args):
            yield "condition", node.func(node.lhs, node.rhs + 1, evaluate=False)


def _slipped(number: sp.Number) -> sp.Number:
    """Return the number with a slip of the pen: a small numerator off by one, others by a tenth."""
    if number.is_Rational and abs(number.p) < 100:
        return sp.Rational(number.p + sp.sign(number.p), number.q)
    return number * sp.Rational(11, 10)
