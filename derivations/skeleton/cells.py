"""Groups the short states of self-stress into cells that touch only the next few."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from ...problems.errors import NoClosedFormError
from ..algebra.elimination import Sparse, add_to
from ..algebra.field import Value
from ..sequences.patterns import Boundary, Fit
from .induction import Induction
from .samples import Readings, Sample

WIDEST = 12  # states in a cell
MOST_ENTRIES = 750  # of the blocks that tie a cell to itself and the next few

Coefficients = dict[tuple[int, ...], Fit]  # of each class's flexibility, as patterns in (n, t)
Shares = dict[tuple[int, int], Value]  # by cells past the first, and place in the cell


class Cells:
    """Cells count from 1, have `width` states, and share bars with those up to `reach` away.

    `boundaries` are the planes in (n, [m,] t) at which their pattern may break.
    """

    def __init__(self, induction: Induction) -> None:
        self.induction, samples = induction, list(induction.representatives())
        self.width = _period(max(samples, key=lambda sample: len(sample.stresses.short)))
        self.reach = max(1, *map(self._reach, samples))
        if (
            self.reach > 2 * WIDEST // self.width
            or (2 * self.reach + 1) * self.width**2 > MOST_ENTRIES
        ):
            raise NoClosedFormError(
                "its redundants grow in number with n, and do not fall into cells of up to "
                f"{WIDEST} that repeat along the truss and share bars only with those near them."
            )
        large = [
            s
            for s in samples
            if 2 * s.instance[0] > samples[-1].instance[0] or s.instance[0] > induction.settled + 5
        ]
        self.boundaries = frozenset(self._boundaries(large[:: 1 + len(large) // 30]))

    def count(self, sample: Sample) -> int:
        if self._reach(sample) > self.reach:
            raise NoClosedFormError(f"its redundants reach farther at n = {sample.instance[0]}.")
        return -(-len(sample.stresses.short) // self.width)

    def state(self, sample: Sample, t: int, slot: int) -> Sparse:
        position = (t - 1) * self.width + slot
        return sample.stresses.short[position] if position < len(sample.stresses.short) else {}

    def shares(
        self, sample: Sample, readings: Readings
    ) -> list[tuple[tuple[int, ...], int, Shares]]:
        """Return each reading's indices, the first cell that adds to it, and the shares."""
        found, states = [], sample.stresses.short
        for indices, multiples in readings:
            added: Sparse = {}
            for element, multiple in multiples.items():
                for j in sample.users.get(element, ()):
                    add_to(added, j, states[j][element] * multiple)
            first = min(added, default=0) // self.width
            shares = {divmod(j - first * self.width, self.width): x for j, x in added.items()}
            found.append((indices, first + 1, shares))
        return found

    def _reach(self, sample: Sample) -> int:
        return max((y // self.width - x // self.width for x, y in sample.overlaps), default=0)

    def _boundaries(self, samples: Sequence[Sample]) -> Iterator[Boundary]:
        """Find the cell at each boundary of the elements, and fit a plane through those cells."""
        induction = self.induction
        yield from (((*form, 0), at) for form, at in induction.boundaries(None))
        instances = np.array([(*sample.instance, 1) for sample in samples], dtype=float)
        series = {(1,) * len(samples), tuple(map(self.count, samples))}
        for entry in range(len(induction.truss.elements)):
            own = [[k for k in s.by_entry[entry] if k in s.stresses.passed] for s in samples]
            points = [
                np.array([(*s.instance, *s.elements[k].indices) for k in ks])
                for s, ks in zip(samples, own, strict=True)
            ]
            for form, at in induction.boundaries(entry) if all(own) else ():
                nearest = [
                    ks[np.abs(x @ form - float(at)).argmin()]
                    for ks, x in zip(own, points, strict=True)
                ]
                series.add(
                    tuple(
                        s.stresses.passed[k] // self.width + 1
                        for s, k in zip(samples, nearest, strict=True)
                    )
                )
        for cells in sorted(series):
            *slopes, _ = (
                Fraction(x).limit_denominator(6) for x in np.linalg.lstsq(instances, cells)[0]
            )
            offsets = cells - instances[:, :-1] @ np.array(slopes, dtype=float)
            if np.ptp(offsets) < 2:
                unit = math.lcm(*(slope.denominator for slope in slopes))
                yield (
                    (*(int(-unit * x) for x in slopes), unit),
                    Fraction(round(unit * offsets.mean())),
                )


def _period(sample: Sample) -> int:
    """Return after how many states most are made of the same entries again."""
    kinds = [sorted(sample.elements[k].entry for k in state) for state in sample.stresses.short]
    for period in range(1, WIDEST + 1):
        if sum(x == y for x, y in zip(kinds, kinds[period:], strict=False)) > 0.8 * (
            len(kinds) - period
        ):
            return period
    return 1
