"""Lumped masses, free beams, partly rigid hinges and harmonic forces."""

import numpy as np
import pytest
from support import compiled

from closedform import derive
from closedform.derivations.beam import derive_problem
from closedform.problems.beam import describe_beam

PINS = [{"at": x, "fix": "deflection"} for x in (0, "L")]


def beam(segment=None, **keys):
    whole = {"from": 0, "to": "L", "EI": "EI"} | (segment or {})
    return describe_beam(
        "beam", parameters={"L": 2, "EI": 50} | keys.pop("parameters"), segments=[whole], **keys
    )


@pytest.mark.slow
def test_a_mass_on_a_light_span_is_one_spring_and_mass():
    light = beam(parameters={"M": 3}, supports=PINS, masses=[{"at": "L/2", "mass": "M"}])
    module, stiffness = compiled(derive_problem(light)), 48 * 50 / 2**3
    assert module.frequency(1, 2, 50, 3) == pytest.approx(np.sqrt(stiffness / 3), rel=1e-13)
    omega = np.array([0, 4, 25])
    amplitudes = module.green_harmonic(1, 1, omega, 2, 50, 3)
    np.testing.assert_allclose(amplitudes, 1 / (stiffness - 3 * omega**2), rtol=1e-12)
    with pytest.raises(ValueError, match="green_harmonic"):
        module.green_harmonic(1, 1, 10, 2, 50, 3)


@pytest.mark.slow
def test_a_free_beam_has_two_rigid_frequencies_and_no_statics(tmp_path):
    module = derive(beam({"mass": "m"}, parameters={"m": 3}), tmp_path).functions
    roots = np.array([0, 0, 4.730040744862704, 7.853204624095838])
    np.testing.assert_allclose(
        module.frequency([1, 2, 3, 4], 2, 50, 3), (roots / 2) ** 2 * np.sqrt(50 / 3), rtol=1e-12
    )
    assert not hasattr(module, "green")


@pytest.mark.thorough
@pytest.mark.slow
def test_a_rotor_on_elastic_bearings(tmp_path):
    rotor = beam(
        {"mass": "m"},
        parameters={"L": 1.5, "EI": 64734, "m": 15.335, "k": 1e6, "M": 32.59},
        supports=[{"at": x, "spring": "k"} for x in (0, "L")],
        masses=[{"at": x, "mass": "M"} for x in ("L/3", "2*L/3")],
    )
    module, given = derive(rotor, tmp_path).functions, (1.5, 64734, 15.335, 1e6, 32.59)
    frequencies = module.frequency([1, 2, 3], *given)
    assert frequencies == pytest.approx([96.462458, 302.35177, 834.8120], rel=1e-7)
    amplitudes = module.green_harmonic([0.5, 0.75], [0.75, 0.5], 200, *given)
    assert amplitudes == pytest.approx([-4.2915519e-7] * 2, rel=1e-7)


def test_a_partly_rigid_hinge_and_a_turned_support():
    arm = beam(
        parameters={"c": 80, "F": 3, "phi": 0.01},
        supports=[{"name": "A", "at": 0, "fix": ["deflection", "slope"]}],
        hinges=[{"at": "L/2", "rotational_spring": "c"}],
        loads={"tip": [{"at": "L", "force": "F"}], "turned": [{"at": 0, "turn": "phi"}]},
    )
    module, given = compiled(derive_problem(arm)), (2, 50, 80, 3, 0.01)
    assert module.deflection_tip(2, *given) == pytest.approx(3 * 2**3 / (3 * 50) + 3 / 80)
    assert module.slope_tip(1, *given) - module.slope_left_tip(1, *given) == pytest.approx(3 / 80)
    assert module.moment_at_A_tip(*given) == pytest.approx(-6)
    assert module.deflection_turned(2, *given) == pytest.approx(0.02)
