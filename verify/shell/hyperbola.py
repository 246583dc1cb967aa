"""A hyperbola that is small, and near its asymptote."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding
from .problem import further_checks
from .ranges import up_to_the_axis
from .refinement import catalogue_shell


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield from up_to_the_axis()
    yield from further_checks(catalogue_shell("hyperbola", 0.03, 0.06, b=0.01))
