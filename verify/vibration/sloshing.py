"""The liquid as biquadratic pressure elements under a free surface."""

from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
import skfem
from numpy.typing import NDArray
from scipy.sparse.linalg import eigsh
from skfem.models import laplace, mass

from ..convergence import Convergence
from ..findings import Check, Claim, Figure, Finding, Limit, Published
from ..models import sketch

if TYPE_CHECKING:
    import matplotlib.figure

MESHES = (8, 16, 32)
GRAVITY = 9.81
MODES = np.arange(1, 4)
# Width and depth of a shallow, a middling and a deep tank.
TANKS = np.array([(40.0, 1.0), (25.0, 5.0), (2.0, 1.6)])
DEPTHS = np.array([0.25, 0.5, 1.0])
PRINTED = (0.1319, 0.2305, 0.2992, 0.3512, 0.3945, 0.4327, 0.4676, 0.4999, 0.5303, 0.5589)


def slosh(L: float, H: float, divisions: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the circular frequencies, and the wall's pressures over that at the surface."""
    grid = np.linspace(0, 1, divisions + 1)
    mesh = skfem.MeshQuad.init_tensor(L * grid, -H * grid[::-1])
    basis = skfem.Basis(mesh, skfem.ElementQuad2())
    surface = mass.assemble(basis.boundary(lambda point: point[1] == 0)) / GRAVITY
    shift, start = -GRAVITY * H / L**2, np.cos(np.arange(basis.N))
    squares, shapes = eigsh(
        laplace.assemble(basis), len(MODES) + 1, surface, sigma=shift, v0=start, ncv=16
    )
    # The lowest mode is a uniform pressure, at zero frequency.
    order = np.argsort(squares)[1:]
    wall = [np.argmin(np.hypot(mesh.p[0], mesh.p[1] + H * depth)) for depth in (0, *DEPTHS)]
    pressures = shapes[wall][:, order]
    return np.sqrt(squares[order]), pressures[1:] / pressures[0]


def published(functions: ModuleType) -> Iterator[Finding]:
    modes = np.arange(1, len(PRINTED) + 1)
    for n, printed in zip(modes, PRINTED, strict=True):
        computed = functions.frequency(n, 25.0, 5.0, GRAVITY)
        cause = "the article takes pi as 3.14" if n > 1 else ""
        yield Published(f"mode {n}, L = 25 m, H = 5 m, Hz", printed, computed, 5e-5, cause)
    with_short_pi = functions.omega(modes, 25.0 * np.pi / 3.14, 5.0, GRAVITY) / (2 * 3.14)
    yield Claim(
        "With pi taken as 3.14, all ten of the article's frequencies come out to the last digit.",
        bool(np.all(np.abs(with_short_pi - PRINTED) <= 5e-5)),
    )
    yield Published(
        "mode 1 with the stated width of 27 m, Hz",
        PRINTED[0],
        functions.frequency(1, 27.0, 5.0, GRAVITY),
        5e-5,
        "27 m includes the two walls of 1 m; the article computes with the inside width",
    )


def draw(figure: "matplotlib.figure.Figure") -> None:
    axes = sketch.canvas(figure)
    x = np.linspace(0, 5)
    axes.fill_between(x, 0, 1.5 + 0.3 * np.cos(np.pi * x / 5), fc=sketch.TINT, ec=sketch.ACCENT)
    axes.plot([0, 0, 5, 5], [2.1, 0, 0, 2.1], color=sketch.INK, lw=3)
    axes.plot([0, 5], [1.5, 1.5], "--", color=sketch.INK, lw=0.8)
    sketch.dimension(axes, (0, -0.3), (5, -0.3), "$L$")
    sketch.dimension(axes, (5.3, 0), (5.3, 1.5), "$H$")
    sketch.dimension(axes, (-0.3, 0.6), (-0.3, 1.5), "$d$")
    sketch.label(axes, (0.2, 1.65), "$a$")


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Figure("The first mode, n = 1.", draw, size=(6.0, 2.6), lead=True)
    results = [[slosh(L, H, divisions) for L, H in TANKS] for divisions in MESHES]
    omegas = np.array([[omega for omega, _ in tanks] for tanks in results])
    pressures = np.array([[pressure for _, pressure in tanks] for tanks in results])
    L, H = TANKS.T[:, :, None]
    study: dict[str, Any] = {
        "tolerance": 2e-6,
        "reason": "extrapolation leaves terms in (k h)^6/1000, with k h up to 0.6",
        "model": "biquadratic pressure elements with a free surface",
        "finite_elements": True,
    }
    tank = {"n": MODES, "L": L, "H": H, "g": GRAVITY}
    for name, values in [("omega", omegas), ("frequency", omegas / (2 * np.pi))]:
        yield Check(name, tank, Convergence(MESHES, list(values), order=4), **study)
    L, H = L[..., None], H[..., None]
    head = 1000 * GRAVITY * 0.02
    yield Check(
        "wall_pressure",
        {**tank, "d": H * DEPTHS[:, None], "a": 0.02, "L": L, "H": H, "rho": 1000.0},
        Convergence(MESHES, list(head * pressures), order=4),
        scale=head,
        **study,
    )
    yield Limit("n", low=1)
    yield Limit("d", low=0, high=lambda given: given["H"])
    yield Limit("H", low=0, functions=["omega", "frequency"])
    yield from (Limit(name, low=0) for name in ("L", "g", "rho"))
    yield from published(functions)
