"""A sum over the solution of a block-tridiagonal system, as a node of a formula."""

from collections.abc import Callable, Collection, Sequence
from functools import cache
from itertools import count, product
from math import comb
from typing import Any, NamedTuple

import mpmath
import sympy as sp

from .recurrence import Repeated, plain_sum

CELL_BY_CELL = -1  # in place of a degree


class Cell(NamedTuple):
    """The equations of cell t, which tie it to the next few cells.

    `blocks` multiply x[t] in its own rows, x[t+1] in its own rows, x[t] in the rows of t+1, and
    so on for t+2. A `group` of cells must reach no farther than the next group. A run of cells
    ends at each t in `ends`. Within a run, from group to group, the blocks are constant, and
    `load` and `weight` are polynomials of at most `degree`.
    """

    degree: int
    group: int
    blocks: Sequence[sp.Matrix]
    load: sp.Matrix
    weight: sp.Matrix
    ends: Sequence[sp.Expr]

    @classmethod
    def unpacked(cls, entries: Sequence[Any]) -> "Cell":
        (width, count, degree, group), rest, parts = map(int, entries[:4]), list(entries[4:]), []
        for columns in (*[width] * count, 1, 1):
            parts.append(sp.Matrix(width, columns, rest[: width * columns]))
            del rest[: width * columns]
        return cls(degree, group, parts[:-2], parts[-2], parts[-1], rest)

    def packed(self) -> sp.Tuple:
        entries = (x for part in (*self.blocks, self.load, self.weight) for x in part)
        return sp.Tuple(
            self.load.rows, len(self.blocks), self.degree, self.group, *entries, *self.ends
        )

    def varied(self, slope: Callable[[sp.Expr], sp.Expr]) -> "Cell":
        """Return the cell in x and its slope, whose sum is the slope of this cell's sum."""
        return self._replace(
            blocks=[
                b.row_join(0 * b).col_join(b.applyfunc(slope).row_join(b)) for b in self.blocks
            ],
            load=self.load.col_join(self.load.applyfunc(slope)),
            weight=self.weight.applyfunc(slope).col_join(self.weight),
        )


class Tridiagonal(sp.Expr):  # type: ignore[misc]
    """`Tridiagonal(cell.packed(), t, first, last)`: the sum of weight[t] . x[t], t = first .. last.

    x is zero outside these limits, and the system must need no pivoting, as a positive definite
    one does not. A run of cells is joined by doubling, in time that grows as its logarithm.
    """

    is_commutative = True
    is_real = True
    is_number = False

    def __new__(cls, cell: sp.Tuple, index: sp.Symbol, first: Any, last: Any) -> Any:
        return sp.Expr.__new__(cls, cell, index, sp.S(first), sp.S(last))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        cell, index, first, last = self.args
        return set((cell.free_symbols - {index}) | first.free_symbols | last.free_symbols)

    @staticmethod
    def in_digits(entries_at: Callable[[int], Sequence[Any]], first: int, last: int) -> Any:
        return exact_sum(entries_at, first, last)

    def as_recurrence(self, taken: Collection[str]) -> tuple[sp.Expr, list[Repeated]]:
        """Return the sum in indexed symbols, and the equations that define those."""
        packed, t, first, last = self.args
        cell = Cell.unpacked(packed)
        stem = next(s for s in "XYZUW" if not any(x.split("_")[0] == s for x in taken))
        width, reach = cell.load.rows, len(cell.blocks) // 2
        bases = [sp.IndexedBase(f"{stem}_{k + 1}" if width > 1 else stem) for k in range(width)]

        def x(index: sp.Expr) -> sp.Matrix:
            return sp.Matrix([base[index] for base in bases])

        rows = cell.blocks[0] * x(t)
        for step in range(1, reach + 1):
            ahead, behind = cell.blocks[2 * step - 1 : 2 * step + 1]
            rows += ahead * x(t + step) + behind.xreplace({t: t - step}) * x(t - step)
        pairs = zip(rows, cell.load, strict=True)
        equations = [Repeated(sp.Eq(*pair, evaluate=False), t, first, last) for pair in pairs]
        for low, high in ((first - reach, first - 1), (last + 1, last + reach)):
            equations += [Repeated(sp.Eq(value, 0, evaluate=False), t, low, high) for value in x(t)]
        return plain_sum(cell.weight.dot(x(t)), (t, first, last)), equations


def exact_sum(entries_at: Callable[[int], Sequence[Any]], first: int, last: int) -> Any:
    """Return the value of a Tridiagonal in mpmath's current precision."""
    from flint import ctx  # few formulas need it

    with ctx.workprec(mpmath.mp.prec + 100):
        return _Doubling(entries_at, first, last).total(first)


class _Doubling:
    """A stretch of cells is a matrix over its first group, the group after it, and powers of t."""

    def __init__(self, entries_at: Callable[[int], Sequence[Any]], first: int, last: int) -> None:
        import flint

        self.arb, self.matrix = flint.arb, flint.arb_mat
        self.entries_at, self.last = cache(entries_at), last
        self.own, self.count, self.degree, self.group = map(int, self.entries_at(first)[:4])
        self.width, self.terms = self.own * self.group, max(self.degree, 0) + 1
        self.size, self.sides = 2 * self.width + self.terms, 4 + self.count * self.own**2

    def total(self, t: int) -> Any:
        whole, corner = self.matrix(self.size, self.size), 2 * self.width
        while t <= self.last:
            ends = [int(x) for x in self.entries_at(t)[self.sides + 2 * self.own :] if x >= t]
            count = (min([self.last - self.count // 2, *ends]) - t + 1) // self.group
            count = count if count >= self.terms and self.degree != CELL_BY_CELL else 1
            stretch, done = self._group(t, min(count, self.terms)), 0
            for bit in range(count.bit_length()):
                if count >> bit & 1:
                    whole, done = self._joined(whole, stretch, done), done + 2**bit
                stretch = self._joined(stretch, stretch, 2**bit) if done < count else stretch
            t += count * self.group
        return -mpmath.mpf(tuple(map(int, whole[corner, corner].man_exp())))

    def _group(self, first: int, terms: int) -> Any:
        own, width, group = self.own, self.width, self.matrix(self.size, self.size)
        for start, t in zip(range(0, width, own), count(first)):
            if t > self.last:
                for k in range(start, start + own):
                    group[k, k] = 1
                continue
            for k, entry in enumerate(self.entries_at(t)[4 : self.sides]):
                block, row, column = k // own**2, start + k // own % own, start + k % own
                if entry and t + (ahead := (block + 1) // 2) <= self.last:
                    place = (
                        (row, column + ahead * own) if block % 2 else (row + ahead * own, column)
                    )
                    group[place] = self.arb(entry)
            samples = [
                self.entries_at(t + k * self.group)[self.sides :][: 2 * own] for k in range(terms)
            ]
            powers = self.matrix([[k**j for j in range(terms)] for k in range(terms)])
            sides = powers.solve(self.matrix(samples))
            for j, k in product(range(terms), range(own)):
                group[start + k, 2 * width + j] = sides[j, k]
                group[2 * width + j, start + k] = sides[j, own + k]
        return group

    def _joined(self, first: Any, second: Any, shift: int) -> Any:
        """Put the second after the first, with its t shifted, and eliminate the cell between."""
        width, size = self.width, self.size
        own, following = self.matrix(size, size + width), self.matrix(size, size + width)
        kept, middle = self.matrix(size + width, size), self.matrix(size + width, width)
        for k in range(width):
            own[k, k] = own[width + k, size + k] = middle[size + k, k] = 1
            following[k, size + k] = following[width + k, width + k] = 1
        for k in range(self.terms):
            own[2 * width + k, 2 * width + k] = 1
            for j in range(k + 1):
                following[2 * width + k, 2 * width + j] = comb(k, j) * shift ** (k - j)
        for k in range(size):
            kept[k, k] = 1
        both = own.transpose() * first * own + following.transpose() * second * following
        pivot, rows = middle.transpose() * both * middle, middle.transpose() * both * kept
        taken = middle * pivot.solve(rows, algorithm="approx")
        return (kept.transpose() * both * (kept - taken)).mid()
