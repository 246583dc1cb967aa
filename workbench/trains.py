"""Runs a train that is named, described or in a file, over a track or a bridge."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ..problems.errors import InputError
from ..problems.trains import Train, hslm, read_axles
from ..studies.trains.bridge import Bridge
from ..studies.trains.bridge_result import BridgeStudy
from ..studies.trains.bridge_study import BALLAST_LIMIT, run_bridge_study
from ..studies.trains.spans import simple_span
from ..studies.trains.study import Study, run_study
from .places import Folder, output_folder

if TYPE_CHECKING:
    from ..studies.trains.static_study import StaticStudy

Axles = Train | str | os.PathLike[str]

_FAMILY = "HSLM-A"
# The arguments that each kind of structure needs, and those that it may also take.
_BRIDGE_OPTIONS = ("speed", "modes", "at", "limit")
_ARGUMENTS = {
    "track": (("EI", "k", "m", "c", "speed"), ()),
    "span": (("span", "EI", "m", "zeta"), _BRIDGE_OPTIONS),
    "beam": (("beam", "zeta"), (*_BRIDGE_OPTIONS, "values")),
    "static run": (("beam",), ("values", "lane")),
}


@overload
def train(
    axles: Axles,
    *,
    EI: float,
    k: float,
    m: float,
    c: float,
    speed: float,
    speeds: ArrayLike | None = None,
    out: Folder | None = None,
    kmh: bool = False,
) -> Study: ...


@overload
def train(
    axles: Axles,
    *,
    zeta: float,
    EI: float | None = None,
    m: float | None = None,
    speed: float | None = None,
    speeds: ArrayLike | None = None,
    out: Folder | None = None,
    kmh: bool = False,
    span: float | None = None,
    modes: int | None = None,
    at: float | None = None,
    limit: float | None = None,
    beam: Any = None,
    values: Mapping[str, float] | None = None,
) -> BridgeStudy: ...


@overload
def train(
    axles: Axles,
    *,
    beam: Any,
    static: Literal[True],
    lane: float | None = None,
    values: Mapping[str, float] | None = None,
    out: Folder | None = None,
) -> "StaticStudy": ...


def train(
    axles: Axles,
    *,
    EI: float | None = None,
    k: float | None = None,
    m: float | None = None,
    c: float | None = None,
    speed: float | None = None,
    speeds: ArrayLike | None = None,
    out: Folder | None = None,
    kmh: bool = False,
    span: float | None = None,
    zeta: float | None = None,
    modes: int | None = None,
    at: float | None = None,
    limit: float | None = None,
    beam: Any = None,
    values: Mapping[str, float] | None = None,
    static: bool = False,
    lane: float | None = None,
) -> "Study | BridgeStudy | StaticStudy":
    """Run a train over a track or a bridge. Write its history, envelope and plot, and return them.

    `axles` is a `Train`, a name from HSLM-A1 to HSLM-A10, or the path of an axle file. All values
    are in SI, but with `kmh` the speeds are given in km/h.

    A track takes `EI`, `k`, `m`, `c` and the `speed` of the history, which is that of x = 0. The
    envelope covers `speeds`, by default from rest to 1.5 times the critical speed.

    A bridge is a simply supported `span` with `EI` and `m`, or any finite `beam` with mass: a
    description or the path of its file, whose parameters and n `values` may set. Either takes
    the damping ratio `zeta`.

    "HSLM-A" runs all ten trains. The results are those of the section `at`, by default midspan,
    and the acceleration is held against `limit`, by default 3.5 m/s^2. `modes` defaults to the
    rule of EN 1990 A2, `speeds` to 20 .. 120 m/s, and `speed` to that of the largest acceleration.

    With `static` the vehicle stands anywhere on a `beam`, either way round, and a `lane` load per
    length lies wherever it is adverse. That gives the envelopes along the beam, and needs no mass.
    """
    given: dict[str, Any] = {"EI": EI, "k": k, "m": m, "c": c, "speed": speed, "span": span}
    given |= {"zeta": zeta, "modes": modes, "at": at, "limit": limit}
    given |= {"beam": beam, "values": values or None, "lane": lane}
    structure = "beam" if beam is not None else "track" if span is None else "span"
    if static:
        _check_arguments("static run", given | {"speeds": speeds})
        return _static_run(axles, beam, values or {}, lane or 0.0, output_folder(out))
    _check_arguments(structure, given)
    if kmh:
        speed = None if speed is None else speed / 3.6
        speeds = None if speeds is None else np.divide(speeds, 3.6)
    name, trains = _described(axles)
    if structure == "track":
        if len(trains) > 1:
            raise InputError(
                f"{_FAMILY} is for bridges. On a track run one of HSLM-A1 to HSLM-A10."
            )
        track = given["EI"], given["k"], given["m"], given["c"]
        assert speed is not None
        return run_study(trains[0], track, speed, speeds, output_folder(out))
    if structure == "span":
        bridge = simple_span(given["span"], given["EI"], given["m"], given["zeta"], at, modes)
    else:
        bridge = _beam_bridge(beam, values or {}, given["zeta"], at, modes)
    limit = BALLAST_LIMIT if limit is None else limit
    return run_bridge_study(name, trains, bridge, speed, speeds, limit, output_folder(out))


def _beam(source: Any) -> Any:
    from .entries import described  # late, like its callers' imports: only a beam needs SymPy

    problem = described(source)
    if problem.kind != "beam":
        raise InputError(f'{problem.name} is a {problem.kind}. A bridge is of kind = "beam".')
    return problem


def _beam_bridge(source: Any, *options: Any) -> Bridge:
    from ..studies.trains.beams import beam_bridge

    return beam_bridge(_beam(source), *options)


def _static_run(axles: Axles, source: Any, *options: Any) -> "StaticStudy":
    from .standing import stand

    train, *others = _described(axles)[1]
    if others:
        raise InputError(f"{_FAMILY} is ten trains. For a static run name one, such as HSLM-A1.")
    return stand(train, _beam(source), *options)


def _check_arguments(structure: str, given: Mapping[str, Any]) -> None:
    needed, optional = _ARGUMENTS[structure]
    hint = " For a bridge, give span or beam." if structure == "track" else ""
    wanted = f"A {structure} takes {', '.join(needed)}.{hint}"
    for name, value in given.items():
        if value is not None and name not in (*needed, *optional):
            raise InputError(f"{name} does not apply to a {structure}. {wanted}")
    if missing := [name for name in needed if given[name] is None]:
        raise InputError(f"give {' and '.join(missing)}. {wanted}")
    if given["k"] == 0:
        raise InputError(f"k = 0, but an endless beam needs a foundation.{hint}")


def _described(axles: Axles) -> tuple[str, list[Train]]:
    """Return the name of a train or of a family, and its trains."""
    if isinstance(axles, Train):
        return axles.name, [axles]
    if Path(axles).is_file() or not str(axles).upper().startswith(("HSLM", "A")):
        return _described(read_axles(axles))
    if named := re.fullmatch(r"(?:HSLM[-_ ]?)?A([0-9]{1,3})", str(axles), re.IGNORECASE):
        return _described(hslm(int(named[1])))
    if re.fullmatch(r"HSLM[-_ ]?A", str(axles), re.IGNORECASE):
        return _FAMILY, [hslm(number) for number in range(1, 11)]
    raise InputError(f"{axles} is neither a file nor one of HSLM-A1 to HSLM-A10. Check the path.")
