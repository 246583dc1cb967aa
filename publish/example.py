"""A call of a function to copy, and its curve, from the points at which it was checked."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..codegen.naming import identifier
from ..derivations import Formula
from ..verify import Figure
from .verdict import CheckResult, Verdict

if TYPE_CHECKING:
    import matplotlib.figure

_WHOLE_VALUES, _REAL_VALUES = 12, 160


@dataclass(frozen=True)
class Example:
    inputs: dict[str, float]
    value: float

    def call(self, name: str) -> str:
        inputs = (
            f"{key}={x:.12g}" if float(f"{x:.12g}") == x else f"{key}={x!r}"
            for key, x in self.inputs.items()
        )
        return f"{name}({', '.join(inputs)})  # {self.value:.7g}"


def example_of(formula: Formula, function: Callable[..., Any], verdict: Verdict) -> Example | None:
    """Return a typical point, with as few digits as the function accepts."""
    required = [identifier(a.symbol) for a in formula.arguments if a.default is None]
    points = [_typical_point(check) for check in verdict.checks_of(formula.name)[:3]]
    points.append({name: 1.0 + position for position, name in enumerate(required)})
    for point in points:
        for digits in (2, 4, 17):
            for names in (required, list(point)):
                inputs = {name: float(f"{point[name]:.{digits}g}") for name in names}
                if not math.isnan(value := function(**inputs, invalid="nan")):
                    return Example(inputs, value)
    return None


def _typical_point(check: CheckResult) -> dict[str, float]:
    """Take the point whose value has the middle size among those that are not small."""
    sizes = np.nan_to_num(np.abs(np.array(check.values, dtype=float)))
    scales = np.array(check.scales, dtype=float)
    telling = [k for k in np.argsort(sizes).tolist() if sizes[k] > 0.1 * scales[k]] or [0]
    return {
        name: column[telling[len(telling) // 2]] or 0.0 for name, column in check.inputs.items()
    }


def curve(
    formula: Formula, function: Callable[..., Any], example: Example, verdict: Verdict
) -> Figure | None:
    """Plot the function against its first argument, as far as that was checked."""
    argument = formula.arguments[0]
    name, checks = identifier(argument.symbol), verdict.checks_of(formula.name)
    others = {key: x for key, x in example.inputs.items() if key != name}
    centre = example.inputs.get(name, argument.default or 0.0)
    seen = [x for check in checks[:1] for x in check.inputs.get(name, []) if x is not None]
    low, high = (min(seen), max(seen)) if len(set(seen)) > 1 else sorted((0, 2 * centre or 1))
    places: Any = np.linspace(low, high, _REAL_VALUES)
    if argument.symbol.is_integer:
        places = low + np.arange(_WHOLE_VALUES)
    values = function(**others, **{name: places}, invalid="nan")
    if np.isfinite(values).sum() < 3:
        return None

    def draw(figure: "matplotlib.figure.Figure") -> None:
        axes = figure.subplots()
        axes.plot(places, values, "o-" if argument.symbol.is_integer else "-", markersize=4)
        axes.set_xlabel(_with_unit(name, argument.unit), parse_math=False)
        axes.set_ylabel(_with_unit(formula.name, formula.unit), parse_math=False)
        axes.grid(alpha=0.3)

    given = ", ".join(f"{key} = {x:.4g}" for key, x in others.items())
    return Figure(f"{formula.name}{given and f' for {given}'}.", draw, (4.2, 3.2))


def _with_unit(name: str, unit: str) -> str:
    return name if unit == "1" else f"{name}, {unit}"
