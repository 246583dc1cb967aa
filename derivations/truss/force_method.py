"""Redundant trusses: the released truss, plus as much of each self-stress as closes its gap.

With few classes and redundants, Cramer's determinants are expanded exactly before they are
fitted, so that nothing is left to cancel in floats. Otherwise the flexibility equations are
written out and eliminated step by step. A determinate truss is the case of no redundants.
"""

from collections.abc import Sequence
from functools import cache, partial
from math import comb

import sympy as sp

from .algebra import piecewise
from .field import rational
from .induction import Sample, Source
from .mohr import UNITY, Flexibility, Mohr
from .notation import Draft

MOST_PRODUCTS = 21  # of classes, in an expanded determinant
MOST_EXPANDED = 3  # redundants
LONGEST_ELIMINATED = 10**4  # n, since elimination in floats can lose a factor of n squared

Gaps = Sequence[Flexibility]


class ForceMethod:
    def __init__(self, mohr: Mohr) -> None:
        self.mohr, count = mohr, mohr.induction.redundancy
        self.states = [Source("state", j) for j in range(count)]
        is_small = count <= MOST_EXPANDED and self.products(count + 1) <= MOST_PRODUCTS
        self.is_expanded = not mohr.summed and (is_small or not count)
        self.redundants = cache(self._redundants)
        self._matrix = cache(self._state_matrix)

    def products(self, degree: int) -> int:
        return comb(len(self.mohr.classes) + degree - 1, degree)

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
        pairs = ((sample.densities[s], sample.densities[source]) for s in self.states_of(sample))
        return [self.mohr.flexibility(sample, *pair) for pair in pairs]

    def states_of(self, sample: Sample) -> list[Source]:
        return self.states[: sample.redundancy]

    def displacement(self, load: Source, unit: Source) -> tuple[sp.Expr, sp.Expr | None, Draft]:
        """Return EA/P times a displacement, and the size of its terms where they may cancel."""

        def numerator(sample: Sample) -> Flexibility:
            released = self.mohr.flexibility(sample, sample.densities[load], sample.densities[unit])
            return self.bordered(sample, self.gaps(sample, load), self.gaps(sample, unit), released)

        if self.is_expanded:
            draft = self.mohr.notation.draft()
            top = self.mohr.closed_form(numerator, draft)
            return top / self.mohr.closed_form(self.determinant, draft), None, draft
        redundants, loss, draft = self.redundants(load)
        draft = draft.copy()
        released = self.mohr.between(load, unit, draft)
        if not self.states:
            return released, None, draft
        terms = [draft.define("delta_0", released)]
        for j, (state, redundant) in enumerate(zip(self.states, redundants, strict=True), 1):
            terms.append(
                redundant * draft.define(f"delta_{j}", self.mohr.between(state, unit, draft))
            )
        return sp.Add(*terms), loss * sp.Add(*(sp.Abs(x, evaluate=False) for x in terms)), draft

    def _redundants(self, load: Source) -> tuple[list[sp.Expr], sp.Expr, Draft]:
        """Return the redundants for P = 1, and the factor by which they amplify rounding."""
        draft = self.mohr.notation.draft()
        if not self.states:
            return [], sp.S.One, draft
        if not self.is_expanded:
            draft.n_max = LONGEST_ELIMINATED
            return *self._eliminated(load, draft), draft
        bottom = draft.define("Delta", self.mohr.closed_form(self.determinant, draft))
        redundants = []
        for j in range(len(self.states)):
            top = self.mohr.closed_form(partial(self._cramer, load, j), draft)
            redundants.append(draft.define(f"X_{j + 1}", -top / bottom))
        return redundants, sp.S.One, draft

    def _cramer(self, load: Source, j: int, sample: Sample) -> Flexibility:
        if j >= sample.redundancy:
            return Flexibility()
        rows = zip(self._matrix(sample), self.gaps(sample, load), strict=True)
        return _determinant([[*row[:j], gap, *row[j + 1 :]] for row, gap in rows])

    def _state_matrix(self, sample: Sample) -> list[Gaps]:
        return [self.gaps(sample, state) for state in self.states_of(sample)]

    def _eliminated(self, load: Source, draft: Draft) -> tuple[list[sp.Expr], sp.Expr]:
        """The matrix is symmetric and positive, so its upper half needs no pivoting."""
        count, sources = len(self.states), [*self.states, load]

        def name(j: int, k: int) -> str:
            return f"{j + 1},{k + 1 if k < count else 'P'}"

        delta = {
            (j, k): draft.define(
                f"delta_{{{name(j, k)}}}",
                self.mohr.between(sources[j], sources[k], draft)
                + (self._absent(j, draft) if j == k else 0),
            )
            for j in range(count)
            for k in range(j, count + 1)
        }
        reduced: dict[tuple[int, int], sp.Expr] = {}
        for (j, k), value in delta.items():
            taken = sp.Add(*(reduced[p, j] * reduced[p, k] / reduced[p, p] for p in range(j)))
            reduced[j, k] = draft.define(f"u_{{{name(j, k)}}}", value - taken)
        redundants: dict[int, sp.Expr] = {}
        for j in reversed(range(count)):
            gap = reduced[j, count] + sp.Add(*(reduced[j, k] * x for k, x in redundants.items()))
            redundants[j] = draft.define(f"X_{j + 1}", -gap / reduced[j, j])
        loss = sp.Add(*(delta[j, j] / reduced[j, j] for j in range(count)))
        return [redundants[j] for j in range(count)], loss

    def _absent(self, j: int, draft: Draft) -> sp.Expr:
        """Return 1 for the members with too few redundants to have this one, which stays zero."""
        fit = self.mohr.induction.fit(lambda s: [((), rational(s.redundancy <= j))])
        draft.fits.append(fit)
        return piecewise(self.mohr.notation.writer().cases(fit.pattern, signs=False))


def _determinant(rows: Sequence[Sequence[Flexibility]]) -> Flexibility:
    if not rows:
        return UNITY
    total = Flexibility()
    for k, entry in enumerate(rows[0]):
        minor = _determinant([[*row[:k], *row[k + 1 :]] for row in rows[1:]])
        total.add_product(entry, minor, rational((-1) ** k))
    return total
