"""Searches for the worst error of the edge zones in closed form, against `solve_bending`.

`python -m benchmarks.edge_zones [FAMILY...] [--cases COUNT] [--steps COUNT] [--seed SEED]
[--load LOAD]`

An error is given as a share of the stated one. "Thin and bent" is instead a share of 5 % of the
peak, where t <= R/100 and the bending stress reaches half the membrane stress.
"""

import argparse
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from closedform.derivations.shell.loads import LOADS
from closedform.problems.errors import InputError
from closedform.workbench.tuning import tune_process

from .edge_cases import Case, Error
from .shell_families import FAMILIES, Family

Found = tuple[Error, Case]


def tried(family: Family, support: str, load: str, place: Any) -> dict[str, Found]:
    """Return the worst error under each claim; none if all is refused, or the shell is unsound."""
    try:
        case = Case(family, support, load, place)
        with np.errstate(all="ignore"):
            return {error.claim: (error, case) for error in sorted(case.errors())}
    except InputError:
        return {}


def search(
    family: Family, cases: int, steps: int, seed: int, only: str | None = None
) -> Iterator[dict[str, Found]]:
    """Try random cases for each support, and then climb from the worst under each claim."""
    random = np.random.default_rng([seed, FAMILIES.index(family)])
    for support in family.supports:
        is_closed, seen = family.shell(support).parts[0].is_closed, []
        loads = [only] if only else [load for load in LOADS if load != "ring" or not is_closed]
        for number in range(cases):
            place = random.uniform(size=3 + len(family.ranges))
            seen.append(tried(family, support, loads[number % len(loads)], place))
        yield from seen
        for claim, (error, case) in worst_of(seen).items():
            for spread in np.geomspace(0.2, 0.03, steps):
                place = np.clip(random.normal(case.place, spread), 0, 1)
                yield (found := tried(family, support, case.load, place))
                if claim in found and found[claim][0] > error:
                    error, case = found[claim]


def worst_of(results: Sequence[dict[str, Found]]) -> dict[str, Found]:
    pairs = sorted((pair for found in results for pair in found.values()), key=lambda p: p[0])
    return dict(sorted({error.claim: (error, case) for error, case in pairs}.items()))


def _line(error: Error, case: Case) -> str:
    place = f"{error.function} at {error.coordinate:.3g}"
    return f"{error.claim}: {error.share:.0%} ({error.of_peak:.1%} of the peak) in {place}; {case}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY")
    parser.add_argument("--cases", type=int, default=40, help="random ones, for each support")
    parser.add_argument("--steps", type=int, default=25, help="from the worst of those")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--load", choices=list(LOADS), help="the only one that is tried")
    options, results = parser.parse_args(), []
    known = {family.name: family for family in FAMILIES}
    if unknown := set(options.families) - set(known):
        parser.error(f"no family {unknown.pop()!r}. There are: {', '.join(known)}")
    tune_process()
    for name in options.families or known:
        own = list(search(known[name], options.cases, options.steps, options.seed, options.load))
        print(*(_line(*pair) for pair in worst_of(own).values()), sep="\n", flush=True)
        results += own
    print(f"\nThe worst of {len(results)} cases:")
    for claim, pair in worst_of(results).items():
        print(f"{sum(claim in found for found in results)} accepted by {_line(*pair)}")


if __name__ == "__main__":
    main()
