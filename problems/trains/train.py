"""A train as a row of axle loads, and the HSLM-A trains of EN 1991-2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ..errors import InputError

MOST_AXLES = 10_000
# Intermediate coaches, their length in m, the spacing of a bogie's axles in m, axle load in kN.
_HSLM_A = {
    1: (18, 18, 2.0, 170),
    2: (17, 19, 3.5, 200),
    3: (16, 20, 2.0, 180),
    4: (15, 21, 3.0, 190),
    5: (14, 22, 2.0, 170),
    6: (13, 23, 2.0, 180),
    7: (13, 24, 2.0, 190),
    8: (12, 25, 2.5, 190),
    9: (11, 26, 2.0, 210),
    10: (11, 27, 2.0, 210),
}


@dataclass(frozen=True)
class Train:
    """Axles from front to back: the distance of each behind the front in m, and its load in N."""

    positions: Sequence[float]
    loads: Sequence[float]
    name: str = "train"

    def __post_init__(self) -> None:
        for field in ("positions", "loads"):
            object.__setattr__(self, field, tuple(map(float, getattr(self, field))))
        if not 1 <= len(self.positions) == len(self.loads) <= MOST_AXLES:
            raise InputError(
                f"{self.name} has {len(self.positions)} positions and {len(self.loads)} loads. "
                f"Give one of each for 1 to {MOST_AXLES:,} axles."
            )
        if not all(map(math.isfinite, (*self.positions, *self.loads))):
            raise InputError(f"{self.name} has a position or load that is no finite number.")
        if any(second < first for first, second in pairwise(self.positions)):
            raise InputError(f"the positions of {self.name} must increase from front to back.")

    def description(self) -> str:
        """Return the name, the count of axles, the load and the length, as a line."""
        length = self.positions[-1] - self.positions[0]
        return (
            f"{self.name}: {len(self.loads)} axles, {sum(self.loads) / 1e3:g} kN over {length:g} m"
        )


def hslm(number: int) -> Train:
    """Return the train HSLM-A1 to HSLM-A10 of this number."""
    if number not in _HSLM_A:
        raise InputError(f"there is no HSLM-A{number}. They run from HSLM-A1 to HSLM-A10.")
    coaches, length, bogie, load = _HSLM_A[number]
    end = [3, 11, 3, 3.525, bogie, length - 1.5 * bogie - 1.7625]
    gaps = [*end, bogie, *[length - bogie, bogie] * coaches, *reversed(end)]
    positions = [round(position, 6) for position in accumulate(gaps, initial=0.0)]
    return Train(positions, [1e3 * load] * len(positions), f"HSLM-A{number}")
