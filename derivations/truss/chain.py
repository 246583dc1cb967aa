"""Redundants that grow in number with n, as a chain of cells along the truss.

A cell holds a few short states of self-stress, and shares bars only with the next few cells. The
flexibility equations are therefore a recurrence along the truss. Its coefficients and right
sides are fitted in n and the cell's number t, like the bar forces.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import permutations, product

import sympy as sp

from ...problems.errors import NoClosedFormError
from ..formula import Condition, Step
from ..progress import announce
from ..tridiagonal import CELL_BY_CELL, Cell, Tridiagonal
from .algebra import piecewise
from .cells import WIDEST, Cells, Coefficients
from .field import ZERO
from .horizon import Boundary
from .induction import Fit, Induction, Observation
from .mohr import LONGEST_SUM, UNITY, Flexibility, Gauge, Mohr
from .notation import Draft
from .samples import Sample, Source
from .three_term import ThreeTerm, closed_total

MOST_UNEQUAL = 100  # ratio of two lengths, where the recurrence is solved numerically


class Chain:
    """The truss with only its far-reaching redundants released. It answers as Mohr does."""

    def __init__(self, mohr: Mohr) -> None:
        if mohr.summed:
            raise NoClosedFormError(
                "its redundants grow in number with n, and the lengths or stiffnesses of the bars "
                f"{mohr.truss.bars[mohr.summed[0]].group} change from one to the next. Either "
                "alone can be solved."
            )
        assert isinstance(mohr.induction, Induction)
        self.mohr, self.notation, self.induction = mohr, mohr.notation, mohr.induction
        self.cells = Cells(self.induction)
        self.t = self.notation.reserve("t", integer=True)
        self.writer = self.notation.writer([self.t.name])
        self.count = self.induction.fit(lambda sample: [((), ZERO + self.cells.count(sample))])
        self._fits: dict[str, Fit] = {}
        slots = range(self.cells.width)
        announce("fitting the recurrence of the redundants")
        upper = {(j, k): self._coupling(j, k, 0) for j in slots for k in slots if j <= k}
        self.blocks = [[upper[min(j, k), max(j, k)] for j, k in product(slots, slots)]]
        for ahead in range(1, self.cells.reach + 1):
            self.blocks.append([self._coupling(j, k, ahead) for j, k in product(slots, slots)])
        self._block = cache(self._written_block)
        self.gaps = cache(self._gaps)
        self._shares = cache(self._gauge_shares)
        self.numerical: set[Source] = set()  # whose forces have no closed form
        self._is_numerical = False
        self._sources: dict[Source, None] = {}

    def between(self, first: Source, second: Source, draft: Draft) -> sp.Expr:
        """Return the Maxwell-Mohr sum of the released truss, less what the redundants take back."""
        released = draft.define("delta_R", self.mohr.between(first, second, draft))
        load, weight = self.gaps(first), self.gaps(second)
        if not any(load) or not any(weight):
            return released
        total = self._total(load, self._column(weight, draft), weight, [], draft)
        total = self._solved(total, draft, lambda equations: equations.work(load[0], weight[0]))
        return released - draft.define("delta_X", total)

    def density(
        self, gauge: Gauge, source: Source, draft: Draft, indices: tuple[str, ...]
    ) -> sp.Expr:
        released, load = self.mohr.density(gauge, source, draft, indices), self.gaps(source)
        if not any(load) or not (found := self._shares(gauge)):
            return released
        (cell, shares), writer = found, self.notation.writer(indices)
        draft.fits += [cell, *shares.values()]
        first = draft.named("t_0", piecewise(writer.cases(cell.pattern, signs=False)), integer=True)
        unit = 1 / self.notation.unit
        amounts = {key: piecewise(writer.cases(x.pattern, unit)) for key, x in shares.items()}
        weight, ends = self._weight_near(first, amounts, draft)
        total = self._total(load, weight, [], ends, draft)

        def write(equations: ThreeTerm) -> sp.Expr:
            return sp.Add(
                *(x * equations.solution(load[0], first + k) for (k, _), x in amounts.items())
            )

        if (solved := self._solved(total, draft, write, gauge, indices)) is total:
            self.numerical.add(source)
            gaps, own = self._column(load, draft), self._block(0).diagonal()
            near = sp.Add(*(sp.Abs(g, evaluate=False) / a for g, a in zip(gaps, own, strict=True)))
            draft.sizes.append(near.xreplace({self.t: first}))
        return released - draft.define("q_X", solved)

    def _weight_near(
        self, first: sp.Expr, amounts: dict[tuple[int, int], sp.Expr], draft: Draft
    ) -> tuple[sp.Matrix, list[sp.Expr]]:
        """Return the weight that has these shares from a cell on, and where its runs end.

        Every share has a name, so that all the forces of a load case compile to one kernel.
        """
        cells = range(max(self.cells.reach, *(k for k, _ in amounts)) + 1)
        weight = sp.zeros(self.cells.width, 1)
        for k, j in product(cells, range(self.cells.width)):
            share = draft.named(f"s_{{{k},{j + 1}}}", amounts.get((k, j), sp.S.Zero))
            is_there = sp.Eq(self.t, first + k, evaluate=False)
            weight[j] += share * piecewise([(sp.S.One, is_there), (sp.S.Zero, sp.true)])
        return weight, [first + k for k in (-1, *cells)]

    def steps(self) -> Iterator[Step]:
        width, t, draft = self.cells.width, self.t, self.notation.draft()
        reach = range(1, self.cells.reach + 1)

        def at(name: str, offset: int = 0, *more: int) -> sp.Symbol:
            place = ",".join([f"{t}{offset:+}".removesuffix("+0"), *map(str, more)])
            return sp.Symbol(f"{name[0]}_{{{place}}}{name[1:]}", commutative=False)

        names, transposed = "ABCDFGHJKLMOQRSUVWYZabcde", "^T" * (width > 1)
        before = (at(names[k] + transposed, -k) * at("X", -k) for k in reach)
        after = (at(names[k]) * at("X", k) for k in reach)
        yield Step(
            "The redundants grow in number with n. They are taken as the shortest states of "
            f"self-stress, {width} to a cell, each cut at one bar. Cell {t} of N shares bars "
            "only with those near it, so the flexibility equations are a recurrence, with no "
            "redundants X beyond the ends. g is the gap that a load opens in the released truss.",
            (sp.Add(*before, at("A") * at("X"), *after, at("g")), 0),
            (
                sp.Symbol("N"),
                piecewise(self.notation.writer().cases(self.count.pattern, signs=False)),
            ),
        )
        entries = []
        for ahead in (0, *reach):
            for (j, k), value in self._block(ahead).todok().items():
                if ahead or j <= k:
                    entries.append((at(names[ahead], 0, *(j + 1, k + 1)[: 2 * (width > 1)]), value))
        yield Step(
            "Its coefficients that are not zero, times EA, are:",
            *entries,
            *self.notation.roots.where.items(),
        )
        if self._is_numerical:
            yield Step(
                "A formula's sum of w . x has x = -X. The weight w is a unit force's gap or, "
                "for a force, its share s_{k,j} in state j of the cell t_0 + k."
            )
        for source in self._sources:
            rows = enumerate(self._column(self.gaps(source), draft), 1)
            cause = {"load": "the load case", "unit": "a force along"}.get(source.kind)
            gaps = [(at("g", 0, *[j] * (width > 1)), x) for j, x in rows if x != 0]
            if cause and gaps:
                yield Step(f"The gaps under {cause} {source.name} are:", *gaps)

    def written(self, sequence: Coefficients, draft: Draft) -> sp.Expr:
        draft.fits += sequence.values()
        return sp.Add(
            *(
                piecewise(self.writer.cases(fit.pattern, self.notation.unit ** (-2 * len(key))))
                * self.mohr.product_of(key, draft)
                for key, fit in sequence.items()
            )
        )

    def _written_block(self, ahead: int) -> sp.Matrix:
        column = self._column(self.blocks[ahead], self.notation.draft())
        return column.reshape(self.cells.width, self.cells.width)

    def _column(self, sequences: Sequence[Coefficients], draft: Draft) -> sp.Matrix:
        return sp.Matrix([self.written(sequence, draft) for sequence in sequences])

    def _total(
        self,
        load: Sequence[Coefficients],
        weight: sp.Matrix,
        others: Sequence[Coefficients],
        ends: list[sp.Expr],
        draft: Draft,
    ) -> sp.Expr:
        """Return the sum of the weights times the solution. `others` are the weights' sequences."""
        blocks, sides = [x for block in self.blocks for x in block], [*load, *others]
        fits = [fit for sequence in (*blocks, *sides) for fit in sequence.values()]
        draft.fits += fits
        tests = [test for fit in fits for rule in fit.pattern.rules for test in rule.tests]
        period = math.lcm(
            *(test.modulus for test in tests if test.modulus and test.form[-1] % test.modulus)
        )
        group = period * math.ceil(self.cells.reach / period)
        degree = (
            _degree(sides)
            if _degree(blocks) == 0 and group * self.cells.width <= 2 * WIDEST
            else CELL_BY_CELL
        )
        ends = [*ends, *dict.fromkeys(x for fit in fits for x in self.writer.run_ends(fit.pattern))]
        if degree == CELL_BY_CELL:
            group, ends = self.cells.reach, []
        uppers = map(self._block, range(1, self.cells.reach + 1))
        matrices = [self._block(0), *(x for upper in uppers for x in (upper, upper.T))]
        cell = Cell(degree, group, matrices, self._column(load, draft), weight, ends)
        draft.fits.append(self.count)
        count = piecewise(self.notation.writer().cases(self.count.pattern, signs=False))
        return Tridiagonal(cell.packed(), self.t, 1, draft.define("N", count, integer=True))

    def _solved(
        self,
        total: sp.Expr,
        draft: Draft,
        write: Callable[[ThreeTerm], sp.Expr],
        gauge: Gauge | None = None,
        indices: tuple[str, ...] = (),
    ) -> sp.Expr:
        """Return the total by the roots of the recurrence if it can be, or else as it is."""
        degree, group = map(int, total.args[0][2:4])
        if self.cells.width == group == 1 and degree != CELL_BY_CELL and not self.mohr.truss.m:
            equations = partial(
                ThreeTerm, self.mohr, self.t, self.count, self.blocks[0][0], self.blocks[1][0]
            )
            with suppress(NoClosedFormError):
                return closed_total(equations, write, total, draft, gauge, indices)
        self._is_numerical = True
        draft.conditions += [x for x in self._proportions() if x not in draft.conditions]
        if degree == CELL_BY_CELL:
            draft.n_max = min(draft.n_max, LONGEST_SUM)
            draft.method = "the exact recurrence of the redundants, solved cell by cell in O(n)"
        draft.method = (
            draft.method or "the exact recurrence of the redundants, solved by doubling in O(log n)"
        )
        return total

    def _proportions(self) -> Iterator[Condition]:
        """Elimination loses about the square of the ratio of two bars' lengths."""
        placing = sp.Tuple(*(self.mohr.truss.units[unit] for _, unit in self.mohr.truss.slots))
        if all(bar_class.length is not None for bar_class in self.mohr.classes):
            for long, short in permutations(filter(placing.has, self.notation.lengths), 2):
                rule = f"it would lose too many digits where {long} > {MOST_UNEQUAL}*{short}"
                yield Condition(long <= MOST_UNEQUAL * short, long, rule)

    def _coupling(self, slot: int, other: int, ahead: int) -> Coefficients:
        def observe(sample: Sample, t: int) -> Flexibility:
            first, second = (
                self.cells.state(sample, t, slot),
                self.cells.state(sample, t + ahead, other),
            )
            if not first and (slot, ahead) == (other, 0):
                return UNITY  # the last cell may lack a state, which then stays zero
            return self.mohr.work(sample, first, second)

        return self._sequence(observe, ahead)

    def _gaps(self, source: Source) -> list[Coefficients]:
        self._sources[source] = None
        return [
            self._sequence(partial(self._gap, source, slot), 0) for slot in range(self.cells.width)
        ]

    def _gap(self, source: Source, slot: int, sample: Sample, t: int) -> Flexibility:
        return self.mohr.gap(sample, self.cells.state(sample, t, slot), source)

    def _sequence(
        self, observe: Callable[[Sample, int], Flexibility], short_by: int
    ) -> Coefficients:
        @cache
        def values(sample: Sample) -> list[Flexibility]:
            return [observe(sample, t) for t in range(1, self.cells.count(sample) + 1 - short_by)]

        def fitted(key: tuple[int, ...]) -> Fit:
            return self._fit(
                lambda s: [((t,), x.get(key, ZERO)) for t, x in enumerate(values(s), 1)],
                self.cells.boundaries,
            )

        every = (x for sample in self.induction.representatives() for x in values(sample))
        return {key: fitted(key) for key in sorted({k for x in every for k in x if x[k]})}

    def _fit(self, observe: Observation, boundaries: frozenset[Boundary]) -> Fit:
        """By symmetry many sequences are the same, on all the members that would confirm them."""
        key = str([list(observe(sample)) for sample in self.induction.representatives()])
        if key not in self._fits:
            self._fits[key] = self.induction.fit(observe, boundaries)
        return self._fits[key]

    def _gauge_shares(self, gauge: Gauge) -> tuple[Fit, dict[tuple[int, int], Fit]] | None:
        """Fit the first cell that strains each bar, and the share of each state from there on."""
        shares = cache(lambda sample: self.cells.shares(sample, self.mohr.readings(sample, gauge)))
        keys = {key for s in self.induction.representatives() for _, _, x in shares(s) for key in x}
        if not keys:
            return None
        boundaries = self.mohr.boundaries(gauge)

        def fitted(key: tuple[int, int]) -> Fit:
            return self._fit(lambda s: [(i, x.get(key, ZERO)) for i, _, x in shares(s)], boundaries)

        first = self._fit(lambda s: [(i, ZERO + t) for i, t, x in shares(s) if x], boundaries)
        return first, {key: fitted(key) for key in sorted(keys)}


def _degree(sequences: Sequence[Coefficients]) -> int:
    """Return the degree in t between the ends of runs, if they are polynomials there."""
    patterns = [fit.pattern for sequence in sequences for fit in sequence.values()]
    pieces = [piece for pattern in patterns for piece in pattern.pieces]
    terms = [term for piece in pieces for term, _ in piece.numerator]
    if any(term.powers[-1] for piece in pieces for term, _ in piece.denominator) or any(
        term.ratios for term in terms
    ):
        return CELL_BY_CELL
    return max((term.powers[-1] for term in terms), default=0)
