"""A user's report in a real browser. tests/test_catalogue.py tries the manual's pages."""

import pytest
import sympy as sp
from browser import in_browser, needs_chromium

import closedform
from closedform import Argument, Condition, Derivation, Evidence, Formula

pytestmark = [pytest.mark.slow, needs_chromium, pytest.mark.xdist_group("calculator")]
x, k = sp.Symbol("x", real=True), sp.Symbol("κ", integer=True)
idle = sp.Symbol("idle", positive=True)
RULE = Condition(sp.Ne(k, 7), k, r"7 is unlucky */ </script><b> ??/ \ ")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    arguments = [Argument(x, "<i>place", "m", at_most=3), Argument(k), Argument(idle)]
    share, ratio = sp.Symbol("lambda"), sp.Piecewise((x / k, x > 0), (0, True))
    formulas = [
        Formula("f", x * share, arguments, where={share: ratio}, conditions=[RULE], unit="N"),
        Formula("g", x / 3, arguments[:1], evidence=Evidence.approximation("5 %")),
        Formula("wave", sp.besselj(0, idle), arguments[2:]),
    ]
    return closedform.derive(Derivation("sample", formulas), tmp_path_factory.mktemp("out")).files[
        2
    ]


def test_values_and_messages(report, tmp_path):
    script = """return [
        enter({x: 2, κ: 2}).result, enter({x: 9}).result, enter({x: "2,5"}).result,
        enter({x: 1, κ: 7}).result, enter({κ: 1, "curve-from": 2, "curve-to": 1}).remark,
        enter({"curve-from": 4, "curve-to": 5}).remark, enter({"curve-to": "end"}).remark,
        all(".fields label").map((label) => label.textContent), enter({"result-of": "g"}).result,
    ]"""
    assert in_browser(report, script, tmp_path) == [
        "f = 2 N",
        "x = 9, but its range is -1e30 <= x <= 3",
        "x is no number. Write it like 2.5 or 2.1e11.",
        f"κ = 7, but {RULE.rule.strip()}",
        "The curve runs from 2 to 1, but its end must lie beyond its start.",
        "The function has no value for x from 4 to 5.",
        "An end of the curve is no number. Write it like 2.5 or 2.1e11.",
        ["x<i>place [m]", "κ"],
        "g ≈ 0.333",
    ]
    assert "lacks wave: it cannot compute Bessel functions" in report.read_text("utf-8")


def test_the_address_restores_what_was_typed(report, tmp_path):
    script = 'enter({x: 1.5, "result-of": "g", "curve-to": 2}); return location.search'
    query = in_browser(report, script, tmp_path)
    script = 'return [enter({}).result, one("[name=curve-to]").value]'
    assert in_browser(report, script, tmp_path, query) == ["g ≈ 0.5", "2"]


def test_the_buttons_copy_a_formula_with_its_definitions(report, tmp_path):
    script = """const texts = [];
        navigator.clipboard.writeText = async (text) => texts.push(text);
        all(".copy button").slice(0, 2).forEach((button) => button.click());
        return texts"""
    (latex, python), names = in_browser(report, script, tmp_path), {}
    assert r"\lambda = \begin{cases}" in latex
    exec(python, names)
    assert names["f"].subs({x: 3, k: 2}) == sp.Rational(9, 2)
