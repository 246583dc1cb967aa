"""Plants faults in the catalogue's formulas, and counts how many verification catches.

`python -m benchmarks.mutate [NAME...] [--each COUNT] [--seed SEED]`. A fault is planted in the
record, so the module and the formula that its rounding is measured against both have it. Only
the findings about that one function may catch it.
"""

import argparse
import os
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice, zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from closedform import Derivation, Formula
from closedform.codegen.files import load_module, write_if_changed
from closedform.codegen.module import ModuleSource
from closedform.publish.verdict import CheckResult
from closedform.verify.findings import Finding, PublishedFormula
from closedform.workbench.entries import CatalogueEntry, select
from closedform.workbench.judging.judge import concerns, judge
from closedform.workbench.judging.points import checked_points, point_text
from closedform.workbench.shipped import shipped_module
from closedform.workbench.tuning import tune_process

from .mutants import KINDS, Fault, possible_faults

LEAST_SCORE = 0.98
LEAST_CHANGE = 1e-9  # of a value; rounding stays far below this, but for cancellation
SAMPLES = 4000


class Outcome(NamedTuple):
    kind: str
    fate: str  # "caught", "survived" or "changed no value"
    text: str


def _chosen(formulas: Sequence[Formula], chance: random.Random) -> Iterator[Fault]:
    """Yield faults in random order, taking the kinds in turn."""
    faults = [fault for formula in formulas for fault in possible_faults(formula)]
    chance.shuffle(faults)
    by_kind = [[fault for fault in faults if fault.kind == kind] for kind in KINDS]
    return (fault for turn in zip_longest(*by_kind) for fault in turn if fault)


def _compiled(derivation: Derivation) -> ModuleType:
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{derivation.name}.py")
        write_if_changed(path, ModuleSource(derivation).text(stands_alone=False))
        return load_module(path, "closedform.generated")


def _difference(
    formula: Formula, checks: Sequence[CheckResult], *functions: Callable[..., Any]
) -> str:
    """Return a point at which the functions differ, sought around and between the checked ones."""
    chance, points = np.random.default_rng(0), checked_points(formula, checks).inputs
    size = len(next(iter(points.values())))
    rows, samples = chance.integers(size, size=SAMPLES), {}
    for (name, column), argument in zip(points.items(), formula.arguments, strict=True):
        own, spread = column[rows], chance.choice([0.05, 0.5, 2.0], SAMPLES)
        moved = own * np.exp(spread * chance.standard_normal(SAMPLES))
        if argument.symbol.is_integer:
            moved = own + chance.integers(-3, 4, SAMPLES)
        ways = own, column[chance.integers(size, size=SAMPLES)], moved, -own
        samples[name] = np.choose(chance.choice(4, SAMPLES, p=[0.55, 0.1, 0.3, 0.05]), ways)
    true, faulty = (function(**samples, invalid="nan") for function in functions)
    sizes = np.abs(functions[0](**points))
    scale = np.maximum(np.abs(true), np.maximum(sizes[rows], np.median(sizes)))
    differs = (np.isnan(true) != np.isnan(faulty)) | (abs(true - faulty) > LEAST_CHANGE * scale)
    if not differs.any():
        return ""
    at = int(differs.argmax())
    return f"{faulty[at]:.10g} for {true[at]:.10g} at {point_text(samples, at)}"


def _outcome(fault: Fault, findings: Sequence[Finding], true: Callable[..., Any]) -> Outcome:
    formula = fault.planted()
    mutant = Derivation("mutant", [formula])
    functions = _compiled(mutant)
    own = [f for f in findings if concerns(f, formula) and not isinstance(f, PublishedFormula)]
    verdict = judge(mutant, functions, own)
    if not verdict.passed:
        return Outcome(fault.kind, "caught", str(fault))
    where = _difference(fault.formula, verdict.checks, true, getattr(functions, formula.name))
    return Outcome(fault.kind, "survived" if where else "changed no value", f"{fault}\n    {where}")


def mutate(entry: CatalogueEntry, count: int, seed: int) -> list[Outcome]:
    derivation, functions = entry.derive(), shipped_module(entry.name)
    findings = list(entry.findings(functions))
    if failures := judge(derivation, functions, findings).failures:
        raise SystemExit(f"{entry.name} fails without a fault: {failures[0]}")
    chance = random.Random(f"{seed} {entry.name}")
    faults = islice(_chosen(derivation.computed.formulas, chance), count)
    return [_outcome(f, findings, getattr(functions, f.formula.name)) for f in faults]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--each", type=int, default=7, help="faults for each module")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    entries, fates = select(options.names), Counter[tuple[str, str]]()
    run = partial(mutate, count=options.each, seed=options.seed)
    workers = 1 if options.names else os.cpu_count()
    with ProcessPoolExecutor(workers, initializer=tune_process) as pool:
        for entry, outcomes in zip(entries, pool.map(run, entries), strict=True):
            fates.update((outcome.kind, outcome.fate) for outcome in outcomes)
            print(f"{entry.name}: {dict(Counter(o.fate for o in outcomes))}", flush=True)
            for survivor in (o for o in outcomes if o.fate == "survived"):
                print(f"  SURVIVED {survivor.text}", flush=True)
    for kind in KINDS:
        print(f"{kind}: {fates[kind, 'caught']} caught, {fates[kind, 'survived']} survived")
    caught, survived = (sum(fates[k, fate] for k in KINDS) for fate in ("caught", "survived"))
    score = caught / (caught + survived)
    print(
        f"{fates.total()} faults, of which {caught + survived} change a value; "
        f"{caught} of those were caught: {score:.1%}"
    )
    sys.exit(score < LEAST_SCORE)


if __name__ == "__main__":
    main()
