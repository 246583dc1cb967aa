"""The meridian of a shell, with its symbols."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...problems.errors import InputError
from ...problems.shell import CompoundShell, Shell
from ...problems.spelling import suggestion
from ..findings import Figure
from ..models.sketch import INK, SOLID, canvas, clamp, pin
from .variants import varied

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

_COLOURS = ("#1f6fb2", "#e08a00", "#2e8b57", "#7b4fa3")
_LONGEST_TEXT = 46


def sketch(
    shell: Shell | CompoundShell,
    *,
    n: int | None = None,
    m: int | None = None,
    values: Mapping[str, float] | None = None,
) -> Figure:
    """Return the picture of a shell, or raise InputError. `values` changes its parameters."""
    if n is not None or m is not None:
        raise InputError(f"{shell.name} is a shell, which has no n or m. Leave them out.")
    for name, value in (values or {}).items():
        if name not in shell.values:
            raise InputError(f"unknown parameter {name!r}. {suggestion(name, shell.values)}")
        if not 1e-30 <= value <= 1e30:
            raise InputError(f"{name} = {value}, but a parameter lies in 1e-30 .. 1e30.")
    if values:
        given = shell.values | dict(values)
        shell = varied(shell, {p: float(given[p.name]) for p in shell.parameters})
    caption = f"The meridian, on its {shell.support} base."
    return Figure(
        caption, partial(_draw, shell), (7.5, max(4.0, 1.1 * len(shell.parts))), lead=True
    )


def _draw(shell: Shell | CompoundShell, figure: "matplotlib.figure.Figure") -> None:
    title = ",  ".join(f"{name} = {value:.4g}" for name, value in shell.values.items())
    axes = canvas(figure)
    axes.set_title(title, fontsize="medium", wrap=True)
    curves = [part.points(part.divide(96)) for part in shell.parts]
    radii, heights = np.hstack(curves)
    size = max(2 * radii.max(), np.ptp(heights))
    for number, (part, (r, z)) in enumerate(zip(shell.parts, curves, strict=True)):
        colour = _COLOURS[number % len(_COLOURS)]
        width = 2 * np.clip(part.number(part.thickness), 0.4, 2.5)
        axes.plot(
            r, z, color=colour, lw=width, label=_legend(part, isinstance(shell, CompoundShell))
        )
        axes.plot(-r, z, color=SOLID, lw=width)
        axes.plot(r[[0, -1]], z[[0, -1]], "o", color=INK, markersize=3, zorder=3)
    _axis_and_radius(axes, heights[-1], heights[0], radii[-1], size)
    _support(axes, shell.support, (radii[-1], heights[-1]), size / 22)
    legend = figure.legend(loc="outside right center", frameon=False, labelspacing=1.2, fontsize=9)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _legend(part: Shell, is_named: bool) -> str:
    u = part.coordinate
    lines = [part.name] * is_named
    lines += [f"{key} = {form}" for key, form in (("r", part.r), ("z", part.z)) if key != u.name]
    lines += [f"top: {u} = {part.top}", f"base: {u} = {part.base}"]
    lines += [f"thickness × {part.thickness}"] * (part.thickness != 1)
    plain = (line.replace("**", "^") for line in lines)
    return "\n".join(t if len(t) <= _LONGEST_TEXT else f"{t[: _LONGEST_TEXT - 1]}…" for t in plain)


def _axis_and_radius(axes: "Axes", low: float, high: float, radius: float, size: float) -> None:
    style = {"arrowstyle": "<|-", "color": INK, "lw": 0.7, "shrinkA": 0}
    for name, tip in (("z", (0, high + size / 8)), ("r", (radius + size / 5, low))):
        axes.annotate(
            name, (0, low), tip, arrowprops=style, ha="center", va="center", style="italic"
        )
        axes.update_datalim([tip])


def _support(axes: "Axes", support: str, at: tuple[float, float], size: float) -> None:
    x, y = at
    if support in ("clamped", "guided"):
        clamp(axes, at, (0, -size / 2))
    else:
        pin(axes, at, size)
    if support in ("roller", "guided"):
        depth = y - size * (1.25 if support == "roller" else 0.8)
        axes.plot([x - 1.3 * size, x + 1.3 * size], [depth, depth], color=INK)
