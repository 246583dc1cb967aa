"""Drawings of a shell and of the forces in it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...problems.shell import Shell
from ...problems.shell.description import Array
from .facets import LOADS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_surface(shell: Shell, figure: "Figure") -> None:
    x, y, z = np.moveaxis(shell.revolved(16, 36), -1, 0)
    axes: Any = figure.add_subplot(projection="3d")
    axes.plot_surface(x, y, z, color="#9ec3e6", edgecolor="#33475b", linewidth=0.2)
    axes.set(xlabel="x (m)", ylabel="y (m)", zlabel="z (m)")
    axes.set_box_aspect([np.ptp(part) for part in (x, y, z)], zoom=0.88)
    axes.locator_params(nbins=4)
    axes.view_init(elev=20)


def draw_membrane_forces(
    heights: Array, curves: Mapping[str, tuple[Array, Array]], figure: "Figure"
) -> None:
    """`curves` holds each force function's values and the model's, at the heights."""
    panels = figure.subplots(1, len(LOADS), sharey=True)
    for axes, load in zip(panels, LOADS, strict=True):
        for direction in ("meridional", "hoop"):
            derived, modelled = curves[f"{direction}_force_{load}"]
            (line,) = axes.plot(derived, heights, label=direction)
            axes.plot(modelled[7::16], heights[7::16], ".", color=line.get_color())
        axes.set(title=load.replace("_", " "), xlabel="N/q (m)")
    panels[0].set_ylabel("z (m)")
    panels[0].legend()


def draw_diagrams(
    labels: Mapping[str, tuple[str, float]],
    abscissa: str,
    curves: Mapping[str, tuple[Array, Mapping[str, Array], str]],
    figure: "Figure",
) -> None:
    """Draw a panel for each quantity in `labels`, which gives its caption and its unit's size.

    A curve is its abscissas, its quantities and its line style.
    """
    panels = figure.subplots(len(labels) // 2, 2, sharex=True, squeeze=False)
    for axes, (quantity, (label, unit)) in zip(panels.flat, labels.items(), strict=True):
        for name, (places, values, style) in curves.items():
            axes.plot(places, values[quantity] / unit, style, label=name, markersize=3)
        axes.set_ylabel(label)
    for axes in panels[-1]:
        axes.set_xlabel(abscissa)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
