"""The catalogue's trusses, as users call them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import closedform
from closedform.generated import boom, pratt, pratt_influence, sprengel, triple_lattice, two_span
from closedform.problems.errors import InputError

laws = settings(derandomize=True, deadline=None, max_examples=50)
lengths = st.floats(0.1, 10)


def test_the_first_example():
    assert sprengel.deflection_top(3, 3.0, 4.0, 1.0, 1.0) == 385.84375


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (pratt_influence.deflection_unit, (3, 3, 4), [51.46875, 317.25]),
        (triple_lattice.deflection_point, (3, 4), [179.5, 238.6875]),
        (two_span.deflection_bottom, (3, 4), [23.8125, 160.3125]),
        (boom.drop_tip, (3, 2, 4), [83.304020, 1206.063004]),
        (boom.sway_wind, (3, 2, 4), [453.404943, 9055.686243]),
    ],
)
def test_values_of_another_stiffness_solver(function, arguments, expected):
    assert [function(n, *arguments, 1, 1) for n in (4, 11)] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("n", [10**6, 10**9 - 1])
def test_no_digits_are_lost_at_large_n(n):
    s = (-1) ** n
    exact = Rational(27 * (20 * n**4 + 10 * n**2 + 9 + 3 * s) + 375 * (8 * n**2 + 3 + s), 192)
    assert sprengel.deflection_top(n, 3, 4, 1, 1) == pytest.approx(float(exact), rel=1e-14)
    assert sprengel.force_bottom_chord_top(n, 4 * n - 3, 3, 4, 1) == pytest.approx(
        3 * (4 * n - 2) * 2 / 16, rel=1e-14
    )


def test_mechanisms_and_absent_bars_are_refused():
    with pytest.raises(ValueError, match="mechanism when n % 3 == 0"):
        triple_lattice.deflection_point(6, 3, 4, 1, 1)
    for i in (0, 7, 2.5):
        with pytest.raises(ValueError, match="i = "):
            pratt.force_diagonal_point(3, i, 3, 4, 1)
    with pytest.raises(ValueError, match="m = 8"):
        pratt_influence.deflection_unit(4, 8, 3, 4, 1, 1)


@laws
@given(st.integers(1, 60), lengths, lengths)
def test_the_influence_line_adds_up_to_the_uniform_load(n, a, h):
    line = [pratt_influence.deflection_unit(n, m, a, h, 1, 1) for m in range(1, 2 * n)]
    assert sum(line) == pytest.approx(pratt.deflection_bottom(n, a, h, 1, 1), rel=1e-12)


@laws
@given(st.integers(1, 10**6), lengths)
def test_no_other_depth_deflects_less(n, a):
    best = pratt.deflection_bottom_best_h(n, a)
    deflections = [
        pratt.deflection_bottom(n, a, best * k, 1, 1) for k in (1, 0.01, 0.99, 1.01, 100)
    ]
    assert np.argmin(deflections) == 0


@laws
@given(st.integers(2, 10**6), lengths, lengths)
def test_the_frequency_bounds_are_in_order(n, a, h):
    lower, upper = pratt.frequency_dunkerley(n, a, h, 2, 3), pratt.frequency_rayleigh(n, a, h, 2, 3)
    assert lower < upper < 1.4 * lower


def test_draw_writes_a_picture(tmp_path):
    assert closedform.draw("triple_lattice", 6, out=tmp_path).read_bytes().startswith(b"\x89PNG")
    picture = closedform.draw("pratt_influence", 3, m=2, lengths={"a": 5}, out=tmp_path / "a.svg")
    assert "n = 3, m = 2, load case unit" in picture.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 1}, "at least 2"),
        ({"n": 10**7}, "limit of 200,000"),
        ({"n": 3, "m": 1}, "no parameter m"),
        ({"lengths": {"hh": 1}}, "Did you mean 'h'"),
        ({"out": "truss.doc"}, "no picture format"),
    ],
)
def test_draw_refuses_with_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        closedform.draw("sprengel", **arguments)
