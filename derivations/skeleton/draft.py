"""What a formula gathers as it is written."""

from collections.abc import Iterable

import sympy as sp

from ..records.definitions import Definitions
from ..records.formula import LARGEST_INTEGER, Condition, Step
from ..sequences.patterns import Fit


class Draft(Definitions):
    """Its definitions, the fits that it rests on, and its limits.

    `method` says how it is evaluated, if it is no closed form, and `sizes` then has the sizes of
    densities that cancel inside it.
    """

    def __init__(self, taken: Iterable[str]) -> None:
        super().__init__(taken)
        self.fits: list[Fit] = []
        self.steps: list[Step] = []
        self.conditions: list[Condition] = []
        self.sizes: list[sp.Expr] = []
        self.n_max, self.method = int(LARGEST_INTEGER), ""

    def adopt(self, other: "Draft") -> None:
        vars(self).update(vars(other))
