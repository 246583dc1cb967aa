"""The symbols of a family, and the arguments and range that its formulas share."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import sympy as sp

from ...problems.expressions import Tree, as_number, to_sympy
from ...problems.truss.description import Loop, Vector
from ..formula import Argument, Condition, Evidence, Formula, Step, needed_definitions
from .algebra import Writer, tidy
from .field import as_sympy
from .induction import FARTHEST, Fit, Induction

# Where a formula has a high degree in the lengths, floats hold it only in a narrower range.
NARROW = sp.Rational(1, 10**6), sp.Integer(10**6)
LARGEST_EXPONENT = 600  # of e, in a geometric term
NEAREST_POLE = 50  # a denominator may cancel to 1/50 of its terms beside geometric ones


@dataclass
class Draft:
    """What a formula gathers as it is written: definitions, the fits it rests on, and a limit."""

    taken: set[str]
    where: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    fits: list[Fit] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    n_max: int = 10**9

    def copy(self) -> "Draft":
        return Draft({*self.taken}, {**self.where}, [*self.fits], [*self.steps], self.n_max)

    def symbol(self, name: str, **assumptions: bool) -> sp.Symbol:
        """Return a symbol with this name or, if that is taken, with a number after it."""
        names = (name if k == 1 else f"{name}_{k}" for k in count(1))
        self.taken.add(free := next(name for name in names if name not in self.taken))
        return sp.Symbol(free, **assumptions or {"real": True})

    def define(self, name: str, value: sp.Expr, **assumptions: bool) -> sp.Expr:
        if value.is_Atom:
            return value
        if known := [x for x, other in self.where.items() if (x.name, other) == (name, value)]:
            return known[0]
        self.where[symbol := self.symbol(name, **assumptions)] = value
        return symbol


class Notation:
    def __init__(self, induction: Induction) -> None:
        self.induction, self.truss = induction, induction.truss
        truss = self.truss
        self.n = sp.Symbol("n", integer=True, nonnegative=True, positive=truss.n_min > 0 or None)
        self.counters = [self.n, *([sp.Symbol("m", integer=True)] if truss.m else [])]
        self.lengths = [sp.Symbol(name, positive=True) for name in truss.lengths]
        self.factors = [sp.Symbol(name, positive=True) for name in truss.factors]
        self.P, self.EA = sp.Symbol("P", real=True), sp.Symbol("EA", positive=True)
        indices = {name for entry in truss.bars for name in entry.index_names}
        every = [*self.counters, *self.lengths, *self.factors, self.P, self.EA]
        self.symbols = {name: sp.Symbol(name, integer=True) for name in indices}
        self.symbols |= {symbol.name: symbol for symbol in every}
        self.unit = as_sympy(induction.space.unit, self.lengths)
        self.roots = Draft(set(self.symbols))
        self.rigidity = self._rigidity()

    def draft(self) -> Draft:
        return Draft(set(self.symbols))

    def writer(self, indices: Iterable[str] = ()) -> Writer:
        return Writer([*self.counters, *(self.symbols[name] for name in indices)], self.lengths)

    def number(self, tree: Tree, symbols: Mapping[str, sp.Symbol] | None = None) -> sp.Expr:
        return as_number(to_sympy(tree, symbols or self.symbols))

    def limits(self, loop: Loop, symbols: Mapping[str, sp.Symbol] | None = None) -> list[sp.Expr]:
        return [self.number(bound, symbols) for bound in (loop.low, loop.high)]

    def squared_length(self, vector: Vector) -> sp.Expr:
        parts = [sp.S.Zero] * self.truss.dimension
        for (axis, length), tree in vector.items():
            parts[axis] += self.number(tree) * self.symbols.get(length, 1)
        return sp.Add(*(part**2 for part in parts))

    def named_roots(self, length: sp.Expr) -> sp.Expr:
        """Call the length of a slanting bar c, the same in every formula."""
        known = {value: symbol for symbol, value in self.roots.where.items()}
        for factor in sp.Mul.make_args(length):
            is_root = factor.is_Pow and factor.exp == sp.S.Half and factor.base.is_Add
            if is_root and factor.free_symbols <= set(self.lengths) and factor not in known:
                known[factor] = self.roots.define("c", factor, positive=True)
        return length.xreplace(known)

    def formula(
        self,
        name: str,
        expression: sp.Expr,
        draft: Draft,
        *,
        indices: Sequence[Argument] = (),
        quantities: Sequence[Argument],
        with_factors: bool = True,
        is_plain: bool = False,
        conditions: Sequence[Condition] = (),
        **details: Any,
    ) -> Formula:
        """Return a formula of (n, [m,] indices, lengths, quantities, factors).

        `is_plain` says that it has the low degree of a single Maxwell-Mohr sum.
        """
        growth = list(self._geometric_terms(draft.fits))
        is_wide = is_plain and self.induction.space.is_scaled and not self.induction.redundancy
        low, high = (None, None) if is_wide and not growth else NARROW
        n_max = min([draft.n_max, self.induction.n_max or 10**9, *(limit for limit, _ in growth)])
        arguments = [
            Argument(self.n, "size of the truss", at_least=self.truss.n_min, at_most=n_max),
            *self._m_argument(),
            *indices,
            *(Argument(x, "length", "m", at_least=low, at_most=high) for x in self.lengths),
            *quantities,
            *(
                Argument(k, "factor on EA", at_least=low, at_most=high, default=1)
                for k in (self.factors if with_factors else ())
            ),
        ]
        poles = dict.fromkeys(pole for _, found in growth for pole in found)
        used = [expression, details.get("scale") or 0]
        return Formula(
            name,
            expression,
            arguments,
            evidence=Evidence.fitted(min(f.unused_terms for f in self._fits_with_terms(draft))),
            where=needed_definitions(self.roots.where | draft.where, *used),
            conditions=[*self.rigidity, *conditions, *poles],
            steps=draft.steps,
            **details,
        )

    def _fits_with_terms(self, draft: Draft) -> list[Fit]:
        """Bars that exist only for small n were all seen, and leave nothing to predict."""
        return [fit for fit in draft.fits if fit.unused_terms] or [self.induction.mechanisms]

    def _m_argument(self) -> Iterator[Argument]:
        if loop := self.truss.m:
            low, high = self.limits(loop)
            yield Argument(self.counters[1], "second parameter", at_least=low, at_most=high)

    def _rigidity(self) -> list[Condition]:
        cases = self.writer().cases(self.induction.mechanisms.pattern, signs=False)
        moves = sp.false
        for value, holds in reversed(cases):
            if value.is_number:
                moves = holds | moves if value else ~holds & moves
            else:
                moves = (holds & sp.Ne(value, 0)) | (~holds & moves)
        rule = f"the truss is a mechanism when {in_words(moves)}"
        return [] if moves == sp.false else [Condition(~moves, self.n, rule)]

    def _geometric_terms(self, fits: Iterable[Fit]) -> Iterator[tuple[int, list[Condition]]]:
        """Yield the largest n that floats can hold, and the lengths that they cannot."""
        rates = []
        for extents, piece in ((f.extents, piece) for f in fits for piece in f.pattern.pieces):
            for term, _ in piece.numerator:
                for variable, value in term.ratios:
                    if (ratio := as_sympy(value, self.lengths)).is_number:
                        rates.append(math.log(abs(ratio)) * extents[variable] / term.step)
                    else:
                        divisor = as_sympy(piece.denominator[0][1], self.lengths)
                        yield FARTHEST, list(_away_from_zero(tidy(divisor)))
        if max(rates, default=0) > 0:
            yield min(FARTHEST, int(LARGEST_EXPONENT / max(map(abs, rates)))), []


def _away_from_zero(divisor: sp.Expr) -> Iterator[Condition]:
    for factor in (x.as_base_exp()[0] for x in sp.Mul.make_args(divisor)):
        if factor.is_Add and not factor.is_positive:
            size = sp.Add(*map(abs, factor.args))
            rule = f"the geometric terms cancel unless |{factor}| >= ({size})/{NEAREST_POLE}"
            yield Condition(
                NEAREST_POLE * abs(factor) >= size, min(factor.free_symbols, key=str), rule
            )


def in_words(condition: sp.Basic) -> str:
    """Return a condition as a problem file would state it."""
    if isinstance(condition, sp.And | sp.Or):
        parts = (
            f"({in_words(x)})" if isinstance(x, sp.Or) else in_words(x) for x in condition.args
        )
        return f" {type(condition).__name__.lower()} ".join(sorted(parts))
    if isinstance(condition, sp.Not):
        return f"not ({in_words(condition.args[0])})"
    if condition.is_Relational:
        return f"{in_words(condition.lhs)} {condition.rel_op} {in_words(condition.rhs)}"
    if isinstance(condition, sp.Mod):
        return " % ".join(str(x) if x.is_Atom else f"({x})" for x in condition.args)
    return str(condition)
