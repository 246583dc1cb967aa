"""A cone that is closed at its apex."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding
from .problem import further_checks
from .ranges import up_to_the_axis
from .refinement import catalogue_shell


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield from up_to_the_axis()
    yield from further_checks(catalogue_shell("cone", 0, 3, k=0.7))
