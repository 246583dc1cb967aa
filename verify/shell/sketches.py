"""Sketches of the shell problems that have no problem file."""

from typing import TYPE_CHECKING

import numpy as np

from ..findings import Figure
from ..models.sketch import ACCENT, INK, LOAD, TINT, arrow, block, canvas, clamp, dimension, label

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes


def tank_sketch() -> Figure:
    def draw(figure: "matplotlib.figure.Figure") -> None:
        axes = canvas(figure)
        axes.fill_between([-3, 3], 0, 3.5, fc=TINT)
        for side in (-1, 1):
            block(axes, (side * 2.88, 0), (side * 3.12, 3.5))
            clamp(axes, (side * 3, 0), (0, -0.2))
        for height in np.linspace(0.2, 2.6, 5):
            arrow(axes, (2.88 - 0.45 * (3.5 - height), height), (2.88, height))
        label(axes, (-1.5, 1.5), r"$\gamma$", ACCENT)
        label(axes, (3, 3.8), "$t$")
        _axis(axes, -0.8, 3.9)
        dimension(axes, (0, -0.6), (3, -0.6), "$R$")
        dimension(axes, (3.9, 0), (3.9, 3.5), "$d$")

    return Figure("A full tank, whose wall is clamped at its base.", draw, (5.0, 3.0), lead=True)


def edge_zone_sketch() -> Figure:
    def draw(figure: "matplotlib.figure.Figure") -> None:
        axes, radius, edge = canvas(figure), 4.0, 1.0

        def at(angle: float, outside: float = 0.0) -> tuple[float, float]:
            return (radius + outside) * np.sin(angle), (radius + outside) * np.cos(angle)

        angles = np.linspace(0, edge, 80)
        phase = 9 * (edge - angles)
        axes.plot(*np.transpose([at(x) for x in angles]), color=INK, lw=2.5)
        wave = map(at, angles, -0.55 * np.exp(-phase / 1.3) * (np.cos(phase) - np.sin(phase)))
        axes.plot(*np.transpose(list(wave)), "--", color=ACCENT)
        label(axes, at(0.8, -0.5), "$M_s$", ACCENT)
        label(axes, at(0.25, 0.25), "$t$")
        arrow(axes, at(edge - 0.04, 0.4), at(edge - 0.3, 0.4), colour=INK)
        label(axes, at(edge - 0.35, 0.42), "$s$")
        r, z = at(edge)
        arrow(axes, (r, z), (r + 0.8 * np.cos(edge), z - 0.8 * np.sin(edge)))
        label(axes, (r + 0.75, z - 0.6), "$N_s$", LOAD)
        axes.plot([0, r], [0, z], color=INK, lw=0.6)
        axes.plot(*np.transpose([at(x, 0.7 - radius) for x in angles]), color=INK, lw=0.6)
        label(axes, at(edge / 2, 0.98 - radius), r"$\phi$")
        _axis(axes, 0, radius + 0.3)
        dimension(axes, (0, z), (r, z), "$r$")

    caption = "The base of a shell, and the moment that dies away up the meridian."
    return Figure(caption, draw, (5.0, 3.2), lead=True)


def rings_sketch() -> Figure:
    def draw(figure: "matplotlib.figure.Figure") -> None:
        axes, z = canvas(figure), np.linspace(0, 3)
        r = 4 * 2 ** (-z / 3) - 0.1 * z * (3 - z)
        axes.fill_betweenx(z, -r, r, fc=TINT, alpha=0.5)
        axes.plot(r, z, -r, z, color=ACCENT, lw=2)
        _axis(axes, -0.7, 3.7)
        dimension(axes, (0, -0.45), (4, -0.45), "$r_1$")
        dimension(axes, (0, 3.45), (2, 3.45), "$r_2$")
        dimension(axes, (4.6, 0), (4.6, 3), "$H$")

    return Figure("A meridian is fitted between two rings.", draw, (5.0, 2.6), lead=True)


def _axis(axes: "Axes", low: float, high: float) -> None:
    axes.plot([0, 0], [low, high], "-.", color=INK, lw=0.6)
