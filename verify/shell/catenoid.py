"""The paper's formula for the area of a catenoid with its throat between the rings."""

from collections.abc import Iterator
from types import ModuleType

import numpy as np

from ..findings import Finding, Published
from .refinement import RINGS, catalogue_shell


def verify(functions: ModuleType) -> Iterator[Finding]:
    shell = catalogue_shell("catenoid")
    a, (top, base) = shell.values["a"], shell.span

    def bracket(r: float) -> float:
        root = np.sqrt(r**2 - a**2)
        return float(np.pi * (a**2 * np.log(r + root) + r * root))

    yield Published(
        "Area on both sides of the throat, by the printed formula (m²)",
        round(sum(bracket(a) - bracket(RINGS[ring]) for ring in ("r1", "r2")), 4),
        functions.area(top, base, a),
        1e-4,
        cause="the limits of both brackets are reversed, which gives the area a minus sign",
    )
