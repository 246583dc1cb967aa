"""Solves the full equations of a shell for a user, and writes a table and a plot."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..codegen.files import write_if_changed
from ..problems.shell import CompoundShell, Shell
from ..problems.shell.varying import with_values
from ..publish.pictures import picture_bytes
from ..studies.shell import Bending
from ..studies.shell.output import csv_text, draw_stresses, summary_lines
from ..studies.shell.peaks import Peak, Wall, greatest, under_loads
from ..verify.findings import Figure
from .entries import described_shell
from .places import Folder, output_folder


@dataclass(frozen=True)
class Bent:
    """The arrays of a shell under its loads, its peaks, and the files that were written.

    `greatest` has the keys "von_mises_stress", "meridional_stress", "hoop_stress" and
    "displacement". Each is a named tuple `(value, part, coordinate, r, z, face)`.
    """

    shell: Shell | CompoundShell
    bending: Bending
    greatest: dict[str, Peak]
    files: tuple[Path, ...]

    def summary(self) -> str:
        return "\n".join(summary_lines(self.bending, self.shell))


def bend(
    shell: Any,
    *,
    loads: Mapping[str, Any],
    thickness: Any,
    modulus: float,
    poisson: float,
    level: float | None = None,
    support: str | None = None,
    values: Mapping[str, float] | None = None,
    out: Folder | None = None,
) -> Bent:
    """Find the stresses of a shell under a sum of loads, by the full bending equations.

    `shell` is a description, the path of a TOML file or a name in the catalogue. `loads` gives q
    by the load's name, as in {"pressure": 1e6}, and `values` changes parameters. The other
    arguments are those of `solve_bending`. A table and a plot are written to `out`.
    """
    folder, problem = output_folder(out), with_values(described_shell(shell), values or {})
    if support is not None:
        problem = replace(problem, support=support)
    bending = under_loads(problem, loads, Wall(thickness, modulus, poisson, level))
    table, plot = (folder / f"{problem.name}-bending.{ending}" for ending in ("csv", "png"))
    picture = picture_bytes(Figure("", partial(draw_stresses, bending), (9, 6)))
    write_if_changed(table, csv_text(bending))
    write_if_changed(plot, picture)
    return Bent(problem, bending, greatest(bending), (table, plot))
