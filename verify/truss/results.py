"""What a model gives for each function."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .calling import MASS, Inputs, index_inputs
from .model import TrussModel
from .stiffness import Array

LARGEST_N_WITH_MASSES = 20  # past n_min, since each mass costs a solve
BARS_PER_GROUP = 24


class Expectation(NamedTuple):
    inputs: Inputs
    value: Any
    scale: float


def results(model: TrussModel, random: np.random.Generator) -> Iterator[tuple[str, Expectation]]:
    truss, inputs = model.truss, model.inputs
    bars = model.layout.bars
    groups = {
        group: [k for k, bar in enumerate(bars) if bar.entry in own]
        for group, own in truss.groups.items()
    }
    for case in truss.loads:
        solution, (_, strains, moves) = model.solution(case), model.actions(case)
        # What is imposed sets the scale too, where the truss takes it up freely or not at all.
        imposed = np.append(strains * model.structure.lengths, moves)
        all_moves = np.append(solution.moved, imposed)
        all_forces = np.append(
            solution.forces, np.abs(imposed).max() * model.structure.springs.max()
        )
        for name in truss.displacements:
            value = model.displacement(name, case)
            yield f"{name}_{case}", Expectation(inputs, value, _scale(value, all_moves))
        for name, curve in truss.curves.items():
            probes = model.layout.directions([curve], model.instance)
            pairs = list(zip(model.layout.places(curve), probes, strict=True))
            for (indices, joint), probe in pairs[:: len(pairs) // BARS_PER_GROUP + 1] + pairs[-1:]:
                along = model.vector(probe.vector.items())
                value = solution.moved[joint] @ along / np.sqrt(along @ along)
                given = inputs | index_inputs(indices)
                yield f"{name}_{case}", Expectation(given, value, _scale(value, all_moves))
        for group, own in groups.items():
            scale = _scale(solution.forces[own], all_forces)
            for k in dict.fromkeys(
                [*own[:1], *own[-1:], *random.permutation(own)[:BARS_PER_GROUP]]
            ):
                yield (
                    f"force_{group}_{case}",
                    Expectation(inputs | index_inputs(bars[k].indices), solution.forces[k], scale),
                )
        for name, (entry, axis) in truss.reactions.items():
            scale = _scale(solution.reactions, np.append(all_forces, solution.reactions))
            for indices, joint in model.layout.places(truss.elements[entry]):
                yield (
                    f"reaction_{name}_{case}",
                    Expectation(
                        inputs | index_inputs(indices), solution.reactions[joint, axis], scale
                    ),
                )
    if truss.masses and inputs.get("n", 0) < truss.n_min + LARGEST_N_WITH_MASSES:
        mass = random.uniform(0.5, 2)
        for name, square in squared_frequencies(model).items():
            value = math.sqrt(square / mass)
            yield f"frequency_{name}", Expectation(inputs | {MASS: mass}, value, value)


def squared_frequencies(model: TrussModel, *, with_first: bool = True) -> dict[str, float]:
    """Return both bounds and the first eigenvalue, for unit masses."""
    if not (masses := model.layout.directions(model.truss.masses, model.instance)):
        return {}
    joints = np.array([mass.joint for mass in masses])
    forces = np.array([model.vector(mass.vector.items()) for mass in masses])
    sizes = np.sqrt((forces**2).sum(axis=1))
    flexibility = model.structure.flexibility(joints, forces / sizes[:, None])
    if not (shape := flexibility @ sizes).any():
        return {}
    factors = model.layout.vectors(model.truss.mass_factors, model.instance)
    roots = np.sqrt([model.vector(factor.vector.items())[0] for factor in factors])
    weighted, energy = roots * flexibility * roots[:, None], ((roots * shape) ** 2).sum()
    bounds = {"dunkerley": 1 / np.trace(weighted), "rayleigh": sizes @ shape / energy}
    return bounds | (
        {"first": 1 / np.linalg.eigvalsh(weighted.astype(float))[-1]} if with_first else {}
    )


def _scale(own: Array, whole: Array) -> float:
    """Values cross zero, so the largest of their kind sets the scale, within a hundredth of all."""
    return float(max(np.abs(own).max(initial=0), np.abs(whole).max() / 100)) or 1.0
