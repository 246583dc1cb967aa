"""Input decks for Abaqus and CalculiX: one member of a family under each load case."""

from collections.abc import Iterator
from types import ModuleType

import numpy as np

from ..findings import Deck, Probe
from .calling import named
from .model import Model

LOAD, RIGIDITY = 1000.0, 2e8
TOLERANCE = 2e-6  # CalculiX prints seven digits


def decks(model: Model, functions: ModuleType) -> Iterator[Deck]:
    truss = model.truss
    values = model.arguments(LOAD, RIGIDITY)
    for case in truss.loads:
        moved, probes = model.structure.solve(model.loads(case))[0], []
        for name in truss.displacements:
            joint, along = model.probe(name)
            function, size = getattr(functions, f"{name}_{case}", None), abs(moved[joint] @ along)
            # A relative tolerance means nothing for a displacement that is nearly zero.
            if function and size > abs(moved).max() / 100:
                x, y, z = [*map(float, along), 0.0][:3]
                tolerance = TOLERANCE * float(abs(moved[joint]).max() / size)
                inputs = named(function, values)
                probes.append(Probe(f"{name}_{case}", inputs, joint + 1, (x, y, z), tolerance))
        if probes:
            lines = _lines(model, case, sorted({probe.node for probe in probes}))
            yield Deck(f"{truss.name}_{case}", "".join(f"{line}\n" for line in lines), probes)


def _lines(model: Model, case: str, printed: list[int]) -> Iterator[str]:
    structure, dimension = model.structure, model.truss.dimension
    sizes = ", ".join(f"{name} = {value:g}" for name, value in model.inputs.items())
    yield f"** {model.truss.name}, load case {case}: {sizes}, P = {LOAD:g}, EA = {RIGIDITY:g}"
    yield "*NODE, NSET=JOINTS"
    for node, point in enumerate(structure.coordinates, 1):
        yield f"{node}, " + ", ".join(f"{float(x):.12g}" for x in [*point, 0][:3])
    yield "*MATERIAL, NAME=ELASTIC"
    yield from ("*ELASTIC", f"{RIGIDITY * 1e3:.12g}, 0")
    for section, rigidity in enumerate(np.unique(structure.rigidities), 1):
        yield f"*ELEMENT, TYPE=T3D2, ELSET=BARS{section}"
        for bar in np.flatnonzero(structure.rigidities == rigidity):
            yield f"{bar + 1}, {structure.bars[bar, 0] + 1}, {structure.bars[bar, 1] + 1}"
        yield f"*SOLID SECTION, ELSET=BARS{section}, MATERIAL=ELASTIC"
        yield f"{float(rigidity) / 1e3:.12g}"
    yield from ("*NSET, NSET=PROBES", *map(str, printed), "*BOUNDARY")
    if dimension == 2:
        yield "JOINTS, 3, 3"
    for joint, axis in (divmod(freedom, dimension) for freedom in structure.fixed):
        yield f"{joint + 1}, {axis + 1}, {axis + 1}"
    yield from ("*STEP", "*STATIC", "*CLOAD")
    for (joint, axis), force in np.ndenumerate(model.loads(case)):
        if force:
            yield f"{joint + 1}, {axis + 1}, {LOAD * float(force):.12g}"
    yield from ("*NODE PRINT, NSET=PROBES", "U", "*END STEP")
