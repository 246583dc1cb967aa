"""Trusses that once gave a wrong number or none. The right values are from independent solves."""

import math
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from support import compiled

from closedform import derive
from closedform.problems.files import read_problem
from closedform.problems.truss import describe_truss
from closedform.verify.truss.model import TrussModel
from closedform.workbench.entries import derive_problem

FAULTS = Path(__file__).with_name("faults")


@cache
def functions(name):
    return compiled(derive_problem(read_problem(FAULTS / f"{name}.toml")))


def changed(name, **keys):
    return describe_truss(**tomllib.loads((FAULTS / f"{name}.toml").read_text()) | keys)


@pytest.mark.parametrize("size", ["abs(cos(alpha))", "sqrt(1 - sin(alpha)^2)"])
def test_a_modulus_in_a_load_holds_for_either_sign(size):
    loads = {"tip": [{"at": ["n*a", 0], "force": ["cos(alpha)", f"-{size}"]}]}
    wind = compiled(derive_problem(changed("wind", loads=loads)))
    assert wind.sag_tip(n=3, a=1, h=2, alpha=2, P=1, EA=1) == pytest.approx(8.587296, rel=1e-7)


def test_points_that_meet_only_by_a_sign_are_refused_at_the_other():
    apex, twin = ["a*cos(alpha)", "a"], ["a*abs(cos(alpha))", "a"]
    truss = describe_truss(
        "pair",
        family=False,
        lengths=["a"],
        parameters={"alpha": 0.4},
        bars=[
            {"group": "left", "from": [0, 0], "to": apex},
            {"group": "right", "from": ["2*a", 0], "to": twin},
        ],
        supports=[{"at": [x, 0], "fix": ["x", "y"]} for x in (0, "2*a")],
        loads={"p": [{"at": apex, "force": [0, -1]}]},
    )
    pair = compiled(derive_problem(truss))
    assert pair.force_left_p(1, math.pi / 3, 1) == pytest.approx(-0.75 * math.hypot(0.5, 1))
    with pytest.raises(ValueError, match="has the file's layout only where"):
        pair.force_left_p(1, 2, 1)


@pytest.mark.parametrize("n", [5, 72133, 10**9])
def test_a_polynomial_that_cancels_keeps_its_digits(n):
    forces = functions("taper").force_post_tip(n, [n, n - 1, n - 2], 1, 2, 1)
    assert forces == pytest.approx([1, 3, 20], rel=1e-13)
    assert functions("taper").force_post_tip.gradient(n, n - 2, 1, 2, 1)["P"] == pytest.approx(20)


def test_a_remainder_holds_up_to_the_largest_n():
    indices = [10**8 + k for k in range(4)] + [10**9 - k for k in range(4)]
    signs = [1 if i * (i + 1) // 2 % 2 else -1 for i in indices]
    forces = functions("pairs").force_brace_tip(10**9, indices, 1, 2, 1)
    assert forces == pytest.approx(np.multiply(signs, math.sqrt(5) / 2))


def test_a_late_line_of_mechanisms_is_refused():
    sag = functions("roller_m").sag_tip
    assert np.isnan(sag([501, 502, 502], [1, 2, 1], 1, 1, 1, 1, invalid="nan")).tolist() == [
        1,
        1,
        0,
    ]


def test_stiffnesses_far_apart_keep_the_digits():
    factors = {f"k{k}": 1e-6 if k in (4, 8, 9) else 1e6 for k in range(1, 11)}
    assert functions("ten_bar").tip_p(1, 1, 1, **factors) == pytest.approx(1.7485281e-5, rel=1e-7)


@pytest.mark.parametrize("offset", [0, 1e-13, 1e-8, 1e-4, 1e-2])
def test_a_released_truss_may_be_a_mechanism(offset):
    values = {"a": 1, "alpha": 3 * math.pi / 4 + offset, "beta": math.pi / 4, "P": 1, "EA": 1}
    expected = TrussModel(read_problem(FAULTS / "fan3.toml"), (), values).displacement("drop", "p")
    assert functions("fan3").drop_p(**values) == pytest.approx(float(expected), rel=1e-12)


def test_a_redundant_truss_that_is_a_mechanism_is_refused():
    ends = [[f"{k}*a*cos({x})", f"{k}*a*sin({x})"] for k, x in enumerate(["alpha", "beta", 1], 1)]
    truss = changed(
        "fan3",
        bars=[{"group": f"b{k}", "from": end, "to": [0, 0]} for k, end in enumerate(ends)],
        supports=[{"at": end, "fix": ["x", "y"]} for end in ends],
    )
    drop = compiled(derive_problem(truss)).drop_p
    assert drop(1, 0.5, 0.5, 1, 1) > 0
    for alpha in (1, 1 + 1e-9):
        with pytest.raises(ValueError, match="mechanism"):
            drop(1, alpha, 1, 1, 1)


@pytest.mark.thorough
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"),
    [("bar120", -20914038.68), ("dome120", 1750.288746)],
)
def test_the_dome_of_120_bars(name, value, tmp_path):
    dome = derive(FAULTS / f"{name}.toml", tmp_path).functions
    assert dome.u_p(1, 1, 1) == pytest.approx(value, rel=1e-9)


@pytest.mark.slow
def test_without_islpy_a_family_claims_only_what_was_solved(tmp_path):
    script = f"""
import sys
sys.modules["islpy"] = None
import closedform
found = closedform.derive({str(FAULTS / "pairs.toml")!r}, {str(tmp_path)!r})
print(found["sag_tip"].evidence.kind, found.certificate, found.functions.sag_tip(1, 3, 4, 16, 1))
print(found.functions.sag_tip([61, 62], 3, 4, 16, 1, invalid="nan") > 0)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == ["fitted None 152.0", "[ True False]"]
    assert "pip install islpy" in (tmp_path / "pairs.html").read_text("utf-8")


@pytest.mark.thorough
@pytest.mark.slow
def test_a_lattice_that_turns_at_midspan_has_few_cases_and_plain_coefficients():
    derivation = derive_problem(read_problem(FAULTS / "kite.toml"))
    (cases,) = derivation["force_upper_deck"].expression.atoms(sp.Piecewise)
    assert len(cases.args) <= 8
    coefficients = [x for s, x in derivation["sag_deck"].where.items() if s.name[0] == "C"]
    assert {str(symbol) for x in coefficients for symbol in x.free_symbols} == {"n"}
