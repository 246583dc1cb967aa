"""Conical membrane elements: stiffness in stretching, and none in bending.

The displacement is linear along a facet. The meridional strain is integrated at its middle and the
hoop strain at its nodes, which keeps the ring that a kink or an edge needs within one node.
"""

from collections.abc import Sequence

import numpy as np

from ...problems.shell.description import Array
from .assembly import solve_chain
from .element import WallSection
from .facets import Case, Facets


def solve_membranes(
    parts: Sequence[Facets], section: WallSection, cases: Sequence[Case]
) -> list[dict[str, Array]]:
    """Return each part's results as [case, node], with NaN at its edges.

    A part is held at its base, and the axial reaction there is a load on the next.
    """
    handed = np.array([-parts[0].r[0] * (case.load == "ring") for case in cases])
    results = []
    for facets in parts:
        stretching = section.modulus * section.thickness * facets.factor
        ring_loads = np.array([facets.traction(*case) for case in cases])
        loads = np.tile(ring_loads * (facets.middle * facets.length / 2)[:, None], 2)
        loads[:, 0, 1] += handed
        strain, stiffness = _element_matrices(facets, section.poisson)
        held = [-2, -1, *[0] * int(facets.r[0] == 0)]
        moves, ends = solve_chain(stretching * stiffness, loads, held)
        handed = -ends[:, -1, 3]

        pairs = np.concatenate([moves[:, :-1], moves[:, 1:]], axis=-1)
        in_facets = stretching / (1 - section.poisson**2) * np.einsum("ea,cea->ce", strain, pairs)
        meridional, radial = (in_facets[:, 1:] + in_facets[:, :-1]) / 2, moves[:, 1:-1, 0]
        inner = {
            "meridional_force": meridional,
            "hoop_force": stretching * radial / facets.r[1:-1] + section.poisson * meridional,
            "radial_displacement": radial,
        }
        results.append(
            {k: np.pad(v, ((0, 0), (1, 1)), constant_values=np.nan) for k, v in inner.items()}
        )
    return results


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
