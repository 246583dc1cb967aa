"""The classic cancellations, repaired, against lambdify's wrong answers and mpmath's right ones."""

from functools import partial
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import Any

import mpmath
import numpy as np
import sympy as sp

import closedform
from closedform.examples import classics

from .timing import Contenders, best_times, report

POINTS, POINTS_FOR_MPMATH = 10**6, 1000


def _ratios(formula: closedform.Formula, function: Any) -> tuple[float, float]:
    """Return how many times faster it is than each, for sizes from 1e-8 to 10."""
    random, symbols = np.random.default_rng(0), [a.symbol for a in formula.arguments]
    columns = [
        random.integers(1, 400, POINTS).astype(float)
        if symbol.is_integer
        else 10 ** random.uniform(-8, 0 if symbol == classics.s else 1, POINTS)
        for symbol in symbols
    ]
    plain = sp.lambdify(symbols, formula.expression, ["scipy", "numpy"], cse=True)
    precise = sp.lambdify(symbols, formula.expression, "mpmath")
    tried = [column[:15_000] for column in columns]
    valid = np.flatnonzero(~np.isnan(function(*tried, invalid="nan")))
    if len(valid) < len(tried[0]):
        columns = [column[np.resize(valid, POINTS)] for column in columns]
    rows = [list(map(mpmath.mpf, row)) for row in np.column_stack(columns)[:POINTS_FOR_MPMATH]]
    contenders: Contenders = {
        "closedform": partial(function, *columns, invalid="nan"),
        "lambdify": partial(plain, *columns),
        "mpmath": lambda: [precise(*row) for row in rows],
    }
    with mpmath.workdps(50), np.errstate(all="ignore"):
        times = best_times(contenders, 3)
    ours = times["closedform"]
    return times["lambdify"] / ours, times["mpmath"] * POINTS / POINTS_FOR_MPMATH / ours


def main() -> None:
    with TemporaryDirectory() as folder:
        result = closedform.derive(classics.__file__, folder)
        ratios = {
            f.name: _ratios(f, getattr(result.functions, f.name))
            for f in result.derivation.formulas
        }
    searches = [function.search for function in result.verdict.functions if function.search]
    print(f"{len(ratios)} classic cancellations, 1e6 points each")
    whole = sum(not search.refused for search in searches)
    report("right to 1e-12 with no refusal", whole, at_least=54)
    report("worst error found", max(search.error for search in searches), at_most=1e-12)
    for position, (name, aim) in enumerate((("lambdify", 1), ("mpmath in 50 digits", 100))):
        each = {case: pair[position] for case, pair in ratios.items()}
        report(
            f"times faster than {name}, geometric mean", geometric_mean(each.values()), at_least=aim
        )
        for case in sorted(each, key=each.__getitem__)[:3]:
            report(f"  the least: {case}", each[case])
