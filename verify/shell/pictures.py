"""Diagrams of the forces in a shell, from its functions and from its models."""

from collections.abc import Mapping
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from ...problems.shell import CompoundShell
from ...problems.shell.description import Array
from ..findings import Figure
from .bending_checks import ZONE_RESULTS, BendingModel
from .membrane_checks import MembraneModel, Q
from .samples import Samples

if TYPE_CHECKING:
    import matplotlib.figure

_ARC = "arc length from the top (m)"
_DOTS = 14  # on a part


def membrane_figure(model: MembraneModel, functions: ModuleType) -> Figure:
    level = model.cases[-2].level
    caption = (
        f"Membrane forces for q = 1, with the liquid up to z = {level:.4g}. Lines are the "
        "functions, and dots the membrane elements."
    )
    return Figure(caption, partial(_draw_membrane, model, functions), (8, 4.6))


def bending_figure(model: BendingModel, functions: ModuleType) -> Figure:
    caption = (
        f"The edge zones for q = 1, a thickness of {model.section.thickness:g} and "
        f"ν = {model.section.poisson:g}. Lines are the functions, and dots the shell elements."
    )
    return Figure(caption, partial(_draw_bending, model, functions), (8, 6.5))


def _draw_membrane(
    model: MembraneModel, functions: ModuleType, figure: "matplotlib.figure.Figure"
) -> None:
    cases = [*model.cases[:3], model.cases[-2]]
    panels = dict(zip(cases, figure.subplots(2, 2, sharex=True).flat, strict=True))
    for index, (prefix, arc) in enumerate(_along(model)):
        nodes = np.linspace(0, len(arc) - 1, 2 * _DOTS + 1).astype(int)[1::2]
        for name, case, field in model.membrane_state(index):
            if case in panels and "force" in name:
                colour = "C1" if "hoop" in name else "C0"
                label = name.split("_")[0] if index == 0 else None
                _compare(
                    panels[case],
                    arc,
                    getattr(functions, prefix + name),
                    field,
                    nodes,
                    colour,
                    label,
                )
    for case, axes in panels.items():
        axes.set(title=case.load.replace("_", " "), ylabel="N/q")
    figure.supxlabel(_ARC, fontsize="medium")
    panels[cases[0]].legend()


def _draw_bending(
    model: BendingModel, functions: ModuleType, figure: "matplotlib.figure.Figure"
) -> None:
    numbers = [k for k, case in enumerate(model.cases) if case.load in ("self_weight", "pressure")]
    panels = figure.subplots(len(ZONE_RESULTS), len(numbers), sharex=True)
    for index, (prefix, arc) in enumerate(_along(model)):
        phase = model.phases[index]
        near = np.arange(0, 5, 0.5)
        places = [*near, *(phase[-1] - near), *np.linspace(0, phase[-1], _DOTS)]
        nodes = np.searchsorted(phase, np.clip(places, 0, phase[-1]))
        for name, row in zip(ZONE_RESULTS, panels, strict=True):
            row[0].set_ylabel(f"{name.replace('_', ' ')} / q")
            for number, axes in zip(numbers, row, strict=True):
                function = getattr(functions, f"{prefix}{name}_{model.cases[number].load}")
                _compare(axes, arc, function, model.zone(index, number, name), nodes, f"C{index}")
    for number, axes in zip(numbers, panels[0], strict=True):
        axes.set_title(model.cases[number].load.replace("_", " "))
    names = [part.name for part in model.shell.parts]
    figure.legend(panels[0, 0].lines[::2], names, loc="outside upper center", ncols=6)
    figure.supxlabel(_ARC, fontsize="medium")


def _along(model: MembraneModel | BendingModel) -> list[tuple[str, Array]]:
    """Return each part's prefix, and the arc length at the nodes of its coarsest mesh."""
    arcs = [meshes[0].arc for meshes in model.facets]
    starts = np.cumsum([0, *(arc[-1] for arc in arcs)])
    in_parts = isinstance(model.shell, CompoundShell)
    return [
        (f"{part.name}_" * in_parts, start + arc)
        for part, start, arc in zip(model.shell.parts, starts, arcs, strict=False)
    ]


def _compare(
    axes: Any, arc: Array, function: Any, field: Samples, nodes: Any, colour: str, label: Any = None
) -> None:
    axes.plot(arc, function(**field.inputs, invalid="nan") / Q, color=colour, label=label)
    axes.plot(arc[nodes], field.limit[nodes] / Q, ".", color=colour, markersize=4)


def draw_diagrams(
    labels: Mapping[str, tuple[str, float]],
    abscissa: str,
    curves: Mapping[str, tuple[Array, Mapping[str, Array], str]],
    figure: "matplotlib.figure.Figure",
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
