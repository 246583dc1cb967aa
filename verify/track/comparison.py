"""The picture that sets the variants of a refined beam side by side."""

from collections.abc import Mapping
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from ..findings import Figure
from .tracks import PAPER, WHEEL

if TYPE_CHECKING:
    import matplotlib.figure


def comparison(functions: ModuleType, V: float, variants: Mapping[str, dict[str, float]]) -> Figure:
    """Draw the profiles for each labelled set of further arguments."""

    def draw(figure: "matplotlib.figure.Figure") -> None:
        x = np.linspace(-12, 12, 601)
        upper, lower = figure.subplots(2, sharex=True)
        for label, extras in variants.items():
            inputs = {"x": x, "t": 0.0, "V": V, "P": WHEEL, **PAPER.inputs, **extras}
            upper.plot(x, 1e3 * functions.deflection(**inputs), label=label)
            lower.plot(x, functions.moment(**inputs) / 1e3)
        upper.set_ylabel("deflection, mm")
        lower.set(xlabel="x - V t, m", ylabel="moment, kN m")
        upper.invert_yaxis()
        lower.invert_yaxis()
        upper.legend()

    caption = f"115 kN at {V:g} m/s and t = 0, on the example track of moving_load."
    return Figure(caption, draw, (7.0, 5.0))
