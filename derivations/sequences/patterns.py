"""Finds a formula by cases for values at whole-number points (n, [m,] indices...).

Boundaries cut the points into cells, and a period cuts those into residue classes. Classes are
fitted one by one until every point has a piece that gives it. A short list of tests then says
which piece holds where. This is a search; the caller confirms the result.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problems.errors import NoClosedFormError
from ..algebra.field import Value, residue
from ..algebra.relations import Whole
from .decisions import MOST_CASES, decide
from .guessing import fit_piece
from .lines import row_classes
from .pieces import SPARE, Piece

LONGEST_PERIOD = 30
MARGINS = (0, 2, 6)  # how far from a boundary the pattern may be disturbed
PATIENCE = 5  # cells that fit nothing, before a wider margin is tried
MOST_EXCEPTIONS = 40  # early values that are simply listed

Form = tuple[int, ...]
# The whole coefficients of a linear form in (n, [m,] indices...), and the value at which it breaks.
Boundary = tuple[Form, Fraction]


class Test(NamedTuple):
    """form . point <= value, == value, or == value modulo `modulus`."""

    form: Form
    relation: str
    value: int
    modulus: int = 0

    def holds(self, points: Whole) -> NDArray[np.bool_]:
        level = points @ self.form % self.modulus if self.modulus else points @ self.form
        return np.asarray(level <= self.value if self.relation == "<=" else level == self.value)


class Rule(NamedTuple):
    tests: tuple[Test, ...]
    piece: Piece


@dataclass(frozen=True)
class Pattern:
    """The first rule whose tests all hold gives the value. The last rule has none."""

    rules: Sequence[Rule]

    @property
    def pieces(self) -> list[Piece]:
        return [rule.piece for rule in self.rules]

    @property
    def period(self) -> int:
        return math.lcm(*(test.modulus or 1 for rule in self.rules for test in rule.tests))

    def piece_at(self, point: Sequence[int]) -> Piece:
        return next(piece for piece, part in self._regions(np.array([point])) if part.any())

    def gives(self, points: Whole, values: NDArray[Any]) -> bool:
        """Whether the pattern equals every value exactly."""
        return all(piece.gives(points[part], values[part]) for piece, part in self._regions(points))

    def _regions(self, points: Whole) -> Iterator[tuple[Piece, NDArray[np.bool_]]]:
        left = np.ones(len(points), dtype=bool)
        for tests, piece in self.rules:
            part = np.logical_and.reduce([left, *(test.holds(points) for test in tests)])
            left = left & ~part
            yield piece, part


@dataclass(frozen=True)
class Fit:
    """A confirmed pattern. `extents` bounds each variable, as a multiple of n."""

    pattern: Pattern
    unused_terms: int
    last_fitted: int
    farthest: int
    extents: Sequence[float]


def find_pattern(
    points: Whole,
    values: NDArray[Any],
    boundaries: Iterable[Boundary],
    early: int,
    may_be_geometric: bool,
) -> Pattern | None:
    """Return a pattern for the values, or None. Values with n <= early may be exceptions."""
    search = _Search(points, values, may_be_geometric)
    search.cover([np.arange(len(points))])
    cuts: dict[Form, set[int]] = defaultdict(set)
    cells: list[Whole] = []
    for margin in MARGINS:
        for form, at in sorted(boundaries):
            cuts[form].update(range(math.ceil(at) - 1 - margin, math.floor(at) + 1 + margin))
        if search.left.size and points[search.left, 0].max() > early:
            cells = _cells(points, cuts)
            search.cover(cell for cell in cells if points[cell, 0].max() > early)
    if search.left.size and points[search.left, 0].max() > early:
        return None
    if (left := search.left).size:  # before a late change, another pattern may have held
        through_origin = {form: {-1, 0} for form in cuts if any(form[1:])}
        search.cover(left[cell] for cell in _cells(points[left], through_origin))
        search.cover(cells or _cells(points, cuts), patience=len(points))
    left = search.left
    if len(left) > MOST_EXCEPTIONS:
        return None
    for k in left:
        search.add(Piece.constant(values[k], points.shape[1]))
        for form, value in zip(_axes(points.shape[1]), points[k].tolist(), strict=True):
            cuts[form].update((value - 1, value))
    return _decided(search.reach, _tests(cuts, search.periods, points.shape[1]), points)


def listed(rows: Sequence[tuple[tuple[int, ...], Value]]) -> Pattern:
    """Return the pattern that gives these values at these points, and says nothing of others."""
    points, count = np.array([point for point, _ in rows], dtype=np.int64), len(rows[0][0])
    texts = np.array([str(value) for _, value in rows])
    values = dict(zip(texts, (value for _, value in rows), strict=True))
    reach = {Piece.constant(x, count): _bits(texts == text) for text, x in values.items()}
    tests = (
        Test(form, relation, x)
        for relation, form in product(("==", "<="), _axes(count))
        for x in sorted(set((points @ form).tolist()))
    )
    if (pattern := _decided(reach, tests, points)) is None:
        raise NoClosedFormError(
            f"an entry's repeats differ in more than {MOST_CASES} ways. Split it."
        )
    return pattern


def _decided(reach: dict[Piece, int], tests: Iterable[Test], points: Whole) -> Pattern | None:
    everything = _bits(np.ones(len(points), dtype=bool))
    splits: dict[int, Test] = {}
    for test in () if everything in reach.values() else tests:
        splits.setdefault(_bits(test.holds(points)), test)
    if (cases := decide(reach, list(splits), everything)) is None:
        return None
    return Pattern([Rule(tuple(splits[x] for x in case), piece) for case, piece in cases])


def _cells(points: Whole, cuts: dict[Form, set[int]]) -> list[Whole]:
    sides = [np.searchsorted(sorted(at), points @ form) for form, at in cuts.items()]
    return list(_classes(np.column_stack([points[:, 0] * 0, *sides])))


def _classes(rows: Whole) -> Iterator[Whole]:
    """Yield the positions of equal rows, the most numerous first."""
    labels = row_classes(rows)
    counts = np.bincount(labels)
    for label in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
        yield np.flatnonzero(labels == label)


class _Search:
    def __init__(self, points: Whole, values: NDArray[Any], may_be_geometric: bool) -> None:
        self.points, self.values, self.may_be_geometric = points, values, may_be_geometric
        self.residues = np.fromiter(map(residue, values), dtype=np.int64, count=len(values))
        self.covered = np.zeros(len(points), dtype=bool)
        self.reach: dict[Piece, int] = {}  # the points that each piece gives, as bits
        self.periods = {2}

    def add(self, piece: Piece) -> None:
        given = piece.seems_to_give(self.points, self.residues)
        self.reach[piece] = _bits(given)
        self.covered |= given

    @property
    def left(self) -> Whole:
        return np.flatnonzero(~self.covered)

    def cover(self, cells: Iterable[Whole], patience: int = PATIENCE) -> None:
        for cell in cells:
            if patience and not self.covered[cell].all():
                longest = min(LONGEST_PERIOD, np.ptp(self.points[cell], axis=0).max() // SPARE)
                patience -= not any(self._fit(cell, *each) for each in self._periods(longest))

    def _periods(self, longest: int) -> Iterator[tuple[int, int]]:
        """Yield the periods in n and in the other variables. A short one in n needs fewer n."""
        for period in range(1, longest + 1):
            short = [k for k in (1, 2) if k < period <= 6 and period % k == 0]
            for in_n in (*(short if self.points.shape[1] > 1 else ()), period):
                yield in_n, period

    def _fit(self, cell: Whole, in_n: int, period: int) -> bool:
        periods = [in_n] + [period] * (self.points.shape[1] - 1)
        for positions in _classes(self.points[cell] % periods):
            part = cell[positions]
            if not self.covered[part].all():
                data = self.points[part], self.values[part], self.residues[part]
                piece = fit_piece(*data, period, self.may_be_geometric and in_n == period)
                if piece is None or len(self.reach) > MOST_CASES:
                    return False
                self.add(piece)
                self.periods.add(period)
        return True


def _bits(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags).tobytes())


def _axes(count: int) -> list[Form]:
    return [tuple(int(j == k) for j in range(count)) for k in range(count)]


def _tests(cuts: dict[Form, set[int]], periods: set[int], count: int) -> Iterator[Test]:
    """Yield the tests in order of preference. Parity comes last, where it can become a sign."""
    forms = sorted(cuts, key=lambda form: (sum(map(abs, form)), form))
    for relation, form in product(("<=", "=="), forms):
        yield from (Test(form, relation, x) for x in sorted(sorted(cuts[form]), key=abs))
    mixed = [
        tuple(y + sign * x for x, y in zip(first, second, strict=True))
        for first, second in combinations(_axes(count), 2)
        for sign in (1, -1)
    ]
    for modulus in range(max(periods), 1, -1):
        if any(period % modulus == 0 for period in periods):
            for form in dict.fromkeys([*_axes(count), *mixed, *forms]):
                yield from (Test(form, "==", value, modulus) for value in range(modulus))
