"""The textbook forces in an upright cylinder."""

from collections.abc import Iterator
from types import ModuleType

import sympy as sp

from ..findings import Finding, PublishedFormula


def verify(functions: ModuleType) -> Iterator[Finding]:
    R, q, z, z_top = sp.symbols("R q z z_top")
    yield PublishedFormula("The boiler formula", "hoop_force_pressure", q * R)
    yield PublishedFormula("The wall's weight", "meridional_force_self_weight", -q * (z_top - z))
