"""Trusses with angles, springs, heat and growing redundancy, and trusses that are no family."""

import inspect
import re
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from calculix import needs_calculix, run_deck
from support import ROOT, cases, compiled

from closedform.derivations.records.exact import evaluate_exact
from closedform.derivations.records.ranges import range_conditions
from closedform.derivations.truss import derive_problem
from closedform.problems.errors import InputError, NoClosedFormError
from closedform.problems.files import catalogue_problem, read_problem
from closedform.problems.truss import describe_truss
from closedform.problems.truss.layout import instances
from closedform.verify.findings import Deck
from closedform.verify.truss import verify_problem
from closedform.verify.truss.calling import MASS
from closedform.verify.truss.model import TrussModel
from closedform.verify.truss.results import results
from closedform.verify.truss.sampling import random_model
from closedform.workbench.judging.judge import judge

pytestmark = pytest.mark.xdist_group("built")  # one process derives each truss once
FILES = {path.stem: path for path in Path(__file__).with_name("built").glob("*.toml")}
FILES["heated_girder"] = ROOT / "examples" / "heated_girder.toml"
QUICK = {
    "bracket",
    "ten_bar",
    "raised_tie",
    "heated_girder",
    "pontoons",
    "many_spans",
}


@cache
def derived(name):
    truss = read_problem(FILES[name])
    return truss, derive_problem(truss)


def table(name):
    return tomllib.loads(FILES[name].read_text())


def value(name, function, **given):
    truss, derivation = derived(name)
    inputs = {"a": 3, "h": 4, "P": 1, "EA": 1, **truss.parameters, **given}
    return float(evaluate_exact(derivation[function], inputs, 15))


def accepts(formula, inputs):
    return all(evaluate_exact(formula, inputs, 15, c.holds) for c in range_conditions(formula))


@pytest.mark.parametrize(
    "name",
    cases(
        sorted(FILES),
        slow=FILES.keys() - QUICK,
        thorough={"covering", "tall_portal", "braced_two_span"},
    ),
)
def test_every_output_matches_the_model(name):
    (truss, derivation), random = derived(name), np.random.default_rng(1)
    assert not derivation.unsolved
    for n in (truss.n_min, truss.n_min + 1, 9) if truss.is_family else (1,):
        every = instances(truss, n)
        points = list(results(random_model(truss, every[len(every) * 2 // 3], random), random))
        for function, point in [*dict(points).items(), *dict(points[::-1]).items()]:
            if function != "frequency_first":
                formula = derivation[function]
                indices = [
                    a.symbol.name for a in formula.arguments if a.meaning.startswith("index")
                ]
                inputs = {name: point.inputs[f"index {k}"] for k, name in enumerate(indices)}
                inputs |= point.inputs | {"mass": point.inputs.get(MASS)}
                assert accepts(formula, inputs), (function, inputs)
                error = evaluate_exact(formula, inputs, 15) - float(point.value)
                assert abs(error) < 1e-12 * point.scale, (function, inputs)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("deck", [45.99632782, 0.5708096596, 1.350091804]),
        ("sun", [-0.004971308471, 5.254588775e-5, 1.242827118e-4]),
        ("own", [82.01436228, 1.416205476, 3.349640943]),
        ("settlement", [0.04783643807, -5.056230406e-4, -1.195910952e-3]),
    ],
)
def test_the_heated_girder_has_another_solvers_values(case, expected):
    names = ("sag", "reaction_A_x", "reaction_A_y")
    found = [value("heated_girder", f"{name}_{case}", n=3) for name in names]
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.slow
@pytest.mark.thorough
def test_the_roof_and_the_portal_have_another_solvers_values():
    roof = [value("covering", "sag_snow", n=n) for n in (2, 7)]
    assert roof == pytest.approx([25.89077278, 5850.214496], rel=1e-9)
    assert [value("tall_portal", "shift_wind", n=n, m=30) for n in (2, 7)] == [3139020, 3592860]
    model = TrussModel(derived("tall_portal")[0], (1, 150), {"a": 3, "h": 4})
    expected = float(model.displacement("shift", "wind"))
    assert value("tall_portal", "shift_wind", n=1, m=150) == pytest.approx(expected, rel=1e-10)


def test_a_function_takes_the_load_and_stiffness_only_where_it_depends_on_them():
    def after_parameters(name, function):
        names = [a.symbol.name for a in derived(name)[1][function].arguments]
        return names[names.index("d") + 1 :]

    assert after_parameters("heated_girder", "sag_deck") == ["P", "EA"]
    assert after_parameters("heated_girder", "sag_sun") == ["EA"]
    assert after_parameters("heated_girder", "reaction_A_x_deck") == ["P", "EA"]
    assert after_parameters("many_spans", "sag_settlement") == []
    assert after_parameters("many_spans", "reaction_R_y_deck") == ["P"]
    assert after_parameters("many_spans", "force_web_settlement") == ["EA"]


def test_one_truss_is_symbolic_and_takes_no_n():
    derivation = derived("bracket")[1]
    drop = compiled(derivation).drop_hung
    assert list(inspect.signature(drop).parameters)[:5] == ["h", "alpha", "P", "EA", "k"]
    assert drop(2, 0.7, 3, 5, 1.5) == pytest.approx(3 * 2 / (5 * (1.5 + 2 * np.cos(0.7) ** 3)))
    assert {formula.evidence.kind for formula in derivation.formulas} == {"symbolic"}
    steps = [*derivation.steps, *(step for f in derivation.formulas for step in f.steps)]
    assert not re.search(r"fit|leading|\bn\b", " ".join(step.text for step in steps))
    factors = {f"k{j}": j for j in range(1, 11)}
    assert value("ten_bar", "tip_p", **factors) == pytest.approx(12.47398476, rel=1e-9)


def test_a_file_with_no_n_that_lacks_the_key_is_a_family():
    keys = table("raised_tie")
    del keys["family"]
    assert derive_problem(describe_truss(**keys))["drop_ridge"].arguments[0].symbol.name == "n"


def test_formulas_print_without_common_powers_and_with_greek_flexibilities():
    keys = table("ten_bar")
    keys["bars"] = [bar | {"stiffness": 1} for bar in keys["bars"]]
    tip = derive_problem(describe_truss(**keys))["tip_p"]
    a, P, EA = (argument.symbol for argument in tip.arguments)
    assert (tip.expression * EA / (P * a)).is_number
    lines = derived("ten_bar")[1]["tip_p"]._repr_latex_()
    assert r"\delta_{1,1}" in lines
    assert not re.search(r"(?<!\\)delta", lines)


@pytest.mark.slow
def test_equal_coefficients_share_a_name():
    formula = derive_problem(catalogue_problem("cross_braced"))["deflection_bottom"]
    released = next(x for symbol, x in formula.where.items() if symbol.name == "delta_R")
    assert str(released) == "(C_1*a**3 + C_2*(c**3 + h**3))/h**2"
    assert formula.evidence.kind != "numerical"


def test_lengths_within_rounding_of_a_mechanism_are_refused():
    functions = compiled(derived("raised_tie")[1])
    with pytest.raises(ValueError, match="mechanism where"):
        functions.drop_ridge(1, 0.3, 0.1 * 3, 1, 1)
    assert functions.force_post_ridge(1, 0.3, 0.2999, 1) == pytest.approx(2999)


@pytest.mark.slow
def test_the_velocities_of_a_mechanism_stretch_no_bar():
    truss, n, sizes = catalogue_problem("triple_lattice"), 30, {"a": 3, "h": 4}
    model = TrussModel(truss, (n,), sizes)
    velocities = np.full(model.structure.coordinates.shape, np.nan)
    for step in derive_problem(truss).steps:
        if found := re.match(r"At the ends \((.*)\) of the bars (\w+)", step.text):
            for bar in model.layout.bars:
                if truss.bars[bar.entry].group == found[2]:
                    at = (
                        sizes
                        | {"n": n}
                        | dict(zip(truss.bars[bar.entry].index_names, bar.indices, strict=True))
                    )
                    place = [float(x.subs(at)) for x in sp.sympify(found[1])]
                    joint = np.abs(model.structure.coordinates - place).sum(axis=1).argmin()
                    velocities[joint] = [
                        v.subs({x: at[x.name] for x in v.free_symbols}) for _, v in step.equations
                    ]
    start, end = model.structure.bars.T
    spans = (model.structure.coordinates[end] - model.structure.coordinates[start]).astype(float)
    assert (spans * (velocities[end] - velocities[start])).sum(axis=1) == pytest.approx(0)
    assert not any(velocities[place] for place in model.layout.fixed)
    assert np.abs(velocities).max() >= 1


@pytest.mark.parametrize("name", cases(["bracket", "pontoons"], slow={"pontoons"}))
def test_the_compiled_functions_pass_verification(name):
    truss, derivation = derived(name)
    functions = compiled(derivation)
    verdict = judge(derivation, functions, list(verify_problem(truss, functions)))
    assert (verdict.failures, verdict.waivers) == ([], [])


@needs_calculix
@pytest.mark.slow
@pytest.mark.parametrize("name", ["heated_girder", "wheel"])
def test_calculix_agrees(name, tmp_path):
    truss, derivation = derived(name)
    functions = compiled(derivation)
    decks = [x for x in verify_problem(truss, functions) if isinstance(x, Deck)]
    assert len(decks) == len(truss.loads)
    for deck in decks:
        moves = run_deck(deck.text, tmp_path)
        for probe in deck.probes:
            expected = getattr(functions, probe.function)(**probe.inputs)
            found = np.dot(moves[probe.node], probe.direction)
            assert found == pytest.approx(expected, rel=probe.tolerance, abs=0), deck.name


def test_bars_that_grow_as_the_cube_are_refused_unsolved(monkeypatch):
    monkeypatch.delattr("closedform.derivations.skeleton.samples.Solver.sample")
    loops = ["i = 1 .. n", "j = 0 .. n", "k = 0 .. n"]
    bars = [{"group": "x", "for": loops, "from": ["i - 1", "j", "k"], "to": ["i", "j", "k"]}]
    loads = {"p": [{"at": [1, 0, 0], "force": [1, 0, 0]}]}
    truss = describe_truss("cube", bars=bars, supports=[{"at": [0, 0, 0], "fix": "x"}], loads=loads)
    with pytest.raises(InputError, match=r"grow in number as n\^3"):
        derive_problem(truss)


def test_weight_on_ever_new_lengths_costs_only_its_own_case():
    keys = tomllib.loads((Path(__file__).with_name("families") / "stayed.toml").read_text())
    keys["loads"]["own"] = [{"group": bar["group"], "weight": [0, -1]} for bar in keys["bars"]]
    unsolved = derive_problem(describe_truss(**keys)).unsolved
    assert unsolved and all(name.endswith("_own") for name in unsolved)
    assert all("as forces at the joints" in cause for cause in unsolved.values())


def test_one_truss_past_thirty_redundants_is_refused():
    keys = table("wheel") | {"masses": [], "loads": {"p": [{"at": [0, 0], "force": [0, 1]}]}}
    keys["bars"] = [{"group": "x", "for": "j = 1 .. 33", "from": [0, 0], "to": ["j*a", "a"]}]
    keys["supports"] = [{"for": "j = 1 .. 33", "at": ["j*a", "a"], "fix": ["x", "y"]}]
    with pytest.raises(NoClosedFormError, match=r"31 redundant .* limit of 30"):
        derive_problem(describe_truss(**keys))
