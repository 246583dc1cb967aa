"""Draws a truss's dimensions in rows beside it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..models.sketch import INK, lettered
from .dimensions import Distance, distances
from .model import TrussModel
from .stiffness import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIRST_ROW, _ROW = 7, 19  # points, so that the letters fit at any scale
_FAINT = {"color": "#999999", "lw": 0.5, "zorder": 0}
_SHORT_TEXT = 2  # operations; a longer text may overhang its line, and has a row to itself


def draw_dimensions(axes: "Axes", model: TrussModel, view: Array) -> None:
    """x goes below the truss, the upright axis to its left, and depth to its right.

    `view` has a row for each axis, with its direction on the paper.
    """
    joints = model.structure.coordinates[: len(model.layout.joints)].astype(float)
    found, drawn = distances(model), axes.dataLim.frozen()
    for axis in range(len(view)):
        corner, outward = joints.min(axis=0), np.array([0.0, -1.0])
        if axis == len(view) - 1:
            outward = np.array([-1.0, 0.0])
        elif axis == 1:
            corner[0], outward = joints[:, 0].max(), np.array([1.0, 0.0])
        # Past the supports and the loads.
        clearance = max((drawn.get_points() @ outward).max() - (joints @ view @ outward).max(), 0)
        own = [distance for distance in found if distance.axis == axis]
        for distance, row in zip(own, _rows(own, joints[:, axis]), strict=True):
            ends = []
            for joint in (distance.start, distance.end):
                path = _path_to_edge(joints, joint, axis, corner) @ view
                ends.append(path[-1] + clearance * outward)
                axes.plot(*np.vstack([path, ends[-1]]).T, **_FAINT)  # type: ignore[arg-type]
            _draw_line(axes, np.array(ends), outward, row, lettered(distance.length))


def _rows(own: Sequence[Distance], places: Array) -> list[int]:
    """Put each distance into the first row that has room."""
    taken: list[tuple[int, float, float]] = []
    for distance in own:
        low, high = places[distance.start], places[distance.end]
        if distance.length.count_ops() > _SHORT_TEXT:
            low, high = -np.inf, np.inf
        full = {row for row, start, end in taken if start < high and low < end}
        taken.append((min(set(range(len(own))) - full), low, high))
    return [row for row, _, _ in taken]


def _path_to_edge(joints: Array, joint: int, axis: int, corner: Array) -> Array:
    """From the nearest joint on the same level to an edge of the bounding box, axis by axis."""
    target = np.where(np.arange(len(corner)) == axis, joints[joint], corner)
    level = joints[np.isclose(joints[:, axis], target[axis], 0, 1e-9 * np.ptp(joints))]
    nearest = level[np.abs(level - target).sum(axis=1).argmin()]
    return np.array([[*nearest[:k], *target[k:]] for k in range(len(corner), -1, -1)])


def _draw_line(axes: "Axes", ends: Array, outward: Array, row: int, text: str) -> None:
    from matplotlib.transforms import offset_copy

    across, up = ends[1] - ends[0]
    slant = np.hypot(across, up) / abs(outward @ (up, across))

    def moved(points: float) -> Any:
        x, y = outward * slant * (_FIRST_ROW + row * _ROW + points)
        return offset_copy(axes.transData, axes.figure, x, y, "points")  # type: ignore[arg-type]

    def stroke(start: Array, end: Array, frames: tuple[Any, Any], **style: Any) -> None:
        style |= {"shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
        axes.annotate("", tuple(start), tuple(end), *frames, style, annotation_clip=False)

    for end in ends:
        stroke(end, end, (axes.transData, moved(3)), arrowstyle="-", **_FAINT)
        axes.text(end[0], end[1], " ", transform=moved(3))  # margins make room for text alone
    stroke(ends[0], ends[1], (moved(0), moved(0)), arrowstyle="<|-|>", color=INK, lw=0.6)
    middle_x, middle_y = ends.mean(axis=0)
    axes.text(
        middle_x,
        middle_y,
        text,
        transform=moved(3),
        rotation=np.degrees(np.arctan2(up, across)),
        rotation_mode="anchor",
        ha="center",
        va="bottom" if outward[0] < 0 else "top",
        size=11,
    )
