"""A call of a function to copy, and its curve, from the points at which it was checked."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..codegen.naming import identifier
from ..derivations import Formula
from ..verify import Figure
from ..verify.models.sketch import lettered
from .notation import result_symbol, unit_text
from .verdict import CheckResult, Verdict

if TYPE_CHECKING:
    import matplotlib.figure

_WHOLE_VALUES, _REAL_VALUES = 12, 160
_NARROWEST = 0.1  # share of the argument, over which a curve says little
_LONGEST_CALL = 66  # letters, beside which its value has room

Points = Sequence[Mapping[str, float]]


@dataclass(frozen=True)
class Example:
    """`span` is the stretch of the first argument that is worth plotting."""

    inputs: dict[str, float]
    value: float
    span: tuple[float, float]

    def call(self, name: str) -> str:
        inputs = (
            f"{key}={_number(x, 6)}" if float(f"{x:.6g}") == x else f"{key}={x!r}"
            for key, x in self.inputs.items()
        )
        call = f"{name}({', '.join(inputs)})"
        return call + ("\n" if len(call) > _LONGEST_CALL else "  ") + f"# {self.value:.7g}"


def example_of(
    formula: Formula, function: Callable[..., Any], verdict: Verdict, drawn: Points = ()
) -> Example | None:
    """Return a point of the sketch or a typical one, with as few digits as the function accepts."""
    names = [identifier(a.symbol) for a in formula.arguments]
    required = [identifier(a.symbol) for a in formula.arguments if a.default is None]
    checks = verdict.checks_of(formula.name)[:3]
    typical = [_typical_point(check) for check in checks]
    typical.append({name: 1.0 + position for position, name in enumerate(required)})
    own = [{name: x for name, x in point.items() if name in names} for point in drawn]
    sketched = [typical[0] | point for point in own if names[0] in point or len(own) == 1]
    sketched = [x for x in sketched or [typical[0] | x for x in own[:1]] if _accepts(function, x)]
    first = names[0]
    seen = [x.get(first) for x in sketched]
    if len(set(seen)) < 2:
        seen = [x for check in checks[:1] for x in check.inputs.get(first, [])]
    for point in (*sketched[:1], *typical):
        for digits in (4, 17) if sketched else (2, 4, 17):
            for given in (required, list(point)):
                inputs = {name: float(f"{point[name]:.{digits}g}") for name in given}
                if not math.isnan(value := function(**inputs, invalid="nan")):
                    return Example(inputs, value, _span(seen, inputs.get(first, 0.0)))
    return None


def _number(x: float, digits: int) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{x:.{digits}g}")


def _accepts(function: Callable[..., Any], inputs: Mapping[str, float]) -> bool:
    return not math.isnan(function(**inputs, invalid="nan"))


def _span(seen: Sequence[float | None], centre: float) -> tuple[float, float]:
    places = {x for x in seen if x is not None}
    if len(places) < 2 or max(places) - min(places) < _NARROWEST * abs(centre):
        places = {0, 2 * centre or 1}
    return min(places), max(places)


def _typical_point(check: CheckResult) -> dict[str, float]:
    """Take the point whose value has the middle size among those that are not small."""
    sizes = np.nan_to_num(np.abs(np.array(check.values, dtype=float)))
    scales = np.array(check.scales, dtype=float)
    telling = [k for k in np.argsort(sizes).tolist() if sizes[k] > 0.1 * scales[k]] or [0]
    return {
        name: column[telling[len(telling) // 2]] or 0.0 for name, column in check.inputs.items()
    }


def curve(formula: Formula, function: Callable[..., Any], example: Example) -> Figure | None:
    """Plot the function against its first argument."""
    argument = formula.arguments[0]
    name, (low, high) = identifier(argument.symbol), example.span
    others = {key: x for key, x in example.inputs.items() if key != name}
    places: Any = np.linspace(low, high, _REAL_VALUES)
    if argument.symbol.is_integer:
        places = low + np.arange(_WHOLE_VALUES)
    values = function(**others, **{name: places}, invalid="nan")
    if np.isfinite(values).sum() < 3:
        return None

    symbol = result_symbol(formula)
    result = symbol if isinstance(symbol, str) else lettered(symbol)

    def draw(figure: "matplotlib.figure.Figure") -> None:
        axes = figure.subplots()
        axes.plot(places, values, "o-" if argument.symbol.is_integer else "-", markersize=4)
        axes.set_xlabel(_with_unit(lettered(argument.symbol), argument.unit))
        axes.set_ylabel(_with_unit(result, formula.unit))
        axes.xaxis.get_major_locator().set_params(integer=bool(argument.symbol.is_integer))  # type: ignore[call-arg]
        axes.grid(alpha=0.3)
        axes.yaxis.set_inverted(formula.is_drawn_downwards)

    given = ", ".join(f"{key} = {_number(x, 4)}" for key, x in others.items())
    return Figure(f"{formula.name}{given and f' for {given}'}.", draw, (3.2, 2.5))


def _with_unit(name: str, unit: str) -> str:
    text = unit_text(unit).replace("$", r"\$")
    return name if text in ("", "1") else f"{name}, {text}"
