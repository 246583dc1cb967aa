"""Redundants that grow in number with n, as a chain of cells along the truss.

A cell holds a few short states of self-stress, and shares bars only with the next few cells, so
the flexibility equations A X + g = 0 are a recurrence. Every result is that of the released truss,
less a sum w . x over x = -X. For a displacement the weight w is the gap that the unit force opens.
For a force it is that force's share in each state.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import permutations, product

import sympy as sp

from ...problems.errors import NoClosedFormError
from ..algebra.tidying import piecewise
from ..records.formula import Condition, Step
from ..records.tridiagonal import CELL_BY_CELL, Cell, Tridiagonal
from .cells import WIDEST, Coefficients
from .chain_equations import ChainEquations
from .chain_steps import chain_steps
from .draft import Draft
from .induction import Induction
from .mohr import LONGEST_SUM, ForceGroup, Mohr
from .samples import Source
from .short_chains import Wanted, closed_total
from .three_term import ThreeTerm

MOST_UNEQUAL = 100  # ratio of two lengths, where the recurrence is solved numerically

_Amounts = dict[tuple[int, int], sp.Expr]  # by cells past the first, and by state in a cell


class RedundantChain:
    """The truss with only its far-reaching redundants released. It answers as Mohr does."""

    def __init__(self, mohr: Mohr) -> None:
        if summed := mohr.classes.summed:
            raise NoClosedFormError(
                "its redundants grow in number with n, and the lengths or stiffnesses of the bars "
                f"{mohr.truss.bars[summed[0]].group} change from one to the next. Either "
                "alone can be solved."
            )
        assert isinstance(mohr.induction, Induction)
        self.mohr, self.notation = mohr, mohr.notation
        self.equations = ChainEquations(mohr, mohr.induction)
        self.cells, self.t = self.equations.cells, self.equations.t
        self.numerical: set[Source] = set()  # whose forces have no closed form
        self._is_numerical = False

    def between(self, first: Source, second: Source, draft: Draft) -> sp.Expr:
        """Return the Maxwell-Mohr sum of the released truss, less what the redundants take back."""
        released = draft.let("delta_R", self.mohr.between(first, second, draft))
        load, weight = self.equations.gaps(first), self.equations.gaps(second)
        if not any(load) or not any(weight):
            return released
        total = self._total(load, self.equations.column(weight, draft), weight, [], draft)
        wanted = Wanted(total, lambda three_term: three_term.work(load[0], weight[0]))
        return released - draft.let("delta_X", self._solved(wanted, draft))

    def density(
        self, force_group: ForceGroup, source: Source, draft: Draft, indices: tuple[str, ...]
    ) -> sp.Expr:
        released, load = (
            self.mohr.density(force_group, source, draft, indices),
            self.equations.gaps(source),
        )
        if not any(load) or not (shares := self.equations.shares(force_group)):
            return released
        writer, per_unit = self.notation.writer(indices), 1 / self.notation.unit
        draft.fits += [shares.first_cell, *shares.amounts.values()]
        first = piecewise(writer.cases(shares.first_cell.pattern, signs=False))
        first = draft.named("t_0", first, integer=True)
        amounts = {
            k: piecewise(writer.cases(x.pattern, per_unit)) for k, x in shares.amounts.items()
        }
        weight, breaks = self._weight_near(first, amounts, draft)

        def closed(three_term: ThreeTerm) -> sp.Expr:
            cells = ((first + ahead, amount) for (ahead, _), amount in amounts.items())
            return sp.Add(*(amount * three_term.solution(load[0], t) for t, amount in cells))

        total = self._total(load, weight, [], breaks, draft)
        if (solved := self._solved(Wanted(total, closed, force_group, indices), draft)) is total:
            self.numerical.add(source)
            draft.sizes.append(self._size_of_redundants(load, draft).xreplace({self.t: first}))
        return released - draft.let("q_X", solved)

    def steps(self) -> Iterator[Step]:
        return chain_steps(self.equations, is_numerical=self._is_numerical)

    def _size_of_redundants(self, load: Sequence[Coefficients], draft: Draft) -> sp.Expr:
        """Return what they would be in cell t if no state acted on another."""
        pairs = zip(
            self.equations.column(load, draft), self.equations.matrix(0).diagonal(), strict=True
        )
        return sp.Add(*(sp.Abs(gap, evaluate=False) / flexibility for gap, flexibility in pairs))

    def _weight_near(
        self, first: sp.Expr, amounts: _Amounts, draft: Draft
    ) -> tuple[sp.Matrix, list[sp.Expr]]:
        """Return the weight that has these shares from a cell on, and the cells where it breaks.

        Every share has a name, so that all the forces of a load case compile to one kernel.
        """
        offsets = range(max(self.cells.reach, *(ahead for ahead, _ in amounts)) + 1)
        weight = sp.zeros(self.cells.width, 1)
        for ahead, state in product(offsets, range(self.cells.width)):
            share = draft.named(
                f"s_{{{ahead},{state + 1}}}", amounts.get((ahead, state), sp.S.Zero)
            )
            is_there = sp.Eq(self.t, first + ahead, evaluate=False)
            weight[state] += share * piecewise([(sp.S.One, is_there), (sp.S.Zero, sp.true)])
        return weight, [first + ahead for ahead in (-1, *offsets)]

    def _total(
        self,
        load: Sequence[Coefficients],
        weight: sp.Matrix,
        weight_sequences: Sequence[Coefficients],
        breaks: list[sp.Expr],
        draft: Draft,
    ) -> Tridiagonal:
        """Return w . x as a node that is solved numerically.

        Cells are taken in groups that are all alike and touch only the next. If A is then constant
        between the breaks, and g and w are polynomials, doubling solves it. Else each is taken.
        """
        equations, reach = self.equations, self.cells.reach
        entries, sides = (
            [x for block in equations.blocks for x in block],
            [*load, *weight_sequences],
        )
        fits = [fit for sequence in (*entries, *sides) for fit in sequence.values()]
        draft.fits += fits
        tests = [test for fit in fits for rule in fit.pattern.rules for test in rule.tests]
        period = math.lcm(*(x.modulus for x in tests if x.modulus and x.form[-1] % x.modulus))
        group = period * math.ceil(reach / period)
        can_double = _degree(entries) == 0 and group * self.cells.width <= 2 * WIDEST
        degree = _degree(sides) if can_double else CELL_BY_CELL
        own_breaks = (t for fit in fits for t in equations.writer.run_ends(fit.pattern))
        breaks = [*breaks, *dict.fromkeys(own_breaks)]
        if degree == CELL_BY_CELL:
            group, breaks = reach, []
        couplings = map(equations.matrix, range(1, reach + 1))
        matrices = [equations.matrix(0), *(x for upper in couplings for x in (upper, upper.T))]
        cell = Cell(degree, group, matrices, equations.column(load, draft), weight, breaks)
        draft.fits.append(equations.count)
        count = draft.let("N", equations.cell_count(), integer=True)
        total: Tridiagonal = Tridiagonal(cell.packed(), self.t, 1, count)
        return total

    def _solved(self, wanted: Wanted, draft: Draft) -> sp.Expr:
        """Return the sum by the roots of the recurrence if it has three terms, or else as it is."""
        equations, (degree, group) = self.equations, map(int, wanted.numerical.args[0][2:4])
        if self.cells.width == group == 1 and degree != CELL_BY_CELL and not self.mohr.truss.m:
            diagonal, coupling = equations.blocks[0][0], equations.blocks[1][0]
            three_term = partial(ThreeTerm, self.mohr, self.t, equations.count, diagonal, coupling)
            with suppress(NoClosedFormError):
                return closed_total(wanted, three_term, draft)
        self._is_numerical = True
        draft.conditions += [x for x in self._proportions() if x not in draft.conditions]
        solved = "the exact recurrence of the redundants, solved"
        if degree == CELL_BY_CELL:
            draft.n_max = min(draft.n_max, LONGEST_SUM)
            draft.method = f"{solved} cell by cell in O(n)"
        draft.method = draft.method or f"{solved} by doubling in O(log n)"
        return wanted.numerical

    def _proportions(self) -> Iterator[Condition]:
        """Elimination loses about the square of the ratio of two bars' lengths."""
        placing = sp.Tuple(*(self.mohr.truss.units[unit] for _, unit in self.mohr.truss.slots))
        if all(bar_class.length is not None for bar_class in self.mohr.classes.every):
            for long, short in permutations(filter(placing.has, self.notation.lengths), 2):
                rule = f"it would lose too many digits where {long} > {MOST_UNEQUAL}*{short}"
                yield Condition(long <= MOST_UNEQUAL * short, long, rule)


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
