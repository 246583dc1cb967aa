"""The lengths and parameters that a truss's functions refuse, since rounding would decide them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ..formula import Condition, Formula
from .algebra import tidy
from .notation import Notation

# Nearer than this the stiffness matrix is singular to twelve digits.
NEAREST = 10**6


class Singularities:
    """The factors of the fitted denominators that can vanish, and the members that have them."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.members: dict[sp.Expr, sp.Basic] = defaultdict(lambda: sp.false)
        for factor, holds in self._factors():
            self.members[factor] |= holds

    def guarded(self, formula: Formula) -> Formula:
        """A redundant truss may be rigid where its released form is not, and its formula sound."""
        is_determinate = (
            not self.notation.induction.redundancy and not self.notation.induction.solver.plan
        )
        parts = sp.Tuple(formula.expression, *formula.where.values())
        divisors = (
            {x.base for x in parts.atoms(sp.Pow) if x.exp.is_negative} if self.members else set()
        )
        arguments = [argument.symbol for argument in formula.arguments]
        what = "the truss" if is_determinate else "the truss, or what is left when it is released,"
        conditions = list(formula.conditions)
        for factor, members in self.members.items():
            if (is_determinate or factor in divisors) and factor.free_symbols <= set(arguments):
                is_clear = sp.Ge(NEAREST * abs(factor), _size(factor), evaluate=False)
                rule = (
                    f"{what} is a mechanism where {factor} = 0, and is refused within 1e-6 of that"
                )
                blamed = next(x for x in reversed(arguments) if factor.has(x))
                conditions.append(Condition(sp.Or(~members, is_clear), blamed, rule))
        return replace(formula, conditions=conditions)

    def _factors(self) -> Iterator[tuple[sp.Expr, sp.Basic]]:
        notation, count = self.notation, len(self.notation.counters)
        writer = notation.writer()
        for fit in notation.induction.accepted:
            left = sp.true
            for tests, piece in fit.pattern.rules:
                own = [test for test in tests if not any(test.form[count:])]
                holds = sp.And(*map(writer.condition, own))
                terms = [
                    (term._replace(powers=term.powers[:count]), x) for term, x in piece.denominator
                ]
                is_plain = not any(
                    term.ratios for term, _ in (*piece.numerator, *piece.denominator)
                )
                if is_plain and not any(any(term.powers[count:]) for term, _ in piece.denominator):
                    factors = (
                        x.as_base_exp()[0] for x in sp.Mul.make_args(tidy(writer.sum(terms)))
                    )
                    yield from ((x, left & holds) for x in factors if self._may_vanish(x))
                left &= ~holds if len(own) == len(tests) else sp.true

    def _may_vanish(self, factor: sp.Expr) -> bool:
        sizes = {*self.notation.lengths, *self.notation.parameters}
        return (
            bool(factor.free_symbols & sizes)
            and factor.free_symbols <= {*sizes, *self.notation.counters}
            and not factor.is_nonzero
        )


def _size(node: sp.Expr) -> sp.Expr:
    """Return what the rounding error of an expression is proportional to."""
    if isinstance(node, sp.sin | sp.cos | sp.tan):
        return abs(node.args[0]) + (abs(node) if isinstance(node, sp.tan) else 0)
    if node.is_Add or node.is_Mul:
        return node.func(*map(_size, node.args))
    return abs(node)
