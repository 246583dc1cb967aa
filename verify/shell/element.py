"""The conical frustum element of Grafton and Strome, for thin shells under axisymmetric load.

The displacement is linear along a facet and cubic across it. The facets make it second order.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...problems.shell.description import Array
from .assembly import solve_chain
from .facets import AT_THE_BASE, Attached, Case, Facets

# The freedoms of a node are its radial and axial displacement and its rotation.
_HELD = {"pinned": [0, 1], "clamped": [0, 1, 2], "roller": [1], "guided": [1, 2]}


@dataclass(frozen=True)
class WallSection:
    thickness: float
    modulus: float
    poisson: float


def solve_shell(
    parts: Sequence[Facets],
    section: WallSection,
    cases: Sequence[Case],
    support: str,
    attached: Attached = AT_THE_BASE,
) -> list[dict[str, Array]]:
    """Return each part's displacements, forces and moments, as [case, node]."""
    sections = [replace(section, thickness=section.thickness * part.factor) for part in parts]
    matrices = [
        _element_matrices(part, own, np.array([part.traction(*case) for case in cases]))
        for part, own in zip(parts, sections, strict=True)
    ]
    stiffness = np.concatenate([matrix for matrix, _ in matrices])
    loads = np.concatenate([load for _, load in matrices], axis=1)
    nodes = np.cumsum([0, *(len(part.length) for part in parts)])
    radii, first = [parts[0].r[0], *(part.r[-1] for part in parts)], 3 * nodes
    held = [first[attached.held] + freedom for freedom in _HELD[support]]
    held += [first[end] + freedom for end in (0, -1) if radii[end] == 0 for freedom in (0, 2)]
    hoops = {first[edge]: section.modulus * area / radii[edge] for edge, area in attached.rings}
    ring_load = np.array([-radii[attached.loaded] * (case.load == "ring") for case in cases])
    moves, ends = solve_chain(
        stiffness, loads, held, hoops, {first[attached.loaded] + 1: ring_load}
    )
    return [
        _results(part, own, moves[:, start : stop + 1], ends[:, start:stop])
        for part, own, start, stop in zip(parts, sections, nodes, nodes[1:], strict=False)
    ]


def _results(facets: Facets, section: WallSection, moves: Array, ends: Array) -> dict[str, Array]:
    # The elements' end forces are more accurate than their strains.
    r = np.where(facets.r > 0, facets.r, np.nan)
    at_nodes = np.concatenate([-ends[:, :1, :3], ends[..., 3:]], axis=1)
    outward, upward, turning = np.moveaxis(at_nodes, -1, 0) / r
    radial, axial, rotation = np.moveaxis(moves, -1, 0)
    sin, cos = facets.normal.T
    meridional, stretching = outward * cos - upward * sin, section.modulus * section.thickness
    return {
        "radial_displacement": radial,
        "axial_displacement": axial,
        "normal_displacement": radial * sin + axial * cos,
        "rotation": rotation,
        "meridional_force": meridional,
        "hoop_force": stretching * radial / r + section.poisson * meridional,
        "shear_force": outward * sin + upward * cos,
        "meridional_moment": -turning,
        "hoop_moment": -stretching * section.thickness**2 / 12 * rotation * cos / r
        - section.poisson * turning,
    }


def _element_matrices(facets: Facets, section: WallSection, traction: Array) -> tuple[Array, Array]:
    points, weights = np.polynomial.legendre.leggauss(4)
    x, length = (points + 1) / 2, facets.length[:, None]
    r = facets.r[:-1, None] + np.diff(facets.r)[:, None] * x
    cos, sin = facets.tangent[:, :1], -facets.tangent[:, 1:]

    def field(polynomials: list[list[int]], factors: list[Array], order: int = 0) -> Array:
        """Return a derivative along the facet, as [element, point, freedom]."""
        shapes = (np.polynomial.Polynomial(p).deriv(order)(x) for p in polynomials)
        columns = [
            shape * factor / length**order for shape, factor in zip(shapes, factors, strict=True)
        ]
        return np.stack(columns, axis=-1)

    linear = [[1, -1]] * 3 + [[0, 1]] * 3, [cos, -sin, 0 * length] * 2
    hermite = (
        [[1, 0, -3, 2]] * 2 + [[0, 1, -2, 1]] + [[0, 0, 3, -2]] * 2 + [[0, 0, -1, 1]],
        [sin, cos, length] * 2,
    )
    along, across = field(*linear), field(*hermite)
    radial = along * cos[..., None] + across * sin[..., None]
    axial = across * cos[..., None] - along * sin[..., None]
    strains = np.stack(
        [
            field(*linear, 1),
            radial / r[..., None],
            -field(*hermite, 2),
            -field(*hermite, 1) * (cos / r)[..., None],
        ],
        axis=-2,
    )
    plane = (
        section.modulus
        / (1 - section.poisson**2)
        * np.array([[1, section.poisson], [section.poisson, 1]])
    )
    elasticity = np.kron(np.diag([section.thickness, section.thickness**3 / 12]), plane)
    measure = r * length * weights / 2
    weighted = (measure[..., None, None] * strains).reshape(len(length), -1, 6)
    stiffness = weighted.transpose(0, 2, 1) @ (elasticity @ strains).reshape(weighted.shape)
    work = np.stack([np.einsum("ep,epa->ea", measure, part) for part in (radial, axial)], axis=1)
    return stiffness, np.einsum("cek,eka->cea", traction, work)
