"""Beam files: the wait for a verified module, an influence surface against PyCBA, and large n."""

from functools import partial

import numpy as np
import pycba
from numpy.typing import NDArray

from closedform.generated import continuous, propped_span, sleepers

from .timing import Contenders, best_times, check_equal, report
from .waiting import OURS, ROOT, _cpu_seconds

POINTS = 1000  # of x and of xi
L, EI = 6.0, 50.0


def _by_pycba(spans: int, restraints: list[int], xi: NDArray[np.float64]) -> NDArray[np.float64]:
    """One analysis for each place of the force, which gives the moment at every x."""
    beam, lines = pycba.BeamAnalysis([L] * spans, EI, restraints), []
    for place in xi:
        span = int(place // L)
        beam.set_loads([[span + 1, 2, 1.0, place - span * L]])
        beam.analyze(POINTS // spans)
        lines.append(np.concatenate([one.M[1:-2] for one in beam.beam_results.vRes]))
    return np.array(lines)


def _surface(label: str, spans: int, restraints: list[int]) -> None:
    x = np.linspace(0, spans * L, POINTS, endpoint=False)
    xi = x + spans * L / POINTS / 3

    def ours() -> NDArray[np.float64]:
        if spans == 1:
            return np.asarray(propped_span.moment_influence(x, xi[:, None], L, 1.0, EI))
        return np.asarray(continuous.moment_influence(x, xi[:, None], spans, L, EI))

    contenders: Contenders = {"ours": ours, "PyCBA": lambda: _by_pycba(spans, restraints, xi)}
    check_equal(contenders, floor=1e-10)
    times = best_times(contenders, 3)
    report(f"{label}: times faster than PyCBA", times["PyCBA"] / times["ours"], at_least=100)


def _large_n() -> None:
    shares = np.random.default_rng(0).uniform(size=100_000)
    for label, call in (
        ("continuous", lambda n: continuous.moment_full(shares * n, n, 1.0, EI, 1.0)),
        ("sleepers", lambda n: sleepers.moment_wheel(shares * n, n, 1.0, 6.0, 40.0, 1.0)),
    ):
        times = best_times({str(n): partial(call, n) for n in (3, 10**6)}, 5)
        report(f"{label}: time at n = 1e6 over that at n = 3", times["1000000"] / times["3"])


def main() -> None:
    print("Beam files")
    _surface("1e6 moments of a propped span", 1, [-1, -1, -1, 0])
    _surface("1e6 moments of five spans", 5, [-1, 0] * 6)
    _large_n()
    catalogue = ROOT / "problems" / "catalogue"
    files = [catalogue / f"{name}.toml" for name in ("footing", "continuous", "sleepers")]
    for file in (ROOT / "examples" / "overhang.toml", *files):
        seconds = _cpu_seconds(OURS, "derive", file)
        report(f"CPU-seconds from {file.name} to its report", seconds, at_most=15)
