"""Joins the parts of a shell, and refines their meshes until the solution stands still."""

from collections.abc import Sequence

import numpy as np

from ...derivations.shell import kirchhoff_love as theory
from ...problems.errors import InputError
from ...problems.shell.description import Array
from .collocation import increments, solve_chain
from .segment import Segment

TOLERANCE = 1e-6
_MOST_INTERVALS = 60_000


def converged(
    segments: Sequence[Segment], support: str, wanted: Sequence[Array]
) -> dict[str, Array]:
    """Return the results at each segment's wanted coordinates, one segment after another.

    The state is in the axes r and z, so it is continuous at a junction, with or without a kink.
    """
    results = theory.bending_equations().results
    ends = _top(segments[0]), segments[-1].linear(theory.SUPPORTS[support], np.array(1.0))
    watched = [
        np.concatenate([segment.variable(at), segment.kinks, segment.mesh(1)])
        for segment, at in zip(segments, wanted, strict=True)
    ]
    pairs = list(zip(segments, watched, strict=True))
    outputs = np.concatenate([s.linear(list(results.values()), t)[..., :-1] for s, t in pairs])
    thickness = np.concatenate([s.thickness(s.coordinate(t)) for s, t in pairs])
    is_wanted = np.concatenate(
        [np.arange(len(t)) < len(at) for t, at in zip(watched, wanted, strict=True)]
    )
    previous, meshes = None, [np.union1d(s.mesh(2), t) for s, t in pairs]
    while sum(map(len, meshes)) <= _MOST_INTERVALS:
        changes = [increments(s.system, nodes) for s, nodes in zip(segments, meshes, strict=True)]
        starts = np.cumsum([0, *map(len, changes[:-1])])
        rows = map(np.add, starts, map(np.searchsorted, meshes, watched))
        state = solve_chain(np.concatenate(changes), *ends)[np.concatenate(list(rows))]
        values = dict(zip(results, np.einsum("pab,pb->ap", outputs, state), strict=True))
        if previous is not None and _agree(values, previous, thickness):
            return {name: column[is_wanted] for name, column in values.items()}
        previous = values
        meshes = [np.union1d(nodes, (nodes[1:] + nodes[:-1]) / 2) for nodes in meshes]
    raise InputError(
        f"The bending solution did not converge within {_MOST_INTERVALS} intervals. Use a thicker "
        "wall or a meridian with milder curvature, and give a step in thickness or q as `parts`."
    )


def _top(segment: Segment) -> Array:
    """Return the conditions at the top, which is free but for a ring load."""
    results, edge = theory.bending_equations().results, segment.samples[0]
    H, V, m = theory.RESULTANTS
    if segment.is_closed:
        # The cap that is cut off has its load, and the same stress in all directions.
        equal = (results[f"meridional_{k}"] - results[f"hoop_{k}"] for k in ("force", "moment"))
        return segment.linear([V + theory.p_z * theory.r**2 / 2, *equal], edge)
    conditions = segment.linear([V, H, m], edge)
    if segment.loading.name == "ring":
        at = segment.coordinate(edge)
        conditions[0, -1] = -segment.loading.q(at) * segment.shell.points(at)[0]
    return conditions


def _agree(values: dict[str, Array], previous: dict[str, Array], thickness: Array) -> bool:
    """Compare the displacements, and the stresses that the forces and moments stand for."""
    stresses = {name: 1 / thickness for name in values if name.endswith("force")}
    stresses |= {name: 6 / thickness**2 for name in values if name.endswith("moment")}
    displacements = {name: np.ones(1) for name in values if name not in stresses}
    return all(
        np.max([np.abs(weight * (values[name] - previous[name])) for name, weight in kind.items()])
        <= TOLERANCE * np.max([np.abs(weight * values[name]) for name, weight in kind.items()])
        for kind in (stresses, displacements)
    )
