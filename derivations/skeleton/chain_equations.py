"""The flexibility equations of a chain of cells, fitted in n and in the cell's number t.

With X[t] for the redundants of cell t, row t reads

    ... + B[t-1]^T X[t-1] + A[t] X[t] + B[t] X[t+1] + ... + g[t] = 0.

An entry of A or B is the Maxwell-Mohr sum of two states of self-stress, and an entry of g that of
a state and the load: the gap that the load opens at the state's cut.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import sympy as sp

from ..algebra.field import ZERO
from ..algebra.tidying import piecewise
from ..progress import announce
from ..sequences.patterns import Boundary, Fit
from .cells import Cells, Coefficients
from .draft import Draft
from .flexibility import UNITY, Flexibility
from .induction import Induction, Observation
from .mohr import ForceGroup, Mohr
from .samples import Sample, Source


class Shares(NamedTuple):
    """A force's part in the states: by how many cells past `first_cell` and by state in a cell."""

    first_cell: Fit
    amounts: dict[tuple[int, int], Fit]


class ChainEquations:
    """`blocks[k]` couples a cell with the k-th after it, row by row."""

    def __init__(self, mohr: Mohr, induction: Induction) -> None:
        self.mohr, self.notation, self.induction = mohr, mohr.notation, induction
        self.cells = Cells(induction)
        self.t = self.notation.reserve("t", integer=True)
        self.writer = self.notation.writer([self.t.name])
        self.count = induction.fit(lambda sample: [((), ZERO + self.cells.count(sample))])
        self._fits: dict[str, Fit] = {}
        announce("fitting the recurrence of the redundants")
        pairs = list(product(range(self.cells.width), repeat=2))
        upper_half = {(j, k): self._coupling(j, k, 0) for j, k in pairs if j <= k}
        self.blocks = [[upper_half[min(j, k), max(j, k)] for j, k in pairs]]
        for ahead in range(1, self.cells.reach + 1):
            self.blocks.append([self._coupling(j, k, ahead) for j, k in pairs])
        self.sources: list[Source] = []  # whose gaps have been asked for
        self.matrix, self.gaps = cache(self._matrix), cache(self._gaps)
        self.shares = cache(self._shares)

    def cell_count(self) -> sp.Expr:
        return piecewise(self.notation.writer().cases(self.count.pattern, signs=False))

    def column(self, sequences: Sequence[Coefficients], draft: Draft) -> sp.Matrix:
        """Return fitted sequences as formulas in n and t."""
        return sp.Matrix([self._written(sequence, draft) for sequence in sequences])

    def _written(self, sequence: Coefficients, draft: Draft) -> sp.Expr:
        draft.fits += sequence.values()
        terms = (
            piecewise(self.writer.cases(fit.pattern, self.notation.unit ** (-2 * len(classes))))
            * self.mohr.product_of(classes, draft)
            for classes, fit in sequence.items()
        )
        return sp.Add(*terms)

    def _matrix(self, ahead: int) -> sp.Matrix:
        column = self.column(self.blocks[ahead], self.notation.draft())
        return column.reshape(self.cells.width, self.cells.width)

    def _coupling(self, row: int, column: int, ahead: int) -> Coefficients:
        def observe(sample: Sample, t: int) -> Flexibility:
            own, other = (
                self.cells.state(sample, t, row),
                self.cells.state(sample, t + ahead, column),
            )
            if not own and (row, ahead) == (column, 0):
                return UNITY  # the last cell may lack a state, which then stays zero
            return self.mohr.work(sample, own, other)

        return self._fitted(observe, cells_left_out=ahead)

    def _gaps(self, source: Source) -> list[Coefficients]:
        def observe(row: int, sample: Sample, t: int) -> Flexibility:
            return self.mohr.gap(sample, self.cells.state(sample, t, row), source)

        self.sources.append(source)
        return [self._fitted(partial(observe, row)) for row in range(self.cells.width)]

    def _fitted(
        self, observe: Callable[[Sample, int], Flexibility], cells_left_out: int = 0
    ) -> Coefficients:
        """Fit the coefficient of each class's flexibility. The cells left out are the last."""

        @cache
        def along(sample: Sample) -> list[Flexibility]:
            last = self.cells.count(sample) - cells_left_out
            return [observe(sample, t) for t in range(1, last + 1)]

        def fitted(classes: tuple[int, ...]) -> Fit:
            return self._fit(
                lambda sample: [
                    ((t,), x.get(classes, ZERO)) for t, x in enumerate(along(sample), 1)
                ],
                self.cells.boundaries,
            )

        seen = (x for sample in self.induction.representatives() for x in along(sample))
        present = {classes for x in seen for classes in x if x[classes]}
        return {classes: fitted(classes) for classes in sorted(present)}

    def _shares(self, force_group: ForceGroup) -> Shares | None:
        """Return nothing for a force that no state takes part in."""
        rows = cache(
            lambda sample: self.cells.shares(sample, self.mohr.readings(sample, force_group))
        )
        samples = self.induction.representatives()
        states = {state for sample in samples for _, _, shares in rows(sample) for state in shares}
        if not states:
            return None
        boundaries = self.mohr.boundaries(force_group)

        def fitted(state: tuple[int, int]) -> Fit:
            return self._fit(lambda s: [(i, x.get(state, ZERO)) for i, _, x in rows(s)], boundaries)

        first_cell = self._fit(lambda s: [(i, ZERO + t) for i, t, x in rows(s) if x], boundaries)
        return Shares(first_cell, {state: fitted(state) for state in sorted(states)})

    def _fit(self, observe: Observation, boundaries: frozenset[Boundary]) -> Fit:
        """By symmetry many sequences are the same, on all the instances that would confirm them."""
        key = str([list(observe(sample)) for sample in self.induction.representatives()])
        if key not in self._fits:
            self._fits[key] = self.induction.fit(observe, boundaries)
        return self._fits[key]
