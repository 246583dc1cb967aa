"""A straight elastic prism between rigid end plates, in plane stress or as a solid.

The plates keep the ends plane and do nothing else, so the ends disturb nothing. Stretching and
pure bending are then quadratic displacement fields, which these elements hold exactly.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem
from numpy.typing import ArrayLike, NDArray
from skfem.helpers import ddot, eye, sym_grad, trace

Array = NDArray[np.float64]
POISSON = 0.3


@dataclass(frozen=True)
class Response:
    """`stress` is the axial stress at `points`: each element's corners, one element to a row.

    `plate` holds the top plate's axial displacement at the origin and its slopes, and `sway` is
    the displacement of the top along x.
    """

    points: Array
    stress: Array
    plate: Array
    sway: float


def load_prism(
    grid: Sequence[ArrayLike],
    modulus: Callable[[Array], ArrayLike],
    resultants: ArrayLike,
    initial_stress: Callable[[Array], ArrayLike] = np.zeros_like,
) -> Response:
    """Pull on the top plate with a force and its first moments about the origin.

    `grid` gives the mesh lines along x, (y,) and last the axis. The modulus and the initial
    axial stress are functions of x.
    """
    size = len(grid)
    shape, element = (
        (skfem.MeshTet, skfem.ElementTetP2) if size == 3 else (skfem.MeshTri, skfem.ElementTriP2)
    )
    mesh = shape.init_tensor(*map(np.asarray, grid))
    basis = skfem.Basis(mesh, skfem.ElementVector(element()))
    moduli = np.broadcast_to(modulus(mesh.p[0, mesh.t].mean(axis=0)), mesh.nelements)[:, None]

    def hooke(u: Any) -> Any:
        strain = sym_grad(u)
        lateral = POISSON / (1 - (size - 1) * POISSON) * eye(trace(strain), size)
        return moduli / (1 + POISSON) * (strain + lateral)

    stiffness = skfem.BilinearForm(lambda u, v, _: ddot(hooke(u), sym_grad(v))).assemble(basis)
    relief = skfem.LinearForm(lambda v, w: -v.grad[-1, -1] * initial_stress(w.x[0])).assemble(basis)

    across, *_, along = directions = basis.split_indices()
    place = basis.doflocs
    top, base = (along[np.isclose(place[-1, along], end)] for end in (place[-1].max(), 0))
    # The first node and, in a solid, the next one along y stop the remaining rigid motions.
    held = [dofs[0] for dofs in directions[:-1]] + [across[1]] * (size == 3)
    free = np.setdiff1d(np.arange(basis.N), [*top, *base, *held])
    plate = np.zeros((basis.N, size))
    plate[top] = np.vstack([np.ones(len(top)), place[:-1, top]]).T
    motions = np.hstack([np.eye(basis.N)[:, free], plate])
    load = motions.T @ relief
    load[-size:] += resultants
    solution = np.linalg.solve(motions.T @ (stiffness @ motions), load)
    displacement = motions @ solution

    corners = skfem.Basis(mesh, basis.elem, quadrature=(mesh.refdom.p, np.ones(size + 1)))
    points = np.asarray(corners.global_coordinates())
    stress = hooke(corners.interpolate(displacement))[-1, -1] + initial_stress(points[0])
    above_first = np.all(np.isclose(place[:-1, across].T, place[:-1, 0]), axis=1)
    tip = across[above_first][np.argmax(place[-1, across[above_first]])]
    return Response(points, stress, solution[-size:], float(displacement[tip]))
