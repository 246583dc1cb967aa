"""From the description of a shell to its formulas."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ...problems.shell import CompoundShell, Shell
from ..progress import announce
from ..records.formula import Derivation, Formula, Shared, Step, Stretch
from . import compatibility
from .builder import Builder
from .definitions import Placeholders
from .geometry import geometry_steps, local_formulas, zone_formulas
from .junctions import STEPS, EdgeZones, edges_of
from .kirchhoff_love import bending_equations
from .loads import LOADS
from .membrane import Membrane, membrane_steps
from .parts import Parts
from .strip import Strip
from .surface import Surface
from .waves import wave


def derive_problem(problem: Shell | CompoundShell) -> Derivation:
    """Derive the geometry and the membrane forces of a shell, and the edge zones of its parts."""
    announce("deriving the curvatures")
    formulas, steps, summary = _whole(problem) if isinstance(problem, Shell) else _in_parts(problem)
    title = problem.title or f"Shell of revolution {problem.name}"
    return Derivation(
        problem.name, formulas, title=title, summary=summary, steps=steps, source=problem.source
    )


def _whole(shell: Shell) -> tuple[list[Formula], list[Step], str]:
    u = shell.coordinate.name
    taken = [u, f"{u}_top", f"{u}_base", *shell.values, shell.free_name("level")]
    builder = Builder(Surface.of(shell), Placeholders(taken))
    geometry = [*local_formulas(builder), *zone_formulas(builder)]
    forces = [f for name in _announced_loads() for f in Membrane(builder, name).formulas()]
    summary = (
        "Geometry and membrane forces of a thin shell of revolution with a free upper edge. "
        "Membrane forces hold outside the edge zone of the base."
    )
    formulas = [_along(formula, shell, builder.top) for formula in (*forces, *geometry)]
    return formulas, [*geometry_steps(builder), *membrane_steps()], summary


def _in_parts(shell: CompoundShell) -> tuple[list[Formula], list[Step], str]:
    strips = [Strip(builder) for builder in Parts(shell).builders]
    edges = edges_of(strips, shell.support)
    geometry = [
        _along(formula, strip.shell)
        for strip in strips
        for formula in (*local_formulas(strip.builder), *zone_formulas(strip.builder))
    ]
    forces: dict[Strip, list[Formula]] = {strip: [] for strip in strips}
    for name in _announced_loads():
        membranes: dict[Strip, Membrane] = {}
        above = None
        for strip in strips:
            above = membranes[strip] = Membrane(strip.builder, name, above)
        zones = EdgeZones(edges, membranes)
        for strip in strips:
            own = (*membranes[strip].formulas(), *zones.formulas(strip))
            forces[strip] += [
                replace(_along(formula, strip.shell), shared=Shared(name)) for formula in own
            ]
    steps = [
        *(step for strip in strips for step in geometry_steps(strip.builder, strip.shell.name)),
        *membrane_steps(),
        *bending_equations().steps,
        *wave().steps,
        compatibility.STEP,
        *STEPS,
    ]
    summary = (
        f"A thin shell of revolution on a {shell.support} base. Its parts, from the top down: "
        f"{', '.join(part.name for part in shell.parts)}. Each has its geometry, its membrane "
        "forces with all that the parts above hand down, and the bending of its edge zones."
    )
    return [*(formula for own in forces.values() for formula in own), *geometry], steps, summary


def _along(formula: Formula, shell: Shell, top: sp.Expr | None = None) -> Formula:
    """Its extremes lie between the file's edges. The top is an argument, where it is one."""
    symbols = [argument.symbol for argument in formula.arguments]
    if symbols[0].name != shell.coordinate.name:
        return formula
    start, end = (top if top in symbols else shell.top, shell.base)[:: shell.direction]
    return replace(formula, stretch=Stretch(start, end))


def _announced_loads() -> Iterator[str]:
    for name in LOADS:
        announce(f"balancing {name.replace('_', ' ')}")
        yield name
