"""Sorts the bars into classes of one length and one stiffness factor.

A class's flexibility stands outside the Maxwell-Mohr sum, and what is left is rational. Bars whose
lengths are rational multiples of each other share a class. The springs of one stiffness are a class
too, and so are all misfits, whose work needs no flexibility.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ..algebra.field import ONE, Value, rational
from .notation import Notation
from .samples import Sample
from .space import EA

MOST_LENGTHS = 8  # in one entry, before its bars count as all different


class BarClass(NamedTuple):
    """`length` is None where it depends on n, and is then that of the bars of `entry`."""

    length: sp.Expr | None
    stiffness: sp.Expr
    entry: int | None = None


_MISFITS = BarClass(sp.S.One, sp.S.One, -1)


class BarClasses:
    """`every` class is known by its position. The entries that are `summed` have none."""

    def __init__(self, notation: Notation, samples: Sequence[Sample]) -> None:
        self._notation, self._truss, self._samples = notation, notation.truss, samples
        self._space, count = notation.induction.space, len(self._truss.bars)
        self.entries = sorted({x.entry for s in samples for x in s.elements if x.entry < count})
        self.every: list[BarClass] = []
        self.summed: list[int] = []
        self.of_entry: dict[int, dict[sp.Expr | None, BarClass]] = {}  # by length
        self._of_springs: dict[int, BarClass] = {}
        self._lengths: dict[int, tuple[Value, sp.Expr]] = {}
        self.weights = cache(self._weights)

    @property
    def flexible_count(self) -> int:
        """The number of classes before the last, which is that of the misfits."""
        return len(self.every) - 1

    def propose(self, entry: int) -> bool:
        """Find an entry's classes, and say whether it has few enough to be summed by them."""
        stiffness, lengths = self.stiffness(entry), dict[sp.Expr, None]()
        most = MOST_LENGTHS if self._truss.is_family else math.inf
        squares = (sample.squares[k] for sample in self._samples for k in sample.by_entry[entry])
        for square in takewhile(lambda _: len(lengths) <= most, squares):
            lengths[self._as_multiple(square)[1]] = None
        if len(lengths) <= most:
            self.of_entry[entry] = {length: BarClass(length, stiffness) for length in lengths}
        elif max(map(len, own := self._squares_by_sample(entry))) == 1:  # one length for each n
            twin = next(other for other in self.entries if self._squares_by_sample(other) == own)
            self.of_entry[entry] = {None: BarClass(None, stiffness, twin)}
        largest = self.largest_sample(entry)
        multiples = {largest.elements[k].multiple for k in largest.by_entry[entry]}
        return entry in self.of_entry and len(multiples) <= most

    def accept(self, entry: int) -> None:
        if not self._truss.bars[entry].is_rigid:
            self.every += [x for x in self.of_entry[entry].values() if x not in self.every]

    def reject(self, entry: int) -> None:
        self.summed.append(entry)
        self.of_entry.pop(entry, None)

    def add_springs_and_misfits(self) -> None:
        truss = self._truss
        for entry, springs in enumerate(truss.springs, len(truss.elements) - len(truss.springs)):
            self._of_springs[entry] = BarClass(sp.S.One, truss.units[springs.unit] / EA)
        self.every += [x for x in dict.fromkeys(self._of_springs.values()) if x not in self.every]
        self.every.append(_MISFITS)

    def largest_sample(self, entry: int) -> Sample:
        return max(reversed(self._samples), key=lambda sample: len(sample.by_entry[entry]))

    def stiffness(self, entry: int) -> sp.Expr:
        """Return an entry's stiffness over EA, but for its bars' rational multiples."""
        bars = self._truss.bars[entry]
        return self._truss.units[bars.unit] * self._notation.symbols.get(bars.factor, 1)

    def relative_length(self, sample: Sample, bar: int) -> Value:
        """Return a bar's length over that of its class, or 1 if it has no class."""
        entry = sample.elements[bar].entry
        return self._class_of(entry, sample.squares[bar])[1] if entry in self.of_entry else ONE

    def _weights(self, sample: Sample) -> dict[int, tuple[tuple[int], Value]]:
        """Return each element's class, and its flexibility in units of the class's."""
        weights, positions = {}, {bar_class: (k,) for k, bar_class in enumerate(self.every)}
        flexible = {k for k in self.of_entry if not self._truss.bars[k].is_rigid}
        for k, element in enumerate(sample.elements):
            if element.entry in self._of_springs:
                bar_class, flexibility = self._of_springs[element.entry], sample.squares[k]
            elif element.entry in flexible:
                bar_class, length = self._class_of(element.entry, sample.squares[k])
                flexibility = self._space.kind.flexibility(length)
            else:
                continue
            weights[k] = positions[bar_class], flexibility * (1 / rational(element.multiple))
        return weights

    def _class_of(self, entry: int, square: Value) -> tuple[BarClass, Value]:
        classes = self.of_entry.get(entry, {})
        if None in classes:
            return classes[None], ONE
        multiple, length = self._as_multiple(square)
        if length not in classes:
            raise NoClosedFormError(f"bars of a new length, {length}, appear at a larger n.")
        return classes[length], multiple

    def _as_multiple(self, square: Value) -> tuple[Value, sp.Expr]:
        """Return a length as a rational number times its class's length."""
        if id(square) not in self._lengths:  # Space keeps one object for each direction
            number, rest = self._space.length(square).as_coeff_Mul()
            self._lengths[id(square)] = rational(number), rest
        return self._lengths[id(square)]

    def _squares_by_sample(self, entry: int) -> list[list[tuple[tuple[int, ...], Value]]]:
        return [distinct_squares(sample, entry) for sample in self._samples]


def distinct_squares(sample: Sample, entry: int) -> list[tuple[tuple[int, ...], Value]]:
    """Return each different squared length. More than one would fit no pattern in n."""
    squares = {str(sample.squares[k]): sample.squares[k] for k in sample.by_entry[entry]}
    return [((), square) for square in squares.values()]
