"""The handbooks' thrusts of the parabolic arch on two hinges."""

from collections.abc import Iterator
from types import ModuleType

import sympy as sp

from ..findings import Finding, PublishedFormula


def verify(functions: ModuleType) -> Iterator[Finding]:
    L, f, EI, q, F, t, e = sp.symbols("L f EI q F t e")
    thrusts = {
        "deck": q * L**2 / (8 * f),
        "wheel": 5 * F * L * t * (1 - 2 * t**2 + t**3) / (8 * f),
        "heat": 15 * EI * e / (8 * f**2),
    }
    for case, thrust in thrusts.items():
        yield PublishedFormula(f"The handbooks' thrust, {case}", f"reaction_A_x_{case}", thrust)
