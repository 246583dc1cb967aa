"""A user's expression is right over its whole range, or refused: never a wrong number."""

import math

import mpmath
import numba
import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import cases

import closedform
from closedform import Argument, Derivation, Formula
from closedform.codegen.accuracy.interpreter import interpreted
from closedform.codegen.module import ModuleSource
from closedform.examples import classics
from closedform.workbench.judging.search import search_range

x, y, t = sp.symbols("x y t", real=True)
a = sp.Symbol("a", positive=True)
CLASSICS = {formula.name: formula for formula in classics.derive()}


def formula_of(expression, name="f"):
    return Formula(
        name, expression, [Argument(s) for s in sorted(expression.free_symbols, key=str)]
    )


def kernels_of(formula):
    text = ModuleSource(Derivation("sample", [formula]), guard=True).text(stands_alone=True)
    return interpreted(text)[formula.name]._compiled.kernels


def searched(formula):
    """Search the kernels as plain Python, which spares compiling them."""
    kernels = kernels_of(formula)

    def at(*point):
        with np.errstate(all="ignore"):
            value = kernels.value(*point, *[True] * kernels.angle_flags)
        if math.isfinite(value):
            return value
        return kernels.slow_value(0)(*map(float, point)) if kernels.slow_value else math.nan

    return search_range(formula, lambda *columns, invalid: np.array(list(map(at, *columns))))


@pytest.mark.parametrize(
    "name",
    cases(CLASSICS, slow={*CLASSICS} - {"versine", "log_step"}, thorough={"cantilever_mode"}),
)
def test_classic_cancellations(name):
    found = searched(CLASSICS[name])
    assert (found.refused, found.error <= 1e-12, found.points > 30) == (0, True, True), found


def test_the_search_sees_what_the_typed_form_loses():
    typed = search_range(CLASSICS["versine"], lambda x, invalid: (1 - np.cos(x)) / (x**2 + 1e-300))
    assert typed.error > 0.9


trees = st.recursive(
    st.sampled_from([x, a, x * a, sp.S.One, sp.Rational(1, 3)]),
    lambda parts: st.one_of(
        st.builds(lambda p, q: p - q, parts, parts),
        st.builds(lambda p, q: (p + 1) * q, parts, parts),
        st.builds(lambda p, q: p / (q + sp.pi), parts, parts),
        st.builds(
            lambda f, p: f(p),
            st.sampled_from([sp.exp, sp.log, sp.sqrt, sp.cos, sp.atan, sp.tanh, sp.asin, sp.Abs]),
            parts,
        ),
        st.builds(lambda p, q: sp.Piecewise((p, x < a), (q, True)), parts, parts),
    ),
    max_leaves=6,
)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=60)
@given(trees)
def test_no_random_expression_gives_a_wrong_number(expression):
    assume(expression.free_symbols and not expression.has(sp.zoo, sp.nan, sp.I, sp.re, sp.im))
    assert searched(formula_of(expression)).error <= 1e-12


@pytest.mark.parametrize(
    "function", [sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh, sp.log, sp.sqrt, sp.tan]
)
def test_the_slow_path_has_sympys_branch_cuts(function):
    value = function(x + sp.I * y, evaluate=False)
    mixed = sp.re(value, evaluate=False) - 3 * sp.im(value, evaluate=False)
    slow = kernels_of(formula_of(mixed)).slow_value(0)
    for real, imaginary in ((2, 0), (-2, 0), (0, 2), (0, -2), (0.5, 0), (-0.75, 0.25)):
        true = complex(function(sp.Rational(real) + sp.I * sp.Rational(imaginary)).evalf(20))
        assert slow(real, imaginary) == pytest.approx(true.real - 3 * true.imag, rel=1e-14)


def test_a_formula_with_no_cancellation_pays_nothing():
    E, n = sp.Symbol("E", positive=True), sp.Symbol("n", positive=True, integer=True)
    derivation = Derivation("sample", [formula_of(x * (10 * n**2 - 1) * sp.sqrt(a**2 + E) / E)])
    plain, guarded = (ModuleSource(derivation, guard=g).text(stands_alone=True) for g in (0, 1))
    values = [
        text.partition("def _value_of_f(")[2].partition("\n\n\n")[0] for text in (plain, guarded)
    ]
    assert values[0] == values[1] != ""


@pytest.fixture(scope="module")
def derived(tmp_path_factory):
    formulas = [CLASSICS["versine"], formula_of(sp.cos(x) - a, "crossing")]
    return closedform.derive(Derivation("sample", formulas), tmp_path_factory.mktemp("out"))


@pytest.mark.slow
@pytest.mark.xdist_group("repairs")
def test_every_way_of_calling_gets_the_repaired_value(derived):
    versine, crossing = derived.functions.versine, derived.functions.crossing
    assert versine([0, 1e-200, 1e-8]).tolist() == [0.5] * 3
    assert versine.gradient(1e-8)["x"] == pytest.approx(-1e-8 / 12, rel=1e-12, abs=0)
    with mpmath.workdps(40):
        true = float(mpmath.cos(1) - math.cos(1))
    at_one = (math.cos(1), 1.0)
    assert crossing(*at_one) == true == numba.njit(lambda a, x: crossing(a, x))(*at_one)
    assert set(crossing(at_one[0], np.r_[np.full(30_000, 2.0), 1.0, 1.0])[-2:]) == {true}
    with pytest.raises(ValueError, match="its range"):
        crossing(-1.0, 1.0)


@pytest.mark.slow
@pytest.mark.xdist_group("repairs")
def test_the_report_says_what_was_repaired_and_the_module_stands_alone(derived):
    module, _, report = (file.read_text("utf-8") for file in derived.files)
    assert "a series" in report and "Worst error" in report
    assert not any(f"import {name}" in module for name in ("mpmath", "flint", "sympy", "scipy"))


@pytest.mark.slow
def test_a_formula_that_cannot_be_bounded_fails_if_the_search_finds_a_wrong_number(tmp_path):
    formula = formula_of((1 - sp.cos(a)) * sp.Integral(sp.exp(-(t**2)), (t, 0, 1 / (1 + a))))
    with pytest.raises(closedform.VerificationError, match="rounding error"):
        closedform.derive(Derivation("sample", [formula]), tmp_path)
