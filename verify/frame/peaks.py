"""The greatest forces of each load case: their table, and their check against the elements."""

from collections.abc import Iterator, Mapping, Sequence
from types import ModuleType
from typing import Any

import numpy as np

from ..findings import Claim, Table
from .instances import FrameInstance
from .model import FrameModel, Response
from .readings import natural_sizes, section_forces

_BETWEEN_NODES = 0.05  # of the natural size, by which a peak may lie above the nodes around it
_MOST_SUPPORTS = 8

Peaks = dict[str, dict[tuple[int, str], Any]]  # by case, and by member and quantity


def peaks_of(instance: FrameInstance, functions: ModuleType, cases: Sequence[str]) -> Peaks:
    found: Peaks = {}
    for case in cases:
        for m, member in enumerate(instance.layout.members):
            group = member.entry.bars.group
            names = instance.frame.members[
                instance.frame.skeleton.groups[group][0]
            ].bars.index_names
            for quantity in instance.frame.quantities(group):
                if function := getattr(functions, f"{quantity}_{group}_{case}", None):
                    indices = dict(zip(names, member.indices, strict=True))
                    extremes = function.extremes(**instance.inputs, **indices)
                    found.setdefault(case, {})[m, quantity] = extremes
    return found


def peak_claim(model: FrameModel, responses: Mapping[str, Response], peaks: Peaks) -> Claim:
    instance, holds = model.instance, True
    error = 1e-7 if all(map(instance.is_exact, range(len(instance.axes)))) else 1e-2
    for case, found in peaks.items():
        sizes = natural_sizes(model, responses[case])
        for (m, quantity), (most, _, least, _) in found.items():
            values = section_forces(instance, responses[case], m)[quantity]
            values = values[:-1] if model.loads(case)[2][m].any() else values  # past its end
            for excess in (most - values.max(), values.min() - least):
                holds &= -error <= excess / (sizes[quantity] or 1) <= _BETWEEN_NODES
    return Claim(
        "In each member, the elements come near its extremes and do not exceed them.", holds
    )


def peak_tables(
    instance: FrameInstance, functions: ModuleType, cases: Sequence[str], peaks: Peaks
) -> Iterator[Table]:
    given = ", ".join(f"{name} = {value:g}" for name, value in instance.inputs.items())
    rows = [row for case, found in peaks.items() for row in _extremes(instance, case, found)]
    if rows:
        header = ["Case", "Result", "Greatest", "in", "Least", "in"]
        yield Table(f"The extremes{given and f' for {given}'}.", header, rows, leads=True)
    layout, rows = instance.layout.skeleton, []
    supports = [
        (x, i) for x in instance.frame.skeleton.supports if x.name for i, _ in layout.places(x)
    ]
    for case in cases:
        for entry, indices in supports[:_MOST_SUPPORTS]:
            inputs = instance.inputs | dict(zip(entry.index_names, indices, strict=True))
            stems = f"{entry.name}_x", f"{entry.name}_y", f"moment_{entry.name}"
            own = [getattr(functions, f"reaction_{stem}_{case}", None) for stem in stems]
            values = [function(**inputs) if function else "" for function in own]
            rows.append([case, " ".join([entry.name, *map(str, indices)]), *values])
    if rows:
        header = ["Case", "Support", "Along x", "Along y", "Couple"]
        yield Table("The reactions, for the same values.", header, rows, leads=True)


def _extremes(
    instance: FrameInstance, case: str, found: Mapping[tuple[int, str], Any]
) -> Iterator[list[str | float]]:
    for quantity in ("moment", "shear", "axial"):
        own = {m: extremes for (m, key), extremes in found.items() if key == quantity}
        size, row = max((max(x.max, -x.min) for x in own.values()), default=0), []
        for column, sign in ((0, 1), (2, -1)) if size else ():
            m = max(own, key=lambda m: np.round(sign * own[m][column] / size, 10))
            member, (value, s) = instance.layout.members[m], own[m][column : column + 2]
            name = " ".join([member.entry.bars.group, *map(str, member.indices)])
            row += [value if abs(value) > 1e-12 * size else 0.0, f"{name}, s = {s:.4g}"]
        if row:
            yield [case, quantity, *row]
