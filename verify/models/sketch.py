"""The strokes from which pictures of problems are drawn."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike
from sympy.printing.latex import greek_letters_set, translate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, LOAD, ACCENT, SOLID, TINT = "#222222", "#c0392b", "#1f6fb2", "#d9d9d9", "#cfe3f5"

Point = tuple[float, float]


def canvas(figure: "Figure", panel: int = 111, title: str = "") -> "Axes":
    """Add a panel that is drawn to scale and has no axes."""
    axes = figure.add_subplot(panel, aspect="equal")
    axes.set_axis_off()
    axes.set_title(title, fontsize="medium")
    axes.margins(0.1)
    return axes


@lru_cache(maxsize=256)
def lettered(expression: sp.Expr) -> str:
    """Return an expression as Matplotlib's mathematics or, if that cannot set it, as text."""
    from matplotlib.mathtext import MathTextParser

    names = {symbol: _name(symbol.name) for symbol in expression.free_symbols}
    # By the blanks SymPy tells a product, which it must not put bare after a slash.
    latex = sp.latex(expression, symbol_names=names, fold_short_frac=True, mul_symbol=r" \, ")
    try:
        MathTextParser("path").parse(text := f"${latex}$")
    except ValueError:
        return str(expression).replace("**", "^").replace("*", " ")
    return text


def _name(name: str) -> str:
    head, *scripts = (
        translate(part) if part.lower() in greek_letters_set else part
        for part in re.split(r"_|(?<=[^\d_])(?=\d+$)", name)
    )
    return f"{{{head}}}_{{{','.join(scripts)}}}" if any(scripts) else head


def block(axes: "Axes", corner: Point, opposite: Point, colour: str = SOLID) -> None:
    (left, bottom), (right, top) = corner, opposite
    axes.fill([left, right, right, left], [bottom, bottom, top, top], fc=colour, ec=INK)


def label(axes: "Axes", at: Point, text: str, colour: str = INK) -> None:
    axes.text(*at, text, color=colour, ha="center", va="center")
    axes.update_datalim([at])


def arrow(axes: "Axes", tail: Point, head: Point, text: str = "", colour: str = LOAD) -> None:
    """Draw an arrow with its text behind the tail."""
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 2, "shrinkB": 0}
    axes.annotate(text, head, tail, arrowprops=style, color=colour, ha="center", va="center")
    axes.update_datalim([tail, head])


def dimension(axes: "Axes", start: Point, end: Point, text: str) -> None:
    style = {"arrowstyle": "<->", "color": INK, "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", start, end, arrowprops=style)
    x, y = np.add(start, end) / 2
    axes.text(x, y, text, ha="center", va="center", bbox={"fc": "white", "ec": "none", "pad": 1})
    axes.update_datalim([start, end])


def pin(axes: "Axes", at: Point, size: float) -> None:
    x, y = at
    axes.fill([x, x - size / 2, x + size / 2], [y, y - size, y - size], fc="white", ec=INK)


def clamp(axes: "Axes", at: Point, outward: ArrayLike) -> None:
    """Draw a hatched wall through a point. `outward` points into it and gives its depth."""
    depth = np.asarray(outward, dtype=float)
    along = 2.5 * depth[::-1] * (1, -1)
    corners = at + np.array([-along, along, along + depth, depth - along])
    axes.fill(*corners.T, fill=False, hatch="//////", ec=INK, lw=0)
    axes.plot(*corners[:2].T, color=INK)
