"""Checks of a round plate's functions against ring elements."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..convergence import Convergence
from ..findings import Check
from ..models.hermite import Array
from .rings import Rings

NAMES = {"s": "simple", "c": "clamped", "f": "free"}
# Finer meshes would drown a deflection's error in rounding, and coarser ones miss a high mode.
MESHES, _FOR_MODES = (8, 16, 32), (24, 48, 96)
RIGIDITY, MASS, LOAD = 2e4, 80.0, 5e3
# The loads, material and mode of a page's example.
EXAMPLE = {"q": 5e3, "P": 1e4, "M": 1e3, "D": 2e7, "nu": 0.2, "mass": 500.0, "j": 1, "k": 0}
_ELEMENTS: dict[str, Any] = {"model": "cubic ring elements", "finite_elements": True}


def nodes(inner: float, outer: float, divisions: int) -> Array:
    """Around a hole the elements grow with the radius."""
    return (np.geomspace if inner else np.linspace)(inner, outer, divisions + 1)


def statics(
    edges: str,
    radii: tuple[float, float],
    nu: float,
    load: str,
    loaded: float,
    given: Mapping[str, float],
    r: Array,
) -> Iterator[Check]:
    """`loaded` is the radius at which the load acts, and `given` has the other arguments."""
    models = [Rings(edges, nodes(*radii, divisions), nu) for divisions in MESHES]
    meshes = [model.results(model.load(load, loaded), r) for model in models]
    for name in meshes[0]:
        is_moment = name != "deflection"
        values = [LOAD * own[name] / (1 if is_moment else RIGIDITY) for own in meshes]
        scale = abs(values[-1]).max()
        is_exact = abs(values[1] - values[0]).max() < 1e-7 * scale  # too near rounding for an order
        yield Check(
            "_".join([name, *(NAMES[kind] for kind in edges), load]),
            {"r": r, "D": RIGIDITY, "nu": nu, **given},
            values[-1] if is_exact else Convergence(MESHES, values, 2 if is_moment else 4, 0.5),
            tolerance=2e-3 if is_moment else 1e-6,
            reason="extrapolation leaves h³ of a curvature on an edge, and h⁶ of a deflection",
            scale=scale,
            **_ELEMENTS,
        )


def frequencies(
    edges: str, radii: tuple[float, float], nu: float, given: Mapping[str, float]
) -> Check:
    waves, count = (2, 0, 1, 5), 4
    values = [
        np.sqrt(RIGIDITY / MASS)
        * np.array(
            [Rings(edges, nodes(*radii, divisions), nu, k).frequencies(count) for k in waves]
        )
        for divisions in _FOR_MODES
    ]
    numbers = {"j": np.arange(1, count + 1), "k": np.reshape(waves, (-1, 1))}
    return Check(
        "_".join(["frequency", *(NAMES[kind] for kind in edges)]),
        {**numbers, "D": RIGIDITY, "nu": nu, "mass": MASS, **given},
        Convergence(_FOR_MODES, values, 4),
        tolerance=3e-6,
        reason="extrapolation leaves terms in h⁶",
        scale=np.maximum(values[-1], values[-1][1, 1] / 10),
        **_ELEMENTS,
    )
