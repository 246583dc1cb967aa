"""Runs one check against a generated function."""

import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...problems.errors import InputError
from ...publish.verdict import CheckResult
from ...verify import Check, Convergence
from .points import point_text


def run_check(check: Check, function: Callable[..., Any]) -> CheckResult:
    study = check.expected if isinstance(check.expected, Convergence) else None
    given: Any = study.limit if study else check.expected
    scale = np.abs(given if check.scale is None else check.scale)
    try:
        arrays = np.broadcast_arrays(given, scale, *check.inputs.values())
        expected, scales, *columns = (np.array(array, dtype=float).ravel() for array in arrays)
    except (TypeError, ValueError) as error:
        raise InputError(f"the check of {check.function} has bad values: {error}") from None
    if expected.size == 0 or not 0 < check.tolerance < 1 or not np.isfinite(scales).all():
        raise InputError(
            f"the check of {check.function} could not fail. "
            "Give it a point or more, finite values, and a tolerance between 0 and 1."
        )
    inputs = dict(zip(check.inputs, columns, strict=True))
    values, fault = _evaluate(function, inputs)
    values = np.broadcast_to(values, expected.shape)  # a function may need no input
    errors = _scaled(values - expected, scales)
    worst = int(np.argmax(np.nan_to_num(errors, nan=np.inf)))
    if not fault and not errors[worst] <= check.tolerance:
        fault = (
            f"gives {values[worst]:.15g} at {point_text(inputs, worst)}, but {check.model} gives "
            f"{expected[worst]:.15g}: an error of {errors[worst]:.2g} > {check.tolerance:.2g}"
        )
    result = CheckResult(
        function=check.function,
        model=check.model,
        finite_elements=check.finite_elements,
        reason=check.reason,
        tolerance=check.tolerance,
        inputs={name: _listed(column) for name, column in inputs.items()},
        values=_listed(values),
        expected=_listed(expected),
        scales=_listed(scales),
        error=_listed(errors)[worst],
        worst_point=worst,
        fault=fault,
    )
    if study:
        shape = arrays[0].shape
        _add_convergence(result, study, values.reshape(shape), scales.reshape(shape))
    return result


def _evaluate(function: Callable[..., Any], inputs: dict[str, Any]) -> tuple[Any, str]:
    try:
        inspect.signature(function).bind(**inputs)
    except TypeError as error:
        raise InputError(f"a check has the wrong inputs: {error}") from None
    try:
        values, fault = function(**inputs), ""
    except ValueError as error:
        values, fault = function(**inputs, invalid="nan"), f"refuses a checked point: {error}"
    return values, fault


def _add_convergence(result: CheckResult, study: Convergence, values: Any, scales: Any) -> None:
    order = study.observed_order(np.where(scales > 0, scales, np.inf))
    result.elements, result.theoretical_order = list(map(float, study.elements)), study.order
    result.mesh_errors = _listed([_scaled(mesh - values, scales).max() for mesh in study.values])
    result.order = _listed([order])[0]
    if not result.fault and not abs(order - study.order) <= study.slack:
        result.fault = f"{result.model} converges with order {order:.2f}, not {study.order:g}"


def _scaled(difference: Any, scales: Any) -> NDArray[np.float64]:
    with np.errstate(all="ignore"):
        return np.where(difference == 0, 0.0, np.abs(difference) / scales)


def _listed(values: ArrayLike) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in np.ravel(values).tolist()]
