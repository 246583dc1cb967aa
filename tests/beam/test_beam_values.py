import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.derivations.beam import derive_problem
from closedform.generated import continuous, footing, sleepers
from closedform.problems.files import catalogue_problem
from closedform.verify.beam.instances import BeamInstance
from closedform.verify.beam.mesh import coarse_mesh
from closedform.verify.beam.model import BeamModel

QUANTITIES = ("deflection", "slope", "moment", "shear")


def response(module, case, *arguments):
    return np.array([getattr(module, f"{q}_{case}")(*arguments) for q in QUANTITIES])


@pytest.mark.parametrize(
    ("name", "place", "printed"),
    [
        ("simple_span", "L/2", "5*L**4*q/(384*EI)"),
        ("clamped_span", "L/2", "L**4*q/(384*EI)"),
        ("propped_span", "L/2", "L**4*q/(192*EI)"),
        ("cantilever", "L", "L**4*q/(8*EI)"),
    ],
)
def test_single_spans_print_as_in_a_handbook(name, place, printed):
    formula = derive_problem(catalogue_problem(name))["deflection_uniform"]
    shown = {str(left): str(right) for left, right in formula.steps[0].equations}
    assert shown[f"w({place})"] == printed
    assert sp.count_ops(formula.expression) < 20


@pytest.mark.slow
def test_values_from_multiple_shooting():
    expected = [0.3450326355, -0.1831105649, 0.1788962254, -1.336392493]
    assert response(footing, "column", 5, 8, 3, 20, 5, 10, 4) == pytest.approx(expected, rel=1e-9)
    assert continuous.moment_alternate(12, 7, 5, 40, 1) == pytest.approx(1.996478873, rel=1e-9)
    assert sleepers.moment_wheel(0.2, 8, 0.6, 6, 40, 1) == pytest.approx(0.1117118135, rel=1e-9)


def free_footing(beta, b, points):
    """A unit force and couple at b on a unit beam: exponentials on both sides, in 60 digits."""
    with mpmath.workdps(60):
        roots = [mpmath.mpf(beta) * mpmath.mpc(u, v) for u in (1, -1) for v in (1, -1)]

        def row(x, order, side):
            ends = ((0, b), (b, 1))[side]
            own = [r**order * mpmath.exp(r * (mpmath.mpf(x) - ends[r.real > 0])) for r in roots]
            return mpmath.matrix([[0] * 4 + own if side else own + [0] * 4])

        rows = [row(side, order, side) for side in (0, 1) for order in (2, 3)]
        rows += [row(b, order, 1) - row(b, order, 0) for order in range(4)]
        matrix = mpmath.matrix([list(r) for r in rows])
        amplitudes = mpmath.lu_solve(matrix, [0, 0, 0, 0, 0, 0, -1, 1])
        values = [[(row(x, k, int(x >= b)) * amplitudes)[0].real for x in points] for k in range(4)]
    return np.array(values, dtype=float) * [[1], [1], [-1], [-1]]


@pytest.mark.parametrize("beta", [1e-4, 1e-2, 0.9, 1.3, 2.5, 30, 1e3])
def test_a_footing_is_accurate_from_rigid_to_supple(beta):
    x = np.array([0, 0.1, 0.374, 0.375, 0.3761, 0.8, 1])
    expected = free_footing(beta, 0.375, x)
    error = abs(response(footing, "column", x, 1, 0.375, 1, 4 * beta**4, 1, 1) - expected)
    assert np.all(1e-12 * abs(expected).max(axis=1) >= error.T)


@pytest.mark.slow
@pytest.mark.parametrize("k", [1e-12, 1e-6, 1e-3, 0.1, 6, 24, 143.9999, 144, 145, 1e3, 1e6, 1e12])
def test_sleepers_are_accurate_from_nearly_nothing_to_nearly_rigid(k):
    """At k = 144 the two ratios coincide."""
    for n in (1, 4, 40):
        instance = BeamInstance(catalogue_problem("sleepers"), n, {"s": 1, "EI": 1, "k": k, "F": 1})
        x = np.array([-n, -0.5, 0.25, 0.75, n / 2 + 0.125, n - 0.25])
        mesh = coarse_mesh(instance.layouts, x)
        wheel, unit = BeamModel(instance.layout, mesh).solve([instance.cases["wheel"]], [x[4]])
        nodes = [mesh.node_at(point) for point in x]
        for quantity, values in zip(
            QUANTITIES, response(sleepers, "wheel", x, n, 1, 1, k, 1), strict=True
        ):
            expected = getattr(wheel, quantity)
            tilt = abs(wheel.deflection).max() / n * (quantity == "slope")
            assert abs(values - expected[nodes]).max() <= 1e-12 * max(*abs(expected), tilt)
        error = abs(sleepers.green(x, x[4], n, 1, 1, k) - unit.deflection[nodes])
        assert error.max() <= 1e-12 * abs(unit.deflection).max()


@pytest.mark.slow
def test_a_million_cells_give_the_endless_beam():
    near, far = (sleepers.moment_wheel(0.2, n, 0.6, 6, 40, 1) for n in (200, 10**6))
    assert far == pytest.approx(near, rel=1e-13)
    x = 999_990.25  # the last spans mirror the first
    assert continuous.deflection_full(x, 10**6, 1, 1, 1) == pytest.approx(
        continuous.deflection_full(10**6 - x, 10**6, 1, 1, 1), rel=1e-12
    )


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.floats(0, 1), st.floats(0, 1), st.floats(-3, 3), st.floats(0.1, 10))
def test_green_is_reciprocal_and_scales(x, xi, exponent, size):
    k = 10.0**exponent
    value, scale = footing.green(x, xi, 1, 0.5, 1, k), 1e-12 * footing.green(0, 0, 1, 0.5, 1, k)
    assert abs(footing.green(1 - xi, 1 - x, 1, 0.5, 1, k) - value) <= scale
    grown = footing.green(x * size, xi * size, size, 0.5, size**3, k / size)
    assert abs(grown - value) <= scale
