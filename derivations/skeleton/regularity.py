"""Decides at which n a family's layout changes, and with what period it repeats.

Sampling cannot see a change that lies beyond the samples. But the instances in which a bar exists,
two points are one joint, two bars fall in line, or one landmark lies before another are sets of
whole numbers, and each is found exactly. A landmark is a point at which an entry starts, ends or
switches. Where a set cannot be found, nothing is claimed that has not been solved.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from ...problems.truss.description import Bars, Entry, Springs, Truss
from ...problems.truss.symbolic.cases import Cases, Scope, merged
from ...problems.truss.symbolic.geometry import Arm, Geometry
from ...problems.truss.symbolic.incidence import Point, Run
from ...problems.truss.symbolic.lattice import LETTERS, Polynomial, Region, UndecidedError
from ...problems.truss.symbolic.signs import signs
from ...problems.truss.symbolic.vanishing import may_vanish
from ..sequences.patterns import LONGEST_PERIOD, Boundary

SOLVED = 60  # instances past the first, where each must be solved to be claimed
SHORTEST_RANGE = 25  # that a fit needs


@dataclass(frozen=True)
class Regularity:
    """Between two `changes` and past the last, the layout repeats itself with `period`.

    Where that is not decided, nothing may be claimed past n = `last`, and `reason` says why.
    """

    changes: Sequence[int]
    period: int
    instance_boundaries: frozenset[Boundary]
    bar_boundaries: Sequence[frozenset[Boundary]]
    last: int | None = None
    reason: str = ""


def regularity(truss: Truss) -> Regularity:
    try:
        return _surveyed(truss)
    except UndecidedError as error:
        nothing = frozenset[Boundary]()
        blind = Regularity([], 1, nothing, [nothing] * len(truss.elements))
        return _ended(blind, truss.n_min, str(error))


def _surveyed(truss: Truss) -> Regularity:
    survey = _Survey(truss)
    changes, period = survey.changes(), math.lcm(*survey.periods)
    if period > LONGEST_PERIOD:
        survey.doubts.append(f"it repeats only with period {period}")
        period = math.lcm(*(x for x in survey.periods if x <= LONGEST_PERIOD))
        period = period if period <= LONGEST_PERIOD // 2 else 1
    bar_boundaries = [survey.boundaries(entry) for entry in truss.elements]
    found = Regularity(changes, period, frozenset(survey.lines), bar_boundaries)
    return _ended(found, truss.n_min, survey.doubts[0]) if survey.doubts else found


def _ended(found: Regularity, n_min: int, doubt: str) -> Regularity:
    """The range ends before a late change that is known, since no fit would get past it."""
    last = min([n_min + SOLVED, *(n - 1 for n in found.changes if n > n_min + SHORTEST_RANGE)])
    reason = (
        f"The layout is not decided for every n, since {doubt}. So the range ends at n = {last}, "
        "up to which every instance was solved exactly."
    )
    return replace(found, changes=[n for n in found.changes if n <= last], last=last, reason=reason)


class _Survey:
    """`sets` are sets of instances, and `lines` bound them. `doubts` is what was not decided."""

    def __init__(self, truss: Truss) -> None:
        self.truss, self.layout = truss, Geometry(truss)
        self.lattice, self.algebra = self.layout.lattice, self.layout.algebra
        self.doubts: list[str] = []
        self.periods = {1}
        self.sets: dict[str, Region] = {}
        self.lines: set[Boundary] = set()
        self._parts: dict[int, list[Run]] = defaultdict(list)
        self._landmarks: dict[int, Cases] = defaultdict(list)  # by slot
        self._seen: set[tuple[int, str]] = set()
        self._note(self.layout.instances)
        for entry in truss.entries:
            with self._trying(f"in {entry.label} "):
                self._add_entry(entry)
        with self._trying("where joints meet "):
            for entry in () if self.doubts else truss.entries:
                self._add_meetings(entry)
            for arms in () if self.doubts else self.layout.arms:
                self._add_bars_in_line(arms)
        with self._trying("in the order of its parts "):
            self._add_passings()

    def changes(self) -> list[int]:
        """Return each n that differs from the n before it, but for the period."""
        lattice, n, first = self.lattice, self.lattice.variables[0], self.truss.n_min
        shadows = (
            lattice.without(each, range(1, lattice.count))
            for instances in self.sets.values()
            for each in (
                [instances, self.layout.instances - instances] if self.truss.m else [instances]
            )
        )
        found = set(_crossings(self.lines)) if self.truss.m else set()
        for sizes in {str(shadow): shadow for shadow in shadows}.values():
            period, among = lattice.period(sizes), lattice.where(n - first, ">=")
            self.periods.add(period)
            if period > LONGEST_PERIOD:
                period, among = 1, among & lattice.where(n - first - SOLVED, "<=")
            ahead = lattice.shifted(sizes, 0, period)
            differing = ((sizes - ahead) | (ahead - sizes)) & among
            while not differing.is_empty():
                found.add((least := lattice.first_point(differing, [0])[0]) + 1)
                differing &= lattice.where(n - least, ">")
        return sorted(found)

    def boundaries(self, entry: Entry) -> frozenset[Boundary]:
        """Return the planes on which a repeat of this entry meets a switch or a landmark."""
        indices = self.layout.of_repeat[: len(entry.loops)]
        forms: list[Polynomial] = []
        for run in self._parts[id(entry)]:
            forms += self.lattice.faces(run.region)
        points = {id(run.points): run.points for run in self._parts[id(entry)]}.values()
        for slot, x in (pair for each in points for point in each for pair in enumerate(point)):
            if self.lattice.used(x.top):
                differences = ((x - mark).top for _, mark in self._landmarks[slot])
                forms += (factor for each in differences for factor, _ in each.factor()[1])
        own = (x for x in forms if not set(self.lattice.used(x)).isdisjoint(indices))
        lines = (((*form, *[0] * len(indices)), at) for form, at in self.lines)
        return frozenset([*_boundaries(own, [*self.layout.counters, *indices]), *lines])

    @contextmanager
    def _trying(self, place: str) -> Iterator[None]:
        try:
            yield
        except UndecidedError as error:
            self.doubts.append(f"{place}{error}")

    def _add_entry(self, entry: Entry) -> None:
        scope = Scope(self.algebra, self.layout.indices(entry))
        for run in self.layout.runs(entry):
            self._add_part(run)
        for run in self.layout.runs(entry):
            for part, amounts in scope.together(entry.amounts, run.region):
                self._add_part(run._replace(region=part))
                for amount in amounts:
                    self._note(may_vanish(self.algebra, amount.bottom, part))
            if isinstance(entry, Bars | Springs):
                for part, stiffness in scope.cases(entry.multiple, run.region):
                    if not self.algebra.letters_in(stiffness.top, stiffness.bottom):
                        found = signs(self.lattice, self.algebra.whole_part(stiffness), part)
                        self._note(part - found.get(1, self.lattice.nothing))

    def _add_meetings(self, entry: Entry) -> None:
        self._note(self.layout.astray(entry))
        for run, _, _, region in self.layout.meetings(entry):
            self._note(repeats := self.lattice.without(region, self.layout.of_joint))
            self._note(self.lattice.without(region, self.layout.of_repeat))
            fixed = [self.lattice.equalities(x).keys() for x in (repeats, run.region)]
            if fixed[0] - fixed[1] - set(self.layout.counters):  # two rows of joints cross
                self._add_landmarks(run._replace(region=repeats))

    def _add_bars_in_line(self, arms: Sequence[Arm]) -> None:
        def shadow(arm: Arm) -> Region:
            is_fixed = self.layout.is_fixed(arm)
            return (
                self.lattice.without(arm.region, self.layout.of_repeat) if is_fixed else arm.region
            )

        def turns(arm: Arm) -> bool:
            parts = [x for x in arm.direction if x]
            return any(self.algebra.variables_in(x.top, x.bottom) for x in parts[len(parts) < 2 :])

        known = [(shadow(x), x.direction, turns(x), self.layout.is_fixed(x)) for x in arms]
        for some in combinations(known, self.truss.dimension):
            regions, directions, turning, fixed = zip(*some, strict=True)
            if any(turning) and fixed.count(False) <= 1:
                region = regions[0] & regions[1] & regions[-1]
                self._note(self.layout.may_be_dependent(directions, region))

    def _add_passings(self) -> None:
        for marks in self._landmarks.values():
            marks[:] = merged(marks)
            for (first, x), (second, y) in combinations(marks, 2):
                difference = x - y
                if difference.number is None and not (both := first & second).is_empty():
                    whole = self.algebra.whole_part(difference)
                    if len(sides := signs(self.lattice, whole, both)) > 1:
                        self.sets |= {str(side): side for side in sides.values()}
                        factors = (factor for factor, _ in whole.factor()[1])
                        self.lines.update(_boundaries(factors, self.layout.counters))

    def _add_part(self, run: Run) -> None:
        self._parts[id(run.entry)].append(run)
        self._note(run.region)
        self._add_landmarks(run)

    def _add_landmarks(self, run: Run) -> None:
        """Congruences move an end by less than a period, which the search allows for."""
        outline = run.region.remove_divs().coalesce()
        if (key := (id(run.points), str(outline))) not in self._seen:
            self._seen.add(key)
            indices = self.layout.of_repeat[: len(run.entry.loops)]
            for cell in self.lattice.cells(outline):
                for instances, point in self._corners(cell, run.points, indices):
                    for slot, x in enumerate(point):
                        if not self.algebra.letters_in(x.top, x.bottom):
                            self._landmarks[slot].append((instances, x))

    def _corners(
        self, region: Region, points: Sequence[Point], indices: range
    ) -> Iterator[tuple[Region, Point]]:
        if not indices:
            yield from ((region, point) for point in points)
            return
        ends = (self.lattice.ends(region, indices[-1], is_last=x) for x in (False, True))
        for part, end in merged(case for cases in ends for case in cases):
            image = {indices[-1]: end}
            moved = [tuple(self.algebra.substituted(x, image, part) for x in p) for p in points]
            yield from self._corners(part, moved, indices[:-1])

    def _note(self, region: Region) -> None:
        if not region.is_empty():
            self.periods.add(self.lattice.period(region))
            if (key := str(instances := self.layout.instances_with(region))) not in self.sets:
                self.sets[key] = instances
                self.lines.update(_boundaries(self.lattice.faces(instances), self.layout.counters))


def _boundaries(forms: Iterable[Polynomial], variables: Sequence[int]) -> Iterator[Boundary]:
    for form in forms:
        if form.total_degree() == 1 and not any(form.degrees()[:LETTERS]):
            terms = {p.index(1) - LETTERS if any(p) else -1: int(c) for p, c in form.terms()}
            whole = [terms.get(k, 0) for k in variables]
            unit = math.gcd(*whole) * (1 if terms[max(terms)] > 0 else -1)
            yield tuple(c // unit for c in whole), Fraction(-terms.get(-1, 0), unit)


def _crossings(lines: Iterable[Boundary]) -> Iterator[int]:
    """Yield the n, rounded up, at which two lines in (n, m) cross."""
    for ((a, b), first), ((c, d), second) in combinations(lines, 2):
        if a * d != b * c and (n := (first * d - second * b) / (a * d - b * c)) > 0:
            yield math.ceil(n)
