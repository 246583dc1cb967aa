"""The catalogue's trusses with growing redundancy, up to a million panels."""

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.generated import braced_tower, cross_braced

laws = settings(derandomize=True, deadline=None, max_examples=30)
lengths = st.floats(0.2, 5)


def test_values_of_another_stiffness_solver():
    girder = cross_braced.deflection_bottom([2, 4, 7, 11], 3, 4, 1, 1)
    assert girder == pytest.approx([19.77732948, 210.370268, 1776.294461, 10506.313235], rel=3e-9)
    tower = braced_tower.sway_corner([2, 7], 3, 4, 1, 1)
    assert tower == pytest.approx([83.01778213, 2814.362931], rel=1e-9)
    assert braced_tower.sway_corner(4, 120, 60, 1, 1e4) == pytest.approx(0.19246925, abs=5e-9)


@pytest.mark.parametrize(
    ("function", "degree"), [(cross_braced.deflection_bottom, 4), (braced_tower.sway_corner, 3)]
)
def test_a_million_panels_continue_the_polynomial_of_the_first_hundreds(function, degree):
    """The ends' effects on each other die away geometrically, and leave a polynomial in n."""
    sizes, far = [100 * 4**k for k in range(degree + 1)], 10**6
    with mpmath.workdps(40):
        # As a polynomial in 1/n, the far value is next to the nodes and not beyond them.
        nodes = [1 / mpmath.mpf(n) for n in sizes]
        expected = sum(
            function(n, 3, 4, 1, 1)
            * (x * far) ** degree
            * mpmath.fprod((1 / mpmath.mpf(far) - y) / (x - y) for y in nodes if y != x)
            for n, x in zip(sizes, nodes, strict=True)
        )
    assert function(far, 3, 4, 1, 1) == pytest.approx(float(expected), rel=1e-12)


@laws
@given(st.integers(1, 10**6), st.floats(0, 1), lengths, lengths)
def test_the_girders_diagonals_carry_the_shear_and_mirror_each_other(n, place, a, h):
    i = 1 + int(place * (2 * n - 1))
    rising = cross_braced.force_rising_bottom(n, i, a, h, 1)
    falling = cross_braced.force_falling_bottom(n, i, a, h, 1)
    size = abs(rising) + abs(falling)
    shear = (falling - rising) * h / (a * a + h * h) ** 0.5
    assert shear == pytest.approx(n - i + 0.5, abs=1e-13 * size)
    mirrored = cross_braced.force_falling_bottom(n, 2 * n + 1 - i, a, h, 1)
    assert mirrored == pytest.approx(rising, abs=1e-11 * size)


@pytest.mark.slow
@pytest.mark.parametrize("below_the_top", [0, 1, 7])
def test_the_towers_top_storeys_do_not_feel_its_height(below_the_top):
    tall, short = (
        braced_tower.force_fx_corner(n, n - below_the_top, 0, 1, 3, 4, 1) for n in (10**6, 100)
    )
    assert tall == pytest.approx(short, rel=1e-10)


@pytest.mark.slow
def test_the_towers_gradient():
    slope = braced_tower.sway_corner.gradient(500, 3, 4, 1, 1)["a"]
    above, below = braced_tower.sway_corner(500, [3 + 1e-5, 3 - 1e-5], 4, 1, 1)
    assert slope == pytest.approx((above - below) / 2e-5, rel=1e-8)
