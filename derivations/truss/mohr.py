"""The Maxwell-Mohr sum: over all bars, density times density times length cubed over stiffness.

Bars of one length and stiffness factor form a class. The sum is linear in each class's
flexibility, length cubed over factor, and its coefficients are sequences to be fitted. Where
lengths, stiffnesses or denominators change from bar to bar no such closed form exists, and those
bars stay a finite sum of their closed-form densities.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import takewhile
from math import prod
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import as_condition, to_sympy
from ...problems.truss.layout import Bar
from ..formula import Step
from ..progress import announce
from .algebra import common_factor, divided, finite_sum, piecewise, root_of, tidy
from .elimination import Sparse
from .field import ONE, ZERO, Value, as_sympy, denominator_text, rational
from .induction import LONGEST_RUN, Fit, Sample, Source
from .notation import Draft, Notation
from .recurrences import recurrence

MOST_LENGTHS = 8  # in one entry, before its bars count as all different
LONGEST_SUM = 10**6  # n, where a call takes time in proportion to it


class BarClass(NamedTuple):
    """`length` is None where it depends on n, and is then that of the bars of `entry`."""

    length: sp.Expr | None
    factor: str
    entry: int | None = None


class Flexibility(dict[tuple[int, ...], Value]):
    """A polynomial in the classes' flexibilities: a coefficient for each product of classes."""

    def add_product(self, first: "Flexibility", second: "Flexibility", scale: Value = ONE) -> None:
        for key, value in first.items():
            for other_key, other in second.items():
                both = tuple(sorted(key + other_key))
                self[both] = self.get(both, ZERO) + scale * value * other


UNITY = Flexibility({(): ONE})


class Mohr:
    def __init__(self, notation: Notation) -> None:
        self.notation, self.induction, self.truss = notation, notation.induction, notation.truss
        self.classes: list[BarClass] = []
        self.summed: list[int] = []  # entries
        self._fits: dict[tuple[int, Source | None], Fit | NoClosedFormError] = {}
        self._class_at: dict[int, dict[sp.Expr | None, BarClass]] = {}
        self._lengths: dict[int, tuple[Value, sp.Expr]] = {}
        self.weights = cache(self._weights)
        representatives = list(self.induction.representatives())
        self.entries = sorted({bar.entry for sample in representatives for bar in sample.bars})
        sources = dict.fromkeys(source for sample in representatives for source in sample.densities)
        for entry in self.entries:
            self._classify(entry, representatives, sources)

    def bar_fit(self, entry: int, source: Source | None) -> Fit:
        """Return the pattern of an entry's densities or, with no source, its squared lengths."""

        def observe(sample: Sample) -> Iterator[tuple[tuple[int, ...], Value]]:
            return self._observed(sample, entry, source)

        if (entry, source) not in self._fits:
            announce(f"fitting {self.truss.bars[entry].group}")
            # Each search that fails for a source makes the next for that source less deep.
            failures = sum(
                s == source and not isinstance(x, Fit) for (_, s), x in self._fits.items()
            )
            boundaries = self.induction.horizon.bar_boundaries[entry]
            try:
                found = self.induction.fit(observe, boundaries, longest=LONGEST_RUN // 3**failures)
                self._fits[entry, source] = found
            except NoClosedFormError as error:
                self._fits[entry, source] = error
        if isinstance(outcome := self._fits[entry, source], NoClosedFormError):
            raise outcome
        return outcome

    def _observed(
        self, sample: Sample, entry: int, source: Source | None
    ) -> Iterator[tuple[tuple[int, ...], Value]]:
        """A bar k times as long as its class counts with that length and k times the density."""
        densities = sample.densities.get(source, {}) if source else {}
        for k, bar in _bars(sample, entry):
            size = self._class_of(bar, sample.squares[k])[1] if entry in self._class_at else ONE
            if source:
                yield bar.indices, densities[k] * size if k in densities else ZERO
            else:
                yield bar.indices, sample.squares[k] / size**2

    def density(
        self, entry: int, source: Source, draft: Draft, indices: tuple[str, ...]
    ) -> sp.Expr:
        draft.fits.append(fit := self.bar_fit(entry, source))
        cases = self.notation.writer(indices).cases(fit.pattern, 1 / self.notation.unit)
        common = common_factor(cases, self.notation.lengths)
        return common * divided(cases, common)

    def length(self, entry: int, draft: Draft, indices: tuple[str, ...]) -> sp.Expr:
        if len(lengths := list(self._class_at.get(entry, ()))) == 1 and lengths[0] is not None:
            return self.notation.named_roots(lengths[0])
        draft.fits.append(fit := self.bar_fit(entry, None))
        squares = self.notation.writer(indices).cases(fit.pattern, signs=False)
        return piecewise(squares, lambda square: self.notation.named_roots(root_of(square)))

    def flexibility(self, sample: Sample, first: Sparse, second: Sparse) -> Flexibility:
        """Return the sum over the bars that are in classes, for one member."""
        result = Flexibility()
        for position, weights in self.weights(sample).items():
            bars = weights.keys() & first.keys() & second.keys()
            result[position,] = sum((weights[k] * first[k] * second[k] for k in bars), ZERO)
        return result

    def closed_form(self, observe: Callable[[Sample], Flexibility], draft: Draft) -> sp.Expr:
        """Fit each coefficient of a polynomial in the flexibilities, and return the whole."""
        observe, notation = cache(observe), self.notation
        keys = {key for s in self.induction.representatives() for key, x in observe(s).items() if x}

        def fitted(key: tuple[int, ...]) -> Fit:
            return self.induction.fit(lambda sample: [((), observe(sample).get(key, ZERO))])

        fits = {key: fitted(key) for key in sorted(keys)}
        draft.fits += fits.values()
        cases = {
            key: notation.writer().cases(fit.pattern, notation.unit ** (-2 * len(key)))
            for key, fit in fits.items()
        }
        common = common_factor([x for each in cases.values() for x in each], notation.lengths)
        terms, recurrences, shift = [], [], notation.draft().symbol("S")
        is_shown = not self.truss.m and not self.induction.redundancy
        for key, fit in fits.items():
            value = divided(cases[key], common)
            if value.has(*notation.counters):
                value = draft.define(self._letter(key), value)
            if is_shown and value in draft.where and (found := recurrence(fit, notation, shift)):
                # A symbol that does not commute is printed after the operator.
                recurrences.append((found * sp.Symbol(value.name, commutative=False), 0))
            terms.append(value * prod(self._flexibility_of(k, draft) for k in key))
        if recurrences:
            text = f"The coefficients obey these recurrences, in which {shift} adds 1 to n."
            draft.steps.append(Step(text, *recurrences))
        return common * sp.Add(*terms)

    def between(self, first: Source, second: Source, draft: Draft) -> sp.Expr:
        """Return the whole sum for two sources, as a function of n."""

        def observe(sample: Sample) -> Flexibility:
            return self.flexibility(sample, *(sample.densities.get(s, {}) for s in (first, second)))

        sums = [self._sum(entry, first, second, draft) for entry in self.summed]
        return self.closed_form(observe, draft) + sp.Add(*sums)

    def _sum(self, entry: int, first: Source, second: Source, draft: Draft) -> sp.Expr:
        bars, symbols = self.truss.bars[entry], self.notation.symbols
        term = prod(self.density(entry, s, draft, bars.index_names) for s in (first, second))
        if term == 0:
            return term
        stiffness = self.notation.number(bars.multiple) * symbols.get(bars.factor, 1)
        term *= self.length(entry, draft, bars.index_names) ** 3 / stiffness
        if bars.when != 1:
            term = piecewise([(term, as_condition(to_sympy(bars.when, symbols))), (0, sp.true)])
        for loop in reversed(bars.loops):
            term = finite_sum(term, symbols[loop.name], *self.notation.limits(loop))
        draft.n_max = min(draft.n_max, LONGEST_SUM)
        return draft.define(f"Sigma_{bars.group}", term)

    def _flexibility_of(self, position: int, draft: Draft) -> sp.Expr:
        length, factor, entry = self.classes[position]
        if entry is not None:
            bars = self.truss.bars[entry]
            draft.fits.append(fit := self.induction.fit(lambda s: _squares(s, entry)))
            value = piecewise(self.notation.writer().cases(fit.pattern, signs=False), root_of)
            length = draft.define(f"l_{bars.group}", value, nonnegative=True)
        return self.notation.named_roots(length) ** 3 / self.notation.symbols.get(factor, 1)

    def _letter(self, key: tuple[int, ...]) -> str:
        """Name a coefficient after its length, as A for a."""
        length = self.classes[key[0]].length if len(key) == 1 else None
        name = "" if length is None else str(self.notation.named_roots(length))
        return name[0].upper() + name[1:] if name.isidentifier() and name[0] in "abcdfghl" else "K"

    def _has_index_below(self, entry: int, source: Source, far: Sample) -> bool:
        denominators = {denominator_text(x) for _, x in self._observed(far, entry, source)}
        if len(denominators) < far.member[0] / 8:
            return False
        counters = len(self.truss.counters)
        with suppress(NoClosedFormError):  # the sum may be regular though the densities are not
            pieces = self.bar_fit(entry, source).pattern.pieces
            return any(any(t.powers[counters:]) for piece in pieces for t, _ in piece.denominator)
        return False

    def _classify(
        self, entry: int, representatives: list[Sample], sources: Iterable[Source]
    ) -> None:
        factor, lengths = self.truss.bars[entry].factor, dict[sp.Expr, None]()
        squares = (sample.squares[k] for sample in representatives for k, _ in _bars(sample, entry))
        for square in takewhile(lambda _: len(lengths) <= MOST_LENGTHS, squares):
            lengths[self._split(square)[1]] = None
        if len(lengths) <= MOST_LENGTHS:
            self._class_at[entry] = {x: BarClass(x, factor) for x in lengths}
        elif max(map(len, each := [_squares(s, entry) for s in representatives])) == 1:
            twin = next(
                k for k in self.entries if [_squares(s, k) for s in representatives] == each
            )
            self._class_at[entry] = {None: BarClass(None, factor, twin)}
        far = max(reversed(representatives), key=lambda sample: len(list(_bars(sample, entry))))
        if (
            entry in self._class_at
            and len({bar.multiple for _, bar in _bars(far, entry)}) <= MOST_LENGTHS
            and not any(self._has_index_below(entry, source, far) for source in sources)
        ):
            self.classes += [x for x in self._class_at[entry].values() if x not in self.classes]
        else:
            self.summed.append(entry)
            self._class_at.pop(entry, None)
            self._fits = {key: fit for key, fit in self._fits.items() if key[0] != entry}

    def _split(self, square: Value) -> tuple[Value, sp.Expr]:
        """Return a length as a rational multiple of its class's length."""
        if id(square) not in self._lengths:  # Space keeps one object for each direction
            number, rest = root_of(tidy(as_sympy(square, self.notation.lengths))).as_coeff_Mul()
            self._lengths[id(square)] = rational(number), rest
        return self._lengths[id(square)]

    def _weights(self, sample: Sample) -> dict[int, Sparse]:
        """Return, for each class, its bars' flexibilities in units of its own."""
        weights: dict[int, Sparse] = defaultdict(dict)
        positions = {bar_class: k for k, bar_class in enumerate(self.classes)}
        for k, bar in enumerate(sample.bars):
            if bar.entry not in self.summed:
                bar_class, size = self._class_of(bar, sample.squares[k])
                weights[positions[bar_class]][k] = size**3 / rational(bar.multiple)
        return weights

    def _class_of(self, bar: Bar, square: Value) -> tuple[BarClass, Value]:
        classes = self._class_at.get(bar.entry, {})
        if None in classes:
            return classes[None], ONE
        size, length = self._split(square)
        if length not in classes:
            raise NoClosedFormError(f"bars of a new length, {length}, appear at a larger n.")
        return classes[length], size


def _bars(sample: Sample, entry: int) -> Iterator[tuple[int, Bar]]:
    return ((k, bar) for k, bar in enumerate(sample.bars) if bar.entry == entry)


def _squares(sample: Sample, entry: int) -> list[tuple[tuple[int, ...], Value]]:
    """Return each different squared length. More than one would fit no pattern in n."""
    squares = {str(sample.squares[k]): sample.squares[k] for k, _ in _bars(sample, entry)}
    return [((), square) for square in squares.values()]
