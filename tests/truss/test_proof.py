"""The checker proves what is true for every n, and rejects a certificate that is wrong anywhere."""

import json
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import sympy as sp
from support import ROOT, cases

from closedform.derivations.truss import derive_problem
from closedform.problems.files import catalogue_problem, read_problem
from closedform.problems.truss import describe_truss
from closedform.problems.truss.certificate import Certificate
from closedform.publish.proof_section import proof_blocks
from closedform.verify.truss.proof import DisprovedError, check
from closedform.workbench.proving import proved

HERE = Path(__file__).parent
SHIPPED = sorted(x.name.partition(".")[0] for x in (ROOT / "generated").glob("*.proof.json"))
SHIPPED.remove("vierendeel")  # a frame
LATE = " + Piecewise((1, Eq(n, 777)), (0, True))"  # wrong at one instance that no sample reaches


def stored(name):
    return json.loads((ROOT / "generated" / f"{name}.proof.json").read_bytes())


def checked(name, table):
    return check(catalogue_problem(name), Certificate.model_validate(table))


def corrupted(name, path, change):
    """Return the proof from a certificate with one part changed, and only its first claims."""
    table = part = stored(name)
    table["claims"] = dict(list(table["claims"].items())[:4])
    *parents, last = path
    for key in parents:
        part = part[key]
    part[last] = change(part[last])
    return checked(name, table)


@cache
def guessed(name):
    truss = read_problem(HERE / "families" / f"{name}.toml")
    return truss, derive_problem(truss)


def test_the_catalogue_has_its_certificates():
    files = (ROOT / "problems" / "catalogue").glob("*.toml")
    assert sorted(x.stem for x in files if "[[bars]]" in x.read_text()) == SHIPPED


@pytest.mark.parametrize(
    "name", cases(SHIPPED, slow={"triple_lattice", "cross_braced", "sprengel", "braced_tower"})
)
def test_a_stored_certificate_proves_all_its_claims(name):
    proof = checked(name, stored(name))
    assert (proof.proved, proof.not_rigid) == (list(stored(name)["claims"]), None)


@pytest.mark.parametrize("entry", range(5))
@pytest.mark.parametrize("part", ["loads", "unit_loads", "states"])
def test_a_wrong_force_anywhere_is_rejected(part, entry):
    key = 0 if part == "states" else next(iter(stored("two_span")[part]))
    proof = corrupted("two_span", (part, key, "bars", entry), lambda text: text + LATE)
    assert next(iter(stored("two_span")["claims"])) in proof.failures


@pytest.mark.parametrize(
    ("path", "change", "step"),
    [
        (("loads", None, "redundants", 0), lambda x: x + LATE, "compatibility"),
        (("loads", None, "redundants", 0), lambda x: "0", "compatibility"),
        (("loads", None, "bars", 0), lambda x: f"{x} + 1/(n - 500)", "may be infinite"),
        (("loads", None, "bars"), lambda x: x[:-1], "not one force for each"),
        (("loads", None, "bars", 0), lambda x: "open('x')", "no exact formula"),
        (("states",), lambda x: [], "count of the redundants"),
        (("states",), lambda x: x * 2, "one redundant for each"),
        (("states", 0, "bars"), lambda x: ["0"] * len(x), "count of the redundants"),
        (("members",), lambda x: ["n <= 1000"], "does not cover"),
        (("members",), lambda x: ["Ne(n, 99)"], "does not cover"),
    ],
)
def test_other_corruptions_name_their_step(path, change, step):
    case = next(iter(stored("two_span")["loads"]))
    proof = corrupted("two_span", [case if key is None else key for key in path], change)
    assert not proof.proved
    assert all(step in str(fault) for fault in proof.failures.values())


def test_every_wrong_formula_is_disproved():
    for fault in (LATE, " + a*n**9/10**50"):
        table = stored("two_span")
        for claim in table["claims"].values():
            claim["value"] += fault
        proof = checked("two_span", table)
        assert list(proof.failures) == list(table["claims"])
        assert all(isinstance(error, DisprovedError) for error in proof.failures.values())


@pytest.mark.parametrize(
    ("name", "path", "change"),
    [
        ("warren", ("order", "seeds"), lambda x: []),
        ("warren", ("order", "seeds", 0, "bars", 0), lambda x: x + LATE),
        ("warren", ("order", "seeds", 0, "point", 0), lambda x: x + " + 2"),
        ("warren", ("order", "seeds", 0, "force"), lambda x: x[::-1]),
        ("warren", ("order", "axis"), lambda x: 1),
        ("warren", ("order",), lambda x: None),
        ("k_truss", ("order", "reach"), lambda x: 1),
    ],
)
def test_a_wrong_order_proves_no_rigidity(name, path, change):
    proof = corrupted(name, path, change)
    assert proof.not_rigid
    assert proof.proved


@pytest.mark.slow
def test_the_mechanisms_of_the_lattice_cannot_be_claimed():
    proof = corrupted("triple_lattice", ("members",), lambda x: [])
    assert proof.not_rigid
    assert not proof.proved


def test_a_certificate_proves_nothing_of_another_truss():
    assert not check(catalogue_problem("howe"), Certificate(**stored("pratt"))).proved


FAMILIES = ["levers", "stayed", "tapered", "bowstring", "gable", "mast", "clamped"]


@pytest.mark.parametrize("name", cases(FAMILIES, slow=FAMILIES[3:]))
def test_families_are_proved(name):
    derivation = proved(*guessed(name))
    assert (derivation.proof.failures, derivation.proof.not_rigid) == ({}, None)
    assert derivation.formulas[0].evidence.text.startswith("proved for ")


@pytest.mark.slow
def test_strains_moves_springs_and_weights_are_proved():
    truss = read_problem(ROOT / "examples" / "heated_girder.toml")
    proof = proved(truss, derive_problem(truss)).proof
    assert (proof.failures, proof.not_rigid) == ({}, None)
    assert any(name.startswith("reaction_") for name in proof.proved)


def test_the_derivation_alone_proves_nothing():
    assert "proved" not in {formula.evidence.kind for formula in guessed("stayed")[1].formulas}


def test_a_disproved_guess_is_not_shipped():
    truss, derivation = guessed("tapered")
    first, *others = derivation.formulas[::-1]
    n = first.arguments[0].symbol
    wrong = replace(first, expression=first.expression + sp.Piecewise((1, n > 900), (0, True)))
    result = proved(truss, replace(derivation, formulas=[*others, wrong]))
    assert first.name not in [formula.name for formula in result.formulas]
    assert "false at n = 901" in result.unsolved[first.name]


def test_the_evidence_says_what_is_missing():
    truss, derivation = guessed("tapered")
    partial = derivation.certificate.model_copy(update={"order": None, "unit_loads": {}})
    drop, *_, force = proved(truss, replace(derivation, certificate=partial)).formulas
    assert force.evidence.text.startswith("proved wherever the truss is rigid")
    assert drop.evidence.kind == "fitted"
    assert "failed at equilibrium under a force along drop" in drop.evidence.text


@pytest.mark.slow
def test_three_hinges_that_fall_in_line_at_one_n_are_refused():
    """Two unloaded triangles lean on each other, and no two bars at a joint are in line."""
    table = tomllib.loads((HERE / "faults" / "ratio.toml").read_text())
    left, crown, right = [0, "9*h"], ["-10*a", "8*h"], ["-(n + 10)*a", "h"]
    knees = ["-10*a", "20*h"], ["-10*a", "-20*h"]
    pairs = [
        (left, crown),
        (left, knees[0]),
        (knees[0], crown),
        (right, knees[1]),
        (knees[1], crown),
    ]
    pairs.append((right, crown))
    table["bars"] += [{"group": f"g{k}", "from": x, "to": y} for k, (x, y) in enumerate(pairs)]
    table["supports"] += [{"at": at, "fix": ["x", "y"]} for at in (left, right)]
    table["loads"]["p"][0]["force"] = [0, -1]
    truss = describe_truss(**table)
    formula = proved(truss, derive_problem(truss)).formulas[0]
    n = formula.arguments[0].symbol
    assert [all(c.holds.subs(n, k) for c in formula.conditions) for k in (69, 70, 71)] == [1, 0, 1]


def test_the_report_has_a_table_of_the_classes_of_joints():
    grid = next(x for x in proof_blocks(proved(*guessed("levers"))) if hasattr(x, "rows"))
    assert ("(0, 0)", "", "- a short[1] - a back[1] = Fx;  - h back[1] = Fy") in grid.rows


def test_a_claim_must_be_defined_in_its_range():
    name = next(iter(stored("pratt")["claims"]))
    proof = corrupted("pratt", ["claims", name, "value"], lambda x: f"({x})*(n - 70)/(n - 70)")
    assert "it may divide by zero at n = 70" in str(proof.failures[name])


def test_a_proof_prints_its_range():
    table = stored("pratt")
    name = next(iter(table["claims"]))
    table["members"].append("n <= 50")
    table["claims"] = {name: table["claims"][name]}
    assert "NOT proved; the formula: it accepts" in str(checked("pratt", table))
    table["claims"][name]["accepts"].append("n <= 50")
    assert f"{name}: defined and proved for 0 < n <= 50" in str(checked("pratt", table))
