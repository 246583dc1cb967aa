"""NAFEMS LE7: a cylinder that is closed by a hemisphere, under internal pressure."""

from collections.abc import Iterator
from types import ModuleType

import numpy as np

from ...problems.files import catalogue_problem
from ..findings import Finding, Note, Published
from .element import WallSection
from .facets import Case
from .refinement import refine

_SECTION = WallSection(thickness=0.025, modulus=210e3, poisson=0.3)
_HEIGHT, _TARGET = 1.4034, 25.9


def verify(functions: ModuleType, studies: ModuleType) -> Iterator[Finding]:
    yield Note(
        "With R = 1 m, H = 1.5 m, a wall of 0.025 m, ν = 0.3 and 1 MPa inside, the target is the "
        "axial stress on the outer face at z = 1.4034 m. It is quoted at second hand, to three "
        "digits.",
        heading="NAFEMS LE7",
    )
    shell, t = catalogue_problem("hemispherical_vessel"), _SECTION.thickness
    point = {"z": _HEIGHT, "q": 1.0, **shell.values}
    moment = functions.wall_meridional_moment_pressure(**point, thickness=t, poisson=0.3)
    full = studies.solve_bending(
        shell, load="pressure", q=1, at={"wall": _HEIGHT}, **vars(_SECTION)
    )
    facets, results = refine(shell, _SECTION, shell.support, Case("pressure"))
    near = np.argsort(np.abs(facets.z - _HEIGHT))[:4]
    force, bending = (
        np.polyfit(facets.z[near] - _HEIGHT, results[f"meridional_{kind}"].limit[near], 3)[-1]
        for kind in ("force", "moment")
    )
    for method, n, m in (
        ("the closed form", functions.wall_meridional_force_pressure(**point), moment),
        ("Kirchhoff-Love", full.meridional_force, full.meridional_moment),
        ("shell elements", force, bending),
    ):
        yield Published(f"LE7 by {method} (MPa)", _TARGET, float(n / t + 6 * m / t**2), 0.05)
