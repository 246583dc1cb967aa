"""Independent finite-element models, convergence studies and published values."""

from .convergence import Convergence
from .findings import Check, Claim, Figure, Note, Published, Table

__all__ = ["Check", "Claim", "Convergence", "Figure", "Note", "Published", "Table"]
