"""From exact solutions at successive n to patterns that hold for every n.

A pattern is found from the instances up to some n. It is accepted only if it equals all of those
exactly, and then predicts the next UNUSED_TERMS values of n and far terms that it has not seen.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...problems.errors import InputError, NoClosedFormError
from ...problems.truss.description import Truss
from ...problems.truss.layout import Instance
from ..algebra.field import Value, height, rational
from ..algebra.relations import Whole
from ..progress import announce
from ..sequences.guessing import DEGREES
from ..sequences.patterns import LONGEST_PERIOD, Boundary, Fit, find_pattern
from ..sequences.pieces import objects
from .extent import FAR, Extent
from .member import MemberKind
from .samples import MECHANISM, Sample, Solver
from .space import Space

UNUSED_TERMS = 8
FAR_TERMS = 2
LONGEST_RUN = 170  # values of n from which a pattern is found
BUDGET = 250_000  # bars solved, far terms aside


Observation = Callable[[Sample], Iterable[tuple[tuple[int, ...], Value]]]


class Induction:
    """Solves instances as they are needed, and fits what is observed on them.

    `mechanisms` is 1 for a mechanism and else 0. `redundancy` is the most that any instance has.
    """

    def __init__(self, solver: Solver, extent: Extent) -> None:
        self.solver, self.space, self.truss, self.extent = (
            solver,
            solver.space,
            solver.truss,
            extent,
        )
        self.regularity, self.settled = extent.regularity, extent.settled
        self.n_max, self.m_max = extent.n_max, extent.m_max
        self._samples: dict[int, list[Sample]] = {}
        self._far_samples: dict[int, list[Sample]] = {}
        self._tall: dict[int, list[Sample]] = {}
        self._work = 0
        self.accepted: list[Fit] = []
        self.period = self.regularity.period
        self._run = max(10, 2 * self.period)
        self._may_be_geometric = False
        self._require_rigid_instances()
        self.mechanisms = self.fit(
            lambda sample: [((), rational(sample.redundancy == MECHANISM))], with_mechanisms=True
        )
        self.period = math.lcm(self.period, self.mechanisms.pattern.period)
        *near, far = self.representatives()
        self.redundancy = _most_redundants(near, far)
        values = [*far.squares, *(bar.multiple for bar in far.elements)]
        values += [x for densities in far.densities.values() for x in densities.values()]
        self._may_be_geometric = (
            max(map(height, values[:: 1 + len(values) // 3000])) > far.instance[0] / 5
        )

    def fit(
        self,
        observe: Observation,
        boundaries: Iterable[Boundary] | None = None,
        *,
        with_mechanisms: bool = False,
        longest: int = LONGEST_RUN,
    ) -> Fit:
        """Return the pattern of (indices, value) pairs, or raise NoClosedFormError."""

        def table(samples: Iterable[Sample]) -> list[tuple[tuple[int, ...], Value]]:
            kept = (s for s in samples if with_mechanisms or s.redundancy != MECHANISM)
            return [((*s.instance, *indices), x) for s in kept for indices, x in observe(s)]

        known: list[tuple[tuple[int, ...], Value]] = []
        run, last = self._run, self.truss.n_min - 1
        longest = max(run, longest)
        while run <= longest and self._can_reach(self.settled + run):
            for n in range(last + 1, self.settled + run + 1):
                known += table(self.samples(n))
            last = self.settled + run
            if found := self._confirmed(known, table, boundaries, last):
                self._run = run
                self.accepted.append(found)
                return found
            run = LONGEST_RUN if run < LONGEST_RUN < run * 3 // 2 else run * 3 // 2
        raise NoClosedFormError(
            f"no pattern in the exact solutions for n = {self.truss.n_min} .. {last}. Tried "
            f"polynomials and rational functions up to degree {DEGREES[1][0]} and geometric terms, "
            f"in cases and with periods up to {min(LONGEST_PERIOD, run // 4)}."
            + f" {self.regularity.reason}".rstrip()
        )

    def _confirmed(
        self,
        known: list[tuple[tuple[int, ...], Value]],
        table: Callable[[Iterable[Sample]], list[tuple[tuple[int, ...], Value]]],
        boundaries: Iterable[Boundary] | None,
        last: int,
    ) -> Fit | None:
        if not known:
            return None
        points, values = _arrays(known)
        boundaries = self.regularity.instance_boundaries if boundaries is None else boundaries
        pattern = find_pattern(
            points, values, boundaries, (self.settled + last) // 2, self._may_be_geometric
        )
        if pattern is None or not pattern.gives(points, values):
            return None
        period, confirmed = math.lcm(self.period, pattern.period), []
        following = range(last + 1, last + 1 + UNUSED_TERMS * period)
        near = max(UNUSED_TERMS, period)
        if self.regularity.last and self.n_max:  # nothing is claimed that has not been solved
            near = len(following := range(last + 1, self.n_max + 1))
        for terms, solve, wanted in (
            (following, self.samples, near),
            (self._far_terms(last + 2 * period), self.far_samples, FAR_TERMS),
        ):
            seen = 0
            for n in terms:
                if seen < wanted and n <= (self.n_max or n) and (rows := table(solve(n))):
                    if not pattern.gives(*_arrays(rows)):
                        return None
                    seen += 1
                    confirmed.append(n)
        if (
            self.extent.open_m
            and (rows := table(self._tall_samples(last)))
            and not pattern.gives(*_arrays(rows))
        ):
            return None
        extents = np.abs(points / np.maximum(points[:, :1], last // 2)).max(axis=0)
        return Fit(
            pattern, len(set(confirmed)), last, max(confirmed, default=last), extents.tolist()
        )

    def _far_terms(self, beyond: int) -> range:
        if self.n_max:
            return range(self.n_max, self.n_max - self.period - 1, -1)
        start = max(beyond + UNUSED_TERMS + 1, self.extent.far)
        start = FAR * math.ceil(start / FAR) if self.extent.far == FAR else start
        return range(start, start + self.period + 1)

    def _can_reach(self, last: int) -> bool:
        """Whether the instances up to `last`, and the unused terms after it, are in the budget."""
        end = last + UNUSED_TERMS
        if end > (self.n_max or end):
            return False
        top = max(self._samples)
        cost = self._cost(self._samples[top]) * ((top + end) / (2 * top)) ** (
            self.extent.degree + bool(self.truss.m)
        )
        return bool(end <= top or self._work + cost * (end - top) <= BUDGET)

    def _cost(self, samples: Sequence[Sample]) -> int:
        shared = self.truss.m and not self.truss.shape_uses_m  # one elimination for every m
        return sum(len(sample.elements) for sample in samples) // (4 if shared else 1)

    def samples(self, n: int) -> list[Sample]:
        if n not in self._samples:
            self._samples[n] = list(map(self._solve, self.extent.instances(n)))
            self._work += self._cost(self._samples[n])
            if self._work > 2 * BUDGET:
                del self._samples[n]
                raise NoClosedFormError(f"the budget of {BUDGET:,} solved bars ran out at n = {n}.")
        return self._samples[n]

    def far_samples(self, n: int) -> list[Sample]:
        """As `samples`, for a few values of m: the ends, the middle and two others."""
        if n not in self._far_samples:
            every = self.extent.instances(n, n)
            end = len(every) - 1
            picks = sorted({0, end // 7, end // 2, end // 2 + end % 2, end * 4 // 5, end})
            self._far_samples[n] = [self._solve(every[k]) for k in picks if every]
        return self._far_samples[n]

    def solved(self) -> Iterator[Sample]:
        """Yield the near instances that have been solved, in order."""
        return (sample for n in sorted(self._samples) for sample in self._samples[n])

    def boundaries(self, entry: int | None) -> frozenset[Boundary]:
        """Return where the pattern of an element's entry, or of the instances, may break."""
        return (
            self.regularity.instance_boundaries
            if entry is None
            else self.regularity.bar_boundaries[entry]
        )

    def _tall_samples(self, last: int) -> Iterator[Sample]:
        """Yield instances with a far m, for each n that is early enough to be an exception."""
        for n in range(self.truss.n_min, (self.settled + last) // 2 + 1):
            if n not in self._tall:
                self._tall[n] = list(map(self._solve, self.extent.instances(n, FAR // 4)[-2:]))
            yield from self._tall[n]

    def representatives(self) -> Iterator[Sample]:
        """Yield as many rigid instances as confirm a pattern: near ones, and a far one."""
        last = self.settled + self._run + UNUSED_TERMS
        near = (s for n in range(self.truss.n_min, last + 1) for s in self.samples(n))
        yield from (sample for sample in near if sample.redundancy != MECHANISM)
        for n in self._far_terms(last):
            if rigid := [s for s in self.far_samples(n) if s.redundancy != MECHANISM]:
                yield from rigid
                return

    def _solve(self, instance: Instance) -> Sample:
        announce(f"solving n = {instance[0]} exactly")
        return self.solver.sample(instance)

    def _require_rigid_instances(self) -> None:
        first, last = self.truss.n_min, self.settled + self._run + UNUSED_TERMS
        every = [sample for n in range(first, last + 1) for sample in self.samples(n)]
        if not every or every[-1].instance[0] <= self.settled:
            raise InputError(f"m has no value at n = {last}. Give it a range that is not empty.")
        rigid = [sample.instance[0] for sample in every if sample.redundancy != MECHANISM]
        if (start := max(rigid, default=first - 1) + 1) <= self.settled + 1:
            sample = next(sample for sample in every if sample.instance[0] >= start)
            raise InputError(
                f"the {self.truss.kind} is a mechanism for every n = {start} .. {last}. "
                f"Add a {self.truss.member} or support.\n"
                f"At n = {sample.instance[0]} these joints move: "
                + moving_joints(self.solver, sample)
            )


def induction(truss: Truss, kind: MemberKind) -> Induction:
    extent, space = Extent(truss), Space(truss, kind)
    return Induction(Solver(space, extent.release_plan(space)), extent)


def moving_joints(solver: Solver, sample: Sample) -> str:
    """Return the end of a sentence that lists the joints that move in a mechanism."""
    joints = {freedom // solver.space.kind.freedoms for freedom in sample.motion}
    points = sorted(point for point, joint in sample.joints.items() if joint in joints)
    listed = ", ".join(map(solver.statics(sample.instance).layout.text, points[:8]))
    return listed + (f" and {len(points) - 8} more." if len(points) > 8 else ".")


def _most_redundants(near: Sequence[Sample], far: Sample) -> int:
    most = max(
        (s.redundancy for s in near if s.instance[0] < far.instance[0]), default=far.redundancy
    )
    if far.redundancy > most:
        raise NoClosedFormError(
            f"its redundant bars or supports grow in number, to {far.redundancy} at "
            f"n = {far.instance[0]}, but not regularly from the first instances on."
        )
    return most


def _arrays(rows: Sequence[tuple[tuple[int, ...], Value]]) -> tuple[Whole, NDArray[Any]]:
    points, values = zip(*rows, strict=True)
    return np.array(points, dtype=np.int64), objects(values)
