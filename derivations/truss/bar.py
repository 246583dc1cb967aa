"""The pin-ended bar, whose unknown is its force density N/L, and a truss's solutions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...problems.truss import Truss
from ...problems.truss.description import Entry
from ..algebra.field import ONE, Value, quotient
from ..skeleton.induction import Induction, induction
from ..skeleton.member import Ends
from ..skeleton.single import OneTruss


@dataclass(frozen=True)
class PinnedBar:
    """A joint of bars only translates, so it has a freedom for each axis."""

    freedoms: int

    def end_forces(self, offset: Sequence[Value], action: str) -> Ends:
        return [-x for x in offset], offset

    def readiness(self, element: Entry) -> int:
        return 0

    def flexibility(self, length: Any) -> Any:
        """N**2 L/EA is (N/L)**2 L**3/EA."""
        return length**3

    def end_loads(self, weight: Iterable[Value], length: Value) -> tuple[Sequence[Value], ...]:
        half = [quotient(x * length, 2 * ONE) for x in weight]
        return half, half

    def misfit(self, strain: Value, square: Value) -> Value:
        return strain * square


def solutions(truss: Truss) -> Induction | OneTruss:
    """Return the exact solutions, to which all formulas are fitted."""
    bar = PinnedBar(freedoms=truss.dimension)
    return induction(truss, bar) if truss.is_family else OneTruss(truss, bar)
