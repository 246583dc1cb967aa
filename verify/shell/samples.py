"""A model's results on three meshes, and the checks that are made of them."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from ...problems.shell.description import Array
from ..convergence import Convergence
from ..findings import Check, Waiver


@dataclass(frozen=True)
class Samples:
    """Points of one function: its inputs, the model's value on each mesh, and the natural size."""

    inputs: Mapping[str, Array]
    values: Array
    scale: Array

    @classmethod
    def of(cls, inputs: Mapping[str, Any], values: Any, scale: Array) -> Self:
        full = {name: np.broadcast_to(value, scale.shape) for name, value in inputs.items()}
        return cls(full, np.asarray(values), scale)

    @classmethod
    def joined(cls, each: Sequence[Self]) -> Self:
        inputs = {name: np.concatenate([s.inputs[name] for s in each]) for name in each[0].inputs}
        return cls(inputs, np.hstack([s.values for s in each]), np.hstack([s.scale for s in each]))

    def __getitem__(self, points: Any) -> Self:
        inputs = {name: column[points] for name, column in self.inputs.items()}
        return type(self)(inputs, self.values[:, points], self.scale[points])

    @property
    def limit(self) -> Array:
        """Richardson's, for a model of the second order."""
        return np.asarray((4 * self.values[2] - self.values[1]) / 3)

    @property
    def error_estimate(self) -> Array:
        """How far the limits of the two pairs of meshes differ, over the scale."""
        coarse, middle, fine = self.values
        return np.asarray(np.abs(4 * fine - 5 * middle + coarse) / (3 * self.scale))


class Method(NamedTuple):
    """A model, and the tolerance that is fixed for it. `meshes` is empty if no order is due."""

    model: str
    tolerance: float
    reason: str
    finite_elements: bool
    meshes: Sequence[int] = ()


class Ledger:
    """Gathers samples, and turns them into checks and a record of all that they leave out."""

    def __init__(self, functions: Container[str] | None = None) -> None:
        self._functions = functions
        self._samples: dict[tuple[str, Method], list[Samples]] = defaultdict(list)

    def add(self, function: str, method: Method, samples: Samples) -> None:
        if self._functions is None or function in self._functions:
            self._samples[function, method].append(samples)

    def findings(self) -> Iterator[Check | Waiver]:
        dropped: dict[str, list[str]] = defaultdict(list)
        orderless: dict[str, list[str]] = defaultdict(list)
        for (function, method), each in self._samples.items():
            every = Samples.joined(each)
            kept = every[every.error_estimate < method.tolerance / 3]
            if lost := len(every.scale) - len(kept.scale):
                dropped[method.model].append(f"{function} ({lost} of {len(every.scale)})")
            if not len(kept.scale):
                continue
            change = np.max(np.abs(kept.values[1] - kept.values[0]) / kept.scale)
            has_order = method.meshes and change > 30 * kept.error_estimate.max() + 1e-9
            if method.meshes and not has_order and change > 1e-9:
                orderless[method.model].append(function)
            yield Check(
                function,
                kept.inputs,
                Convergence(method.meshes, list(kept.values), 2) if has_order else kept.limit,
                tolerance=method.tolerance,
                reason=method.reason,
                model=method.model,
                scale=kept.scale,
                finite_elements=method.finite_elements,
            )
        for model, functions in dropped.items():
            yield Waiver(
                f"Points dropped because three meshes of {model} do not agree on them to a third "
                f"of the tolerance: {', '.join(functions)}."
            )
        for model, functions in orderless.items():
            yield Waiver(
                f"The order of {model} is waived where its leading error does not stand clear of "
                f"the next, or of round-off: {', '.join(functions)}."
            )
