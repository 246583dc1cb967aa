"""Derives a beam's influence lines, and places a vehicle on them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ..problems.beam import Beam
from ..problems.beam.layout import BeamLayout
from ..problems.beam.reading import check_instance
from ..problems.errors import InputError
from ..problems.parameters import breaches
from ..problems.trains import Train
from ..studies.trains.static_study import StaticStudy, check_size, run_static_study
from .deriving import derive

_MOST_CELLS = 200


def stand(
    train: Train, beam: Beam, values: Mapping[str, float], lane: float, folder: Path
) -> StaticStudy:
    if not math.isfinite(lane):
        raise InputError(f"lane = {lane}, but it must be a load per length.")
    given = dict(values)
    n = given.pop("n", beam.n_min) if beam.uses_n else beam.n_min
    if not (beam.n_min <= n <= _MOST_CELLS and n == int(n)):
        raise InputError(
            f"n = {n:g}, but it must be a whole number from {beam.n_min} to {_MOST_CELLS}."
        )
    if beam.uses_n and "n" not in values:
        raise InputError(f"{beam.name} has any number n of cells. Set it, as in --set n=3.")
    bare = _bare(beam, BeamLayout(beam, int(n), given))
    check_instance(bare, int(n))
    check_size(train, layout := BeamLayout(bare, int(n)))
    with TemporaryDirectory() as scratch:
        functions = derive(bare, scratch).functions
    try:
        return run_static_study(train, lane, layout, functions, folder)
    except ValueError as error:  # a function's refusal, as of a beam that has buckled
        raise InputError(str(error)) from None


def _bare(beam: Beam, layout: BeamLayout) -> Beam:
    """Return it at the layout's values, with no load or mass, and a name for each support."""
    values = {symbol: layout.values[symbol] for symbol in beam.parameters}
    for symbol, limits in beam.limits.items():
        for rule in breaches(symbol, limits, values):
            raise InputError(f"{symbol} = {float(values[symbol]):g}, but it {rule}.")
    segments = (
        replace(segment, amounts={key: x for key, x in segment.amounts.items() if key != "mass"})
        for segment in beam.segments
    )
    supports = (
        replace(support, name=support.name or f"entry_{k}")
        for k, support in enumerate(beam.supports, 1)
    )
    return replace(
        beam,
        masses=(),
        rigid_modes=0,
        parameters=values,
        segments=tuple(segments),
        supports=tuple(supports),
        loads={},
        combinations={},
    )
