"""From exact solutions at successive n to patterns that hold for every n.

A pattern is found from the members up to some n. It is accepted only if it equals all of those
exactly, and then predicts the next UNUSED_TERMS values of n and far terms that it has not seen.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problems.errors import InputError, NoClosedFormError
from ...problems.truss.description import Truss
from ...problems.truss.layout import Bar, Member, Point, members
from ..progress import announce
from .elimination import Sparse
from .field import Value, height, rational
from .horizon import LONGEST_PERIOD, Boundary, horizon
from .patterns import Pattern, find_pattern
from .pieces import DEGREES, Whole, objects
from .statics import MOST_REDUNDANTS, Space, Statics

UNUSED_TERMS = 8
FAR, FAR_TERMS = 200, 2
LATEST_CHANGE = 100  # a later change of pattern ends the range of n instead
FARTHEST = 1000
LONGEST_RUN = 170  # values of n from which a pattern is found
BUDGET = 250_000  # bars solved, far terms aside
MECHANISM = -1  # in place of a degree of redundancy


class Source(NamedTuple):
    """What strains the bars: a load case, a redundant, or unit forces at a probe or masses."""

    kind: str
    name: str | int


@dataclass(frozen=True, eq=False)
class Sample:
    """The exact solution of one member."""

    member: Member
    joints: Collection[Point]
    bars: Sequence[Bar]
    squares: Sequence[Value]
    redundancy: int
    densities: dict[Source, Sparse]


@dataclass(frozen=True)
class Fit:
    """A confirmed pattern. `extents` bounds each variable, as a multiple of n."""

    pattern: Pattern
    unused_terms: int
    last_fitted: int
    farthest: int
    extents: Sequence[float]


Observation = Callable[[Sample], Iterable[tuple[tuple[int, ...], Value]]]


class Induction:
    """Solves members as they are needed, and fits what is observed on them.

    `mechanisms` is 1 for a mechanism and else 0. `redundancy` is the most that any member has.
    `n_max` is the last n before a change of pattern too late to be sampled, if there is one.
    """

    def __init__(self, truss: Truss) -> None:
        self.truss, self.space, self.horizon = truss, Space(truss), horizon(truss)
        self.settled, self.n_max = _regular_range(truss.n_min, self.horizon.changes)
        # The frequency bounds come back to the factored equations of every member.
        self.statics = lru_cache(None if truss.masses else 1)(partial(Statics, self.space))
        self._samples: dict[int, list[Sample]] = {}
        self._far_samples: dict[int, list[Sample]] = {}
        self._work = 0
        self.accepted: list[Fit] = []
        self._period = self.horizon.period
        self._run = max(10, 2 * self._period)
        self._may_be_geometric = False
        self._require_rigid_members()
        self.mechanisms = self.fit(
            lambda sample: [((), rational(sample.redundancy == MECHANISM))], with_mechanisms=True
        )
        self._period = math.lcm(self._period, self.mechanisms.pattern.period)
        *near, far = self.representatives()
        self.redundancy = _most_redundants(near, far)
        values = [*far.squares, *(bar.multiple for bar in far.bars)]
        values += [x for densities in far.densities.values() for x in densities.values()]
        self._may_be_geometric = (
            max(map(height, values[:: 1 + len(values) // 3000])) > far.member[0] / 5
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
            return [((*s.member, *indices), x) for s in kept for indices, x in observe(s)]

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
        boundaries = self.horizon.member_boundaries if boundaries is None else boundaries
        pattern = find_pattern(
            points, values, boundaries, (self.settled + last) // 2, self._may_be_geometric
        )
        if pattern is None or not pattern.gives(points, values):
            return None
        period, confirmed = math.lcm(self._period, pattern.period), []
        following = range(last + 1, last + 1 + UNUSED_TERMS * period)
        for terms, solve, wanted in (
            (following, self.samples, max(UNUSED_TERMS, period)),
            (self._far_terms(last + 2 * period), self.far_samples, FAR_TERMS),
        ):
            seen = 0
            for n in terms:
                if seen < wanted and n <= (self.n_max or n) and (rows := table(solve(n))):
                    if not pattern.gives(*_arrays(rows)):
                        return None
                    seen += 1
                    confirmed.append(n)
        extents = np.abs(points / np.maximum(points[:, :1], last // 2)).max(axis=0)
        return Fit(
            pattern, len(set(confirmed)), last, max(confirmed, default=last), extents.tolist()
        )

    def _far_terms(self, beyond: int) -> range:
        if self.n_max:
            return range(self.n_max, self.n_max - self._period - 1, -1)
        start = FAR * math.ceil((beyond + UNUSED_TERMS + 1) / FAR)
        return range(start, start + self._period + 1)

    def _can_reach(self, last: int) -> bool:
        """Whether the members up to `last`, and the unused terms after it, are in the budget."""
        end = last + UNUSED_TERMS
        if end > (self.n_max or end):
            return False
        top = max(self._samples)
        cost = self._cost(self._samples[top]) * ((top + end) / (2 * top)) ** len(
            self.truss.counters
        )
        return bool(end <= top or self._work + cost * (end - top) <= BUDGET)

    def _cost(self, samples: Sequence[Sample]) -> int:
        shared = self.truss.m and not self.truss.shape_uses_m  # one elimination for every m
        return sum(len(sample.bars) for sample in samples) // (4 if shared else 1)

    def samples(self, n: int) -> list[Sample]:
        if n not in self._samples:
            self._samples[n] = list(map(self._solve, members(self.truss, n)))
            self._work += self._cost(self._samples[n])
            if self._work > 2 * BUDGET:
                del self._samples[n]
                raise NoClosedFormError(f"the budget of {BUDGET:,} solved bars ran out at n = {n}.")
        return self._samples[n]

    def far_samples(self, n: int) -> list[Sample]:
        """As `samples`, for a few values of m: the ends, the middle and two others."""
        if n not in self._far_samples:
            every = members(self.truss, n)
            end = len(every) - 1
            picks = sorted({0, end // 7, end // 2, end // 2 + end % 2, end * 4 // 5, end})
            self._far_samples[n] = [self._solve(every[k]) for k in picks if every]
        return self._far_samples[n]

    def representatives(self) -> Iterator[Sample]:
        """Yield as many rigid members as confirm a pattern: near ones, and a far one."""
        last = self.settled + self._run + UNUSED_TERMS
        near = (s for n in range(self.truss.n_min, last + 1) for s in self.samples(n))
        yield from (sample for sample in near if sample.redundancy != MECHANISM)
        for n in self._far_terms(last):
            if rigid := [s for s in self.far_samples(n) if s.redundancy != MECHANISM]:
                yield from rigid
                return

    def statics_of(self, member: Member) -> Statics:
        shape = member if self.truss.shape_uses_m else member[:1] * len(member)
        return self.statics(shape)

    def _solve(self, member: Member) -> Sample:
        announce(f"solving n = {member[0]} exactly")
        statics, truss = self.statics_of(member), self.truss
        layout = statics.layout
        forces = {Source("load", k): layout.vectors(v, member) for k, v in truss.loads.items()}
        for name, entry in truss.displacements.items():
            forces[Source("unit", name)] = layout.directions([entry], member)
        if truss.masses:
            forces[Source("masses", "")] = layout.directions(truss.masses, member)
        if statics.is_mechanism:
            return Sample(member, layout.joints, layout.bars, [], MECHANISM, {})
        if statics.redundancy > MOST_REDUNDANTS:
            raise NoClosedFormError(
                f"it has {statics.redundancy} redundant bars or supports at n = {member[0]}. The "
                f"force method takes a fixed number up to {MOST_REDUNDANTS}, not one that grows."
            )
        densities = {source: statics.densities(arrows) for source, arrows in forces.items()}
        densities |= {Source("state", j): state for j, state in enumerate(statics.states)}
        return Sample(
            member, layout.joints, layout.bars, statics.squares, statics.redundancy, densities
        )

    def _require_rigid_members(self) -> None:
        first, last = self.truss.n_min, self.settled + self._run + UNUSED_TERMS
        every = [sample for n in range(first, last + 1) for sample in self.samples(n)]
        if not every or every[-1].member[0] <= self.settled:
            raise InputError(f"m has no value at n = {last}. Give it a range that is not empty.")
        rigid = [sample.member[0] for sample in every if sample.redundancy != MECHANISM]
        if (start := max(rigid, default=first - 1) + 1) <= self.settled + 1:
            member = next(sample.member for sample in every if sample.member[0] >= start)
            statics = self.statics_of(member)
            moving = list(map(statics.layout.text, statics.moving_joints()))
            raise InputError(
                f"the truss is a mechanism for every n = {start} .. {last}. Add a bar or support.\n"
                f"At n = {member[0]} these joints move: {', '.join(moving[:8])}"
                + (f" and {len(moving) - 8} more." if len(moving) > 8 else ".")
            )


def _most_redundants(near: Sequence[Sample], far: Sample) -> int:
    most = max((s.redundancy for s in near if s.member[0] < far.member[0]), default=far.redundancy)
    if far.redundancy > most:
        raise NoClosedFormError(
            f"its redundant bars or supports grow in number, to {far.redundancy} at "
            f"n = {far.member[0]}. The force method takes a fixed number."
        )
    return most


def _arrays(rows: Sequence[tuple[tuple[int, ...], Value]]) -> tuple[Whole, NDArray[Any]]:
    points, values = zip(*rows, strict=True)
    return np.array(points, dtype=np.int64), objects(values)


def _regular_range(n_min: int, changes: Sequence[int]) -> tuple[int, int | None]:
    """Return the last change that the samples will pass, and the n at which they must stop."""
    starts = [n_min, *(n for n in changes if n > n_min)]
    if starts[-1] <= LATEST_CHANGE:
        return starts[-1], None
    for start, following in reversed(list(pairwise(starts))):
        if start <= LATEST_CHANGE and following - start > 40:
            return start, min(following - 1, FARTHEST)
    raise NoClosedFormError(
        f"its pattern keeps changing up to n = {starts[-1]}, past the limit of {LATEST_CHANGE}."
    )
