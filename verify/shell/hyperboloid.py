"""NAFEMS LE4: a hyperbolic shell under internal pressure."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding, Note, Published
from .element import WallSection
from .facets import Case
from .problem import further_checks
from .refinement import catalogue_shell, refine

_SECTION = WallSection(thickness=0.01, modulus=210e3, poisson=0.3)


def verify(functions: ModuleType, studies: ModuleType) -> Iterator[Finding]:
    yield from further_checks(catalogue_shell("hyperboloid", 2, -3))
    yield from further_checks(catalogue_shell("hyperboloid", 1, -1, b=1, c=1))
    yield Note(
        "The meridian r = sqrt(1 + z²) runs from z = 1 down to the throat, a plane of symmetry. "
        "The wall is 0.01 m thick, under 1 MPa from inside. The targets, quoted at second hand, "
        "are membrane stresses at the throat, so bending may move them by the order of t/r = 1 %.",
        heading="NAFEMS LE4",
    )
    shell = catalogue_shell("hyperboloid", 1, 0, b=1, c=1)
    bending = studies.solve_bending(
        shell, load="pressure", support="guided", q=1, at=[0], **vars(_SECTION)
    )
    _, elements = refine(shell, _SECTION, "guided", Case("pressure"))
    inputs = {"z": 0.0, "z_top": 1.0, "b": 1.0, "c": 1.0, "q": 1.0}
    for direction, target in (("meridional", -50), ("hoop", 50)):
        force = f"{direction}_force"
        membrane = getattr(functions, f"{force}_pressure")(**inputs)
        for method, value, tolerance in (
            ("membrane formula", membrane, 1e-10),
            ("Kirchhoff-Love", getattr(bending, force)[0], 0.5),
            ("shell elements", elements[force].limit[-1], 0.5),
        ):
            label = f"LE4, {direction} stress by {method} (MPa)"
            yield Published(label, target, value / _SECTION.thickness, tolerance)
