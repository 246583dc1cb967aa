"""Formulas as SymPy's own expressions: stored, written out, differentiated and lambdified."""

import json
import re

import mpmath
import numpy as np
import pytest
import sympy as sp
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cases

import closedform
from closedform import Argument, Derivation, Formula, InputError, Root, formulas
from closedform.cli.main import closedform as command
from closedform.derivations.records.exact import evaluate_exact
from closedform.derivations.records.plain import foreign_classes
from closedform.derivations.records.storage import stored_formulas, stored_text
from closedform.generated import braced_tower, hemispherical_vessel, moving_load, sleepers
from closedform.workbench.entries import catalogue
from closedform.workbench.shipped import listings

x, y, u = sp.symbols("x y u", positive=True)
TRACK = {"P": 1e5, "EI": 6.4e6, "k": 4e7, "m": 400.0}


@pytest.mark.parametrize("name", catalogue())
def test_every_formula_is_plain_and_printed(name):
    known = formulas(name)
    assert [f"{name}.{function}" for function in known] == [own.name for own in listings(name)]
    for formula in known.values():
        parts = [formula.printed, *formula.where.values()]
        assert not list(foreign_classes(parts)), formula.name
        calls = sp.Tuple(*parts).atoms(sp.core.function.AppliedUndef)
        assert not calls or formula.recurrence.eigenvalue, formula.name
    assert not any(re.search(r"- -|--|Certainly|fma\(", own.docstring) for own in listings(name))


@pytest.mark.parametrize(
    "name",
    cases(
        ["continuous", "beam_frequency", "span", "hemispherical_vessel"],
        slow={"continuous", "hemispherical_vessel"},
    ),
)
def test_stored_formulas_are_the_derived_ones(name):
    stored = formulas(name)
    for formula in catalogue()[name].derive().formulas:
        own = stored[formula.name]
        assert own.latex() == formula.latex()
        assert tuple(own.arguments) == tuple(formula.arguments)
        assert [step.latex() for step in own.steps] == [step.latex() for step in formula.steps]


def test_a_point_load_works_with_subs_diff_and_lambdify():
    formula = formulas("simple_span")["moment_point"]
    moment, s = formula.written_out(), formula.symbols
    values = {s["x"]: 1, s["L"]: 6, s["a"]: 2, s["F"]: 3}
    assert (moment.subs(values), moment.diff(s["x"]).subs(values)) == (2, 2)
    assert sp.lambdify(list(values), moment)(np.array([1, 4]), 6, 2, 3) == pytest.approx([2, 2])


@pytest.mark.parametrize("k", [6e8, 1.8e9, 5e9, 4e7])  # at 1.8e9 the two ratios meet
def test_sleepers_in_powers_of_their_ratios(k):
    values = {"x": 0.3, "n": 6, "s": 0.8, "EI": 6.4e6, "k": k, "F": 1e5}
    written = formulas("sleepers")["deflection_wheel"].written_out(**values)
    assert float(written) == pytest.approx(sleepers.deflection_wheel(**values), rel=1e-12)


@pytest.mark.parametrize(("V", "c"), [(60, 0), (400, 0), (60, 4e4), (-400, 4e4), (90, 4e6)])
def test_kenneys_form_in_every_regime(V, c):
    formula = formulas("moving_load")["moment"]
    whole = sp.lambdify([argument.symbol for argument in formula.arguments], formula.written_out())
    for place in (-0.7, 0.4):
        values = {"x": place, "t": 0.0, "V": V, **TRACK, "c": c}
        expected = pytest.approx(moving_load.moment(**values), rel=1e-9)
        assert float(formula.written_out(**values)) == expected
        with np.errstate(all="ignore"):
            assert whole(*map(np.float64, values.values())) == expected


def test_without_damping_the_deflection_under_the_load_needs_no_root():
    formula = formulas("moving_load")["deflection"]
    s, eta = formula.symbols, sp.Symbol("eta", positive=True)
    under = formula.written_out(X=0, c=0, theta=sp.Rational(3, 5), **{"lambda": eta})
    assert under == s["P"] * eta / (2 * s["k"] * sp.Rational(4, 5))


def test_a_hemispherical_head_shows_its_edge_force():
    formula = formulas("hemispherical_vessel")["wall_meridional_moment_pressure"]
    s = formula.symbols
    assert formula.where[s["Q_1"]] == s["q"] / (8 * s["beta"])
    values = {"z": 1.4, "R": 1, "H": 1.5, "q": 1e6, "thickness": 0.01, "poisson": 0.3}
    expected = hemispherical_vessel.wall_meridional_moment_pressure(**values)
    assert float(formula.written_out(**values)) == pytest.approx(expected, rel=1e-12)


def test_at_a_crown_the_formula_gives_its_limit():
    formula = formulas("sphere")["hoop_force_self_weight"]
    assert float(formula.written_out(phi=0, phi_top=0, R=2, q=3)) == pytest.approx(-3)


def test_a_recurrence_is_written_out_for_a_whole_n():
    formula, values = formulas("braced_tower")["sway_corner"], {"a": 3, "h": 4, "P": 1, "EA": 1}
    expected = braced_tower.sway_corner(n=4, **values)
    assert float(formula.written_out(n=4, **values)) == pytest.approx(expected, rel=1e-12)
    with pytest.raises(ValueError, match="Give a whole number for n"):
        formula.written_out()


def test_values_go_in_by_name_and_never_as_code():
    formula = formulas("sprengel")["deflection_top"]
    with pytest.raises(InputError, match="no symbol 'ea'"):
        formula.written_out(ea=1)
    with pytest.raises(TypeError, match="not the text"):
        formula.written_out(a="2*h")


def test_a_root_evaluates_and_differentiates():
    root = Root(y**3 + y - x, y, 0, x)
    assert abs(root.subs(x, 10).n(40) - 2) < 1e-39
    assert float(root.diff(x).subs(x, 10)) == pytest.approx(1 / 13)
    assert root.subs(y, 5) == root
    assert float(root.subs(x, y).subs(y, 2)) == pytest.approx(1)
    assert sp.lambdify(x, root)(np.array([2.0, 10.0])) == pytest.approx([1, 2])
    assert sp.lambdify(x, root, "mpmath")(mpmath.mpf(10)) == pytest.approx(2)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([1, 10, 11, 1000, 1001, 3141, 5000]), min_size=1, max_size=3))
def test_counted_roots_miss_no_small_close_or_double_one(thousandths):
    roots = sorted(sp.Rational(k, 1000) for k in thousandths)
    function = u**4 * sp.cosh(u) * sp.Mul(*(u - root for root in roots))
    found = [Root(function, u, 0, sp.oo, j + 1).n() for j in range(len(roots))]
    assert list(map(float, found)) == pytest.approx(list(map(float, roots)), rel=1e-12)


def test_a_counted_root_is_refused_by_the_compiler():
    with pytest.raises(InputError, match="known by its number"):
        closedform.lambdify(x, Root(sp.sin(x * u), u, 0, sp.oo, 2))


def test_a_users_module_holds_its_formulas(tmp_path):
    odd = sp.Symbol("σ #1", real=True)
    value = sp.erf(odd) * sp.Max(x, 1) / 4 + 0.25
    formula = Formula("f", value, [Argument(x, 'a "b"  \\ c'), Argument(odd)])
    module = closedform.derive(Derivation("mine", [formula]), tmp_path).files[0]
    moved = module.rename(tmp_path / "other.py")
    moved.write_bytes(moved.read_bytes().replace(b"\n", b"\r\n"))
    stored = formulas(moved)["f"]
    assert (stored.expression, list(stored.arguments)) == (value, formula.arguments)
    assert closedform.show(f"{moved}:f").expression == value
    assert "erf" in CliRunner().invoke(command, ["show", str(moved)]).output
    moved.write_text(moved.read_text("utf-8").partition("# The formulas")[0], "utf-8")
    with pytest.raises(InputError, match="Derive it again"):
        formulas(moved)


@pytest.mark.parametrize("tree", [["sin", ["=", "1/0"]], ["Sum", ["=", "1/0"]], ["Mul", "z"], 5])
def test_damaged_formulas_are_refused_and_run_no_code(tree):
    stored = json.loads(stored_text(Derivation("mine", [Formula("f", x, [Argument(x)])])))
    stored["formulas"] = [tree]
    with pytest.raises(InputError, match="damaged"):
        stored_formulas(json.dumps(stored))


@pytest.mark.parametrize(
    "name",
    [
        "moving_load.shear",
        "continuous.green",
        "beam_green.impulse_at_origin",
        "howe.frequency_rayleigh",
        "sleepers.moment_wheel",
    ],
)
def test_the_python_script_is_the_formula(name):
    formula, script = closedform.show(name), {}
    exec(CliRunner().invoke(command, ["show", name, "--python"]).output, script)
    values = {a.symbol.name: 3 + k for k, a in enumerate(formula.arguments)}
    scripted = script[formula.name]
    symbols = sorted(scripted.free_symbols, key=str)
    value = evaluate_exact(
        Formula("f", scripted, [Argument(symbol) for symbol in symbols]),
        values,
    )
    assert complex(value) == pytest.approx(float(formula.written_out(**values)))


def test_the_python_script_of_a_series_with_indexed_steps():
    name, script = "rectangular_plate.deflection_scsc_uniform", {}
    exec(CliRunner().invoke(command, ["show", name, "--python"]).output, script)
    given = {"x": 0.5, "y": 0.5, "a": 1, "b": 1, "q": 1, "D": 1}
    series = script["deflection_scsc_uniform"].subs({script[s]: x for s, x in given.items()})
    assert float(series.subs(sp.oo, 9).doit()) == pytest.approx(0.001917138)


def test_lambdify_keeps_digits_and_shapes():
    small = (1 - sp.cos(x)) / x**2
    assert closedform.lambdify(x, small)(1e-9) == pytest.approx(0.5, rel=1e-12)
    function = closedform.lambdify([x, y], [sp.Matrix([[small, 1], [x * y, small]]), (y,)])
    matrix, (last,) = function(np.array([1e-9, 1e-9, 1e-9]), y=2)
    assert matrix.shape == (2, 2, 3)
    assert (matrix[..., 0], last[0]) == (pytest.approx(np.array([[0.5, 1], [2e-9, 0.5]])), 2)
    with pytest.raises(ValueError, match="x"):
        function(-1, 2)


def test_lambdify_takes_functions_of_time_and_indexed_symbols():
    t, A = sp.Symbol("t"), sp.IndexedBase("A")
    q = sp.Function("q")(t)
    energy = A[0] * q.diff(t) ** 2 + A[1] * q**2
    assert closedform.lambdify([(q, q.diff(t)), A], energy)((2, 3), [5, 7]) == 73
    assert closedform.lambdify([q, q.diff(t), A[0], A[1]], energy)(2, 3, 5, 7) == 73
    with pytest.raises(InputError, match="is no argument"):
        closedform.lambdify([q, A], energy)
