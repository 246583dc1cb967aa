"""Pictures of a truss: its groups of bars, supports and loads, and how a mechanism moves."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...problems.errors import InputError
from ...problems.spelling import suggestion
from ...problems.truss import Truss
from ...problems.truss.layout import Instance, Layout, m_values
from ..findings import Figure
from ..models.sketch import ACCENT, INK, LOAD, SOLID, arrow
from .dimension_lines import draw_dimensions
from .model import TrussModel, shown_values
from .sampling import fitting_rigidity
from .stiffness import Array

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

MOST_PANELS = 6
MOST_BARS = 5000
MOST_IN_LEGEND = 24  # groups that colours and dashes tell apart
_WIDTH = 7.0
_COLOURS = ("#222222", "#1f6fb2", "#2e8b57", "#e08a00", "#7b4fa3", "#8c564b", "#d667b0", "#17a5b8")
_DASHES = ("-", "--", ":")
_SPACE_VIEW = np.array([[1.0, 0.0], [0.42, 0.3], [0.0, 1.0]])  # x right, y away, z up

_Place = tuple[int, int, int | tuple[int, int]]  # of a panel, as Matplotlib counts


def sketch(
    truss: Truss,
    *,
    n: int | None = None,
    m: int | None = None,
    values: Mapping[str, float] | None = None,
) -> Figure:
    """Return the picture of one instance at some lengths and parameters, or raise InputError."""
    layout = Layout(truss, instance := _instance(truss, n, m))
    if len(layout.bars) > MOST_BARS:
        what = f"n = {instance[0]}" if instance else truss.name
        raise InputError(
            f"{what} has more than {MOST_BARS} bars to draw.{' Lower it.' * truss.is_family}"
        )
    return truss_figure(TrussModel(truss, instance, _values(truss, values or {}), layout))


def _instance(truss: Truss, n: int | None, m: int | None) -> Instance:
    if m is not None and not truss.m:
        raise InputError(f"{truss.name} has no parameter m. Leave it out.")
    if not truss.is_family:
        if n is not None:
            raise InputError(f"{truss.name} is one truss, and has no n. Leave it out.")
        return ()
    n = max(truss.n_min, 3) if n is None else n
    if not n >= truss.n_min or n % 1:
        raise InputError(f"n = {n}, but it must be a whole number of at least {truss.n_min}.")
    if not truss.m:
        return (int(n),)
    if not (every := m_values(truss, int(n))):
        raise InputError(f"m has no value at n = {n}. Choose another n.")
    if m is not None and (m % 1 or int(m) not in every):
        raise InputError(f"m = {m}, but at n = {n} it runs from {every[0]} to {every[-1]}.")
    every = every[:5] if truss.has_open_m else every
    return int(n), every[len(every) // 2] if m is None else int(m)


def _values(truss: Truss, given: Mapping[str, float]) -> dict[str, float]:
    known = shown_values(truss)
    for name, value in given.items():
        if name not in known:
            what = "length or parameter" if truss.parameters else "length"
            raise InputError(f"unknown {what} {name!r}. {suggestion(name, known)}")
        if name in truss.lengths and not 1e-6 <= value <= 1e6:
            raise InputError(f"{name} = {value}, but a length to draw lies in 1e-6 .. 1e6.")
        symbol = truss.parameter_symbols.get(name)
        least = 1e-15 if symbol is None or symbol.is_positive else -1e15
        if not least <= value <= 1e15:
            raise InputError(f"{name} = {value}, but a parameter lies in {least:g} .. 1e15.")
    return known | dict(given) | {"EA": fitting_rigidity(truss)}


def family_figures(shown: TrussModel, mechanisms: Sequence[TrussModel]) -> Iterator[Figure]:
    yield truss_figure(shown)
    for found in mechanisms[:1]:
        model = found.changed(shown_values(found.truss))
        caption = f"The truss{_at(model)} is a mechanism: it moves with no bar stretched."
        draw = partial(_draw_motion, model if model.motion is not None else found)
        yield Figure(caption, draw, _arrangement(model, 1)[1])


def truss_figure(model: TrussModel) -> Figure:
    """Return a panel for each load case, and one for a mechanism. The first has the dimensions."""
    cases = [*model.truss.loads][:MOST_PANELS] or [""]
    places, (width, height) = _arrangement(model, len(cases) + (model.motion is not None))

    def draw(figure: "matplotlib.figure.Figure") -> None:
        for place, case in zip(places, cases, strict=False):
            title = [_counters(model) * (place == places[0]), case and f"load case {case}"]
            axes = _panel(figure, place, ", ".join(filter(None, title)))
            _draw_truss(axes, model, case)
        draw_dimensions(figure.axes[0], model, _flat(np.eye(model.truss.dimension)))
        handles, labels = axes.get_legend_handles_labels()
        figure.legend(
            handles[:MOST_IN_LEGEND],
            labels[:MOST_IN_LEGEND],
            loc="outside lower center",
            ncols=4,
            frameon=False,
        )
        if model.motion is not None:
            _draw_motion(model, figure, places[-1])

    truss = model.truss
    caption = (
        f"The truss{_at(model)}, with its groups of bars. Triangles point along the held "
        "directions, and arrows are loads."
        + " A ring marks the joint of a displacement." * bool(truss.displacements)
        + " Zigzags are springs." * bool(truss.springs)
        + " Shaded bars have a free strain, red if it lengthens them."
        * any(map(truss.strains, cases))
        + " A blue arrow is the move of a support." * any(map(truss.moves.get, cases))
        + " x runs to the right, y away and z up." * (truss.dimension == 3)
    )
    rows = min(len(truss.groups), MOST_IN_LEGEND)
    # A steel truss, unless the file's springs or weights go with another EA.
    point = model.inputs | ({} if truss.parameters or truss.springs else {"P": 1e4, "EA": 2e8})
    return Figure(caption, draw, (width, height + 0.4 + rows / 16), lead=True, points=[point])


def _counters(model: TrussModel) -> str:
    return ", ".join(map("{} = {}".format, model.truss.counters, model.instance))


def _at(model: TrussModel) -> str:
    return f" at {_counters(model)}" if model.instance else ""


def _flat(vectors: Array) -> Array:
    vectors = vectors.astype(float)
    return vectors @ _SPACE_VIEW if vectors.shape[-1] == 3 else vectors


def _arrangement(model: TrussModel, panels: int) -> tuple[list[_Place], tuple[float, float]]:
    """Masts stand side by side. A girder has a row to itself, above smaller copies in pairs."""
    width, height = np.ptp(_flat(model.structure.coordinates), axis=0) + 2 * _mark(model)
    if height > 0.8 * width and panels <= 3:
        inches = min(3.6, (_WIDTH - 1) / panels * height / width)
        return [(1, panels, k + 1) for k in range(panels)], (_WIDTH, inches + 1)
    columns = min(3 if height > 0.5 * width else 2, max(panels - 1, 1))
    rows = -(-(panels - 1) // columns)
    places: list[_Place] = [(2 + rows, columns, (1, 2 * columns))]
    places += [(2 + rows, columns, 2 * columns + k) for k in range(1, panels)]
    inches = min(2.6, (_WIDTH - 1) * height / width)
    return places, (_WIDTH, inches + 0.9 + rows * (inches / 2 + 0.35))


def _mark(model: TrussModel) -> float:
    """Return the length of the longest load arrow."""
    return float(np.ptp(_flat(model.structure.coordinates), axis=0).max()) / 14


def _panel(figure: "matplotlib.figure.Figure", place: _Place, title: str) -> "Axes":
    axes: Axes = figure.add_subplot(*place, aspect="equal")
    axes.set_axis_off()
    axes.set_title(title, fontsize="medium")
    return axes


def _lines(axes: "Axes", points: Array, bars: Array, **style: object) -> None:
    gaps, style = np.full((len(bars), 1, 2), np.nan), {"lw": 1.2} | style
    axes.plot(*np.hstack([points[bars], gaps]).reshape(-1, 2).T, **style)  # type: ignore[arg-type]


def _draw_truss(axes: "Axes", model: TrussModel, case: str) -> None:
    truss, structure, mark = model.truss, model.structure, _mark(model)
    points = _flat(structure.coordinates)
    entries = [bar.entry for bar in model.layout.bars]
    for k, (group, own) in enumerate(truss.groups.items()):
        dash, colour = divmod(k, len(_COLOURS))
        bars = structure.bars[np.flatnonzero(np.isin(entries, own))]
        _lines(axes, points, bars, c=_COLOURS[colour], ls=_DASHES[dash % 3], label=group)
    axes.plot(*points[: len(model.layout.joints)].T, "o", ms=3, mfc="white", mec=INK, mew=0.7)
    _draw_supports(axes, model, points, mark)
    for name in truss.displacements:
        axes.plot(*points[model.probe(name)[0]], "o", ms=9, mfc="none", mec=ACCENT)
    masses = [joint for joint, _ in model.layout.directions(truss.masses, model.instance)]
    if masses:
        axes.plot(*points[masses].T, "o", ms=4.5, c=INK, label="masses")
    if case:
        loads, strains, moves = model.actions(case)
        for tint, bars in ((LOAD, strains > 0), (ACCENT, strains < 0)):
            _lines(axes, points, structure.bars[bars], c=tint, lw=6, alpha=0.25)
        _draw_arrows(axes, points, _flat(loads), mark, LOAD, _force_text(model, case, loads))
        _draw_arrows(axes, points, _flat(moves[: len(model.layout.joints)]), mark, ACCENT)
    axes.autoscale_view()


def _force_text(model: TrussModel, case: str, loads: Array) -> str:
    """Return the size of the largest force, where that is a plain multiple of P."""
    units = {unit for entry in model.truss.loads[case] for _, unit in entry.vector}
    if units != {""} or model.truss.weights(case):
        return ""
    size = f"{np.sqrt((loads**2).sum(axis=1)).max() / model.values['P']:.3g}"
    return "$P$" if size == "1" else f"{size} $P$"


def _draw_supports(axes: "Axes", model: TrussModel, points: Array, mark: float) -> None:
    for joint, directions in model.structure.held.items():
        for along in map(_flat, directions) if joint < len(model.layout.joints) else ():
            along *= mark / 2.5 / (np.hypot(*along) or 1)
            is_level = abs(along[1]) < 1e-9 * mark
            if (
                (along[0] * (points[joint, 0] - points[:, 0].mean()) > 0)
                if is_level
                else along[1] < 0
            ):
                along = -along
            across = along[::-1] * (0.5, -0.5)
            corners = points[joint] - [0 * along, along + across, along - across]
            axes.fill(*corners.T, fc=SOLID, ec=INK)
    for ground, joint in points[model.structure.bars[len(model.layout.bars) :]]:
        across = (joint - ground)[::-1] * (0.14, -0.14)
        steps = [0, 0, 0, 0.15, 0.25, 0.4, 0.55, 0.7, 0.8, 1]
        path = (
            ground
            + np.outer(steps, joint - ground)
            + np.outer([-2, 2, 0, 0, 1, -1, 1, -1, 0, 0], across)
        )
        axes.plot(*path.T, c=INK, lw=0.9)


def _draw_arrows(
    axes: "Axes", points: Array, vectors: Array, mark: float, colour: str, text: str = ""
) -> None:
    """An arrow that points out of the truss starts at its joint, where it hides no bar."""
    sizes = np.hypot(*vectors.T)
    for joint in np.flatnonzero(sizes):
        along = vectors[joint] / sizes[joint]
        shaft = along * mark * max(sizes[joint] / sizes.max(), 0.3)
        is_outward = (points @ along).max() < points[joint] @ along + mark / 10
        tail = points[joint] - (0 if is_outward else shaft)
        arrow(axes, tuple(tail), tuple(tail + shaft), colour=colour)
        if text and joint == sizes.argmax():
            beside = (4, 0) if abs(along[1]) > abs(along[0]) else (-4, 9)
            middle = tuple(tail + shaft / 2)
            axes.annotate(text, middle, beside, textcoords="offset points", c=colour, va="center")


def _draw_motion(
    model: TrussModel, figure: "matplotlib.figure.Figure", place: _Place = (1, 1, 1)
) -> None:
    assert model.motion is not None
    axes, bars = _panel(figure, place, "mechanism"), model.structure.bars
    points, motion = _flat(model.structure.coordinates), _flat(model.motion)
    moved = points + motion * _mark(model) / 2 / (np.abs(motion).max() or 1)
    _lines(axes, points, bars, c=SOLID)
    _lines(axes, moved, bars, c=ACCENT)
    axes.plot(*moved[np.abs(model.motion).max(axis=1) > 1e-9].T, "o", ms=4, c=LOAD)
