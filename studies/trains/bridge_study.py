"""The history and the envelope of one or more trains on a bridge, and the train that governs."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from ...problems.errors import InputError
from ...problems.trains import Train
from . import crossing
from .bridge import Bridge
from .bridge_plot import bridge_plot
from .bridge_result import BridgeStudy
from .crest_search import Array
from .output import MOST_INSTANTS, study_files, write_study

BALLAST_LIMIT = 3.5  # m/s^2, of EN 1990 A2 for a ballasted track
_CRAWL = 0.1  # m/s
ENVELOPED = ("deflection", "moment", "shear", "acceleration")


def run_bridge_study(
    name: str,
    trains: Sequence[Train],
    bridge: Bridge,
    speed: float | None,
    speeds: ArrayLike | None,
    limit: float,
    folder: Path,
) -> BridgeStudy:
    """Without a `speed`, the history is taken where the acceleration is largest."""
    if not 0 < limit < np.inf:
        raise InputError(f"limit = {limit}, but it must be a positive acceleration in m/s^2.")
    V = np.linspace(20, 120, 201) if speeds is None else np.ravel(speeds).astype(float)
    if not V.size:
        raise InputError("the envelope needs at least one speed.")
    if speed is not None:
        _instants(bridge, trains[0], speed)  # refuse before the long part

    envelope, accelerations = {"V": V}, {}
    for quantity in tqdm(ENVELOPED, "envelopes", disable=None, leave=False):
        each = np.array([crossing.bounds(bridge, train, quantity, V) for train in trains])
        envelope[f"{quantity}_min"] = each[:, 0].min(axis=0)
        envelope[f"{quantity}_max"] = each[:, 1].max(axis=0)
        if quantity == "acceleration":
            accelerations = {t.name: abs(both).max(0) for t, both in zip(trains, each, strict=True)}
    if len(trains) > 1:
        envelope |= {f"acceleration_{name}": peaks for name, peaks in accelerations.items()}
    train = max(trains, key=lambda train: accelerations[train.name].max())
    passing = V[np.max(list(accelerations.values()), axis=0) > limit]
    limit_speed = float(passing[np.abs(passing).argmin()]) if passing.size else None

    if speed is None:
        speed = _worst_speed(V, accelerations[train.name])
    t = _instants(bridge, train, speed)
    history = {"t": t} | {
        quantity: crossing.history(bridge, train, quantity, t, np.full(len(t), speed))
        for quantity in crossing.QUANTITIES
    }
    extremes = {}
    for quantity in ENVELOPED:
        (least,), (greatest,) = crossing.bounds(bridge, train, quantity, np.array([speed], float))
        extremes[quantity] = float(least), float(greatest)
    files = study_files(name, folder)
    study = BridgeStudy(
        train, bridge, speed, limit, limit_speed, history, envelope, accelerations, extremes, files
    )
    write_study(files, history, envelope, bridge_plot(study))
    return study


def _worst_speed(V: Array, accelerations: Array) -> float:
    """A train at rest has no history, so that of a crawling one stands for it."""
    moving = V != 0
    return float(V[moving][accelerations[moving].argmax()]) if moving.any() else _CRAWL


def _instants(bridge: Bridge, train: Train, speed: float) -> Array:
    """Return even instants, from the entry until ten periods after the train has left.

    There are 20 to a period of the highest mode, or as many as the limit allows.
    """
    crossing.check_speeds(np.array([speed], dtype=float))
    if speed == 0:
        raise InputError("a train at rest has no time history. Give a speed other than 0.")
    way = train.positions[-1] + bridge.cuts[-1] - bridge.cuts[0]
    entry = train.positions[0] / abs(speed)
    end = way / abs(speed) + 20 * np.pi / bridge.omega[0]
    count = np.clip(20 * (end - entry) * bridge.omega[-1] / (2 * np.pi), 1000, MOST_INSTANTS)
    return np.asarray(np.linspace(entry, end, round(count)))
