"""Times contenders in turn, and prints a ratio beside its target."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

Contenders = Mapping[str, Callable[[], Any]]


def check_equal(contenders: Contenders, tolerance: float = 1e-11, floor: float = 0.0) -> None:
    """Compare every result with the first. `floor` is the absolute part, for zero crossings."""
    expected, *results = (run() for run in contenders.values())
    for name, result in zip(list(contenders)[1:], results, strict=True):
        np.testing.assert_allclose(result, expected, rtol=tolerance, atol=floor, err_msg=name)


def best_times(contenders: Contenders, rounds: int = 15) -> dict[str, float]:
    """Return each one's least time. Taking turns exposes them all to the same disturbances."""
    best = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        for name, run in contenders.items():
            start = time.perf_counter()
            run()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def report(
    label: str, figure: float, *, at_least: float | None = None, at_most: float | None = None
) -> None:
    target = ""
    if at_least is not None:
        target = f"target >= {at_least:g}: {'met' if figure >= at_least else 'MISSED'}"
    if at_most is not None:
        target = f"target <= {at_most:g}: {'met' if figure <= at_most else 'MISSED'}"
    print(f"  {label:<58}{figure:>9.3g}  {target}", flush=True)
