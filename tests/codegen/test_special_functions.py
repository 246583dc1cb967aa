"""Special functions, products and branch cuts have SymPy's values, or are refused."""

import builtins
import math
import os
import subprocess
import sys
from types import SimpleNamespace

import mpmath
import numba
import numpy as np
import pytest
import sympy as sp
from support import ROOT, compiled, interpreted

from closedform.codegen import embedding
from closedform.codegen.accuracy.oracle import true_value
from closedform.codegen.module import module_text
from closedform.derivations import Argument, Derivation, Formula
from closedform.derivations.records.exact import evaluate_exact

x, y = sp.symbols("x y", real=True)
n, k = sp.symbols("n k", integer=True)
SIZES = [1e-20, 1e-5, 0.3, 1.7, 9.5, 60.3, 600.0]
SIGNED = [*SIZES, *(-size for size in SIZES)]
UNIT = [-1.0, -0.83, 1e-9, 2e-5, 0.31, 0.999, 1.0]
DEGREES = [0, 1, 2, 7, 40]
FORK = -0.3678794411714423

# The expression, and the values of its symbols in the order of their names.
CASES = {
    "LambertW": (sp.LambertW(x), [FORK, -0.36, -0.3, -0.29, -1e-9, 0.0, *SIZES, 1e30]),
    "LambertW_lower": (sp.LambertW(x, -1), [FORK, -0.36, -0.3, -0.29, -0.01, -1e-30]),
    "Ei": (sp.Ei(x), SIGNED),
    "li": (sp.li(x), SIZES),
    "expint": (sp.expint(y, x), SIZES, [-2.0, -0.4, 0.0, 0.5, 1.0, 6.0]),
    "Si": (sp.Si(x), [0.0, *SIGNED, 1e20]),
    "Ci": (sp.Ci(x), [*SIZES, 1e20]),
    "Shi": (sp.Shi(x), SIGNED),
    "Chi": (sp.Chi(x), SIZES),
    "bessely": (sp.bessely(y, x), [*SIZES[1:], 9e6], [-2.3, 0.0, 1.0, 30.5]),
    "jn": (sp.jn(n, x), [0, 1, 5], SIZES[2:]),
    "yn": (sp.yn(n, x), [0, 1, 5], SIZES),
    **{
        name: (getattr(sp, name)(x), [-60.0, -1.7, 1e-5, 1.7, 60.0])
        for name in ("airyai", "airybi", "airyaiprime", "airybiprime")
    },
    "fresnels": (sp.fresnels(x), [*SIGNED, 100.1, 7.7e7 + 0.3, 1e25]),
    "fresnelc": (sp.fresnelc(x), [*SIGNED, 100.1, 7.7e7 + 0.3, 1e25]),
    "erfi": (sp.erfi(x), [-9.5, 1e-20, 0.3]),
    "erfinv": (sp.erfinv(x), UNIT[1:-1]),
    "erfcinv": (sp.erfcinv(x), [1e-20, 0.3, 1.7]),
    "lowergamma": (sp.lowergamma(y, x), SIZES, [0.01, 2.5, 9.0]),
    "uppergamma": (sp.uppergamma(y, x), SIZES, [-2.0, 0.01, 2.5, 90.0]),
    "beta": (sp.beta(x, y), [-2.5, 1e-9, 0.7, 81.0, 300.0, 2.5e6], [-0.4, 1.3, 11.2, 25.0]),
    "binomial": (sp.binomial(n, k), [-1, 0, 3, 30, 500], [-7, 0, 5, 52, 1000]),
    "real_binomial": (sp.binomial(x, y), [2.6, 40.3, 1e6 + 0.5], [0.5, 3.0, 7.2]),
    "rising": (sp.rf(x, n), [-3, 0, 1, 60], [-2.5, 0.3, 9.5]),
    "falling": (sp.ff(x, n), [0, 1, 60], [-2.5, 0.3, 3.0]),
    **{
        name: (getattr(sp, name)(n, x), DEGREES, [*UNIT, 9.5])
        for name in ("legendre", "chebyshevt", "chebyshevu", "hermite", "hermite_prob", "laguerre")
    },
    "gegenbauer": (sp.gegenbauer(n, 2.5, x), DEGREES, UNIT),
    "jacobi": (sp.jacobi(n, -0.25, 2, x), DEGREES, UNIT),
    "assoc_laguerre": (sp.assoc_laguerre(n, 1.5, x), DEGREES, SIZES),
    "assoc_legendre": (sp.assoc_legendre(n, k, x), [-2, -1, 0, 1, 3], [2, 7, 40], UNIT[1:-1]),
    "product": (sp.Product(1 - x**2 / k**2, (k, 1, n)), [0, 1, 500], [0.3, 3.0, 9.5]),
    "short_product": (sp.Product(k + x, (k, 1, 4)), [-2.0, 0.3]),
    "vast_on_the_way": (sp.Product(x / k, (k, 1, n)), [3000], [1100.0]),
}


def formula_of(expression):
    return Formula("f", expression, list(map(Argument, sorted(expression.free_symbols, key=str))))


def kernels_of(formula):
    family = interpreted(module_text(Derivation("sample", [formula])))["f"]._compiled.family
    count = len(formula.arguments)
    return SimpleNamespace(
        value=lambda *point: family.value(*point, 0.0),
        derivative=lambda *given: family.derivative(*given[:count], 0.0, *given[count:]),
    )


@pytest.mark.parametrize("name", CASES)
def test_value_and_slope_agree_with_mpmath(name):
    expression, *columns = CASES[name]
    formula = formula_of(expression)
    kernels, names = kernels_of(formula), [argument.symbol.name for argument in formula.arguments]
    direction = [float(each == "x") for each in names if each in "xy"]
    for point in zip(*(grid.ravel().tolist() for grid in np.meshgrid(*columns)), strict=True):
        inputs = dict(zip(names, point, strict=True))
        exact = evaluate_exact(formula, inputs, 20)
        with np.errstate(all="ignore"):
            value = kernels.value(*map(np.float64, point))
        is_zero = value == 0 and name == "hermite_prob" and abs(exact) < 1e-30
        assert is_zero or abs(value - exact) <= 1e-12 * abs(exact), (inputs, value, exact)
        if "y" in names or not 1e-6 < abs(inputs.get("x", 0)) < 100 or inputs["x"] == FORK:
            continue
        with mpmath.workdps(80):
            above, below = (
                evaluate_exact(formula, inputs | {"x": inputs["x"] + mpmath.mpf(step)}, 65)
                for step in (1e-20, -1e-20)
            )
            slope = (above - below) / 2e-20
        found = kernels.derivative(*map(np.float64, (*point, *direction)))
        assert abs(found - slope) <= 1e-11 * abs(slope) + 1e-30, (inputs, found, slope)


@pytest.mark.parametrize("name", CASES)
def test_mpmath_and_arb_have_the_conventions_of_sympy(name):
    expression, *columns = CASES[name]
    formula = formula_of(expression)
    point = {a.symbol: c[len(c) // 2] for a, c in zip(formula.arguments, columns, strict=True)}
    exact = evaluate_exact(formula, {symbol.name: value for symbol, value in point.items()}, 20)
    if name == "erfcinv":  # which SymPy cannot evaluate
        expression = sp.erfinv(1 - x)
    expected = expression.subs({s: sp.Rational(value) for s, value in point.items()})
    assert complex(exact) == pytest.approx(complex(expected.doit().evalf(30)), rel=1e-14, abs=0)
    assert true_value(formula, point) == pytest.approx(complex(exact), rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("expression", "point"),
    [
        (sp.LambertW(x), [-0.368]),
        (sp.LambertW(x, -1), [0.1]),
        (sp.Ci(x), [-1.0]),
        (sp.Chi(x), [-1.0]),
        (sp.bessely(0, x), [1e17]),
        (sp.airyai(x), [-1e4]),
        (sp.laguerre(n, x), [-2.0, 0.5]),
        (sp.legendre(y, x), [0.5, 2.5]),
        (sp.uppergamma(y, x), [900.0, 30.0]),
    ],
)
def test_where_scipy_differs_from_sympy_or_loses_digits_there_is_no_value(expression, point):
    assert math.isnan(kernels_of(formula_of(expression)).value(*point))


def test_cuts_are_those_of_sympy_whatever_the_sign_of_zero():
    z = sp.Function("z")
    functions = [sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh, sp.log, sp.sqrt]
    functions += [sp.acot, sp.cbrt, lambda u: sp.log(1 + u), lambda u: sp.I * sp.arg(u)]
    for function in functions:
        mixed = function(z(x)).xreplace({z(x): -(x + sp.I * y)}) * (1 + 3 * sp.I)
        kernels = kernels_of(formula_of(sp.re(mixed, evaluate=False)))
        for real, imaginary in [(2, 0), (-2, 0), (0, 2), (0, -2), (0.5, 0), (1.5, -0.5)]:
            exact = sp.re(function(-sp.nsimplify(real + sp.I * imaginary)).n() * (1 + 3 * sp.I))
            for zero in (0.0, -0.0):
                value = kernels.value(real or zero, imaginary or zero)
                assert value == pytest.approx(float(exact), abs=1e-14), (mixed, real, imaginary)
    assert kernels_of(formula_of(sp.atan2(-x, y))).value(0.0, -1.0) == math.pi
    assert kernels_of(formula_of(sp.acot(x))).value(-0.0) == math.pi / 2


@pytest.mark.slow
def test_a_module_with_scipy_says_so_and_runs_from_its_cache_and_inside_numba():
    expression = sp.Ei(x) + sp.airybi(x) + sp.legendre(n, x) + sp.LambertW(x) + sp.rf(x, n)
    module = compiled(Derivation("sample", [formula := formula_of(expression)]))
    assert "needs scipy" in module.__doc__
    assert "scipy" not in module_text(Derivation("sample", [formula_of(sp.LambertW(x))]))
    exact = float(evaluate_exact(formula, {"n": 5, "x": 0.7}))
    assert module.f(5, 0.7) == pytest.approx(exact, rel=1e-14)
    assert numba.njit(lambda x: module.f(5, x))(0.7) == module.f(5, 0.7)
    command = [sys.executable, "-c", "import sample as s; print(s.f(5, 0.7), any(s._LOADED))"]
    for loaded in (False, True):
        printed = subprocess.check_output(command, cwd=os.path.dirname(module.__file__), text=True)
        assert printed == f"{module.f(5, 0.7)} {loaded}\n"
    command = [sys.executable, "-m", "ruff", "check", "--config", ROOT / "pyproject.toml"]
    assert subprocess.run([*command, "--no-cache", module.__file__]).returncode == 0


@pytest.mark.parametrize("part", embedding._ONLY_EMBEDDED)
def test_no_formula_can_hide_a_builtin_that_an_embedded_routine_uses(part):
    used = {getattr(node, "id", "_") for node in embedding._nodes(embedding._part(part))}
    public = {name for name in used & set(dir(builtins)) if name[0] != "_"}
    assert [name for name in public if not embedding.is_global_name(name)] == []
