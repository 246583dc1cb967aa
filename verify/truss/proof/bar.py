"""What the checker knows of a member. It states this itself, and takes nothing from a derivation.

A frame's member is a few bars, one for each action. Their stiffnesses and misfits are given.
"""

from ....problems.truss.description import Bars, Truss
from ....problems.truss.symbolic.geometry import Components, Geometry, dot
from ....problems.truss.symbolic.incidence import Run
from ....problems.truss.symbolic.ring import Value

# Twice the bending moment at the start and at the end, for a unit density, over length squared.
_MOMENTS = {"from": (2, 0), "to": (0, 2), "shear": (-1, 1), "bending": (2, 2)}


class MemberGeometry(Geometry):
    def pull(self, run: Run, end: int) -> Components:
        """A moment that changes along a member comes with the shear that balances it."""
        assert isinstance(run.entry, Bars)
        if run.entry.action not in _MOMENTS:
            return super().pull(run, end)
        dx, dy, _ = offset = self.offset(run)
        moments = [self.algebra.of(x) / self.algebra.of(2) for x in _MOMENTS[run.entry.action]]
        growth = moments[1] - moments[0]
        there = growth * dy, -growth * dx, moments[end] * dot(offset, offset)
        return tuple(x if end else -x for x in there)


def freedoms(truss: Truss) -> int:
    """Return those of one joint."""
    return truss.dimension


def flexibility(entry: Bars, length: Value, stiffness: Value) -> Value:
    """Return the work of a unit density on its own stretch."""
    if entry.is_rigid:
        return length.algebra.zero
    return (length.algebra.one if entry.action else length**3) / stiffness


def misfit(entry: Bars, length: Value, strain: Value) -> Value:
    """Return the work of a unit density on a free strain."""
    return strain if entry.action else length**2 * strain
