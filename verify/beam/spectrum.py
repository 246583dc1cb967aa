"""Checks of the frequencies, the modes and the buckling factor."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.optimize import minimize_scalar

from ...problems.beam.description import MODE_STATIONS
from ..findings import Check, Waiver
from .instances import BeamInstance
from .mesh import Mesh, Section, coarse_mesh
from .model import BeamModel
from .statics import MeshValues

MODES = 5
_APART = 1e-2  # modes of closer frequencies mix on a coarse mesh


def _models(instance: BeamInstance, mesh: Mesh) -> list[BeamModel]:
    return [
        BeamModel(instance.layout, one) for one in (mesh, mesh.halved(), mesh.halved().halved())
    ]


def stations(instance: BeamInstance) -> list[float]:
    ends = [
        (instance.layout.number(p.start), instance.layout.number(p.end))
        for p in instance.layout.pieces
    ]
    return [start + float(share) * (end - start) for start, end in ends for share in MODE_STATIONS]


def vibration_checks(instances: Sequence[BeamInstance]) -> Iterator[Check | Waiver]:
    frequencies, shapes, amplitudes, mixed = MeshValues(), MeshValues(), MeshValues(), False
    for instance in instances:
        places, layouts = stations(instance), [instance.layout]
        points = [instance.corners[0], *places[:3], instance.corners[-1]]
        rough = BeamModel(instance.layout, coarse_mesh(layouts, places, least=3)).modes(MODES + 1)
        highest, rigid = rough[:MODES][-1][0], instance.beam.rigid_modes
        mesh = coarse_mesh(layouts, places, square_of_frequency=highest / 4)
        models = _models(instance, mesh)
        found = [model.modes(MODES) for model in models]
        beyond = rough[MODES][0] if len(rough) > MODES else math.inf
        squares = [-math.inf, *(square for square, _ in found[-1]), beyond]
        _sample_amplitudes(amplitudes, instance, models, points, [0.0, *squares[1:-1], 2 * highest])
        for j in range(1, rigid + 1):
            frequencies.add("frequency", instance.inputs | {"j": j}, [0.0] * 3, squares[1] ** 0.5)
        for j, pairs in enumerate(zip(*found, strict=True), start=1):
            inputs, values = (
                instance.inputs | {"j": j + rigid},
                [math.sqrt(square) for square, _ in pairs],
            )
            frequencies.add("frequency", inputs, values, values[-1])
            if min(squares[j] - squares[j - 1], squares[j + 1] - squares[j]) < _APART * squares[j]:
                mixed = True
                continue
            at = [
                {x: w[m.mesh.node_at(x)] for x in (*places, *points)}
                for m, (_, w) in zip(models, pairs, strict=True)
            ]
            peak = max(places, key=lambda x: abs(at[-1][x]))
            size = float(np.abs(pairs[-1][1]).max() / abs(at[-1][peak]))
            for x in points:
                values = [shape[x] / shape[peak] for shape in at]
                shapes.add("mode", inputs | {"x": x}, values, size)
    yield from frequencies.checks(1e-6)
    yield from shapes.checks(1e-4)
    yield from amplitudes.checks(1e-6)
    if mixed:
        yield Waiver("A mode is not compared where another frequency lies within 0.5% of its own.")


def _sample_amplitudes(
    samples: MeshValues,
    instance: BeamInstance,
    models: Sequence[BeamModel],
    points: Sequence[float],
    squares: Sequence[float],
) -> None:
    """Drive it below its first frequency, and in the widest gap between the next ones."""
    gaps = list(pairwise(squares))[:3]
    for gap in (gaps[0], max(gaps[1:], key=lambda ends: ends[1] / ends[0])):
        omega, forces = math.sqrt(sum(gap) / 2), points[1:3]
        solved = [model.solve([], forces, omega) for model in models]
        for k, xi in enumerate(forces):
            given = instance.inputs | {"xi": xi, instance.beam.frequency_name: omega}
            for x in points:
                pairs = zip(solved, models, strict=True)
                values = [own[k].deflection[model.mesh.node_at(x)] for own, model in pairs]
                samples.add(
                    "green_harmonic", given | {"x": x}, values, abs(solved[-1][k].deflection).max()
                )


def buckling_checks(instances: Sequence[BeamInstance]) -> Iterator[Check | Waiver]:
    samples = MeshValues()
    for instance in instances:
        if math.isinf(instance.safety):
            continue
        cutoff = _cutoff(instance)
        factor = min(instance.safety, 0.99 * cutoff)
        models = _models(instance, coarse_mesh([instance.layout], (), factor=factor, least=2))
        if (coarse := models[0].buckling_factor()) < 0.99 * cutoff:
            values = [coarse, *(model.buckling_factor() for model in models[1:])]
            samples.add("buckling_factor", instance.inputs, values, values[-1])
        else:
            yield Check(
                "buckling_factor",
                instance.inputs,
                min(coarse, cutoff),
                tolerance=1e-2 if coarse < cutoff else 1e-3,
                reason="a mode that barely decays is longer than any mesh",
                model="the least Rayleigh quotient of a wave along the beam",
            )
    yield from samples.checks(1e-6)


def _cutoff(instance: BeamInstance) -> float:
    """Return the least factor at which an endless piece takes a wave, or any piece shears."""
    factors = [math.inf]
    for segment in instance.layout.segments:
        section = Section.of(instance.layout, segment)
        if section.compression > 0 and section.GA:
            factors.append(section.GA / section.compression)
        if section.compression > 0 and (segment.start.is_infinite or segment.end.is_infinite):
            factors.append(_least_force(section) / section.compression)
    return min(factors)


def _least_force(section: Section) -> float:
    def force(logarithm: float) -> float:
        square = math.exp(logarithm)  # of the wave number
        bending = 1 / (section.EI * square) + (1 / section.GA if section.GA else 0)
        return 1 / bending + section.foundation / square

    middle = math.log(section.foundation / section.EI) / 2
    return float(minimize_scalar(force, bounds=(middle - 5, middle + 20), method="bounded").fun)
