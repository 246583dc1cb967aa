"""Finds one formula for values at whole-number points: a rational function, or geometric terms.

Each is a linear relation among columns of numbers. Its terms are found modulo a prime, and their
coefficients, which are rational functions of the lengths, are then solved for exactly.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from numpy.typing import NDArray

from .elimination import Sparse
from .field import ONE, PRIME, ZERO, Value, as_fraction, power_of, quotient, residue
from .relations import Whole, exact_relation, pivot_columns, relation

SPARE = 2  # points that a formula must meet beyond those that fix it
# The highest total degree of a numerator and a denominator, by the number of variables.
DEGREES = {0: (0, 0), 1: (24, 12), 2: (9, 6), 3: (6, 3)}
MOST_TERMS = 90
_LOW_DEGREE = 3
HIGHEST_ORDER = 24  # of a recurrence with geometric terms, within one residue class


class Term(NamedTuple):
    """The product over the variables x of x**power * ratio**(x // step)."""

    powers: tuple[int, ...]
    ratios: tuple[tuple[int, Value], ...] = ()  # (variable, ratio)
    step: int = 1

    def values(self, points: Whole) -> NDArray[Any]:
        result = np.ones(len(points), dtype=object)
        for variable, power in enumerate(self.powers):
            if power:
                result *= points[:, variable].astype(object) ** power
        for variable, ratio in self.ratios:
            result *= objects([power_of(ratio, int(x) // self.step) for x in points[:, variable]])
        return result


Terms = Sequence[tuple[Term, Value]]


def _residues(terms: Sequence[Term], points: Whole) -> Whole:
    """Return a row for each term, of its residue at each point."""
    result = np.ones((len(terms), len(points)), dtype=np.int64)
    for variable, x in enumerate(points.T):
        exponents = [term.powers[variable] for term in terms]
        powers = [np.ones_like(x)]
        for _ in range(max(exponents, default=0)):
            powers.append(powers[-1] * x % PRIME)
        if len(powers) > 1:
            result = result * np.array(powers)[exponents] % PRIME
    for row, term in enumerate(terms):
        for variable, ratio in term.ratios:
            base = residue(ratio)
            steps, where = np.unique(points[:, variable] // term.step, return_inverse=True)
            result[row] *= np.array([pow(base, int(k), PRIME) for k in steps])[where]
            result[row] %= PRIME
    return result


def _residue_sum(terms: Terms, points: Whole) -> Whole:
    weights = np.array([residue(c) for _, c in terms], dtype=np.int64)
    rows = _residues([term for term, _ in terms], points) * weights[:, None] % PRIME
    return np.asarray(rows.sum(axis=0) % PRIME)


@dataclass(frozen=True, eq=False)
class Piece:
    """A quotient of two sums of terms, with coefficients that are polynomials in the lengths."""

    numerator: Terms
    denominator: Terms

    @classmethod
    def constant(cls, value: Value, variables: int) -> "Piece":
        one, (top, bottom) = Term((0,) * variables), as_fraction(value)
        return cls([(one, top)] if top else [], [(one, bottom)])

    @property
    def degrees(self) -> Whole:
        """Each variable's degree above the line plus that below."""
        top, bottom = ([t.powers for t, _ in terms] for terms in (self.numerator, self.denominator))
        return np.asarray(np.max(bottom, axis=0) + (np.max(top, axis=0) if top else 0))

    @property
    def is_polynomial(self) -> bool:
        is_geometric = any(term.ratios for term, _ in self.numerator)
        return not is_geometric and not any(any(term.powers) for term, _ in self.denominator)

    def seems_to_give(self, points: Whole, residues: Whole) -> NDArray[np.bool_]:
        top, bottom = (_residue_sum(terms, points) for terms in (self.numerator, self.denominator))
        return np.asarray((bottom != 0) & (bottom * residues % PRIME == top))

    def gives(self, points: Whole, values: NDArray[Any]) -> bool:
        tops, bottoms = (_sum(terms, points) for terms in (self.numerator, self.denominator))
        return all(
            bottom and top == bottom * value
            for top, bottom, value in zip(tops, bottoms, values, strict=True)
        )

    def at(self, point: Sequence[int]) -> Value:
        points = np.array([point])
        return quotient(_sum(self.numerator, points)[0], _sum(self.denominator, points)[0])


def objects(values: Sequence[Value]) -> NDArray[Any]:
    """NumPy would take a polynomial for a sequence."""
    return np.fromiter(values, dtype=object, count=len(values))


def _sum(terms: Terms, points: Whole) -> NDArray[Any]:
    """Most coefficients are multiples of one, and what it multiplies is summed in whole numbers."""
    leading = [c.leading_coefficient() if isinstance(c, fmpq_mpoly) else c for _, c in terms]
    pairs = [(term, c, x) for (term, c), x in zip(terms, leading, strict=True)]
    if terms and all(type(x) is fmpq and not term.ratios for term, _, x in pairs):
        below = math.lcm(*(int(x.q) for x in leading))
        common = terms[0][1] / (leading[0] * below)
        if all(c == common * (x * below) for _, c, x in pairs):
            total = sum(term.values(points) * int(x * below) for term, _, x in pairs)
            return np.asarray(total * objects([common]))
    parts = (term.values(points) * objects([coefficient]) for term, coefficient in terms)
    return sum(parts, objects([ZERO] * len(points)))


def fit_piece(
    points: Whole, values: NDArray[Any], residues: Whole, step: int, may_be_geometric: bool
) -> Piece | None:
    """Return a formula for all the values, whose points lie `step` apart, if there is one.

    Geometric terms are tried only if the values may grow geometrically.
    """
    if len(points) <= SPARE:
        return None
    if (residues == residues[0]).all():
        return Piece.constant(values[0], points.shape[1])
    variables = _independent(points)
    limits = tuple(
        max(0, len(np.unique(points[:, k])) - 1 - SPARE) if k in variables else 0
        for k in range(points.shape[1])
    )
    ratios = (
        partial(_ratios, points, values, residues, variables, step) if may_be_geometric else None
    )
    if not may_be_geometric and _fails_on_a_line(points, residues, variables, limits):
        return None
    for top, bottom in _candidates(limits, len(points) - SPARE + 1, step, ratios):
        terms = [*((term, True) for term in top), *((term, False) for term in bottom)]
        count = min(len(points), len(terms) * 3 // 2 + 8)
        rows = _some_rows(len(points), count)
        matrix = _equations(top, bottom, points[rows], residues[rows])
        weights = relation(matrix, len(top))
        terms = [terms[k] for k in weights]
        guess = _piece(terms, dict(enumerate(weights.values())))
        if (
            guess
            and (guess.degrees <= limits).all()
            and guess.seems_to_give(points, residues).all()
        ):
            rows = rows[pivot_columns(matrix[:, list(weights)].T)]
            columns = [t.values(points[rows]) * (1 if up else -values[rows]) for t, up in terms]
            return _piece(terms, exact_relation(columns))
    return None


def _equations(
    top: Sequence[Term], bottom: Sequence[Term], points: Whole, residues: Whole
) -> Whole:
    """Return the matrix of numerator - value * denominator = 0, with a column for each term."""
    matrix = _residues([*top, *bottom], points).T
    matrix[:, len(top) :] = matrix[:, len(top) :] * -residues[:, None] % PRIME
    return matrix


def _fails_on_a_line(
    points: Whole, residues: Whole, variables: list[int], limits: tuple[int, ...]
) -> bool:
    """Most searches fail, and one long line of the points shows that with far fewer terms."""
    varying = [k for k, limit in enumerate(limits) if limit]
    for variable in varying[::-1] if len(varying) > 1 else ():
        own = tuple(limit * (k == variable) for k, limit in enumerate(limits))
        top, bottom = (_monomials(own, degree) for degree in DEGREES[min(len(varying), 3)])
        line = _longest_line(points, variables, variable)
        if len(line) >= len(top) + len(bottom):
            line = line[_some_rows(len(line), min(len(line), 2 * len(top) + len(bottom)))]
            if not relation(_equations(top, bottom, points[line], residues[line]), len(top)):
                return True
    return False


def _longest_line(points: Whole, variables: list[int], variable: int) -> Whole:
    """Return the positions, in order, of the most points that differ in one variable alone."""
    lines = row_classes(points[:, [k for k in variables if k != variable]])
    line = np.flatnonzero(lines == np.bincount(lines).argmax())
    return line[np.argsort(points[line, variable])]


@lru_cache(maxsize=1024)
def _some_rows(total: int, count: int) -> Whole:
    return np.array(random.Random(0).sample(range(total), count))


def _piece(terms: Sequence[tuple[Term, bool]], weights: Sparse) -> Piece | None:
    top, bottom = (
        [(terms[k][0], weights[k]) for k in sorted(weights) if terms[k][1] == is_above]
        for is_above in (True, False)
    )
    return Piece(top, bottom) if bottom else None


def _candidates(
    limits: tuple[int, ...], room: int, step: int, ratios: Callable[[int], list[Value]] | None
) -> Iterator[tuple[Sequence[Term], Sequence[Term]]]:
    """Yield the terms of a numerator and a denominator, `room` at most: too few to fit anything."""

    def shares(top: Sequence[Term]) -> Iterator[tuple[Sequence[Term], Sequence[Term]]]:
        yield top[: room - 1], bottom[: max(1, room - len(top))]
        for share in (3, 2) if 3 <= room < len(top) + len(bottom) else ():
            yield top[: room - room // share], bottom[: room // share]

    variables = [k for k, limit in enumerate(limits) if limit]
    top, bottom = (_monomials(limits, degree) for degree in DEGREES[min(len(variables), 3)])
    if len(top) + len(bottom) <= room and len(variables) > 1:
        yield _monomials(limits, _LOW_DEGREE), bottom[:1]  # the commonest, and quick to try
    yield from shares(top)
    each = [[(k, ratio) for ratio in ratios(k)] for k in variables] if ratios else []
    if any(ratio not in (1, -1) for found in each for _, ratio in found):
        growths = [tuple(pair for pair in pairs if pair[1] != 1) for pairs in product(*each)]
        terms = (Term(term.powers, growth, step) for term in top for growth in growths)
        yield from shares(list(islice(terms, MOST_TERMS)))


def _independent(points: Whole) -> list[int]:
    """Return the first variables that fix the others on these points."""
    offsets = points - points[0]
    return pivot_columns(offsets.T @ offsets % PRIME)


@cache
def _monomials(limits: tuple[int, ...], degree: int) -> list[Term]:
    every = product(*(range(min(limit, degree) + 1) for limit in limits))
    ordered = sorted((p for p in every if sum(p) <= degree), key=lambda p: (sum(p), p[::-1]))
    return [Term(powers) for powers in ordered[:MOST_TERMS]]


def _ratios(
    points: Whole, values: Any, residues: Whole, variables: list[int], step: int, variable: int
) -> list[Value]:
    """Return the ratios of the geometric terms along the longest line in one variable.

    They are roots of the characteristic polynomial of the line's recurrence. If its coefficients
    are polynomials, as they are for a sequence with a denominator, the leading ones give it.
    """
    line = _longest_line(points, variables, variable)
    for degree in () if (np.diff(points[line, variable]) != step).any() else range(5):
        order = min((len(line) - SPARE - degree) // (degree + 2), HIGHEST_ORDER // (degree + 1))
        if order < 1:
            break
        windows = np.lib.stride_tricks.sliding_window_view(line, order + 1)
        terms = list(product(range(order + 1), range(degree + 1)))
        at = np.arange(len(windows))
        matrix = np.column_stack(
            [at**k % PRIME * residues[windows[:, j]] % PRIME for j, k in terms]
        )
        if used := list(relation(matrix, 0)):
            rows, terms = pivot_columns(matrix[:, used].T), [terms[k] for k in used]
            columns = [at[rows].astype(object) ** k * values[windows[rows, j]] for j, k in terms]
            weights = {terms[k]: weight for k, weight in exact_relation(columns).items()}
            leading = {j: c for (j, k), c in weights.items() if k == max(k for _, k in weights)}
            return [root for root in _roots(leading) if root] or [ONE]
    return [ONE]


def _roots(coefficients: Sparse) -> Iterator[Value]:
    """Yield a polynomial's roots that are rational in the lengths."""
    rings = [c.context() for c in coefficients.values() if isinstance(c, fmpq_mpoly)]
    lengths = rings[0] if rings else fmpq_mpoly_ctx.get(("x", 1), "lex")
    ring = lengths.append_gens("root")
    *inner, root = ring.gens()
    terms = ((lengths.constant(1) * c).compose(*inner) * root**k for k, c in coefficients.items())
    for factor, _ in sum(terms, ring.constant(0)).factor()[1]:
        if factor.degrees()[-1] == 1:
            at_0, at_1 = (factor.compose(*lengths.gens(), lengths.constant(x)) for x in (0, 1))
            yield quotient(at_0, at_0 - at_1)


def row_classes(rows: Whole) -> Whole:
    """Return a label for each row, the same for equal rows."""
    labels = np.zeros(len(rows), dtype=np.int64)
    for column in rows.T:
        shifted = column - column.min()
        labels = labels * (shifted.max() + 1) + shifted
        if labels.max() > 4 * len(rows):  # small labels need no sorting, and cannot overflow
            labels = np.unique(labels, return_inverse=True)[1]
    return labels
