"""The lengths and parameters that a truss's functions refuse, since rounding would decide them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ..algebra.tidying import tidy
from ..records.formula import Certainly, Condition, Formula
from ..records.routine import Routine
from ..records.tridiagonal import Tridiagonal
from ..skeleton.notation import Notation

# Nearer than this the stiffness matrix is singular to twelve digits.
NEAREST = 10**6
NEAREST_IN_FLOATS = 10**3


class Singularities:
    """The factors of the fitted denominators that can vanish, and the instances that have them."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.instances: dict[sp.Expr, sp.Basic] = defaultdict(lambda: sp.false)
        for factor, holds in self._factors():
            self.instances[factor] |= holds

    def guarded(self, formula: Formula) -> Formula:
        """A redundant truss may be rigid where its released form is not.

        Its formula is then 0/0, and has a limit. Only evaluation in many digits tells that from
        a pole.
        """
        is_determinate = (
            not self.notation.induction.redundancy and not self.notation.induction.solver.plan
        )
        parts = sp.Tuple(formula.expression, *formula.where.values())
        divisors = self._divisors(formula) if self._may_be_singular else set()
        arguments = [argument.symbol for argument in formula.arguments]
        has_slow_path = not parts.has(Tridiagonal)
        what = "the truss" if is_determinate else "the truss, or what is left when it is released,"
        conditions = list(formula.conditions)
        for factor, instances in self.instances.items():
            if not factor.free_symbols <= set(arguments):
                continue
            if is_determinate or (factor in divisors and not has_slow_path):
                rule = (
                    f"{what} is a mechanism where {factor} = 0, and is refused within 1e-6 of that"
                )
                blamed = next(x for x in reversed(arguments) if factor.has(x))
                holds = sp.Or(~instances, _is_clear(factor, NEAREST))
                conditions.append(Condition(holds, blamed, rule))
        known = {*arguments, *formula.where}
        in_floats = [
            Certainly(_is_clear(divisor, NEAREST_IN_FLOATS))
            for divisor in sp.ordered(divisors)
            if divisor.free_symbols <= known and self._may_cancel(divisor)
        ]
        if not (in_floats and has_slow_path):
            return replace(formula, conditions=conditions)
        in_floats += [] if formula.in_floats is None else [formula.in_floats]
        return replace(
            formula,
            conditions=conditions,
            in_floats=sp.And(*in_floats, evaluate=False),
            refusal=formula.refusal or "the truss is a mechanism, or within 1e-5 of one",
        )

    @property
    def _may_be_singular(self) -> bool:
        """Lengths that only stretch the truss along its axes never make it a mechanism."""
        notation = self.notation
        return bool(self.instances or notation.parameters or not notation.induction.space.is_scaled)

    def _divisors(self, formula: Formula) -> set[sp.Expr]:
        """Return the factors by which it divides, with those behind a name such as Delta."""
        parts = sp.Tuple(formula.expression, *formula.where.values())
        routines = (sp.Tuple(*routine.where.values()) for routine in parts.atoms(Routine))
        found = {x.base for x in sp.Tuple(parts, *routines).atoms(sp.Pow) if x.exp.is_negative}
        named = (sp.Mul.make_args(formula.where[x]) for x in found if x in formula.where)
        return found | {factor.as_base_exp()[0] for factors in named for factor in factors}

    def _may_cancel(self, divisor: sp.Expr) -> bool:
        sizes = {*self.notation.lengths, *self.notation.parameters}
        is_plain = not divisor.is_Symbol and not divisor.has(sp.Piecewise, sp.Sum)
        return is_plain and bool(divisor.free_symbols & sizes) and not divisor.is_nonzero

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
        return abs(node.args[0]) + (0 if isinstance(node, sp.sin) else abs(node))
    if node.is_Pow and node.exp.is_Integer and node.exp > 0:
        return _size(node.base) ** node.exp
    if node.is_Add or node.is_Mul:
        return node.func(*map(_size, node.args))
    return abs(node)
