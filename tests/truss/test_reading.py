"""A bad file gets the entry, the key and the cause."""

import re
import tomllib

import numpy as np
import pytest
from support import ROOT

from closedform.problems.errors import InputError
from closedform.problems.files import CATALOGUE, read_problem
from closedform.problems.truss import describe_truss
from closedform.problems.truss.layout import Layout
from closedform.verify.truss.model import TrussModel

GOOD = (CATALOGUE / "two_span.toml").read_text()


def read(tmp_path, old, new):
    assert old in GOOD
    (path := tmp_path / "truss.toml").write_text(GOOD.replace(old, new, 1))
    return read_problem(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'at = ["n*a", 0]',
            'at = ["n*a", "h/2"]',
            "supports, entry 3, with n = 2: there is no joint",
        ),
        ("1 .. 2*n - 1", "1 .. 2*n + 1", "loads.bottom, entry 1, with n = 2, i = 5: there is no"),
        ('at = ["a", 0]', 'at = ["h", 0]', "displacements.deflection, with n = 2: there is no"),
        (
            'to = ["i*a", 0]',
            'to = ["(i - 1)*a", 0]',
            "(bottom_chord), with n = 2, i = 1: the bar has",
        ),
        (
            '"i = n + 1 .. 2*n"',
            '["i = 3 .. 3", "j = 1 .. 2"]',
            "given twice, first in bars, entry 5",
        ),
        (
            'to = ["i*a", 0]',
            'to = ["i*aa", 0]',
            "(bottom_chord), to: in 'i*aa': unknown name 'aa'. Did",
        ),
        ('to = ["i*a", 0]', 'to = ["i*a", 0, 0]', "to: mixed dimensions"),
        ('to = ["i*a", 0]', 'to = ["i*a*h", 0]', "must be linear in a, h"),
        ('to = ["i*a", 0]', 'to = ["a/(i - 1)", "h"]', "i = 1: an expression divides by zero"),
        (
            'to = ["i*a", 0]',
            'too = ["i*a", 0]',
            "bars, entry 1: unknown key 'too'. Did you mean 'to'",
        ),
        ('group = "post"', 'group = "end post"', "group: the name 'end post' is no identifier"),
        (
            'group = "post"',
            'group = "post"\nstiffness = "a"',
            "stiffness: the name 'a' already has",
        ),
        ('group = "post"', 'group = "post"\nstiffness = -1', "stiffness must be positive"),
        ('fix = ["y"]', 'fix = ["z"]', "supports, entry 2, fix: unknown axis 'z'"),
        ('["a", "h"]', '["a", "h", "P"]', "lengths: the name 'P' already has a meaning"),
        ('"i = 1 .. n"', '"i = 1 to n"', "should read 'i = LOW .. HIGH'"),
        ('"i = 1 .. n"', '"i = 1 .. n/2"', "not whole numbers"),
        ('"i = 1 .. n"', '"i = 1 .. 10^8"', "limit of 200,000"),
        ('"i = 1 .. n"', '"h = 1 .. n"', "for: the name 'h' already has a meaning"),
        ('when = "i != n"', 'when = "2^(i*10^9) > 0"', "more than 3000 digits"),
        ("along = [0, -1]", "along = [0, 0]", "along is zero"),
        ("n_min = 2", "n_min = 1000", "n_min: should be less than or equal to 100"),
        ("[[loads.bottom]]", "[loads.bottom]", "loads, bottom: should be a list"),
    ],
)
def test_faults(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, old, new)


@pytest.mark.parametrize(
    "spelling", ["a*i", "0.5*2^1*i*a + 0*h", "max(i*a, 0)", "(2*a*i + h - h)/2"]
)
def test_spellings_of_one_point_meet_at_one_joint(tmp_path, spelling):
    truss = read(tmp_path, 'to = ["i*a", 0]', f'to = ["{spelling}", 0.0]')
    assert len(Layout(truss, (3,)).joints) == 14


HEATED = (ROOT / "examples" / "heated_girder.toml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("alpha = 0.4", "alpha = -0.4", "parameters, alpha: it must be positive"),
        ("alpha = 0.4", "a = 0.4", "parameters: the name 'a' already has a meaning"),
        ('[["-sin(alpha)", "cos(alpha)"]]', "[1, 2]", "a direction needs brackets of its own"),
        ('[["-sin(alpha)", "cos(alpha)"]]', "[[0, 0]]", "a direction in fix is zero"),
        ("cos(alpha)", "sqrt(alpha - 1)", "has no real value"),
        ("cos(alpha)", "cos(n*alpha)", "takes ever new values as n grows"),
        ("cos(alpha)", "alpha > 1", "cannot be compared"),
        ('name = "B"', 'name = "A"', "two entries of supports are called A"),
        (
            'stiffness = "c"',
            'stiffness = "cc"',
            "springs, entry 1, stiffness: in 'cc': unknown name",
        ),
        ('stiffness = "c"', 'stiffness = "-c"', "stiffness must be positive"),
        ('group = "top", strain', 'group = "tops", strain', "unknown group 'tops'. Did you mean"),
        ('group = "top", strain', "at = [0, 0], strain", "It has 'at', 'strain'"),
        ('strain = "e"', 'strain = "e", for = "j = 1 .. 2"', "has no index 'j'"),
        ("at = [0, 0], move", 'at = ["a/2", "sqrt(3)*a/2"], move', "no support or spring at"),
        ("lengths =", "family = false\nn_min = 2\nlengths =", "n_min belongs to a family"),
        ("lengths =", "family = false\nlengths =", "unknown name 'n'"),
    ],
)
def test_faults_in_parameters_supports_and_loads(old, new, message):
    assert old in HEATED
    with pytest.raises(InputError, match=re.escape(message)):
        describe_truss(**tomllib.loads(HEATED.replace(old, new, 1)))


@pytest.mark.parametrize(
    "spelling", ["a*sin(pi/3)", "3*a/sqrt(12)", "a*tan(pi/3)*(sin(alpha)^2 + cos(alpha)^2)/2"]
)
def test_spellings_of_one_root_meet_at_one_joint(spelling):
    truss = describe_truss(**tomllib.loads(HEATED.replace("sqrt(3)/2*a", spelling, 1)))
    assert len(Layout(truss, (3,)).joints) == 13


@pytest.mark.parametrize("sides", [3, 5, 7, 8, 9, 12])
def test_the_corners_of_a_polygon_are_where_floats_put_them(sides):
    def corner(k):
        return [f"cos(2*pi*{k}/{sides})", f"sin(2*pi*{k}/{sides})"]

    truss = describe_truss(
        "polygon",
        n_min=sides,
        bars=[
            {
                "group": "x",
                "for": "j = 1 .. n",
                "when": f"j <= {sides}",
                "from": corner("(j - 1)"),
                "to": corner("j"),
            }
        ],
        supports=[{"at": [1, 0], "fix": "x"}],
        loads={"none": []},
    )
    points = TrussModel(truss, (sides,), {}).structure.coordinates.astype(float)
    assert points @ [1, 1j] == pytest.approx(np.exp(2j * np.pi * np.arange(sides) / sides))
