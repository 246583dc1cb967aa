"""The Maxwell-Mohr sum: over all bars, density times density times length cubed over stiffness.

Bars of one length and stiffness factor form a class. The sum is linear in each class's
flexibility, length cubed over factor, and its coefficients are sequences to be fitted. Where
lengths, stiffnesses or denominators change from bar to bar no such closed form exists, and those
bars stay a finite sum of their closed-form densities. The springs of one stiffness are a class too,
and so are all misfits, whose work needs no flexibility.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import as_condition, to_sympy
from ..formula import Step
from ..progress import announce
from .algebra import common_factor, divided, finite_sum, piecewise, root_of
from .combination import Summand, combined
from .elimination import Sparse, dot
from .field import ONE, ZERO, Value, denominator_text, rational
from .horizon import Boundary
from .induction import LONGEST_RUN, Fit
from .notation import Draft, Notation
from .recurrences import recurrence
from .samples import Readings, Sample, Source
from .space import EA

MOST_LENGTHS = 8  # in one entry, before its bars count as all different
LONGEST_SUM = 10**6  # n, where a call takes time in proportion to it

Gauge = int | str  # an entry of bars, or the name of a reaction


class BarClass(NamedTuple):
    """`length` is None where it depends on n, and is then that of the bars of `entry`."""

    length: sp.Expr | None
    stiffness: sp.Expr
    entry: int | None = None


_MISFITS = BarClass(sp.S.One, sp.S.One, -1)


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
        self._fits: dict[tuple[Gauge, Source | None], Fit | NoClosedFormError] = {}
        self._class_at: dict[int, dict[sp.Expr | None, BarClass]] = {}
        self._lengths: dict[int, tuple[Value, sp.Expr]] = {}
        self.weights = cache(self._weights)
        representatives = list(self.induction.representatives())
        self.entries = sorted(
            {x.entry for s in representatives for x in s.elements if x.entry < len(self.truss.bars)}
        )
        sources = dict.fromkeys(source for sample in representatives for source in sample.densities)
        for entry in self.entries:
            self._classify(entry, representatives, sources)
        first = len(self.truss.elements) - len(self.truss.springs)
        self._springs = {
            entry: BarClass(sp.S.One, self.truss.units[springs.unit] / EA)
            for entry, springs in enumerate(self.truss.springs, first)
        }
        self.classes += [x for x in dict.fromkeys(self._springs.values()) if x not in self.classes]
        self.flexible_classes = len(self.classes)
        self.classes.append(_MISFITS)

    def entry_of(self, gauge: Gauge) -> int:
        return gauge if isinstance(gauge, int) else self.truss.reactions[gauge][0]

    def boundaries(self, gauge: Gauge) -> frozenset[Boundary]:
        return self.induction.boundaries(self.entry_of(gauge))

    def readings(self, sample: Sample, gauge: Gauge) -> Readings:
        """A bar k times as long as its class counts with that length and k times the density."""
        if isinstance(gauge, str):
            return sample.reactions[gauge]
        return [
            (sample.elements[k].indices, {k: self._size(sample, k)}) for k in sample.by_entry[gauge]
        ]

    def bar_fit(self, entry: Gauge, source: Source | None) -> Fit:
        """Return the pattern of a gauge's densities or, with no source, its squared lengths."""

        def observe(sample: Sample) -> Iterator[tuple[tuple[int, ...], Value]]:
            return self._observed(sample, entry, source)

        if (entry, source) not in self._fits:
            announce(f"fitting {self.truss.bars[entry].group if isinstance(entry, int) else entry}")
            # Each search that fails for a source makes the next for that source less deep.
            failures = sum(
                s == source and not isinstance(x, Fit) for (_, s), x in self._fits.items()
            )
            try:
                found = self.induction.fit(
                    observe, self.boundaries(entry), longest=LONGEST_RUN // 3**failures
                )
                self._fits[entry, source] = found
            except NoClosedFormError as error:
                self._fits[entry, source] = error
        if isinstance(outcome := self._fits[entry, source], NoClosedFormError):
            raise outcome
        return outcome

    def _observed(
        self, sample: Sample, gauge: Gauge, source: Source | None
    ) -> Iterator[tuple[tuple[int, ...], Value]]:
        densities = sample.densities.get(source, {}) if source else {}
        for indices, multiples in self.readings(sample, gauge):
            if source:
                yield indices, dot(multiples, densities)
            else:
                yield from ((indices, sample.squares[k] / x**2) for k, x in multiples.items())

    def density(
        self, entry: Gauge, source: Source, draft: Draft, indices: tuple[str, ...]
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

    def work(self, sample: Sample, first: Sparse, second: Sparse) -> Flexibility:
        """Return the sum over the bars and springs that are in classes, for one member."""
        result, weights = Flexibility(), self.weights(sample)
        for k in first.keys() & second.keys() & weights.keys():
            key, weight = weights[k]
            result[key] = result.get(key, ZERO) + weight * first[k] * second[k]
        return result

    def gap(self, sample: Sample, densities: Sparse, source: Source) -> Flexibility:
        """Return the work of these densities on all that a source lengthens the elements by."""
        result = self.work(sample, densities, sample.densities.get(source, {}))
        if misfits := sample.densities.get(source.misfit):
            closed = {
                k: x for k, x in densities.items() if sample.elements[k].entry not in self.summed
            }
            result[self.flexible_classes,] = dot(closed, misfits)
        return result

    def flexibility(self, sample: Sample, first: Source, second: Source) -> Flexibility:
        """Return `gap` for two sources, of which at most one is a load case."""
        other, load = (second, first) if first.kind == "load" else (first, second)
        return self.gap(sample, sample.densities.get(other, {}), load)

    def closed_form(self, observe: Callable[[Sample], Flexibility], draft: Draft) -> sp.Expr:
        """Fit each coefficient of a polynomial in the flexibilities, and return the whole."""
        observe, notation = cache(observe), self.notation
        keys = {key for s in self.induction.representatives() for key, x in observe(s).items() if x}

        def fitted(key: tuple[int, ...]) -> Fit:
            return self.induction.fit(lambda sample: [((), observe(sample).get(key, ZERO))])

        fits = {key: fitted(key) for key in sorted(keys)}
        draft.fits += fits.values()
        recurrences, shift = [], notation.draft().symbol("S")
        is_shown = (
            not self.truss.m and not self.induction.redundancy and not self.induction.solver.plan
        )

        def name(position: int, value: sp.Expr) -> sp.Expr:
            symbol = draft.define("C_", value)
            fit = list(fits.values())[position]
            if is_shown and symbol in draft.where and (found := recurrence(fit, notation, shift)):
                # A symbol that does not commute is printed after the operator.
                recurrences.append((found * sp.Symbol(symbol.name, commutative=False), 0))
            return symbol

        summands = [
            Summand(
                notation.writer().cases(fit.pattern, notation.unit ** (-2 * len(key))),
                self.product_of(key, draft),
            )
            for key, fit in fits.items()
        ]
        total = combined(summands, notation.counters, notation.lengths, name)
        if recurrences:
            text = f"The coefficients obey these recurrences, in which {shift} adds 1 to n."
            draft.steps.append(Step(text, *recurrences))
        return total

    def product_of(self, key: tuple[int, ...], draft: Draft) -> sp.Expr:
        """Return the product of some classes' flexibilities."""
        return sp.Mul(*(self._flexibility_of(position, draft) for position in key))

    def between(self, first: Source, second: Source, draft: Draft) -> sp.Expr:
        """Return the whole sum for two sources, as a function of n."""
        sums = [self._sum(entry, first, second, draft) for entry in self.summed]
        return self.closed_form(lambda s: self.flexibility(s, first, second), draft) + sp.Add(*sums)

    def _sum(self, entry: int, first: Source, second: Source, draft: Draft) -> sp.Expr:
        bars, symbols = self.truss.bars[entry], self.notation.symbols
        names, (other, load) = (
            bars.index_names,
            sorted((first, second), key=lambda s: s.kind == "load"),
        )
        term = self.density(entry, load, draft, names)
        if term != 0:
            term *= self.length(entry, draft, names) ** 3 / self.notation.number(bars.multiple)
            term /= self._stiffness(entry)
        if load.kind == "load" and self.truss.strains(str(load.name)):
            term += self.density(entry, load.misfit, draft, names)
        if (term := term * self.density(entry, other, draft, names)) == 0:
            return term
        if bars.when != 1:
            term = piecewise([(term, as_condition(to_sympy(bars.when, symbols))), (0, sp.true)])
        for loop in reversed(bars.loops):
            term = finite_sum(term, symbols[loop.name], *self.notation.limits(loop))
        draft.n_max = min(draft.n_max, LONGEST_SUM)
        return draft.define(f"Sigma_{bars.group}", term)

    def _flexibility_of(self, position: int, draft: Draft) -> sp.Expr:
        length, stiffness, entry = self.classes[position]
        if length is None and entry is not None:
            bars = self.truss.bars[entry]
            draft.fits.append(fit := self.induction.fit(lambda s: _squares(s, entry)))
            value = piecewise(self.notation.writer().cases(fit.pattern, signs=False), root_of)
            length = self.notation.roots.define(f"l_{bars.group}", value, nonnegative=True)
        return self.notation.named_roots(length) ** 3 / stiffness

    def _stiffness(self, entry: int) -> sp.Expr:
        bars = self.truss.bars[entry]
        return self.truss.units[bars.unit] * self.notation.symbols.get(bars.factor, 1)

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
        factor, lengths = self._stiffness(entry), dict[sp.Expr, None]()
        most = MOST_LENGTHS if self.truss.is_family else math.inf
        squares = (sample.squares[k] for sample in representatives for k in sample.by_entry[entry])
        for square in takewhile(lambda _: len(lengths) <= most, squares):
            lengths[self._split(square)[1]] = None
        if len(lengths) <= most:
            self._class_at[entry] = {x: BarClass(x, factor) for x in lengths}
        elif max(map(len, each := [_squares(s, entry) for s in representatives])) == 1:
            twin = next(
                k for k in self.entries if [_squares(s, k) for s in representatives] == each
            )
            self._class_at[entry] = {None: BarClass(None, factor, twin)}
        far = max(reversed(representatives), key=lambda sample: len(sample.by_entry[entry]))
        if not self.truss.is_family or (
            entry in self._class_at
            and len({far.elements[k].multiple for k in far.by_entry[entry]}) <= MOST_LENGTHS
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
            number, rest = self.induction.space.length(square).as_coeff_Mul()
            self._lengths[id(square)] = rational(number), rest
        return self._lengths[id(square)]

    def _weights(self, sample: Sample) -> dict[int, tuple[tuple[int], Value]]:
        """Return each element's class, and its flexibility in units of the class's."""
        weights, keys = {}, {bar_class: (k,) for k, bar_class in enumerate(self.classes)}
        for k, element in enumerate(sample.elements):
            if element.entry in self._springs:
                weights[k] = (
                    keys[self._springs[element.entry]],
                    sample.squares[k] * (1 / rational(element.multiple)),
                )
            elif element.entry < len(self.truss.bars) and element.entry not in self.summed:
                bar_class, size = self._class_of(element.entry, sample.squares[k])
                weights[k] = keys[bar_class], size**3 / rational(element.multiple)
        return weights

    def _size(self, sample: Sample, bar: int) -> Value:
        entry = sample.elements[bar].entry
        return self._class_of(entry, sample.squares[bar])[1] if entry in self._class_at else ONE

    def _class_of(self, entry: int, square: Value) -> tuple[BarClass, Value]:
        classes = self._class_at.get(entry, {})
        if None in classes:
            return classes[None], ONE
        size, length = self._split(square)
        if length not in classes:
            raise NoClosedFormError(f"bars of a new length, {length}, appear at a larger n.")
        return classes[length], size


def _squares(sample: Sample, entry: int) -> list[tuple[tuple[int, ...], Value]]:
    """Return each different squared length. More than one would fit no pattern in n."""
    squares = {str(sample.squares[k]): sample.squares[k] for k in sample.by_entry[entry]}
    return [((), square) for square in squares.values()]
