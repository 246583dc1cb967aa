"""What a study puts out: its extremes as text, its history and envelope as CSV, and its plot."""

import re
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

import matplotlib.figure
import numpy as np

from ...codegen.files import write_if_changed
from .superposition import UNITS, Array

MOST_INSTANTS = 500_000  # of a history


def extremes_lines(extremes: Mapping[str, tuple[float, float]]) -> list[str]:
    return [
        f"{name:<20}{least:>13.6g} ..{greatest:>13.6g} {UNITS[name]}"
        for name, (least, greatest) in extremes.items()
    ]


def study_files(name: str, folder: Path) -> list[Path]:
    stem = re.sub(r"[^\w.-]", "_", name)
    return [folder / f"{stem}{ending}" for ending in ("-history.csv", "-envelope.csv", ".png")]


def write_study(
    files: list[Path],
    history: Mapping[str, Array],
    envelope: Mapping[str, Array],
    figure: matplotlib.figure.Figure,
) -> None:
    png = BytesIO()
    figure.savefig(png, format="png", dpi=110, metadata={"Software": None})
    for path, content in zip(files, (_csv(history), _csv(envelope), png.getvalue()), strict=True):
        write_if_changed(path, content)


def _csv(columns: Mapping[str, Array]) -> bytes:
    """A column's name starts with its quantity, as "moment_min" does."""
    units = {"t": "s", "V": "m/s", **UNITS}
    header = ",".join(
        f"{name} [{next(unit for start, unit in units.items() if name.startswith(start))}]"
        for name in columns
    )
    text = BytesIO()
    table = np.column_stack(list(columns.values())) + 0.0  # no negative zeros
    np.savetxt(text, table, fmt="%.12g", delimiter=",", header=header, comments="")
    return text.getvalue()
