"""What a call costs beyond its arithmetic: scalars, start-up, and very large arrays."""

import subprocess
import sys
import timeit
import tracemalloc
from functools import partial

import numpy as np

from closedform.generated import sprengel

from .timing import best_times, report

FIRST_CALL = "from closedform.generated import sprengel; sprengel.deflection_top(3, 3., 4., 1., 1.)"


def scalar() -> None:
    timer = timeit.Timer("f(3, 3.0, 4.0, 1.0, 1.0)", globals={"f": sprengel.deflection_top})
    print("One scalar call from Python")
    report("microseconds", min(timer.repeat(30, 10_000)) * 100, at_most=2)


def start_up() -> None:
    run = partial(subprocess.run, check=True)
    programs = {"closedform": FIRST_CALL, "numba": "import numba"}
    times = best_times({k: partial(run, [sys.executable, "-c", v]) for k, v in programs.items()}, 7)
    print(f"Import and first call, warm cache: {times['closedform']:.2f} s")
    report("times as long as import numba", times["closedform"] / times["numba"], at_most=2)


def scaling() -> None:
    h = np.linspace(1, 5, 10**4)
    grids = {
        f"1e{power}": partial(
            sprengel.deflection_top,
            np.arange(2.0, 2 + 10 ** (power - 4))[:, None],
            3.0,
            h,
            1.0,
            1.0,
        )
        for power in (7, 8)
    }
    times = best_times(grids, 4)
    tracemalloc.start()
    result = grids["1e8"]()
    extra = tracemalloc.get_traced_memory()[1] - result.nbytes
    tracemalloc.stop()
    print(f"A broadcast grid of 1e8 points: {times['1e8']:.2f} s")
    report("times as long as 1e7 points", times["1e8"] / times["1e7"])
    report("kB of memory beyond the result", extra / 1e3)


def main() -> None:
    scalar()
    start_up()
    scaling()
