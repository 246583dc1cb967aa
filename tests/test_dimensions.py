"""A parameter's dimension follows from the places at which it stands."""

from closedform.problems.beam import describe_beam
from closedform.problems.dimensions import beam_places, units_of


def test_each_parameter_of_a_beam_has_its_own():
    beam = describe_beam(
        "beam",
        parameters={"L": 6, "t": 0.3, "E": 29000, "I": 510, "k": 40, "w": 2, "M": 5},
        segments=[{"from": 0, "to": "L", "EI": "E*I"}],
        supports=[{"at": 0, "fix": ["deflection", "slope"]}, {"at": "L", "spring": "k"}],
        loads={"c": [{"from": 0, "to": "L", "intensity": "w*x/L"}, {"at": "t*L", "couple": "M"}]},
    )
    units = units_of(beam_places(beam))
    assert units == {"x": "m", "L": "m", "t": "1", "k": "N/m", "w": "N/m", "M": "N m"}
