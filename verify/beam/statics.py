"""Checks of the load cases and influence lines."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..convergence import Convergence
from ..findings import Check, Waiver
from .instances import BeamInstance
from .mesh import Mesh, Section, coarse_mesh
from .model import BeamModel, Floats, NodalResponse

QUANTITIES = ("deflection", "slope", "moment", "shear")
INFLUENCES = {"deflection": "green", "moment": "moment_influence", "shear": "shear_influence"}
MODEL = "Hermite beam elements"
REFINEMENTS = (1, 2, 4)
_SETTLED = 1e-11  # a smaller change between meshes shows no order


class MeshValues:
    """The points of each function, with the value that each mesh gives there."""

    def __init__(self) -> None:
        self._rows: dict[str, list[_Row]] = defaultdict(list)

    def add(self, name: str, inputs: dict[str, float], values: ArrayLike, scale: float) -> None:
        self._rows[name].append(_Row(inputs, np.ravel(values), scale))

    def checks(self, tolerance: float) -> Iterator[Check | Waiver]:
        unordered = []
        for name, rows in self._rows.items():
            inputs = {key: [row.inputs[key] for row in rows] for key in rows[0].inputs}
            meshes = np.array([row.values for row in rows]).T
            scale = np.array([row.scale for row in rows])
            expected: ArrayLike | Convergence = meshes[-1]
            limit, reason = 1e-12, "round-off: these elements are exact at their nodes"
            if len(meshes) > 1:
                study = Convergence(REFINEMENTS, list(meshes), order=4)
                change = float(np.max(abs(meshes[-1] - meshes[-2]) / scale))
                is_ordered = abs(study.observed_order(scale) - study.order) <= study.slack
                expected = (
                    study
                    if change > tolerance or (is_ordered and change > _SETTLED)
                    else study.limit
                )
                unordered += [name] * (expected is not study)
                limit, reason = tolerance, "what Richardson's limit leaves of the elements' error"
            yield Check(
                name,
                inputs,
                expected,
                tolerance=limit,
                reason=reason,
                model=MODEL,
                scale=scale,
                finite_elements=True,
            )
        if unordered:
            yield Waiver(
                f"No order is observed for {', '.join(unordered)}: the two finest meshes already "
                "agree to within the tolerance."
            )


class _Row(NamedTuple):
    inputs: dict[str, float]
    values: Floats
    scale: float


def static_checks(
    instances: Sequence[BeamInstance], cases: Sequence[str]
) -> Iterator[Check | Waiver]:
    samples, chance = MeshValues(), np.random.default_rng(7)
    for instance in instances:
        _sample(samples, instance, cases, instance.points(chance))
    return samples.checks(1e-7)


def _sample(
    samples: MeshValues, instance: BeamInstance, cases: Sequence[str], points: list[float]
) -> None:
    meshes = [coarse_mesh(instance.layouts, points)]
    while len(meshes) < 3 and (instance.beam.has("foundation") or instance.beam.has("compression")):
        meshes.append(meshes[-1].halved())
    forces = points if len(points) <= 7 else [*points[:2], *points[3:-2:2], *points[-2:]]
    loaded = [instance.cases[case] for case in cases]
    solved = [BeamModel(instance.layout, mesh).solve(loaded, forces) for mesh in meshes]
    nodes = [[mesh.node_at(x) for mesh in meshes] for x in points]
    sizes = [natural_sizes(instance, response) for response in solved[-1]]
    of_unit_force = {key: max(size[key] for size in sizes[len(cases) :]) for key in sizes[0]}
    for column, responses in enumerate(zip(*solved, strict=True)):
        case = cases[column] if column < len(cases) else "influence"
        given = instance.inputs | ({} if case in cases else {"xi": forces[column - len(cases)]})
        size = sizes[column] if case in cases else of_unit_force
        names = {q: f"{q}_{case}" for q in QUANTITIES} if case in cases else INFLUENCES
        for quantity, name in names.items():
            for x, places in zip(points, nodes, strict=True):
                values = [getattr(r, quantity)[k] for r, k in zip(responses, places, strict=True)]
                samples.add(name, given | {"x": x}, values, size[quantity])
        if case in cases:
            _sample_sides(samples, instance, case, responses, meshes, points, size)
        for support, freedom in responses[0].reactions:
            if support.entry.name:
                is_moment = freedom == "slope"
                name = f"reaction_{'moment_' * is_moment}{support.entry.name}_{case}"
                indices = dict(zip(map(str, support.entry.indices), support.indices, strict=True))
                values = [response.reactions[support, freedom] for response in responses]
                samples.add(name, given | indices, values, size["moment" if is_moment else "shear"])


def _sample_sides(
    samples: MeshValues,
    instance: BeamInstance,
    case: str,
    responses: Sequence[NodalResponse],
    meshes: Sequence[Mesh],
    points: Sequence[float],
    size: dict[str, float],
) -> None:
    """The values on the left of nodes, and the moments over the supports."""
    pairs = list(zip(responses, meshes, strict=True))
    for name, quantity in instance.beam.left_values(case).items():
        for x in points:
            values = [response.left[quantity][mesh.node_at(x)] for response, mesh in pairs]
            samples.add(name, instance.inputs | {"x": x}, values, size[quantity])
    for name, entry in instance.beam.support_moments(case).items():
        for support in (s for s in instance.layout.supports if s.entry is entry):
            x = instance.layout.number(support.start)
            indices = dict(zip(map(str, entry.indices), support.indices, strict=True))
            values = [response.moment[mesh.node_at(x)] for response, mesh in pairs]
            samples.add(name, instance.inputs | indices, values, size["moment"])


def natural_sizes(instance: BeamInstance, response: NodalResponse) -> dict[str, float]:
    """Return the natural size of each quantity: its largest, unless it all but vanishes."""
    layout, length = instance.layout, instance.corners[-1] - instance.corners[0]
    sections = [Section.of(layout, segment) for segment in layout.segments]
    rigidity, bedding = min(s.EI for s in sections), max(s.foundation for s in sections)
    reach = min(length / len(layout.pieces), (rigidity / bedding) ** 0.25 if bedding else math.inf)
    w, slope, moment, shear = (float(np.abs(getattr(response, q)).max()) for q in QUANTITIES)
    forces = (
        abs(r) / (reach if key == "slope" else 1) for (_, key), r in response.reactions.items()
    )
    shear = max(shear, moment / reach, bedding * reach * w, *forces)
    if shear < 1e-13 * rigidity * w / reach**3 and not bedding:  # it moves with no force at all
        shear = rigidity * w / reach**3
    shear = shear or 1.0
    slope = max(slope, w / reach, 1e-3 * shear * reach**2 / rigidity)
    moment, w = max(moment, shear * reach / 10), max(w, slope * reach / 10)
    return dict(zip(QUANTITIES, (w, slope, moment, shear), strict=True))
