"""Gaussian elimination for a reader: entries that grow long get names.

Shear forces and rotations go first. What remains are the equations of the support moments, as in
Clapeyron's method.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import combinations

import sympy as sp

from ...algebra.shortening import factored, length, shortened
from ...records.recurrence import linear_in
from .notation import Notation, TooLongError

Linear = dict[sp.Expr, sp.Expr]  # the factors of unknowns, of sources and of 1
_LONGEST_ENTRY, _LONGEST_VALUE, _LONGEST_UNNAMED = 90, 130, 250
_MOST_SOURCES = 5  # of one equation, beyond which their sum is named
_MOST_PAIRED = 8


class Solution:
    """The unknowns in terms of the `sources`: symbols that stand for loads or for known values.

    `written` turns a sum over sources into an expression. Without it, nothing may be named.
    """

    def __init__(
        self,
        equations: Iterable[sp.Expr],
        sources: Collection[sp.Expr],
        rank: Callable[[sp.Expr], int],
        notation: Notation,
        written: Callable[[Linear], sp.Expr] | None = None,
        constants: Collection[sp.Symbol] = (),
        names_loads: bool = False,
    ) -> None:
        self.notation, self.written = notation, written
        self.sources, self.keys = {sp.S.One, *sources}, {*sources, *constants}
        self.local: dict[sp.Expr, Linear] = {}  # in terms of those that are eliminated later
        self.full: dict[sp.Expr, Linear] = {}  # in terms of the sources, where that is short
        self._rows = [
            self._tidied(self.terms(equation), 10 if names_loads else _LONGEST_ENTRY)
            for equation in equations
        ]
        for level in sorted({rank(key) for row in self._rows for key in self._unknowns(row)}):
            self._pair_mirror_images()
            self._eliminate([k for r in self._rows for k in self._unknowns(r) if rank(k) <= level])
        for unknown, row in reversed(self.local.items()):
            if (value := self.explicit(row)) is not None:
                self.full[unknown] = value

    def terms(self, expression: sp.Expr) -> Linear:
        return linear_in(sp.S(expression), self.keys)

    def _unknowns(self, row: Linear) -> list[sp.Expr]:
        return [key for key in row if key not in self.sources]

    def _eliminate(self, wanted: Sequence[sp.Expr]) -> None:
        """Take the pivot that changes least, and first any equation with a single unknown."""
        left = dict.fromkeys(wanted)
        while True:
            rows_with: dict[sp.Expr, int] = {}
            for key in (key for row in self._rows for key in self._unknowns(row)):
                rows_with[key] = rows_with.get(key, 0) + 1
            pivots = [
                ((len(own) - 1) * (rows_with[key] - 1), len(own), length(row[key]), k, place)
                for k, row in enumerate(self._rows)
                for own in [self._unknowns(row)]
                for place, key in enumerate(own)
                if key in left or len(own) == 1
            ]
            if not pivots:
                return
            *_, k, place = min(pivots)
            row = self._rows.pop(k)
            divisor = row.pop(unknown := self._unknowns(row)[place])
            self.local[unknown] = solved = {key: factored(-x / divisor) for key, x in row.items()}
            for k, other in enumerate(self._rows):
                if unknown in other:
                    self._rows[k] = self._tidied(self._plus(other, other.pop(unknown), solved))

    def _plus(self, row: Linear, multiple: sp.Expr, other: Linear) -> Linear:
        total = dict(row)
        for key, value in other.items():
            if key in row and self.notation.cancel(row[key], multiple * value):
                del total[key]
            else:
                total[key] = row.get(key, 0) + multiple * value
        return total

    def _pair_mirror_images(self) -> None:
        """The sum and the difference of a symmetric beam's equations have fewer unknowns."""
        rows = self._rows
        for a, b in combinations(range(len(rows)), 2) if 2 < len(rows) <= _MOST_PAIRED else ():
            own = self._unknowns(rows[a])
            if len(own) > 2 and set(own) == set(self._unknowns(rows[b])):
                ratio = factored(rows[a][own[0]] / rows[b][own[0]])
                pair = [self._plus(rows[a], sign * ratio, rows[b]) for sign in (1, -1)]
                if all(2 * len(self._unknowns(row)) <= len(own) for row in pair):
                    rows[a], rows[b] = map(self._tidied, pair)

    def _tidied(self, row: Linear, longest_load: int = _LONGEST_ENTRY) -> Linear:
        row = {key: value for key, x in row.items() if (value := factored(x)) != 0}
        if self.written is None:
            if any(length(value) > _LONGEST_UNNAMED for value in row.values()):
                raise TooLongError
            return row
        loads = {key: value for key, value in row.items() if key in self.sources}
        row = {
            key: self.notation.step("d_", shortened(x)) if length(x) > _LONGEST_ENTRY else x
            for key, x in row.items()
            if key not in loads
        }
        is_long = len(row) > 1 and any(length(x) > longest_load for x in loads.values())
        if is_long or len(loads) > _MOST_SOURCES:
            self.sources.add(
                name := self.notation.named("e_", self.written(loads), commutative=True)
            )
            self.notation.arbitrary({name: sp.cbrt(len(self.sources) + 1)})
            loads = {name: sp.S.One}
        return row | loads

    def explicit(self, row: Mapping[sp.Expr, sp.Expr]) -> Linear | None:
        """Return a sum over unknowns as one over the sources, or None if that would be long."""
        total: Linear = {}
        for key, factor in row.items():
            if key not in self.sources and key not in self.full:
                return None
            total = self._plus(total, factor, self.full.get(key, {key: sp.S.One}))
        total = {key: value for key, x in total.items() if (value := factored(x)) != 0}
        longest = _LONGEST_VALUE if self.written else _LONGEST_UNNAMED
        is_short = all(length(x) <= longest for x in total.values())
        return total if is_short and (len(total) <= _MOST_SOURCES or not self.written) else None

    def value(self, expression: sp.Expr) -> sp.Expr:
        """Return an expression in the unknowns as one in the sources. Raises TooLongError."""
        if (total := self.explicit(self.terms(expression))) is None:
            raise TooLongError
        return sp.Add(*(key * value for key, value in total.items()))
