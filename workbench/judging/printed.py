"""Holds a function to the formula that its readers are shown."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import mpmath
import sympy as sp

from ...codegen.positions import with_wide_nodes
from ...derivations import Formula, Root
from ...derivations.records.exact import evaluate_exact, evaluate_printed
from ...derivations.records.formula import ROUNDING, Position
from ...derivations.records.linear_system import NeedsValuesError
from ...evaluation.digits import SlowSeriesError
from .points import CheckedPoints
from .rounding import TOLERANCE

_POINTS, _COSTLY_POINTS = 6, 2
_SERIES_DIGITS = 18
_LARGEST_COSTLY = 12  # whole number, where the formula counts roots or solves a recurrence


def printed_faults(
    formula: Formula, points: CheckedPoints, witnesses: Sequence[int], few: int | None = None
) -> list[str]:
    """Compare in each branch of the evaluation, and at more of the checked points, or a `few`."""
    parts = sp.Tuple(formula.printed, *formula.named_steps.values())
    is_apart = formula.evaluation or formula.textbook is not None
    own = formula.computed
    is_same = (formula.printed, formula.named_steps) == (
        own.expression,
        own.definitions_for(own.expression),
    )
    if not is_apart or is_same or parts.has(sp.Derivative):
        return []
    if not formula.evaluation and any(
        limit.is_infinite for x in parts.atoms(sp.Integral, sp.Sum) for limit in x.limits[0][1:]
    ):
        return []
    # A printed integral may have the kinks and singular ends that the computed one avoids.
    digits, tolerance = (8, 1e-4) if parts.has(sp.Integral) else (40, TOLERANCE)
    digits = _SERIES_DIGITS if parts.has(sp.oo) and parts.has(sp.Sum) else digits
    is_costly = formula.recurrence or not all(root.is_bracketed for root in parts.atoms(Root))
    most = _COSTLY_POINTS if is_costly or parts.has(sp.Integral) else len(witnesses) + _POINTS
    most = most if few is None else min(most, few + len(witnesses) * (not is_costly))
    for inputs, value, scale in _points(formula, points, witnesses, most, bool(is_costly)):
        found = (_settled(formula, near, digits) for near in _within_rounding(formula, inputs))
        if (first := next(found)) is None:  # it is 0/0 there
            continue
        if _miss(formula, first, value) <= tolerance * scale:
            continue
        finer = _settled(formula, inputs, 2 * digits)
        if finer is None or abs(finer - first) > tolerance * scale:  # 0/0 in rounded numbers
            continue
        if not any(
            y is not None and _miss(formula, y, value) <= 100 * tolerance * scale for y in found
        ):
            return [
                f"its printed form differs from the computed one at {inputs}: "
                f"{mpmath.nstr(first, 14)} against {mpmath.nstr(value, 14)}"
            ]
    return []


def _miss(formula: Formula, printed: Any, computed: Any) -> Any:
    """Where two stations of a mode are equally large, rounding decides its sign."""
    has_sign = not (formula.name == "mode" and formula.evaluation)
    return abs(printed - computed) if has_sign else abs(abs(printed) - abs(computed))


def _points(
    formula: Formula, points: CheckedPoints, witnesses: Sequence[int], most: int, is_costly: bool
) -> Iterator[tuple[dict[str, Any], Any, Any]]:
    """Yield inputs, with the value and the size of the evaluation there in many digits."""
    computed = with_wide_nodes(formula.computed)
    if formula.evaluation and formula.evaluation.cutoffs:
        uncut = dict.fromkeys(formula.evaluation.cutoffs, sp.S.Zero)
        computed = replace(computed, where={**computed.where, **uncut})
    symbols = [argument.symbol for argument in formula.arguments]
    for index in dict.fromkeys([*witnesses, *range(len(points.values))]):
        row = dict(zip(symbols, points.row(index), strict=True))
        is_large = any(s.is_integer and x > _LARGEST_COSTLY for s, x in row.items())
        if math.isnan(points.values[index]) or (is_costly and is_large):
            continue
        inputs = {symbol.name: x for symbol, x in row.items()}
        try:
            value = evaluate_exact(computed, inputs, 25)
        except (ZeroDivisionError, ValueError):
            continue
        scale = 0 if formula.scale is None else evaluate_exact(computed, inputs, 15, formula.scale)
        yield inputs, value, max(abs(scale), abs(value), points.scales[index], 1e-300)
        if not (most := most - 1):
            return


def _settled(formula: Formula, inputs: Mapping[str, Any], digits: int) -> Any:
    """Return the printed formula, or None where it has no value."""
    try:
        return (
            value if mpmath.isfinite(value := evaluate_printed(formula, inputs, digits)) else None
        )
    except (ZeroDivisionError, AttributeError, NeedsValuesError, SlowSeriesError):
        return None


def _within_rounding(formula: Formula, inputs: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield the point, and then those a few roundings away: a node is as wide as that."""
    yield inputs
    places = [a for a in formula.arguments if isinstance(a, Position)]
    reach = 4 * float(ROUNDING) * max([abs(inputs[a.symbol.name]) for a in places], default=0)
    for steps in product((0, 1, -1, 2, -2), repeat=len(places)) if reach else ():
        names = (place.symbol.name for place in places)
        yield inputs | {x: inputs[x] + k * reach for x, k in zip(names, steps, strict=True)}
    for name, x in inputs.items():  # such as a liquid's level, which may be that of a junction
        if not formula.symbols[name].is_integer:
            yield from (inputs | {name: x * (1 + k * 4 * float(ROUNDING))} for k in (1, -1))
