"""The sketch of a beam with its symbols, and the diagrams of its functions."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from ...problems.beam.description import Beam, X
from ...problems.beam.layout import BeamLayout, Placed
from ...problems.beam.reading import check_instance
from ...problems.errors import InputError
from ..findings import Figure
from ..models.sketch import (
    ACCENT,
    INK,
    LOAD,
    SOLID,
    TINT,
    arrow,
    clamp,
    dimension,
    label,
    lettered,
    pin,
)
from .instances import BeamInstance, as_given
from .peaks import Peaks
from .statics import INFLUENCES

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

MOST_DRAWN = 100  # n
_WIDTH = 10.0  # of the drawn beam, in the units of all other sizes here
_SYMBOL = 0.3
_MOST_LABELS = 8  # of one kind; beyond that only the first is written


def sketch(
    beam: Beam,
    *,
    n: int | None = None,
    m: int | None = None,
    values: Mapping[str, float] | None = None,
) -> Figure:
    """Return the picture of the beam under each load case, or raise InputError."""
    if m is not None or (n is not None and not beam.uses_n):
        raise InputError(f"{beam.name} has no {'n' if m is None else 'm'}. Leave it out.")
    n = max(3, beam.n_min) if n is None else n
    if not beam.n_min <= n <= MOST_DRAWN:
        raise InputError(f"n = {n}, but {beam.name} is drawn for {beam.n_min} .. {MOST_DRAWN}.")
    check_instance(beam, n, values)
    return beam_figure(BeamInstance(beam, n, as_given(beam).values | dict(values or {})))


def beam_figure(instance: BeamInstance) -> Figure:
    cases = (item for item in instance.cases.items() if item[0] not in instance.beam.combinations)
    panels = {f"load case {case}": layout for case, layout in cases} or {"": instance.layout}

    def draw(figure: "matplotlib.figure.Figure") -> None:
        for row, (title, layout) in enumerate(panels.items(), start=1):
            axes = figure.add_subplot(len(panels), 1, row, aspect="equal")
            _Sketch(axes, instance, layout).draw()
            axes.set(xlim=(-0.9, _WIDTH + 0.9), ylim=(-1.85, 1.5))
            axes.set_axis_off()
            axes.set_title(title, fontsize="medium", loc="left")

    caption = f"The beam for n = {instance.n}." if instance.beam.uses_n else "The beam."
    places = np.interp([0.4, 0, 1], (0, 1), (instance.corners[0], instance.corners[-1])).tolist()
    points = [instance.inputs | {"x": x, "xi": places[0]} for x in places]
    return Figure(caption, draw, (7.0, 2.2 * len(panels)), lead=True, points=points)


class _Sketch:
    def __init__(self, axes: "Axes", instance: BeamInstance, layout: BeamLayout) -> None:
        self.axes, self.layout, self.ends = (
            axes,
            layout,
            (instance.corners[0], instance.corners[-1]),
        )

    def place(self, point: sp.Expr) -> float:
        return float(np.interp(self.layout.number(point), self.ends, (0, _WIDTH)))

    def draw(self) -> None:
        layout = self.layout
        for kind, items in (
            (self._segment, layout.segments),
            (self._support, layout.supports),
            (self._load, layout.loads),
        ):
            for k, item in enumerate(items):
                kind(
                    item,
                    len(items) <= _MOST_LABELS or k == 0 or items[k - 1].entry is not item.entry,
                )
        for hinge in layout.hinges:
            self.axes.plot(self.place(hinge.start), 0, "o", mfc="white", mec=INK, ms=6, zorder=5)
        for item in (*layout.hinges, *layout.masses)[: 2 * _MOST_LABELS]:
            text = ", ".join(lettered(item.amount(key)) for key in item.entry.amounts)
            label(self.axes, (self.place(item.start) - 0.3, 0.4), text, ACCENT)
        self.axes.plot(
            [self.place(m.start) for m in layout.masses],
            [0] * len(layout.masses),
            "o",
            color=ACCENT,
            ms=12,
            zorder=4,
        )
        if self.ends[0] <= 0 <= self.ends[1]:
            origin = self.place(sp.S.Zero)
            self.axes.vlines(origin, -1.8, -1.2, color=INK, lw=0.6)
            arrow(self.axes, (origin - 0.04, -1.68), (origin + 0.6, -1.68), colour=INK)
            label(self.axes, (origin + 0.75, -1.68), "$x$")
        pairs = list(pairwise(node.at for node in layout.nodes))
        for start, end in pairs[: len(pairs) if len(pairs) <= 2 * _MOST_LABELS else 0]:
            text = "∞" if (end - start).is_infinite else lettered(end - start)
            dimension(self.axes, (self.place(start), -1.35), (self.place(end), -1.35), text)

    def _segment(self, segment: Placed, is_labelled: bool) -> None:
        left, right = self.place(segment.start), self.place(segment.end)
        stiffnesses = [self.layout.number(other.amount("EI")) for other in self.layout.segments]
        depth = 0.03 + 0.05 * (self.layout.number(segment.amount("EI")) / max(stiffnesses)) ** 0.5
        self.axes.fill_between([left, right], -depth, depth, fc=SOLID, ec=INK, lw=0.8, zorder=3)
        if "foundation" in segment.entry.amounts:
            self.axes.fill_between([left, right], -0.35, 0, fc=TINT, ec=ACCENT, hatch="|||", lw=0)
        if is_labelled:
            words = [lettered(segment.amount(key)) for key in segment.entry.amounts]
            text = ", ".join(words)
            self.axes.text(
                (left + right) / 2, -1.0, text, ha="center", va="center", size="small", color=ACCENT
            )

    def _support(self, support: Placed, is_labelled: bool) -> None:
        x, amounts, axes = self.place(support.start), support.entry.amounts, self.axes
        is_held, is_clamped = (amounts.get(freedom) == sp.oo for freedom in ("deflection", "slope"))
        if is_clamped and is_held:
            clamp(axes, (x, 0), (0.15 if x > _WIDTH / 2 else -0.15, 0))
        elif is_clamped:
            axes.vlines([x - 0.06, x + 0.06], -_SYMBOL, _SYMBOL, color=INK)
        elif is_held:
            pin(axes, (x, -0.08), _SYMBOL)
        if "deflection" in amounts and not is_held:
            zigzag = x + 0.09 * np.array([0, 0, 1, -1, 1, -1, 0, 0, -1.5, 1.5])
            axes.plot(zigzag, [*np.linspace(0, -0.5, 8), -0.5, -0.5], color=INK, lw=0.9)
        if "slope" in amounts and not is_clamped:
            turn = np.linspace(0, 4 * math.pi, 60)
            axes.plot(
                x + turn / 55 * np.cos(turn), turn / 55 * np.sin(turn), color=INK, lw=0.8, zorder=4
            )
        springs = [lettered(support.amount(key)) for key in amounts if amounts[key] != sp.oo]
        name = " ".join([support.entry.name, *map(str, support.indices)]) * bool(support.entry.name)
        is_crowded = len(self.layout.supports) > 5 and bool(springs) and bool(support.indices)
        if is_labelled and not (is_crowded and support is not self.layout.supports[0]):
            text = ", ".join(filter(None, [name, *springs]))
            axes.text(x, -0.7, text, ha="center", va="center", size="small")

    def _load(self, load: Placed, is_labelled: bool) -> None:
        left, right = self.place(load.start), self.place(load.end)
        for key in load.entry.amounts:
            amount = load.amount(key)
            text = lettered(amount) * is_labelled
            if key == "intensity":
                self._spread(load, left, right, text)
            elif key == "curvature":
                self.axes.plot([left, right], [0.16, 0.16], color=LOAD, ls=":")
                label(
                    self.axes, (left + (right - left) / 4, 1.0), text and f"curvature {text}", LOAD
                )
            elif key in ("couple", "turn"):
                text = f"turn {text}" if key == "turn" else text
                turn = "↻" if self.layout.number(amount) > 0 else "↺"
                self.axes.text(
                    left, 0, turn, color=LOAD, size=24, ha="center", va="center", zorder=6
                )
                label(self.axes, (left + 0.45, 0.35), text, LOAD)
            else:
                text = f"move {text}" if key == "move" else text
                arrow(self.axes, (left, 1.25), (left, 0.1), text, ACCENT if key == "move" else LOAD)

    def _spread(self, load: Placed, left: float, right: float, text: str) -> None:
        def intensities(one: Placed) -> Any:
            places = np.linspace(self.place(one.start), self.place(one.end), 41)
            function = sp.lambdify(X, one.amount("intensity").xreplace(self.layout.values), np)
            return function(np.interp(places, (0, _WIDTH), self.ends)) * np.ones(41)

        others = self.layout.loads[:_MOST_LABELS]
        largest = max(np.abs(intensities(one)).max() for one in (load, *others)) or 1.0
        heights = 0.1 + 0.45 * np.abs(intensities(load)) / largest
        places = np.linspace(left, right, 41)
        self.axes.fill_between(places, 0.1, heights, fc="none", ec=LOAD, hatch="||", lw=0.8)
        label(self.axes, ((left + right) / 2 + (right - left) / 8, 0.75), text, LOAD)


def diagrams(
    instance: BeamInstance, functions: ModuleType, cases: Sequence[str], peaks: Peaks
) -> Iterator[Figure]:
    """Yield each case's diagrams, the influence lines and the modes, from the functions."""
    inner = np.linspace(instance.corners[0], instance.corners[-1], 401)[1:-1]
    sides = [
        x + (instance.corners[-1] - instance.corners[0]) * e
        for x in instance.corners
        for e in (-1e-9, 1e-9)
    ]
    x = np.sort([*inner, *sides[1:-1]])

    def curve(name: str, **given: Any) -> Any:
        return getattr(functions, name)(**given, **instance.inputs)

    at = f" for n = {instance.n}" * instance.beam.uses_n
    for case in cases:
        panels = {
            q: {"": partial(curve, f"{q}_{case}", x=x)} for q in ("deflection", "moment", "shear")
        }
        caption = f"The load case {case}{at}, at the file's values."
        yield _plot(caption, x, "x", panels, instance, peaks.get(case))
    if "mode" in functions.__all__:
        numbers = instance.beam.rigid_modes + np.arange(1, 4)
        modes = {f"j = {j}": partial(curve, "mode", x=x, j=j, invalid="nan") for j in numbers}
        yield _plot(f"The first modes that bend it{at}.", x, "x", {"mode": modes}, instance)
    if instance.beam.rigid_modes:
        return
    start, end = max(pairwise(instance.corners), key=lambda ends: round(ends[1] - ends[0], 9))
    section = start + 0.4 * (end - start)
    lines = {q: {"": partial(curve, name, x=section, xi=x)} for q, name in INFLUENCES.items()}
    named = [
        s for s in instance.layout.supports if s.entry.name and "deflection" in s.entry.amounts
    ]
    reactions = {
        " ".join([s.entry.name, *map(str, s.indices)]): partial(
            curve,
            f"reaction_{s.entry.name}_influence",
            xi=x,
            **dict(zip(map(str, s.entry.indices), s.indices, strict=True)),
        )
        for s in named[:4]
    }
    caption = f"Influence lines{at}: a unit force is at xi, and the section at x = {section:.4g}."
    yield _plot(caption, x, "xi", lines | ({"reaction": reactions} if reactions else {}), instance)


def _plot(
    caption: str,
    x: Any,
    name: str,
    panels: Mapping[str, Mapping[str, Any]],
    instance: BeamInstance,
    peaks: Mapping[str, Any] | None = None,
) -> Figure:
    def draw(figure: "matplotlib.figure.Figure") -> None:
        rows = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, (quantity, curves) in zip(rows, panels.items(), strict=True):
            for title, curve in curves.items():
                axes.plot(x, values := curve(), label=title)
                axes.fill_between(x, values, alpha=0.15 * (len(curves) == 1))
            held = [instance.layout.number(support.start) for support in instance.layout.supports]
            axes.plot(held, np.zeros(len(held)), "^", color=INK, ms=4)
            axes.axhline(0, color=INK, lw=0.6)
            axes.set_ylabel(quantity)
            axes.yaxis.set_inverted(quantity in ("deflection", "moment", "mode"))
            if peaks:
                _label_peaks(axes, peaks[quantity], x)
            if any(curves):
                axes.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
        rows[-1].set_xlabel(name)

    return Figure(caption, draw, (7.0, 0.8 + 1.3 * len(panels)))


def _label_peaks(axes: "Axes", extremes: Any, x: Any) -> None:
    axes.margins(y=0.3)
    for value, place in (extremes[:2], extremes[2:]):
        if (
            abs(value) > 1e-9 * max(extremes.max, -extremes.min)
            and abs(x - place).min() < np.ptp(x) / 100
        ):
            is_up = (value > 0) != axes.yaxis_inverted()
            axes.plot(place, value, "o", color=INK, ms=3)
            axes.annotate(
                f"{value:.4g}",
                (place, value),
                (0, 4 if is_up else -4),
                textcoords="offset points",
                ha="center",
                va="bottom" if is_up else "top",
                size="small",
            )
