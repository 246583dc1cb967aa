from pathlib import Path

import pytest

from closedform import InputError, NoClosedFormError, draw
from closedform.derivations.beam import derive_problem
from closedform.problems.beam import describe_beam
from closedform.problems.files import read_problem

BEAMS = Path(__file__).with_name("beams")
PIN = {"fix": ["deflection"]}
SPAN = {
    "parameters": {"L": 6, "a": 2, "EI": 5},
    "segments": [{"from": 0, "to": "L", "EI": "EI"}],
    "supports": [{"name": "A", "at": 0, **PIN}, {"name": "B", "at": "L", **PIN}],
}


def stretch(start, end, **keys):
    return {"from": start, "to": end, "EI": "EI", **keys}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hinges": [{"at": "a"}]}, "mechanism: the part from x = 0 to x = L = 6"),
        (
            {"hinges": [{"at": "a"}], "supports": [{"at": 0, "fix": ["deflection", "slope"]}]},
            "the part from x = a = 2 to x = L = 6",
        ),
        ({"segments": [stretch(0, "a"), stretch("2*a", "L")]}, "entry 2: .* a gap"),
        ({"segments": [stretch(0, "2*a"), stretch("a", "L")]}, "entry 2: .* an overlap"),
        ({"segments": [stretch(0, "a"), stretch("L/3", "L")]}, "a gap at other values"),
        ({"segments": [stretch("L", 0)]}, "`from` must be less than `to`"),
        ({"segments": [stretch(0, "inf")]}, "only a segment on a foundation"),
        ({"segments": [stretch(0, "L", EI="-EI")]}, "EI: it is -5"),
        ({"segments": [stretch(0, "L", EI="EI*x")]}, "cannot depend on x"),
        ({"segments": [stretch(0, "L", fundation=1)]}, "Did you mean 'foundation'"),
        ({"loads": {"p": [{"at": "L + a", "force": 1}]}}, r"loads.p, entry 1: .* off the beam"),
        ({"loads": {"p": [{"at": "a", "move": 1}]}}, "`move` needs one support"),
        ({"loads": {"p": [{"at": "a", "intensity": 1}]}}, "give `at` with force"),
        ({"loads": {"p": [{"at": "a", "force": "F"}]}}, "unknown name 'F'"),
        ({"loads": {"influence": [{"at": "a", "force": 1}]}}, "two functions would be called"),
        ({"supports": [{"at": 0, "fix": ["deflexion"]}]}, "Did you mean 'deflection'"),
        ({"supports": [{"at": 0}]}, "it holds nothing"),
        ({"supports": [*SPAN["supports"], {"at": "L", **PIN}]}, "already fixes"),
        ({"supports": [{"for": "i = 1 .. 10^9", "at": "i", **PIN}]}, "past the limit"),
        ({"parameters": {"L": 6, "EI": 0}}, "EI: it must be positive"),
        ({"parameters": {"L": 6, "EI": 1, "x": 1}}, "already has a meaning"),
    ],
)
def test_a_bad_beam_is_refused_with_its_entry_and_cause(changes, message):
    with pytest.raises(InputError, match=message):
        describe_beam("bad", **SPAN | changes)


def test_a_family_starts_where_it_is_sound():
    piers = [{"for": "i = 1 .. n", "at": "i*L", **PIN}]
    keys = {"segments": [stretch(0, "n*L")], "supports": piers}
    assert describe_beam("late", **SPAN | keys).n_min == 2
    with pytest.raises(InputError, match="for n = 1, the beam is a mechanism"):
        describe_beam("late", **SPAN | keys, n_min=1)


def test_what_has_no_closed_form_is_named():
    loads = {"root": [{"from": 0, "to": "L", "intensity": "sqrt(x)"}]}
    derivation = derive_problem(describe_beam("odd", **SPAN, loads=loads))
    assert "no sum of a polynomial" in derivation.unsolved["load case root"]
    piers = [{"for": "i = 0 .. n", "at": "i^2*L", **PIN}]
    widening = SPAN | {"segments": [stretch(0, "n^2*L")], "supports": piers}
    with pytest.raises(NoClosedFormError, match="equal spacing"):
        derive_problem(describe_beam("widening", **widening))


def test_a_beam_is_drawn(tmp_path):
    assert draw(read_problem(BEAMS / "viaduct.toml"), 2, out=tmp_path).stat().st_size > 5000
    with pytest.raises(InputError, match="has no n"):
        draw("footing", 2, out=tmp_path)
