"""All the findings about one frame file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from types import ModuleType
from typing import NamedTuple

import numpy as np

from ...problems.frame import Frame
from ..convergence import Convergence
from ..findings import Check, Finding, Limit
from .deck import decks
from .diagrams import diagrams
from .instances import FrameInstance, instances
from .mesh import Array
from .model import FrameModel, Response
from .peaks import peak_claim, peak_tables, peaks_of
from .pictures import frame_figure
from .readings import natural_sizes, readings

_MESHES = (4, 8, 16)  # elements between two stations
_EXACT, _EXTRAPOLATED = 1e-8, 1e-4  # tolerances
_LEAST_SHARE = {True: 1e-3, False: 3e-2}  # of the natural size, for a result that is near zero
_SETTLED = 2e-6  # a change from mesh to mesh that is too small to show an order


class _Points(NamedTuple):
    """`values` has a row for each mesh."""

    inputs: dict[str, Array]
    values: Array
    scales: Array


def verify_problem(frame: Frame, functions: ModuleType) -> Iterator[Finding]:
    """Check the functions at the file's values and at others, against beam elements."""
    chosen, names = list(instances(frame)), set(functions.__all__)
    own, found = chosen[0], defaultdict[str, list[_Points]](list)
    is_exact = all(map(own.is_exact, range(len(own.axes))))
    cases = [case for case in frame.loads if names & {f"{stem}_{case}" for stem in frame.stems}]
    for instance in chosen:
        models = [FrameModel(instance, parts) for parts in ((1,) if is_exact else _MESHES)]
        for case in cases:
            for stem, points in _points(instance, models, [x.solve(case) for x in models]):
                found[f"{stem}_{case}"].append(points)
    yield from (_check(name, points) for name, points in found.items() if name in names)
    if any(name.startswith("axial_") for name in names):
        yield Limit("s", 0, 1, ["moment_*", "shear_*", "axial_*"])
    if frame.is_family:
        yield Limit("n", frame.skeleton.n_min)
    yield frame_figure(own)
    fine = FrameModel(own, 12, divides_all=True)
    responses = {case: fine.solve(case) for case in cases}
    if peaks := peaks_of(own, functions, cases):
        yield peak_claim(fine, responses, peaks)
    yield from peak_tables(own, functions, cases, peaks)
    yield from diagrams(fine, responses, peaks)
    yield from decks(own, cases, names)


def _points(
    instance: FrameInstance, models: Sequence[FrameModel], responses: Sequence[Response]
) -> Iterator[tuple[str, _Points]]:
    sizes, is_exact = natural_sizes(models[-1], responses[-1]), len(models) == 1
    for meshes in zip(*(readings(instance, response) for response in responses), strict=True):
        stem, quantity, places, _ = meshes[0]
        values = np.array([reading.values for reading in meshes])
        count = values.shape[1]
        inputs = {name: np.full(count, x) for name, x in instance.inputs.items()} | places
        scale = max(abs(values[-1]).max(), _LEAST_SHARE[is_exact] * sizes[quantity], 1e-300)
        yield stem, _Points(inputs, values, np.full(count, scale))


def _check(name: str, points: Sequence[_Points]) -> Check:
    inputs = {key: np.concatenate([x.inputs[key] for x in points]) for key in points[0].inputs}
    values, scale = np.hstack([x.values for x in points]), np.hstack([x.scales for x in points])
    expected: Array | Convergence = values[-1]
    model, tolerance, reason = (
        "Timoshenko beam elements",
        _EXACT,
        "exact at the nodes, but for round-off",
    )
    if len(values) > 1:
        model, tolerance = "chains of straight, prismatic beam elements", _EXTRAPOLATED
        reason = "the elements do not change with the mesh"
        if (abs(values[-1] - values[-2]) > _SETTLED * scale).any():
            expected = Convergence(_MESHES, list(values), order=2)
            reason = "extrapolation leaves an error of the fourth order"
    return Check(
        name,
        inputs,
        expected,
        tolerance=tolerance,
        reason=reason,
        model=model,
        scale=scale,
        finite_elements=True,
    )
