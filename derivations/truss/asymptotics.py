"""The leading term of a formula as n grows, with the panels' length or the span held fixed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...problems.truss.growth import PanelSpan
from ..algebra.tidying import piecewise, tidy
from ..records.formula import Argument, Evidence, Formula, Step
from ..records.typeset import Asymptotic
from ..skeleton.induction import Induction
from ..skeleton.notation import NARROW, Notation

MOST_PARTS = 60  # definitions, past which a formula is too long to write out
# Past these, a stiffness model of modest size could not confirm the term, which is then only shown.
LATEST_CHANGE, LONGEST_PERIOD = 8, 6


class _Leading(NamedTuple):
    order: tuple[float, sp.Rational]  # the logarithm of a geometric ratio, and the power of n
    term: sp.Expr


class _UndecidedError(Exception):
    """The leading terms cancel, or which one leads depends on the lengths."""


def with_leading_terms(
    formula: Formula, notation: Notation, span: PanelSpan | None
) -> list[Formula]:
    """Return the formula with its leading terms among its steps, and those terms as formulas."""
    induction, n = notation.induction, notation.n
    has_sum = any(value.has(sp.Sum) for value in formula.where.values())
    if (
        not isinstance(induction, Induction)
        or notation.truss.m
        or induction.n_max
        or induction.solver.plan
        or has_sum
        or len(formula.where) > MOST_PARTS
    ):
        return [formula]
    try:
        whole = formula.written_out()
    except ValueError:
        return [formula]
    steps, formulas = list(formula.steps), []
    is_geometric = any(x.exp.has(n) and x.base != -1 for x in whole.atoms(sp.Pow))
    for suffix, held, expression, arguments in _limits(formula, whole, notation, span):
        if (term := _by_residue(expression, notation)) is None:
            continue
        steps.append(
            Step(f"The leading term as n grows, with {held} fixed:", Asymptotic(formula.name, term))
        )
        period = math.lcm(induction.period, *(int(x.args[1]) for x in expression.atoms(sp.Mod)))
        if induction.settled <= LATEST_CHANGE and period <= LONGEST_PERIOD and not is_geometric:
            formulas.append(
                Formula(
                    f"{formula.name}_{suffix}",
                    term,
                    arguments,
                    meaning=f"the leading term of {formula.name} as n grows, with {held} fixed",
                    unit=formula.unit,
                    symbol=" ".join(f"{choice}_infty" for choice in formula.symbol.split()),
                    role="side",
                    evidence=Evidence.approximation(
                        f"its ratio to {formula.name} tends to 1 as n grows"
                    ),
                    conditions=[
                        x
                        for x in formula.conditions
                        if x.holds.free_symbols <= {a.symbol for a in arguments}
                    ],
                )
            )
    return [replace(formula, steps=steps), *formulas]


def _limits(
    formula: Formula, expression: sp.Expr, notation: Notation, span: PanelSpan | None
) -> Iterator[tuple[str, str, sp.Expr, list[Argument]]]:
    """Yield the end of a function's name, what is held fixed, the formula and its arguments."""
    low, high = NARROW
    sizes = {*notation.lengths, *notation.factors}
    arguments = [
        replace(x, at_least=low, at_most=high) if x.symbol in sizes else x
        for x in formula.arguments
    ]
    yield "leading", "the lengths", expression, arguments
    if span:
        length, count = notation.symbols[span.length], sp.Rational(span.rate) * notation.n
        L = notation.draft().symbol("L", positive=True)
        arguments = [
            replace(x, symbol=L, meaning="span") if x.symbol == length else x for x in arguments
        ]
        yield (
            "leading_span",
            f"the span {L} = {count * length}",
            expression.xreplace({length: L / count}),
            arguments,
        )


def _by_residue(expression: sp.Expr, notation: Notation) -> sp.Expr | None:
    n, signs = (
        notation.n,
        [x for x in expression.atoms(sp.Pow) if x.base.is_negative and x.exp.has(notation.n)],
    )
    period = math.lcm(2, *(int(x.args[1]) for x in expression.atoms(sp.Mod)))
    rigid = sp.And(*(condition.holds for condition in notation.rigidity))
    period = math.lcm(period, *(int(x.args[1]) for x in rigid.atoms(sp.Mod)))
    residues: dict[sp.Expr, list[int]] = {}
    for residue in range(period):
        at = {n: sp.Integer(period * 10**6 + residue)}
        if rigid.xreplace(at):
            unsigned = {x: (-1) ** x.exp.xreplace(at) * (-x.base) ** x.exp for x in signs}
            resolved = _resolved(expression.xreplace(unsigned), at)
            try:
                residues.setdefault(tidy(_leading(resolved, n).term), []).append(residue)
            except _UndecidedError:
                return None
    cases = [
        (term, sp.Or(*(sp.Eq(sp.Mod(n, period), r) for r in each)))
        for term, each in residues.items()
    ]
    return piecewise(cases) if any(residues) else None


def _resolved(node: sp.Expr, at: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    if isinstance(node, sp.Piecewise):
        return _resolved(next(value for value, holds in node.args if holds.xreplace(at)), at)
    return node.func(*(_resolved(part, at) for part in node.args)) if node.args else node


def _leading(node: sp.Expr, n: sp.Symbol) -> _Leading:
    if not node.has(n) or node == n:
        return _Leading((0, sp.S(int(node == n))), node)
    if node.is_Pow and node.base.is_Rational and (slope := node.exp.diff(n)).is_Rational:
        return _Leading((float(slope) * math.log(node.base), sp.S.Zero), node)
    if isinstance(node, sp.Abs) or (node.is_Pow and node.exp.is_Rational):
        (rate, power), term = _leading(node.args[0], n)
        if isinstance(node, sp.Abs):
            return _Leading((rate, power), abs(term))
        return _Leading((rate * float(node.exp), power * node.exp), tidy(term) ** node.exp)
    if not (node.is_Add or node.is_Mul):
        raise _UndecidedError
    parts = [_leading(part, n) for part in node.args]
    if node.is_Mul:
        rate, power = (sum(part.order[k] for part in parts) for k in (0, 1))
        return _Leading((rate, power), sp.Mul(*(part.term for part in parts)))
    orders = [(round(rate, 9), power) for (rate, power), _ in parts]
    terms = [part.term for part, order in zip(parts, orders, strict=True) if order == max(orders)]
    if len(terms) > 1 and _cancel(terms):
        raise _UndecidedError
    return _Leading(max(orders), sp.Add(*terms))


def _cancel(terms: list[sp.Expr]) -> bool:
    """Whether they add up to zero at arbitrary values, which also sees through roots."""
    symbols = sorted(sp.Tuple(*terms).free_symbols, key=str)
    at = {x: sp.sqrt(sp.Float(sp.prime(k), 40)) for k, x in enumerate(symbols, 5)}
    values = [term.xreplace(at).evalf(40) for term in terms]
    return bool(abs(sum(values)) <= 1e-30 * sum(map(abs, values)))
