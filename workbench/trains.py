"""Runs a train that is named, described or in a file."""

import os
import re
from pathlib import Path

from numpy.typing import ArrayLike

from ..problems.errors import InputError
from ..problems.trains import Train, hslm, read_axles
from ..studies.trains.study import Study, run_study
from .places import Folder, output_folder


def train(
    axles: Train | str | os.PathLike[str],
    *,
    EI: float,
    k: float,
    m: float,
    c: float,
    speed: float,
    speeds: ArrayLike | None = None,
    out: Folder | None = None,
) -> Study:
    """Run a train over a track, write its history and envelope as CSV and a plot, and return them.

    `axles` is a `Train`, a name from HSLM-A1 to HSLM-A10, or the path of an axle file. The history
    is that of x = 0 at `speed`. The envelope covers `speeds`, by default from rest to 1.5 times
    the critical speed. All values are in SI.
    """
    return run_study(_described(axles), (EI, k, m, c), speed, speeds, output_folder(out))


def _described(axles: Train | str | os.PathLike[str]) -> Train:
    if isinstance(axles, Train):
        return axles
    if Path(axles).is_file() or not str(axles).upper().startswith(("HSLM", "A")):
        return read_axles(axles)
    if named := re.fullmatch(r"(?:HSLM[-_ ]?)?A([0-9]{1,3})", str(axles), re.IGNORECASE):
        return hslm(int(named[1]))
    raise InputError(f"{axles} is neither a file nor one of HSLM-A1 to HSLM-A10. Check the path.")
