"""A gradient of a user's formula is right or refused, as its value is."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp

from closedform import Argument, Derivation, Formula, InputError, Root
from closedform.codegen.accuracy.interpreter import interpreted
from closedform.codegen.module import ModuleSource

s, K, p = sp.symbols("s K p", positive=True)
x, y = sp.symbols("x y", real=True)
k = sp.Symbol("k", integer=True)
LANGEVIN = sp.coth(x) - 1 / x


def kernels_of(expression):
    arguments = [Argument(symbol) for symbol in sorted(expression.free_symbols, key=str)]
    source = ModuleSource(Derivation("sample", [Formula("f", expression, arguments)]), guard=True)
    return interpreted(source.text(stands_alone=True))["f"]._compiled.kernels


def quickly(kernel, *point):
    with np.errstate(all="ignore"):
        return kernel(*(x if x is True else np.float64(x) for x in point))


def by_the_last(expression, *point):
    kernels, direction = kernels_of(expression), [0.0] * (len(point) - 1) + [1.0]
    slope = quickly(kernels.derivative, *point, *direction)
    if math.isfinite(slope) or not kernels.slow_derivative:
        return slope
    return kernels.slow_derivative(0)(*map(float, point), *direction)


@pytest.mark.parametrize(
    ("expression", "point", "expected"),
    [
        (s / sp.sqrt(s**2 + K**2), (1, 1e8), 1e-24),
        (3 * sp.Integral(p**3 / (sp.exp(p) - 1), (p, 0, s)) / s**3, (1e-16,), -0.375),
        (sp.Sum(sp.exp(k * s), (k, 1, 3)) / s - 3 / s, (1e-20,), 7),
        (Root(p + p**2 - s, p, 0, s) / s, (1e-20,), -1),
        (LANGEVIN, (0,), 1 / 3),
        (sp.sin(x - y) / (x - y) * sp.exp(y), (2, 2), math.exp(2)),
        (s**3 / (sp.exp(s) - 1), (1e17,), 0),
    ],
)
def test_a_gradient_that_cancels_is_right(expression, point, expected):
    assert by_the_last(expression, *point) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("expression", "point"), [(sp.sqrt(x), [0]), (sp.sqrt(x**2 + y**2), [0, 0])]
)
def test_a_gradient_with_no_limit_is_refused(expression, point):
    assert not math.isfinite(by_the_last(expression, *point))


def test_a_repaired_gradient_needs_no_slow_path():
    slope = kernels_of(LANGEVIN).derivative
    for place in (1e-9, 1e-3, 0.3):
        with mpmath.workdps(60):
            expected = float(mpmath.mpf(place) ** -2 - mpmath.sinh(place) ** -2)
        assert quickly(slope, place, 1) == pytest.approx(expected, rel=1e-10)


def test_a_value_far_below_the_floats_is_zero():
    assert quickly(kernels_of(s**3 / (sp.exp(s) - 1)).value, 1e17, True) == 0


def test_a_branch_may_be_a_refusal():
    value = kernels_of(sp.Piecewise((sp.sqrt(1 + x) - 1, x > 0), (sp.nan, True))).value
    assert quickly(value, 3, True) == 1
    assert math.isnan(quickly(value, 0, True))


def test_a_complex_formula_and_a_function_as_an_argument_are_named():
    with pytest.raises(InputError, match="its value is complex"):
        kernels_of(1 / (1 + sp.I * x))
    load = sp.Function("q")(x)
    with pytest.raises(InputError, match="is not a plain Symbol"):
        ModuleSource(Derivation("sample", [Formula("f", load**2, [Argument(load)])]))
