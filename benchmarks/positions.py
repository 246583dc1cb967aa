"""Beams at a million positions, against another installation.

`python -m benchmarks.positions OTHER`, where OTHER is the path of its Python.
"""

import json
import subprocess
import sys
from functools import partial

import numpy as np

from closedform.generated import continuous, footing, sleepers

from .timing import Contenders, best_times, report

POINTS = 10**6


def _times() -> dict[str, float]:
    shares = {"sorted": np.linspace(0, 1, POINTS)}
    shares["scattered"] = np.random.default_rng(0).permutation(shares["sorted"])
    calls: Contenders = {}
    for order, share in shares.items():
        calls = {
            **calls,
            f"continuous, {order}": partial(continuous.moment_full, 50 * share, 10, 5, 40, 1),
            f"footing, {order}": partial(footing.deflection_column, 8 * share, 8, 3, 20, 5, 10, 4),
            f"sleepers, {order}": partial(sleepers.deflection_wheel, 30 * share, 50, 0.6, 6, 40, 1),
        }
    spans = 5 + shares["scattered"]
    sweeps = {
        "continuous, a new span at each point": partial(
            continuous.moment_full, 7, 10, spans, 40, 1
        ),
        "its Green's function, likewise": partial(continuous.green, 7, 12, 10, spans, 40),
    }
    return best_times({**calls, **sweeps}, 3)


def main(other: str) -> None:
    command = ["-m", "benchmarks.positions"]
    theirs, ours = (
        json.loads(subprocess.run([python, *command], check=True, capture_output=True).stdout)
        for python in (other, sys.executable)
    )
    for name, seconds in ours.items():
        label = f"{name}: {1e3 * theirs[name]:.0f} over {1e3 * seconds:.1f} ms"
        report(label, theirs[name] / seconds, at_least=10 if name.endswith("ed") else None)


if __name__ == "__main__":
    main(sys.argv[1]) if sys.argv[1:] else print(json.dumps(_times()))
