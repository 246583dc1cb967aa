"""The column as a three-dimensional elastic solid."""

from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import brentq

from ..findings import Check, Figure, Finding, Limit, Published, Refusal
from ..models import hermite, sketch
from ..models.prism import Array, load_prism

if TYPE_CHECKING:
    import matplotlib.figure

B, H = 0.35, 0.8
SOLID: dict[str, Any] = {
    "model": "quadratic tetrahedra between rigid end plates",
    "finite_elements": True,
    "tolerance": 1e-11,
    "reason": "round-off, amplified by solving for the displacements and differentiating them",
}
# Force positions and lateral moments. In the last two the moment overturns the eccentricity.
X0, Y0, MOMENTS = np.array(
    [(0.1, 0.15, 0), (-0.12, 0.05, 9e3), (0.02, -0.3, -2e4), (-0.01, -0.2, 3e4)]
).T


def unit_stresses() -> tuple[Array, Array]:
    """Return the section's corners, and their stresses under each of three unit resultants."""
    grid = [[-B / 2, B / 2], [-H / 2, H / 2], [0, 0.5]]
    responses = [load_prism(grid, np.ones_like, unit) for unit in np.eye(3)]
    points = responses[0].points[:2].reshape(2, -1)
    corners, first = np.unique(points, axis=1, return_index=True)
    return corners, np.array([response.stress.ravel()[first] for response in responses])


def solid_checks() -> Iterator[Finding]:
    (x, y), unit = unit_stresses()

    def stresses(F: float, x0: float, y0: float, M: float = 0) -> Array:
        return np.asarray(-np.array([F, F * x0 + M, F * y0]) @ unit)

    def capacity(strength: float, *load: float) -> float:
        def excess(F: float) -> float:
            return float(np.max(stresses(F, *load) / strength) - 1)

        return float(brentq(excess, 0, 1e9, rtol=1e-15))

    loads = list(zip(X0, Y0, MOMENTS, strict=True))
    section = {"x0": X0, "y0": Y0, "b": B, "h": H}
    expected = np.transpose([stresses(4e5, *load) for load in loads])
    inputs = {"x": x[:, None], "y": y[:, None], "F": 4e5, **section, "M": MOMENTS}
    yield Check("stress", inputs, expected, scale=np.abs(expected).max(), **SOLID)
    for kind, strength in [("compression", -3e7), ("tension", 3e6)]:
        forces = [capacity(strength, *load) for load in loads]
        inputs = {"R": abs(strength), **section, "M": MOMENTS}
        yield Check(f"{kind}_capacity", inputs, forces, **SOLID)

    def kern_ratio(x0: float, y0: float) -> float:
        edge = brentq(lambda part: stresses(1, part * x0, part * y0).max(), 0, 9, xtol=1e-15)
        return float(1 / edge)

    yield Check("kern_ratio", section, list(map(kern_ratio, X0, Y0)), **SOLID)
    plane = np.linalg.lstsq(np.array([x**0, x, y]).T, stresses(4e5, 0.1, -0.2, 8e3))[0]
    inputs = {"e": np.array([0.1 + 8e3 / 4e5, -0.2]), "b": np.array([B, H])}
    yield Check("neutral_intercept", inputs, -plane[0] / plane[1:], **SOLID)

    section_modulus = 1 / np.abs(unit[1]).max()
    yield Limit(
        "M",
        low=lambda given: -given["R"] * section_modulus,
        high=lambda given: given["R"] * section_modulus,
        functions=["*_capacity"],
    )
    kern_edge = np.array([X0, Y0]) / list(map(kern_ratio, X0, Y0))
    for part in (0.5, 1.0009):
        inputs = {"x0": part * kern_edge[0], "y0": part * kern_edge[1], "b": B, "h": H, "M": 0}
        yield Refusal("tension_capacity", inputs, "the force is in the kern, or within 0.1 % of it")


def limits() -> Iterator[Finding]:
    yield Limit("x", low=lambda given: -given["b"] / 2, high=lambda given: given["b"] / 2)
    yield Limit("y", low=lambda given: -given["h"] / 2, high=lambda given: given["h"] / 2)
    yield Limit("s", low=0, high=lambda given: given["L"])
    yield Limit("R", low=0)
    yield from (Limit(size, low=0, functions=["kern_ratio", "*_capacity"]) for size in "bh")
    yield Refusal("neutral_intercept", {"e": 0}, "the stress is uniform along that axis")


def lateral_moment_check() -> Check:
    """Clamp the column at each level in turn, and read the moment from the reaction."""
    L, q_top, q_base, levels = 4.0, 5e3, -2e3, [0.5, 2.2, 4.0]
    moments = []
    for s in levels:
        gradient = (q_base - q_top) / L
        load = hermite.mass([0, s]) @ [q_top, gradient, q_top + gradient * s, gradient]
        stiffness = hermite.bending([0, s]).toarray()
        moments.append(stiffness[3, :2] @ np.linalg.solve(stiffness[:2, :2], load[:2]) - load[3])
    inputs: dict[str, Any] = {"s": levels, "L": L, "q_top": q_top, "q_base": q_base}
    return Check(
        "lateral_moment",
        inputs,
        moments,
        model="a Hermite beam element, exact here",
        finite_elements=True,
    )


def published(functions: ModuleType) -> Iterator[Finding]:
    top = {"x0": 0.125, "y0": 0.1875, "b": 0.5, "h": 0.75}
    cause = "the area loses a square, k^2 + 1 is replaced by its root, and MN are written as kN"
    for kind, strength, printed in [("compression", 50e3, 7.6), ("tension", 5e3, 1.1)]:
        force = getattr(functions, f"{kind}_capacity")(strength, **top)
        yield Published(f"tapered column, top, capacity in {kind}, kN", printed, force, 0.05, cause)

    post = {"x0": 0.1, "y0": 0.15, "b": 0.4, "h": 0.6}
    moment = functions.lateral_moment(s=4.0, L=4.0, q_top=5.0, q_base=0.0)
    yield Published(
        "post, capacity, kN",
        0.6,
        functions.compression_capacity(100e3, **post),
        0.05,
        "the strength of 100 MPa enters as 10 kPa",
    )
    yield Published(
        "post, capacity with the lateral load, kN",
        0.1,
        functions.compression_capacity(100e3, **post, M=moment),
        0.05,
        "the same strength, and the moment is scaled up with F instead of held fixed",
    )
    yield Published("post, shift of the kern at the base, m", 1.33333, moment / 20, 5e-6)
    yield Published(
        "post, neutral line on y, m", -0.2, functions.neutral_intercept(0.15, 0.6), 5e-4
    )
    yield Published(
        "post, neutral line on x, m", -0.13, functions.neutral_intercept(0.1, 0.4), 5e-3
    )
    yield Published("post, kern on y, m", 0.1, 1 / functions.kern_ratio(0.0, 1.0, 0.4, 0.6), 5e-4)


def draw(figure: "matplotlib.figure.Figure") -> None:
    axes = sketch.canvas(figure, 121)
    sketch.block(axes, (-0.4, 0), (0.4, 3))
    sketch.clamp(axes, (0, 0), (0, -0.25))
    sketch.arrow(axes, (0.25, 3.7), (0.25, 3), "$F$")
    for height in np.linspace(0.3, 2.95, 6):
        sketch.arrow(axes, (-0.7 - 0.22 * height, height), (-0.4, height))
    sketch.label(axes, (-1.3, 3.25), r"$q_\mathrm{top}$", sketch.LOAD)
    sketch.label(axes, (-1.2, 0.3), r"$q_\mathrm{base}$", sketch.LOAD)
    sketch.dimension(axes, (0.75, 1.6), (0.75, 3), "$s$")
    sketch.dimension(axes, (1.15, 0), (1.15, 3), "$L$")
    axes.plot([-0.4, 0.4], [1.6, 1.6], "--", color=sketch.INK, lw=0.8)

    axes = sketch.canvas(figure, 122)
    sketch.block(axes, (-2, -3), (2, 3))
    axes.fill([2 / 3, 0, -2 / 3, 0], [0, 1, 0, -1], fc=sketch.TINT, ec=sketch.ACCENT)
    sketch.label(axes, (1.0, -0.9), "kern", sketch.ACCENT)
    axes.plot([-2.9, 1.0], [2.35, -3.5], "--", color=sketch.INK)
    sketch.label(axes, (-3.4, 2.7), "neutral line")
    axes.plot(1, 1.5, "o", color=sketch.LOAD)
    sketch.label(axes, (1, 2.1), "$(x_0, y_0)$", sketch.LOAD)
    for head, at, name in [((2.8, 0), (3.1, 0), "$x$"), ((0, 3.7), (0, 4.0), "$y$")]:
        sketch.arrow(axes, (0, 0), head, colour=sketch.INK)
        sketch.label(axes, at, name)
    sketch.dimension(axes, (-2, -3.9), (2, -3.9), "$b$")
    sketch.dimension(axes, (3.8, -3), (3.8, 3), "$h$")


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Figure("The column, and its section at s.", draw, size=(6.5, 3.4), lead=True)
    yield from solid_checks()
    yield lateral_moment_check()
    yield from limits()
    yield from published(functions)
