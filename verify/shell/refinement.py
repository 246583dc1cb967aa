"""The paper's shell, and refinement studies with the shell element."""

from dataclasses import replace
from functools import cache

import numpy as np
import sympy as sp

from ...problems.files import catalogue_problem
from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import Array
from ..convergence import Convergence
from .element import WallSection, solve_shell
from .facets import Attached, Case, Facets

# Krivoshapko and Ivanov: two rings, the rise between them, a concrete wall and its weight.
RINGS = {"r1": 4.0, "r2": 2.0, "H": 5.15}
SECTION = WallSection(thickness=0.05, modulus=35e9, poisson=0.1)
WEIGHT = 981.0
OWN_WEIGHT = Case("self_weight")


_described = cache(catalogue_problem)


def catalogue_shell(name: str, *edges: float, **values: float) -> Shell:
    """Return a shell of the catalogue with other parameters, and perhaps another top and base."""
    shell: Shell = _described(name)
    parameters = {
        p: sp.Rational(float(values.get(p.name, old))) for p, old in shell.parameters.items()
    }
    top, base = map(sp.Rational, edges) if edges else (shell.top, shell.base)
    return replace(shell, parameters=parameters, top=top, base=base)


def refine(
    shell: Shell | CompoundShell,
    section: WallSection,
    support: str,
    case: Case = OWN_WEIGHT,
    q: float = 1.0,
    coarsest: int = 128,
    part: int = -1,
) -> tuple[Facets, dict[str, Convergence]]:
    """Solve on three meshes. Return a part's coarsest, and every result at its nodes."""
    meshes = [Facets.of(piece, piece.divide(4 * coarsest)).halvings() for piece in shell.parts]
    results = [
        solve_shell(m, section, [case], support, Attached.of(shell))[part]
        for m in zip(*meshes, strict=True)
    ]
    counts = [coarsest, 2 * coarsest, 4 * coarsest]
    return meshes[part][0], {
        name: Convergence(counts, [q * r[name][0, :: 2**k] for k, r in enumerate(results)], order=2)
        for name in results[0]
    }


def peak_error(values: Array, expected: Array) -> float:
    return float(np.max(np.abs(values - expected)) / np.max(np.abs(expected)))
