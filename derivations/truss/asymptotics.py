"""The leading term of a formula as n grows, with the panels' length or the span held fixed."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from ...problems.expressions import Number
from ..formula import Formula, Step
from ..typeset import Asymptotic
from .algebra import piecewise, tidy
from .notation import Notation

MOST_PARTS = 60  # definitions, past which a formula is too long to write out


class _Leading(NamedTuple):
    order: tuple[float, sp.Rational]  # the logarithm of a geometric ratio, and the power of n
    term: sp.Expr


class _UndecidedError(Exception):
    """The leading terms cancel, or which one leads depends on the lengths."""


def span(notation: Notation) -> tuple[sp.Symbol, sp.Rational] | None:
    """Return the first length of which the truss spans a number growing as n, and that rate."""
    near, *_, far = notation.induction.representatives()
    for k, (_, length) in enumerate(notation.truss.slots):
        small, large = (_extent([joint[k] for joint in sample.joints]) for sample in (near, far))
        rate = (Fraction(large - small) / (far.member[0] - near.member[0])).limit_denominator(6)
        if length and 0 < rate < far.member[0] // 4:
            return notation.symbols[length], sp.Rational(rate)
    return None


def _extent(places: list[Number]) -> Number:
    return max(places) - min(places)


def leading_terms(
    formula: Formula, notation: Notation, panels: tuple[sp.Symbol, sp.Rational] | None
) -> Iterator[Step]:
    n, name = notation.n, formula.name
    has_sum = any(value.has(sp.Sum) for value in formula.where.values())
    if notation.truss.m or notation.induction.n_max or has_sum or len(formula.where) > MOST_PARTS:
        return
    expression = formula.written_out()
    if (term := _by_residue(expression, notation)) is not None:
        yield Step("The leading term as n grows, with the lengths fixed:", Asymptotic(name, term))
    if panels:
        length, rate = panels
        L = notation.draft().symbol("L", positive=True)
        if (
            term := _by_residue(expression.xreplace({length: L / (rate * n)}), notation)
        ) is not None:
            text = f"The leading term as n grows, with the span {L} = {rate * n * length} fixed:"
            yield Step(text, Asymptotic(name, term))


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
