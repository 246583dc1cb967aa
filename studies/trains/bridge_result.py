"""What a study of a bridge gives, and its summary."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...problems.trains import Train
from .bridge import Bridge
from .crest_search import Array
from .output import extremes_lines

_MOST_REAL_DAMPING = 0.1  # EN 1991-2 has 0.5 % for steel, and up to 2.9 % for short concrete spans


@dataclass(frozen=True)
class BridgeStudy:
    """`history` has the columns "t" and each quantity; `envelope` "V", "moment_min" and so on.

    The envelope is that of all the trains, and `accelerations` holds each one's largest, by name,
    at each speed. `train` is the one that governs. The history and its `extremes` are that train's,
    at `speed`. `limit_speed` is the slowest of the envelope's speeds to pass `limit`, if one does.
    """

    train: Train
    bridge: Bridge
    speed: float
    limit: float
    limit_speed: float | None
    history: dict[str, Array]
    envelope: dict[str, Array]
    accelerations: dict[str, Array]
    extremes: dict[str, tuple[float, float]]
    files: list[Path]

    @property
    def frequencies(self) -> Array:
        """The frequencies of the modes that are summed, in Hz."""
        return self.bridge.omega / (2 * np.pi)

    def summary(self) -> str:
        V, hertz = self.envelope["V"], self.frequencies
        peaks = self.accelerations[self.train.name]
        modes = f"{len(hertz)} modes from {hertz[0]:.4g} to {hertz[-1]:.4g} Hz"
        if len(hertz) == 1:
            modes = f"1 mode of {hertz[0]:.4g} Hz"
        governs = " governs" if len(self.accelerations) > 1 else ""
        lines = [
            f"{self.bridge.name}, at x = {self.bridge.x:g} m: {modes}",
            *self._inputs(),
            f"{len(V)} speeds from {_speed(V.min())} to {_speed(V.max())}",
            f"{self.train.name}{governs}: {peaks.max():.4g} m/s^2 at {_speed(V[peaks.argmax()])}",
            self._against_limit(),
            f"{self.train.description()}; at {_speed(self.speed)}",
        ]
        lines += extremes_lines(self.extremes)
        lines.append("This is no code check: the standard's trains and figures are second-hand.")
        return "\n".join(lines)

    def _inputs(self) -> list[str]:
        zeta = self.bridge.zeta
        given = [f"{name} = {value}" for name, value in self.bridge.inputs.items()]
        lines = [", ".join([*given, f"damping {100 * zeta:g} %"])]
        if zeta > _MOST_REAL_DAMPING:
            lines.append(
                f"WARNING: no real bridge has {100 * zeta:g} % of damping. zeta is a ratio: "
                f"if {zeta:g} % is meant, give {zeta / 100:g}."
            )
        return lines

    def _against_limit(self) -> str:
        limit = f"the limit of {self.limit:g} m/s^2"
        if self.limit_speed is None:
            return f"{limit} is kept at all these speeds"
        row = np.argmax(self.envelope["V"] == self.limit_speed)
        name = max(self.accelerations, key=lambda name: self.accelerations[name][row])
        return f"{limit} is first passed at {_speed(self.limit_speed)}, by {name}"


def _speed(V: float) -> str:
    return f"{V:.5g} m/s ({3.6 * V:.5g} km/h)"
