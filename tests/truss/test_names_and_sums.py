"""Named joints, and combinations of load cases."""

import pytest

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
    derived, given = derive(describe_truss("bracket", **BRACKET), tmp_path), (4, 3, 10, 2e3)
    tip, heat, both = (
        getattr(derived.functions, f"drop_{c}")(*given) for c in ("tip", "heat", "both")
    )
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
