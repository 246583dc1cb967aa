"""The sketch of a frame: its members, supports and loads, with the file's symbols."""

from collections.abc import Mapping
from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from ...problems.errors import InputError
from ...problems.frame import Frame
from ...problems.frame.description import MemberLoad
from ...problems.truss.description import Springs
from ..findings import Figure
from ..models.sketch import ACCENT, INK, LOAD, arrow, clamp, label, lettered
from .dimensions import draw_dimensions
from .instances import FrameInstance, as_given
from .mesh import along, number

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

MOST_PANELS = 6
_WIDTH = 7.0
_ARROWS = 9  # along a member


def sketch(
    frame: Frame,
    *,
    n: int | None = None,
    m: int | None = None,
    values: Mapping[str, float] | None = None,
) -> Figure:
    """Return the picture of one frame at some values, or raise InputError."""
    if m is not None:
        raise InputError(f"{frame.name} has no parameter m. Leave it out.")
    return frame_figure(as_given(frame, n, values))


def frame_figure(instance: FrameInstance) -> Figure:
    """Return a panel with the dimensions, and one for each load case."""
    frame = instance.frame
    cases = [case for case in frame.loads if case not in frame.combinations][: MOST_PANELS - 1]
    grid, size = arrangement(instance, 1 + len(cases))

    def draw(figure: "matplotlib.figure.Figure") -> None:
        title = "".join(f"n = {n}" for n in instance.layout.instance)
        draw_frame(axes := panel(figure, grid, 1, title), instance)
        _name_members(axes, instance)
        draw_dimensions(axes, instance)
        for k, case in enumerate(cases, 2):
            draw_frame(axes := panel(figure, grid, k, f"load case {case}"), instance)
            _draw_loads(axes, instance, case)

    caption = "The frame and its loads. The arrowhead on a member points from s = 0 to s = 1."
    points = [instance.inputs | {"s": float(s)} for s in (0.5, *np.linspace(0, 1, 41))]
    return Figure(caption, draw, size, lead=True, points=points)


def arrangement(instance: FrameInstance, count: int) -> tuple[tuple[int, int], tuple[float, float]]:
    """Return the rows and columns of so many panels, and the size of the whole."""
    outline, margin = instance.outline, 0.35 * instance.size
    aspect = (np.ptp(outline.imag) + margin) / (np.ptp(outline.real) + margin)
    columns = min(count, 1 if aspect < 0.4 and count < 5 else 3 if aspect > 1.4 else 2)
    rows = ceil(count / columns)
    return (rows, columns), (_WIDTH, rows * (min(_WIDTH / columns * aspect, 4.2) + 0.3))


def panel(figure: "matplotlib.figure.Figure", grid: tuple[int, int], k: int, title: str) -> "Axes":
    axes = figure.add_subplot(*grid, k, aspect="equal")
    axes.set_axis_off()
    axes.set_title(title, fontsize="medium", parse_math=False)
    axes.margins(0.07)
    return axes


def stroke(instance: FrameInstance) -> float:
    """Return the length by which supports and arrows are drawn."""
    lengths = [abs(np.diff(axis.place(np.linspace(0, 1, 9)))).sum() for axis in instance.axes]
    return float(min(instance.size / 16, np.median(lengths) / 5))


def xy(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def draw_frame(axes: "Axes", instance: FrameInstance, colour: str = INK) -> None:
    unit = stroke(instance)
    for member, axis in zip(instance.layout.members, instance.axes, strict=True):
        line = axis.place(np.linspace(0, 1, 49 if member.entry.is_curved else 2))
        axes.plot(line.real, line.imag, color=colour, lw=0.9 if member.entry.is_bar else 2)
        for s, sign in (
            pair
            for pair, is_hinged in zip(((0, 1), (1, -1)), member.entry.hinges, strict=True)
            if is_hinged
        ):
            hinge = axis.place(s) + 0.25 * unit * sign * axis.tangent(s)
            axes.plot(*xy(hinge), "o", ms=4, mfc="white", mec=colour, zorder=4)
    skeleton, held = instance.frame.skeleton, dict[int, list[list[float]]]()
    for link in instance.layout.skeleton.links:
        vector, at = instance.vector(link.vector), instance.joints[link.joint]
        if isinstance(skeleton.elements[link.entry], Springs):
            _spring(axes, at, complex(*vector[:2]), unit)
        else:
            held.setdefault(link.joint, []).append(vector)
    for joint, vectors in held.items():
        _support(axes, instance, joint, vectors, unit)


def _support(
    axes: "Axes", instance: FrameInstance, joint: int, vectors: list[list[float]], unit: float
) -> None:
    at, forces = instance.joints[joint], [complex(*x[:2]) for x in vectors if not x[2]]
    pairs = zip(instance.layout.members, instance.axes, strict=True)
    leaving = [
        (1 - 2 * s) * axis.tangent(s) for x, axis in pairs for s in (0, 1) if x.joints[s] == joint
    ]
    is_clamped = len(forces) < len(vectors)
    away = -leaving[0] if is_clamped and len(leaving) == 1 else -1j
    if len(forces) == 1:
        away = min(
            (x * forces[0] / abs(forces[0]) for x in (1, -1)),
            key=lambda x: (x / (sum(leaving) + 0.1j)).real,
        )
    if is_clamped:
        clamp(axes, xy(at + 0.15 * unit * away * (len(forces) < 2)), xy(0.4 * unit * away))
        return
    corners = at + unit * away * np.array([0, 0.9 + 0.5j, 0.9 - 0.5j])
    axes.fill(corners.real, corners.imag, fc="white", ec=INK, zorder=3)
    if len(forces) == 1:
        ground = at + unit * away * np.array([1.15 + 0.7j, 1.15 - 0.7j])
        axes.plot(ground.real, ground.imag, color=INK, lw=1)


def _spring(axes: "Axes", at: complex, direction: complex, unit: float) -> None:
    if direction:
        sign = -1 if (direction.imag, direction.real) > (0, 0) else 1
        zigzag = np.linspace(0, 1.8, 9) + 0.25j * np.array([0, 0, 1, -1, 1, -1, 1, 0, 0])
        line = at + sign * unit * direction / abs(direction) * zigzag
    else:
        turns = np.linspace(0, 1, 60)
        line = at + 0.8 * unit * turns * np.exp(4.5j * np.pi * turns)
    axes.plot(line.real, line.imag, color=INK, lw=0.8)


def _name_members(axes: "Axes", instance: FrameInstance) -> None:
    unit, members = stroke(instance), instance.layout.members
    for position in dict.fromkeys(member.position for member in members):
        own = [m for m, member in enumerate(members) if member.position == position]
        axis, entry = instance.axes[own[len(own) // 2]], instance.frame.members[position]
        at, tangent = axis.place(0.5), axis.tangent(0.5)
        arrow(axes, xy(at - 0.3 * unit * tangent), xy(at + 0.3 * unit * tangent), colour=ACCENT)
        stiffness = next(iter(entry.stiffness.values()))
        text = entry.bars.group + f", {lettered(stiffness)}" * (len(str(stiffness)) < 16)
        angle = np.degrees(np.arctan2(tangent.imag, tangent.real))
        upright = angle if -90 < angle <= 90.001 else angle - 180
        style: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "fontsize": "x-small",
            "color": ACCENT,
        }
        axes.text(*xy(at - 0.6j * unit * tangent), text, rotation=upright, **style)
    middle = instance.outline.mean()
    for joint, at in enumerate(instance.joints):
        if name := instance.layout.joint_name(joint):
            outward = np.exp(1j * np.angle(at - middle))
            axes.text(
                *xy(at + 1.1 * unit * outward * (1 + 0.3j)),
                name,
                ha="center",
                va="center",
                fontsize="small",
                parse_math=False,
            )


def _draw_loads(axes: "Axes", instance: FrameInstance, case: str) -> None:
    skeleton, layout, unit = instance.frame.skeleton, instance.layout.skeleton, stroke(instance)
    for entries, colour in ((skeleton.loads[case], LOAD), (skeleton.moves[case], ACCENT)):
        for entry in entries:
            for k, (joint, vector) in enumerate(layout.vectors([entry], layout.instance)):
                amounts = instance.layout.vector(vector.items())
                _concentrated(
                    axes, instance, instance.joints[joint], amounts, colour, is_named=not k
                )
    named = set()
    for m, load in instance.loads[case]:
        axis, is_named = instance.axes[m], (load.label, load.kind) not in named
        named.add((load.label, load.kind))
        if load.place is not None:
            amounts = (
                (*load.amounts, sp.S.Zero)
                if load.kind == "force"
                else (sp.S.Zero, sp.S.Zero, *load.amounts)
            )
            at = axis.place(number(load.place, instance.values))
            _concentrated(axes, instance, at, amounts, LOAD, is_named=is_named)
        elif load.kind in ("strain", "curvature"):
            line = axis.place(np.linspace(0, 1, 49))
            axes.plot(line.real, line.imag, color=LOAD, lw=5, alpha=0.35)
            text = f"{load.kind} {lettered(load.amounts[0])}" * is_named
            label(axes, xy(axis.place(0.5) + 1.2j * unit * axis.tangent(0.5)), text, LOAD)
        else:
            _spread(axes, instance, m, load, is_named=is_named)


def _concentrated(
    axes: "Axes",
    instance: FrameInstance,
    at: complex,
    amounts: tuple[sp.Expr, ...],
    colour: str,
    *,
    is_named: bool,
) -> None:
    unit = stroke(instance)
    for amount, direction in zip(amounts, (1, 1j, 0), strict=True):
        sign = -1 if number(amount, instance.values) < 0 else 1
        text = lettered(sign * amount) * is_named
        if amount != 0 and direction:
            arrow(axes, xy(at - 2.6 * unit * sign * direction), xy(at), text, colour)
        elif amount != 0:
            ring = at + unit * np.exp(1j * sign * np.linspace(-0.5, 3.6, 30))
            axes.plot(ring[:-2].real, ring[:-2].imag, color=colour, lw=1)
            arrow(axes, xy(ring[-5]), xy(ring[-1]), colour=colour)
            label(axes, xy(at + 1.6 * unit * np.exp(0.8j * sign)), text, colour)


def _spread(
    axes: "Axes", instance: FrameInstance, m: int, load: MemberLoad, *, is_named: bool
) -> None:
    s, axis = np.linspace(0, 1, _ARROWS), instance.axes[m]
    first, *second = (along(amount, instance.values, s) for amount in load.amounts)
    vectors = first + 1j * second[0] if second else -1j * first * axis.tangent(s)
    heads = axis.place(s)
    lengths = 1.5 * stroke(instance) * vectors / (abs(vectors).max() or 1)
    tails = heads - lengths
    style: dict[str, Any] = {
        "angles": "xy",
        "scale_units": "xy",
        "scale": 1,
        "width": 0.004,
        "color": LOAD,
    }
    axes.quiver(tails.real, tails.imag, lengths.real, lengths.imag, **style)
    axes.plot(tails.real, tails.imag, color=LOAD, lw=0.7)
    if is_named:
        sizes = (-x if x.could_extract_minus_sign() else x for x in load.amounts if x != 0)
        text = ", ".join(map(lettered, sizes)) + ", projected" * load.is_projected
        middle = lengths[_ARROWS // 2] or 1j
        label(
            axes,
            xy(tails[_ARROWS // 2] - 0.8 * stroke(instance) * middle / abs(middle)),
            text,
            LOAD,
        )
