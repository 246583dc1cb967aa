import pytest

from closedform.generated import stepped_column, thermal_frame
from closedform.verify.frames.thermal_frame import end_moments


@pytest.mark.parametrize(
    ("h1", "h2", "EI2"), [(2.0, 0.0, 1e-20), (1.5, 0.5, 8.0), (1e-20, 2.0, 8.0)]
)
def test_a_uniform_column_has_the_textbook_stiffnesses(h1, h2, EI2):
    assert stepped_column.free_stiffness(h1, h2, 8.0, EI2) == pytest.approx(3, rel=1e-14)
    assert stepped_column.guided_stiffness(h1, h2, 8.0, EI2) == pytest.approx(12, rel=1e-14)


def test_a_roof_cannot_increase_the_sway():
    assert stepped_column.roof_spring(5.0, 1.0) == 0
    with pytest.raises(ValueError, match=r"alpha = 1\.1"):
        stepped_column.roof_spring(5.0, 1.1)


def test_a_warm_girder_gives_the_slope_deflection_moments():
    a, h, EI, strain = 12.0, 5.0, 3e7, 4e-4
    k = h / a
    knee = 3 * EI * strain / (h * (k + 2))
    foot, top = (
        thermal_frame.fixed_portal_moment(1, s, 2, strain, 0.0, a, h, EI) for s in (0.0, 1.0)
    )
    assert (foot, top) == pytest.approx((knee * (k + 1) / k, -knee), rel=1e-13)


@pytest.mark.parametrize(("a", "h"), [(20.0, 1.0), (1.0, 20.0)])
def test_flat_and_tall_frames(a, h):
    for heated in range(1, 8):
        expected = end_moments("two_bays", heated, 1.0, 0.3, a, h, 1.0)[:, 1]
        moments = [
            thermal_frame.two_bays_moment(rod, 1.0, heated, 1.0, 0.3, a, h, 1.0)
            for rod in range(1, 8)
        ]
        assert moments == pytest.approx(expected, abs=1e-9)


def test_uniform_heating_leaves_a_free_frame_unstressed():
    total = sum(
        thermal_frame.two_bays_moment(7, 0.3, heated, 1.0, 0.0, 3.0, 2.0, 1.0)
        for heated in range(1, 8)
    )
    assert total == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize(("rod", "heated"), [(0, 1), (4, 1), (1, 4), (1.5, 1)])
def test_a_rod_that_is_not_there_is_refused(rod, heated):
    with pytest.raises(ValueError, match=r"(rod|heated) = "):
        thermal_frame.fixed_portal_moment(rod, 0.0, heated, 1e-4, 0.0, 1.0, 1.0, 1.0)
