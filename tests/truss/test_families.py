"""Families that the catalogue does not have, against the stiffness model."""

import re
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import sympy as sp
from support import assert_accurate, cases, compiled

from closedform.derivations.records.exact import evaluate_exact
from closedform.derivations.records.ranges import range_conditions
from closedform.derivations.truss import derive_problem
from closedform.problems.errors import InputError
from closedform.problems.files import read_problem
from closedform.problems.truss import describe_truss
from closedform.problems.truss.layout import instances
from closedform.verify import Claim
from closedform.verify.truss import verify_problem
from closedform.verify.truss.model import TrussModel
from closedform.workbench.judging.judge import judge

pytestmark = pytest.mark.xdist_group("families")  # one process derives each family once
FAMILIES = Path(__file__).with_name("families")
SIZES = {"a": 1.3, "b": 1.1, "h": 1.7, "L": 9.0, "f": 2.5, "k": 0.8, "k_s": 0.3}


@cache
def derived(name):
    truss = read_problem(FAMILIES / f"{name}.toml")
    return truss, derive_problem(truss)


def girder(**changes):
    """Return a Pratt girder with some keys of its file replaced."""
    return describe_truss(**tomllib.loads((FAMILIES / "late_load.toml").read_text()) | changes)


def deck(force=-1, when=1):
    return [{"for": "i = 1 .. 2*n - 1", "at": ["i*a", 0], "force": [0, force], "when": when}]


def accepts(formula, inputs):
    return all(evaluate_exact(formula, inputs, 15, c.holds) for c in range_conditions(formula))


def assert_matches_model(truss, derivation, n):
    instance = (every := instances(truss, n))[len(every) * 2 // 3]
    model = TrussModel(truss, instance, SIZES)
    inputs = model.inputs | {"P": 1, "EA": 1}
    if not model.is_solvable:
        assert not accepts(derivation.formulas[0], inputs)
        return
    for case in truss.loads:
        moved, forces, _ = model.solution(case)
        expected = [
            (f"{name}_{case}", {}, model.displacement(name, case), abs(moved).max())
            for name in truss.displacements
        ]
        for k in range(0, len(forces), 1 + len(forces) // 11):
            bars = truss.bars[model.layout.bars[k].entry]
            indices = dict(zip(bars.index_names, model.layout.bars[k].indices, strict=True))
            expected.append((f"force_{bars.group}_{case}", indices, forces[k], abs(forces).max()))
        for name, indices, value, scale in expected:
            if name not in derivation.unsolved:
                assert accepts(derivation[name], inputs | indices), (name, instance)
                found = float(evaluate_exact(derivation[name], inputs | indices, 15))
                assert found == pytest.approx(float(value), abs=1e-11 * float(scale)), (
                    name,
                    instance,
                )


@pytest.mark.parametrize(
    "name",
    cases(
        sorted(path.stem for path in FAMILIES.glob("*.toml")),
        slow={"two_hinged", "late_bracing"},
        thorough={"portal", "five_lattice", "every_fifth"},
    ),
)
def test_every_output_has_a_formula_that_matches_the_model(name):
    truss, derivation = derived(name)
    assert not derivation.unsolved
    for n in (truss.n_min, 4, 5, 13, 14, 15, 58):
        assert_matches_model(truss, derivation, n)


@pytest.mark.parametrize(
    "name", cases(["two_hinged", "levers", "stayed", "mast"], thorough={"two_hinged"})
)
def test_the_compiled_functions_pass_verification(name):
    truss, derivation = derived(name)
    functions = compiled(derivation)
    findings = list(verify_problem(truss, functions))
    assert judge(derivation, functions, findings).failures == []
    brackets = [f for f in findings if isinstance(f, Claim) and "eigenvalue" in f.text]
    assert len(brackets) == 2 * bool(truss.masses)


def test_geometric_terms_are_accurate_to_the_end_of_their_range():
    _, derivation = derived("levers")
    function, formula = compiled(derivation).drop_end, derivation["drop_end"]
    assert_accurate(formula, function, n=1000, a=1.3, b=1.1, h=1.7, P=1, EA=1)
    for inputs in ((1001, 1.3, 1.1), (5, 1.0, 1.0 + 1e-9), (900, 5.0, 1.0)):
        with pytest.raises(ValueError):
            function(*inputs, 1.0, 1.0, 1.0)


def test_lengths_that_change_with_the_index_leave_a_sum_only_where_they_must():
    assert derived("tapered")[1]["drop_tip"].written_out().has(sp.Sum)
    assert not derived("gable")[1]["deflection_snow"].written_out().has(sp.Sum)


def test_long_periods_are_found():
    # Polynomials of degree 4 in 15 residue classes obey a recurrence of order 75.
    moduli = derived("every_fifth")[1]["third_deck"].written_out().atoms(sp.Mod)
    assert 15 in {modulus.args[1] for modulus in moduli}
    recurrence, _ = derived("five_lattice")[1]["deflection_point"].steps[0].equations[0]
    assert sp.degree(sp.Mul(*recurrence.args_cnc()[0])) == 22


def test_the_rule_for_mechanisms_is_stated():
    (condition,) = derived("five_lattice")[1]["deflection_point"].conditions
    assert condition.rule == "the truss is a mechanism when n % 5 == 0"


@pytest.mark.parametrize(
    ("when", "last"), [("n < 300", 299), ("n != 150", 149), ("i*i < 10^6", 499), ("n < 10^7", 1000)]
)
def test_a_change_beyond_the_samples_ends_the_range(when, last):
    truss = girder(loads={"deck": deck(when=when)})
    derivation = derive_problem(truss)
    assert all(last - 2 <= f.arguments[0].at_most <= last + 1 for f in derivation.formulas)
    assert_matches_model(truss, derivation, min(derivation.formulas[0].arguments[0].at_most, 300))


@pytest.mark.slow
def test_alternating_growth_and_graded_stiffness():
    bars = tomllib.loads((FAMILIES / "late_load.toml").read_text())["bars"]
    bars[0]["stiffness"] = "(i + 1)*k"
    truss = girder(bars=bars, loads={"deck": deck("(-3)^i")})
    derivation = derive_problem(truss)
    assert not derivation.unsolved
    assert_matches_model(truss, derivation, 9)


def test_a_single_odd_instance_is_not_missed():
    truss = girder(loads={"deck": deck(when="n != 31")})
    derivation = derive_problem(truss)
    for n in (30, 31, 32):
        assert_matches_model(truss, derivation, n)


def test_a_pattern_that_cannot_be_bounded_is_claimed_only_where_it_was_solved():
    derivation = derive_problem(girder(loads={"deck": deck(when="2^n < 10^40")}))
    assert {formula.arguments[0].at_most for formula in derivation.formulas} == {61}


def test_an_output_with_no_closed_form_does_not_cost_the_others(monkeypatch):
    monkeypatch.setattr("closedform.derivations.skeleton.induction.BUDGET", 5000)
    truss = girder(loads={"harmonic": deck("-1/i"), "deck": deck()})
    derivation = derive_problem(truss)
    assert all(name.endswith("harmonic") for name in derivation.unsolved)
    assert "Tried polynomials" in derivation.unsolved["force_top_harmonic"]
    assert_matches_model(truss, derivation, 30)


@pytest.mark.slow
def test_counters_in_half_of_the_panels():
    bars = tomllib.loads((FAMILIES / "late_load.toml").read_text())["bars"]
    counter = {"group": "x", "for": "i = 1 .. n", "from": ["(i - 1)*a", 0], "to": ["i*a", "h"]}
    truss = girder(bars=[*bars, counter], loads={"deck": deck()})
    derivation = derive_problem(truss)
    assert not derivation.unsolved
    for n in (truss.n_min, 2, 3, 31):
        assert_matches_model(truss, derivation, n)


def test_a_lasting_mechanism_names_joints_that_move():
    with pytest.raises(InputError, match=re.escape("joints move: (0, 0), (0, h), (a, 0)")):
        derive_problem(girder(supports=[{"at": [0, 0], "fix": "y"}, {"at": ["a", 0], "fix": "y"}]))


def test_leading_terms_are_those_of_the_formulas():
    formula = derived("gable")[1]["deflection_snow"]
    (_, fixed_panel), (_, fixed_span) = (step.equations[0] for step in formula.steps[-2:])
    n, inputs = 10**15, {"h": 1.7, "P": 1, "EA": 1}
    for term, a in ((fixed_panel, 1.3), (fixed_span, 9 / (2 * n))):
        limit = term.subs(
            {x: (inputs | {"n": n, "a": a, "L": 9})[x.name] for x in term.free_symbols}
        )
        assert float(evaluate_exact(formula, inputs | {"n": n, "a": a}) / limit) == pytest.approx(1)


def test_a_users_names_do_not_collide_with_those_of_the_derivation():
    text = (FAMILIES / "two_hinged.toml").read_text().partition("masses =")[0]
    renamed = re.sub(r"\bi\b", "A", re.sub(r"\bh\b", "c", re.sub(r"\ba\b", "X_1", text)))
    formula = derive_problem(describe_truss(**tomllib.loads(renamed)))["force_post_crown"]
    original = derived("two_hinged")[1]["force_post_crown"]
    found = evaluate_exact(formula, {"n": 5, "A": 5, "X_1": 3, "c": 4, "P": 1})
    assert found == pytest.approx(
        evaluate_exact(original, {"n": 5, "i": 5, "a": 3, "h": 4, "P": 1})
    )


def test_entries_that_share_indices_cost_only_their_groups_forces():
    table = tomllib.loads((FAMILIES / "late_load.toml").read_text())
    table["bars"][1]["group"] = "bottom"
    derivation = derive_problem(describe_truss(**table | {"loads": {"deck": deck()}}))
    assert list(derivation.unsolved) == ["force_bottom_deck"]


@pytest.mark.parametrize("fault", ["refuses from n = 4", "takes any index"])
def test_a_wrong_range_fails_verification(fault):
    truss, derivation = derived("stayed")
    formula = next(f for f in derivation.formulas if f.name.startswith("force"))
    n, index, *others = formula.arguments
    if fault == "takes any index":
        index = replace(index, at_most=None)
    else:
        n = replace(n, at_most=3)
    planted = replace(derivation, formulas=[replace(formula, arguments=[n, index, *others])])
    functions = compiled(planted)
    failures = judge(planted, functions, list(verify_problem(truss, functions))).failures
    assert ("no such bar" if fault == "takes any index" else "refuses") in " ".join(failures)
