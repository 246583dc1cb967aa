"""Redundant trusses: the released truss, plus as much of each self-stress as closes its gap.

With few classes and redundants, Cramer's determinants are expanded exactly before they are
fitted, so that nothing is left to cancel in floats. Otherwise the flexibility equations are
written out and eliminated step by step. A determinate truss is the case of no redundants.
Redundants that grow in number with n are a Chain, which then takes the released truss's place.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from math import comb

import sympy as sp

from ...evaluation.terms import needed_definitions
from ..algebra.field import rational
from ..algebra.tidying import piecewise, shortest
from ..records.formula import Certainly
from ..records.routine import Routine
from .chain import RedundantChain
from .draft import Draft
from .flexibility import UNITY, Flexibility
from .gauss import closing, factorised
from .mohr import LONGEST_SUM, Mohr
from .samples import Sample, Source

MOST_PRODUCTS = 21  # of classes, in an expanded determinant
MOST_EXPANDED = 3  # redundants
MOST_WRITTEN_OUT = 6  # redundants, in each formula of one truss
LONGEST_ELIMINATED = 10**4  # n, since elimination in floats can lose a factor of n squared
MOST_AMPLIFIED = 3000  # rounding, which then stays below 1e-12
_LIKE = 10  # the ratio of stiffnesses or lengths that count as alike

Gaps = Sequence[Flexibility]


class ForceMethod:
    def __init__(
        self, mohr: Mohr, chain: Callable[[Mohr], RedundantChain] = RedundantChain
    ) -> None:
        self.mohr, count = mohr, mohr.induction.redundancy
        self.states = [Source("state", j) for j in range(count)]
        is_chain = mohr.truss.is_family and mohr.induction.solver.plan is not None
        self.released = chain(mohr) if is_chain else mohr
        self.is_redundant = is_chain or count > 0
        is_small = count <= MOST_EXPANDED and self.products(count + 1) <= MOST_PRODUCTS
        self.is_expanded = not mohr.classes.summed and not is_chain and (is_small or not count)
        self.redundants = cache(self._shared_redundants)
        self.routines: dict[Source, Routine] = {}
        self._matrix = cache(self._state_matrix)

    def products(self, degree: int) -> int:
        return comb(self.mohr.classes.flexible_count + degree - 1, degree)

    def draft(self) -> Draft:
        """Return a new draft, with the definitions that serve every load."""
        return (
            self._factored[2].copy()
            if self.states and not self.is_expanded
            else self.mohr.notation.draft()
        )

    def in_floats(self, load: Source, size: sp.Expr, natural: sp.Expr) -> sp.Basic | None:
        """Return where elimination in floats keeps the digits of a result of that natural size.

        Between bars of like stiffness, terms that cancel only mean that the result is near zero.
        """
        if self.is_expanded or self.released is not self.mohr or not self.states:
            return None
        notation, loss = self.mohr.notation, sp.Abs(self.redundants(load)[1], evaluate=False)
        is_benign = _at_most(sp.Abs(size, evaluate=False), MOST_AMPLIFIED * natural)
        if notation.truss.springs:
            return is_benign
        tests = [_at_most(loss, _LIKE * len(self.states))]
        units = {notation.truss.units[bars.unit] for bars in notation.truss.bars}
        factors = {notation.symbols.get(bars.factor, sp.S.One) for bars in notation.truss.bars}
        for group in (factors, units, set(notation.lengths)):
            if len(group) > 1:
                ends = (end(*sp.ordered(group), evaluate=False) for end in (sp.Max, sp.Min))
                tests.append(_at_most(next(ends), _LIKE * next(ends)))
        return sp.Or(is_benign, sp.And(*tests, evaluate=False), evaluate=False)

    def terms(self, value: sp.Expr) -> list[sp.Expr]:
        """Return the terms that may cancel in a value of the released truss."""
        return [value] if self.released is self.mohr else list(sp.Add.make_args(value))

    def determinant(self, sample: Sample) -> Flexibility:
        return _determinant(self._matrix(sample))

    def bordered(
        self, sample: Sample, first: Gaps, second: Gaps, released: Flexibility
    ) -> Flexibility:
        """Return a displacement times `determinant`, from that of the released truss."""
        rows = ([*row, gap] for row, gap in zip(self._matrix(sample), first, strict=True))
        return _determinant([*rows, [*second, released]])

    def gaps(self, sample: Sample, source: Source) -> Gaps:
        """Return how far a source opens each release."""
        return [self.mohr.flexibility(sample, state, source) for state in self.states_of(sample)]

    def states_of(self, sample: Sample) -> list[Source]:
        return self.states[: sample.redundancy]

    def displacement(
        self, load: Source, unit: Source, draft: Draft | None = None
    ) -> tuple[sp.Expr, sp.Expr | None, Draft]:
        """Return a displacement times EA over the load's unit, and the size of its terms where
        they may cancel. It is written into the draft, if one is given."""

        def numerator(sample: Sample) -> Flexibility:
            released = self.mohr.flexibility(sample, load, unit)
            return self.bordered(sample, self.gaps(sample, load), self.gaps(sample, unit), released)

        if self.is_expanded:
            draft = draft or self.draft()
            top = self.mohr.closed_form(numerator, draft)
            bottom = self.mohr.closed_form(self.determinant, draft)
            return shortest(top / bottom) if self.states else top, None, draft
        redundants, loss, own = self._redundants(load, draft) if draft else self.redundants(load)
        draft = draft or own.copy()
        released = self.released.between(load, unit, draft)
        if not self.is_redundant:
            return released, None, draft
        terms = self._named("delta_0", released, draft)
        for j, (state, redundant) in enumerate(zip(self.states, redundants, strict=True), 1):
            gap = self.released.between(state, unit, draft)
            terms += [redundant * x for x in self._named(f"delta_{j}", gap, draft)]
        return sp.Add(*terms), loss * sp.Add(*(sp.Abs(x, evaluate=False) for x in terms)), draft

    def _named(self, name: str, value: sp.Expr, draft: Draft) -> list[sp.Expr]:
        return [draft.let(name, value)] if self.released is self.mohr else self.terms(value)

    def _shared_redundants(self, load: Source) -> tuple[list[sp.Expr], sp.Expr, Draft]:
        """A long elimination of one truss is a routine, which all its functions call."""
        redundants, loss, draft = self._redundants(load, self.draft())
        notation = self.mohr.notation
        if notation.truss.is_family or len(redundants) <= MOST_WRITTEN_OUT:
            return redundants, loss, draft
        where = needed_definitions(notation.roots.where | draft.where, *redundants, loss)
        given = sp.Tuple(*where.values(), *redundants).free_symbols
        operands = [symbol for symbol in notation.symbols.values() if symbol in given]
        routine = Routine(
            f"redundants_{len(self.routines) + 1}", operands, where, [*redundants, loss]
        )
        self.routines[load], draft = routine, notation.draft()
        *redundants, loss = draft.call("X", routine(*operands))
        return redundants, loss, draft

    def _redundants(self, load: Source, draft: Draft) -> tuple[list[sp.Expr], sp.Expr, Draft]:
        """Return the redundants in the load's unit, and by how much they amplify rounding."""
        if not self.states:
            return [], sp.S.One, draft
        if not self.is_expanded:
            return self._eliminated(load, draft), self._factored[1], draft
        bottom = self.mohr.closed_form(self.determinant, draft)
        redundants = []
        for j in range(len(self.states)):
            top = self.mohr.closed_form(partial(self._cramer, load, j), draft)
            value = (
                shortest(-top / bottom)
                if len(self.states) == 1
                else -top / draft.let("Delta", bottom)
            )
            redundants.append(draft.let(f"X_{j + 1}", value))
        return redundants, sp.S.One, draft

    def _cramer(self, load: Source, j: int, sample: Sample) -> Flexibility:
        if j >= sample.redundancy:
            return Flexibility()
        rows = zip(self._matrix(sample), self.gaps(sample, load), strict=True)
        return _determinant([[*row[:j], gap, *row[j + 1 :]] for row, gap in rows])

    def _state_matrix(self, sample: Sample) -> list[Gaps]:
        return [self.gaps(sample, state) for state in self.states_of(sample)]

    @cached_property
    def _factored(self) -> tuple[dict[tuple[int, int], sp.Expr], sp.Expr, Draft]:
        draft, states = self.mohr.notation.draft(), self.states
        draft.n_max = LONGEST_ELIMINATED if len(states) > 1 else LONGEST_SUM

        def gap(j: int, k: int) -> sp.Expr:
            own = self.released.between(states[j], states[k], draft)
            return own + (self._absent(j, draft) if j == k else 0)

        return *factorised(gap, range(len(states)), draft), draft

    def _eliminated(self, load: Source, draft: Draft) -> list[sp.Expr]:
        def gap(j: int) -> sp.Expr:
            return self.released.between(self.states[j], load, draft)

        return closing(self._factored[0], gap, range(len(self.states)), draft)

    def _absent(self, j: int, draft: Draft) -> sp.Expr:
        """Return 1 for the instances with too few redundants to have this one, which stays zero."""
        fit = self.mohr.induction.fit(lambda s: [((), rational(s.redundancy <= j))])
        draft.fits.append(fit)
        return piecewise(self.mohr.notation.writer().cases(fit.pattern, signs=False))


def _at_most(left: sp.Expr, right: sp.Expr) -> sp.Basic:
    return Certainly(sp.Le(left, right, evaluate=False))


def _determinant(rows: Sequence[Sequence[Flexibility]]) -> Flexibility:
    if not rows:
        return UNITY
    total = Flexibility()
    for k, entry in enumerate(rows[0]):
        minor = _determinant([[*row[:k], *row[k + 1 :]] for row in rows[1:]])
        total.add_product(entry, minor, rational((-1) ** k))
    return total
