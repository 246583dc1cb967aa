"""Which instances of a family are solved, and how far a formula may be claimed."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ...problems.errors import InputError, NoClosedFormError
from ...problems.truss.description import Truss
from ...problems.truss.growth import growth
from ...problems.truss.layout import MOST_BARS, Instance, instances
from .equilibrium import Equilibrium
from .open_m import LEAST_WIDTH, OpenM
from .regularity import regularity
from .self_stress import ReleasePlan, plan_for
from .space import Space

FAR = 200  # the n of the far terms
FAR_BARS = 10_000  # in the instances of one far term, which comes nearer if it would have more
LATEST_CHANGE = 100  # a later change of pattern ends the range of n instead
FARTHEST = 1000


class Extent:
    """The layout is regular from n = `settled` on. Far terms are solved at n = `far`.

    `n_max` is the last n before a change of pattern too late to be sampled, if there is one, and
    `m_max` likewise. The bars grow in number as n to the power `degree`.
    """

    def __init__(self, truss: Truss) -> None:
        self.truss, (self.far, self.degree) = truss, _affordable_n(truss)
        self.open_m = OpenM(truss) if truss.has_open_m else None
        self.regularity = self.open_m.regularity if self.open_m else regularity(truss)
        self.settled, self.n_max = _regular_range(truss.n_min, self.regularity.changes)
        if last := self.regularity.last:
            self.n_max = min(self.n_max or last, last)
        self._m_settled, self.m_max = (
            _regular_range(self.open_m.low, self.open_m.changes) if self.open_m else (0, None)
        )
        if self.open_m and self.regularity.last:  # only what every n has solved is claimed
            widest = self.open_m.low + LEAST_WIDTH - 1
            self.m_max = min(self.m_max or widest, widest)

    def instances(self, n: int, more: int = 0) -> list[Instance]:
        if not self.open_m:
            return instances(self.truss, n)
        every = instances(self.truss, n, self.open_m.width(n, self._m_settled) + more)
        return [instance for instance in every if instance[1] <= (self.m_max or instance[1])]

    def release_plan(self, space: Space) -> ReleasePlan | None:
        """Return how to release the instances, if their redundants grow in number."""
        step = self.regularity.period * math.ceil(6 / self.regularity.period)
        shapes = [self.instances(self.settled + k * step)[-1:] for k in (1, 2)]
        if not all(shapes):
            return None
        small, large = (Equilibrium(space, shape) for (shape,) in shapes)
        return plan_for(small, large) if large.surplus > max(small.surplus, 0) else None


def _affordable_n(truss: Truss) -> tuple[int, float]:
    """Return the n of the far terms, and the power of n with which the bars grow in number."""
    rate = growth(truss)
    if rate.degree > 2.5 and rate.bars_at(FAR) > MOST_BARS:
        raise InputError(
            f"its bars grow in number as n^{rate.degree:.0f}, to {rate.bars:,} at n = {rate.n}. "
            "The limit is n^2. Give one of its loops a fixed range."
        )
    share = FAR_BARS // (6 if truss.shape_uses_m else 1)
    return int(min(FAR, rate.largest_n(share))), max(1, round(rate.degree))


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
