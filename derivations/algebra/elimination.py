"""Exact sparse Gaussian elimination.

An equation with one unknown goes first, as in the method of joints. Otherwise a front sweeps
along the truss with a few unknowns in hand. Either takes linear time.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from heapq import heappop, heappush
from typing import NamedTuple

from flint import fmpq

from .field import ONE, ZERO, Value, quotient

LONG_ROW = 12  # longer equations, as at the hub of a fan, wait until they have shrunk

Sparse = dict[int, Value]  # without zeros


class Pivot(NamedTuple):
    """x[column] = inverse * b[row] + unknowns . x, and b[row] passes on to `rows` by multiples."""

    row: int
    column: int
    inverse: Value
    unknowns: Sparse
    rows: Sparse


class Elimination:
    """Factors the equations `rows[r] . x = b[r]` in the unknowns `columns`, for any b.

    `spare_rows` depend on the others, and `free_columns` are left open by the equations. An
    entry that `vanishes` counts as zero.
    """

    def __init__(
        self,
        rows: Mapping[int, Sparse],
        columns: Iterable[int],
        vanishes: Callable[[Value], bool] = lambda value: False,
    ) -> None:
        self._vanishes = vanishes
        self.pivots: list[Pivot] = []
        self.spare_rows: list[int] = []
        self._active = {r: dict(row) for r, row in rows.items()}
        self._rows_with: dict[int, set[int]] = defaultdict(set)
        for r, row in rows.items():
            for column in row:
                self._rows_with[column].add(r)
        reached: dict[int, int] = {}

        def urgency(r: int) -> tuple[int, float, int]:
            length = len(self._active[r])
            return 0 if length <= 1 else max(length, LONG_ROW), reached.get(r, math.inf), r

        queue = sorted(map(urgency, rows))
        while queue:
            if (r := (key := heappop(queue))[-1]) in self._active and urgency(r) == key:
                near = [k for column in self._active[r] for k in self._rows_with[column] if k != r]
                self._eliminate(r)
                for other in dict.fromkeys(near):
                    if key[0]:  # a lone unknown may be anywhere, and starts no front
                        reached.setdefault(other, len(reached))
                    heappush(queue, urgency(other))
        solved = {pivot.column for pivot in self.pivots}
        self.free_columns = [column for column in columns if column not in solved]

    def _eliminate(self, r: int) -> None:
        row, rows_with = self._active.pop(r), self._rows_with
        for column in row:
            rows_with[column].remove(r)
        if not (row := {k: x for k, x in row.items() if type(x) is fmpq or not self._vanishes(x)}):
            self.spare_rows.append(r)
            return
        # A number as the pivot keeps polynomials out of the denominators.
        pivot = min(row, key=lambda k: (type(row[k]) is not fmpq, len(rows_with[k]), k))
        inverse = 1 / x if type(x := row.pop(pivot)) is fmpq else quotient(ONE, x)
        negated = -inverse
        multiples = {k: self._active[k].pop(pivot) * negated for k in rows_with.pop(pivot)}
        for other, multiple in multiples.items():
            for column, entry in row.items():
                if add_to(self._active[other], column, multiple * entry):
                    rows_with[column].add(other)
                else:
                    rows_with[column].remove(other)
        unknowns = {column: entry * negated for column, entry in row.items()}
        self.pivots.append(Pivot(r, pivot, inverse, unknowns, multiples))

    def solve(self, right_side: Sparse, free: Sparse | None = None) -> Sparse:
        """Return the unknowns, with the free ones as given or zero."""
        b, x = dict(right_side), dict(free or {})
        for row, _, _, _, rows in self.pivots:
            if row in b:
                add_multiple(b, rows, b[row])
        for row, column, inverse, unknowns, _ in reversed(self.pivots):
            if total := dot(unknowns, x, inverse * b[row] if row in b else None):
                x[column] = total
        return x

    def solve_transposed(self, right_side: Sparse, spare: Sparse | None = None) -> Sparse:
        """Return the weights with which the rows add up to the right side, spare ones as given."""
        b, weights = dict(right_side), dict(spare or {})
        for _, column, _, unknowns, _ in self.pivots:
            if column in b:
                add_multiple(b, unknowns, b[column])
        for row, column, inverse, _, rows in reversed(self.pivots):
            if total := dot(rows, weights, inverse * b[column] if column in b else None):
                weights[row] = total
        return weights

    def kernel(self) -> list[Sparse]:
        """Return a basis of the solutions with b = 0."""
        return [self.solve({}, {column: ONE}) for column in self.free_columns]


def reduced_echelon(
    vectors: list[Sparse], order: Iterable[int], vanishes: Callable[[Value], bool]
) -> dict[int, Sparse]:
    """Return the reduced echelon form, by the leading key of each vector. They are changed."""
    reduced: dict[int, Sparse] = {}
    for key in order:
        having = (x for x in vectors if key in x and not vanishes(x[key]))
        if pivot := next(having, None):
            vectors = [vector for vector in vectors if vector is not pivot]
            for vector in (*vectors, *reduced.values()):
                if key in vector:
                    add_multiple(vector, pivot, -quotient(vector[key], pivot[key]))
            reduced[key] = pivot
    return reduced


def add_to(vector: Sparse, key: int, amount: Value) -> bool:
    """Add to one entry, and return whether it is still there."""
    if total := vector.pop(key) + amount if key in vector else amount:
        vector[key] = total
    return bool(total)


def add_multiple(vector: Sparse, other: Sparse, multiple: Value) -> None:
    for key, value in other.items():
        add_to(vector, key, value * multiple)


def dot(first: Sparse, second: Sparse, total: Value = None) -> Value:
    """Return the scalar product plus `total`. Adding to None saves an exact addition of zero."""
    for key, value in first.items():
        if key in second:
            total = value * second[key] if total is None else total + value * second[key]
    return ZERO if total is None else total
