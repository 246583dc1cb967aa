"""The purlin's midline by quadrature, with the flange and lip found by search."""

from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from ..findings import Check, Figure, Finding, Limit, Published, Refusal
from ..models import sketch

if TYPE_CHECKING:
    import matplotlib.figure

GAUSS = np.array([1 - 3**-0.5, 1 + 3**-0.5]) / 2


def midline(h: float, slope: float, flange: float, lip: float) -> NDArray[np.complex128]:
    """Return the six corners as x + iy: drawn upright, then tilted with the roof."""
    upper = np.cumsum([1j * h, -flange, lip * np.exp(1.25j * np.pi)])
    return np.asarray(np.concatenate([-upper[::-1], upper]) * np.exp(-1j * np.arctan(slope)))


def integrals(corners: NDArray[np.complex128]) -> NDArray[np.float64]:
    """Return the length, Ix, Iy and Ixy per unit thickness, by Gauss points on each side."""
    sides = np.diff(corners)[:, None]
    points = corners[:-1, None] + sides * GAUSS
    x, y = points.real, points.imag
    return np.array([np.sum(np.abs(sides) / 2 * f) for f in (x**0, y**2, x**2, x * y)])


def balanced_flange(h: float, slope: float) -> float:
    def torque(flange: float) -> float:
        root, edge = midline(h, slope, flange, 0)[3:5].real
        return float((1 - GAUSS) @ (root + GAUSS * (edge - root)))

    return float(brentq(torque, 0, h, xtol=1e-16))


def product_of_inertia(lip: float, h: float, slope: float) -> float:
    return float(integrals(midline(h, slope, balanced_flange(h, slope), lip))[3])


def section(h: float, slope: float) -> list[float]:
    """Return the flange, the lip, and A, Ix and Iy per unit thickness."""
    flange = balanced_flange(h, slope)
    lip = brentq(product_of_inertia, 0, h / 2, args=(h, slope), xtol=1e-16)
    return [flange, lip, *integrals(midline(h, slope, flange, lip))[:3]]


def draw(figure: "matplotlib.figure.Figure") -> None:
    slope = 0.15
    flange, lip, *_ = section(1.0, slope)
    corners = midline(1.0, slope, flange, lip)
    axes = sketch.canvas(figure)
    axes.plot(corners.real, corners.imag, color=sketch.ACCENT, lw=3)
    rafter = corners[2] - 0.03j + np.array([-1.2, 1.6]) * (1 - 1j * slope)
    axes.plot(rafter.real, rafter.imag, color=sketch.INK)
    sketch.label(axes, (-1.0, -1.1), r"slope $=\tan\alpha$")
    axes.plot([-0.8, 0.8, np.nan, 0, 0], [0, 0, np.nan, -1.3, 1.0], "-.", color=sketch.INK, lw=0.6)
    sketch.arrow(axes, (0, 1.55), (0, 1.05), "load")
    sketch.dimension(axes, (0.35, -0.05), (0.5, 0.94), "$h$")
    for at, text in [((0.9, 0), "$x$"), ((0, -1.4), "$y$"), ((-0.2, 1.17), "$b$")]:
        sketch.label(axes, at, text)
    sketch.label(axes, (-0.5, 0.98), "lip")


def verify(functions: ModuleType) -> Iterator[Finding]:
    caption = "The purlin on its rafter, with the principal axes level and upright."
    yield Figure(caption, draw, size=(5.0, 3.6), lead=True)
    h, slope, t = np.array([0.1, 1.0, 0.08, 0.15]), np.array([0.01, 0.1, 0.15, 0.19]), 0.002
    flange, lip, *properties = np.transpose(list(map(section, h, slope)))
    model = "Gauss quadrature along the midline"
    yield Check("flange_width", {"h": h, "slope": slope}, flange, model=model)
    yield Check("lip_length", {"h": h, "slope": slope}, lip, model=model)
    for name, values in zip(["area", "inertia_x", "inertia_y"], properties, strict=True):
        yield Check(name, {"h": h, "slope": slope, "t": t}, t * values, model=model)

    steepest = brentq(lambda slope: product_of_inertia(0, 1.0, slope), 0.1, 0.3)
    yield Limit("slope", low=0, high=steepest)
    yield Refusal("*", {"slope": [0.25, 0.5, 1, 3, 30]}, "the axis leans too far even with no lip")
    yield from (Limit(name, low=0) for name in "ht")
    yield Published("steepest slope", 0.1987, steepest, 5e-5)
    angle = np.degrees(np.arctan(steepest))
    yield Published("steepest roof by the article's inequality (1), degrees", 11.2378, angle, 5e-5)
    example = "by the article's formulas, for h = 1 and tan(alpha) = 0.1"
    yield Published(f"flange {example}", 0.3, functions.flange_width(1.0, 0.1), 5e-7)
    yield Published(f"lip {example}", 0.077388, functions.lip_length(1.0, 0.1), 5e-7)
    for name, value in [("area", 2.754776), ("inertia_x", 1.427052), ("inertia_y", 0.020701)]:
        yield Published(
            f"{name} over t {example}", value, getattr(functions, name)(1.0, 0.1, 1.0), 5e-7
        )
