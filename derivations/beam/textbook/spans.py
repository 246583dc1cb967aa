"""The formula of one stretch, in its own coordinate."""

from collections.abc import Callable, Sequence
from functools import cached_property

import sympy as sp

from ....problems.beam.description import X
from ...algebra.shortening import factored, length, replaced, shortened, times
from ...records.recurrence import linear_in
from ..parts import ZERO
from ..response import XI
from .loads import Bracket, LoadedStretch
from .section import T

START = sp.Matrix(sp.symbols("start:4", cls=sp.Dummy))
END = sp.Matrix(sp.symbols("end:4", cls=sp.Dummy))
_MOST_CASES = 4  # pieces that are tried as cases, and not as brackets


def cases(*branches: tuple[sp.Expr, sp.Basic]) -> sp.Expr:
    """Return a Piecewise whose last case is for all else, and no two neighbours alike."""
    kept: list[tuple[sp.Expr, sp.Basic]] = []
    for value, holds in (branch for branch in branches if branch[1] != sp.false):
        if kept and kept[-1][0] == value:
            holds = holds if _are_in_order(kept[-1][1], holds) else sp.Or(kept[-1][1], holds)
            kept.pop()
        kept.append((value, holds))
        if holds == sp.true:
            break
    if len(kept) == 1:
        return kept[0][0]
    return sp.Piecewise(*kept[:-1], (kept[-1][0], True), evaluate=False)


def _are_in_order(one: sp.Basic, other: sp.Basic) -> bool:
    return isinstance(one, sp.Lt) and isinstance(other, sp.Lt) and one.lhs == other.lhs


class SpanFormula:
    """A result on a stretch, in the `constants` that a handbook would take.

    Those are the deflections and moments at both ends of a plain span, as for a simple beam, the
    deflection and rotation at the end of an endless one, and else the state at its start.
    """

    def __init__(self, loaded: LoadedStretch, *, from_start: bool, is_last: bool) -> None:
        self.loaded, self.stretch = loaded, loaded.stretch
        self.from_start, self.is_last = from_start, is_last
        self.on = [loaded.force.on] if loaded.force else []

    @cached_property
    def start(self) -> sp.Matrix:
        """The state at its origin, in the constants."""
        loaded = self.loaded
        if loaded.is_endless and any(loaded.free):
            return START.xreplace(_solved(loaded.growing(START), START[2:]))
        if loaded.section.span.terms.is_polynomial and not self.from_start:
            return START.xreplace(_solved((loaded.at_end(START) - END)[::2], START[1::2]))
        return START

    def terms(self, quantity: str) -> dict[sp.Expr, sp.Expr]:
        """Return the factor of each constant, and what the loads add but for their brackets."""
        total = self.loaded.section.weights(quantity).dot(self.loaded.from_origin(self.start))
        terms = linear_in(total, [*START, *END, *self.on])
        return {key: value for key, x in terms.items() if (value := factored(x)) != 0}

    def formula(
        self,
        quantity: str,
        value_of: Callable[[sp.Symbol], sp.Expr],
        own: sp.Expr,
        placed: Callable[[sp.Expr], sp.Expr],
        has_force: sp.Basic,
        *,
        is_explicit: bool,
    ) -> sp.Expr:
        """`own` is the coordinate, and `placed` writes a position. Named constants stand apart."""
        terms = self.terms(quantity)
        loads, forced = (terms.pop(key, ZERO) for key in (sp.S.One, *(self.on or [None])))
        pairs = [(value_of(key), factor) for key, factor in terms.items()]
        apart = ZERO
        if is_explicit:
            inside = sp.Add(*(value * factor for value, factor in pairs))
            loads, forced = (loads, forced + inside) if self.on else (loads + inside, forced)
        else:
            apart = sp.Add(*(_product(value, shortened(x, [T])) for value, x in pairs))
        weights = self.loaded.section.weights(quantity)
        if bracket := self.loaded.under_force:
            is_before = sp.Lt(X, bracket.at, evaluate=False)
            if quantity == "shear" and self.is_last:
                is_before |= sp.Ge(bracket.at, placed(self.stretch.end), evaluate=False)
            if bracket.offset == 0 and not self.loaded.is_endless:
                is_before = sp.false
            is_green = is_explicit and quantity == "deflection" and bracket.at == XI
            found = _passed(forced, [bracket], [is_before], weights, own, is_reciprocal=is_green)
            arms = found.args if isinstance(found, sp.Piecewise) else [(found, sp.true)]
            found = cases(*((x, holds & has_force) for x, holds in arms), (ZERO, sp.true))
        else:
            brackets = self.loaded.brackets
            tests = [sp.Lt(X, placed(b.at), evaluate=False) for b in brackets]
            found = _passed(loads, brackets, tests, weights, own)
        return replaced(apart, {T: own}) + found if apart != 0 else found


def _product(value: sp.Expr, factor: sp.Expr) -> sp.Expr:
    (one, first), (other, second) = value.as_coeff_Mul(), factor.as_coeff_Mul()
    return times(one * other, first * second)


def _passed(
    base: sp.Expr,
    brackets: Sequence[Bracket],
    is_before: Sequence[sp.Basic],
    weights: sp.Matrix,
    own: sp.Expr,
    *,
    is_reciprocal: bool = False,
) -> sp.Expr:
    """Return the sum with Macaulay's brackets, or a formula for each piece if that is no longer."""
    sides = [[weights.dot(state) for state in (b.before, b.after)] for b in brackets]

    variables = [T, *(b.offset for b in brackets if b.offset.is_Symbol and b.at == XI)]

    def at(value: sp.Expr, offset: sp.Expr = ZERO) -> sp.Expr:
        return replaced(shortened(value, variables), {T: own - offset})

    total = at(base)
    for bracket, holds, (before, after) in zip(brackets, is_before, sides, strict=True):
        before, after = (at(side, bracket.offset) for side in (before, after))
        total += cases((after, ~holds), (before, sp.true))
    if not 0 < len(brackets) < _MOST_CASES:
        return total
    moved = [
        [x.xreplace({T: T - b.offset}) for x in pair]
        for b, pair in zip(brackets, sides, strict=True)
    ]
    pieces = [
        at(base + sp.Add(*(pair[j < k] for j, pair in enumerate(moved))))
        for k in range(len(brackets) + 1)
    ]
    if is_reciprocal:
        pieces = [
            pieces[0],
            min(pieces[1], replaced(pieces[0], {own: variables[1], variables[1]: own}), key=length),
        ]
    by_piece = cases(*zip(pieces, [*is_before, sp.true], strict=True))
    return by_piece if length(by_piece) <= 1.3 * length(total) else total


def _solved(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> dict[sp.Expr, sp.Expr]:
    """Solve two equations by Cramer's rule."""
    rows = [linear_in(equation, unknowns) for equation in equations]
    (a, b, e), (c, d, f) = ([row.get(k, ZERO) for k in (*unknowns, sp.S.One)] for row in rows)
    a, b, c, d = map(factored, (a, b, c, d))
    determinant = factored(a * d - b * c)
    return {unknowns[0]: (b * f - d * e) / determinant, unknowns[1]: (c * e - a * f) / determinant}
