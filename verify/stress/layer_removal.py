"""Etching replayed on a plane-stress strip that holds a known residual stress."""

from collections.abc import Callable, Iterator
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.polynomial import Chebyshev

from ..findings import Check, Claim, Figure, Finding, Limit, Published
from ..models import sketch
from ..models.prism import Array, load_prism

if TYPE_CHECKING:
    import matplotlib.figure

Profile = Callable[[Array], Array]

# In mm and MPa. The checks use a stubby strip, to keep the matrix well conditioned.
STUBBY = {"H": 2.0, "l": 6.0, "E": 70e3}
ARTICLE = {"H": 2.5, "l": 80.0, "E": 220e3}
ROUND_OFF: dict[str, Any] = {
    "model": "quadratic triangles in plane stress, with initial stress",
    "finite_elements": True,
    "tolerance": 1e-9,
    "reason": "round-off, amplified by the bending of a strip and by differences of deflections",
}


def etch(stress: Profile, edges: Array, strip: dict[str, float]) -> Callable[[float], float]:
    """Return the tip's deflection as a function of the depth removed.

    The stress is smooth between `edges`. Below the last one lies the linear stress that keeps
    the whole strip in equilibrium.
    """
    H, skin = strip["H"], edges[-1]
    points, weights = np.polynomial.legendre.leggauss(4)
    halves = np.diff(edges)[:, None] / 2
    x = edges[:-1, None] + halves * (1 + points)
    resultants = [np.sum(halves * weights * stress(x) * x**k) for k in (0, 1)]
    core_moments = [[(H**k - skin**k) / k for k in (j, j + 1)] for j in (1, 2)]
    level, gradient = -np.linalg.solve(core_moments, resultants)

    def initial(x: Array) -> Array:
        return np.where(x < skin, stress(x), level + gradient * x)

    def deflection(depth: float) -> float:
        grid = [[depth, *edges[edges > depth + 1e-9], H], [0, strip["l"]]]
        return load_prism(grid, lambda _: strip["E"], [0, 0], initial).sway

    return deflection


def measured_curve(stress: Profile, skin: float, strip: dict[str, float]) -> Chebyshev:
    deflection = etch(stress, np.array([0, skin]), strip)
    return Chebyshev.interpolate(np.vectorize(deflection), 11, [0, 0.95 * skin])


def readings(curve: Chebyshev, z: Array) -> dict[str, Array]:
    return {"z": z, "f": curve(z), "slope": curve.deriv()(z), "area": curve.integ(lbnd=0)(z)}


def checks() -> Iterator[Finding]:
    def peened(z: Array) -> Array:
        return -300 - 2500 * z + 9000 * z**2

    z = np.array([0.02, 0.1, 0.25, 0.36])
    yield Check(
        "residual_stress",
        {**readings(measured_curve(peened, 0.4, STUBBY), z), **STUBBY},
        peened(z),
        scale=500,
        tolerance=1e-7,
        reason="the slope comes from a polynomial through 12 computed deflections",
        model=ROUND_OFF["model"],
        finite_elements=True,
    )

    edges, layers = np.array([0, 0.1, 0.25, 0.5, 0.9]), np.array([400.0, -150.0, 220.0, -60.0])
    deflection = etch(lambda z: layers[np.searchsorted(edges[1:-1], z)], edges, STUBBY)
    f, delta = np.vectorize(deflection)(edges), np.diff(edges)
    N = np.cumsum(layers * delta) - layers * delta
    inputs = {"z": edges[:-1], "delta": delta, "f_before": f[:-1], "f_after": f[1:], "N": N}
    yield Check("layer_stress", {**inputs, **STUBBY}, layers, scale=400, **ROUND_OFF)

    z = np.array([0.05, 0.4, 1.0])
    f = np.vectorize(etch(lambda z: 300 - 350 * z, np.array([0, 1.2]), STUBBY))(z)
    inputs = {"z": z, "sigma_0": np.array(300.0), "sigma_z": 300 - 350 * z}
    yield Check("tip_deflection", {**inputs, **STUBBY}, f, **ROUND_OFF)


def limits() -> Iterator[Finding]:
    """Something of the strip must be left."""
    whole_depth = ["residual_stress", "tip_deflection"]
    yield Limit("z", low=0, high=lambda given: given["H"], functions=whole_depth)
    yield Limit("z", low=0, high=lambda given: given["H"] - given["delta"], functions=["layer_*"])
    yield from (Limit(name, low=0) for name in ("delta", "l", "E"))


def arccos_formula(edges: Array, deflections: Array) -> Array:
    """Apply the article's formula (7), in which deflections are negative increments."""
    H, l, E = ARTICLE.values()
    stresses, correction = [], 0.0
    for h, delta, f in zip(H - edges[1:], np.diff(edges), -np.diff(deflections), strict=True):
        stress = np.arccos(h / (h - 2 * f)) ** 2 * E * h**3 / (12 * delta * l**2) - correction
        stresses.append(stress)
        correction = 3 * stress * delta * (h - f) / h**2
    return np.array(stresses)


def published(functions: ModuleType) -> Iterator[Finding]:
    def machined(z: Array) -> Array:
        return 500 * (1 - z / 0.2)

    curve = measured_curve(machined, 0.2, ARTICLE)
    edges = np.linspace(0, 0.2, 11)
    middles = edges[1:] - 0.01
    by_article = arccos_formula(edges, curve(edges))
    recovered = functions.residual_stress(**readings(curve, middles), **ARTICLE)
    for layer in (0, 4, 9):
        yield Published(
            f"the article's arccos formula at {middles[layer]:.2f} mm, for a true stress of "
            "500 (1 - z/0.2 mm) MPa in an 80 x 2.5 mm steel strip",
            round(by_article[layer], 1),
            recovered[layer],
            0.05,
            "it treats the released force as an outside load on a beam-column, and corrects for "
            "the last layer only, where all earlier layers count",
        )
    error = np.abs(recovered - machined(middles)).max()
    yield Claim("residual_stress recovers that true stress to within 0.01 MPa.", bool(error < 0.01))

    def compare(figure: "matplotlib.figure.Figure") -> None:
        axes = figure.add_subplot(xlabel="depth, mm", ylabel="residual stress, MPa")
        axes.plot(edges, machined(edges), color=sketch.INK, label="true")
        axes.plot(middles, recovered, "o", color=sketch.ACCENT, label="residual_stress")
        axes.plot(middles, by_article, "x", color=sketch.LOAD, label="the article's formula")
        axes.legend()

    yield Figure("A known stress, recovered from finite-element deflections.", compare, (6.0, 3.2))


def draw(figure: "matplotlib.figure.Figure") -> None:
    axes = sketch.canvas(figure)
    x = np.linspace(0, 6)
    sag = -0.018 * x**2
    axes.fill_between(x, sag, sag + 0.45, fc=sketch.SOLID, ec=sketch.INK)
    axes.fill_between(x, sag + 0.45, sag + 0.7, fc="none", ec=sketch.ACCENT, ls="--")
    axes.plot([0, 6.4], [0, 0], ":", color=sketch.INK, lw=0.8)
    sketch.clamp(axes, (0, 0.35), (-0.22, 0))
    sketch.label(axes, (3, 0.85), "removed to the depth $z$", sketch.ACCENT)
    sketch.dimension(axes, (6.3, 0), (6.3, sag[-1]), "$f$")
    sketch.dimension(axes, (-0.5, 0), (-0.5, 0.7), "$H$")
    sketch.dimension(axes, (0, -0.95), (6, -0.95), "$l$")


def verify(functions: ModuleType) -> Iterator[Finding]:
    caption = "The strip after a layer in tension has been etched from its upper face."
    yield Figure(caption, draw, size=(7.0, 2.2), lead=True)
    yield from checks()
    yield from limits()
    yield from published(functions)
