import math

import mpmath as mp
import pytest

from closedform.generated import thick_pipe

WALLS = [1 + 1e-13, 1 + 1e-7, 1.05, 1.052, 2.0, 1e9]


@pytest.mark.parametrize("b", WALLS)
@pytest.mark.parametrize("fraction", [0, 0.3, 1])
def test_thermal_stress_equals_the_textbook_form_for_any_wall(b, fraction):
    r = min(b, 1 + fraction * (b - 1))
    with mp.workdps(80):
        u, L, outer = mp.log(mp.mpf(b) / r), mp.log(b), mp.mpf(b) ** 2
        radial = -u / L + (outer / mp.mpf(r) ** 2 - 1) / (outer - 1)
        hoop = (1 - u) / L - (outer / mp.mpf(r) ** 2 + 1) / (outer - 1)
    for function, exact in [(thick_pipe.thermal_radial, radial), (thick_pipe.thermal_hoop, hoop)]:
        assert function(r, 1.0, b, 1.0, 1.0, 0.5, 1.0) == pytest.approx(float(exact), abs=1e-14)


@pytest.mark.parametrize("b", WALLS)
def test_equal_pressures_are_hydrostatic(b):
    assert thick_pipe.pressure_hoop(1.0, 1.0, b, 3.0, 3.0) == -3


@pytest.mark.parametrize("b", WALLS[1:])
def test_cladding_of_the_same_material_changes_nothing(b):
    clad = thick_pipe.clad_hoop(1.0, 1.0, b, math.sqrt(b), 5.0, 0.0, 2e5, 0.3, 2e5, 0.3)
    assert clad == pytest.approx(thick_pipe.pressure_hoop(1.0, 1.0, b, 5.0), rel=1e-13)


def test_a_thin_cladding_takes_the_whole_misfit():
    hoop = thick_pipe.clad_hoop(1.0, 1.0, 1.5, 1 + 1e-14, 0.0, 1e-3, 7e4, 0.3, 2e5, 0.25)
    assert hoop == pytest.approx(-7e4 * 1e-3 / 0.7, rel=1e-12)


@pytest.mark.parametrize("b", [1.01, 1.5, 2.2])
@pytest.mark.parametrize("fraction", [0, 1e-9, 0.4, 0.85])
def test_front_and_pressure_are_inverse(b, fraction):
    c = 1 + fraction * (b - 1)
    pressure = thick_pipe.autofrettage_pressure(c, 1.0, b, 1.0)
    front = thick_pipe.plastic_front(pressure, 1.0, b, 1.0)
    assert front == pytest.approx(c, rel=1e-13)
    # Under that same pressure the bore is at yield.
    assert thick_pipe.autofrettaged_equivalent(1.0, 1.0, b, front, 1.0, pressure) == pytest.approx(
        1
    )


def test_a_low_pressure_yields_nothing():
    assert thick_pipe.plastic_front(0.0, 2.0, 3.0, 1.0) == 2


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        ("plastic_front", (0.81, 1.0, 2.0, 1.0), "collapse"),
        ("autofrettaged_equivalent", (1.0, 1.0, 4.0, 3.0, 1.0), "yield again"),
        ("autofrettaged_equivalent", (1.0, 1.0, 2.0, 1.2, 1.0, 0.7), "further out"),
        ("pressure_hoop", (0.9, 1.0, 2.0, 1.0), r"r = 0\.9"),
        ("pressure_hoop", (1.0, 1.0, 1.0, 1.0), "b = 1"),
    ],
)
def test_refusals(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        getattr(thick_pipe, function)(*arguments)
