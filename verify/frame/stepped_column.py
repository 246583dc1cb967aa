"""The column, and a frame of two of them, as beam elements."""

from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from ..findings import Check, Figure, Finding, Limit, Published, PublishedFormula
from ..models import sketch
from .plane_frame import Rod, solve_frame

if TYPE_CHECKING:
    import matplotlib.figure

# h1, h2, EI1, EI2
COLUMNS = np.array([(0.7, 0.3, 5.0, 1.0), (9.0, 4.5, 4e8, 6e7), (2.0, 3.0, 1e6, 3e6)])
CRANE, TOP = 3, 6  # the sway freedoms of the step and of the top
MODEL: dict[str, Any] = {
    "model": "Hermite beam elements, which are exact here",
    "finite_elements": True,
}


def column_stiffness(h1: float, h2: float, EI1: float, EI2: float, guided: bool) -> float:
    rods = [Rod((0, 1), EI1), Rod((1, 2), EI2)]
    held = [0, 1, 2] + [TOP + 2] * guided
    motions, _ = solve_frame([0, 1j * h1, 1j * (h1 + h2)], rods, held, np.eye(9)[TOP])
    return float(1 / motions[TOP])


def portal_sway(loaded: int, spring: float) -> float:
    """Return the sway of a portal with a flexible girder, under a unit force on one freedom."""
    joints = [0, 2j, 3j, 4 + 3j, 4 + 2j, 4]
    rods = [Rod((i, i + 1), EI) for i, EI in enumerate([5.0, 1.0, 8.0, 1.0, 5.0])]
    unit, feet = np.eye(18), [0, 1, 2, 15, 16, 17]
    return float(solve_frame(joints, rods, feet, unit[loaded], spring * unit[TOP])[0][TOP])


def published(functions: ModuleType) -> Iterator[Finding]:
    h1, h2, EI1, EI2, r, alpha = sp.symbols("h1 h2 EI1 EI2 r alpha", positive=True)
    H, excess = h1 + h2, EI1 / EI2 - 1
    lower, upper, cubed = (1 + part * excess for part in (h1 / H, h2 / H, (h2 / H) ** 3))
    guided = 12 * lower * EI1 / H**3 / (4 * upper * cubed - 3 * cubed**2)
    cause = "it has h1 for h2 in the numerator, and a cube for a square in the last bracket"
    yield PublishedFormula("formula (3)", "roof_spring", r * (1 - alpha) / alpha)
    yield PublishedFormula("formula (3a)", "free_stiffness", 3 * EI1 / (H**3 * cubed))
    yield PublishedFormula("formula (3b)", "guided_stiffness", guided, cause=cause)
    yield Published(
        "formula (3b): r H^3/EI1 for h2 = 0.3 H and EI1 = 5 EI2",
        round(float(guided.subs({h1: 0.7, h2: 0.3, EI1: 1, EI2: 0.2})), 4),
        functions.guided_stiffness(0.7, 0.3, 1.0, 0.2),
        5e-5,
        cause,
    )


def draw(figure: "matplotlib.figure.Figure") -> None:
    for panel, title in [(121, "free top"), (122, "guided top")]:
        axes = sketch.canvas(figure, panel, title)
        axes.set(xlim=(-1.5, 1.5), ylim=(-0.3, 3.5))
        sketch.block(axes, (-0.2, 0), (0.2, 2))
        sketch.block(axes, (-0.1, 2), (0.1, 3), sketch.TINT)
        sketch.clamp(axes, (0, 0), (0, -0.2))
        sketch.arrow(axes, (-1.1, 2.95), (-0.1, 2.95), "$Q$")
        for piece, bottom, top in [(1, 0, 2), (2, 2, 3)]:
            sketch.dimension(axes, (0.9, bottom), (0.9, top), f"$h_{piece}$")
            sketch.label(axes, (-0.55, (bottom + top) / 2), f"$EI_{piece}$")
    sketch.block(axes, (-0.4, 3), (0.4, 3.06), sketch.INK)
    axes.plot([-0.25, 0.25], [3.14, 3.14], "o", mfc="white", mec=sketch.INK)
    sketch.clamp(axes, (0, 3.22), (0, 0.2))


def verify(functions: ModuleType) -> Iterator[Finding]:
    caption = "The stiffness is the force Q over the sway of the top."
    yield Figure(caption, draw, size=(5.5, 3.2), lead=True)
    inputs = dict(zip(["h1", "h2", "EI1", "EI2"], COLUMNS.T, strict=True))
    for name, guided in [("free_stiffness", False), ("guided_stiffness", True)]:
        expected = [column_stiffness(h1, h2, EI1, EI2, guided) for h1, h2, EI1, EI2 in COLUMNS]
        yield Check(name, inputs, expected, **MODEL)
    springs = np.array([0.5, 3.0, 40.0])
    alone = portal_sway(CRANE, 0)
    alpha = [portal_sway(CRANE, spring) / alone for spring in springs]
    yield Check("roof_spring", {"r": 1 / portal_sway(TOP, 0), "alpha": alpha}, springs, **MODEL)
    yield Limit("alpha", low=0, high=1)  # a spring cannot add to the sway
    yield from (Limit(name, low=0) for name in (*inputs, "r"))
    yield from published(functions)
