"""Beams that once gave a wrong number or none, and random ones against a direct solve."""

import math
import random
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
import pytest
from support import cases, compiled

from closedform import InputError, NoClosedFormError, derive, train
from closedform.derivations.beam import derive_problem
from closedform.derivations.records.exact import evaluate_exact
from closedform.generated import continuous, footing, hemispherical_vessel, simple_span, sleepers
from closedform.problems.beam import describe_beam
from closedform.problems.files import read_problem
from closedform.verify.beam.instances import BeamInstance, as_given
from closedform.verify.beam.statics import static_checks
from closedform.verify.findings import Check
from closedform.workbench.judging.checks import run_check

FAULTS = Path(__file__).with_name("faults")


@pytest.mark.parametrize("roundings", [0, 1, -1, 1000, -(10**6)])
def test_a_rail_whose_springs_are_48_times_its_stiffness(roundings):
    k = 6e8 + roundings * math.ulp(6e8)
    value = sleepers.deflection_wheel(x=-1.2, n=10, s=0.8, EI=6.4e6, k=k, F=1e5)
    assert value == pytest.approx(-7.581473e-6, rel=1e-7)


@pytest.mark.slow
def test_a_chord_on_springs_where_its_ratios_meet_or_are_opposite():
    beam = describe_beam(
        "chord",
        parameters={"k": 1, "N": 1},
        n_min=2,
        segments=[{"from": 0, "to": "n", "EI": 1, "compression": "N"}],
        supports=[
            {"for": "i = 1 .. n - 1", "at": "i", "spring": "k"},
            {"for": "i = 0 .. 1", "at": "i*n", "fix": ["deflection", "slope"]},
        ],
        loads={"a": [{"at": 0.5, "force": 1}]},
    )
    chord = compiled(derive_problem(beam))
    for k in (0.5, 2.0, 4.0, 4.4):
        # These lie around the force that buckles the endless chord, where the ratios meet.
        for N in (2.4, 2 * math.sqrt(k), 2.0**2, 2.05**2):
            instance = BeamInstance(beam, 4, {"k": k, "N": N})
            for check in static_checks([instance], ["a"]) if instance.safety > 1.1 else ():
                if isinstance(check, Check):
                    assert not run_check(check, getattr(chord, check.function)).fault


@pytest.mark.slow
def test_a_typed_decimal_is_at_the_node():
    three = compiled(derive_problem(read_problem(FAULTS / "three.toml")))
    spans = {"a": 20.1, "b": 30.3, "c": 24, "EI": 8e6}
    assert three.shear_dead(x=50.4, g=40, **spans) == pytest.approx(609.152459, rel=1e-9)
    assert three.shear_dead(x=50.4 - 1e-12, g=40, **spans) < -600
    assert simple_span.shear_point(0.3, 1, 0.1 * 3, 1, 1, 1) == pytest.approx(-0.3)


def test_a_typed_decimal_is_at_the_end():
    rail = 3, 0.6, 6.4e6, 6e7, 1e5
    assert sleepers.deflection_wheel(1.8, *rail) == sleepers.deflection_wheel(3 * 0.6, *rail)
    assert continuous.shear_full(2.1, 3, 0.7, 40, 1) == pytest.approx(-0.28)
    assert simple_span.moment_uniform([0.3 - 0.1 * 3, 0.1 * 3], 0.3, 0.1, 1, 1).tolist() == [0, 0]
    hoop = hemispherical_vessel.wall_hoop_force_pressure
    assert hoop(0.1 * 3, 2, 0.3, 5) == pytest.approx(10)
    with pytest.raises(ValueError, match="its range is 0 <= z <= H"):
        hoop(0.3 + 1e-14, 2, 0.3, 5)


@pytest.mark.parametrize(
    "name",
    cases(
        ["min_numeric", "min_column", "min_thermal", "forty_spans"],
        slow={"min_numeric", "min_column", "min_thermal"},
        thorough={"forty_spans"},
    ),
)
def test_a_sound_beam_derives(name, tmp_path):
    beam = derive(FAULTS / f"{name}.toml", tmp_path).functions
    if name == "min_numeric":
        assert beam.reaction_A_c() == 3
    elif name == "min_column":
        assert beam.buckling_factor() == pytest.approx(15.421257, rel=1e-7)
    else:
        assert beam.green(1, 2, 20, 8e6, 3e5) == pytest.approx(beam.green(2, 1, 20, 8e6, 3e5))


def test_a_beam_that_grows_as_n_squared_is_refused_by_its_counts():
    with pytest.raises(NoClosedFormError, match="more often than in proportion to n"):
        derive_problem(read_problem(FAULTS / "squared.toml"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('kind = "beam"', "", 'Add kind = "beam"'),
        ("force = 4", "moment = 5", "Did you mean 'couple'"),
        ("force = 4", 'force = "5 kN"', "Leave the unit out"),
    ],
)
def test_a_slip_in_a_file_is_named(old, new, message, tmp_path):
    path = tmp_path / "slip.toml"
    path.write_text((FAULTS / "min_numeric.toml").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_problem(path)


@pytest.mark.slow
def test_a_bridge_repeats_its_inputs_and_doubts_its_damping(tmp_path):
    bridge = {"span": 20, "EI": 5.7e10, "m": 18000, "speeds": [50], "out": tmp_path}
    real, slip = (train("HSLM-A1", zeta=zeta, **bridge).summary() for zeta in (0.005, 0.5))
    assert "EI = 5.7e+10 N m^2, m = 18000 kg/m, damping 0.5 %" in real
    assert "WARNING" not in real
    assert "if 0.5 % is meant, give 0.005" in slip


@pytest.mark.parametrize("speeds", [[0], [0, 1]])
def test_a_train_at_rest_gives_the_static_envelope(speeds, tmp_path):
    bridge = {"beam": FAULTS / "deck.toml", "zeta": 0.02, "at": 20, "out": tmp_path}
    study = train(FAULTS / "truck.csv", speeds=speeds, **bridge)
    assert study.envelope["moment_min"] == pytest.approx(-1.08e6, rel=2e-3)


def random_beam(seed):
    """In round numbers, and for an odd seed with parameters for the length and the stiffness."""
    chance, has_parameters = random.Random(seed), seed % 2

    def place(x):
        return f"{x}*L/10" if has_parameters else x / 10

    nodes = list(accumulate([0, *chance.choices([5, 8, 12, 20, 25, 30], k=chance.randint(2, 5))]))
    extras = [{}, {}, {}, {"foundation": 40}, {"GA": 5e4}, {"compression": -30}]
    segments = [
        {
            "from": place(a),
            "to": place(b),
            "EI": f"{chance.randint(1, 3)}*" + ("EI" if has_parameters else "2100"),
        }
        | chance.choice(extras)
        for a, b in pairwise([0, *chance.sample(nodes[1:-1], chance.randint(0, 1)), nodes[-1]])
    ]
    kinds = [{"fix": ["deflection"]}] * 3 + [{"fix": ["deflection", "slope"]}, {"spring": 600}]
    held = chance.sample(nodes, chance.randint(2, len(nodes)))
    supports = [{"name": f"S{x}", "at": place(x)} | chance.choice(kinds) for x in held]
    start, end = sorted(chance.sample([*nodes, 3], 2))
    stretch = {"from": place(start), "to": place(end)}
    loads = [
        {"at": place(chance.choice([*nodes, 2])), "force": 12.5},
        {"at": place(chance.choice([*nodes, 4])), "couple": -4},
        {"at": place(held[0]), "move": 0.01},
        stretch | {"intensity": chance.choice([5, "2*x"])},
        stretch | {"curvature": 1e-4},
    ]
    return describe_beam(
        f"random_{seed}",
        parameters={"L": 2.5, "EI": 2100} if has_parameters else {},
        segments=segments,
        supports=supports,
        loads={"mix": chance.sample(loads, chance.randint(1, 3))},
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_random_beam_agrees_with_a_direct_solve(seed):
    beam = random_beam(seed)
    derivation = derive_problem(beam)
    for check in static_checks([as_given(beam)], ["mix"]):
        if isinstance(check, Check):
            expected = getattr(check.expected, "limit", check.expected)
            k = 1 if len(expected) > 1 else 0
            inputs = {key: np.ravel(column)[k] for key, column in check.inputs.items()}
            inputs |= {key: inputs[key] + 1e-14 for key in ("x",) if key in inputs}
            value = evaluate_exact(derivation[check.function], inputs, 15)
            assert abs(value - expected[k]) <= check.tolerance * check.scale[k], check.function


@pytest.mark.slow
@pytest.mark.parametrize("seed", cases(range(6, 12), thorough={6, 9, 10, 11}))
def test_a_random_beam_derives_and_passes_its_checks(seed, tmp_path):
    assert derive(random_beam(seed), tmp_path).verdict.passed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "point"),
    [
        (footing.deflection_column, {"x": 3, "L": 8, "b": 3, "EI": 50, "k": 4, "F": 2, "C": 0.5}),
        (footing.green, {"x": 3, "xi": 3, "L": 8, "b": 3, "EI": 50, "k": 4}),
        (continuous.deflection_alternate, {"x": 10, "n": 4, "L": 5, "EI": 40, "q": 1}),
        (continuous.green, {"x": 7, "xi": 10, "n": 4, "L": 5, "EI": 40}),
        (sleepers.deflection_wheel, {"x": 1.2, "n": 5, "s": 0.6, "EI": 6, "k": 60, "F": 1}),
        (sleepers.green, {"x": 0.6, "xi": 0.6, "n": 5, "s": 0.6, "EI": 6, "k": 60}),
    ],
)
def test_a_gradient_holds_at_a_node_and_under_the_force(function, point):
    gradient = function.gradient(**point)
    for name in point.keys() - {"n"}:
        ahead, behind = (function(**point | {name: point[name] + h}) for h in (1e-6, -1e-6))
        assert gradient[name] == pytest.approx((ahead - behind) / 2e-6, rel=1e-6, abs=1e-8), name
