import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.generated import eccentric_column, stepped_strut
from closedform.verify.columns.stepped_strut import buckling_load

laws = settings(derandomize=True, deadline=None, max_examples=40)


@pytest.mark.parametrize("beta", [1e-30, 1e-6, 1.0, 1e6, 1e30])
def test_a_strut_of_one_piece_is_eulers(beta):
    for alpha, stiffness in [(0.0, 1.0), (0.5, beta)]:
        load = stepped_strut.critical_load(alpha, beta, 1.0, 1.0)
        assert load == pytest.approx(math.pi**2 * stiffness, rel=1e-14, abs=0)
        assert stepped_strut.volume_ratio(alpha, beta) == pytest.approx(1, rel=1e-14)


@laws
@given(st.floats(0.05, 0.45), st.floats(-3, 3))
def test_the_root_is_the_lowest_mode(alpha, exponent):
    load = stepped_strut.critical_load(alpha, 10**exponent, 1.0, 1.0)
    assert load == pytest.approx(buckling_load(alpha, 10**exponent, 5), rel=1e-3)


def test_end_pieces_cannot_overlap():
    with pytest.raises(ValueError, match=r"alpha = 0\.6"):
        stepped_strut.critical_load(0.6, 0.5, 1.0, 1.0)


@laws
@given(st.floats(-1, 1), st.floats(0.2, 1), st.sampled_from([-1, 1]), st.floats(-0.015, 0.015))
def test_at_capacity_the_worst_corner_has_the_strength(x0, y0, side, M):
    load = {"x0": x0, "y0": side * y0, "b": 0.4, "h": 0.6, "M": M}
    corners = [(x, y) for x in (-0.2, 0.2) for y in (-0.3, 0.3)]
    for capacity, sign in [
        (eccentric_column.compression_capacity, -1),
        (eccentric_column.tension_capacity, 1),
    ]:
        F = capacity(1.0, **load)
        worst = max(sign * eccentric_column.stress(x, y, F, **load) for x, y in corners)
        assert worst == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize(
    ("x0", "M", "cause"), [(0.05, 0.0, "in the kern"), (0.3, -0.02, "lateral load alone")]
)
def test_no_capacity_in_tension_is_invented(x0, M, cause):
    with pytest.raises(ValueError, match=cause):
        eccentric_column.tension_capacity(1.0, x0, 0.0, 0.4, 0.6, M)
