"""Conical membrane elements: stiffness in stretching, and none in bending.

The displacement is linear along a facet. The meridional strain is integrated at its middle and the
hoop strain at its nodes, which keeps the ring that a kink or an edge needs within one node.
"""

from collections.abc import Sequence

import numpy as np

from ...problems.shell.description import Array
from .assembly import solve_chain
from .element import WallSection
from .facets import AT_THE_BASE, Attached, Case, Facets


def solve_membranes(
    parts: Sequence[Facets],
    section: WallSection,
    cases: Sequence[Case],
    attached: Attached = AT_THE_BASE,
) -> list[dict[str, Array]]:
    """Return each part's results as [case, node], with NaN at its edges.

    A part is held at its edge nearer to the support, and the axial reaction there is a load on the
    next. A flat part has no results, and only hands its load on.
    """
    results: dict[int, dict[str, Array]] = {}
    indices = range(len(parts))
    held = range(len(parts) + 1)[attached.held]
    for row, free_end, end_edge in ((indices[:held], 0, 0), (indices[held:][::-1], -1, len(parts))):
        is_loaded = np.array(
            [case.load == "ring" and attached.loaded == end_edge for case in cases]
        )
        handed = -parts[free_end].r[free_end] * is_loaded
        for index in row:
            results[index], handed = _solve_part(parts[index], section, cases, handed, free_end)
    return [results[index] for index in indices]


def _solve_part(
    facets: Facets, section: WallSection, cases: Sequence[Case], handed: Array, free_end: int
) -> tuple[dict[str, Array], Array]:
    """Return its results and what it hands on, under an axial force on its free end."""
    stretching = section.modulus * section.thickness * facets.factor
    ring_loads = np.array([facets.traction(*case) for case in cases])
    loads = np.tile(ring_loads * (facets.middle * facets.length / 2)[:, None], 2)
    if facets.is_flat:
        return {}, handed + loads[..., 1::2].sum(axis=(1, 2))
    strain, stiffness = _element_matrices(facets, section.poisson)
    held_end = -1 - free_end
    held = [2 * held_end, 2 * held_end + 1, *(2 * pole for pole in facets.poles)]
    moves, ends = solve_chain(stretching * stiffness, loads, held, nodal={2 * free_end + 1: handed})

    pairs = np.concatenate([moves[:, :-1], moves[:, 1:]], axis=-1)
    in_facets = stretching / (1 - section.poisson**2) * np.einsum("ea,cea->ce", strain, pairs)
    meridional, radial = (in_facets[:, 1:] + in_facets[:, :-1]) / 2, moves[:, 1:-1, 0]
    inner = {
        "meridional_force": meridional,
        "hoop_force": stretching * radial / facets.r[1:-1] + section.poisson * meridional,
        "radial_displacement": radial,
    }
    padded = {k: np.pad(v, ((0, 0), (1, 1)), constant_values=np.nan) for k, v in inner.items()}
    return padded, -ends[:, held_end, 2 * held_end + 1]


def continued(values: Array) -> Array:
    """Return results with their edges filled in from the three nodes beside each."""
    filled = values.copy()
    for edge, inwards in ((0, 1), (-1, -1)):
        filled[..., edge] = values[..., edge + inwards * np.arange(1, 4)] @ [3, -3, 1]
    return filled


def _element_matrices(facets: Facets, poisson: float) -> tuple[Array, Array]:
    """Return ε_s + ν ε_θ per freedom, and the stiffness for Et = 1.

    Twice the energy per area is (ε_s + ν ε_θ)²/(1 - ν²) + ε_θ².
    """
    strain = np.hstack([-facets.tangent, facets.tangent]) / facets.length[:, None]
    strain[:, ::2] += poisson / (2 * facets.middle[:, None])
    measure = facets.middle * facets.length / (1 - poisson**2)
    stiffness = np.einsum("e,ea,eb->eab", measure, strain, strain)
    for freedom, r in ((0, facets.r[:-1]), (2, facets.r[1:])):
        stiffness[:, freedom, freedom] += facets.length / (2 * np.where(r > 0, r, np.inf))
    return strain, stiffness
