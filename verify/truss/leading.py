"""The leading term of a result as n grows, extrapolated from the model."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...problems.truss.growth import growth, span
from ...problems.truss.layout import Layout
from .calling import MASS
from .model import TrussModel
from .results import Expectation, squared_frequencies
from .stiffness import EXTENDED

PERIOD = 6  # between the instances, so that all are of one class
INSTANCES = 7
FIRST = 12
_TRUSTED = 1e-4  # a change on dropping one instance, past which larger instances are taken
_POWERS = range(-10, 14)


def leading_terms(model: TrussModel, wanted: set[str]) -> Iterator[tuple[str, Expectation]]:
    """Yield the wanted functions' values for the class of n, and at the values, of a model."""
    n, panels = model.instance[0], span(model.truss)
    spreads = (1, 4) if growth(model.truss).degree < 1.5 else (1,)
    layouts: dict[int, Layout] = {}

    def instance(size: int, suffix: str) -> TrussModel:
        layouts[size] = layouts.get(size) or Layout(model.truss, (size,))
        values = dict(model.values)
        if panels and suffix == "leading_span":
            values[panels.length] /= float(panels.rate * size)
        return TrussModel(model.truss, (size,), values, layouts[size])

    for suffix in ("leading", "leading_span"):
        left = {name.removesuffix(f"_{suffix}") for name in wanted if name.endswith(f"_{suffix}")}
        for spread in spreads:
            start = model.truss.n_min + FIRST
            sizes = [
                n % PERIOD + spread * PERIOD * (-(-start // PERIOD) + k - 1)
                for k in range(1, INSTANCES + 1)
            ]
            series = [_results(instance(size, suffix), left) for size in sizes] if left else []
            for name in sorted(left.intersection(*series)):
                error, coefficient, power = _extrapolated(sizes, [each[name] for each in series])
                if error < _TRUSTED or spread == spreads[-1]:
                    left.remove(name)
                    value, inputs = coefficient * float(n) ** power, model.inputs
                    if name.startswith("frequency_") and name.count("_") == 1:
                        value, inputs = 1 / math.sqrt(value * 1.5), inputs | {MASS: 1.5}
                    yield f"{name}_{suffix}", Expectation(inputs, value, abs(value) or 1)


def _results(model: TrussModel, names: set[str]) -> dict[str, Any]:
    """A frequency stands as its inverse square, which is the one with a series in 1/n."""
    truss, found = model.truss, {}
    for probe in truss.displacements:
        for case in (case for case in truss.loads if f"{probe}_{case}" in names):
            value = model.displacement(probe, case)
            found[f"{probe}_{case}"] = value * (
                abs(value) > 1e-15 * abs(model.solution(case).moved).max()
            )
    if names - found.keys():
        found |= {
            f"frequency_{k}": 1 / x for k, x in squared_frequencies(model, with_first=False).items()
        }
    return found


def _extrapolated(sizes: Sequence[int], values: Sequence[Any]) -> tuple[float, float, int]:
    """Return an estimate of the error, and the c and p of c n**p.

    Only at the right p does value / n**p have a limit that dropping an instance leaves unchanged.
    """
    if not any(values):
        return 0.0, 0.0, 0
    n = np.array(sizes, dtype=EXTENDED)
    weights = [
        [math.prod(x / (x - y) for y in used if y != x) * (x in used) for x in n]
        for used in (n, n[1:])
    ]
    estimates = []
    for power in _POWERS:
        terms = np.array(weights) * (np.array(values) / n**power)
        (best, rough), rounding = terms.sum(axis=1), 1e-14 * np.abs(terms).sum()
        if best:
            estimates.append(
                (float((abs(rough - best) + rounding) / abs(best)), float(best), power)
            )
    return min(estimates)
