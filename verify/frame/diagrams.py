"""The moments, drawn on the frame, and its deflected shape."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..findings import Figure
from ..models.sketch import ACCENT, INK, TINT
from .instances import FrameInstance
from .model import FrameModel, Response
from .peaks import Peaks
from .pictures import MOST_PANELS, arrangement, draw_frame, panel, stroke, xy
from .readings import natural_sizes

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

_MOST_LABELS = 8
_LABEL: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "fontsize": "small",
    "color": INK,
    "bbox": {"fc": "white", "ec": "none", "pad": 0.5, "alpha": 0.8},
}
_FAINT = "#999999"


def diagrams(
    model: FrameModel, responses: Mapping[str, Response], peaks: Peaks
) -> Iterator[Figure]:
    instance, cases = model.instance, list(responses)[:MOST_PANELS]
    grid, size = arrangement(instance, 2 * len(cases))

    def draw(figure: "matplotlib.figure.Figure") -> None:
        for k, case in enumerate(cases):
            axes = panel(figure, grid, 2 * k + 1, f"moment, {case}")
            _draw_moments(axes, instance, responses[case], peaks.get(case, {}))
            _draw_shape(
                panel(figure, grid, 2 * k + 2, f"deflected shape, {case}"), model, responses[case]
            )

    caption = (
        "The moments, on the side that they stretch, and the deflected shapes, magnified. The "
        "curves are those of the elements, and the figures are the formulas' extremes."
    )
    yield Figure(caption, draw, size)


def _draw_moments(
    axes: "Axes", instance: FrameInstance, response: Response, peaks: Mapping[tuple[int, str], Any]
) -> None:
    draw_frame(axes, instance)
    found = [
        (m, *pair) for (m, key), x in peaks.items() if key == "moment" for pair in (x[:2], x[2:])
    ]
    largest = max((abs(value) for _, value, _ in found), default=0)
    if not largest:
        return
    unit = stroke(instance)
    rate = 2.2 * unit / largest
    for axis, s, moments in zip(instance.axes, response.s, response.moments, strict=True):
        line = axis.place(s)
        outline = np.concatenate([line[::-1], line - 1j * rate * moments * axis.tangent(s)])
        axes.fill(outline.real, outline.imag, fc=TINT, ec=ACCENT, lw=0.7, alpha=0.8)
    labelled: list[complex] = []
    for m, value, place in sorted(found, key=lambda peak: -abs(peak[1])):
        axis = instance.axes[m]
        at = axis.place(place) - 1j * axis.tangent(place) * (
            rate * value + 0.7 * unit * np.sign(value)
        )
        is_apart = all(abs(at - other) > 0.17 * instance.size for other in labelled)
        if is_apart and abs(value) > 0.05 * largest and len(labelled) < _MOST_LABELS:
            axes.text(*xy(at), f"{float(f'{value:.4g}'):.8g}", **_LABEL)
            axes.update_datalim([xy(at)])
            labelled.append(at)


def _draw_shape(axes: "Axes", model: FrameModel, response: Response) -> None:
    """What is far below the natural size, as in an arch that follows its load, is not magnified."""
    draw_frame(axes, instance := model.instance, _FAINT)
    largest = max(abs(moves).max() for moves in response.moves)
    rate = (
        1.5 * stroke(instance) / max(largest, 0.02 * natural_sizes(model, response)["move"], 1e-300)
    )
    for axis, s, moves in zip(instance.axes, response.s, response.moves, strict=True):
        line = axis.place(s) + rate * moves
        axes.plot(line.real, line.imag, color=ACCENT, lw=1.4)
