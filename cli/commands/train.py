"""closedform train"""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...problems.errors import InputError
from ...problems.trains import Train, hslm, read_axles
from ..places import Folder, output_folder

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..trains.study import Study


def train(
    axles: Train | str | os.PathLike[str],
    *,
    EI: float,
    k: float,
    m: float,
    c: float,
    speed: float,
    speeds: "ArrayLike | None" = None,
    out: Folder | None = None,
) -> "Study":
    """Run a train over a track, write its history and envelope as CSV and a plot, and return them.

    `axles` is a `Train`, a name from HSLM-A1 to HSLM-A10, or the path of an axle file. The history
    is that of x = 0 at `speed`. The envelope covers `speeds`, by default from rest to 1.5 times
    the critical speed. All values are in SI.
    """
    from ..trains.study import run_study  # brings numba

    return run_study(_described(axles), (EI, k, m, c), speed, speeds, output_folder(out))


def _described(axles: Train | str | os.PathLike[str]) -> Train:
    if isinstance(axles, Train):
        return axles
    if Path(axles).is_file() or not str(axles).upper().startswith(("HSLM", "A")):
        return read_axles(axles)
    if named := re.fullmatch(r"(?:HSLM[-_ ]?)?A([0-9]{1,3})", str(axles), re.IGNORECASE):
        return hslm(int(named[1]))
    raise InputError(f"{axles} is neither a file nor one of HSLM-A1 to HSLM-A10. Check the path.")


@click.command("train")
@click.argument("axles", metavar="TRAIN")
@click.option("--EI", "EI", type=float, required=True, help="Bending stiffness, N m^2.")
@click.option("--k", type=float, required=True, help="Foundation stiffness per length, N/m^2.")
@click.option("--m", type=float, required=True, help="Mass per length, kg/m.")
@click.option("--c", type=float, required=True, help="Foundation damping per length, N s/m^2.")
@click.option("--speed", type=float, required=True, help="Speed of the time history, m/s.")
@click.option(
    "--speeds",
    type=(float, float, click.IntRange(2, 10_000)),
    metavar="LOW HIGH COUNT",
    help="Speeds of the envelope, m/s. [default: 200, from rest to 1.5 times critical]",
)
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
def command(
    axles: str,
    speed: float,
    speeds: tuple[float, float, int] | None,
    out: str | None,
    **track: float,
) -> None:
    """Run a train over a beam on a foundation.

    TRAIN is HSLM-A1 to HSLM-A10, or a file of axle positions in m and loads in N.
    """
    import numpy as np

    with np.errstate(invalid="ignore"):  # a speed that is not finite is refused by name below
        grid = None if speeds is None else np.linspace(*speeds)
    study = train(axles, speed=speed, speeds=grid, out=out, **track)
    click.echo(study.summary())
    for path in study.files:
        click.echo(f"wrote {path}")
