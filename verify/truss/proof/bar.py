"""What the checker knows of a bar. It states this itself, and takes nothing from a derivation."""

from ....problems.truss.description import Truss
from ....problems.truss.symbolic.ring import Value


def freedoms(truss: Truss) -> int:
    """Return those of one joint, which only translates."""
    return truss.dimension


def flexibility(length: Value, stiffness: Value) -> Value:
    """Return the work of a unit force density on its own stretch."""
    return length**3 / stiffness
