"""The beams on which the formulas are checked and shown."""

import math
from dataclasses import dataclass, field, replace
from typing import Self


@dataclass(frozen=True)
class Track:
    """A beam on a foundation, in SI. `extras` holds those of N, G, J and GA that apply."""

    EI: float
    k: float
    m: float
    c: float
    extras: dict[str, float] = field(default_factory=dict)

    @property
    def undamped(self) -> dict[str, float]:
        """The arguments of a function that takes no damping."""
        return {"EI": self.EI, "k": self.k, "m": self.m, **self.extras}

    @property
    def inputs(self) -> dict[str, float]:
        return {**self.undamped, "c": self.c}

    @property
    def length(self) -> float:
        """The length over which the beam spreads a load: the unit of every mesh."""
        return math.sqrt(math.sqrt(self.EI / self.k))

    def damped(self, ratio: float) -> Self:
        """Return the track with this fraction of the damping 2 sqrt(k m)."""
        return replace(self, c=2 * ratio * math.sqrt(self.k * self.m))

    def refined(self, **extras: float) -> Self:
        return replace(self, extras=extras)


PAPER, WHEEL = Track(EI=7.08e6, k=7.5e6, m=320.0, c=0.0).damped(0.01), 115e3
DING = Track(EI=6.998e9 * 2.24779e-3, k=8e6, m=711.9, c=3e5)
