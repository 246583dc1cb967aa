"""Layouts that change late, or never settle, give the right value or a refusal."""

import random
import tomllib
from pathlib import Path

import pytest

from closedform.derivations.records.exact import evaluate_exact
from closedform.derivations.records.ranges import range_conditions
from closedform.derivations.skeleton.regularity import regularity
from closedform.problems.files import read_problem
from closedform.problems.truss import describe_truss
from closedform.verify.truss.model import TrussModel
from closedform.workbench.entries import derive_problem

FAULTS = Path(__file__).with_name("faults")
SIZES = {"a": 1, "h": 2}
CANTILEVER = tomllib.loads((FAULTS / "ratio.toml").read_text())
TIP = ["n*a", 0]


def cantilever(force=-1, bars=(), supports=(), **load):
    return describe_truss(
        **CANTILEVER
        | {
            "bars": [*CANTILEVER["bars"], *bars],
            "supports": [*CANTILEVER["supports"], *supports],
            "loads": {"p": [{"at": TIP, "force": [0, force]} | load]},
        }
    )


def pinned(*points):
    return [{"at": point, "fix": ["x", "y"]} for point in points]


def bracket(tip, first=(0, "3*h"), second=(0, "-h")):
    bars = [{"group": f"g{k}", "from": list(x), "to": tip} for k, x in enumerate((first, second))]
    return {"bars": bars, "supports": pinned(list(first), list(second))}


def value_or_refusal(formula, n):
    inputs = SIZES | {"n": n, "P": 1, "EA": 1}
    if all(evaluate_exact(formula, inputs, 15, c.holds) for c in range_conditions(formula)):
        return float(evaluate_exact(formula, inputs, 15))
    return None


def compared_with_direct_solves(truss, sizes):
    """Return the sizes that the sag accepts, each of which must be right."""
    formula, accepted = derive_problem(truss)[f"sag_{next(iter(truss.loads))}"], []
    for n in sizes:
        if (found := value_or_refusal(formula, n)) is not None:
            model = TrussModel(truss, (n,), SIZES)
            assert model.is_solvable, n
            expected = float(model.displacement("sag", *truss.loads))
            assert found == pytest.approx(expected, rel=1e-9, abs=1e-9), n
            accepted.append(n)
    return accepted


@pytest.mark.parametrize(
    ("name", "n", "last"), [("coincide", 37, 36), ("ratio", 250, 249), ("divides", 81, 61)]
)
def test_the_range_ends_before_the_layout_changes(name, n, last):
    truss = read_problem(FAULTS / f"{name}.toml")
    assert compared_with_direct_solves(truss, [1, last, last + 1, n]) == [1, last]


def test_an_instance_whose_bars_fall_in_line_is_refused():
    truss = read_problem(FAULTS / "collinear.toml")
    assert compared_with_direct_solves(truss, [59, 60, 61, 300]) == [59, 61, 300]


@pytest.mark.parametrize(
    ("truss", "change"),
    [
        (cantilever(**bracket(["150*a", "h"], second=(0, "-3*h"))), 150),  # the chord reaches it
        (cantilever(**bracket(["(500 - n)*a", "h"])), 250),
        (cantilever(**bracket(["n*a", "(n - 139)*h/140"], second=("-a", "-h"))), 139),
        (cantilever(**bracket(["10*a", "6*h"], (0, "7*h"), ("n*a", "-9*h"))), 160),  # in line
        (cantilever("-1 - (n^2 > 50000)"), 224),
        (cantilever("-1/(n - 170)"), 170),
        (cantilever("-((5*n) // (n + 100) > 2)"), 150),
        (cantilever(at=["min(n, 123)*a", "h"]), 124),
    ],
)
def test_a_late_change_is_found_exactly(truss, change):
    found = regularity(truss)
    assert found.last is None
    assert min(n for n in found.changes if n > 100) in (change - 1, change)


@pytest.mark.parametrize(
    ("truss", "cause"),
    [
        (cantilever("-1 - (1111 % (n + 20) == 0)"), "a divisor varies"),
        (cantilever("-1 - (2^n > 10^40)"), "a power with a variable exponent"),
        (describe_truss(**CANTILEVER | {"m": "1 .. n*n"}), "a curve"),
        (cantilever("-1 - (n % 97 == 0)"), "period 97"),
        (cantilever(**bracket(["n*a/41", "h"])), "period 41"),
        (cantilever(at=["i*a", 0], when="2*i*i == n*n + 1", **{"for": "i = 1 .. n"}), "a curve"),
    ],
)
def test_what_is_not_decided_ends_the_range_and_says_why(truss, cause):
    found = regularity(truss)
    assert found.last <= 61
    assert cause in found.reason


def test_the_report_says_why_the_range_ends():
    steps = derive_problem(read_problem(FAULTS / "divides.toml")).steps
    assert any("a divisor varies" in step.text for step in steps)


def random_family(seed):
    """Return a cantilever with a random load, and often a bracket that meets it now and then."""
    pick = random.Random(seed).choice

    def small():
        return pick([2, 3, 4, 5])

    def large():
        return pick(range(20, 280))

    when = pick(
        [
            f"i % {small()} == {pick([0, 1])}",
            f"{small()}*i <= n + {small()}",
            f"i == n or n == {large()}",
            f"i < {large()}",
            f"(i + n) % {small()} == 0",
            f"i == n - n // {small()}",
            f"i == n and n % {large()} > 0",
        ]
    )
    force = pick(
        [
            -1,
            f"-i/{small()}",
            f"-1 - n % {small()}",
            f"-1 - ({small()}*n) // (n + {large()})",
            f"-1 - ({large() * 7} % (n + 30) == 0)",
            f"-min(n, {large()})/n",
        ]
    )
    tip = pick([f"n*a/{pick([2, 3, 31, 43])}", f"{large()}*a", "(n + 1/2)*a", None, None])
    extra = bracket([tip, "h"]) if tip else {}
    return cantilever(force, at=["i*a", 0], when=when, **{"for": "i = 1 .. n"}, **extra)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [4, 5, 6, 8, 9])  # others are slow to derive, or are refused
def test_every_accepted_size_of_a_random_family_is_right(seed):
    assert len(compared_with_direct_solves(random_family(seed), range(1, 301))) >= 20
