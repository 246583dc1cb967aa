"""Searches the catalogue's functions for rounding errors, far longer than a build does.

`python -m benchmarks.search [NAME...] [--points COUNT] [--seed SEED]`
"""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from closedform.publish.verdict import SearchResult
from closedform.workbench.entries import CatalogueEntry, select
from closedform.workbench.judging.coincidences import THOROUGH
from closedform.workbench.judging.judge import allowance, judge
from closedform.workbench.judging.rounding import TOLERANCE
from closedform.workbench.judging.search import search_range
from closedform.workbench.shipped import shipped_module
from closedform.workbench.tuning import tune_process


def search(entry: CatalogueEntry, count: int, seed: int) -> list[tuple[str, SearchResult, float]]:
    """Return each function's name, what was found, and the error that its page allows."""
    functions, derivation, rows = shipped_module(entry.name), entry.derive().computed, []
    findings = list(entry.findings(functions))
    verdict = judge(derivation, functions, findings, effort=THOROUGH)
    for formula, result in zip(derivation.formulas, verdict.functions, strict=True):
        found = search_range(formula, getattr(functions, formula.name), count, seed)
        found = found.joined(result.search or SearchResult())
        rows.append((f"{entry.name}.{formula.name}", found, allowance(formula, findings).bound))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--points", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    run, rows = partial(search, count=options.points, seed=options.seed), []
    with ProcessPoolExecutor(1 if options.names else os.cpu_count(), None, tune_process) as pool:
        for module in pool.map(run, select(options.names)):
            rows += module
            for name, found, bound in module:
                if found.error > TOLERANCE:
                    verdict = "as stated" if found.error <= bound else "TOO LARGE"
                    print(f"{name}: {found.error:.1e}, {verdict}, at {found.where}", flush=True)
                if found.refused:
                    print(
                        f"{name}: refuses {found.refused} points, as {found.refused_at}", flush=True
                    )
    within = sum(found.error <= TOLERANCE for _, found, _ in rows)
    points = sum(found.points for _, found, _ in rows)
    places = sum(found.places for _, found, _ in rows)
    print(f"{within} of {len(rows)} functions are within 1e-12")
    print(f"at {points:,} points, and around {places:,} coincidences and round numbers")
    sys.exit(any(found.error > bound for _, found, bound in rows))


if __name__ == "__main__":
    main()
