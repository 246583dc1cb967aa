"""The paper's shell, and refinement studies with the shell element."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
import sympy as sp

from ...problems.files import catalogue_problem
from ...problems.shell import Shell
from ...problems.shell.description import Array
from ..convergence import Convergence
from .element import Section, solve_shell
from .facets import Facets

# Krivoshapko and Ivanov: two rings, the rise between them, a concrete wall and its weight.
RINGS = {"r1": 4.0, "r2": 2.0, "H": 5.15}
SECTION = Section(thickness=0.05, modulus=35e9, poisson=0.1)
WEIGHT = 981.0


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
    shell: Shell,
    section: Section,
    support: str,
    traction: Callable[[Facets], Array] = lambda facets: WEIGHT * facets.traction("self_weight"),
    coarsest: int = 128,
) -> tuple[Facets, dict[str, Convergence]]:
    """Solve on three meshes. Return the coarsest, and every result at its nodes."""
    counts = [coarsest, 2 * coarsest, 4 * coarsest]
    finest = Facets.of(shell, shell.divide(counts[-1]))
    meshes = [finest.coarsened(count) for count in counts]
    results = [solve_shell(mesh, section, traction(mesh), support) for mesh in meshes]
    return meshes[0], {
        name: Convergence(counts, [r[name][:: 2**k] for k, r in enumerate(results)], order=2)
        for name in results[0]
    }


def peak_error(values: Array, expected: Array) -> float:
    return float(np.max(np.abs(values - expected)) / np.max(np.abs(expected)))
