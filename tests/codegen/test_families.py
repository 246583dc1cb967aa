"""Sibling functions share their kernels, and the runtime differentiates those."""

from functools import cache

import numpy as np
import pytest
import sympy as sp
from support import compiled
from sympy.codegen.cfunctions import expm1, hypot, log1p

from closedform import Argument, Derivation, Formula, Root
from closedform.codegen.module import module_text
from closedform.derivations.records.formula import Position, Shared
from closedform.generated import continuous, footing, sleepers

x, a, t, c = sp.symbols("x a t c", positive=True)
n, k = sp.symbols("n k", integer=True, positive=True)
ARGUMENTS = [Argument(x), Argument(a), Argument(n)]
REAL = [sp.exp, expm1, sp.log, log1p, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.asin]
REAL += [sp.acos, sp.atan, sp.asinh, sp.sqrt]
EXPRESSIONS = [
    sp.Add(*((j + 1) * f(a * x) for j, f in enumerate(REAL))),
    hypot(x, a) * sp.atan2(x, a) + x**a + sp.Max(x, a) * sp.Min(x, a**2) + abs(x - a) * x,
    sp.sqrt(n - 1) * x + (-1) ** n * a / x,
    Root(t**3 + a * t - x, t, 0, 9) + sp.Sum(sp.sin(k * x) / (k + a), (k, 1, n)),
    sp.Integral(sp.exp(-a * t**2), (t, x / 2, x)),
    sp.re(sp.exp(sp.I * x) * sp.sqrt(a + sp.I) / (x + sp.I), evaluate=False)
    + sp.Abs(sp.log(x + sp.I * a), evaluate=False),
]


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_the_runtime_differentiates_as_the_written_chain_rule_does(expression, monkeypatch):
    formulas = [Formula("f", expression, ARGUMENTS)]
    assert "def _derivative_of" not in module_text(Derivation("sample", formulas))
    found = compiled(Derivation("sample", formulas)).f.gradient(0.3, 0.7, 1)
    monkeypatch.setattr("closedform.codegen.module.is_left_to_runtime", lambda program: False)
    written = compiled(Derivation("written", formulas)).f.gradient(0.3, 0.7, 1)
    assert found == pytest.approx(written, rel=1e-14)


def test_a_case_finds_its_constants_by_one_kernel():
    def formula(name, value, place, end):
        arguments = [Position(place, at_least=0, at_most=end), Argument(a)]
        where = {c: Root(t**3 + t - a, t, 0, a)}
        return Formula(name, value, arguments, where=where, shared=Shared("load"))

    y = sp.Symbol("y", positive=True)
    derivation = Derivation("cases", [formula("f", c * x, x, 1), formula("g", c + y, y, 2)])
    assert module_text(derivation).count("def _setup_of") == 1
    module = compiled(derivation)
    assert [module.f(0.5, 2), module.g(1.5, 10), module.f(0.5, 10)] == pytest.approx([0.5, 3.5, 1])
    assert module.g.gradient(1.5, 2) == pytest.approx({"y": 1, "a": 1 / 4})
    with pytest.raises(ValueError, match="a = -1"):
        module.g(1.5, -1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "end", "others"),
    [
        (continuous.moment_full, 50, (10, 5, 40, 1)),
        (sleepers.shear_wheel, 6e4, (10**5, 0.6, 6, 40, 1)),  # more keys than the table holds
        (footing.deflection_column, 800, (800, 3, 20, 5, 10, 4)),
    ],
)
def test_a_table_of_constants_gives_the_bits_of_single_calls(function, end, others):
    places = np.linspace(0, end, 50_001)
    for order in (np.arange(len(places)), np.random.default_rng(0).permutation(len(places))):
        given = places[order]
        assert function(given, *others)[::97].tolist() == [
            function(p, *others) for p in given[::97]
        ]
    given[7] = np.nan
    assert np.flatnonzero(np.isnan(function(given, *others, invalid="nan"))).tolist() == [7]


@pytest.mark.parametrize("bad", [-0.0, 0.0, -1.0, 1e-31, 1e31, np.inf, -np.inf, np.nan, -np.nan])
def test_the_quick_test_of_a_loop_lets_no_refusal_through(bad):
    function = bounded().f
    for column in range(4):
        arguments = np.full((4, 30_000), 2.0)
        arguments[:, 5], arguments[2, 9], arguments[0, 11] = 1.0, 2.5, 1e25
        arguments[column, 77] = bad
        refused = np.isnan(function(*arguments, invalid="nan"))
        singly = [np.isnan(function(*arguments[:, j], invalid="nan")) for j in (5, 9, 11, 77)]
        assert refused[[5, 9, 11, 77]].tolist() == singly
        arguments[2, 9] = 2.0
        assert np.isnan(function(*arguments, invalid="nan")).sum() == singly[-1]


@cache
def bounded():
    p = sp.Symbol("p", real=True)
    arguments = [Argument(x), Argument(a, at_least=0, at_most=3), Argument(n), Argument(p)]
    return compiled(Derivation("bounded", [Formula("f", sp.S.One, arguments)]))


def test_a_gradient_takes_the_slow_path_where_its_value_does():
    x = sp.Symbol("x", positive=True)
    formula = Formula("f", (sp.sqrt(1 + x) - 1) / x, [Argument(x)], in_floats=x > 0.01)
    function = compiled(Derivation("sample", [formula])).f
    assert function.gradient([1e-20, 3])["x"] == pytest.approx([-1 / 8, -1 / 36], rel=1e-12)
