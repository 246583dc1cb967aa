"""States of self-stress that are as short as they can be, and where to cut each of them.

Where the redundants grow in number with n, such states repeat along the truss and overlap only
with their neighbours. The few that reach farther, such as a thrust between two pins, are set
apart beforehand.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from ...problems.errors import NoClosedFormError
from ...problems.truss.layout import Bar
from ..algebra.elimination import Sparse, add_multiple, reduced_echelon
from ..algebra.field import ONE, quotient
from .equilibrium import Equilibrium

MOST_FAR_REACHING = 16
_NEAR = 30  # earlier states that may overlap a short one


@dataclass(frozen=True)
class ReleasePlan:
    """How all instances are released.

    `axis` is the direction in which the truss grows. `apart` lists the elements of far-reaching
    states, each as its entry and its place from that entry's end. `cuts` has the usual cuts,
    as `_Sweep.role` gives them.
    """

    axis: int
    apart: tuple[tuple[int, int], ...] = ()
    cuts: frozenset[tuple[int, int, int]] = frozenset()


class States(NamedTuple):
    """The short states in order along the truss, their cuts, and the far-reaching states' cuts.

    `passed` counts, for each element, the short states that end before it.
    """

    short: list[Sparse]
    cuts: list[int]
    far_cuts: list[int]
    passed: dict[int, int]


def plan_for(small: Equilibrium, large: Equilibrium) -> ReleasePlan:
    """Return the plan under which the large instance's short states are as short as the other's."""
    extents = [[max(x) - min(x) for x in zip(*_places(e), strict=True)] for e in (small, large)]
    plan = ReleasePlan(
        max(range(len(extents[0])), key=lambda k: (extents[1][k] - extents[0][k], extents[1][k]))
    )
    while True:
        shorter, longer = (_StateSearch(equations, plan) for equations in (small, large))
        longest = max(longer.short, key=longer.span, default={})
        if (
            small is large
            or not longest
            or longer.span(longest) <= max(map(shorter.span, shorter.short), default=0)
        ):
            break
        if len(plan.apart) == MOST_FAR_REACHING:
            raise NoClosedFormError(
                "its redundants grow in number with n, and ever more of them act on one another, "
                "as in a braced plate. They must repeat along one axis."
            )
        by_entry = _by_entry(large)
        column = min(longest, key=lambda k: (len(by_entry[large.elements[k].entry]) > 4, -k))
        own = by_entry[entry := large.elements[column].entry]
        plan = replace(plan, apart=(*plan.apart, (entry, own[::-1].index(column))))
    counts = Counter(longer.role(j, cut) for j, cut in enumerate(longer.states().cuts))
    return replace(plan, cuts=frozenset(role for role, count in counts.items() if count > 2))


def self_stresses(equations: Equilibrium, plan: ReleasePlan) -> States:
    search = _StateSearch(equations, plan)
    return search.states_by_level() if equations.space.truss.has_actions else search.states()


class _StateSearch:
    """Takes the elements in order. One that depends on earlier ones ends a state."""

    def __init__(self, equations: Equilibrium, plan: ReleasePlan) -> None:
        self.equations, self.plan, self.space = equations, plan, equations.space
        places = [(round(x[plan.axis], 9), *x) for x in _places(equations)]
        joints = sorted(range(len(places)), key=places.__getitem__)
        count = self.space.kind.freedoms
        self._levels = {
            j * count + k: (rank, k) for rank, j in enumerate(joints) for k in range(count)
        }

        def extent(column: int) -> tuple[float, float]:
            x = equations.elements[column]
            ends = [places[j][0] for j in ((x.start, x.end) if isinstance(x, Bar) else (x.joint,))]
            return max(ends), min(ends)

        self._extents = {column: extent(column) for column in equations.columns}
        in_order = sorted(self._extents, key=lambda column: (self._extents[column], column))
        by_entry = _by_entry(equations)
        apart = [own[-1 - k] for entry, k in plan.apart if k < len(own := by_entry[entry])]
        self.ranks = {k: rank for rank, k in enumerate(in_order)}
        self._pivots: dict[int, tuple[int, Sparse, Sparse]] = {}
        self.short: list[Sparse] = []
        self._ends: list[int] = []
        self.passed: dict[int, int] = {}
        for column, rank in self.ranks.items():
            self.passed[column] = len(self.short)
            if column not in apart and (state := self._take(column, rank)):
                self.short.append(self._thinned(state))
                self._ends.append(column)
        self.far_cuts = [k for k in reversed(apart) if self._take(k, -1)][::-1]

    def span(self, state: Sparse) -> int:
        ranks = [self.ranks[column] for column in state]
        return max(ranks) - min(ranks) + 1

    def role(self, j: int, column: int) -> tuple[int, int, int]:
        """Return the entries of a state's last element and of another, and their distance."""
        elements, end = self.equations.elements, self._ends[j]
        return elements[end].entry, elements[column].entry, self.ranks[end] - self.ranks[column]

    def states(self) -> States:
        """Cut the states in order. A later state sheds a cut where that leaves it no longer."""
        users: dict[int, set[int]] = defaultdict(set)
        for j, state in enumerate(self.short):
            for column in state:
                users[column].add(j)
        cuts: list[int] = []
        for j, end in enumerate(self._ends):
            state = self._pruned(self.short[j])
            neighbours = set().union(*(users[column] for column in state)) - {j}
            # A state well inside this one, whose cut this one has shed, is no rival for a cut.
            rivals = {
                k
                for k in neighbours
                if (k < j and cuts[k] in state)
                or 2 / 3 <= self.span(self.short[k]) / self.span(state) <= 3 / 2
            }
            own = [column for column in state if users[column].isdisjoint(rivals)]
            cuts.append(cut := self._best_cut(j, state, own) if own else end)
            size = quotient(self.equations.unit_state(cut), state[cut])
            state = self.short[j] = {column: x * size for column, x in state.items()}
            for k in [k for k in users[cut] if k > j]:
                rest = dict(self.short[k])
                add_multiple(rest, state, -quotient(rest[cut], state[cut]))
                if len(rest := self._pruned(rest)) < len(self.short[k]) or self.span(
                    rest
                ) <= self.span(self.short[k]):
                    self.short[k] = rest
                    for column in state:
                        (users[column].add if column in rest else users[column].discard)(k)
        return States(self.short, cuts, self.far_cuts, self.passed)

    def states_by_level(self) -> States:
        """Cut together the states that end at one level, in the members that lead up to it.

        That suits a frame, whose closed cell has three states. The first level is filled up with
        empty states, so that every level is a cell.
        """
        groups = [
            [self.short[j] for j in own]
            for _, own in groupby(range(len(self.short)), lambda j: self._extents[self._ends[j]][0])
        ]
        usual = len(groups[-2 if len(groups) > 2 else -1]) if groups else 0
        short: list[Sparse] = [{}] * (usual - len(groups[0]) if groups else 0)
        padding, cuts = len(short), []
        for group in groups:
            order = sorted(set().union(*group), key=self._readiness, reverse=True)
            for cut, state in reduced_echelon(group, order, self.space.vanishes).items():
                size = quotient(self.equations.unit_state(cut), state[cut])
                short.append({k: x * size for k, x in self._pruned(state).items()})
                cuts.append(cut)
        return States(short, cuts, self.far_cuts, {k: x + padding for k, x in self.passed.items()})

    def _readiness(self, column: int) -> tuple[float, bool, int, int]:
        high, low = self._extents[column]
        return high, low < high, self.equations.readiness(column), self.ranks[column]

    def _best_cut(self, j: int, state: Sparse, own: list[int]) -> int:
        """A cut that no like state shares keeps a load's effect on the released truss near it."""

        def force(column: int) -> tuple[float, int]:
            square = self.space.size(state[column]) ** 2 * self.space.size(
                self.equations.squares[column]
            )
            return float(f"{square:.9g}"), self.ranks[column]

        usual = [column for column in own if self.role(j, column) in self.plan.cuts]
        return max(usual or own, key=force)

    def _take(self, column: int, start: int) -> Sparse:
        """Return the state that the element ends, if any. Pivots keep the latest elements."""
        rest, weights = dict(self.equations.columns[column]), {column: ONE}
        while rest:
            if self.space.vanishes(rest[row := max(rest, key=self._levels.__getitem__)]):
                del rest[row]
                continue
            if row not in self._pivots:
                self._pivots[row] = start, rest, weights
                return {}
            if self._pivots[row][0] < start:
                self._pivots[row], (start, rest, weights) = (
                    (start, rest, weights),
                    self._pivots[row],
                )
            _, pivot, own = self._pivots[row]
            multiple = -quotient(rest[row], pivot[row])
            add_multiple(rest, pivot, multiple)
            add_multiple(weights, own, multiple)
        return self._pruned(weights)

    def _thinned(self, state: Sparse) -> Sparse:
        """Take out multiples of the last few states for as long as that leaves fewer elements."""
        for other in self.short[-_NEAR:][::-1]:
            if 2 * len(common := sorted(state.keys() & other.keys())) > len(other):
                ratios = [quotient(state[column], other[column]) for column in common]
                rest = dict(state)
                add_multiple(rest, other, -max(ratios, key=ratios.count))
                if len(rest := self._pruned(rest)) < len(state):
                    return self._thinned(rest)
        return state

    def _pruned(self, state: Sparse) -> Sparse:
        return {column: x for column, x in state.items() if not self.space.vanishes(x)}


def _places(equations: Equilibrium) -> list[list[float]]:
    truss, places = equations.space.truss, []
    for point in equations.layout.joints:
        places.append([0.0] * truss.dimension)
        for (axis, unit), number in zip(truss.slots, point, strict=True):
            places[-1][axis] += number * truss.general_units[unit]
    return places


def _by_entry(equations: Equilibrium) -> dict[int, list[int]]:
    columns = defaultdict(list)
    for column in equations.columns:
        columns[equations.elements[column].entry].append(column)
    return columns
