"""Deriving trusses: against the usual way in SymPy, as n grows, and from file to report."""

import os
import subprocess
import sys
import time
from collections import defaultdict
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import sympy as sp

from closedform.derivations.skeleton.equilibrium import Equilibrium
from closedform.derivations.skeleton.space import Space
from closedform.derivations.skeleton.statics import Statics
from closedform.derivations.truss import derive_problem
from closedform.derivations.truss.bar import PinnedBar
from closedform.problems.files import CATALOGUE, catalogue_problem
from closedform.problems.truss import Truss
from closedform.problems.truss.layout import Layout

from .timing import best_times, report

IN_CATALOGUE = (
    "sprengel",
    "boom",
    "pratt_influence",
    "triple_lattice",
    "two_span",
    "cross_braced",
    "braced_tower",
)
IN_TESTS = ("bracket", "ten_bar", "covering", "tall_portal")
BUILT = Path(__file__).parent.parent / "tests" / "truss" / "built"
TERMS = range(2, 16)  # the fewest that show a recurrence of order 6 with one pair to spare
a, h = sp.symbols("a h", positive=True)


def _dense_coefficients(truss: Truss, n: int) -> dict[tuple[str, sp.Expr], sp.Expr]:
    """Return each load case's coefficient of each length cubed, times h squared."""
    layout = Layout(truss, (n,))
    points, size = [sp.Matrix([x * a, y * h]) for x, y in layout.joints], 2 * len(layout.joints)
    matrix, loads = sp.zeros(size), sp.zeros(size, len(truss.loads))
    spans = [points[bar.end] - points[bar.start] for bar in layout.bars]
    for column, (bar, span) in enumerate(zip(layout.bars, spans, strict=True)):
        matrix[2 * bar.end, column], matrix[2 * bar.start, column] = span, -span
    for column, (joint, axis) in enumerate(layout.fixed, len(spans)):
        matrix[2 * joint + axis, column] = 1
    for column, entries in enumerate(truss.loads.values()):
        for joint, vector in layout.vectors(entries, (n,)):
            loads[2 * joint + 1, column] = vector[1, ""]
    densities = matrix.LUsolve(loads).applyfunc(sp.cancel)
    coefficients: dict[tuple[str, sp.Expr], sp.Expr] = defaultdict(int)
    for row, span in enumerate(spans):
        multiple, length = span.norm().as_coeff_Mul()
        for column, case in enumerate(truss.loads):  # the last case is the unit force
            product = densities[row, column] * densities[row, -1]
            coefficients[case, length] += product * multiple**3 * h**2
    return coefficients


def _usual_way(truss: Truss, n: sp.Symbol) -> sp.Expr:
    """Return the deflection under the top load, having found all three. It finds no forces."""
    samples, u, solved = [_dense_coefficients(truss, k) for k in TERMS], sp.Function("u"), {}
    for key in samples[0]:
        terms = [sample[key] for sample in samples]
        weights = sp.sequence(terms, (n, 0, len(terms) - 1)).find_linear_recurrence(len(terms))
        equation = u(n) - sum(weight * u(n - k) for k, weight in enumerate(weights, 1))
        start = {u(k): term for k, term in zip(TERMS, terms[: len(weights)], strict=False)}
        solved[key] = sp.rsolve(equation, u(n), start) if any(terms) else 0
    return sum(x * length**3 / h**2 for (case, length), x in solved.items() if case == "top")


def against_sympy() -> None:
    print("All of sprengel, against SymPy's LUsolve, find_linear_recurrence and rsolve")
    truss, n = catalogue_problem("sprengel"), sp.Symbol("n", integer=True)
    (ours,) = best_times({"ours": partial(derive_problem, truss)}, 1).values()
    start = time.perf_counter()
    deflection = _usual_way(truss, n)
    usual = time.perf_counter() - start
    assert deflection.subs({n: 3, a: 3, h: 4}) == sp.Rational("385.84375")
    report("seconds, deflections and forces", ours)
    report("seconds in the usual way, deflections only", usual)
    report("times faster", usual / ours, at_least=20)


def growth() -> None:
    print("One exact solve of sprengel")
    space = Space(catalogue_problem("sprengel"), PinnedBar(2))

    def solve(n: int) -> None:
        equations = Equilibrium(space, (n,))
        loads = equations.layout.vectors(space.truss.loads["top"], (n,))
        Statics(equations).densities(equations.right_side(loads))

    times = best_times({str(n): partial(solve, n) for n in (100, 1000)}, 3)
    report("seconds at n = 100", times["100"])
    report("time at n = 1000 over time at n = 100", times["1000"] / times["100"], at_most=15)


def file_to_report() -> None:
    print("closedform derive, from file to verified module and report")
    for name in (*IN_CATALOGUE, *IN_TESTS):
        path = (CATALOGUE if name in IN_CATALOGUE else BUILT) / f"{name}.toml"
        with TemporaryDirectory() as out:
            command = ["-m", "closedform.cli", "derive", str(path), "--out", out]
            start = time.perf_counter()
            process = subprocess.Popen([sys.executable, *command], stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, name
        report(f"{name}: seconds", time.perf_counter() - start, at_most=30)
        report(
            f"{name}: GB", usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6), at_most=1
        )


def main() -> None:
    growth()
    file_to_report()
    against_sympy()


if __name__ == "__main__":
    main()
