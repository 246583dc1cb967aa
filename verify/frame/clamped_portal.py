"""The handbooks' thrust of the clamped portal."""

from collections.abc import Iterator
from types import ModuleType

import sympy as sp

from ..findings import Finding, PublishedFormula


def verify(functions: ModuleType) -> Iterator[Finding]:
    L, h, k, q = sp.symbols("L h k q")
    thrust = q * L**2 / (4 * h * (2 + k * h / L))
    yield PublishedFormula("Kleinlogel's thrust under the roof load", "reaction_A_x_roof", thrust)
