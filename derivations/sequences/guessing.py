"""Finds one formula for values at whole-number points, by undetermined coefficients.

For a quotient of two sums of terms, numerator - value * denominator = 0 is linear in their
coefficients, with an equation for each point. Which terms are needed is found modulo a prime, which
is quick. Their coefficients, rational functions of the lengths, are then solved for exactly.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.elimination import Sparse
from ..algebra.field import PRIME, Value
from ..algebra.relations import Whole, exact_relation, pivot_columns, relation
from .lines import longest_line
from .pieces import SPARE, Piece, SequenceTerm, term_residues
from .ratios import geometric_ratios

# The highest total degree of a numerator and a denominator, by the number of variables.
DEGREES = {0: (0, 0), 1: (24, 12), 2: (9, 6), 3: (6, 3)}
MOST_TERMS = 90
_LOW_DEGREE = 3

_Degrees = tuple[int, ...]  # the highest of each variable that the points can fix


class _Ansatz(NamedTuple):
    """The terms that a numerator and a denominator may have."""

    top: Sequence[SequenceTerm]
    bottom: Sequence[SequenceTerm]

    def equations(self, points: Whole, residues: Whole) -> Whole:
        """Return the matrix modulo the prime: a row for each point, a column for each term."""
        matrix, below = (
            term_residues([*self.top, *self.bottom], points).T,
            slice(len(self.top), None),
        )
        matrix[:, below] = matrix[:, below] * -residues[:, None] % PRIME
        return matrix

    def piece(self, weights: Sparse) -> Piece | None:
        """Return the quotient with these coefficients by column, if it has a denominator."""
        terms, columns = [*self.top, *self.bottom], sorted(weights)
        top = [(terms[k], weights[k]) for k in columns if k < len(self.top)]
        bottom = [(terms[k], weights[k]) for k in columns if k >= len(self.top)]
        return Piece(top, bottom) if bottom else None


def fit_piece(
    points: Whole, values: NDArray[Any], residues: Whole, step: int, may_be_geometric: bool
) -> Piece | None:
    """Return a formula for all the values, whose points lie `step` apart, if there is one."""
    if len(points) <= SPARE:
        return None
    if (residues == residues[0]).all():
        return Piece.constant(values[0], points.shape[1])
    variables = _independent(points)
    limits = tuple(
        max(0, len(np.unique(points[:, k])) - 1 - SPARE) if k in variables else 0
        for k in range(points.shape[1])
    )
    if not may_be_geometric and _fails_on_a_line(points, residues, variables, limits):
        return None
    ratios = partial(geometric_ratios, points, values, residues, variables, step)
    room = len(points) - SPARE + 1  # so many terms cannot fit just anything
    for ansatz in _candidates(limits, room, step, ratios if may_be_geometric else None):
        count = len(ansatz.top) + len(ansatz.bottom)
        rows = _some_rows(len(points), min(len(points), count * 3 // 2 + 8))
        matrix = ansatz.equations(points[rows], residues[rows])
        weights = relation(matrix, len(ansatz.top))
        guess = ansatz.piece(weights)
        if (
            guess
            and (guess.degrees <= limits).all()
            and guess.seems_to_give(points, residues).all()
        ):
            rows = rows[pivot_columns(matrix[:, list(weights)].T)]
            return _solved_exactly(ansatz, list(weights), points[rows], values[rows])
    return None


def _solved_exactly(
    ansatz: _Ansatz, used: list[int], points: Whole, values: NDArray[Any]
) -> Piece | None:
    terms = [*ansatz.top, *ansatz.bottom]
    columns = [terms[k].values(points) * (1 if k < len(ansatz.top) else -values) for k in used]
    return ansatz.piece({used[k]: weight for k, weight in exact_relation(columns).items()})


def _fails_on_a_line(
    points: Whole, residues: Whole, variables: list[int], limits: _Degrees
) -> bool:
    """Most searches fail, and one long line of the points shows that with far fewer terms."""
    varying = [k for k, limit in enumerate(limits) if limit]
    for variable in varying[::-1] if len(varying) > 1 else ():
        own = tuple(limit * (k == variable) for k, limit in enumerate(limits))
        top, bottom = (_monomials(own, degree) for degree in DEGREES[min(len(varying), 3)])
        line = longest_line(points, variables, variable)
        if len(line) >= len(top) + len(bottom):
            line = line[_some_rows(len(line), min(len(line), 2 * len(top) + len(bottom)))]
            if not relation(_Ansatz(top, bottom).equations(points[line], residues[line]), len(top)):
                return True
    return False


def _candidates(
    limits: _Degrees, room: int, step: int, ratios: Callable[[int], list[Value]] | None
) -> Iterator[_Ansatz]:
    """Yield low polynomials first, then rational functions, then those with geometric terms."""
    variables = [k for k, limit in enumerate(limits) if limit]
    top, bottom = (_monomials(limits, degree) for degree in DEGREES[min(len(variables), 3)])
    if len(top) + len(bottom) <= room and len(variables) > 1:
        yield _Ansatz(_monomials(limits, _LOW_DEGREE), bottom[:1])
    yield from _within_room(top, bottom, room)
    by_variable = [[(k, ratio) for ratio in ratios(k)] for k in variables] if ratios else []
    if any(ratio not in (1, -1) for found in by_variable for _, ratio in found):
        growths = [tuple(x for x in pairs if x[1] != 1) for pairs in product(*by_variable)]
        terms = (SequenceTerm(term.powers, growth, step) for term in top for growth in growths)
        yield from _within_room(list(islice(terms, MOST_TERMS)), bottom, room)


def _within_room(
    top: Sequence[SequenceTerm], bottom: Sequence[SequenceTerm], room: int
) -> Iterator[_Ansatz]:
    """If not all terms have room, the denominator gets the rest, then a third, then half."""
    yield _Ansatz(top[: room - 1], bottom[: max(1, room - len(top))])
    for share in (3, 2) if 3 <= room < len(top) + len(bottom) else ():
        yield _Ansatz(top[: room - room // share], bottom[: room // share])


@lru_cache(maxsize=1024)
def _some_rows(total: int, count: int) -> Whole:
    return np.array(random.Random(0).sample(range(total), count))


def _independent(points: Whole) -> list[int]:
    """Return the first variables that fix the others on these points."""
    offsets = points - points[0]
    return pivot_columns(offsets.T @ offsets % PRIME)


@cache
def _monomials(limits: tuple[int, ...], degree: int) -> list[SequenceTerm]:
    every = product(*(range(min(limit, degree) + 1) for limit in limits))
    ordered = sorted((p for p in every if sum(p) <= degree), key=lambda p: (sum(p), p[::-1]))
    return [SequenceTerm(powers) for powers in ordered[:MOST_TERMS]]
