"""Astroids that are wide beside their parameter, and closed at their cusp."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding, Unreached
from .problem import further_checks
from .ranges import up_to_the_axis
from .refinement import catalogue_shell


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield from up_to_the_axis()
    for pattern, branch in (("*", "r <= 1.0e-100"), ("meridional_force_liquid", "Max picks level")):
        yield Unreached(pattern, branch, "at the cusp itself the meshes give no limit")
    for top in (0, 1):
        yield from further_checks(catalogue_shell("astroid", top, 4, b=5))
