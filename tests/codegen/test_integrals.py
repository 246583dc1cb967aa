"""Users' integrals: infinite limits, narrow peaks and jumps that move."""

import math
import random
from dataclasses import replace

import mpmath
import numpy as np
import pytest
import sympy as sp
from foreign import LANGUAGES
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cases, compiled, interpreted
from sympy import exp, oo, pi, sqrt

from closedform.codegen.module import ModuleSource
from closedform.codegen.runtime.quadrature import _rule
from closedform.derivations import Argument, Derivation, Formula
from closedform.derivations.records.exact import evaluate_exact
from closedform.evaluation.quadrature import integral

t, c = sp.symbols("t c", real=True)
w = sp.Symbol("w", positive=True)
BELL = exp(-(((t - c) / w) ** 2))
WIDE = [(0, 1), (3, 1e-9), (-1e6, 1), (1e-20, 1e-25), (7e5, 1e3)]
MODEST = [(0.5, 0.01), (2, 1), (30, 7)]
BOX = sp.Heaviside(t - c) - sp.Heaviside(t - c - w)

# The integrand, its limits, the value, and points (c, w).
CASES = {
    "bell": (BELL, -1e8, 3e8, sqrt(pi) * w, WIDE),
    "whole_line": (BELL, oo, -oo, -sqrt(pi) * w, WIDE),
    "on_a_background": (1 + BELL / w, -1e7, 1e7, 2e7 + sqrt(pi), WIDE),
    "lorentz": (w / (w**2 + (t - c) ** 2), -oo, oo, pi, WIDE),
    "soliton": (sp.sech((t - c) / w) ** 2, -oo, oo, 2 * w, WIDE),
    "box": (sp.Piecewise((1, abs(t - c) < w), (0, True)), -oo, oo, 2 * w, MODEST),
    "steps": (BOX * t, -1e4, 1e4, c * w + w**2 / 2, MODEST),
    "singular_end": (exp((c - t) / w) / sqrt(t - c), c, oo, sqrt(pi * w), WIDE),
    "gamma": (t ** (w - 1) * exp(-t), 0, oo, sp.gamma(w), [(0, 0.02), (0, 1), (0, 40)]),
    "slow_tail": (t ** (-1 - w), 1, oo, 1 / w, [(0, 0.02), (0, 1), (0, 1e3)]),
    "planck": (t**4 * exp(t / w) / (exp(t / w) - 1) ** 2, 0, oo, 4 * pi**4 * w**5 / 15, MODEST),
    "laplace": (exp(-w * t) * sp.cos(c * t), 0, oo, w / (w**2 + c**2), MODEST),
    "lognormal": (exp(-(((sp.log(t) - c) / w) ** 2)) / t, 0, oo, sqrt(pi) * w, MODEST),
    "arc": (1 / sqrt(w**2 - t**2), -w, w, pi, WIDE),
    "logarithm": (sp.log(t / w), 0, w, -w, WIDE),
}


def formula_of(body, low, high):
    return Formula("f", sp.Integral(body, (t, low, high)), [Argument(c), Argument(w)])


def kernels_of(*integral):
    source = ModuleSource(Derivation("sample", [formula_of(*integral)]), guard=True)
    names = interpreted(source.text(stands_alone=True))
    vars(names["math"]).update(exp=np.exp, cosh=np.cosh)  # which overflow as compiled code does
    return names["f"]._compiled.kernels


@np.errstate(all="ignore")
def value_at(kernels, *point):
    point = tuple(map(np.float64, point))
    constants = kernels.setup(*point[kernels.setup_from :]) if kernels.setup else ()
    return kernels.value(*point, *constants)


@np.errstate(all="ignore")
def slope_at(kernels, *point_and_direction):
    return kernels.derivative(*map(np.float64, point_and_direction))


@pytest.mark.parametrize("name", CASES)
def test_integrals_have_their_closed_forms(name):
    *integral, value, points = CASES[name]
    kernels = kernels_of(*integral)
    for point in points:
        exact = float(value.subs(zip((c, w), point, strict=True)))
        assert value_at(kernels, *point) == pytest.approx(exact, rel=1e-12, abs=0), point


@pytest.mark.parametrize("run", LANGUAGES)
def test_other_languages_find_them_too(run, tmp_path):
    formulas = [replace(formula_of(*case[:3]), name=name) for name, case in CASES.items()]
    formulas.append(replace(formula_of(1 / t, w, oo), name="divergent"))
    module = ModuleSource(Derivation("sample", formulas), guard=True)
    rows = {name: case[-1] for name, case in CASES.items()}
    found = run(module, rows | {"divergent": MODEST}, tmp_path)
    assert np.isnan(found["divergent"]).all()
    for name, (*_, value, points) in CASES.items():
        exact = [float(value.subs(zip((c, w), point, strict=True))) for point in points]
        assert found[name] == pytest.approx(exact, rel=1e-12, abs=0), name


@pytest.mark.parametrize("name", cases(CASES, slow=set(CASES) - {"bell", "slow_tail"}))
def test_the_yardstick_finds_them_too(name):
    *integral, value, points = CASES[name]
    inputs = dict(zip("cw", points[1], strict=True))
    exact = float(value.subs(zip((c, w), points[1], strict=True)))
    found = float(evaluate_exact(formula_of(*integral), inputs, 16))
    assert found == pytest.approx(exact, rel=1e-14, abs=0)


@pytest.mark.parametrize("name", ["steps", "box", "laplace", "gamma", "slow_tail"])
def test_slopes_follow_tails_and_moving_jumps(name):
    *integral, value, points = CASES[name]
    exact = (value.diff(c) + 3 * value.diff(w)).subs(zip((c, w), points[1], strict=True))
    assert slope_at(kernels_of(*integral), *points[1], 1, 3) == pytest.approx(
        float(exact), rel=1e-12
    )


def test_a_jump_that_cannot_be_placed_has_no_slope():
    kernels = kernels_of(sp.Heaviside(sp.sin(t) - c), 0, 3)
    assert value_at(kernels, 0.5, 1) == pytest.approx(2 * math.pi / 3, rel=1e-12)
    assert math.isnan(slope_at(kernels, 0.5, 1, 1, 0))


@pytest.mark.parametrize(
    "integral",
    [
        (w / t, 1, oo),
        (w / t, -1, 1),
        (w * t**9 / (1 + t**10), 0, oo),  # whose divisor overflows, so that it seems to end
        (sp.sin(w * t), 0, oo),
        (exp(w * t), 0, oo),
        (sqrt(w - t) * exp(-t), 0, oo),
    ],
)
def test_what_diverges_or_is_not_real_has_no_value(integral):
    assert not math.isfinite(value_at(kernels_of(*integral), 0, 1))


@pytest.mark.slow
def test_a_compiled_bell_is_found_wherever_it_is():
    function = compiled(Derivation("sample", [formula_of(BELL, -oo, oo)])).f

    @settings(derandomize=True, deadline=None)
    @given(st.floats(-1e30, 1e30), st.floats(1e-30, 1e30))
    def holds(centre, width):
        assert function(centre, width) == pytest.approx(math.sqrt(math.pi) * width, rel=1e-12)

    holds()


@pytest.mark.slow
@pytest.mark.thorough
def test_the_yardstick_ends_on_an_integrand_that_never_settles():
    noise = random.Random(0)
    value = integral(lambda x: noise.random(), mpmath.mpf(0), mpmath.mpf(1), 15, "gauss-legendre")
    assert value == pytest.approx(0.5, abs=0.1)


def test_the_rules_stay_real_where_numpy_gives_complex_roots(monkeypatch):
    roots = np.polynomial.legendre.legroots
    monkeypatch.setattr(np.polynomial.legendre, "legroots", lambda c: roots(c).astype(complex))
    nodes, weights = _rule(-1.0, 0.0, 1.0)
    assert nodes.dtype == weights.dtype == float
    assert weights @ nodes**20 == pytest.approx(2 / 21, rel=1e-13)
