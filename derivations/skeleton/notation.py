"""The symbols of a family, and the arguments and range that its formulas share."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from ...evaluation.terms import needed_definitions
from ...problems.expressions import Tree, as_number, to_sympy
from ...problems.truss.description import Loop, Vector
from ..algebra.field import as_sympy
from ..algebra.tidying import tidy
from ..records.formula import Argument, Condition, Evidence, Formula
from ..sequences.patterns import Fit
from ..sequences.writer import Writer
from .draft import Draft
from .extent import FARTHEST
from .induction import Induction
from .single import OneTruss
from .space import DIGITS, EA, P, Space

# Where a formula has a high degree in the lengths, floats hold it only in a narrower range.
NARROW = sp.Rational(1, 10**6), sp.Integer(10**6)
PARAMETERS = sp.Rational(1, 10**15), sp.Integer(10**15)
LARGEST_EXPONENT = 600  # of e, in a geometric term
NEAREST_POLE = 50  # a denominator may cancel to 1/50 of its terms beside geometric ones


class Notation:
    def __init__(self, induction: Induction | OneTruss) -> None:
        self.induction, self.truss = induction, induction.truss
        truss = self.truss
        self.n = sp.Symbol("n", integer=True, nonnegative=True, positive=truss.n_min > 0 or None)
        self.counters = [self.n, sp.Symbol("m", integer=True)][: len(truss.counters)]
        self.lengths, self.parameters, self.factors = (
            [truss.parameter_symbols.get(name, sp.Symbol(name, positive=True)) for name in names]
            for names in (truss.lengths, truss.parameters, truss.factors)
        )
        indices = {
            name
            for entry in (*truss.elements, *truss.curves.values())
            for name in entry.index_names
        }
        every = [*self.counters, *self.lengths, *self.parameters, *self.factors, P, EA]
        self.symbols = {name: sp.Symbol(name, integer=True) for name in indices}
        self.symbols |= {symbol.name: symbol for symbol in every}
        self.unit = as_sympy(induction.space.unit, induction.space.symbols)
        self.roots = Draft(set(self.symbols))
        self.rigidity = self._rigidity(induction) if isinstance(induction, Induction) else []

    @property
    def variables(self) -> list[sp.Expr]:
        """What the variables of the exact values stand for."""
        return list(map(self.named_roots, self.induction.space.symbols))

    def reserve(self, name: str, **assumptions: bool) -> sp.Symbol:
        """Return a new symbol that no formula's definitions will take."""
        symbol = self.roots.symbol(name, **assumptions)
        self.symbols[symbol.name] = symbol
        return symbol

    def draft(self) -> Draft:
        return Draft(set(self.symbols))

    def writer(self, indices: Iterable[str] = ()) -> Writer:
        return Writer([*self.counters, *(self.symbols[name] for name in indices)], self.variables)

    def number(self, tree: Tree, symbols: Mapping[str, sp.Symbol] | None = None) -> sp.Expr:
        return as_number(to_sympy(tree, symbols or self.symbols))

    def limits(self, loop: Loop, symbols: Mapping[str, sp.Symbol] | None = None) -> list[sp.Expr]:
        return [self.number(bound, symbols) for bound in (loop.low, loop.high)]

    def components(self, vector: Vector) -> list[sp.Expr]:
        parts = [sp.S.Zero] * self.truss.dimension
        for (axis, unit), tree in vector.items():
            parts[axis] += self.number(tree) * self.truss.units[unit]
        return parts

    def squared_length(self, vector: Vector) -> sp.Expr:
        return sp.Add(*(part**2 for part in self.components(vector)))

    def named_roots(self, length: sp.Expr) -> sp.Expr:
        """Call the length of a slanting bar c, the same in every formula."""
        known = {value: symbol for symbol, value in self.roots.where.items()}
        indices = [symbol for symbol in self.symbols.values() if symbol.is_integer]
        for factor in sp.Mul.make_args(length):
            is_root = factor.is_Pow and factor.exp == sp.S.Half and factor.base.is_Add
            if is_root and not factor.has(*indices) and factor.free_symbols and factor not in known:
                known[factor] = self.roots.let("c", factor, positive=True)
        return length.xreplace(known)

    def formula(
        self,
        name: str,
        expression: sp.Expr,
        draft: Draft,
        *,
        indices: Sequence[Argument] = (),
        quantities: Sequence[Argument],
        optional: Sequence[sp.Symbol] = (),
        with_factors: bool = True,
        is_plain: bool = False,
        conditions: Sequence[Condition] = (),
        **details: Any,
    ) -> Formula:
        """Return a formula of ([n, [m,]] indices, lengths, parameters, quantities, factors).

        An `optional` quantity is left out unless the formula has it. `is_plain` says that it has
        the low degree of a single Maxwell-Mohr sum.
        """
        induction, growth = self.induction, list(self._geometric_terms(draft.fits))
        is_determinate = not induction.redundancy and not induction.solver.plan
        is_wide = is_plain and induction.space.is_scaled and is_determinate and not self.parameters
        low, high = (None, None) if is_wide and not growth else NARROW
        n_max = min([draft.n_max, induction.n_max or 10**9, *(limit for limit, _ in growth)])
        conditions = [*self.rigidity, *real_shape(induction.space), *conditions, *draft.conditions]
        conditions += dict.fromkeys(pole for _, found in growth for pole in found)
        used = [sp.S(expression), sp.S(details.get("scale") or 0), *(x.holds for x in conditions)]
        where = needed_definitions(self.roots.where | draft.where, *used)
        present = sp.Tuple(*used, *where.values()).free_symbols
        arguments = [
            *self._counter_arguments(n_max),
            *indices,
            *(Argument(x, "length", "m", at_least=low, at_most=high) for x in self.lengths),
            *map(self._parameter, self.parameters),
            *(x for x in quantities if x.symbol in present or x.symbol not in optional),
            *(
                Argument(k, "factor on EA", at_least=low, at_most=high, default=1)
                for k in (self.factors if with_factors else ())
            ),
        ]
        return Formula(
            name,
            expression,
            arguments or quantities,
            evidence=self._evidence(draft),
            where=where,
            conditions=conditions,
            steps=draft.steps,
            **details,
        )

    def _parameter(self, symbol: sp.Symbol) -> Argument:
        limits = dict(self.truss.limits.get(symbol, {}))
        low, high = PARAMETERS
        if not limits.keys() & {"at_least", "above"}:
            limits["at_least"] = low if symbol.is_positive else -high
        if not limits.keys() & {"at_most", "below"}:
            limits["at_most"] = high
        return Argument(symbol, "parameter", "any", **limits)

    def _evidence(self, draft: Draft) -> Evidence:
        if self.induction.space.is_rounded:
            return Evidence.numerical(
                f"solved exactly, with its roots and sines to {DIGITS} digits"
            )
        if not isinstance(self.induction, Induction):
            return Evidence.symbolic()
        # Bars that exist only for small n were all seen, and leave nothing to predict.
        fits = [fit for fit in draft.fits if fit.unused_terms] or [self.induction.mechanisms]
        fitted = Evidence.fitted(min(fit.unused_terms for fit in fits))
        return (
            Evidence.numerical(f"{draft.method}; its terms are {fitted.text}")
            if draft.method
            else fitted
        )

    def _counter_arguments(self, n_max: int) -> Iterator[Argument]:
        if self.truss.is_family:
            yield Argument(self.n, "size of the truss", at_least=self.truss.n_min, at_most=n_max)
        if loop := self.truss.m:
            low, high = self.limits(loop)
            if self.truss.has_open_m:
                high = min(high, n_max, self.induction.m_max or high)
            yield Argument(self.counters[1], "second parameter", at_least=low, at_most=high)

    def _rigidity(self, induction: Induction) -> list[Condition]:
        cases = self.writer().cases(induction.mechanisms.pattern, signs=False)
        moves = sp.false
        for value, holds in reversed(cases):
            if value.is_number:
                moves = holds | moves if value else ~holds & moves
            else:
                moves = (holds & sp.Ne(value, 0)) | (~holds & moves)
        rule = f"the {self.truss.kind} is a mechanism when {in_words(moves)}"
        return [] if moves == sp.false else [Condition(~moves, self.n, rule)]

    def _geometric_terms(self, fits: Iterable[Fit]) -> Iterator[tuple[int, list[Condition]]]:
        """Yield the largest n that floats can hold, and the lengths that they cannot."""
        rates = []
        for extents, piece in ((f.extents, piece) for f in fits for piece in f.pattern.pieces):
            for term, _ in piece.numerator:
                for variable, value in term.ratios:
                    if (ratio := as_sympy(value, self.variables)).is_number:
                        rates.append(math.log(abs(ratio)) * extents[variable] / term.step)
                    else:
                        divisor = as_sympy(piece.denominator[0][1], self.variables)
                        yield FARTHEST, list(_away_from_zero(tidy(divisor)))
        if max(rates, default=0) > 0:
            yield min(FARTHEST, int(LARGEST_EXPONENT / max(map(abs, rates)))), []


def real_shape(space: Space) -> Iterator[Condition]:
    """What stands under a root in the file must be positive, and so must each stiffness."""
    truss = space.truss
    powers = (x for unit in truss.units.values() for x in unit.atoms(sp.Pow))
    roots = (x.base for x in powers if not x.exp.is_integer)
    stiffnesses = [truss.units[x.unit] for x in truss.bars]
    stiffnesses += [truss.units[x.unit] for x in truss.springs]
    for part in sorted({*roots, *stiffnesses}, key=str):
        if part.free_symbols and not part.is_positive:
            rule = f"the file describes a {truss.kind} only where {part} > 0"
            yield Condition(part > 0, max(part.free_symbols, key=str), rule)
    for zero in (*truss.assumed, *space.assumed):
        size = sp.Add(*(sp.Abs(term, evaluate=False) for term in sp.Add.make_args(zero)))
        holds = sp.Le(10**6 * sp.Abs(zero, evaluate=False), size, evaluate=False)
        rule = f"the {truss.kind} has the file's layout only where {zero} = 0"
        blamed = [x for x in zero.free_symbols if x.name in truss.parameters] or zero.free_symbols
        yield Condition(holds, max(blamed, key=str), rule)


def _away_from_zero(divisor: sp.Expr) -> Iterator[Condition]:
    for factor in (x.as_base_exp()[0] for x in sp.Mul.make_args(divisor)):
        if factor.is_Add and factor.free_symbols and not factor.is_positive:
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
