"""The lengths and parameters that a truss's functions refuse, since rounding would decide them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ..formula import Certainly, Condition, Formula
from ..routine import Routine
from ..tridiagonal import Tridiagonal
from .algebra import tidy
from .notation import Notation

# Nearer than this the stiffness matrix is singular to twelve digits.
NEAREST = 10**6
NEAREST_IN_FLOATS = 10**3


class Singularities:
    """The factors of the fitted denominators that can vanish, and the members that have them."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.members: dict[sp.Expr, sp.Basic] = defaultdict(lambda: sp.false)
        for factor, holds in self._factors():
            self.members[factor] |= holds

    def guarded(self, formula: Formula) -> Formula:
        """A redundant truss may be rigid where its released form is not.

        Its formula is then 0/0, and has a limit. Only evaluation in many digits tells that from
        a pole.
        """
        is_determinate = (
            not self.notation.induction.redundancy and not self.notation.induction.solver.plan
        )
        parts = sp.Tuple(formula.expression, *formula.where.values())
        routines = (sp.Tuple(*routine.where.values()) for routine in parts.atoms(Routine))
        powers = sp.Tuple(parts, *routines).atoms(sp.Pow) if self.members else ()
        divisors = {x.base for x in powers if x.exp.is_negative}
        arguments = [argument.symbol for argument in formula.arguments]
        has_slow_path = not parts.has(Tridiagonal)
        what = "the truss" if is_determinate else "the truss, or what is left when it is released,"
        conditions, in_floats = list(formula.conditions), []
        for factor, members in self.members.items():
            if not factor.free_symbols <= set(arguments):
                continue
            if has_slow_path and factor in divisors:
                in_floats.append(Certainly(_is_clear(factor, NEAREST_IN_FLOATS)))
            if is_determinate or (factor in divisors and not has_slow_path):
                rule = (
                    f"{what} is a mechanism where {factor} = 0, and is refused within 1e-6 of that"
                )
                blamed = next(x for x in reversed(arguments) if factor.has(x))
                holds = sp.Or(~members, _is_clear(factor, NEAREST))
                conditions.append(Condition(holds, blamed, rule))
        if not in_floats:
            return replace(formula, conditions=conditions)
        in_floats += [] if formula.in_floats is None else [formula.in_floats]
        return replace(
            formula,
            conditions=conditions,
            in_floats=sp.And(*in_floats, evaluate=False),
            refusal=formula.refusal or "the truss is a mechanism, or within 1e-5 of one",
        )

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


def _is_clear(factor: sp.Expr, nearest: int) -> sp.Basic:
    return sp.Ge(nearest * abs(factor), _size(factor), evaluate=False)


def _size(node: sp.Expr) -> sp.Expr:
    """Return what the rounding error of an expression is proportional to."""
    if isinstance(node, sp.sin | sp.cos | sp.tan):
        return abs(node.args[0]) + (abs(node) if isinstance(node, sp.tan) else 0)
    if node.is_Add or node.is_Mul:
        return node.func(*map(_size, node.args))
    return abs(node)
