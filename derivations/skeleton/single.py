"""One truss that is no family. Its single exact solution is all there is, so nothing is fitted."""

from collections.abc import Iterable, Iterator

from ...problems.errors import InputError
from ...problems.truss.description import Truss
from ..algebra.field import ZERO, TooManyTermsError
from ..sequences.patterns import Boundary, Fit, listed
from .equilibrium import Equilibrium
from .induction import Observation, moving_joints
from .member import MemberKind
from .samples import MECHANISM, Sample, Solver
from .self_stress import plan_for
from .space import Space

MOST_RELEASED = 3  # redundants. More take short states, whose equations are sparse.


class OneTruss:
    """It answers as an Induction does."""

    n_max = m_max = None

    def __init__(self, truss: Truss, kind: MemberKind) -> None:
        self.truss = truss
        try:
            self._solve(Space(truss, kind))
        except TooManyTermsError:  # each root and sine is a variable, and a dome has many
            self._solve(Space(truss, kind, is_rounded=True))
        self.redundancy = self._sample.redundancy
        self.accepted: list[Fit] = []
        if self.redundancy == MECHANISM:
            joints = moving_joints(self.solver, self._sample)
            raise InputError(
                f"the truss is a mechanism. Add a bar or support.\nThese joints move: {joints}"
            )

    def _solve(self, space: Space) -> None:
        self.space, equations = space, Equilibrium(space, ())
        plan = plan_for(equations, equations) if equations.surplus > MOST_RELEASED else None
        self.solver = Solver(space, plan)
        self._sample = self.solver.sample(())
        if cuts := self.solver.statics(()).firmer_cuts():
            self.solver = Solver(space, None, cuts)
            self._sample = self.solver.sample(())

    def fit(
        self,
        observe: Observation,
        boundaries: Iterable[Boundary] | None = None,
        *,
        longest: int = 0,
    ) -> Fit:
        """Return the table of what is observed."""
        self.accepted.append(Fit(listed(list(observe(self._sample)) or [((), ZERO)]), 0, 0, 0, ()))
        return self.accepted[-1]

    def boundaries(self, entry: int) -> frozenset[Boundary]:
        return frozenset()

    def representatives(self) -> Iterator[Sample]:
        yield self._sample
