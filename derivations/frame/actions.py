"""The unknowns of a member that bends, as columns of the equilibrium matrix.

With the chord d of length L, they are the force along it over L, and moments over L**2. That keeps
equilibrium free of roots. The moments are those at its two ends, "from" and "to", or else their
difference, "shear", and their mean, "bending", which do no work on each other in a prismatic one.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from ...problems.frame.description import Frame, Members, Skeleton
from ...problems.truss.description import Bars, Springs, Supports
from ..algebra.field import ONE, Value
from ..skeleton.member import Ends

# Twice the moment at the start and at the end, for a unit amount.
END_MOMENTS = {"axial": (0, 0), "from": (2, 0), "to": (0, 2), "shear": (-1, 1), "bending": (2, 2)}


def end_actions(action: str, dx: Any, dy: Any, half: Any) -> tuple[Any, Any, Any, Any]:
    """Return the force that the end exerts on the member, and the moments at its start and end."""
    if action == "axial":
        return dx, dy, 0 * half, 0 * half
    first, last = (half * twice for twice in END_MOMENTS[action])
    square = dx * dx + dy * dy
    return (last - first) * dy, (first - last) * dx, first * square, last * square


def actions_of(entry: Members, *, is_diagonal: bool = False) -> tuple[str, ...]:
    moments = tuple(
        end for end, hinge in zip(("from", "to"), entry.hinges, strict=True) if not hinge
    )
    return "axial", *(("shear", "bending") if is_diagonal and len(moments) == 2 else moments)


def with_actions(frame: Frame, *, is_diagonal: bool = False) -> tuple[Skeleton, list[int]]:
    """Return the skeleton with an entry for each action, and the position of each one's members."""
    bars, origins = [], []
    for position, entry in enumerate(frame.members):
        for action in actions_of(entry, is_diagonal=is_diagonal):
            is_rigid = action == "axial" and "EA" not in entry.stiffness and not entry.is_curved
            group = f"{entry.bars.group}_{action}"
            bars.append(replace(entry.bars, group=group, action=action, is_rigid=is_rigid))
            origins.append(position)
    return replace(frame.skeleton, bars=tuple(bars)), origins


class BendingMember:
    """What the skeleton asks of it. An entry's stiffness is that of its action as a whole."""

    freedoms = 3

    def end_forces(self, offset: Sequence[Value], action: str) -> Ends:
        x, y, first, last = end_actions(action, offset[0], offset[1], ONE / 2)
        return (-x, -y, -first), (x, y, last)

    def readiness(self, element: Bars | Supports | Springs) -> int:
        """Hinges leave a released frame whose forces are near the true ones.

        What does not give way comes last, so that a state which strains nothing shows as such.
        """
        if not isinstance(element, Bars):
            return int(isinstance(element, Springs))
        return 0 if element.is_rigid else {"axial": 1, "shear": 2}.get(element.action, 3)

    def flexibility(self, length: Any) -> Any:
        """Return 1, in the length's own number type. The stiffness holds the length already."""
        return length**0

    def end_loads(self, weight: Iterable[Value], length: Value) -> tuple[Sequence[Value], ...]:
        raise ValueError("the loads along a frame's members reach its skeleton at the joints")

    def misfit(self, strain: Value, square: Value) -> Value:
        return strain
