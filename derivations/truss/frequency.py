"""Dunkerley's lower and Rayleigh's upper bound on the first frequency, for lumped masses."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ..algebra.elimination import Sparse, dot
from ..algebra.field import ONE, Value, as_sympy, quotient
from ..algebra.squares import sum_of_squares
from ..records.formula import Argument, Formula, Step
from ..skeleton.draft import Draft
from ..skeleton.flexibility import UNITY, Flexibility
from ..skeleton.force_method import ForceMethod
from ..skeleton.samples import Sample, Source
from ..skeleton.space import EA
from .influence import summed_over_masses
from .outputs import STIFFNESS

_ALL = Source("masses", "")
MOST_PRODUCTS = 40  # of classes, in the sum of squared displacements


class _Sums(NamedTuple):
    """Over the masses: own flexibility, and displacement and its square under forces on all."""

    flexibility: Flexibility
    displacement: Flexibility
    square: Flexibility


class Bounds:
    def __init__(self, method: ForceMethod) -> None:
        self.method, self.mohr, self.notation = method, method.mohr, method.mohr.notation
        self._sums = cache(self._mass_sums)
        are_equal = all(x.vector == {(0, ""): 1} for x in self.notation.truss.mass_factors)
        self._mass_meaning = "each lumped mass" if are_equal else "unit of the lumped masses"

    def dunkerley(self) -> Formula:
        text = (
            "The inverse squares of all the frequencies add up to the mass times the sum of the "
            "flexibilities at the masses. Keeping only the first gives a lower bound."
        )
        if self._is_closed(1):
            draft = self.notation.draft()
            total = self.mohr.closed_form(lambda s: self._sums(s).flexibility, draft)
            total /= self.mohr.closed_form(self.method.determinant, draft)
        else:
            (total, _, _), draft = self._open_sums
        return self._formula("dunkerley", "Dunkerley's lower", 1 / total, draft, text)

    def rayleigh(self) -> Formula:
        text = (
            "Rayleigh's quotient gives an upper bound for any shape. The shape is the static one "
            "under a force on each mass, equal to its vector along: the sum of the displacements "
            "over the mass times the sum of their squares."
        )
        if self._is_closed(2):
            draft = self.notation.draft()
            top = self.mohr.closed_form(lambda s: self._sums(s).displacement, draft)
            top *= self.mohr.closed_form(self.method.determinant, draft)
            bottom = self.mohr.closed_form(lambda s: self._sums(s).square, draft)
        else:
            (_, top, bottom), draft = self._open_sums
        return self._formula("rayleigh", "Rayleigh's upper", top / bottom, draft, text)

    def _is_closed(self, power: int) -> bool:
        products = self.method.products(power * (len(self.method.states) + 1))
        return self.method.is_expanded and products <= MOST_PRODUCTS

    @cached_property
    def _open_sums(self) -> tuple[list[sp.Expr], Draft]:
        if self.notation.truss.is_family:
            draft = self.notation.draft()
            return summed_over_masses(self.notation.truss, draft), draft
        draft, terms = self.method.draft(), []
        for k, (_, square) in enumerate(self._masses(next(self.mohr.induction.representatives()))):
            own, moved = (
                self.method.displacement(x, Source("mass", k), draft)[0]
                for x in (Source("mass", k), _ALL)
            )
            moved, size = draft.let("w_", moved), as_sympy(square, self.notation.variables)
            terms.append((own / size, moved, moved**2 / size))
        return [sp.Add(*each) for each in zip(*terms, strict=True)] or [sp.S.Zero] * 3, draft

    def _masses(self, sample: Sample) -> Iterator[tuple[Sparse, Value]]:
        """Yield the right side of a force on each mass, and its square over the mass's factor."""
        induction = self.mohr.induction
        equations = induction.solver.statics(sample.instance).equations
        masses = equations.layout.directions(induction.truss.masses, sample.instance)
        factors = equations.layout.vectors(induction.truss.mass_factors, sample.instance)
        for mass, factor in zip(masses, factors, strict=True):
            square = sum(x * x for x in induction.space.components(mass.vector.items()))
            size = induction.space.components(factor.vector.items())[0]
            yield equations.right_side([mass]), quotient(square, size)

    def _formula(self, name: str, bound: str, ratio: sp.Expr, draft: Draft, text: str) -> Formula:
        draft = draft.copy()
        draft.steps.insert(0, Step(text))
        if ratio.has(sp.zoo, sp.nan):
            raise NoClosedFormError("no mass can move along its direction.")
        mass = draft.symbol("mass", positive=True)
        return self.notation.formula(
            f"frequency_{name}",
            sp.Pow(EA * ratio / mass, sp.S.Half, evaluate=False),
            draft,
            quantities=[Argument(mass, self._mass_meaning, "kg"), STIFFNESS],
            meaning=f"{bound} bound on the first circular frequency",
            unit="rad/s",
            symbol="omega",
        )

    def _mass_sums(self, sample: Sample) -> _Sums:
        method, statics = self.method, self.mohr.induction.solver.statics(sample.instance)
        # Each force has the weight that makes it a unit force when squared.
        forces = [(quotient(ONE, square), side) for side, square in self._masses(sample)]
        weights: dict[int, Sparse] = defaultdict(dict)
        for element, ((k,), weight) in self.mohr.classes.weights(sample).items():
            weights[k][element] = weight
        classes = weights.items()
        pivots = statics.solver.pivots
        released = Flexibility({(k,): sum_of_squares(pivots, forces, w) for k, w in classes})
        sums = _Sums(Flexibility(), Flexibility(), Flexibility())
        sums.flexibility.add_product(released, method.determinant(sample))

        def displacements(source: Source) -> dict[int, Sparse]:
            """Return the released truss's, for each class's share of the elongations."""
            q = sample.densities[source]
            stretches = {k: {b: w[b] * q[b] for b in w.keys() & q.keys()} for k, w in classes}
            return {k: statics.solver.solve_transposed(x) for k, x in stretches.items()}

        fields = [displacements(source) for source in (_ALL, *method.states_of(sample))]
        all_gaps = method.gaps(sample, _ALL)
        for weight, force in forces:
            own, *gaps = (Flexibility({(k,): dot(force, u) for k, u in x.items()}) for x in fields)
            moved = method.bordered(sample, gaps, all_gaps, own)
            held_back = method.bordered(sample, gaps, gaps, Flexibility())
            sums.flexibility.add_product(held_back, UNITY, weight)
            sums.displacement.add_product(moved, UNITY)
            sums.square.add_product(moved, moved, weight)
        return sums
