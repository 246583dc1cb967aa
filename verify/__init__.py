"""Independent finite-element models, convergence studies and published values."""

from .convergence import Convergence
from .findings import (
    Check,
    Claim,
    Figure,
    Limit,
    Note,
    Published,
    Refusal,
    Rounding,
    Table,
    Unreached,
    Waiver,
)

__all__ = [
    "Check",
    "Claim",
    "Convergence",
    "Figure",
    "Limit",
    "Note",
    "Published",
    "Refusal",
    "Rounding",
    "Table",
    "Unreached",
    "Waiver",
]
