"""Which values of m are solved, where m has a high upper limit or none."""

import math
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ...problems.expressions import Operation
from ...problems.truss.description import OPEN_END, Loop, Truss
from ...problems.truss.layout import m_values
from .regularity import Regularity, regularity

LEAST_WIDTH = 12  # values of m past its last change, at every n
_REMOTE = 10**6


class OpenM:
    """`regularity` leaves out what happens at the upper limit, and `changes` are those in m."""

    def __init__(self, truss: Truss) -> None:
        assert truss.m
        self.truss = truss
        self.regularity = _without_limit(truss, truss.m.low)
        swapped = _swapped(replace(truss, m=None, units={}, general_values={}))
        self.low = m_values(truss, truss.n_min).start
        swapped = replace(
            swapped, n_min=max(self.low, 0), units=truss.units, general_values=truss.general_values
        )
        self.changes = _without_limit(swapped, truss.n_min).changes
        slopes = (abs(n / m) for (n, m), _ in self.regularity.instance_boundaries if m)
        self._slope = max(slopes, default=0) + 0.5

    def width(self, n: int, settled: int) -> int:
        """Return how many values of m reach past its last change and every boundary in n."""
        return (
            settled
            - self.low
            + max(LEAST_WIDTH, 4 * self.regularity.period)
            + math.ceil(self._slope * n)
        )


def _without_limit(truss: Truss, low: Any) -> Regularity:
    """What comes of the limit moves with it."""
    limits = (Operation("+", ("n", OPEN_END // 2 + k)) for k in (0, _REMOTE))
    first, second = (regularity(replace(truss, m=Loop("m", low, high))) for high in limits)
    return replace(
        first,
        changes=[n for n in first.changes if n in second.changes],
        instance_boundaries=first.instance_boundaries & second.instance_boundaries,
        bar_boundaries=[
            x & y for x, y in zip(first.bar_boundaries, second.bar_boundaries, strict=True)
        ],
    )


def _swapped(part: Any) -> Any:
    """Return a part of a description with n for m and m for n."""
    if isinstance(part, Operation):
        return Operation(part.name, _swapped(part.operands))
    if isinstance(part, Loop):
        return Loop(part.name, _swapped(part.low), _swapped(part.high))
    if isinstance(part, tuple):
        return tuple(map(_swapped, part))
    if isinstance(part, dict):
        return {key: _swapped(value) for key, value in part.items()}
    if is_dataclass(part) and not isinstance(part, type):
        return replace(part, **{f.name: _swapped(getattr(part, f.name)) for f in fields(part)})
    return {"n": "m", "m": "n"}.get(part, part)
