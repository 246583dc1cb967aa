"""The plot of a bridge's study: the governing history beside the envelope."""

import matplotlib.figure
import numpy as np

from .bridge_result import BridgeStudy
from .superposition import UNITS

_PLOTTED = ("deflection", "moment", "acceleration")


def bridge_plot(study: BridgeStudy) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(11, 7.5), layout="constrained")
    figure.suptitle(f"{study.bridge.name}, at x = {study.bridge.x:g} m", parse_math=False)
    grid = figure.subplots(len(_PLOTTED), 2, sharex="col")
    order = np.argsort(study.envelope["V"])
    V = study.envelope["V"][order]
    for (history, bounds), name in zip(grid, _PLOTTED, strict=True):
        history.plot(study.history["t"], study.history[name], linewidth=0.8)
        history.set_ylabel(f"{name}, {UNITS[name]}")
        history.invert_yaxis()
        if name != "acceleration":
            least, greatest = (study.envelope[f"{name}_{end}"][order] for end in ("min", "max"))
            bounds.fill_between(V, least, greatest, facecolor="#cfe3f5", edgecolor="C0")
            bounds.invert_yaxis()

    peaks = grid[-1, 1]
    lines = [
        peaks.plot(V, values[order], linewidth=2 if name == study.train.name else 0.8)[0]
        for name, values in study.accelerations.items()
    ]
    lines.append(peaks.axhline(study.limit, color="black", linestyle="--", linewidth=1))
    labels = [*study.accelerations, f"limit, {study.limit:g} m/s^2"]
    legend = figure.legend(lines, labels, loc="outside lower center", ncols=6, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    peaks.set(xlabel="V, m/s", ylabel="peak, m/s^2", ylim=(0, None))
    in_kmh = grid[0, 1].secondary_xaxis(
        "top", functions=(lambda V: V * 3.6, lambda V: np.divide(V, 3.6))
    )
    in_kmh.set_xlabel("V, km/h")
    grid[0, 0].set_title(
        f"history of {study.train.name} at {study.speed:.5g} m/s", parse_math=False
    )
    grid[0, 1].set_title("envelope")
    grid[-1, 0].set_xlabel("t, s")
    return figure
