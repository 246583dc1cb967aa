"""The time history and the envelope of one train on one track, as tables and a plot."""

from dataclasses import dataclass
from pathlib import Path

import matplotlib.figure
import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from ...generated import moving_load
from ...problems.errors import InputError
from ...problems.trains import Train
from .extremes import envelope
from .output import MOST_INSTANTS, extremes_lines, study_files, write_study
from .superposition import UNITS, Array, Passage, response

ENVELOPED = ("deflection", "moment", "shear", "acceleration", "foundation_pressure")
_PLOTTED = ("deflection", "moment", "acceleration")

Track = tuple[float, float, float, float]


@dataclass(frozen=True)
class Study:
    """`history` has the columns "t" and each quantity; `envelope` "V", "moment_min" and so on.

    `extremes` holds the least and greatest value of each quantity at the speed of the history.
    """

    train: Train
    speed: float
    critical_speed: float
    history: dict[str, Array]
    envelope: dict[str, Array]
    extremes: dict[str, tuple[float, float]]
    files: list[Path]

    def summary(self) -> str:
        lines = [
            self.train.description(),
            f"at {self.speed:g} m/s; the critical speed is {self.critical_speed:.6g} m/s",
        ]
        lines += extremes_lines(self.extremes)
        return "\n".join(lines)


def run_study(
    train: Train, track: Track, speed: float, speeds: ArrayLike | None, folder: Path
) -> Study:
    t = _instants(Passage(train, np.array([speed], dtype=float), *track))
    history = {"t": t} | {name: response(train, 0.0, t, speed, *track, name) for name in UNITS}
    critical = moving_load.critical_speed(*track[:3])
    V = np.linspace(0, 1.5 * critical, 200) if speeds is None else np.ravel(speeds).astype(float)
    bounds, extremes = {"V": V}, {}
    for name in tqdm(ENVELOPED, "envelopes", disable=None, leave=False):
        least, greatest = envelope(train, np.append(V, speed), *track, name)
        bounds |= {f"{name}_min": least[:-1], f"{name}_max": greatest[:-1]}
        extremes[name] = float(least[-1]), float(greatest[-1])
    files = study_files(train.name, folder)
    study = Study(train, speed, critical, history, bounds, extremes, files)
    write_study(files, history, bounds, _plot(study))
    return study


def _instants(passage: Passage) -> Array:
    """Return even instants, 60 to the shortest wave, from before the train until after it."""
    (speed,), (roots,), positions = np.abs(passage.speeds), passage.roots, passage.positions
    if speed < 1e-30:
        raise InputError("a train at rest has no time history. Give a speed other than 0.")
    # Until the waves have fallen to a thousandth or, if they hardly decay, for a train's length.
    longest = positions[-1] - positions[0] + 20 / np.abs(roots)
    margins = 1 / np.maximum(np.abs(roots.imag) / 7, 1 / longest)
    first, last = positions[0] - margins[2:].max(), positions[-1] + margins[:2].max()
    count = max(1000, 10 * (last - first) * np.abs(roots).max())
    if count > MOST_INSTANTS:
        raise InputError(
            f"the history would need {count:.2g} instants, over the limit of {MOST_INSTANTS:,}. "
            "Check the units of the speed and the track."
        )
    return np.asarray(np.linspace(first, last, round(count)) / speed)


def _plot(study: Study) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(10, 7), layout="constrained")
    figure.suptitle(study.train.name, parse_math=False)
    grid = figure.subplots(len(_PLOTTED), 2, sharex="col", width_ratios=(3, 2))
    order = np.argsort(study.envelope["V"])
    V = study.envelope["V"][order]
    for (history, bounds), name in zip(grid, _PLOTTED, strict=True):
        history.plot(study.history["t"], study.history[name], linewidth=0.8)
        history.set_ylabel(f"{name}, {UNITS[name]}")
        least, greatest = (study.envelope[f"{name}_{end}"][order] for end in ("min", "max"))
        bounds.fill_between(V, least, greatest, facecolor="#cfe3f5", edgecolor="C0")
        if np.any(study.critical_speed > V) and np.any(study.critical_speed < V):
            bounds.axvline(study.critical_speed, color="C3", linestyle=":", label="critical speed")
            grid[0, 1].legend(loc="lower left")
        history.invert_yaxis()
        bounds.invert_yaxis()
    grid[0, 0].set_title(f"history of x = 0 at {study.speed:g} m/s")
    grid[0, 1].set_title("envelope")
    grid[-1, 0].set_xlabel("t, s")
    grid[-1, 1].set_xlabel("V, m/s")
    return figure
