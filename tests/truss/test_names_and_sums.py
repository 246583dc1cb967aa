"""Named joints, combinations of load cases, ranges, deflection curves and unequal masses."""

import math

import pytest
import sympy as sp

from closedform import InputError, derive
from closedform.problems.truss import describe_truss

BRACKET = {
    "family": False,
    "lengths": ["a", "h"],
    "joints": {"A": [0, 0], "B": [0, "h"], "C": ["a", 0]},
    "bars": [{"group": "strut", "from": "A", "to": "C"}, {"group": "tie", "from": "B", "to": "C"}],
    "supports": [{"at": "A", "fix": ["x", "y"]}, {"at": "B", "fix": ["x", "y"]}],
    "loads": {"tip": [{"at": "C", "force": [0, -1]}], "heat": [{"group": "tie", "strain": 0.001}]},
    "combinations": {"both": {"tip": 1.5, "heat": -2}},
    "displacements": {"drop": {"at": "C", "along": [0, -1]}},
}


def test_a_combination_is_the_sum_of_its_cases(tmp_path):
    derived = derive(describe_truss("bracket", **BRACKET), tmp_path)
    tip, both = (
        derived.functions.drop_tip(4, 3, 10, 2e3),
        derived.functions.drop_both(4, 3, 10, 2e3),
    )
    heat = derived.functions.drop_heat(4, 3)
    assert both == pytest.approx(1.5 * tip - 2 * heat, rel=1e-14)
    assert {s.name.partition("_")[2] for s in derived["drop_both"].expression.free_symbols} == {
        "tip",
        "heat",
    }


def test_an_unknown_joint_is_named_with_its_entry():
    with pytest.raises(InputError, match="bars, entry 1, to: there is no joint 'D'"):
        describe_truss(
            "bracket", **BRACKET | {"bars": [{"group": "strut", "from": "A", "to": "D"}]}
        )


def test_a_range_takes_the_bars_off_a_cosine(tmp_path):
    keys = {
        "lengths": ["a"],
        "parameters": {"alpha": {"value": 0.5, "above": 0, "below": "pi/2"}},
        "joints": BRACKET["joints"] | {"B": [0, "a*tan(alpha)"]},
    }
    derived = derive(describe_truss("bracket", **BRACKET | keys), tmp_path)
    assert not derived["force_tie_tip"].written_out().has(sp.Abs)
    tie = derived.functions.force_tie_tip
    assert tie(2, 0.3, [-5, 0]) == pytest.approx([-5 / math.sin(0.3), 0])
    with pytest.raises(ValueError, match="alpha"):
        tie(2, 2.0, 1)


@pytest.mark.slow
def test_one_entry_gives_a_familys_deflection_curve(tmp_path):
    def bars(group, loop, start, end):
        return {"group": group, "for": f"i = 1 .. {loop}", "from": start, "to": end}

    deck = {"for": "i = 1 .. 2*n - 1", "at": ["2*i*a", 0]}
    girder = describe_truss(
        "girder",
        lengths=["a", "h"],
        bars=[
            bars("bottom", "2*n", ["(2*i - 2)*a", 0], ["2*i*a", 0]),
            bars("top", "2*n - 1", ["(2*i - 1)*a", "h"], ["(2*i + 1)*a", "h"]),
            bars("web", "4*n", ["(i - 1)*a", "(i - 1) % 2 * h"], ["i*a", "i % 2 * h"]),
        ],
        supports=[{"at": [0, 0], "fix": ["x", "y"]}, {"at": ["4*n*a", 0], "fix": ["y"]}],
        loads={"deck": [deck | {"force": [0, -1]}]},
        displacements={"curve": deck | {"along": [0, -1]}},
        masses=[deck | {"along": [0, 1], "mass": 4}],
    )
    module = derive(girder, tmp_path).functions
    curve = module.curve_deck(3, [1, 2, 3, 4, 5], 3, 4, 1, 1)
    assert curve[2] == pytest.approx(520.875) and curve == pytest.approx(curve[::-1])
    assert module.frequency_dunkerley(1, 3, 4, 1, 1) == pytest.approx((4 * 12.875) ** -0.5)
