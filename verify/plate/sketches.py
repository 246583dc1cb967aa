"""Pictures of the plates, with their symbols."""

from typing import TYPE_CHECKING

import numpy as np

from ..models import sketch
from ..models.sketch import INK, LOAD, SOLID, TINT

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_rectangle(figure: "Figure") -> None:
    axes = sketch.canvas(figure)
    sketch.block(axes, (0, 0), (4, 3), TINT)
    for x in (0.12, 3.88):
        axes.plot([x, x], [0, 3], "--", color=INK, lw=0.9)
    axes.fill([0, 4, 4, 0], [0, 0, -0.18, -0.18], fill=False, hatch="//////", ec=INK, lw=0)
    for at, text in (((0.35, 1.5), "s"), ((2, 0.22), "c"), ((3.65, 1.5), "s"), ((2, 2.78), "f")):
        sketch.label(axes, at, text)
    sketch.dimension(axes, (0, 3.35), (4, 3.35), "$a$")
    sketch.dimension(axes, (4.35, 0), (4.35, 3), "$b$")
    for tip, name in (((5.1, 0), "$x$"), ((0, 4.0), "$y$")):
        axes.annotate(
            name,
            (0, 0),
            tip,
            arrowprops={"arrowstyle": "<|-", "color": INK, "lw": 0.7, "shrinkB": 0},
            ha="center",
            va="center",
        )
        axes.update_datalim([tip])
    sketch.label(axes, (2, 1.5), "$q$", LOAD)


def draw_section(has_hole: bool, figure: "Figure") -> None:
    """Draw a cut through the axis of a round plate."""
    axes, inner = sketch.canvas(figure), 1.0 * has_hole
    for side in (-1, 1):
        sketch.block(axes, (side * inner, 0), (side * 3, 0.14), SOLID)
        sketch.clamp(axes, (side * 3, 0.07), (side * 0.16, 0))
        for x in np.arange(inner + 0.25, 3, 0.5):
            sketch.arrow(axes, (side * x, 0.7), (side * x, 0.14))
    axes.plot([0, 0], [-1.2, 1.1], "-.", color=INK, lw=0.7)
    sketch.label(axes, (2, 0.9), "$q$", LOAD)
    sketch.dimension(axes, (0, -0.95), (3, -0.95), "$b$" if has_hole else "$a$")
    sketch.dimension(axes, (-2, -0.5), (0, -0.5), "$r$")
    if has_hole:
        sketch.dimension(axes, (0, -0.5), (inner, -0.5), "$a$")
