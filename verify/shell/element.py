"""The conical frustum element of Grafton and Strome, for thin shells under axisymmetric load.

The displacement is linear along a facet and cubic across it. The facets make it second order.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solveh_banded

from ...problems.shell.description import Array
from .facets import Facets

# The freedoms of a node are its radial and axial displacement and its rotation.
_HELD = {"pinned": [0, 1], "clamped": [0, 1, 2], "roller": [1], "guided": [1, 2]}


@dataclass(frozen=True)
class Section:
    thickness: float
    modulus: float
    poisson: float


def solve_shell(
    facets: Facets, section: Section, traction: Array, support: str
) -> dict[str, Array]:
    """Return displacements, forces and moments at the nodes, under a traction on each facet."""
    stiffness, loads = _element_matrices(facets, section, traction)
    count = len(facets.length)
    freedoms = 3 * np.arange(count)[:, None] + np.arange(6)
    held = [3 * count + k for k in _HELD[support]] + ([0, 2] if facets.r[0] == 0 else [])
    is_free = ~np.isin(freedoms, held)

    bands, forces = np.zeros((6, 3 * count + 3)), np.zeros(3 * count + 3)
    for row, column in zip(*np.tril_indices(6), strict=True):
        entries = stiffness[:, row, column] * is_free[:, row] * is_free[:, column]
        bands[row - column, freedoms[:, column]] += entries
    bands[0, held] = 1
    np.add.at(forces, freedoms, loads * is_free)
    displacements = solveh_banded(bands, forces, lower=True)

    # The elements' end forces are more accurate than their strains.
    ends = np.einsum("eab,eb->ea", stiffness, displacements[freedoms]) - loads
    r = np.where(facets.r > 0, facets.r, np.nan)
    outward, upward, turning = np.vstack([-ends[0, :3], ends[:, 3:]]).T / r
    radial, axial, rotation = displacements.reshape(-1, 3).T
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


def _element_matrices(facets: Facets, section: Section, traction: Array) -> tuple[Array, Array]:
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
    stiffness = np.einsum("ep,epia,epib->eab", measure, strains, elasticity @ strains)
    work = radial * traction[:, :1, None] + axial * traction[:, 1:, None]
    return stiffness, np.einsum("ep,epa->ea", measure, work)
