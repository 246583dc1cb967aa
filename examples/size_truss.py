"""Finds the lightest sprengel truss of a given span that meets a limit on deflection."""

from typing import Any

import numpy as np
from scipy.optimize import minimize

from closedform.generated import sprengel

N, SPAN, LOAD, E = 4, 40.0, 50e3, 210e9  # panels, m, N on each top joint, Pa
A = SPAN / (4 * N)
LIMIT = SPAN / 500


def volume(design: Any) -> float:
    """Steel in m^3, for the half depth h in m and the bars' section in cm^2."""
    h, section = design
    length = (8 * N - 4) * A + 6 * N * np.hypot(A, h) + (8 * N - 4) * h
    return float(length * section * 1e-4)


def margin(design: Any) -> Any:
    h, section = design
    return 1 - sprengel.deflection_top(N, A, h, LOAD, E * section * 1e-4) / LIMIT


def margin_gradient(design: Any) -> Any:
    h, section = design
    slope = sprengel.deflection_top.gradient(N, A, h, LOAD, E * section * 1e-4)
    return -np.array([slope["h"], slope["EA"] * E * 1e-4]) / LIMIT


def lightest() -> Any:
    constraint = {"type": "ineq", "fun": margin, "jac": margin_gradient}
    bounds = [(0.5, 10), (1, 500)]
    return minimize(
        volume, [2, 50], method="SLSQP", bounds=bounds, constraints=constraint, tol=1e-10
    )


if __name__ == "__main__":
    best = lightest()
    print(f"h = {best.x[0]:.2f} m, section = {best.x[1]:.1f} cm^2, volume = {best.fun:.3f} m^3")
