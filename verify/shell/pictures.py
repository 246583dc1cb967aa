"""Diagrams of the forces in a shell, from its functions and from its models."""

from collections.abc import Mapping
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from ...problems.shell import CompoundShell
from ...problems.shell.description import Array
from ..findings import Figure
from .bending_checks import BendingModel
from .facets import Case
from .membrane_checks import MembraneModel, Q
from .samples import Samples

if TYPE_CHECKING:
    import matplotlib.figure

_ARC = "arc length from the top (m)"
_DOTS = 14  # on a part


def membrane_figure(model: MembraneModel, functions: ModuleType) -> Figure:
    dry = [case for case in model.cases if case.load not in ("liquid", "ring")]
    wet = [case for case in model.cases if case.load == "liquid"][-2:-1]
    cases = [*dry, *wet] or model.cases
    liquid = "".join(f", with the liquid up to z = {case.level:.4g}" for case in wet)
    caption = (
        f"Membrane forces for q = 1{liquid}. Lines are the functions, and dots the membrane "
        "elements."
    )
    size = (8, 4.6 if len(cases) > 2 else 2.6)
    return Figure(caption, partial(_draw_membrane, model, cases, functions), size)


def bending_figure(model: BendingModel, functions: ModuleType) -> Figure:
    caption = (
        f"The bending for q = 1, a thickness of {model.section.thickness:g} and "
        f"ν = {model.section.poisson:g}, with the stress on the outer face. Lines are the "
        "functions, and dots the shell elements."
    )
    return Figure(caption, partial(_draw_bending, model, functions), (8, 6.5))


def _draw_membrane(
    model: MembraneModel,
    cases: list[Case],
    functions: ModuleType,
    figure: "matplotlib.figure.Figure",
) -> None:
    rows, columns = (2, 2) if len(cases) == 4 else (1, len(cases))
    grid = figure.subplots(rows, columns, sharex=True, squeeze=False)
    panels = dict(zip(cases, grid.flat, strict=True))
    curved = [index for index, part in enumerate(model.shell.parts) if not part.is_flat]
    for index in curved:
        prefix, arc = _along(model)[index]
        nodes = np.linspace(0, len(arc) - 1, 2 * _DOTS + 1).astype(int)[1::2]
        for name, case, field in model.membrane_state(index):
            if case in panels and "force" in name:
                colour = "C1" if "hoop" in name else "C0"
                label = name.split("_")[0] if index == curved[0] else None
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
    first_of = {case.load: k for k, case in reversed(list(enumerate(model.cases)))}
    loads = [load for load in ("self_weight", "pressure") if load in first_of] or [*first_of][:1]
    names = ("meridional_moment", "shear_force", "hoop_stress")
    panels = figure.subplots(len(names), len(loads), sharex=True, squeeze=False)
    for index, (prefix, arc) in enumerate(_along(model)):
        phase = model.phases[index] if model.phases[index][-1] else arc - arc[0]
        near = np.arange(0, 5, 0.5)
        places = [*near, *(phase[-1] - near), *np.linspace(0, phase[-1], _DOTS)]
        nodes = np.searchsorted(phase, np.clip(places, 0, phase[-1]))
        for name, row in zip(names, panels, strict=True):
            row[0].set_ylabel(f"{name.replace('_', ' ')} / q")
            for load, axes in zip(loads, row, strict=True):
                if function := getattr(functions, f"{prefix}{name}_{load}", None):
                    field = model.zone(index, first_of[load], name)
                    _compare(axes, arc, function, field, nodes, f"C{index}", prefix[:-1])
    for load, axes in zip(loads, panels[0], strict=True):
        axes.set_title(load.replace("_", " "))
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=6)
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
