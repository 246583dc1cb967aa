"""Circles and annuli against published values, each other, and the laws of plates."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.generated import annular_plate, circular_plate

laws = settings(derandomize=True, deadline=None, max_examples=30)


def test_ansys_vm15():
    steel = {"a": 40, "D": 30e6 / (12 * 0.91), "nu": 0.3}
    assert circular_plate.deflection_clamped_uniform(0, q=6, **steel) == pytest.approx(0.08736)
    assert 6 * circular_plate.radial_moment_simple_uniform(0, q=1.5, **steel) == pytest.approx(2970)


def test_code_aster_sdls04():
    D = 2e11 * 1e-9 / (12 * 0.91)
    omega = annular_plate.frequency_clamped_free(1, [0, 1, 2, 3], 0.1, 0.2, D, 0.3, 7.8)
    assert omega / (2 * np.pi) == pytest.approx([79.409, 81.028, 89.649, 113.173], abs=5e-4)


def test_a_pinhole_leaves_the_deflection_and_doubles_the_moment():
    given = {"q": 1, "D": 1, "nu": 0.3}
    holed = {"r": 1e-5, "a": 1e-5, "b": 1} | given
    sag = circular_plate.deflection_clamped_uniform(0, 1, **given)
    moment = circular_plate.hoop_moment_clamped_uniform(0, 1, **given)
    assert annular_plate.deflection_free_clamped_uniform(**holed) == pytest.approx(sag)
    assert annular_plate.hoop_moment_free_clamped_uniform(**holed) == pytest.approx(2 * moment)


def test_a_narrow_ring_is_a_beam():
    sag = annular_plate.deflection_clamped_clamped_uniform(999.5, 999, 1000, 1, 1, 0.3)
    assert sag == pytest.approx(1 / 384, rel=1e-6)


@laws
@given(st.floats(0.01, 0.95), st.floats(0, 1), st.floats(0, 1))
def test_reciprocity(a, first, second):
    r, c = (min(a + (1 - a) * share, 1) for share in (first, second))
    there, back = (
        annular_plate.deflection_free_simple_ring(u, a, 1, 1, v, 1, 0.3)
        for u, v in ((r, c), (c, r))
    )
    assert there == pytest.approx(back, abs=1e-12)


@laws
@given(st.floats(0.011, 0.9), st.integers(0, 20))
def test_holding_an_edge_raises_each_frequency_but_not_past_the_next(a, k):
    simple, clamped = (
        own(np.arange(1, 21), k, a, 1, 1, 0.3, 1)
        for own in (annular_plate.frequency_free_simple, annular_plate.frequency_free_clamped)
    )
    assert (simple < clamped).all()
    assert (clamped[:-1] < simple[1:]).all()


def test_the_moment_under_a_central_force_is_refused():
    with pytest.raises(ValueError, match="r = 0"):
        circular_plate.radial_moment_clamped_central(0, 1, 1, 1, 0.3)


@pytest.mark.slow
def test_a_frequency_has_a_gradient():
    given = {"j": 2, "k": 1, "a": 0.5, "D": 2e4, "nu": 0.25, "mass": 80}
    omega = circular_plate.frequency_free
    ahead, behind = omega(**given | {"nu": [0.2501, 0.2499]})
    assert omega.gradient(**given)["nu"] == pytest.approx((ahead - behind) / 2e-4, rel=1e-6)
