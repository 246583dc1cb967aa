"""The greatest value along a meridian."""

import numpy as np
import pytest

from closedform.generated import hemispherical_vessel


def test_a_vessels_wall_bends_most_a_quarter_of_a_wave_from_its_head():
    radius, thickness, pressure = np.array([1.0, 2.0]), 0.01, 1e6
    beta = (3 * (1 - 0.3**2)) ** 0.25 / np.sqrt(radius * thickness)
    moment = hemispherical_vessel.wall_meridional_moment_pressure
    found = moment.extremes(radius, 6, pressure, thickness, 0.3)
    along = moment(np.linspace(0, 6, 20_001)[:, None], radius, 6, pressure, thickness, 0.3)
    assert found.max == pytest.approx(along.max(axis=0), rel=1e-4)
    assert found.min == pytest.approx(along.min(axis=0), rel=1e-4)
    peak = pressure / (8 * beta**2) * np.exp(-np.pi / 4) / np.sqrt(2)
    near_head = moment(6 - np.pi / (4 * beta), radius, 6, pressure, thickness, 0.3)
    assert abs(near_head) == pytest.approx(peak, rel=0.02)
