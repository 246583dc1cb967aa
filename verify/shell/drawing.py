"""The meridian of a shell, with its symbols."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from ...problems.errors import InputError
from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import largest_radius
from ...problems.shell.varying import with_values
from ..findings import Figure
from ..models.sketch import INK, SOLID, TINT, canvas, clamp, dimension, lettered, pin

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

_COLOURS = ("#1f6fb2", "#e08a00", "#2e8b57", "#7b4fa3")
_MOST_OPERATIONS = 20  # in a formula that is written out
_MOST_IN_DIMENSION = 3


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
    shell = with_values(shell, values or {})
    caption = f"The meridian, on its {shell.support} support."
    size = (6.0, max(3.6, 1.1 * len(shell.parts)))
    return Figure(caption, partial(_draw, shell), size, lead=True, points=list(_points(shell)))


def _points(shell: Shell | CompoundShell) -> Iterator[dict[str, float]]:
    """Yield the middle and the edges of each part, of a usual wall, with liquid up to the top."""
    level = max(float(part.points(part.divide(16))[1].max()) for part in shell.parts)
    wall = {"thickness": float(f"{largest_radius(shell.parts) / 100:.1g}"), "poisson": 0.3}
    for part in shell.parts:
        u, (top, base) = part.coordinate.name, part.span
        given = shell.values | {f"{u}_top": top, f"{u}_base": base, shell.free_name("level"): level}
        for share in (0.5, 1e-6, 1 - 1e-6):
            yield wall | given | {u: top + share * (base - top)}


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
        axes.plot(r, z, color=colour, lw=width, label=_legend(part))
        axes.fill_betweenx(z, -r, r, fc=TINT, alpha=0.35)
        axes.plot(-r, z, color=SOLID, lw=width)
        axes.plot(r[[0, -1]], z[[0, -1]], "o", color=INK, markersize=3, zorder=3)
    _axis_and_radius(axes, heights[-1], heights[0], radii[heights == heights[-1]].max(), size)
    edges = [(radii[0], heights[0]), *((r[-1], z[-1]) for r, z in curves)]
    _support(axes, shell.support, edges[shell.fittings.held], size / 22)
    for edge, area in shell.fittings.rings.items():
        axes.plot(*edges[edge], "s", color=INK, markersize=7, zorder=4)
        axes.annotate(_written(area), edges[edge], (8, 4), textcoords="offset points", size=11)
    if isinstance(shell, CompoundShell):
        _dimensions(axes, shell, radii.max(), size / 8)
        figure.legend(loc="outside right center", frameon=False, labelspacing=1.2, fontsize=10)
    else:
        _edges_and_equations(axes, shell)


def _legend(part: Shell) -> str:
    u = lettered(part.coordinate)
    lines = [
        part.name,
        *_equations(part),
        f"{u} from {_written(part.top)} to {_written(part.base)}",
    ]
    return "\n".join(lines + [f"thickness × {_written(part.thickness)}"] * (part.thickness != 1))


def _equations(part: Shell) -> list[str]:
    forms = {"r": part.r, "z": part.z}
    return [f"${key}$ = {_written(x)}" for key, x in forms.items() if key != part.coordinate.name]


def _written(form: sp.Expr) -> str:
    return lettered(form) if sp.count_ops(form) <= _MOST_OPERATIONS else "(see the file)"


def _edges_and_equations(axes: "Axes", shell: Shell) -> None:
    """The functions of a shell in one piece take the coordinates of its edges as arguments."""
    for edge, u in zip(("top", "base"), shell.span, strict=True):
        r, z = map(float, shell.points(u))
        name = lettered(sp.Symbol(f"{shell.coordinate.name}_{edge}"))
        axes.annotate(name, (r, z), (6, 6), textcoords="offset points", size=11)
    text = ",   ".join(_equations(shell))
    axes.text(0.5, 0, text, transform=axes.transAxes, ha="center", va="top", size=12)


def _dimensions(axes: "Axes", shell: CompoundShell, widest: float, gap: float) -> None:
    """State each part's height and the base's radius, where they are short formulas."""

    def state(length: sp.Expr, start: tuple[float, float], end: tuple[float, float]) -> None:
        is_plain = length.free_symbols and sp.count_ops(length) <= _MOST_IN_DIMENSION
        is_finite = not length.has(sp.nan, sp.zoo, sp.oo, -sp.oo)
        if is_plain and is_finite and abs(value := shell.parts[0].number(length)) > gap / 2:
            dimension(axes, start, end, lettered(length if value > 0 else -length))

    for part in shell.parts:
        radii, (top, base) = part.points(part.span)
        rise = part.z.subs(part.coordinate, part.top) - part.z.subs(part.coordinate, part.base)
        state(sp.expand(rise), (-widest - gap, top), (-widest - gap, base))
    edge = int("base" not in part.poles)
    radius = part.r.subs(part.coordinate, (part.top, part.base)[edge])
    state(radius, (0, base - gap), (radii[edge], base - gap))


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
