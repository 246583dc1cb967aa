"""The Maxwell-Mohr sum: over all bars, density times density times length cubed over stiffness.

The sum is linear in the flexibility of each class of bars, and its coefficients are sequences in n,
to be fitted. Where lengths, stiffnesses or denominators change from bar to bar there is no such
closed form, and those bars stay a finite sum of their closed-form densities.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import as_condition, to_sympy
from ..algebra.combination import Summand, combined
from ..algebra.elimination import Sparse, dot
from ..algebra.field import ZERO, Value, denominator_text
from ..algebra.tidying import common_factor, divided, finite_sum, piecewise, root_of
from ..progress import announce
from ..records.formula import Step
from ..sequences.annihilator import annihilator
from ..sequences.patterns import Boundary, Fit
from .bar_classes import BarClasses, distinct_squares
from .draft import Draft
from .flexibility import Flexibility
from .induction import LONGEST_RUN
from .notation import Notation
from .samples import Readings, Sample, Source

LONGEST_SUM = 10**6  # n, where a call takes time in proportion to it

ForceGroup = int | str  # an entry of bars, or the name of a reaction


class Mohr:
    def __init__(self, notation: Notation) -> None:
        self.notation, self.induction, self.truss = notation, notation.induction, notation.truss
        self.kind = self.induction.space.kind
        self._fits: dict[tuple[ForceGroup, Source | None], Fit | NoClosedFormError] = {}
        samples = list(self.induction.representatives())
        sources = dict.fromkeys(source for sample in samples for source in sample.densities)
        self.classes = BarClasses(notation, samples)
        self.entries = self.classes.entries
        for entry in self.entries:
            if self.classes.propose(entry) and not self._divides_by_an_index(entry, sources):
                self.classes.accept(entry)
            else:
                self.classes.reject(entry)
                # Those fits were of densities in units of the class's length.
                self._fits = {key: fit for key, fit in self._fits.items() if key[0] != entry}
        self.classes.add_springs_and_misfits()

    def entry_of(self, force_group: ForceGroup) -> int:
        return force_group if isinstance(force_group, int) else self.truss.reactions[force_group][0]

    def boundaries(self, force_group: ForceGroup) -> frozenset[Boundary]:
        return self.induction.boundaries(self.entry_of(force_group))

    def readings(self, sample: Sample, force_group: ForceGroup) -> Readings:
        """A bar k times as long as its class counts with that length and k times the density."""
        if isinstance(force_group, str):
            return sample.reactions[force_group]
        return [
            (sample.elements[k].indices, {k: self.classes.relative_length(sample, k)})
            for k in sample.by_entry[force_group]
        ]

    def bar_fit(self, entry: ForceGroup, source: Source | None) -> Fit:
        """Return the pattern of a group's densities or, with no source, its squared lengths."""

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
        self, sample: Sample, force_group: ForceGroup, source: Source | None
    ) -> Iterator[tuple[tuple[int, ...], Value]]:
        densities = sample.densities.get(source, {}) if source else {}
        for indices, multiples in self.readings(sample, force_group):
            if source:
                yield indices, dot(multiples, densities)
            else:
                yield from ((indices, sample.squares[k] / x**2) for k, x in multiples.items())

    def density(
        self, entry: ForceGroup, source: Source, draft: Draft, indices: tuple[str, ...]
    ) -> sp.Expr:
        draft.fits.append(fit := self.bar_fit(entry, source))
        cases = self.notation.writer(indices).cases(fit.pattern, 1 / self.notation.unit)
        common = common_factor(cases, self.notation.lengths)
        return common * divided(cases, common)

    def length(self, entry: int, draft: Draft, indices: tuple[str, ...]) -> sp.Expr:
        if (
            len(lengths := list(self.classes.of_entry.get(entry, ()))) == 1
            and lengths[0] is not None
        ):
            return self.notation.named_roots(lengths[0])
        draft.fits.append(fit := self.bar_fit(entry, None))
        squares = self.notation.writer(indices).cases(fit.pattern, signs=False)
        return piecewise(squares, lambda square: self.notation.named_roots(root_of(square)))

    def work(self, sample: Sample, first: Sparse, second: Sparse) -> Flexibility:
        """Return the sum over the bars and springs that are in classes, for one instance."""
        result, weights = Flexibility(), self.classes.weights(sample)
        for k in first.keys() & second.keys() & weights.keys():
            key, weight = weights[k]
            result[key] = result.get(key, ZERO) + weight * first[k] * second[k]
        return result

    def gap(self, sample: Sample, densities: Sparse, source: Source) -> Flexibility:
        """Return the work of these densities on all that a source lengthens the elements by."""
        result = self.work(sample, densities, sample.densities.get(source, {}))
        if misfits := sample.densities.get(source.misfit):
            closed = {
                k: x
                for k, x in densities.items()
                if sample.elements[k].entry not in self.classes.summed
            }
            result[self.classes.flexible_count,] = dot(closed, misfits)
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
            symbol = draft.let("C_", value)
            fit = list(fits.values())[position]
            if (
                is_shown
                and symbol in draft.where
                and (found := annihilator(fit, notation.variables, shift))
            ):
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
        sums = [self._finite_sum(entry, first, second, draft) for entry in self.classes.summed]
        return self.closed_form(lambda s: self.flexibility(s, first, second), draft) + sp.Add(*sums)

    def _finite_sum(self, entry: int, first: Source, second: Source, draft: Draft) -> sp.Expr:
        bars, symbols = self.truss.bars[entry], self.notation.symbols
        names, (other, load) = (
            bars.index_names,
            sorted((first, second), key=lambda s: s.kind == "load"),
        )
        term = self.density(entry, load, draft, names)
        if term != 0:
            term *= self.kind.flexibility(self.length(entry, draft, names)) / self.notation.number(
                bars.multiple
            )
            term /= self.classes.stiffness(entry)
        if load.kind == "load" and self.truss.strains(str(load.name)):
            term += self.density(entry, load.misfit, draft, names)
        if (term := term * self.density(entry, other, draft, names)) == 0:
            return term
        if bars.when != 1:
            term = piecewise([(term, as_condition(to_sympy(bars.when, symbols))), (0, sp.true)])
        for loop in reversed(bars.loops):
            term = finite_sum(term, symbols[loop.name], *self.notation.limits(loop))
        draft.n_max = min(draft.n_max, LONGEST_SUM)
        return draft.let(f"Sigma_{bars.group}", term)

    def _flexibility_of(self, position: int, draft: Draft) -> sp.Expr:
        length, stiffness, entry = self.classes.every[position]
        if length is None and entry is not None:
            bars = self.truss.bars[entry]
            draft.fits.append(fit := self.induction.fit(lambda s: distinct_squares(s, entry)))
            value = piecewise(self.notation.writer().cases(fit.pattern, signs=False), root_of)
            length = self.notation.roots.let(f"l_{bars.group}", value, nonnegative=True)
        return self.kind.flexibility(self.notation.named_roots(length)) / stiffness

    def _divides_by_an_index(self, entry: int, sources: Iterable[Source]) -> bool:
        """Whether a density has the bar's index in its denominator, which no closed sum takes."""
        if not self.truss.is_family:
            return False
        largest, counters = self.classes.largest_sample(entry), len(self.truss.counters)
        for source in sources:
            denominators = {denominator_text(x) for _, x in self._observed(largest, entry, source)}
            if len(denominators) < largest.instance[0] / 8:  # too few to vary from bar to bar
                continue
            with suppress(NoClosedFormError):  # the sum may be regular though the densities are not
                pieces = self.bar_fit(entry, source).pattern.pieces
                terms = (term for piece in pieces for term, _ in piece.denominator)
                if any(any(term.powers[counters:]) for term in terms):
                    return True
        return False
