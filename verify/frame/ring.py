"""What Code_Aster's benchmark SSLL402 prints for the ring."""

from collections.abc import Iterator
from types import ModuleType

import sympy as sp

from ..findings import Finding, PublishedFormula


def verify(functions: ModuleType) -> Iterator[Finding]:
    F, R, EI = sp.symbols("F R EI")
    closure = (sp.pi / 4 - 2 / sp.pi) * F * R**3 / EI
    yield PublishedFormula("Code_Aster SSLL402, closure", "closure_pinch", closure)
