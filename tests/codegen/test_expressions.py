"""What compiles gives SymPy's value and derivative; the rest is refused by name."""

import math
import subprocess
import sys
from itertools import pairwise

import mpmath
import numpy as np
import pytest
import scipy.special
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import ROOT, assert_accurate, compiled, interpreted
from sympy.codegen.cfunctions import fma
from sympy.physics.units import meter

from closedform.codegen.module import module_text
from closedform.derivations import Argument, Condition, Derivation, Formula, Root
from closedform.derivations.records.exact import evaluate_exact
from closedform.derivations.records.formula import Certainly
from closedform.problems.errors import InputError

x, t = sp.symbols("x t", real=True)
a = sp.Symbol("a", positive=True)
k = sp.Symbol("k", integer=True)
z = sp.Symbol("z")
XA = [Argument(x), Argument(a)]


def function_of(expression, arguments=XA, **options):
    return compiled(Derivation("sample", [Formula("f", expression, arguments, **options)])).f


EXPRESSIONS = {
    "elementary": sp.atan2(x, a) + sp.asinh(x) * sp.cot(a) - sp.sech(x) ** 3 + a**x + sp.cbrt(a),
    "special": sp.erf(x) + sp.gamma(a) + sp.loggamma(a + x**2) + sp.sinc(x) + sp.zeta(5) * x,
    "kinks": sp.Min(x, a, 1) * sp.Abs(x) + sp.Max(x, -a) + sp.Mod(x, a) + sp.Heaviside(x) * x,
    "branches": sp.Piecewise(
        (sp.log(x) ** 2, x > 1), (a * x, (x > -a) & ~sp.Eq(sp.floor(a), 7)), (sp.exp(x), True)
    ),
    "complex": sp.re(sp.exp(sp.sqrt(x) * a) / (a + sp.I), evaluate=False)
    + sp.Abs(x + sp.I * a, evaluate=False),
    "conjugates": sp.exp(sp.I * a * x) + sp.exp(-sp.I * a * x),
    "sums": sp.Sum(x**k / (k + a) * (-1) ** k, (k, 0, 6)),
    "integral": sp.Integral(sp.cos(x * t) * sp.exp(-t), (t, x, a)),
    "elliptic": sp.elliptic_e(x, 1 / (1 + a)) + sp.elliptic_k(-a),
    "root": x * Root(t * sp.tanh(t) - a, t, 0, a + 2),
    "brackets": sum(sp.SingularityFunction(x, a / 2, order) for order in range(-2, 4)),
    "derivatives": sp.Derivative(sp.sin(a * x) * sp.binomial(x, 3), x, 2, a)
    + sp.Subs(sp.Derivative(sp.exp(a * t), t), t, x),
    "bessel": sp.besselj(sp.Rational(1, 4), 9 * a) + sp.besseli(2, x) + sp.besselk(1, a),
}


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_value_and_gradient_agree_with_mpmath(name):
    formula = Formula("f", EXPRESSIONS[name], XA)
    function = compiled(Derivation("sample", [formula])).f
    points = {"x": [0.3, 2.5, -1.7], "a": [0.9, 3.1, 0.4]}
    values, gradient = function(**points), function.gradient(**points)
    for index, value in enumerate(values):
        point = {argument: column[index] for argument, column in points.items()}
        assert value == pytest.approx(float(evaluate_exact(formula, point).real), rel=1e-13)
        for argument in point:
            with mpmath.workdps(40):
                step = mpmath.mpf("1e-9")
                above, below = (
                    evaluate_exact(formula, point | {argument: point[argument] + shift}).real
                    for shift in (step, -step)
                )
                slope = float((above - below) / (2 * step))
            assert gradient[argument][index] == pytest.approx(slope, rel=1e-12, abs=1e-14)


def test_the_yardstick_agrees_with_sympy():
    for name in ("elementary", "special", "kinks", "sums", "integral", "elliptic", "bessel"):
        expected = EXPRESSIONS[name].subs({x: sp.Rational(5, 2), a: sp.Rational(3, 4)}).evalf(25)
        exact = evaluate_exact(Formula("f", EXPRESSIONS[name], XA), {"x": 2.5, "a": 0.75})
        assert abs(exact - expected) < 1e-20, name


trees = st.recursive(
    st.sampled_from([x, a, k, -x, sp.Rational(-2, 3), sp.Integer(2), sp.pi]),
    lambda parts: st.one_of(
        st.builds(lambda p, q: p + q, parts, parts),
        st.builds(lambda p, q: p - q, parts, parts),
        st.builds(lambda p, q: p * q, parts, parts),
        st.builds(lambda p, q: p / (q**2 + 1), parts, parts),
        st.builds(lambda p, n: p**n, parts, st.sampled_from([-2, -1, 2, 3])),
        st.builds(lambda p: (p**2 + 1) ** sp.Rational(-3, 2) * (-1) ** k, parts),
        st.builds(lambda p, q: sp.Piecewise((p, x < k / 3), (sp.atan(q), True)), parts, parts),
    ),
    max_leaves=12,
)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=120)
@given(trees, st.sampled_from([-3, 4]))
def test_random_expressions_keep_their_value(expression, whole):
    expected = expression.subs({x: sp.Rational(7, 10), a: sp.Rational(13, 10), k: whole})
    assume(expected.is_real)
    derivation = Derivation("sample", [Formula("f", expression, [*XA, Argument(k)])])
    module = interpreted(module_text(derivation))
    value = module["_value_of_f"](0.7, 1.3, float(whole))
    assert value == pytest.approx(float(expected), rel=1e-9, abs=1e-12)


def test_bessel_functions_over_orders_and_decades():
    orders = np.array([-50, -7.3, -3, -0.75, 0, 0.25, 1, 2.5, 20, 50])[:, None]
    sizes = np.array([1e-3, 0.5, 3.9, 4.1, 11, 24, 26, 60, 600])
    for name, reference in (("besselj", "jv"), ("besseli", "iv"), ("besselk", "kv")):
        values = function_of(getattr(sp, name)(x, a))(orders, sizes)
        for (order, size), value in zip(np.broadcast(orders, sizes), values.flat, strict=True):
            exact = getattr(scipy.special, reference)(order, size)
            envelope = size**-0.5 if name == "besselj" and size > abs(order) else 0
            assert abs(value - exact) <= 1e-12 * max(abs(exact), envelope), (name, order, size)


@pytest.mark.parametrize("name", ["exp", "sin", "cos"])
def test_inline_functions_are_within_two_units_in_the_last_place(name):
    function = function_of(getattr(sp, name)(x), [Argument(x)])
    assert f"_{name}" in vars(sys.modules[function.__module__])
    random = np.random.default_rng(0)
    sizes = 10 ** random.uniform(-20, 2.85 if name == "exp" else 20, 200_000)
    near_zeros = np.arange(400) * np.pi / 2
    points = np.concatenate([sizes, -sizes, random.uniform(-9, 9, 10**5), near_zeros, [-744, -1e5]])
    expected = np.array([getattr(math, name)(point) for point in points])
    assert (abs(function(points) - expected) <= 2 * np.spacing(abs(expected))).all()
    assert function(-3e19) == getattr(math, name)(-3e19)
    assert np.isnan(function([1e31, np.nan], invalid="nan")).all()


def test_quadrature_copes_with_singular_ends_and_refuses_divergence():
    arc = function_of(sp.Integral(1 / sp.sqrt(a**2 - t**2), (t, x, a)))
    assert arc(-2.0, 2.0) == pytest.approx(np.pi, rel=1e-12)
    power = function_of(sp.Integral(t**-a, (t, x, 1)))
    assert power(1e-20, 1.0) == pytest.approx(20 * np.log(10), rel=1e-12)
    with pytest.raises(ValueError, match="no finite value"):
        power(0.0, 1.0)


def test_quadrature_finds_a_kink_or_a_jump_wherever_it_is():
    integral = sp.Integral(sp.Abs(t - x) + a * sp.Heaviside(t - x), (t, 0, 1))
    function, places = function_of(integral), np.linspace(0.001, 0.999, 2000)
    for jump in (1e-30, 1.0):
        exact = (places**2 + (1 - places) ** 2) / 2 + jump * (1 - places)
        np.testing.assert_allclose(function(places, jump), exact, rtol=1e-12)
    assert_accurate(Formula("f", integral, XA), function, x=0.5001, a=1.0)


def test_a_root_is_refused_without_a_bracket_or_at_a_pole():
    root = function_of(Root(sp.tan(t) - a, t, 0, x))
    assert root(1.5, 1e-25) == pytest.approx(1e-25, rel=1e-15)
    assert np.isnan(root(0.1, 1.0, invalid="nan"))
    assert np.isnan(function_of(Root(1 / (t - a), t, 0, x))(3.0, 1.1, invalid="nan"))


def test_an_undefined_comparison_picks_no_branch_unless_asked():
    test = sp.sqrt(x) > a
    with pytest.raises(ValueError, match="no finite value"):
        function_of(sp.Piecewise((1, test), (2, True)))(-1.0, 1.0)
    assert function_of(sp.Piecewise((1, Certainly(test)), (2, True)))(-1.0, 1.0) == 2


def test_a_complex_or_overflowing_result_is_refused():
    function = function_of(sp.exp(x) + sp.I * (a - 1))
    assert np.isnan(function([0, 0, 1000], [1, 2, 1], invalid="nan")).tolist() == [0, 1, 1]


def test_fma_rounds_once_and_a_refusal_has_its_own_words():
    function = function_of(sp.log(fma(x, x, -a)), refusal="x is too small")
    assert function(1 + 2.0**-30, 1 + 2.0**-29) == np.log(2.0**-60)
    with pytest.raises(ValueError, match="x is too small, for x = 1, a = 2"):
        function(1, 2)


def test_a_remainder_by_a_number_holds_throughout():
    function = function_of(sp.Mod(k**2 + 1, 3), [Argument(k)])
    assert function([-5, 10**9 - 1, 10**9]).tolist() == [2, 1, 2]


@pytest.mark.parametrize("test", [sp.Eq, sp.Ne])
def test_a_remainder_that_floats_lose_picks_no_branch(test):
    period = sp.Symbol("period", integer=True, positive=True)
    branches = sp.Piecewise((1, test(sp.Mod(k**2, period), 0)), (2, True))
    function = function_of(branches, [Argument(k), Argument(period)])
    assert function(6, 4) == (1 if test is sp.Eq else 2)
    assert np.isnan(function(10**9 - 1, 3, invalid="nan"))


def test_no_slope_is_made_up_at_an_isolated_point():
    function = function_of(sp.Piecewise((1, sp.Eq(x, 0)), ((sp.exp(x) - 1) / x, True)))
    assert function(1e-12, 1) == pytest.approx(1 + 5e-13, rel=1e-15)
    with pytest.raises(ValueError, match="the gradient has no finite value"):
        function.gradient(0, 1)


def test_a_smooth_function_of_min_and_max_has_its_slope_at_a_tie():
    assert function_of(sp.Max(x, a) * sp.Min(x, a)).gradient(2, 2) == {"x": 2, "a": 2}


def test_symbols_of_one_name_are_kept_apart():
    first, second = sp.Dummy("s"), sp.Dummy("s")
    function = function_of(first + second, where={first: x**2, second: a**3})
    assert function.gradient(3, 2) == {"x": 6, "a": 12}
    harmonic = function_of(sp.Sum(1 / k, (k, 1, k)) / k + sp.LambertW(1), [Argument(k, default=2)])
    assert harmonic() == pytest.approx(0.75 + 0.5671432904097838, rel=1e-15)


@pytest.mark.parametrize(
    ("constant", "value"),
    [
        (sp.LambertW(1), 0.5671432904097838),
        (sp.hyper([1], [2], 1), math.e - 1),
        (sp.CRootOf(x**5 - x - 1, 0), 1.1673039782614187),
    ],
)
def test_a_constant_that_mpmath_writes_otherwise_has_an_exact_value(constant, value):
    formula = Formula("f", x * constant, [Argument(x)])
    assert float(evaluate_exact(formula, {"x": 2})) == pytest.approx(2 * value, rel=1e-15, abs=0)


def test_hoisted_work_follows_its_arguments():
    root = Root(t**3 + t - a, t, 0, a)
    function = function_of(x * z, where={z: root})
    assert "_setup_of_f" in sys.modules[function.__module__].__dict__
    result = function([1, 2, 3], [[2], [-1], [10], [10]], invalid="nan")
    np.testing.assert_allclose(result, np.outer([1, np.nan, 2, 2], [1, 2, 3]), rtol=1e-15)


def test_conditions_and_dependent_limits_are_reported():
    arguments = [Argument(x, below=a), Argument(a)]
    function = function_of(x, arguments, conditions=[Condition(sp.Ne(x, 1), x, "1 resonates")])
    for point, message in [
        ((1, 2), "x = 1, but 1 resonates"),
        ((3, 2), "x = 3, but its range is -1e30 <= x < a"),
        ((0, np.nan), "a = nan"),
    ]:
        with pytest.raises(ValueError, match=message):
            function(*point)


def test_awkward_names_and_text_stay_inert_and_pass_ruff():
    symbols = [sp.Symbol(s) for s in ("lambda", "α", r"\beta_{1}", "x₂", "math", "out", "l", "t0")]
    text = 'ends""" \\ \n import os; os._exit(1) \x00 ' + "long" * 40
    arguments = [Argument(symbol, text, text) for symbol in symbols]
    expression = sp.sqrt(sum(symbols)) * sum(symbols)
    condition = Condition(symbols[0] > 0, symbols[0], text)
    formula = Formula("f", expression, arguments, meaning=text, conditions=[condition])
    module = compiled(Derivation("sample", [formula], title=text, source=text))
    assert module.f(lambda_=2, α=1, beta_1=1, x2=1, math_=1, out_=1, l=1, t0=1) == 27
    command = [sys.executable, "-m", "ruff", "check", "--no-cache", module.__file__]
    for options in (["--isolated"], ["--config", str(ROOT / "pyproject.toml")]):
        lint = subprocess.run([*command, *options], capture_output=True, text=True)
        assert lint.returncode == 0, lint.stdout


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (Formula("f", sp.zeta(x), XA), "f: zeta cannot be compiled"),
        (Formula("f", sp.Function("g")(x), XA), "undefined function g"),
        (Formula("f", sp.hyper([1], [a], x), XA), "f: hyper cannot be compiled"),
        (Formula("f", sp.meijerg([[], []], [[a], []], x), XA), "f: meijerg cannot be compiled"),
        (Formula("f", sp.polygamma(2, x), XA), "polygamma of order 2"),
        (Formula("f", sp.LambertW(x, 1), XA), "LambertW on branch 1"),
        (Formula("f", 2 * x * meter, XA), "unit or constant meter"),
        (Formula("f", sp.Limit(sp.sin(x * t) / t, t, 0), XA), "f: Limit cannot be compiled"),
        (Formula("f", x + sp.O(x**2), XA), "f: Order cannot be compiled"),
        (Formula("f", sp.Product(1 + a**-k, (k, 1, sp.oo)), XA), "infinite Product"),
        (Formula("f", sp.Sum(a**-k, (k, 1, sp.oo)), XA), "infinite Sum"),
        (Formula("f", sp.Integral(x, x), XA), "indefinite Integral"),
        (Formula("f", sp.Integral(sp.DiracDelta(t), (t, x, a)), XA), "impulse DiracDelta"),
        (Formula("f", sp.Derivative(z, x), XA, where={z: x**2}), "name from `where`"),
        (Formula("f", sp.Derivative(sp.floor(x), x), XA), "Derivative.*cannot work it out"),
        (Formula("f", sp.Matrix([x, a]), XA), "one real"),
        (Formula("f", sp.Eq(x, a), XA), "one real"),
        (Formula("f", "x + a", XA), "not text"),
        (Formula("f", x + t, XA), "t is neither an argument"),
        (Formula("f", sp.Symbol("x") + a, XA), "two different symbols are called x"),
        (Formula("f", x, [x, a]), "as Argument"),
        (Formula("f", x, [Argument(x, default=1), Argument(a)]), "must come last"),
        (Formula("f", x, [Argument(x), Argument(sp.Symbol("{x}"))]), "both called x"),
        (Formula("2f", x, XA), "no identifier"),
        (Formula("range", x, XA), "is taken"),
    ],
)
def test_what_cannot_compile_is_refused_with_the_cause(formula, message):
    with pytest.raises(InputError, match=message):
        module_text(Derivation("sample", [formula]))


def test_a_shared_chain_is_written_once_and_changes_no_value():
    links = sp.symbols("u_:16", real=True)
    chain = {
        u: sp.cos(before) * a + x / (n + 2) for n, (before, u) in enumerate(pairwise([x, *links]))
    }
    results = {"f": links[-1], "g": links[-1] * links[3], "h": links[-1] + links[7] + a}
    formulas = [Formula(name, value, XA, where=chain) for name, value in results.items()]
    assert module_text(Derivation("sample", formulas)).count(" u_9 = ") == 2  # and in one docstring
    together = compiled(Derivation("sample", formulas))
    alone = compiled(Derivation("sample", formulas[1:2]))
    assert together.g(0.3, 0.7) == alone.g(0.3, 0.7)
    assert together.g.gradient(0.3, 0.7) == alone.g.gradient(0.3, 0.7)


def test_a_negation_binds_to_its_own_comparison():
    holds = sp.Or(sp.Not(Certainly(sp.sqrt(x) <= 1)), sp.Not(Certainly(a <= 1)))
    formula = Formula("f", sp.Piecewise((x, holds), (-x, True)), XA)
    value = interpreted(module_text(Derivation("sample", [formula])))["_value_of_f"]
    assert [value(*point) for point in ((0.5, 0.5), (0.5, 2.0), (4.0, 0.5))] == [-0.5, 0.5, 4.0]
