"""The bending of a shell as words, as a table and as a plot."""

import csv
from collections.abc import Iterator
from dataclasses import fields
from io import StringIO
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ...problems.shell import CompoundShell, Shell
from .bending import Bending
from .peaks import Peak, greatest

if TYPE_CHECKING:
    import matplotlib.figure

TITLES = {
    "von_mises_stress": "von Mises stress",
    "meridional_stress": "meridional stress",
    "hoop_stress": "hoop stress",
    "displacement": "displacement",
}


def place_text(peak: Peak, shell: Shell | CompoundShell) -> str:
    part = next(part for part in shell.parts if part.name == peak.part)
    # A peak that is as flat as a membrane state's is found only to a few digits.
    place = round(peak.coordinate / np.ptp(part.span), 9) * np.ptp(part.span) + 0.0
    where = [peak.part] * isinstance(shell, CompoundShell) + [f"{part.coordinate} = {place:.5g}"]
    return ", ".join(where + [f"{peak.face} face"] * bool(peak.face))


def summary_lines(bending: Bending, shell: Shell | CompoundShell) -> Iterator[str]:
    for name, peak in greatest(bending).items():
        yield f"greatest {TITLES[name]:<19}{peak.value:>13.5g}   {place_text(peak, shell)}"
    if len(shell.parts) > 1:
        yield "von Mises stress of each part:"
        for part in shell.parts:
            peak = greatest(bending, part.name)["von_mises_stress"]
            yield f"{'':<28}{peak.value:>13.5g}   {place_text(peak, shell)}"


def csv_text(bending: Bending) -> str:
    names = ["part", *(field.name for field in fields(Bending) if field.name != "part")]
    numbers = np.column_stack([getattr(bending, name) for name in names[1:]]) + 0.0
    writer = csv.writer(text := StringIO(), lineterminator="\n")
    writer.writerow(names)
    for part, row in zip(bending.part, numbers, strict=True):
        writer.writerow([part, *(f"{x:.9g}" for x in row)])
    return text.getvalue()


def draw_stresses(bending: Bending, figure: "matplotlib.figure.Figure") -> None:
    """Draw the deformed meridian beside its stresses."""
    panels = figure.subplot_mosaic(
        [["shape", name] for name in list(TITLES)[:3]], width_ratios=[2, 3]
    )
    arc = np.append(0, np.cumsum(np.hypot(np.diff(bending.r), np.diff(bending.z))))
    starts = [0, *np.flatnonzero(bending.part[1:] != bending.part[:-1]) + 1]
    for name in list(TITLES)[:3]:
        axes = panels[name]
        if name == "von_mises_stress":
            axes.plot(arc, bending.von_mises_stress, color="C3")
        else:
            for face, style in (("outer", "-"), ("inner", "--")):
                axes.plot(arc, getattr(bending, f"{name}_{face}"), style, label=f"{face} face")
        for start in starts[1:]:
            axes.axvline(arc[start], color="grey", lw=0.6)
        axes.set_ylabel(TITLES[name])
        axes.grid(axis="y", alpha=0.3)
    panels["meridional_stress"].legend(fontsize="small")
    panels["hoop_stress"].set_xlabel("length along the meridian, from the top")
    if len(starts) > 1:
        middles = [(arc[a] + arc[b]) / 2 for a, b in pairwise([*starts, -1])]
        names = panels["von_mises_stress"].secondary_xaxis("top")
        names.set_xticks(middles, bending.part[starts], fontsize="small")

    axes, peaks = panels["shape"], greatest(bending)
    size = max(bending.r.max(), np.ptp(bending.z))
    factor = float(f"{size / (12 * (peaks['displacement'].value or size)):.1g}")
    moved = (
        x + factor * d
        for x, d in (
            (bending.r, bending.radial_displacement),
            (bending.z, bending.axial_displacement),
        )
    )
    axes.plot(bending.r, bending.z, color="grey", label="meridian")
    axes.plot(*moved, label=f"displacement × {factor:g}")
    worst = peaks["von_mises_stress"]
    axes.plot(worst.r, worst.z, "o", color="C3", label="greatest stress")
    axes.set(xlabel="r", ylabel="z")
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(fontsize="small")
