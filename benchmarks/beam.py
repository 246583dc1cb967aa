"""The beam under moving loads, against residues in NumPy."""

from functools import partial
from typing import Any

import numpy as np

from closedform.generated import moving_load
from closedform.studies.trains import hslm, response

from .timing import best_times, check_equal, report

P, EI, K, M, C = 115e3, 7.08e6, 7.5e6, 320.0, 980.0
TRACK = (EI, K, M, C)
POINTS = 10**6
SAMPLED = 20_000  # numpy.roots takes a minute for all, so its time is scaled up from these


def _poles(V: float) -> tuple[Any, Any]:
    """Return the roots, lower half-plane first, and i over the quartic's slope at each."""
    roots = np.roots([EI, 0, -M * V**2, 1j * C * V, K])
    roots = roots[np.argsort(roots.imag)]
    return roots, 1j / (4 * EI * roots**3 - 2 * M * V**2 * roots + 1j * C * V)


def _unit_profile(X: Any, V: float) -> Any:
    roots, residues = _poles(V)
    result, ahead = np.empty(X.shape), X >= 0
    for side, first, sign in ((ahead, 0, -1), (~ahead, 2, 1)):
        distances = X[side]
        waves = sum(residues[j] * np.exp(-1j * roots[j] * distances) for j in (first, first + 1))
        result[side] = sign * np.real(waves)
    return result


def _point_by_point(speeds: Any) -> Any:
    poles = map(_poles, speeds)
    return [-P * (residues[:2] * np.exp(-1j * roots[:2])).sum().real for roots, residues in poles]


def speeds() -> None:
    V = np.random.default_rng(0).uniform(0, 400, POINTS)
    serial = partial(moving_load.deflection, 1.0, 0.0, V, P, *TRACK)
    by_roots = partial(_point_by_point, V[:SAMPLED])
    threaded = {"closedform": serial, "parallel": partial(serial, parallel=True)}
    check_equal({"closedform": lambda: serial()[:SAMPLED], "roots": by_roots}, 1e-9, 1e-12)
    check_equal(threaded, 0)
    times = best_times(threaded) | best_times({"roots": by_roots}, 3)
    ours = times["closedform"]
    print(f"moving_load.deflection, 1e6 speeds: {ours * 1e3:.1f} ms")
    report("times faster than numpy.roots", times["roots"] * POINTS / SAMPLED / ours, at_least=300)
    report("times faster with parallel=True", ours / times["parallel"], at_least=1.7)


def positions() -> None:
    x = np.linspace(-20, 20, POINTS)
    contenders = {
        "closedform": lambda: moving_load.deflection(x, 0.0, 100.0, P, *TRACK),
        "numpy": lambda: P * _unit_profile(x, 100.0),
    }
    check_equal(contenders, floor=1e-15)
    times = best_times(contenders)
    print(f"moving_load.deflection, 1e6 positions: {times['closedform'] * 1e3:.1f} ms")
    report("times faster than NumPy", times["numpy"] / times["closedform"], at_least=5)


def train() -> None:
    axles = hslm(1)
    behind, loads = np.array(axles.positions), np.array(axles.loads)
    V = np.linspace(20, 120, 200)[:, None]
    t = np.linspace(-20, behind[-1] + 20, 5000) / V

    def superposed() -> Any:
        rows = zip(V[:, 0], t, strict=True)
        return [_unit_profile(behind - v * row[:, None], v) @ loads for v, row in rows]

    contenders = {"closedform": lambda: response(axles, 0.0, t, V, *TRACK), "numpy": superposed}
    check_equal(contenders, floor=1e-13)
    times = best_times(contenders, 3)
    print(f"HSLM-A1, 200 speeds by 5,000 instants: {times['closedform'] * 1e3:.0f} ms")
    report("times faster than NumPy", times["numpy"] / times["closedform"], at_least=10)


def main() -> None:
    speeds()
    positions()
    train()
