"""Input decks for Abaqus and CalculiX: one instance of a family under each load case."""

from collections.abc import Iterator
from types import ModuleType

import numpy as np

from ..findings import Deck, Probe
from .calling import named
from .model import TrussModel
from .stiffness import Actions, Array, Structure

LOAD, RIGIDITY = 1000.0, 2e8
TOLERANCE = 2e-6  # CalculiX prints seven digits
_AREA = 1e-3  # of a bar whose stiffness is EA


def decks(shown: TrussModel, functions: ModuleType) -> Iterator[Deck]:
    truss = shown.truss
    # Springs have their stiffness from the file, and the bars keep one that suits it.
    model = shown.changed({"P": LOAD} | ({} if truss.springs else {"EA": RIGIDITY}))
    for case in truss.loads:
        moved, probes = model.solution(case).moved, []
        for name in truss.displacements:
            joint, along = model.probe(name)
            function, size = getattr(functions, f"{name}_{case}", None), abs(moved[joint] @ along)
            # A relative tolerance means nothing for a displacement that is nearly zero.
            if function and size > abs(moved).max() / 100:
                x, y, z = [*map(float, along), 0.0][:3]
                tolerance = TOLERANCE * float(abs(moved[joint]).max() / size)
                inputs = named(truss, function, model.inputs)
                probes.append(Probe(f"{name}_{case}", inputs, joint + 1, (x, y, z), tolerance))
        if probes:
            lines = _lines(model, case, sorted({probe.node for probe in probes}))
            yield Deck(f"{truss.name}_{case}", "".join(f"{line}\n" for line in lines), probes)


def _lines(model: TrussModel, case: str, printed: list[int]) -> Iterator[str]:
    structure, actions = model.structure, model.actions(case)
    yield f"** {model.truss.name}, load case {case}: {model.text}"
    if model.springs:
        yield f"** The last {len(model.springs)} elements are springs, each to a node of its own."
    yield "*NODE, NSET=JOINTS"
    for node, point in enumerate(structure.coordinates, 1):
        yield f"{node}, " + ", ".join(map(_number, [*point, 0][:3]))
    yield from _sections(structure, actions.strains, model.values["EA"] / _AREA)
    yield from ("*NSET, NSET=PROBES", *map(str, printed))
    definitions, held = _supports(structure, actions)
    yield from definitions
    if actions.strains.any():
        yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "JOINTS, 0")
    yield from (
        "*STEP",
        "*STATIC",
        "*BOUNDARY",
        *["JOINTS, 3, 3"] * (model.truss.dimension == 2),
        *held,
    )
    if actions.strains.any():
        yield from ("*TEMPERATURE", "JOINTS, 1")
    if actions.loads.any():
        yield "*CLOAD"
    for (joint, axis), force in np.ndenumerate(actions.loads):
        if force:
            yield f"{joint + 1}, {axis + 1}, {_number(force)}"
    yield from ("*NODE PRINT, NSET=PROBES", "U", "*END STEP")


def _sections(structure: Structure, strains: Array, modulus: float) -> Iterator[str]:
    """A free strain is the expansion of the bar's material over one degree."""
    materials = {strain: f"ELASTIC{k or ''}" for k, strain in enumerate(np.unique(strains))}
    for strain, name in materials.items():
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", f"{_number(modulus)}, 0")
        yield from ("*EXPANSION", _number(strain)) if strains.any() else ()
    kinds = sorted(set(zip(structure.rigidities, strains, strict=True)))
    for section, (rigidity, strain) in enumerate(kinds, 1):
        yield f"*ELEMENT, TYPE=T3D2, ELSET=BARS{section}"
        for bar in np.flatnonzero((structure.rigidities == rigidity) & (strains == strain)):
            yield f"{bar + 1}, {structure.bars[bar, 0] + 1}, {structure.bars[bar, 1] + 1}"
        yield f"*SOLID SECTION, ELSET=BARS{section}, MATERIAL={materials[strain]}"
        yield _number(rigidity / modulus)


def _supports(structure: Structure, actions: Actions) -> tuple[list[str], list[str]]:
    """Return the equations of inclined supports, and the lines that hold freedoms.

    Such an equation ties the joint to a node of its own, which carries the support's move.
    """
    equations, held, node = list[str](), list[str](), len(structure.coordinates)
    for joint, directions in structure.held.items():
        for axis, row in _echelon(directions).items():
            move = _number(row @ actions.moves[joint])
            terms = [
                f"{joint + 1}, {k + 1}, {_number(row[k])}"
                for k in range(len(row))
                if k != axis and abs(row[k]) > 1e-14
            ]
            if not terms:
                held.append(f"{joint + 1}, {axis + 1}, {axis + 1}, {move}")
                continue
            node += 1
            equations += ["*NODE", f"{node}, 0, 0, 0", "*EQUATION", str(len(terms) + 2)]
            equations.append(", ".join([f"{joint + 1}, {axis + 1}, 1", *terms, f"{node}, 1, -1"]))
            held.append(f"{node}, 1, 1, {move}")
    return equations, held


def _echelon(directions: list[Array]) -> dict[int, Array]:
    """Return equal constraints, each with a freedom that no other has."""
    rows: dict[int, Array] = {}
    for direction in directions:
        row = direction - sum(direction[axis] * other for axis, other in rows.items())
        row = row / row[axis := int(np.abs(row).argmax())]
        rows = {k: other - other[axis] * row for k, other in rows.items()} | {axis: row}
    return dict(sorted(rows.items()))


def _number(value: float) -> str:
    return f"{float(value) + 0.0:.12g}"
