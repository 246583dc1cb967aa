"""The envelopes of a beam under a vehicle that stands anywhere, either way round."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from types import ModuleType

import matplotlib.figure
import numpy as np
from scipy.optimize import minimize_scalar

from ...codegen.files import write_if_changed
from ...problems.beam.layout import BeamLayout
from ...problems.errors import InputError
from ...problems.trains import Train
from .influence_lines import worst
from .superposition import Array

_SECTIONS, _LEAST_SECTIONS = 200, 8  # along the beam, and of each piece
_RADIANS = 3  # of a wave between two corners of an influence line
_JUST_LEFT = 1e-11  # of the beam's length
_MOST_WORK = 4e8  # values of influence lines
_UNITS = {"moment": "N m", "shear": "N"}


@dataclass(frozen=True)
class StaticStudy:
    """The envelopes at the sections `x`, in which an inner node comes twice: left, then right.

    `reactions` has the least and the greatest force of each support, upwards.
    """

    train: Train
    lane: float
    x: Array
    moment_min: Array
    moment_max: Array
    shear_min: Array
    shear_max: Array
    reactions: Mapping[str, tuple[float, float]]
    files: tuple[Path, ...]

    def summary(self) -> str:
        lane = f", with a lane load of {self.lane / 1e3:g} kN/m where it is adverse" * bool(
            self.lane
        )
        lines = [f"{self.train.description()}, at rest and either way round{lane}"]
        for quantity, unit in _UNITS.items():
            for word, ending, pick in (("least", "min", np.argmin), ("greatest", "max", np.argmax)):
                k = pick(values := getattr(self, f"{quantity}_{ending}"))
                lines.append(
                    f"{f'{word} {quantity}':<20}{values[k]:>13.6g} {unit} at x = {self.x[k]:.6g}"
                )
        for name, (least, greatest) in self.reactions.items():
            lines.append(f"{f'reaction {name}':<20}{least:>13.6g} ..{greatest:>13.6g} N")
        return "\n".join(lines)


def run_static_study(
    train: Train, lane: float, layout: BeamLayout, functions: ModuleType, folder: Path
) -> StaticStudy:
    """`functions` are those of the beam, in which every support has a name."""
    inputs = {symbol.name: layout.number(symbol) for symbol in layout.beam.parameters}
    inputs |= {"n": layout.n} if layout.beam.uses_n else {}
    corners = _corners(layout)
    reactions = {}
    for support in (s for s in layout.supports if "deflection" in s.entry.amounts):
        indices = dict(zip(map(str, support.entry.indices), support.indices, strict=True))
        line = partial(
            getattr(functions, f"reaction_{support.entry.name}_influence"), **indices, **inputs
        )
        name = " ".join([support.entry.name, *map(str, support.indices)])
        reactions[name] = worst(line, corners, train, lane)

    @cache
    def envelope(quantity: str, x: float) -> tuple[float, float]:
        line = partial(getattr(functions, f"{quantity}_influence"), x, **inputs)
        return worst(line, np.union1d(corners, [x]), train, lane)

    x = _sections(layout)
    crests = (crest for quantity in _UNITS for crest in _crests(partial(envelope, quantity), x))
    x = np.union1d(x, list(crests))
    moment, shear = (np.array([envelope(quantity, at) for at in x]).T for quantity in _UNITS)
    stem = re.sub(r"[^\w.-]", "_", f"{train.name}-{layout.beam.name}")
    files = tuple(folder / f"{stem}{end}" for end in ("-envelope.csv", "-reactions.csv", ".png"))
    study = StaticStudy(train, lane, x, moment[0], moment[1], shear[0], shear[1], reactions, files)
    for path, content in zip(files, (*_tables(study), _plot(study)), strict=True):
        write_if_changed(path, content)
    return study


def check_size(train: Train, layout: BeamLayout) -> None:
    if layout.start.is_infinite or layout.end.is_infinite:
        raise InputError("an endless beam has no envelope along its length. Give it ends.")
    corners, behind = _corners(layout), np.array(train.positions)
    on_beam = (np.searchsorted(behind, behind + np.ptp(corners)) - np.arange(len(behind))).sum()
    work = 4 * 17 * len(_sections(layout)) * (len(corners) + 1) * float(on_beam)
    if work > _MOST_WORK:
        raise InputError(
            f"this takes {work:.1e} values of influence lines, and the limit is {_MOST_WORK:.0e}. "
            "Take fewer axles or fewer spans."
        )


def _corners(layout: BeamLayout) -> Array:
    """Return the nodes, and on a foundation or under axial force as many more as its waves need."""
    corners = []
    for piece in layout.pieces:
        start, end, EI, k, force = map(
            layout.number, (piece.start, piece.end, piece.EI, piece.foundation, piece.compression)
        )
        give = 1 / layout.number(piece.GA) if piece.GA else 0.0
        squared = (abs(force) / EI + k * give + (k / EI) ** 0.5) / min(abs(1 - force * give), 1)
        count = min(int((end - start) * squared**0.5 / _RADIANS) + 1, 10**5)
        corners += np.linspace(start, end, count + 1).tolist()
    return np.unique(corners)


def _sections(layout: BeamLayout) -> Array:
    nodes = np.unique([layout.number(node.at) for node in layout.nodes])
    sections, length = [nodes[1:-1] - _JUST_LEFT * np.ptp(nodes)], np.ptp(nodes)
    for start, end in pairwise(nodes):
        count = max(_LEAST_SECTIONS, 2 * round(_SECTIONS * (end - start) / length / 2))
        sections.append(np.linspace(start, end, count + 1))
    return np.unique(np.concatenate(sections))


def _crests(envelope: Callable[[float], tuple[float, float]], x: Array) -> Iterator[float]:
    """Yield the places between the sections at which an envelope may have its greatest size."""
    for column, sign in ((0, -1), (1, 1)):

        def depth(at: float, column: int = column, sign: int = sign) -> float:
            return -sign * envelope(at)[column]

        depths = np.array([depth(at) for at in x])
        is_crest = (depths[1:-1] < depths[:-2]) & (depths[1:-1] <= depths[2:])
        crests = 1 + np.flatnonzero(is_crest & (depths[1:-1] < 0.98 * depths.min()))
        for k in sorted(crests, key=depths.__getitem__)[:4]:
            for bounds in pairwise(x[k - 1 : k + 2]):
                options = {"xatol": 1e-8 * np.ptp(x)}
                found = minimize_scalar(depth, bounds=bounds, method="bounded", options=options)
                if found.fun < depths[k] * (1 + 1e-12):
                    yield float(found.x)


def _tables(study: StaticStudy) -> tuple[bytes, bytes]:
    names = [f"{quantity}_{ending}" for quantity in _UNITS for ending in ("min", "max")]
    header = ["x [m]", *(f"{name} [{_UNITS[name[:-4]]}]" for name in names)]
    rows = zip(study.x, *(getattr(study, name) for name in names), strict=True)
    envelope = [",".join(header), *(",".join(f"{x + 0.0:.10g}" for x in row) for row in rows)]
    reactions = ["support,reaction_min [N],reaction_max [N]"]
    reactions += [
        f"{name},{a + 0.0:.10g},{b + 0.0:.10g}" for name, (a, b) in study.reactions.items()
    ]
    return "\n".join([*envelope, ""]).encode(), "\n".join([*reactions, ""]).encode()


def _plot(study: StaticStudy) -> bytes:
    figure, png = matplotlib.figure.Figure(figsize=(8, 5.5), layout="constrained"), BytesIO()
    for axes, (quantity, unit) in zip(figure.subplots(2, sharex=True), _UNITS.items(), strict=True):
        least, greatest = (getattr(study, f"{quantity}_{end}") / 1e3 for end in ("min", "max"))
        axes.fill_between(study.x, least, greatest, alpha=0.15)
        for values, k in ((least, least.argmin()), (greatest, greatest.argmax())):
            axes.plot(study.x, values, "C0")
            axes.plot(study.x[k], values[k], "ko", ms=3)
            axes.annotate(
                f"{values[k]:.4g}", (study.x[k], values[k]), (5, 0), textcoords="offset points"
            )
        axes.axhline(0, color="black", lw=0.6)
        axes.set_ylabel(f"{quantity}, k{unit}")
        axes.yaxis.set_inverted(quantity == "moment")
    axes.set_xlabel("x, m")
    figure.suptitle(study.train.description().replace("$", r"\$"))
    figure.savefig(png, format="png", dpi=110, metadata={"Software": None})
    return png.getvalue()
