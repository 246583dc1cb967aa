"""Stresses, flat parts, rings and hanging bottoms, and the command `bend`."""

from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, cases, compiled

import closedform
from closedform.cli.main import closedform as command
from closedform.derivations.shell import derive_problem
from closedform.generated import circular_plate, hemispherical_vessel, torispherical_vessel
from closedform.problems.errors import InputError
from closedform.problems.files import read_problem
from closedform.problems.shell import describe_shell
from closedform.studies.shell import solve_bending
from closedform.studies.shell.peaks import Wall, greatest, under_loads

VESSELS = {path.stem: path for path in sorted(Path(__file__).with_name("vessels").glob("*.toml"))}
VESSELS["flat_head"] = ROOT / "examples" / "flat_head.toml"
STEEL = {"thickness": 0.01, "modulus": 2e11, "poisson": 0.3}


def test_the_greatest_stress_of_a_flat_head(tmp_path):
    result = closedform.bend(VESSELS["flat_head"], loads={"pressure": 1e6}, out=tmp_path, **STEEL)
    peak = result.greatest["meridional_stress"]
    assert (peak.value, peak.part, peak.z, peak.face) == (
        pytest.approx(709.2e6, 1e-4),
        "wall",
        1.5,
        "inner",
    )
    assert result.bending.meridional_stress_outer[0] == pytest.approx(275.3e6, rel=1e-4)


@pytest.mark.slow
def test_a_flat_head_is_exact_for_a_wall_of_any_length():
    shell = read_problem(VESSELS["flat_head"])
    functions = compiled(derive_problem(shell))
    for H in (1.5, 0.05):
        own = shell.with_parameters(dict(zip(shell.parameters, (0.5, H), strict=True)))
        at = {"lid": np.array([0.1, 0.5]), "wall": np.array([H, H / 2, 0])}
        full = solve_bending(own, load="pressure", q=1, at=at, **STEEL)
        closed = [
            getattr(functions, f"{part}_hoop_stress_pressure")(u, 0.5, H, 1, 0.01, 0.3, face=-1)
            for part, u in at.items()
        ]
        assert np.hstack(closed) == pytest.approx(full.hoop_stress_inner, abs=1e-4)


def test_nafems_le7_from_the_stress_function():
    peak = hemispherical_vessel.wall_meridional_stress_pressure.extremes(1, 1.5, 1e6, 0.025, 0.3)
    assert peak.max == pytest.approx(25.86e6, rel=1e-3)


def test_a_membrane_force_says_that_it_is_one():
    summary = torispherical_vessel.knuckle_hoop_force_pressure.__doc__.partition("\n\n")[0]
    assert "membrane theory alone" in " ".join(summary.split())


def test_a_lone_flat_part_is_the_circular_plate():
    part = {"name": "disc", "coordinate": "r", "z": 0, "top": 0, "base": 2}
    disc = describe_shell("disc", parts=[part], support="clamped")
    found = solve_bending(disc, load="pressure", q=5e3, at=[0.5, 1], **STEEL)
    true = circular_plate.deflection_clamped_uniform([0.5, 1], 2, 5e3, 2e5 / (12 * 0.91), 0.3)
    assert found.axial_displacement == pytest.approx(true, rel=1e-6)


def test_a_hopper_hangs_from_its_support():
    at = {"wall": 4, "hopper": 0}
    silo = solve_bending(read_problem(VESSELS["hung_silo"]), load="liquid", q=1, at=at, **STEEL)
    weight = np.pi * 3**2 * (8 + 4 / 3)
    lifting = 0.8 * silo.meridional_force[1] + 0.6 * silo.shear_force[1]
    assert silo.meridional_force[0] == pytest.approx(0, abs=1e-6)
    assert 2 * np.pi * 3 * lifting == pytest.approx(weight, rel=1e-6)


def test_a_ring_on_a_long_pipe():
    halves = [
        {"name": name, "coordinate": "z", "r": 1, "top": top, "base": top - 2}
        for name, top in (("upper", 4), ("lower", 2))
    ]
    ring = {"part": "upper", "edge": "base", "area": 0.002}
    pipe = describe_shell("pipe", parts=halves, rings=[ring], support="roller")
    found = solve_bending(pipe, load="pressure", q=1, at={"upper": 2}, **STEEL)
    beta = (3 * 0.91 / 0.01**2) ** 0.25
    assert found.radial_displacement * 2e9 == pytest.approx(1 / (1 + beta * 0.002 / 0.02), rel=1e-6)


@settings(derandomize=True, deadline=None, max_examples=3)
@given(st.floats(1e3, 1e5), st.floats(-1e4, -1e2))
def test_loads_add(pressure, weight):
    shell, loads = read_problem(VESSELS["flat_head"]), {"pressure": pressure, "self_weight": weight}
    both = under_loads(shell, loads, Wall(**STEEL))
    each = (solve_bending(shell, load=x, q=1, at={"wall": 0}, **STEEL) for x in loads)
    total = sum(q * own.hoop_stress_inner for q, own in zip(loads.values(), each, strict=True))
    assert both.hoop_stress_inner[-1] == pytest.approx(total, rel=1e-5)


def test_the_command_prints_the_peaks_and_writes_its_files(tmp_path):
    options = [f"--{name}={x}" for name, x in STEEL.items()]
    given = ["bend", "roofed_tank", "R=5", "--load", "liquid=9810", "--load", "snow=1e3", *options]
    result = CliRunner().invoke(command, [*given, "--out", str(tmp_path)])
    assert "von Mises" in result.output
    table = np.genfromtxt(tmp_path / "roofed_tank-bending.csv", delimiter=",", names=True)
    assert table["r"].max() == 5
    assert (tmp_path / "roofed_tank-bending.png").stat().st_size > 5000


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"loads": {}}, "there is no load"),
        ({"loads": {"presure": 1}}, "Did you mean 'pressure'"),
        ({"level": 2}, "no load is one"),
        ({"values": {"r": 1}}, "Did you mean 'R'"),
        ({"thickness": 10}, "thin-shell theory"),
    ],
)
def test_bad_input_to_bend_is_refused(change, message, tmp_path):
    given = STEEL | {"loads": {"pressure": 1}, "out": tmp_path} | change
    with pytest.raises(InputError, match=message):
        closedform.bend(VESSELS["flat_head"], **given)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "name",
    cases(VESSELS, slow=VESSELS, thorough=VESSELS.keys() - {"hung_silo", "nozzle", "stepped_disc"}),
)
def test_a_vessel_derives_and_every_function_answers_somewhere(name, tmp_path):
    result = closedform.derive(VESSELS[name], tmp_path)
    assert {function.status for function in result.verdict.functions} == {"verified"}
    assert "The greatest stresses by the full bending equations" in result.files[2].read_text(
        "utf-8"
    )


def test_a_peak_at_the_centre_of_a_floor_is_placed_there():
    parts = [
        {"name": "wall", "coordinate": "z", "r": 600, "top": 500, "base": 0},
        {"name": "floor", "coordinate": "r", "z": 0, "top": 600, "base": 0, "thickness": 4},
    ]
    tank = describe_shell("tank", parts=parts, support="roller")
    found = greatest(under_loads(tank, {"pressure": 0.8}, Wall(8, 2e5, 0.3)), "floor")
    assert (found["displacement"].r, found["hoop_stress"].r) == (0, 0)
