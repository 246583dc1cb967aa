"""The formulas of one load case, or of a unit force at xi."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import sympy as sp

from ....problems.beam.description import Beam, BeamEntry, N, X
from ....problems.beam.layout import repeats_of
from ...algebra.shortening import length, replaced, shortened
from ...records.recurrence import Recurrence
from ..parts import CELL, ZERO, Row
from ..pattern import Variant
from ..response import XI
from ..solution import Reaction
from .chain import Node, Run, Stretch, chain_of
from .conditions import INDEX, STATE, Conditions
from .notation import Notation, TooLongError
from .spans import END, START, SpanFormula, cases
from .unknowns import Indexed, Solved

_MOST_EXPLICIT = 3  # stretches, beyond which named constants are as short
_FAR = 420  # an n beyond any at which a regular beam's pattern may change


class Statics:
    """`rows` are those of the case, and `bare` those of the beam without load.

    Unless it `solves` the equations, they are shown. If it does, it may raise TooLongError.
    """

    def __init__(
        self,
        beam: Beam,
        case: str | None,
        rows: Sequence[Variant],
        bare: Sequence[Variant],
        *,
        solves: bool,
    ) -> None:
        self.beam, self.notation = beam, Notation(beam)
        force = (XI, sp.S.One) if case is None else _lone_force(beam.loads[case], bare)
        self.variants = bare if force else rows
        self.rows = [
            _RowFormulas(variant.row, self.notation, force, solves=solves)
            for variant in self.variants
        ]
        equations = [
            equation
            for row, when in zip(self.rows, exclusive(self.variants), strict=True)
            if not row.unknowns.is_solved
            for equation in row.conditions.shown(when)
        ]
        self.response = cache(self._response)
        self.recurrence = Recurrence(tuple(equations)) if equations else None

    def _response(self, quantity: str) -> sp.Expr:
        return self._by_variant(lambda row: row.response(quantity))

    def reaction(self, reaction: Reaction, support: BeamEntry) -> sp.Expr:
        counts = [*range(self.beam.n_min, self.beam.n_min + 13), *range(_FAR, _FAR + 6)]
        repeats = [
            dict(zip((N, *support.indices), (n, *indices), strict=True))
            for n in (counts if self.beam.uses_n else counts[:1])
            for indices in repeats_of(support, n)
        ]
        return self._by_variant(lambda row: row.reaction(reaction, repeats))

    def _by_variant(self, value: Callable[["_RowFormulas"], sp.Expr]) -> sp.Expr:
        pairs = zip(self.rows, self.variants, strict=True)
        return cases(*((value(row), variant.holds) for row, variant in pairs))


def exclusive(variants: Sequence[Variant]) -> Iterator[sp.Basic]:
    """Yield when each variant holds, whatever their order."""
    for k, variant in enumerate(variants):
        yield sp.And(variant.holds, *(~earlier.holds for earlier in variants[:k]))


def _lone_force(
    loads: Sequence[BeamEntry], bare: Sequence[Variant]
) -> tuple[sp.Expr, sp.Expr] | None:
    """A single force on a single run is shorter by Green's function than between two runs."""
    chains = [chain_of(variant.row) for variant in bare]
    if len(loads) > 1 or not all(len(c.links) == len(c.runs) == 1 for c in chains):
        return None
    (load,) = loads
    is_force = set(load.amounts) == {"force"} and not load.loops and load.when == 1
    return (load.start, load.amounts["force"]) if is_force else None


class _RowFormulas:
    def __init__(
        self, row: Row, notation: Notation, force: tuple[sp.Expr, sp.Expr] | None, *, solves: bool
    ) -> None:
        self.notation, self.chain = notation, chain_of(row)
        self.conditions = Conditions(self.chain, notation, force)
        self.unknowns = Solved(self.conditions) if solves else Indexed(self.conditions)
        last = list(self.chain.stretches())[-1][0]
        self.spans = {
            stretch: SpanFormula(
                loaded,
                from_start=not self.unknowns.is_solved,
                is_last=stretch is last and not stretch.end.is_infinite,
            )
            for stretch, loaded in self.conditions.loaded.items()
        }
        self._constant = cache(self._constant_of)

    def response(self, quantity: str) -> sp.Expr:
        """Return it in named constants, or with those put in if that is as short."""
        forms = [self._response(quantity, is_explicit=False)]
        is_small = len(self.conditions.stands_on) <= 1 and not self.chain.runs
        if self.unknowns.is_solved and is_small and len(self.spans) <= _MOST_EXPLICIT:
            with suppress(TooLongError):
                forms.insert(0, self._response(quantity, is_explicit=True))
        return min(forms, key=self.notation.total_length)

    def _response(self, quantity: str, *, is_explicit: bool) -> sp.Expr:
        branches = []
        for link in self.chain.links:
            if isinstance(link, Run):
                own = [
                    (
                        self._on(s, link, quantity, is_explicit),
                        sp.Lt(X, self._placed(link)(s.end), evaluate=False),
                    )
                    for s in link.stretches
                ]
                value = cases(*own)
            else:
                value = self._on(link, None, quantity, is_explicit)
            branches.append((value, self.chain.is_before_end(link, X)))
        return cases(*branches)

    def _cell(self, run: Run) -> sp.Expr:
        return self.notation.step("i", self.conditions.cell_of(run, X), **INDEX)

    def _placed(self, run: Run | None) -> Callable[[sp.Expr], sp.Expr]:
        cell = {CELL: self._cell(run)} if run else {}
        return lambda place: sp.factor_terms(place.xreplace(cell))

    def _on(self, stretch: Stretch, run: Run | None, quantity: str, is_explicit: bool) -> sp.Expr:
        placed, number = self._placed(run), list(self.spans).index(stretch) + 1
        stem = "x_i" if run and len(run.stretches) == 1 else f"x_{number}"
        own = self.notation.step(stem, X - placed(stretch.origin), real=True)
        force, has_force = self.conditions.loaded[stretch].force, sp.true
        if force:
            has_force = self.conditions.stands_on[force.on]
            has_force &= not run or sp.Eq(self._cell(run), self.conditions.loaded_cell[run])
        value = self.spans[stretch].formula(
            quantity,
            lambda constant: self._constant(stretch, run, constant, is_explicit),
            own,
            placed,
            has_force,
            is_explicit=is_explicit,
        )
        return replaced(value, {CELL: self._cell(run)}) if run else value

    def _constant_of(
        self, stretch: Stretch, run: Run | None, constant: sp.Symbol, is_explicit: bool
    ) -> sp.Expr:
        node, is_start = stretch.node, constant in START
        component = list(START if is_start else END).index(constant)
        if is_start:
            value = self.conditions.start_of(stretch)[component]
        else:
            value = self.conditions.left_of((node.number if node else ZERO) + 1)[component]
        if run:
            is_inner = stretch is not run.stretches[0 if is_start else -1] or component % 2
            stem = f"{STATE[component]}_" if is_inner else ""
            return self.unknowns.in_cell(run, value, self._cell(run), stem)
        label = self.notation.label(stretch.origin, node.number if node else ZERO)
        return self.unknowns.outside(value, f"{STATE[component]}_{label}", is_explicit=is_explicit)

    def reaction(self, reaction: Reaction, repeats: Sequence[dict[sp.Symbol, int]]) -> sp.Expr:
        """Return that of the node at which the support stands, by cases if it has indices."""
        branches, left = [], list(repeats)
        for node, run in self.chain.nodes():
            cell, holds = _stands_at(reaction.at, node, run)
            test = sp.lambdify(list(repeats[0]), holds, "math") if repeats else None
            if test and (own := [at for at in left if test(*at.values())]):
                left = [at for at in left if not test(*at.values())]
                value = self._support(reaction, node)
                value = self._in_run(run, value, cell, own) if run else self._outside(value, node)
                branches.append((value, _telling(holds, repeats)))
        return cases(*branches) if branches else ZERO

    def _outside(self, value: sp.Expr, node: Node) -> sp.Expr:
        """Between plain spans, a reaction also follows by statics from the support moments."""
        forms = [self.unknowns.outside(value)]
        links = self.chain.links
        after = next((x for x in links if x.node is node), None)
        before = [None, *links][links.index(after)] if after else links[-1]
        sides = [(x, sign) for x, sign in ((after, 1), (before, -1)) if x]
        is_plain = all(x in self.spans and self.spans[x].start.has(END[0]) for x, _ in sides)
        if is_plain and value == self.conditions.bases["R"][node.number]:
            shears = (sign * self._shear(x, is_end=sign < 0) for x, sign in sides)
            forms.append(self.unknowns.outside(sp.Add(node.load.force, *shears)))
        return min(forms, key=self.notation.total_length)

    def _shear(self, stretch: Any, *, is_end: bool) -> sp.Expr:
        span, conditions = self.spans[stretch], self.conditions
        state = span.loaded.at_end(span.start) if is_end else span.start
        ends = conditions.start_of(stretch), conditions.left_of(stretch.node.number + 1)
        return state[3].xreplace(dict(zip((*START, *END), (*ends[0], *ends[1]), strict=True)))

    def _in_run(
        self, run: Run, value: sp.Expr, cell: sp.Expr, repeats: Sequence[dict[sp.Symbol, int]]
    ) -> sp.Expr:
        found = self.unknowns.in_cell(run, value, cell)
        number = sp.lambdify(list(repeats[0]), cell, "math")
        if all(number(*at.values()) > 0 for at in repeats):  # then the first cell is no case
            first = (x for x in found.atoms(sp.Piecewise) if x.args[0].cond == sp.Eq(cell, 0))
            found = found.xreplace({x: x.args[1].expr for x in first})
        return (
            found
            if found.has(sp.Piecewise, sp.Indexed)
            else min(found, shortened(found), key=length)
        )

    def _support(self, reaction: Reaction, node: Node) -> sp.Expr:
        crossed = self.conditions.crossed[node]
        if reaction.is_in_beam:
            return (
                self.conditions.left_of(node.number) if node is self.chain.last else crossed.state
            )[2]
        if reaction.stiffness is None:
            return crossed.moment if reaction.is_moment else crossed.force
        return reaction.stiffness * crossed.state[int(reaction.is_moment)]


def _telling(holds: sp.Basic, repeats: Sequence[dict[sp.Symbol, int]]) -> sp.Basic:
    """Leave out the parts of a condition that every repeat of the support meets."""
    tests = {x: sp.lambdify(list(repeats[0]), x, "math") for x in sp.And.make_args(holds)}
    kept = (x for x, test in tests.items() if not all(test(*at.values()) for at in repeats))
    return sp.And(*(sp.simplify(x) if x.is_Relational else x for x in kept))


def _stands_at(at: sp.Expr, node: Node, run: Run | None) -> tuple[sp.Expr, sp.Basic]:
    """Return the cell in which a place would be that node, and the condition that it is."""
    gap = sp.factor(sp.expand(at - node.at.xreplace({CELL: ZERO})))
    if run is None:
        whole = [x for x in sp.Mul.make_args(gap) if all(s.is_integer for s in x.free_symbols)]
        return ZERO, sp.Eq(
            sp.numer(sp.Mul(*whole)).as_content_primitive()[1], 0
        ) if gap else sp.true
    cell = sp.expand(sp.factor(gap / run.pitch))
    if not all(symbol.is_integer for symbol in cell.free_symbols):
        return ZERO, sp.false
    is_whole = cell.is_integer or sp.Eq(sp.Mod(*sp.together(cell).as_numer_denom()), 0)
    return cell, sp.And(cell >= 0, cell < run.count, is_whole)
