"""Reads a sequence that was fitted in n and the cell's number t as polynomials on stretches."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol, TypeVar

import sympy as sp

from ...problems.errors import NoClosedFormError
from ..algebra.tidying import tidy
from ..sequences.patterns import Fit
from .cells import Coefficients
from .draft import Draft
from .mohr import Mohr

_LARGE_N = 10**4  # at which the cells are in the order that they keep


class _HasLastCell(Protocol):
    @property
    def last(self) -> sp.Expr: ...


_Cells = TypeVar("_Cells", bound=_HasLastCell)


class Stretch(NamedTuple):
    """The cells `first` .. `last`, on which the sequence is the polynomial `value` in t."""

    first: sp.Expr
    last: sp.Expr
    value: sp.Expr


class Stretches:
    """Cells such as 2 and n - 1 are put in order as they lie in a long truss.

    In a short one they may meet or change places. From n = `regular_from` on they cannot.
    """

    def __init__(self, mohr: Mohr, t: sp.Symbol, count: Fit, draft: Draft) -> None:
        self._mohr, self._n, self._draft = mohr, mohr.notation.n, draft
        self._writer = mohr.notation.writer([t.name])
        self.regular_from = 2
        self._note_cases(count)
        self.cell_count = mohr.notation.writer().piece(count.pattern.piece_at([_LARGE_N]))

    def of(self, sequence: Coefficients, last: sp.Expr) -> list[Stretch]:
        """Return the stretches of the cells 1 .. `last`, with equal neighbours joined."""
        stretches: list[Stretch] = []
        for before, end in pairwise([sp.S.Zero, *self._ends(sequence, last)]):
            value, first = self._value_at(sequence, end), before + 1
            if stretches and tidy(stretches[-1].value - value) == 0:
                first = stretches.pop().first
            stretches.append(Stretch(first, end, value))
        return stretches

    def holding(self, stretches: Sequence[_Cells], t: sp.Expr) -> _Cells:
        """Return the stretch of a cell, or the last for a cell beyond them."""
        reaching = (each for each in stretches if self.place(t) <= self.place(each.last))
        return next(reaching, stretches[-1])

    def place(self, t: sp.Expr) -> int:
        """Return a cell's number in a long truss, by which cells are sorted."""
        return int(sp.S(t).subs(self._n, _LARGE_N))

    def _ends(self, sequence: Coefficients, last: sp.Expr) -> list[sp.Expr]:
        ends = {last}
        for fit in sequence.values():
            self._note_cases(fit)
            breaks = self._writer.run_ends(fit.pattern)
            ends |= {t for t in breaks if 1 <= self.place(t) < self.place(last)}
        require(all(end.is_polynomial() and end.is_integer for end in ends))
        # The cells k and n - k are apart, with room for a neighbour of each, from 2 k + 3 on.
        offsets = (abs(int(end.subs(self._n, 0))) for end in ends)
        self.regular_from = max(self.regular_from, *(2 * offset + 3 for offset in offsets))
        return sorted(ends, key=self.place)

    def _value_at(self, sequence: Coefficients, t: sp.Expr) -> sp.Expr:
        terms = (
            self._writer.piece(fit.pattern.piece_at([_LARGE_N, self.place(t)]))
            * self._mohr.notation.unit ** (-2 * len(classes))
            * self._mohr.product_of(classes, self._draft)
            for classes, fit in sequence.items()
        )
        return sp.Add(*terms)

    def _note_cases(self, fit: Fit) -> None:
        tests = [test for rule in fit.pattern.rules for test in rule.tests]
        require(not any(test.modulus for test in tests))
        self.regular_from = max([self.regular_from, *(abs(test.value) + 1 for test in tests)])


def require(is_simple: object) -> None:
    if not is_simple:
        raise NoClosedFormError("the recurrence has no constant coefficients.")
