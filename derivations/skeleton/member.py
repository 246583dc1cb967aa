"""What the skeleton asks of a kind of member."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from ...problems.truss.description import Bars, Springs, Supports
from ..algebra.field import Value

Number = TypeVar("Number")  # an exact value, or a SymPy expression
Ends = tuple[Sequence[Value], Sequence[Value]]  # by the freedom's number within each joint


class MemberKind(Protocol):
    """A member's unknown is a force over its length, which keeps equilibrium free of roots."""

    @property
    def freedoms(self) -> int:
        """Of each joint. The translations along the axes come first."""

    def end_forces(self, offset: Sequence[Value], action: str) -> Ends:
        """Return its column of the equilibrium matrix, at its start and at its end."""

    def readiness(self, element: Bars | Supports | Springs) -> int:
        """Of several elements that could be released, those with the highest are."""

    def flexibility(self, length: Number) -> Number:
        """Return the Maxwell-Mohr term for a unit unknown and a unit stiffness."""

    def end_loads(self, weight: Iterable[Value], length: Value) -> tuple[Sequence[Value], ...]:
        """Return what a load along it puts on its start and on its end."""

    def misfit(self, strain: Value, square: Value) -> Value:
        """Return the work of a unit unknown on a free strain, from the length squared."""
