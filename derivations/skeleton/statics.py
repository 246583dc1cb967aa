"""An instance with its redundants released, and its equations factored for any load."""

from collections.abc import Sequence

from ...problems.errors import NoClosedFormError
from ..algebra.elimination import Elimination, Sparse, add_multiple, reduced_echelon
from ..algebra.field import ONE, quotient
from .equilibrium import Equilibrium
from .self_stress import ReleasePlan, States, self_stresses

MOST_REDUNDANTS = 16  # of a family, beside those that repeat along it
MOST_REDUNDANTS_OF_ONE = 30
_MOST_LEVERAGE = 300


class Statics:
    """`states` holds the densities that each redundant causes at unit value: a unit reaction of
    a support, or a unit density in a bar. They are left out past the `most`.

    With a plan, `stresses` has the short states, and `states` only the far-reaching ones.
    Without one, `chosen` may name the redundants.
    """

    def __init__(
        self,
        equations: Equilibrium,
        plan: ReleasePlan | None = None,
        chosen: Sequence[int] = (),
        most: int = MOST_REDUNDANTS,
    ) -> None:
        self.equations, self.space, self.layout = equations, equations.space, equations.layout
        self._solved: dict[str, Sparse] = {}
        self.stresses = self_stresses(equations, plan) if plan else States([], [], [], {})
        self.states: list[Sparse] = []
        self.cuts: list[int] = []
        cuts = [*self.stresses.far_cuts, *chosen]
        self.solver = self._without([*self.stresses.cuts, *cuts])
        if plan and self.solver.free_columns:
            raise NoClosedFormError(
                "no regular choice of redundants was found that leaves it rigid."
            )
        self.is_mechanism = bool(self.solver.spare_rows)
        self.redundancy = len(cuts) + len(self.solver.free_columns)
        if self.is_mechanism or (self.redundancy > most and not chosen):
            return
        if self.solver.free_columns:
            self.solver = self._without(cuts := self._redundants())
        self.cuts = [*self.stresses.cuts, *cuts]
        self.states = list(map(self._state_of, cuts))

    def firmer_cuts(self) -> list[int]:
        """Return other redundants if these leave nearly a mechanism, and else none.

        That shows as a state whose force in some element is far above that in its own cut. The
        two change places, until no force stands out.
        """
        states, limit = {cut: self._state_of(cut) for cut in self.cuts}, _MOST_LEVERAGE
        lengths = [self.space.size(square) ** 0.5 for square in self.equations.squares]

        def leverage(place: tuple[int, int]) -> float:
            cut, k = place
            ratio = self.space.size(states[cut][k]) / self.space.size(states[cut][cut])
            return float(ratio * lengths[k] / lengths[cut])

        while states:
            cut, k = max(((cut, k) for cut, x in states.items() for k in x), key=leverage)
            if leverage((cut, k)) <= limit:
                break
            pivot, limit = states.pop(cut), 2
            for state in (x for x in states.values() if k in x):
                add_multiple(state, pivot, -quotient(state[k], pivot[k]))
            states[k] = pivot
        return sorted(states) if limit < _MOST_LEVERAGE else []

    def _state_of(self, cut: int) -> Sparse:
        density, pulls = self.equations.unit_state(cut), self.equations.columns[cut].items()
        return self.solver.solve({r: -x * density for r, x in pulls}, {cut: density})

    def densities(self, right_side: Sparse) -> Sparse:
        """Return `unit` times the density of each element."""
        if (key := str(right_side)) not in self._solved:  # many loads are the same for every m
            self._solved[key] = self.solver.solve(right_side)
        return self._solved[key]

    def motion(self) -> Sparse:
        """Return velocities of a mechanism, by freedom.

        Of all its motions it is the one in which the first freedom that can move, in the order of
        the coordinates, moves by 1, and as many of the next stand still as can.
        """
        per_joint, points = self.space.kind.freedoms, list(self.layout.joints)
        motions = [self.solver.solve_transposed({}, {row: ONE}) for row in self.solver.spare_rows]
        freedoms = sorted(set().union(*motions), key=lambda r: (points[r // per_joint], r))
        first, *_ = self.reduced(motions, freedoms).values()
        scaled = {
            r: quotient(first[r], self.space.scales[r % per_joint]) for r in freedoms if r in first
        }
        moving = {r: x for r, x in scaled.items() if not self.space.vanishes(x)}
        return {r: quotient(x, next(iter(moving.values()))) for r, x in moving.items()}

    def _without(self, cuts: Sequence[int]) -> Elimination:
        kept = sorted(self.equations.columns.keys() - cuts)
        return Elimination(self.equations.rows(kept), kept, self.space.vanishes)

    def _redundants(self) -> list[int]:
        """Choose the last springs and supports of the file that can be spared, then the last bars.

        The choice does not depend on the order of elimination, so it is as regular as the truss.
        """
        order = sorted(self.equations.columns, key=lambda k: (self.equations.readiness(k), k))
        return list(self.reduced(self.solver.kernel(), order[::-1]))

    def reduced(self, vectors: list[Sparse], order: Sequence[int]) -> dict[int, Sparse]:
        return reduced_echelon(vectors, order, self.space.vanishes)
