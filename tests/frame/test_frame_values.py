"""Frames against the handbooks, the laws of mechanics, PyNite and planted faults."""

import json
import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from calculix import needs_calculix, run_deck
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, assert_accurate, cases, compiled

from closedform import VerificationError, derive, formulas
from closedform.derivations.algebra.shortening import length
from closedform.derivations.frame import member
from closedform.derivations.frame.lowering import Lowering
from closedform.derivations.frame.notation import Notation
from closedform.derivations.frame.problem import derive_problem
from closedform.derivations.records.exact import evaluate_exact
from closedform.generated import clamped_portal, two_hinged_arch, vierendeel
from closedform.problems.files import catalogue_problem, read_problem
from closedform.problems.frame import describe_frame
from closedform.problems.truss.certificate import Certificate
from closedform.verify.frame.deck import decks
from closedform.verify.frame.instances import as_given
from closedform.verify.frame.model import FrameModel
from closedform.verify.frame.readings import natural_sizes, readings
from closedform.verify.truss.proof import check

FRAMES = Path(__file__).with_name("frames")
SIZES = st.floats(0.2, 30)
LAWS = settings(max_examples=25, deadline=None, derandomize=True, database=None)


@cache
def own(name):
    frame = read_problem(FRAMES / f"{name}.toml")
    return frame, derive_problem(frame)


def test_the_portals_thrust_is_the_handbooks():
    formula = formulas("clamped_portal")["reaction_A_x_roof"]
    L, h, k, q, kappa = map(formula.symbols.get, ("L", "h", "k", "q", "kappa"))
    assert formula.expression == q * L**2 / (4 * h * (2 + kappa))
    assert formula.named_steps == {kappa: k * h / L}
    given = 8, 4, 20, 5, 1, 1
    assert clamped_portal.knee_roof(*given) == pytest.approx(-0.118518519, rel=1e-8)
    assert clamped_portal.sway_wind(*given) == pytest.approx(0.158333333, rel=1e-8)
    assert clamped_portal.moment_beam_roof.extremes(*given)[:2] == pytest.approx((5.62962963, 0.5))


def test_a_semicircle_that_stretches():
    drop = own("semicircle")[1]["drop_crown"]
    F, R, EI, EA = map(drop.symbols.get, ("F", "R", "EI", "EA"))
    expected = (3 * sp.pi / 8 - 1) * F * R**3 / EI + sp.pi * F * R / (8 * EA)
    assert sp.expand(drop.expression - expected) == 0
    assert length(drop.expression) <= length(expected) + 2


def test_the_vierendeel_girder_for_any_n():
    sags = vierendeel.sag_deck([1, 3, 10], 3, 2, 50, 1.5, 1)
    assert sags == pytest.approx([0.0135775862, 0.17183806, 2.06830996], rel=1e-8)
    n, kappa = 10**9, 1.5 * 3 / 2  # then it is a beam in shear
    in_shear = 27 * n**2 * (kappa + 2) / (48 * 50 * kappa)
    assert vierendeel.sag_deck(n, 3, 2, 50, 1.5, 1) == pytest.approx(in_shear, rel=1e-8)
    sag = formulas("vierendeel")["sag_deck"]
    assert not sag.recurrence
    assert sag.evidence.text.startswith("proved for every n >= 1")


@LAWS
@given(SIZES, SIZES, SIZES, st.floats(-9, 9), st.floats(0.1, 9))
def test_a_portal_is_linear_symmetric_and_without_a_scale(L, h, k, q, factor):
    def moment(function, s, size=1, load=q):
        return function(s, L * size, h * size, 1, k, load, 0)

    near = {"abs": 1e-11 * abs(q) * (L * factor + L) ** 2 * (1 + factor)}
    left = moment(clamped_portal.moment_left_roof, 0.3)
    assert moment(clamped_portal.moment_right_roof, 0.7) == pytest.approx(left, **near)
    scaled = moment(clamped_portal.moment_left_roof, 0.3, factor, -factor * q)
    assert scaled == pytest.approx(-(factor**3) * left, **near)


@LAWS
@given(SIZES, SIZES, st.floats(0, 1))
def test_an_archs_thrust_is_the_same_from_either_end(L, f, t):
    thrusts = two_hinged_arch.reaction_A_x_wheel(L=L, f=f, F=1, t=[t, 1 - t])
    assert thrusts[0] == pytest.approx(thrusts[1], abs=1e-12 * L / f)


def random_frame(seed):
    """A tree of members on a clamp, with a few more members and a pin."""
    random = np.random.default_rng(seed)
    points = [
        [int(x), int(y)]
        for x, y in zip(random.permutation(9), random.integers(0, 7, 5), strict=False)
    ]
    pairs = {(int(random.integers(k)), k) for k in range(1, 5)} | {(0, 4), (1, 3)}
    members = [
        {"group": f"m{a}{b}", "from": points[a], "to": points[b]}
        | {"EI": int(random.integers(1, 9)), "EA": int(random.integers(20, 90))}
        for a, b in sorted(pairs)
    ]
    loads = {
        "here": [{"at": points[2], "force": [0, 1]}],
        "there": [{"at": points[3], "force": [1, 0]}],
        "mix": [
            {"at": points[1], "couple": 3},
            {"group": "m13", "intensity": [0, "-1 - s"]},
            {"group": "m04", "s": 0.25, "force": [2, 0]},
        ],
    }
    frame = describe_frame(
        "mine",
        members=members,
        supports=[
            {"name": "A", "at": points[0], "fix": ["x", "y", "rotation"]},
            {"at": points[4], "fix": ["x", "y"]},
        ],
        loads=loads,
        displacements={
            "v": {"at": points[2], "along": [0, 1]},
            "u": {"at": points[3], "along": [1, 0]},
        },
    )
    return points, members, derive_problem(frame)


@pytest.mark.parametrize("seed", cases(range(4), slow={1, 2, 3}))
def test_a_random_frame_is_reciprocal_and_agrees_with_pynite(seed):
    points, members, derivation = random_frame(seed)

    def value(name):
        return float(evaluate_exact(derivation[name], {"s": 0}))

    assert value("u_here") == pytest.approx(value("v_there"), rel=1e-12)
    model = pytest.importorskip("Pynite").FEModel3D()
    model.add_material("unit", 1, 1, 0.3, 1)
    for k, point in enumerate(points):
        model.add_node(str(k), *point, 0)
        model.def_support(str(k), k in (0, 4), k in (0, 4), True, True, True, k == 0)
    for entry in members:
        name = entry["group"]
        model.add_section(name, entry["EA"], entry["EI"], entry["EI"], 1)
        model.add_member(name, name[1], name[2], "unit", name)
    model.add_node_load("1", "MZ", 3)
    model.add_member_dist_load("m13", "FY", -1, -2)
    model.add_member_pt_load("m04", "FX", 2, math.dist(points[0], points[4]) / 4)
    model.analyze_linear()
    nodes = model.nodes
    theirs = [nodes["2"].DY, nodes["3"].DX, nodes["0"].RxnFX, nodes["0"].RxnMZ]
    ours = [value(f"{stem}_mix") for stem in ("v", "u", "reaction_A_x", "reaction_moment_A")]
    assert ours == pytest.approx([x["Combo 1"] for x in theirs], rel=1e-8)


SINGLE = ["tied_arch", "culvert", "hook", "link", "taper", "vault", "sprung", "held", "haunched"]


@pytest.mark.parametrize(
    "name", cases([*SINGLE, "block"], slow={"haunched", "block", "vault", "tied_arch"})
)
def test_the_formulas_agree_with_elements(name):
    frame, derivation = own(name)
    instance, known = as_given(frame), {formula.name: formula for formula in derivation.formulas}
    model, compared = FrameModel(instance, 64), 0
    for case in frame.loads:
        if f"load case {case}" in derivation.unsolved:
            continue
        sizes = natural_sizes(model, response := model.solve(case))
        for stem, quantity, places, values in readings(instance, response):
            inputs = instance.inputs | {key: x[len(x) // 3] for key, x in places.items()}
            value = evaluate_exact(known[f"{stem}_{case}"], inputs, 15)
            assert abs(value - values[len(values) // 3]) <= 1e-4 * sizes[quantity], (stem, case)
            compared += 1
    assert compared == len(known)


def test_an_open_axial_force_is_shared_as_for_one_large_stiffness():
    derivation = own("held")[1]
    thrust = derivation["reaction_B_x_push"].written_out(a=4, b=6, h=3, q=0, H=10)
    assert thrust == -4
    assert "Give them EA" in derivation.unsolved["load case heat"]
    assert any("limit for one large EA" in step.text for step in derivation.steps)


def test_quadrature_is_labelled():
    assert own("haunched")[1]["reaction_A_x_roof"].evidence.kind == "numerical"
    assert own("taper")[1]["drop_tip"].evidence.kind == "symbolic"


def test_a_taper_that_is_none_has_the_prismatic_value_and_gradient():
    derivation = own("taper")[1]
    drop = compiled(replace(derivation, formulas=[derivation["drop_tip"]])).drop_tip
    given = {"L": 3, "E": 12, "b": 1, "d": 1, "F": 1}
    assert drop(**given, e=[1, 1 + 1e-13]) == pytest.approx(9, rel=1e-12)
    assert drop.gradient(**given, e=1)["e"] == pytest.approx(-27 / 4, rel=1e-10)


@pytest.mark.slow
def test_a_shallow_arc_keeps_its_digits():
    derivation = own("vault")[1]
    shown = derivation["reaction_A_x_own"]
    thrust = compiled(replace(derivation, formulas=[shown])).reaction_A_x_own
    for alpha in (1e-6, 1e-3, 0.1, 0.99, 1.01):
        plain = replace(shown, evaluation=None, scale=None)
        assert_accurate(plain, thrust, R=1 / alpha, alpha=alpha, EI=1, q=1, w=1, F=1)
    assert thrust(1e6, 1e-6, 1, 1) == pytest.approx(1e6, rel=1e-11)


@pytest.mark.parametrize("fault", cases(["flexibility", "load"], slow={"load"}))
def test_a_planted_fault_is_caught(fault, monkeypatch, tmp_path):
    name = "_flexibility" if fault == "flexibility" else "load_term"
    true = getattr(member.MemberStatics, name)
    monkeypatch.setattr(
        member.MemberStatics,
        name,
        lambda *args, **keys: true(*args, **keys) * sp.Rational(1001, 1000),
    )
    frame = catalogue_problem("ring") if fault == "flexibility" else own("taper")[0]
    with pytest.raises(VerificationError):
        derive(frame, tmp_path)


@pytest.mark.slow
def test_the_tutorial(tmp_path):
    shed = derive(ROOT / "examples" / "shed.toml", tmp_path).functions
    tie = shed.axial_tie_snow(0.5, L=12, h=4, f=2, EI=8e6, EA=6e7, q=3e3)
    assert f"# {tie:.0f}" in (ROOT / "docs" / "frame" / "tutorial.rst").read_text("utf-8")


@pytest.mark.parametrize(
    "name",
    cases(
        ["stair", "tower", "bays", "pinned_bays", "stretching"],
        slow={"stair", "tower"},
        thorough={"bays", "pinned_bays", "stretching"},
    ),
)
def test_a_family_is_proved_and_verified(name, tmp_path):
    derivation = derive(FRAMES / f"{name}.toml", tmp_path).derivation
    assert {formula.evidence.kind for formula in derivation.formulas} == {"proved"}
    assert any(formula.recurrence for formula in derivation.formulas) == (name == "stretching")


@needs_calculix
@pytest.mark.parametrize("name", ["sprung", "link", "taper", "block", "tied_arch"])
def test_calculix_solves_the_decks(name, tmp_path):
    frame = read_problem(FRAMES / f"{name}.toml")
    instance, probes = as_given(frame), 0
    names = [f"{stem}_{case}" for stem in frame.stems for case in frame.loads]
    for case, deck in zip(frame.loads, decks(instance, list(frame.loads), names), strict=True):
        moves, motions = run_deck(deck.text, tmp_path), FrameModel(instance, 32).solve(case).motions
        for probe in deck.probes:
            expected = motions[probe.node - 1, :2] @ probe.direction[:2]
            found, probes = np.dot(moves[probe.node], probe.direction), probes + 1
            assert found == pytest.approx(expected, rel=probe.tolerance), case
    assert probes


@pytest.mark.slow
def test_the_stored_certificate_is_of_this_girder_and_no_other():
    frame = catalogue_problem("vierendeel")
    skeleton = Lowering(frame, Notation(frame)).skeleton
    stored = json.loads((ROOT / "generated" / "vierendeel.proof.json").read_bytes())
    certificate = Certificate.model_validate(
        stored | {"claims": {"sag_deck": stored["claims"]["sag_deck"]}}
    )
    proof = check(skeleton, certificate)
    assert (proof.proved, proof.not_rigid) == (["sag_deck"], None)
    *others, last = skeleton.bars
    stiffer = replace(skeleton, bars=(*others, replace(last, multiple=2)))
    assert not check(stiffer, certificate).proved
