"""A sketch's dimensions are claims about the truss."""

import pytest
import sympy as sp
from support import ROOT

from closedform.problems.files import CATALOGUE, read_problem
from closedform.problems.truss import describe_truss
from closedform.verify.models.sketch import lettered
from closedform.verify.truss.dimensions import distances
from closedform.verify.truss.model import TrussModel, shown_values

BUILT = ROOT / "tests" / "truss" / "built"


def stated(truss, *member):
    model = TrussModel(truss, member, shown_values(truss))
    places, found = model.structure.coordinates, distances(model)
    for axis, start, end, length in found:
        value = length.xreplace({x: model.inputs[x.name] for x in length.free_symbols})
        assert float(value) == pytest.approx(float(places[end, axis] - places[start, axis]))
    return [f"{'xyz'[x.axis]}: {x.length}" for x in found]


@pytest.mark.parametrize(
    ("path", "member", "expected"),
    [
        (CATALOGUE / "sprengel.toml", (3,), "x: a, x: 4*a*n, y: h, y: 2*h"),
        (CATALOGUE / "warren.toml", (1,), "x: a, x: 2*a*n, y: h"),
        (CATALOGUE / "boom.toml", (2,), "x: a, x: a*n, y: b, y: 2*b, z: h"),
        (BUILT / "tall_portal.toml", (3, 2), "x: a, x: 2*a*(n + 1), y: h, y: h*(m + 1)"),
        (BUILT / "bracket.toml", (), "x: h*tan(alpha), x: 2*h*tan(alpha), y: h"),
    ],
)
def test_each_symbol_and_each_extent_is_stated(path, member, expected):
    assert ", ".join(stated(read_problem(path), *member)) == expected


def test_an_extent_that_is_not_linear_is_that_of_the_drawn_member():
    ends = {"from": [0, "h"], "to": ["i^2*a", 0]}
    fan = describe_truss(
        "fan",
        lengths=["a", "h"],
        bars=[{"group": "stay", "for": "i = 0 .. n", **ends}],
        supports=[{"for": "i = 0 .. n", "at": ["i^2*a", 0], "fix": ["x", "y"]}],
        loads={"top": [{"at": [0, "h"], "force": [1, 0]}]},
    )
    assert stated(fan, 3) == ["x: a", "x: 9*a", "y: h"]


@pytest.mark.parametrize(
    ("name", "text"),
    [("rebar", "$rebar$"), ("h_top", "${h}_{top}$"), ("alpha2", r"${\alpha}_{2}$"), ("Ш", "$Ш$")],
)
def test_names_keep_their_letters(name, text):
    assert lettered(sp.Symbol(name)) == text


def test_a_product_under_a_fraction_stays_there():
    a, b = sp.symbols("a b")
    assert lettered(a / (2 * b)) == r"$\frac{a}{2 \, b}$"
