"""Beams print as their handbooks have them, and what is printed is what is computed."""

import re

import pytest
import sympy as sp

from closedform import derive
from closedform.derivations.algebra.shortening import length
from closedform.derivations.beam import derive_problem
from closedform.derivations.beam.textbook import shown
from closedform.derivations.records.exact import evaluate_exact, evaluate_printed
from closedform.problems.beam import describe_beam
from closedform.problems.errors import VerificationError

VALUES = {"L": 3, "EI": 9, "N": 1, "k": 2, "m": 2, "q": 1, "F": 1, "GA": 20}
PIN, CLAMP = ["deflection"], ["deflection", "slope"]
UNIFORM = [{"from": 0, "to": "L", "intensity": "q"}]
SYMBOLS = {name: sp.Symbol(name, positive=True) for name in [*VALUES, "beta", "u"]}
SYMBOLS |= {name: sp.Symbol(name, real=True) for name in ("x", "q", "F")}
SYMBOLS["j"] = sp.Symbol("j", integer=True, positive=True)


def beam(ends, loads=UNIFORM, start=0, end="L", **section):
    pairs = zip("ABCDEF", ends.items(), strict=False)
    supports = [{"name": name, "at": at, "fix": fix} for name, (at, fix) in pairs]
    table = {"segments": [{"from": start, "to": end, "EI": "EI", **section}], "loads": {"c": loads}}
    words = re.findall(r"\w+", str([table, ends]))
    used = {name: value for name, value in VALUES.items() if name in words}
    return describe_beam(name="mine", parameters=used, supports=supports, **table)


HANDBOOK = [
    (beam({0: CLAMP}), "deflection_c", "q*x**2*(6*L**2 - 4*L*x + x**2)/(24*EI)"),
    (beam({0: CLAMP, "L": CLAMP}), "deflection_c", "q*x**2*(L - x)**2/(24*EI)"),
    (beam({0: CLAMP, "L": PIN}), "reaction_B_c", "3*q*L/8"),
    (
        beam({0: CLAMP}, [{"from": 0, "to": "L", "intensity": "q*x/L"}]),
        "deflection_c",
        "q*x**2*(20*L**3 - 10*L**2*x + x**3)/(120*EI*L)",
    ),
    (
        beam({f"{k}*L": PIN for k in range(6)}, [{**UNIFORM[0], "to": "5*L"}], end="5*L"),
        "reaction_A_c",
        "15*q*L/38",
    ),
    (
        beam({}, [{"at": 0, "force": "F"}], end="inf", foundation="k"),
        "deflection_c",
        "2*F*beta*exp(-beta*x)*cos(beta*x)/k",
    ),
    (
        beam({0: PIN, "L": PIN}, compression="N"),
        "moment_c",
        "q*L**2*(tan(u)*sin(2*u*x/L) + cos(2*u*x/L) - 1)/(4*u**2)",
    ),
    (beam({0: PIN, "L": PIN}, compression="N"), "buckling_factor", "pi**2*EI/(N*L**2)"),
    (beam({0: CLAMP}, compression="N"), "buckling_factor", "pi**2*EI/(4*N*L**2)"),
    (beam({0: CLAMP, "L": CLAMP}, compression="N"), "buckling_factor", "4*pi**2*EI/(N*L**2)"),
    (beam({0: PIN, "L": PIN}, mass="m"), "frequency", "(j*pi/L)**2*sqrt(EI/m)"),
    (
        beam({}, [{"at": 0, "force": "F"}], end="inf", foundation="k", compression="N"),
        "buckling_factor",
        "sqrt(k*EI)/N",
    ),
]


@pytest.mark.parametrize(("problem", "name", "text"), HANDBOOK)
def test_as_short_as_the_handbook(problem, name, text):
    printed, expected = derive_problem(problem)[name].expression, sp.sympify(text, SYMBOLS)
    assert sp.simplify(printed - expected) == 0
    assert length(printed) <= length(expected) + 1


@pytest.mark.parametrize(
    ("problem", "name", "equations"),
    [
        (beam({0: CLAMP, "L": PIN}, compression="N"), "buckling_factor", ["tan(u) = u"]),
        (beam({0: CLAMP}, mass="m"), "frequency", ["cos(u)*cosh(u) = -1"]),
        (
            beam({0: PIN, "L": PIN, "2*L": PIN}, end="2*L", mass="m"),
            "frequency",
            ["sin(u) = 0", "tan(u) = tanh(u)"],
        ),
    ],
)
def test_the_characteristic_equation_is_factored(problem, name, equations):
    formula = derive_problem(problem)[name]
    assert sorted(f"{left} = {right}" for left, right in formula.steps[0].equations) == equations
    inputs = VALUES | {"j": 3}
    assert evaluate_printed(formula, inputs) == pytest.approx(
        evaluate_exact(formula, inputs, 20), rel=1e-14
    )


def test_cells_that_differ_are_shown_as_their_equations():
    problem = describe_beam(
        name="mine",
        parameters={"L": 3, "EI": 9, "k": 2, "q": 1},
        segments=[{"from": 0, "to": "n*L", "EI": "EI"}],
        supports=[{"name": "S", "for": "i = 0 .. n", "at": "i*L", "spring": "k*(i + 1)"}],
        loads={"c": [{**UNIFORM[0], "to": "n*L"}]},
    )
    formula = derive_problem(problem)["reaction_S_c"]
    reactions = [formula.written_out(n=2, i=i) for i in range(3)]
    assert formula.recurrence
    assert sp.simplify(sum(reactions) - 2 * SYMBOLS["q"] * SYMBOLS["L"]) == 0


@pytest.mark.slow
def test_a_wrong_printed_form_fails_the_build(monkeypatch, tmp_path):
    right = shown.Statics.reaction
    monkeypatch.setattr(
        shown.Statics, "reaction", lambda *given: right(*given) * (1 + sp.S(10) ** -9)
    )
    with pytest.raises(VerificationError, match="its printed form differs"):
        derive(beam({0: PIN, "L": PIN}, foundation="k"), tmp_path)
