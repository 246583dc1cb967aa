"""Algebraic formulas over a million points, against other ways to evaluate the same expression."""

import ctypes
import shutil
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numba
import numexpr
import numpy as np
import symengine
import sympy as sp

from closedform import show
from closedform.generated import pseudosphere, sprengel

from .timing import best_times, check_equal, report

POINTS = 10**6
# sprengel.deflection_top as one would write it by hand, with no range checks.
C_SOURCE = """
#include <math.h>
typedef const double *in;
void run(long count, in n, in a, in h, in P, in EA, double *out) {
    for (long i = 0; i < count; i++) {
        double sign = 1 - 2 * ((int) n[i] & 1), n2 = n[i] * n[i], c2 = a[i] * a[i] + h[i] * h[i];
        double A = (20 * n2 + 10) * n2 + 9 + 3 * sign, C = 24 * n2 + 9 + 3 * sign;
        double sum = A * a[i] * a[i] * a[i] + C * c2 * sqrt(c2);
        out[i] = P[i] / (12 * h[i] * h[i] * EA[i]) * sum;
    }
}
"""


def _add(n: Any, a: Any, h: Any, P: Any, EA: Any) -> Any:
    out = np.empty(n.size)
    for i in range(n.size):
        out[i] = n[i] + a[i] + h[i] + P[i] + EA[i]
    return out


def _plain(n: Any, a: Any, h: Any, P: Any, EA: Any) -> Any:
    """The formula of C_SOURCE."""
    out = np.empty(n.size)
    for i in range(n.size):
        sign, n2, c2 = 1 - 2 * (n[i] - 2 * np.floor(0.5 * n[i])), n[i] ** 2, a[i] ** 2 + h[i] ** 2
        A, C = (20 * n2 + 10) * n2 + 9 + 3 * sign, 24 * n2 + 9 + 3 * sign
        out[i] = P[i] / (12 * h[i] ** 2 * EA[i]) * (A * a[i] ** 3 + C * c2 * np.sqrt(c2))
    return out


def _expression(name: str) -> tuple[list[sp.Symbol], sp.Expr]:
    formula = show(name)
    defaults = {a.symbol: a.default for a in formula.arguments if a.default is not None}
    symbols = [a.symbol for a in formula.arguments if a.default is None]
    return symbols, formula.written_out().subs({s: sp.Rational(x) for s, x in defaults.items()})


def _in_c(folder: Path) -> Callable[..., Any]:
    flags = ["-O3", "-march=native", "-fno-math-errno", "-shared", "-fPIC", "-x", "c", "-"]
    subprocess.run(["cc", *flags, "-o", folder / "f.so"], input=C_SOURCE, text=True, check=True)
    library = ctypes.CDLL(str(folder / "f.so"))

    def run(*arrays: Any) -> Any:
        out = np.empty(arrays[0].size)
        library.run(ctypes.c_long(out.size), *(array.ctypes for array in (*arrays, out)))
        return out

    return run


def truss() -> None:
    random = np.random.default_rng(0)
    arrays = [random.integers(2, 101, POINTS).astype(float)]
    arrays += [random.uniform(1, 5, POINTS) for _ in range(4)]
    symbols, expression = _expression("sprengel.deflection_top")
    named = dict(zip(map(str, symbols), arrays, strict=True))
    llvm = symengine.Lambdify(symbols, [expression], backend="llvm", cse=True)
    rows = np.column_stack(arrays)
    numexpr.set_num_threads(1)
    contenders: dict[str, Callable[[], Any]] = {
        "closedform": partial(sprengel.deflection_top, *arrays),
        "lambdify": partial(sp.lambdify(symbols, expression, "numpy", cse=True), *arrays),
        "numexpr": partial(numexpr.evaluate, str(expression), named),
        "symengine": lambda: llvm(rows).ravel(),
        "plain": partial(numba.njit(_plain, error_model="numpy"), *arrays),
    }
    with TemporaryDirectory() as folder:
        if shutil.which("cc"):
            contenders["C"] = partial(_in_c(Path(folder)), *arrays)
        check_equal(contenders)
        times = best_times(contenders | {"adding": partial(numba.njit(_add), *arrays)}, 40)
    ours = times["closedform"]
    print(f"sprengel.deflection_top, 1e6 points, five arrays: {ours * 1e3:.2f} ms")
    for name, target in (("lambdify", 25), ("numexpr", 8), ("symengine", 8)):
        report(f"times faster than {name}", times[name] / ours, at_least=target)
    report(
        "times slower than a numba loop that adds the arrays", ours / times["adding"], at_most=1.5
    )
    report("times slower than a plain numba loop of it", ours / times["plain"], at_most=1.2)
    if "C" in times:
        report("times slower than C with no range checks", ours / times["C"])


def shell() -> None:
    random = np.random.default_rng(0)
    ranges = ((2.5, 4), (1, 2), (7, 9), (500, 1500))
    arrays = [random.uniform(low, high, POINTS) for low, high in ranges]
    for name in ("meridional_force_self_weight", "hoop_force_self_weight"):
        symbols, expression = _expression(f"pseudosphere.{name}")
        contenders = {
            "closedform": partial(getattr(pseudosphere, name), *arrays),
            "lambdify": partial(sp.lambdify(symbols, expression, "numpy", cse=True), *arrays),
        }
        check_equal(contenders, floor=1e-8)
        times = best_times(contenders, 40)
        print(f"pseudosphere.{name}, 1e6 points, four arrays: {times['closedform'] * 1e3:.2f} ms")
        report("times faster than lambdify", times["lambdify"] / times["closedform"], at_least=5)


def main() -> None:
    truss()
    shell()
