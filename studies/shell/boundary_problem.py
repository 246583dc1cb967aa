"""Joins the parts of a shell, and refines their meshes until the solution stands still."""

from collections.abc import Sequence

import numpy as np

from ...derivations.shell import kirchhoff_love as theory
from ...problems.errors import InputError
from ...problems.shell.description import Array, Fittings
from .collocation import increments, interval_links, solve_chain
from .segment import Segment

TOLERANCE = 1e-6
_MOST_INTERVALS = 60_000


def converged(
    segments: Sequence[Segment], support: str, fittings: Fittings, wanted: Sequence[Array]
) -> dict[str, Array]:
    """Return the results at each segment's wanted coordinates, one segment after another.

    The state is in the axes r and z, so it is continuous at a junction, with or without a kink.
    """
    results = theory.bending_equations().results
    top, *junctions, base = (
        _conditions(segments, edge, support, fittings) for edge in range(len(segments) + 1)
    )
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
        links = [
            interval_links(increments(s.system, nodes))
            for s, nodes in zip(segments, meshes, strict=True)
        ]
        for number, junction in enumerate(junctions):
            links[number] = np.concatenate([links[number], [junction]])
        starts = np.cumsum([0, *map(len, meshes[:-1])])
        rows = map(np.add, starts, map(np.searchsorted, meshes, watched))
        state = solve_chain(np.concatenate(links), top, base)[np.concatenate(list(rows))]
        values = dict(zip(results, np.einsum("pab,pb->ap", outputs, state), strict=True))
        if previous is not None and _agree(values, previous, thickness):
            return {name: column[is_wanted] for name, column in values.items()}
        previous = values
        meshes = [np.union1d(nodes, (nodes[1:] + nodes[:-1]) / 2) for nodes in meshes]
    raise InputError(
        f"The bending solution did not converge within {_MOST_INTERVALS} intervals. Use a thicker "
        "wall or a meridian with milder curvature, and give a step in thickness or q as `parts`."
    )


def _conditions(segments: Sequence[Segment], edge: int, support: str, fittings: Fittings) -> Array:
    """Return the equations of an edge: the factors of the state on each side, then a constant."""
    above, below = segments[max(edge - 1, 0) : edge], segments[edge : edge + 1]
    sides = [(s, s.samples[-1], 1) for s in above] + [(s, s.samples[0], -1) for s in below]
    segment, place, sense = sides[0]
    if ("base" if above else "top") in segment.poles:
        return _at_a_pole(segment, place, sense)
    at = segment.coordinate(place)
    radius, size = float(segment.shell.points(at)[0]), len(theory.STATE)
    *unknowns, one = np.eye(len(sides) * size + 1)
    states = [
        dict(zip(theory.STATE, unknowns[k * size :], strict=False)) for k in range(len(sides))
    ]
    outside = dict.fromkeys(theory.DISPLACEMENTS, 0 * one)
    if edge in fittings.rings:
        outside[theory.u] = (
            segment.shell.number(fittings.rings[edge]) / radius * states[0][theory.u]
        )
    if edge == fittings.loaded and segment.loading.name == "ring":
        outside[theory.v] = segment.loading.q(at) * radius * one
    rows = []
    for move, force in zip(theory.DISPLACEMENTS, theory.RESULTANTS, strict=True):
        rows += [states[0][move] - other[move] for other in states[1:]]
        if edge == fittings.held and move in theory.SUPPORTS[support]:
            rows.append(states[0][move])
        else:
            forces = (side[2] * state[force] for side, state in zip(sides, states, strict=True))
            rows.append(sum(forces, outside[move]))
    return np.array(rows)


def _at_a_pole(segment: Segment, place: Array, sense: int) -> Array:
    """The cap that is cut off has its load, and the same stress in all directions."""
    results = theory.bending_equations().results
    equal = (results[f"meridional_{k}"] - results[f"hoop_{k}"] for k in ("force", "moment"))
    return segment.linear([theory.V - sense * theory.p_z * theory.r**2 / 2, *equal], place)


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
