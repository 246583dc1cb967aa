"""Sketches of the endless beam on its foundation, and of the span that a force crosses."""

from typing import TYPE_CHECKING

import numpy as np

from ..findings import Figure
from ..models.sketch import ACCENT, INK, LOAD, TINT, arrow, block, canvas, dimension, label, pin

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

_END, _DEPTH, _GROUND = 5.0, 0.1, -1.1


def track_sketch(
    caption: str,
    *,
    force: str = "$P$",
    beam: str = "$EI$, $m$",
    is_moving: bool = True,
    is_spread: bool = False,
    is_pasternak: bool = False,
) -> Figure:
    """`force` and `beam` are the texts beside them."""

    def draw(figure: "matplotlib.figure.Figure") -> None:
        axes = canvas(figure)
        axes.margins(0.02, 0.1)
        block(axes, (-_END, -_DEPTH), (_END, _DEPTH))
        label(axes, (3.4, 0.45), beam)
        _foundation(axes, -0.35 if is_pasternak else -_DEPTH)
        if is_pasternak:
            block(axes, (-_END, -0.35), (_END, -_DEPTH), TINT)
            label(axes, (_END + 0.3, -0.45), "$G$", ACCENT)
            for side in (-1, 1):
                arrow(axes, (side * _END, 0), (side * (_END + 0.9), 0))
                label(axes, (side * (_END + 0.5), 0.35), "$N$", LOAD)
        if is_spread:
            for x in np.linspace(-1, 1, 6):
                arrow(axes, (x, 0.9), (x, _DEPTH))
            dimension(axes, (-1, 1.15), (1, 1.15), "$L$")
            label(axes, (0, 1.65), force, LOAD)
        else:
            arrow(axes, (0, 1.65), (0, _DEPTH), force)
        if is_moving:
            _speed(axes, 1.2 if is_spread else 0.2)
            dimension(axes, (-4, _GROUND - 0.95), (0, _GROUND - 0.95), r"$V\,t$")
            axes.vlines([-4, 0], _GROUND - 1.1, _GROUND - 0.3, color=INK, lw=0.5)
        _origin(axes, -4 if is_moving else 0, _GROUND - 0.5)

    return Figure(caption, draw, (6.0, 2.4), lead=True)


def span_sketch() -> Figure:
    def draw(figure: "matplotlib.figure.Figure") -> None:
        axes = canvas(figure)
        axes.margins(0.02, 0.1)
        block(axes, (-_END, -_DEPTH), (_END, _DEPTH))
        for side in (-1, 1):
            pin(axes, (side * _END, -_DEPTH), 0.4)
        label(axes, (3.2, 0.45), r"$EI$, $m$, $\zeta$")
        arrow(axes, (-1, 1.65), (-1, _DEPTH), "$P$")
        _speed(axes, -0.8)
        dimension(axes, (-_END, 0.6), (-1, 0.6), r"$V\,t$")
        _origin(axes, -_END, -0.85)
        dimension(axes, (-_END, -1.35), (_END, -1.35), "$L$")

    return Figure("The force enters the span at t = 0.", draw, (6.0, 2.1), lead=True)


def _foundation(axes: "Axes", top: float) -> None:
    """Springs and dashpots take turns."""
    middle = (top + _GROUND) / 2
    for x in np.arange(0.5 - _END, _END, 2):
        zigzag = x + 0.15 * np.array([0, 0, 1, -1, 1, -1, 0, 0])
        axes.plot(zigzag, np.linspace(top, _GROUND, 8), color=INK, lw=0.9)
        pot = x + 1 + 0.16 * np.array([-1, -1, 1, 1]), middle + 0.15 * np.array([1, -1, -1, 1])
        axes.plot(*pot, color=INK, lw=0.9)
        axes.vlines([x + 1] * 2, [middle, _GROUND], [top, middle - 0.15], color=INK, lw=0.9)
        axes.hlines(middle, x + 0.9, x + 1.1, color=INK, lw=1.4)
    label(axes, (1.9, middle), "$k$")
    label(axes, (2.9, middle), "$c$")
    axes.fill_between([-_END, _END], _GROUND - 0.15, _GROUND, fc="none", hatch="//////", lw=0)
    axes.hlines(_GROUND, -_END, _END, color=INK, lw=0.9)


def _speed(axes: "Axes", tail: float) -> None:
    arrow(axes, (tail, 1.0), (tail + 1, 1.0), colour=INK)
    label(axes, (tail + 1.3, 1.0), "$V$")


def _origin(axes: "Axes", x: float, height: float) -> None:
    axes.vlines(x, height - 0.2, height + 0.2, color=INK, lw=0.7)
    arrow(axes, (x - 0.05, height), (x + 1.2, height), colour=INK)
    label(axes, (x + 1.45, height), "$x$")
