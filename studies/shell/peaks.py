"""The bending of a shell under a sum of loads, and where its stresses are greatest."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from ...problems.errors import InputError
from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import Array
from .bending import Bending, solve_bending, von_mises, with_stresses

_ADDED = ("displacement", "rotation", "force", "moment")
_SOLVER_ERROR = 1e-6  # of a result's greatest value
_CLOSER = 33  # points between the neighbours of a peak


class Peak(NamedTuple):
    """A value, with the part and the coordinate at which it is found. A stress has a `face`."""

    value: float
    part: str
    coordinate: float
    r: float
    z: float
    face: str = ""


@dataclass(frozen=True)
class Wall:
    """What `solve_bending` takes besides the shell and its loads."""

    thickness: Any
    modulus: float
    poisson: float
    level: float | None = None


def under_loads(shell: Shell | CompoundShell, loads: Mapping[str, Any], wall: Wall) -> Bending:
    """Return the sum over the loads, at points that resolve each part's peaks."""
    if not loads:
        raise InputError("there is no load. Give one or more, as in pressure=1e6.")
    if wall.level is not None and "liquid" not in loads:
        raise InputError("level is that of a liquid, but no load is one. Add liquid=9810.")
    rough = _summed(shell, loads, wall, None)
    at = {part.name: _with_peaks(rough, part) for part in shell.parts}
    return _summed(shell, loads, wall, at)


def _summed(shell: Shell | CompoundShell, loads: Mapping[str, Any], wall: Wall, at: Any) -> Bending:
    given: dict[str, Any] = vars(wall) | {"at": at}
    dry: dict[str, Any] = given | {"level": None}
    first, *others = (
        solve_bending(shell, load=load, q=q, **(given if load == "liquid" else dry))
        for load, q in loads.items()
    )
    names = (field.name for field in fields(Bending) if field.name.endswith(_ADDED))
    sums = {name: sum((getattr(x, name) for x in others), getattr(first, name)) for name in names}
    return with_stresses(replace(first, **sums))


def _with_peaks(bending: Bending, part: Shell) -> Array:
    """Return a part's points, from the top down, with more around the peak of each result."""
    is_own = bending.part == part.name
    at = bending.coordinate[is_own]
    tops = {
        int(abs(x[is_own]).argmax()) for own in _results(bending).values() for x in own.values()
    }
    closer = (np.linspace(at[max(k - 1, 0)], at[min(k + 1, len(at) - 1)], _CLOSER) for k in tops)
    kept = at[:: 1 + len(bending.part) // 5000]
    return np.unique(np.concatenate([kept, at[-1:], *closer]))[:: part.direction]


def _results(bending: Bending) -> dict[str, dict[str, Array]]:
    """Return each result by its face."""
    meridional, hoop = (
        {face: getattr(bending, f"{direction}_stress_{face}") for face in ("outer", "inner")}
        for direction in ("meridional", "hoop")
    )
    return {
        "von_mises_stress": {face: von_mises(meridional[face], hoop[face]) for face in hoop},
        "meridional_stress": meridional,
        "hoop_stress": hoop,
        "displacement": {"": np.hypot(bending.radial_displacement, bending.axial_displacement)},
    }


def greatest(bending: Bending, part: str | None = None) -> dict[str, Peak]:
    """Return each result where it is greatest in size, with its sign: on one part, or on any."""
    points = np.flatnonzero((bending.part == part) | (part is None))
    is_junction = bending.part[1:] != bending.part[:-1]
    is_edge = np.append(True, is_junction) | np.append(is_junction, True)

    def peak(face: str, values: Array) -> Peak:
        sizes = abs(values[points])
        # A peak that is level with an edge, to within the solver's error, is at that edge.
        level = points[is_edge[points] & (sizes >= (1 - _SOLVER_ERROR) * sizes.max())]
        k = level[abs(values[level]).argmax()] if level.size else points[sizes.argmax()]
        u, r, z = (float(x[k]) for x in (bending.coordinate, bending.r, bending.z))
        return Peak(float(values[k]), str(bending.part[k]), u, r, z, face)

    return {
        name: max((peak(*own) for own in faces.items()), key=lambda found: abs(found.value))
        for name, faces in _results(bending).items()
    }
