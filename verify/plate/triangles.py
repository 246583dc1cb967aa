"""Morley's triangle, which does not conform and so shares nothing with the other models."""

from collections.abc import Callable
from typing import Any

import numpy as np
import skfem
from skfem.helpers import dd, ddot, trace

from ..models.hermite import Array

_OnEdge = Callable[[Array], Any]


def deflection(
    mesh: Any, nu: float, edges: list[tuple[str, _OnEdge]], point: tuple[float, float]
) -> float:
    """Return that of a vertex, for q = D = 1. An edge is its kind and a test of its points."""
    basis = skfem.Basis(mesh, skfem.ElementTriMorley(), intorder=2)
    bending = skfem.BilinearForm(
        lambda u, v, _: (1 - nu) * ddot(dd(u), dd(v)) + nu * trace(dd(u)) * trace(dd(v))
    )
    load = skfem.LinearForm(lambda v, _: v)
    held = [
        basis.get_dofs(mesh.facets_satisfying(test, boundaries_only=True)).all(
            None if kind == "c" else "u"
        )
        for kind, test in edges
        if kind != "f"
    ]
    system = skfem.condense(
        bending.assemble(basis), load.assemble(basis), D=np.unique(np.hstack(held))
    )
    vertex = np.argmin(np.hypot(*(mesh.p - np.reshape(point, (2, 1)))))
    return float(skfem.solve(*system)[basis.nodal_dofs[0, vertex]])


def of_rectangle(edges: str, a: float, b: float, nu: float, divisions: int) -> float:
    """Return the deflection of the middle."""
    mesh = skfem.MeshTri.init_tensor(*(np.linspace(0, side, divisions + 1) for side in (a, b)))

    def along(axis: int, place: float) -> _OnEdge:
        return lambda point: np.isclose(point[axis], place)

    tests = along(0, 0), along(1, 0), along(0, a), along(1, b)
    return deflection(mesh, nu, list(zip(edges, tests, strict=True)), (a / 2, b / 2))


def of_disc(kind: str, nu: float, refinements: int) -> float:
    """Return the deflection of the centre, for a radius of 1."""
    mesh = skfem.MeshTri.init_circle(refinements)
    return deflection(mesh, nu, [(kind, lambda point: np.hypot(*point) > 0)], (0, 0))
