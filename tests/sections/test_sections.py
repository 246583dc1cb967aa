import mpmath as mp
import pytest

from closedform.derivations.sections.polygon_torsion import conformal_ratio
from closedform.generated import polygon_torsion, z_purlin


def near(value, exact):
    return value == pytest.approx(float(exact), rel=1e-12, abs=0)


@pytest.mark.parametrize("aspect", [1, 1.001, 2.5, 30, 1e12])
def test_rectangle_equals_the_untruncated_series(aspect):
    def over_odd(term):
        return mp.nsum(lambda j: term(2 * j + 1, (2 * j + 1) * mp.pi * aspect / 2), [0, mp.inf])

    with mp.workdps(30):
        J = aspect / mp.mpf(3) - 64 / mp.pi**5 * over_odd(lambda k, x: mp.tanh(x) / k**5)
        stress = (1 - 8 / mp.pi**2 * over_odd(lambda k, x: mp.sech(x) / k**2)) / J
    for sides in [(aspect, 1.0), (1.0, aspect)]:
        assert near(polygon_torsion.rectangle_constant(*sides), J)
        assert near(polygon_torsion.rectangle_stress(1.0, *sides), stress)


def test_both_sides_of_a_square_stiffen_it_equally():
    half = 2 * polygon_torsion.rectangle_constant(1.0, 1.0)
    gradient = polygon_torsion.rectangle_constant.gradient(1.0, 1.0)
    assert gradient == pytest.approx({"a": half, "b": half}, rel=1e-12)


def test_a_polygon_of_many_sides_is_a_circle():
    assert near(polygon_torsion.form_factor(10**9), 2 * mp.pi)
    assert near(polygon_torsion.conformal_ratio(10**9), 1)


@pytest.mark.parametrize("n", [2, 4.5])
def test_a_polygon_needs_three_whole_sides(n):
    with pytest.raises(ValueError, match="n = "):
        polygon_torsion.form_factor(n)


def test_lip_vanishes_at_both_ends_of_the_range_of_slopes():
    assert near(z_purlin.lip_length(1.0, 1e-28), mp.sqrt(2 * mp.sqrt(2) / 3) * 1e-14)
    assert 0 < z_purlin.lip_length(1.0, 0.19869) < 1e-5


@pytest.mark.parametrize("slope", [0.1987, 0.5, 3.0])
def test_a_steep_roof_is_refused_although_the_cubic_has_another_root(slope):
    with pytest.raises(ValueError, match=r"11\.2378 degrees"):
        z_purlin.lip_length(1.0, slope)


def test_the_length_of_a_side_that_the_page_shows_is_its_integral():
    (step,) = conformal_ratio().steps
    integral, length = (
        side.subs({s: {"n": 5, "p": 0.4}[s.name] for s in side.free_symbols})
        for side in step.equations[1]
    )
    assert float(length) == pytest.approx(float(integral.evalf(8)), rel=1e-7)
