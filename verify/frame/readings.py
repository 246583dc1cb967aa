"""Reads from the elements what each of a frame's functions should give."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...problems.frame.description import ROTATION
from ...problems.truss.description import Entry
from .instances import FrameInstance
from .mesh import Array
from .model import FrameModel, Response

_MOST_REPEATS = 7  # of a family's entry: its ends, and its middle


class Reading(NamedTuple):
    """`places` has s and the indices of each value."""

    stem: str
    quantity: str
    places: dict[str, Array]
    values: Array


def section_forces(instance: FrameInstance, response: Response, m: int) -> dict[str, Array]:
    """Resolve the force along the member's true axis, and not along an element."""
    local = response.forces[m] / instance.axes[m].tangent(response.s[m])
    return {"moment": response.moments[m], "shear": -local.imag, "axial": local.real}


def natural_sizes(model: FrameModel, response: Response) -> dict[str, float]:
    """Each has a floor from the other, since heat may cause no force and a load no move."""
    size = float(max(own.lengths.sum() for own in model.members))
    stiffnesses = [float(own.EI.max()) for own in model.members]
    force = max(
        max(abs(x).max(), abs(y).max() / size)
        for x, y in zip(response.forces, response.moments, strict=True)
    )
    move = max(abs(response.motions[:, 2]).max() * size, *(abs(x).max() for x in response.moves))
    force, move = (
        max(force, abs(response.reactions[:, :2]).max(), min(stiffnesses) * move / size**3),
        max(move, 1e-2 * force * size**3 / max(stiffnesses)),
    )
    return {
        "shear": force,
        "axial": force,
        "moment": force * size,
        "move": move,
        "turn": move / size,
    }


def readings(instance: FrameInstance, response: Response) -> Iterator[Reading]:
    frame, layout = instance.frame, instance.layout.skeleton
    for name, entry in frame.probes.items():
        vectors = layout.vectors([entry], layout.instance)
        directions = ((joint, np.array(instance.vector(vector))) for joint, vector in vectors)
        values = [response.motions[joint] @ x / np.linalg.norm(x) for joint, x in directions]
        indices = [own for own, _ in layout.places(entry)]
        quantity = "turn" if name in frame.rotations else "move"
        yield Reading(name, quantity, _indices(entry, indices), np.array(values))
    for stem, (position, axis) in frame.reactions.items():
        support = frame.skeleton.elements[position]
        if places := layout.places(support):
            found = response.reactions[[joint for _, joint in places], axis]
            indices = [own for own, _ in places]
            yield Reading(
                stem, "moment" if axis == ROTATION else "axial", _indices(support, indices), found
            )
    for group, positions in frame.skeleton.groups.items():
        members = [m for m, x in enumerate(instance.layout.members) if x.position in positions]
        members = _some(members) if frame.is_family else members
        rows = [(m, s) for m in members for s in instance.stations[m]]
        indices = [instance.layout.members[m].indices for m, _ in rows]
        if len(set(map(len, indices))) != 1:
            continue
        own = {
            "s": np.array([s for _, s in rows]),
            **_indices(frame.members[positions[0]].bars, indices),
        }
        forces = {m: section_forces(instance, response, m) for m in members}
        for quantity in frame.quantities(group):
            values = [forces[m][quantity][abs(response.s[m] - s).argmin()] for m, s in rows]
            yield Reading(f"{quantity}_{group}", quantity, own, np.array(values))


def _indices(entry: Entry, rows: Sequence[tuple[int, ...]]) -> dict[str, Array]:
    return dict(zip(entry.index_names, np.array(rows, float).T, strict=False))


def _some(members: list[int]) -> list[int]:
    if len(members) <= _MOST_REPEATS:
        return members
    middle = len(members) // 2
    return [*members[:2], *members[middle - 1 : middle + 2], *members[-2:]]
