"""The greatest values of each load case: their table, and their check against the elements."""

from collections.abc import Iterator, Sequence
from types import ModuleType
from typing import Any

import numpy as np

from ..findings import Claim, Table
from .instances import BeamInstance
from .mesh import coarse_mesh
from .model import BeamModel
from .statics import natural_sizes

_QUANTITIES = ("moment", "shear", "deflection")
_MOST_SUPPORTS = 8
_POINTS = 24  # evenly spaced, at which the elements must stay within the extremes

Peaks = dict[str, dict[str, Any]]  # by case and by quantity


def peaks_of(instance: BeamInstance, functions: ModuleType, cases: Sequence[str]) -> Peaks:
    return {
        case: {
            q: getattr(functions, f"{q}_{case}").extremes(**instance.inputs) for q in _QUANTITIES
        }
        for case in cases
        if hasattr(getattr(functions, f"moment_{case}"), "extremes")
    }


def peak_claim(instance: BeamInstance, peaks: Peaks) -> Claim:
    """A peak at a jump is reached on one of its sides."""
    low, high = instance.corners[0], instance.corners[-1]
    is_exact = not (instance.beam.has("foundation") or instance.beam.has("compression"))
    holds, tolerance = True, 1e-7 if is_exact else 1e-4
    for case, found in peaks.items():
        places = {x for own in found.values() for x in own[1::2] if low < x <= high}
        points = [
            *np.linspace(low, high, _POINTS),
            *places,
            *(x - 1e-10 * (high - low) for x in places),
        ]
        mesh = coarse_mesh([instance.cases[case]], points)
        mesh = mesh if is_exact else mesh.halved()
        (response,) = BeamModel(instance.layout, mesh).solve([instance.cases[case]], [])
        for quantity, (most, at_most, least, at_least) in found.items():
            values, slack = (
                getattr(response, quantity),
                tolerance * natural_sizes(instance, response)[quantity],
            )
            holds &= least - slack <= values.min() and values.max() <= most + slack
            for value, x in ((most, at_most), (least, at_least)):
                near = values[max(mesh.node_at(x) - 2, 0) : mesh.node_at(x) + 1]
                holds &= not low <= x <= high or abs(near - value).min() <= slack
    return Claim(
        "The elements reach each load case's extremes where those lie, and nowhere exceed them.",
        holds,
    )


def peak_tables(instance: BeamInstance, functions: ModuleType, peaks: Peaks) -> Iterator[Table]:
    given = ", ".join(f"{name} = {value:g}" for name, value in instance.inputs.items())
    rows = [
        [
            case,
            quantity,
            *(_clean(value, own) if k % 2 == 0 else value for k, value in enumerate(own)),
        ]
        for case, found in peaks.items()
        for quantity, own in found.items()
    ]
    header = ["Case", "Result", "Greatest", "at x", "Least", "at x"]
    yield Table(f"The extremes{given and f' for {given}'}.", header, rows, leads=True)
    supports = [support for support in instance.layout.supports if support.entry.name]
    at_supports = []
    for case, found in peaks.items():
        for support in supports[:_MOST_SUPPORTS]:
            indices = dict(zip(map(str, support.entry.indices), support.indices, strict=True))
            reaction = getattr(functions, f"reaction_{support.entry.name}_{case}", None)
            force = (
                _clean(reaction(**instance.inputs, **indices), found["shear"]) if reaction else ""
            )
            x = instance.layout.number(support.start)
            moment = _clean(
                getattr(functions, f"moment_{case}")(x, **instance.inputs), found["moment"]
            )
            at_supports.append(
                [case, " ".join([support.entry.name, *map(str, support.indices)]), force, moment]
            )
    if at_supports:
        header = ["Case", "Support", "Reaction", "Moment in the beam"]
        yield Table("At the supports, for the same values.", header, at_supports, leads=True)


def _clean(value: float, extremes: Any) -> float:
    """Show as zero what is only rounding."""
    return value if abs(value) > 1e-12 * max(extremes.max, -extremes.min) else 0.0
