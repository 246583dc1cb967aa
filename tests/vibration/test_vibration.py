import math

import mpmath as mp
import pytest

from closedform.generated import beam_frequency, sloshing

# The classical frequency equation, and the phase that its roots approach.
EQUATIONS = {
    "clamped": (lambda z: mp.cos(z) - mp.sech(z), 0.5),
    "propped": (lambda z: mp.tan(z) - mp.tanh(z), 0.25),
    "cantilever": (lambda z: mp.cos(z) + mp.sech(z), -0.5),
}


@pytest.mark.parametrize("n", [1, 2, 12, 300, 10**9])
@pytest.mark.parametrize("supports", EQUATIONS)
def test_each_mode_is_the_right_root(supports, n):
    equation, phase = EQUATIONS[supports]
    with mp.workdps(40):
        root = mp.findroot(equation, (n + phase) * mp.pi)
    omega = getattr(beam_frequency, f"{supports}_omega")(n, 1.0, 1.0, 1.0)
    assert omega == pytest.approx(float(root**2), rel=1e-14)


def test_shallow_and_deep_tanks():
    g = 9.80665
    assert sloshing.omega(1, 1.0, 1e-12) == pytest.approx(math.pi * math.sqrt(g * 1e-12), 1e-14, 0)
    assert sloshing.omega(1, 1.0, 1e12) == pytest.approx(math.sqrt(g * math.pi), 1e-14)


@pytest.mark.parametrize(("d", "H"), [(0.0, 1e-9), (1e-9, 1e-9), (0.3, 1.0), (2.0, 1e4)])
def test_wall_pressure_does_not_overflow(d, H):
    with mp.workdps(40):
        exact = mp.cosh(mp.pi * (mp.mpf(H) - d)) / mp.cosh(mp.pi * H)
    pressure = sloshing.wall_pressure(d, 1.0, 1, 1.0, H, 1.0, 1.0)
    assert pressure == pytest.approx(float(exact), rel=1e-13)


def test_there_is_no_pressure_below_the_floor():
    with pytest.raises(ValueError, match="d = 2"):
        sloshing.wall_pressure(2.0, 0.1, 1, 5.0, 1.0, 1000.0)
