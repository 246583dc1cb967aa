"""The ten HSLM-A trains on a span at 300 speeds, against modal time stepping in numba."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
from scipy import linalg

from closedform.studies.trains import hslm, span_envelope

from .timing import best_times, report

L, EI, M, ZETA = 15.0, 7.694e9, 15000.0, 0.01
TRAINS, SPEEDS = [hslm(number) for number in range(1, 11)], np.linspace(20, 120, 300)
WAVENUMBERS = np.array([1, 3]) * np.pi / L  # of the three modes, the second is still at midspan
OMEGA = WAVENUMBERS**2 * np.sqrt(EI / M)
SAMPLED = 10  # stepping runs every tenth speed, and its time is scaled up


def _newmark(omega: float, step: float) -> Any:
    """Return the trapezoidal rule: a matrix from (q, q', force, next force) to the next (q, q')."""
    system = np.array([[0, 1], [-(omega**2), -2 * ZETA * omega]]) * step / 2
    pushes = np.array([[0, 0], [step / 2, step / 2]])
    return linalg.solve(np.eye(2) - system, np.hstack([np.eye(2) + system, pushes]))


def _piecewise_exact(omega: float, step: float) -> Any:
    """Return the same matrix for the rule that is exact if the force is linear over a step."""
    system = np.eye(4, k=1)
    system[1, :2] = -(omega**2), -2 * ZETA * omega
    to_slope = linalg.block_diag(np.eye(2), [[1, 0], [-1 / step, 1 / step]])
    return linalg.expm(system * step)[:2] @ to_slope


@numba.njit  # type: ignore[untyped-decorator]
def _peaks(positions: Any, loads: Any, V: float, step: float, rules: Any) -> tuple[float, float]:
    state = np.zeros((len(OMEGA), 3))
    most_deflection = most_acceleration = 0.0
    first = last = 0
    for n in range(1, int(((positions[-1] + L) / V + 4 * np.pi / OMEGA[0]) / step)):
        front = V * n * step
        while last < len(positions) and positions[last] < front:
            last += 1
        while first < last and front - positions[first] > L:
            first += 1
        deflection = acceleration = 0.0
        for j in range(len(OMEGA)):
            force = 0.0
            for axle in range(first, last):
                force += loads[axle] * np.sin(WAVENUMBERS[j] * (front - positions[axle]))
            q, rate, before, rule = state[j, 0], state[j, 1], state[j, 2], rules[j]
            q, rate = (
                rule[0, 0] * q + rule[0, 1] * rate + rule[0, 2] * before + rule[0, 3] * force,
                rule[1, 0] * q + rule[1, 1] * rate + rule[1, 2] * before + rule[1, 3] * force,
            )
            state[j, 0], state[j, 1], state[j, 2] = q, rate, force
            at_midspan = (1 - 2 * j) * 2 / (M * L)
            deflection += at_midspan * q
            acceleration += at_midspan * (force - OMEGA[j] * (2 * ZETA * rate + OMEGA[j] * q))
        most_deflection = max(most_deflection, abs(deflection))
        most_acceleration = max(most_acceleration, abs(acceleration))
    return most_deflection, most_acceleration


def _stepped(rule: Callable[[float, float], Any], step: float) -> Any:
    rules = np.array([rule(omega, step) for omega in OMEGA])
    axles = [(np.array(train.positions), np.array(train.loads)) for train in TRAINS]
    return np.array([[_peaks(*each, V, step, rules) for V in SPEEDS[::SAMPLED]] for each in axles])


def _closed_form() -> Any:
    envelopes = [
        [span_envelope(train, SPEEDS, L, EI, M, ZETA, name) for train in TRAINS]
        for name in ("deflection", "acceleration")
    ]
    return np.moveaxis(np.abs(envelopes).max(axis=2), 0, -1)


def _longest_step(rule: Callable[[float, float], Any], exact: Any) -> float:
    """Return a step, within 15 % of the longest, that gives every peak to 0.1 %."""
    step = 2e-3
    while (error := np.abs(_stepped(rule, step) / exact - 1).max()) > 1e-3:
        step *= 0.5 if error > 1e-2 else 0.85
    return step


def main() -> None:
    exact = _closed_form()[:, ::SAMPLED]
    rules = {"Newmark's method": _newmark, "piecewise exact stepping": _piecewise_exact}
    steps = {name: _longest_step(rule, exact) for name, rule in rules.items()}
    stepped = {name: partial(_stepped, rule, steps[name]) for name, rule in rules.items()}
    times = best_times({"closedform": _closed_form, **stepped}, 3)
    ours = times["closedform"]
    print("HSLM-A on a span, 300 speeds, peaks of deflection and acceleration")
    report("seconds", ours, at_most=1)
    for name, step in steps.items():
        report(
            f"times faster than {name}, {step * 1e3:.2g} ms",
            SAMPLED * times[name] / ours,
            at_least=30,
        )
