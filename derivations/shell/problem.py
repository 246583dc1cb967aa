"""From the description of a shell to its formulas."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from ...problems.shell import CompoundShell, Shell
from ...problems.shell.compound import leading_load
from ..progress import announce
from ..records.formula import Derivation, Formula, Shared, Step, Stretch
from . import compatibility, displacement_method, zone_range
from .builder import Builder
from .definitions import Placeholders
from .edges import Group, groups_of
from .flat import flat_state
from .geometry import geometry_steps, local_formulas, zone_formulas
from .kirchhoff_love import bending_equations
from .membrane import Membrane, membrane_steps
from .part_bending import WAVE_STEP, Bending
from .parts import Parts
from .strip import Strip
from .surface import Surface
from .waves import wave

_DIRECTIONS = ("meridional", "hoop")


def derive_problem(problem: Shell | CompoundShell, *, keeps_refusing: bool = False) -> Derivation:
    """Derive the geometry and the membrane forces of a shell, and the bending of its parts.

    The bending of a part is left out where it would always be refused, unless `keeps_refusing`.
    """
    announce("deriving the curvatures")
    title = problem.title or f"Shell of revolution {problem.name}"
    heading = Derivation(problem.name, [], title=title, source=problem.source)
    if isinstance(problem, Shell):
        return _whole(problem, heading)
    return _in_parts(problem, heading, keeps_refusing)


def _whole(shell: Shell, heading: Derivation) -> Derivation:
    u = shell.coordinate.name
    taken = [u, f"{u}_top", f"{u}_base", *shell.values, shell.free_name("level")]
    builder = Builder(Surface.of(shell), Placeholders(taken))
    geometry = [*local_formulas(builder), *zone_formulas(builder)]
    forces = [f for load in _announced(shell.loads) for f in Membrane(builder, load).formulas()]
    formulas = [_along(formula, shell, builder.top) for formula in (*forces, *geometry)]
    main = [f"{direction}_force_{leading_load(shell)}" for direction in _DIRECTIONS]
    return replace(
        heading,
        formulas=_with_main(formulas, main),
        summary="Geometry and membrane forces of a thin shell of revolution with a free upper "
        "edge. Membrane forces hold outside the edge zone of the base.",
        steps=[*geometry_steps(builder), *membrane_steps(shell.loads)],
    )


def _in_parts(shell: CompoundShell, heading: Derivation, keeps_refusing: bool) -> Derivation:
    parts = Parts(shell)
    strips = [Strip(builder) for builder in parts.builders]
    groups = groups_of(strips, shell)
    geometry = [
        _along(formula, strip.shell)
        for strip in strips
        for formula in (*local_formulas(strip.builder), *zone_formulas(strip.builder))
    ]
    forces: dict[Strip, list[Formula]] = {strip: [] for strip in strips}
    left_out: dict[str, list[str]] = defaultdict(list)
    for load in _announced(shell.loads):
        membranes = dict(zip(strips, parts.membranes(load), strict=True))
        bending = Bending(groups, membranes)
        for strip in strips:
            own = [] if strip.shell.is_flat else list(membranes[strip].formulas())
            if bending.can_answer(strip):
                own += [*bending.forces(strip), *bending.stresses(strip)]
                own += [bending.deflection(strip)] if strip.shell.is_flat else []
            else:
                own += bending.forces(strip) if keeps_refusing else []
                left_out[strip.shell.name].append(load.replace("_", " "))
            forces[strip] += [replace(_along(f, strip.shell), shared=Shared(load)) for f in own]
    formulas = [*(formula for own in forces.values() for formula in own), *geometry]
    return replace(
        heading,
        formulas=_with_main(formulas, _main_of_parts(shell, formulas)),
        summary=_summary(shell),
        steps=list(_steps(strips, groups, shell)),
        unsolved={
            f"the stress of {name} under {', '.join(loads)}": (
                "it is too short, shallow or sharply curved, or meets such a part, for any wall "
                f"thicker than 1/{zone_range.THINNEST} of the radius. Use `closedform bend`"
            )
            for name, loads in left_out.items()
        },
    )


def _summary(shell: CompoundShell) -> str:
    bending = "exact" if len(shell.exact) == len(shell.parts) else "a close approximation"
    return (
        f"A thin shell of revolution, {shell.support} at {shell.edge_name(shell.fittings.held)}. "
        f"Its parts, from the top down: {', '.join(part.name for part in shell.parts)}. The stress "
        f"functions add the bending near the edges, which is {bending}, to the membrane forces."
    ).replace(", roller at", ", on rollers at")


def _steps(
    strips: Sequence[Strip], groups: Sequence[Group], shell: CompoundShell
) -> Iterator[Step]:
    curved = [strip for strip in strips if not strip.shell.is_flat]
    for strip in curved:
        yield from geometry_steps(strip.builder, strip.shell.name)
    yield from membrane_steps(shell.loads) if curved else ()
    yield from bending_equations().steps
    if curved:
        yield from (*wave().steps, compatibility.STEP, WAVE_STEP)
    if len(curved) < len(strips):
        yield flat_state().step
    if not all(group.is_plain for group in groups):
        yield displacement_method.STEP
    if not all(strip.is_exact for strip in strips):
        yield zone_range.STEP


def _main_of_parts(shell: CompoundShell, formulas: Sequence[Formula]) -> list[str]:
    """Return the stresses of a lid, or else of the first cylinder, or of any part that has them."""
    load, known = leading_load(shell), {formula.name for formula in formulas}
    parts = sorted(shell.parts, key=lambda part: (not part.is_flat, not part.is_cylinder))
    pairs = (
        [f"{part.name}_{direction}_{kind}_{load}" for direction in _DIRECTIONS]
        for kind in ("stress", "force")
        for part in parts
    )
    return next((pair for pair in pairs if pair[0] in known), [])


def _with_main(formulas: Sequence[Formula], names: Sequence[str]) -> list[Formula]:
    return [replace(f, role="main") if f.name in names else f for f in formulas]


def _along(formula: Formula, shell: Shell, top: sp.Expr | None = None) -> Formula:
    """Its extremes lie between the file's edges. The top is an argument, where it is one."""
    symbols = [argument.symbol for argument in formula.arguments]
    if symbols[0].name != shell.coordinate.name:
        return formula
    start, end = (top if top in symbols else shell.top, shell.base)[:: shell.direction]
    return replace(formula, stretch=Stretch(start, end))


def _announced(loads: Sequence[str]) -> Iterator[str]:
    for name in loads:
        announce(f"balancing {name.replace('_', ' ')}")
        yield name
