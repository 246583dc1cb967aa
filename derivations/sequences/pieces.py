"""A piece of a formula by cases: a quotient of two sums of powers and geometric terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mpoly
from numpy.typing import NDArray

from ..algebra.field import PRIME, ZERO, Value, as_fraction, power_of, quotient, residue
from ..algebra.relations import Whole

SPARE = 2  # points that a formula must meet beyond those that fix it


class SequenceTerm(NamedTuple):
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


Terms = Sequence[tuple[SequenceTerm, Value]]


def term_residues(terms: Sequence[SequenceTerm], points: Whole) -> Whole:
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
    rows = term_residues([term for term, _ in terms], points) * weights[:, None] % PRIME
    return np.asarray(rows.sum(axis=0) % PRIME)


@dataclass(frozen=True, eq=False)
class Piece:
    """A quotient of two sums of terms, with coefficients that are polynomials in the lengths."""

    numerator: Terms
    denominator: Terms

    @classmethod
    def constant(cls, value: Value, variables: int) -> "Piece":
        one, (top, bottom) = SequenceTerm((0,) * variables), as_fraction(value)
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
