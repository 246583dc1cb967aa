"""How large, where, and under which loads."""

import pickle

import numba
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from pint import Quantity
from support import compiled

from closedform import InputError, derive
from closedform.derivations.beam import derive_problem
from closedform.generated import continuous, footing, propped_span, simple_span, sleepers
from closedform.problems.beam import describe_beam

PIN = {"fix": "deflection"}


def two_spans(**keys):
    table = {
        "parameters": {"a": 5, "b": 7, "EI": 90, "g": 2, "F": 0},
        "segments": [{"from": 0, "to": "a + b", "EI": "EI"}],
        "supports": [
            {"name": name, "at": x} | PIN for name, x in zip("ABC", (0, "a", "a + b"), strict=True)
        ],
        "loads": {
            "dead": [{"from": 0, "to": "a + b", "intensity": "g"}],
            "live": [{"at": "a/2", "force": "F"}],
        },
    }
    return describe_beam("two", **table | keys)


@pytest.fixture(scope="module")
def derived(tmp_path_factory):
    combinations = {"ultimate": {"dead": 1.35, "live": 1.5}, "back": {"ultimate": -1, "dead": 1.35}}
    return derive(two_spans(combinations=combinations), tmp_path_factory.mktemp("two"))


@pytest.mark.slow
def test_the_greatest_moment_of_a_span_is_the_handbooks(derived):
    a, b = np.linspace(7, 9, 30_000), 5.0
    found, share = derived.functions.moment_dead.extremes(a, b, g=2), 3 * a**2 + a * b - b**2
    np.testing.assert_allclose(found.max, 2 * share**2 / (128 * a**2), rtol=1e-12)
    np.testing.assert_allclose(found.at_max, share / (8 * a), rtol=1e-12)
    np.testing.assert_array_equal(found.at_min, a)


@pytest.mark.slow
def test_a_combination_is_printed_and_computed_as_its_sum(derived):
    formula, module = derived["moment_ultimate"], derived.functions
    assert str(formula.expression) == "1.35*M_dead + 1.5*M_live"
    given = {"x": np.linspace(0, 12, 9), "a": 5, "b": 7, "g": -2, "F": 3}
    total = 1.35 * module.moment_dead(**given) + 1.5 * module.moment_live(**given)
    np.testing.assert_allclose(module.moment_ultimate(**given), total, atol=1e-13)
    np.testing.assert_allclose(module.moment_back(**given), -1.5 * module.moment_live(**given))
    assert "The extremes for a = 5" in derived.files[2].read_text("utf-8")


def test_extremes_have_both_sides_of_a_jump():
    found = simple_span.shear_point.extremes(L=10, a=3, F=10)
    assert found == pytest.approx((7, 0, -3, 3), rel=1e-14)
    assert simple_span.shear_influence.extremes(xi=3, L=10) == pytest.approx((0.7, 0, -0.3, 3))
    assert continuous.shear_full.extremes(2, 4, 1, 1) == pytest.approx((2.5, 4, -2.5, 4))


def test_extremes_are_called_like_the_function():
    found = propped_span.moment_uniform.extremes(L=Quantity(800, "cm"), q=Quantity(2, "kN/m"))
    assert (found.max.m_as("kN m"), found.at_min.m_as("m")) == pytest.approx((9, 0))
    assert pickle.loads(pickle.dumps(footing.green.extremes)) is footing.green.extremes
    assert propped_span.moment_uniform.extremes(L=8, a=[1, 2], q=2).max.shape == (2,)
    with pytest.raises(ValueError, match=r"b = 9 at index 1, but the points must keep their order"):
        footing.moment_column.extremes(8, [3, 9], 20, 5, 10, 4)
    assert np.isnan(footing.moment_column.extremes(-8, 3, 20, 5, 10, 4, invalid="nan")).all()


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(-3, 5), st.floats(0.01, 1), st.floats(-5, 5))
def test_no_sample_exceeds_the_extremes(exponent, share, couple):
    for function, x, others in (
        (
            footing.moment_column,
            np.linspace(0, 8, 700),
            (8, 8 * share, 20, 10**exponent, 10, couple),
        ),
        (sleepers.deflection_wheel, np.linspace(-3, 3, 700), (5, 0.6, 6, 10**exponent, couple)),
    ):
        found, values = function.extremes(*others), function(x, *others)
        slack = 1e-11 * abs(values).max()
        assert found.min - slack <= values.min() and values.max() <= found.max + slack
        sides = function(np.clip([found.at_max, found.at_max - 1e-12], x[0], x[-1]), *others)
        assert abs(sides - found.max).min() <= 100 * slack


def test_an_endless_pile_has_hetenyis_greatest_moment():
    pile = describe_beam(
        "pile",
        parameters={"k": 4000, "H": 300},
        segments=[{"from": 0, "to": "inf", "EI": 2e6, "foundation": "k"}],
        loads={"head": [{"at": 0, "force": "H"}]},
    )
    found, beta = compiled(derive_problem(pile)).moment_head.extremes(4000, 300), 5e-4**0.25
    assert found.at_min == pytest.approx(np.pi / (4 * beta), rel=1e-12)
    assert found.min == pytest.approx(-300 / beta * np.exp(-np.pi / 4) / np.sqrt(2), rel=1e-12)


def test_loads_take_zero_and_either_sign():
    values = simple_span.deflection_uniform(x=3, L=6, EI=2.1e7, q=[12e3, 0, -12e3])
    assert values == pytest.approx(np.array([1, 0, -1]) * 5 * 12e3 * 6**4 / (384 * 2.1e7))
    assert sleepers.moment_wheel(0.3, 4, 0.6, 6, 40, 0) == 0


def test_an_unused_argument_is_not_checked_and_a_needed_one_is_named():
    assert simple_span.moment_uniform(3, 6, -1, np.nan, 2) == 9
    assert simple_span.moment_uniform.gradient(3, 6, -1, 0, 2)["a"] == 0
    assert numba.njit(lambda: simple_span.moment_uniform(3.0, 6.0, -1.0, q=2.0))() == 9
    with pytest.raises(TypeError, match="deflection_uniform also needs EI"):
        simple_span.deflection_uniform(x=3, L=6, q=1)


@pytest.mark.slow
def test_a_parameter_keeps_to_its_range():
    parameters = {
        "a": 5,
        "b": {"value": 7, "at_most": "2*a"},
        "EI": 90,
        "g": {"value": 2, "above": 0},
    }
    parameters |= {"t": {"value": 0.3, "at_least": 0, "at_most": 1}}
    beam = two_spans(parameters=parameters, loads={"live": [{"at": "t*a", "force": "g"}]})
    reaction = compiled(derive_problem(beam)).reaction_A_live
    assert reaction(5, 7, 90, 2, [0, 1]) == pytest.approx([2, 0])
    for point, message in (((5, 11, 90, 2, 0.3), "b <= 2"), ((5, 7, 90, 0, 0.3), "0 < g")):
        with pytest.raises(ValueError, match=message):
            reaction(*point)


def test_a_parameter_that_a_load_divides_by_stays_positive():
    loads = {"c": [{"from": 0, "to": "a", "intensity": "g*exp(-x/F)"}]}
    beam = two_spans(parameters={"a": 5, "b": 7, "EI": 90, "g": -2, "F": 3}, loads=loads)
    assert {s for s in beam.parameters if not s.is_positive} == {sp.Symbol("g", real=True)}


OTHERS = {"b": 7, "EI": 9, "g": 1, "F": 1}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"combinations": {"u": {"daed": 1}}}, "no load case 'daed'. Did you mean 'dead'"),
        ({"combinations": {"dead": {"live": 1}}}, "a load case has that name"),
        ({"combinations": {"u": {"dead": 0}}}, "it has no load"),
        ({"combinations": {"u": {"dead": "g"}}}, "combinations.u, dead"),
        ({"parameters": {"a": {"value": 5, "below": 4}, **OTHERS}}, "below 4"),
        ({"parameters": {"a": {"value": 5, "least": 4}, **OTHERS}}, "parameters, a: .*least"),
        ({"parameters": {"a": {"value": 5, "above": 0, "at_least": 1}, **OTHERS}}, "not both"),
    ],
)
def test_a_faulty_range_or_combination_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        two_spans(**keys)
