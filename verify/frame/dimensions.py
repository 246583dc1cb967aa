"""The dimension lines of a frame's sketch, in the file's symbols."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from ..models.sketch import INK, dimension, lettered
from .instances import FrameInstance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES, _LONGEST = 6, 24  # along one axis, and letters of one


def draw_dimensions(axes: "Axes", instance: FrameInstance) -> None:
    """Levels go below the frame and to its left. Of equal steps only the first is shown."""
    outline, gap = instance.outline, 0.16 * instance.size
    below, left = outline.imag.min() - gap, outline.real.min() - gap
    for axis in range(2):
        pairs = zip(instance.joints, instance.layout.points, strict=True)
        levels = sorted({(at.real, at.imag)[axis]: point[axis] for at, point in pairs}.items())
        steps = [(low, high, sp.expand(y - x)) for (low, x), (high, y) in pairwise(levels)]
        if len(steps) > 3:
            steps = list({step[2]: step for step in reversed(steps)}.values())[:_MOST_LINES]
        for low, high, size in steps:
            if high - low > 0.02 * instance.size and len(str(size)) <= _LONGEST:
                ends = [(left, x) if axis else (x, below) for x in (low, high)]
                dimension(axes, ends[0], ends[1], lettered(size))
    shown = set()
    for member, own in zip(instance.layout.members, instance.axes, strict=True):
        centre, rise = member.entry.centre, member.entry.rise
        if centre is not None and own.centre is not None:
            square = (member.start[0] - centre[0]) ** 2 + (member.start[1] - centre[1]) ** 2
            size, head = sp.sqrt(sp.factor(sp.trigsimp(square))), own.place(0.3)
            reach = min(1.0, 0.45 * instance.size / abs(own.centre - head))
            tail = head + (own.centre - head) * reach
        elif rise is not None:
            size, head, tail = abs(rise), own.place(0.5), (own.start + own.end) / 2
            chord = np.array([own.start, own.end])
            axes.plot(chord.real, chord.imag, ":", color=INK, lw=0.6)
        else:
            continue
        if size not in shown and len(str(size)) <= _LONGEST:
            dimension(axes, (tail.real, tail.imag), (head.real, head.imag), lettered(size))
        shown.add(size)
