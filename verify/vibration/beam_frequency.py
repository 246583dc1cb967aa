"""The beams as Hermite elements with consistent mass."""

from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.linalg import eigh
from scipy.optimize import minimize_scalar

from ..convergence import Convergence
from ..findings import Check, Figure, Finding, Limit, Published
from ..models import hermite, sketch
from ..models.hermite import Array

if TYPE_CHECKING:
    import matplotlib.figure

MESHES = (16, 32, 64)
MODES = np.arange(1, 5)
LENGTH, EI, MASS, LOAD = 5.9, 1.8e6, 73.0, 2850.0
# The freedoms that the supports hold: deflection and slope at the start, then at the end.
HELD = {"pinned": [0, -2], "clamped": [0, 1, -2, -1], "propped": [0, 1, -2], "cantilever": [0, 1]}
PRINTED = {
    "pinned": (1.26835, ""),
    "clamped": (1.28420, "the eigenvalue 4.7300 is taken as 3 pi/2"),
    "propped": (1.28549, "the eigenvalue 3.9266 is taken as 5 pi/4, and 1/184.63 as 1/185"),
}


def solve(supports: str, elements: int) -> tuple[Array, Array, Array]:
    """Return the nodes, the circular frequencies, and the freedoms under the uniform load."""
    nodes = np.linspace(0, LENGTH, elements + 1)
    free = np.delete(np.arange(2 * len(nodes)), HELD[supports])
    stiffness, mass = hermite.bending(nodes, EI).toarray(), hermite.mass(nodes).toarray()
    stiffness, load = stiffness[np.ix_(free, free)], LOAD * mass[free, ::2].sum(axis=1)
    # Inverted, the lowest frequencies are the largest eigenvalues and lose the fewest digits.
    inverse_squares = eigh(MASS * mass[np.ix_(free, free)], stiffness, eigvals_only=True)
    deflection = np.zeros(2 * len(nodes))
    deflection[free] = np.linalg.solve(stiffness, load)
    return nodes, inverse_squares[-MODES] ** -0.5, deflection


def greatest(nodes: Array, deflection: Array) -> float:
    inside = minimize_scalar(
        lambda x: -(hermite.sampling(nodes, x) @ deflection)[0], bounds=(0, LENGTH)
    )
    return float(max(-inside.fun, deflection[::2].max()))


def checks(supports: str) -> Iterator[Finding]:
    results = [solve(supports, elements) for elements in MESHES]
    nodes, _, deflection = results[-1]
    w, model = greatest(nodes, deflection), "Hermite beam elements with consistent mass"
    omegas = Convergence(MESHES, [omega for _, omega, _ in results], order=4)
    study: dict[str, Any] = {"tolerance": 1e-7, "model": model, "finite_elements": True}
    yield Check(
        f"{supports}_omega",
        {"n": MODES, "l": LENGTH, "EI": EI, "m": MASS},
        omegas,
        reason="extrapolation leaves terms in (k h)^6/10000, with k h up to 0.45",
        **study,
    )
    between_nodes = "64 elements are exact at the nodes, and within 3e-8 between them"
    yield Check(
        f"{supports}_deflection",
        {"q": LOAD, "l": LENGTH, "EI": EI},
        w,
        reason=between_nodes,
        **study,
    )
    yield Check(
        f"{supports}_omega_from_deflection",
        {"w": w, "q": LOAD, "m": MASS},
        omegas.limit[0],
        reason=between_nodes,
        **study,
    )


def draw(figure: "matplotlib.figure.Figure") -> None:
    x = np.linspace(0, LENGTH)
    for panel, (supports, held) in enumerate(HELD.items(), start=221):
        axes = sketch.canvas(figure, panel, supports)
        axes.set(xlim=(-0.6, LENGTH + 0.6), ylim=(-1.3, 1.1))
        nodes, _, deflection = solve(supports, 8)
        sag = hermite.sampling(nodes, x) @ deflection
        axes.plot(x, -0.6 * sag / sag.max(), "--", color=sketch.ACCENT)
        axes.plot(x, 0 * x, color=sketch.INK, lw=2.5)
        for at in np.linspace(0.25, LENGTH - 0.25, 10):
            sketch.arrow(axes, (at, 0.65), (at, 0.03))
        sketch.label(axes, (LENGTH / 2, 0.9), "$q$", sketch.LOAD)
        sketch.label(axes, (0.2 * LENGTH, -0.7), "$EI$, $m$")
        sketch.label(axes, (x[sag.argmax()], -0.3), "$w$", sketch.ACCENT)
        sketch.dimension(axes, (0, -1.1), (LENGTH, -1.1), "$l$")
        for end, freedom, outward in [(0, 0, -0.2), (LENGTH, -2, 0.2)]:
            if freedom + 1 in held:
                sketch.clamp(axes, (end, 0), (outward, 0))
            elif freedom in held:
                sketch.pin(axes, (end, 0), 0.4)


def verify(functions: ModuleType) -> Iterator[Finding]:
    caption = "The four kinds of support, and the deflection under the uniform load q."
    yield Figure(caption, draw, size=(7.0, 3.2), lead=True)
    for supports in HELD:
        yield from checks(supports)
    yield Limit("n", low=1)
    yield from (Limit(name, low=0) for name in ("l", "EI", "m", "w"))
    yield Limit("q", low=0, functions=["*_from_deflection"])
    for supports, (printed, cause) in PRINTED.items():
        K = getattr(functions, f"{supports}_omega_from_deflection")(1.0, 1.0, 1.0) ** 2
        yield Published(f"K, {supports}", printed, K, 5e-6, cause)
