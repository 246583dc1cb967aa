import math

import pytest
import sympy as sp

from closedform import Argument, Condition, Formula
from closedform.codegen.accuracy.oracle import is_slow, true_value
from closedform.codegen.accuracy.sampling import sample_points
from closedform.derivations.records.formula import Root
from closedform.derivations.records.routine import Part, Routine

x, y, z = sp.symbols("x y z", positive=True)
n, k = sp.symbols("n k", integer=True)
AFFINE = Routine("affine", (x, y), {}, [x * y + 1])


@pytest.mark.parametrize(
    ("expression", "point", "expected"),
    [
        (Root(y**3 - x, y, 0, x + 1), {x: 1e-30}, 1e-10),
        (Root(sp.cos(y), y, 0, x) - sp.pi / 2 + 1e-40, {x: 3.0}, 1e-40),
        (Root(y - x, y, 0, 2 * x), {x: 3.0}, 3.0),
        (Root(y - x, y, x, 2 * x), {x: 3.0}, 3.0),
        (Root(y + x, y, 0, 1), {x: 3.0}, None),
        (sp.Sum(x * k**2, (k, 1, n)), {x: 2.0, n: 10.0}, 770.0),
        (sp.Sum(x * k**2, (k, 1, n)), {x: 2.0, n: -3.0}, -10.0),
        (sp.Sum(x * k**2, (k, 1, n)), {x: 2.0, n: 1e9}, None),
        (Part(AFFINE.repeated(n, x, 0), 0, 1), {x: 2.0, n: 10.0}, 1023.0),
        (Part(AFFINE.repeated(n, x, 7), 0, 1), {x: 2.0, n: 0.0}, 7.0),
    ],
)
def test_roots_sums_and_repetitions_are_enclosed(expression, point, expected):
    formula = Formula("sample", expression, [Argument(symbol) for symbol in point])
    assert not is_slow(formula)
    assert true_value(formula, point) == (expected and pytest.approx(expected, rel=1e-15, abs=0))


@pytest.mark.parametrize(
    ("body", "low", "expected"),
    [
        (1 / y**2, 1e-170, 1e170),
        (sp.sqrt(1 + y**2), 1e-30, (math.sqrt(2) + math.asinh(1)) / 2),
        (sp.log(y), 1e-30, -1.0),
        (sp.sqrt(abs(y - 0.5)), 1e-30, 4 / 3 * 0.5**1.5),
        (abs(y - 2) / y**2, 1e-25, 2e25),
        (abs(y - 2) / y**2, 1e-170, None),
    ],
)
def test_an_integral_is_right_or_unsettled(body, low, expected):
    formula = Formula("sample", sp.Integral(body, (y, x, 1)), [Argument(x)])
    found = true_value(formula, {x: low})
    assert found == (expected and pytest.approx(expected, rel=1e-15, abs=0))


def test_a_root_that_turns_imaginary_is_not_integrated_as_if_analytic():
    formula = Formula("sample", sp.Integral(sp.sqrt(y - x), (y, 0, 2)), [Argument(x)])
    assert true_value(formula, {x: 1.0}) == pytest.approx(2 / 3 + 2j / 3, rel=1e-15)


def test_an_infinite_sum_is_left_to_mpmath():
    formula = Formula("sample", sp.Sum(x**k / sp.factorial(k), (k, 0, sp.oo)), [Argument(x)])
    assert is_slow(formula)
    assert true_value(formula, {x: 1.0}) == pytest.approx(math.e, rel=1e-15)


def test_a_narrow_range_gets_all_its_points():
    close = [Condition(abs(other / x - 1) < 1e-3, other, "it must be near x") for other in (y, z)]
    formula = Formula("sample", x + y + z, [Argument(s) for s in (x, y, z)], conditions=close)
    points = sample_points(formula, 32)
    assert len({tuple(point.values()) for point in points}) == 32
    assert all(abs(point[other] / point[x] - 1) < 1e-3 for point in points for other in (y, z))
