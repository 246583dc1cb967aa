"""Holds a function to its range: no number outside it, and no refusal inside."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from ...codegen.naming import identifier
from ...codegen.unused import stand_ins
from ...derivations import Argument, Formula
from ...derivations.records.exact import evaluate_exact
from ...derivations.records.ranges import float_limits, range_conditions
from ...problems.errors import InputError
from ...verify.findings import Limit, Refusal
from .points import Columns, point_text

_MARGIN = 1e-6  # of a limit: far more than its rounding, and less than any slip in it
_POINTS_MOVED = 40
_LARGEST_COUNT = 10_000  # a sum may have as many terms as a whole argument says


class RangeTrial:
    """Moves checked points across the limits of one function. Each method yields faults."""

    def __init__(self, formula: Formula, function: Callable[..., Any], points: Columns) -> None:
        self._formula, self._function, self._points = formula, function, points
        self._arguments = {identifier(a.symbol): a for a in formula.arguments}
        self._unchecked = set(map(identifier, stand_ins(formula)))

    def against_limit(self, limit: Limit) -> Iterator[str]:
        """Try a limit that the verification states, knowing nothing of the formula."""
        points = _first(self._points, _POINTS_MOVED)
        for given, outwards in ((limit.low, -1), (limit.high, 1)):
            if given is not None and limit.argument not in self._unchecked:
                edge = given(points) if callable(given) else given
                inside, outside = self._astride(points, limit.argument, edge, outwards)
                yield from self._must_refuse(outside, f"{limit.argument} is past its limit")
                # A call near a limit may be long, and one that succeeds is enough.
                if not any(self._accepts(some).any() for some in (_first(inside, 1), inside)):
                    yield f"refuses {point_text(inside, 0)}, just inside its limit"

    def against_refusal(self, refusal: Refusal) -> Iterator[str]:
        given = {name: x for name, x in refusal.inputs.items() if name in self._arguments}
        columns = np.broadcast_arrays(*map(np.atleast_1d, given.values()))
        if not columns or not columns[0].size:
            raise InputError(f"a Refusal of {self._formula.name} has no point, and could not fail.")
        others = {name: np.full(columns[0].size, x[0]) for name, x in self._points.items()}
        points = others | dict(zip(given, map(np.ravel, columns), strict=True))
        is_checked = np.ones(columns[0].size, bool)
        for name in self._unchecked & given.keys():  # whose fault it need not see
            low, high = float_limits(self._arguments[name])
            is_checked &= (low <= points[name]) & (points[name] <= high)
        yield from self._must_refuse({k: x[is_checked] for k, x in points.items()}, refusal.reason)

    def against_its_record(self, *, inside_too: bool) -> Iterator[str]:
        """Try the limits that its docstring and page print."""
        points = _first(self._points, 2)
        for name, argument in self._arguments.items():
            if name in self._unchecked:
                continue
            if argument.symbol.is_integer:
                yield from self._must_refuse(points | {name: points[name] + 0.5}, "it is not whole")
            for (limit, is_open), outwards in ((argument.lower, -1), (argument.upper, 1)):
                edge = np.array([self._exact(limit, points, k) for k in range(len(points[name]))])
                if not np.isfinite(edge).all():
                    continue
                if is_open and argument.symbol.is_integer:
                    edge = outwards * (np.ceil(outwards * edge) - 1)
                inside, outside = self._astride(points, name, edge, outwards)
                yield from self._must_refuse(outside, f"{name} is past its stated limit")
                if inside_too and _is_worth_trying(argument, outwards, edge):
                    yield from self._must_accept_if_valid(inside)

    def _astride(self, points: Columns, name: str, edge: Any, outwards: int) -> Sequence[Columns]:
        """Return the points with an argument just inside, and just outside, an edge."""
        edge = np.broadcast_to(np.asarray(edge, dtype=float), points[name].shape)
        if self._arguments[name].symbol.is_integer:
            last = outwards * np.floor(outwards * edge)
            places = last, last + outwards
        else:
            size = np.where(edge != 0, edge, np.where(points[name] != 0, points[name], 1.0))
            step = outwards * _MARGIN * np.abs(size)
            places = edge - step, edge + step
        return [points | {name: place} for place in places]

    def _accepts(self, points: Columns) -> Any:
        return ~np.isnan(self._function(**points, invalid="nan"))

    def _must_refuse(self, points: Columns, reason: str) -> Iterator[str]:
        if (accepted := self._accepts(points)).any():
            yield f"gives a number at {point_text(points, accepted.argmax())}, though {reason}"

    def _must_accept_if_valid(self, points: Columns) -> Iterator[str]:
        if self._formula.refusal:  # it declares that it may refuse inside its limits
            return
        conditions = [condition.holds for condition in range_conditions(self._formula)]
        for index in np.flatnonzero(~self._accepts(points)).tolist():
            is_valid = all(self._exact(holds, points, index) == 1 for holds in conditions)
            if is_valid and np.isfinite(self._exact(self._formula.expression, points, index)):
                yield f"refuses {point_text(points, index)}, which is inside its stated range"

    def _exact(self, expression: sp.Basic, points: Columns, index: int) -> float:
        if sp.S(expression).is_Number:
            return float(expression)
        inputs = {a.symbol.name: points[name][index] for name, a in self._arguments.items()}
        try:
            value = evaluate_exact(self._formula, inputs, 15, expression)
        except (ArithmeticError, TypeError, ValueError):
            return np.nan
        return np.nan if mpmath.im(value) else float(mpmath.re(value))


def _first(points: Columns, count: int) -> Columns:
    return {name: column[:count] for name, column in points.items()}


def _is_worth_trying(argument: Argument, outwards: int, edge: Any) -> bool:
    """Whether the limit is the formula's own. At the default ones a result may well overflow."""
    given = (
        (argument.below, argument.at_most) if outwards > 0 else (argument.above, argument.at_least)
    )
    is_long = argument.symbol.is_integer and np.abs(edge).max() > _LARGEST_COUNT
    return any(limit is not None for limit in given) and not is_long
