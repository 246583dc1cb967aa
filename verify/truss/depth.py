"""The length at which the model's displacement is least, found by the model alone."""

import math
from functools import lru_cache

from .model import TrussModel

_STEP = 1e-4  # of the central differences
_MOST_DOUBLINGS = 10


@lru_cache(maxsize=64)  # every load case takes the same first steps
def _at(model: TrussModel, depth: str, logarithm: float) -> TrussModel:
    return model.changed({depth: math.exp(logarithm)})


def best_depth(model: TrussModel, probe: str, case: str, depth: str) -> float | None:
    """Walk downhill by doublings, then close in by false position. None if it never turns."""

    def slope(logarithm: float) -> float:
        above, below = (_at(model, depth, logarithm + x) for x in (_STEP, -_STEP))
        return float(above.displacement(probe, case) - below.displacement(probe, case))

    far = math.log(model.values[depth])
    step = -math.copysign(math.log(2), at_far := slope(far))
    for _ in range(_MOST_DOUBLINGS):
        near, at_near = far, at_far
        if (at_far := slope(far := near + step)) * at_near < 0:
            break
    else:
        return None
    while abs(step := at_far * (near - far) / (at_far - at_near)) > 1e-8:
        at_next = slope(far + step)
        # Anderson and Björck's scaling keeps one end from standing still.
        near, at_near = (
            (far, at_far)
            if at_next * at_far < 0
            else (near, at_near * max(1 - at_next / at_far, 0.1))
        )
        far, at_far = far + step, at_next
    return math.exp(far + step)
