"""The wall as an axisymmetric elastic solid, which assumes no shell theory."""

from typing import Any

import numpy as np
from skfem import (
    Basis,
    BilinearForm,
    ElementQuad2,
    ElementVector,
    LinearForm,
    MeshQuad,
    condense,
    solve,
)
from skfem.helpers import ddot, sym_grad, trace
from skfem.models.elasticity import lame_parameters

from ...problems.shell.description import Array
from .deck import solid_points
from .element import WallSection
from .facets import Facets


def solve_solid(facets: Facets, section: WallSection, q: float, layers: int) -> Array:
    """Return the middle surface's displacement, [node, (r, z)], when clamped under own weight."""
    points = solid_points(facets, section.thickness, layers + 1)
    number = np.arange(points[..., 0].size).reshape(-1, layers + 1)
    corners = number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]
    mesh = MeshQuad(points.reshape(-1, 2).T.copy(), np.array([c.ravel() for c in corners]))
    basis = Basis(mesh, ElementVector(ElementQuad2()), intorder=4)
    lame, shear = lame_parameters(section.modulus, section.poisson)

    def stiffness(u: Any, v: Any, at: Any) -> Any:
        r, e_u, e_v = at.x[0], sym_grad(u), sym_grad(v)
        swelling = (trace(e_u) + u[0] / r) * (trace(e_v) + v[0] / r)
        return r * (lame * swelling + 2 * shear * (ddot(e_u, e_v) + u[0] * v[0] / r**2))

    def weight(v: Any, at: Any) -> Any:
        return -q / section.thickness * v[1] * at.x[0]

    base = np.flatnonzero(np.isin(mesh.facets, number[-1]).all(axis=0))
    system = BilinearForm(stiffness).assemble(basis), LinearForm(weight).assemble(basis)
    displacements = solve(*condense(*system, D=basis.get_dofs(base)))
    return np.asarray(displacements[basis.nodal_dofs[:, number[:, layers // 2]]].T)
