"""The points at which a function was checked."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...codegen.naming import identifier
from ...derivations import Formula
from ...publish.verdict import CheckResult

Columns = dict[str, NDArray[np.float64]]


class CheckedPoints(NamedTuple):
    """A column for every argument, and the function's value and the check's scale at each point."""

    inputs: Columns
    values: NDArray[np.float64]
    scales: NDArray[np.float64]

    def row(self, index: int) -> list[float]:
        return [float(column[index]) for column in self.inputs.values()]


def checked_points(formula: Formula, checks: Sequence[CheckResult]) -> CheckedPoints:
    """Return the points of all the checks, in a fixed order that mixes them."""
    order = np.random.default_rng(0).permutation(sum(len(check.values) for check in checks))

    def mixed(columns: Iterable[Sequence[float | None]]) -> NDArray[np.float64]:
        return np.array([x for column in columns for x in column], dtype=float)[order]

    inputs = {
        name: mixed(c.inputs.get(name, [argument.default] * len(c.values)) for c in checks)
        for argument in formula.arguments
        for name in [identifier(argument.symbol)]
    }
    return CheckedPoints(inputs, mixed(c.values for c in checks), mixed(c.scales for c in checks))


def point_text(columns: Mapping[str, Any], index: int) -> str:
    return ", ".join(f"{name} = {column[index]:.9g}" for name, column in columns.items())
