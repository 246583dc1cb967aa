"""What a reader sees first, and how prose and equations are set."""

import ast
import json
import tomllib

import pytest
import sympy as sp
from support import ROOT

from closedform import Argument, Derivation, Formula, Step
from closedform.derivations.records.radicals import gathered
from closedform.problems.truss.symbolic.transcript import expression_of, text_of
from closedform.publish.clipboard import Clipboard
from closedform.publish.gallery import card_formula
from closedform.publish.main_formulas import _KNOWN_FOR
from closedform.publish.notation import prose_symbols, result_symbol
from closedform.publish.page import Page, Paragraph
from closedform.publish.rendering import html_fragment, latex_report, rst_text
from closedform.workbench.entries import catalogue
from closedform.workbench.shipped import listings

x, w, a, p_a, m, lam = sp.symbols("x w a p_a m lambda")


def test_symbols_in_prose_are_set_as_mathematics_and_words_are_not():
    formula = Formula("f", x, [Argument(s) for s in (x, a, p_a, m, lam)])
    text = "With p_a and lambda, a mass m of 3 m [kg/m] at x. Source: x"
    page = Page("", [Paragraph(text)], symbols=prose_symbols(Derivation("d", [formula])))
    assert r"With $p_{a}$ and $\lambda$, a mass $m$ of 3 m {[}kg/m{]} at $x$." in latex_report(page)
    assert html_fragment(page).count('class="math"') == rst_text(page).count(":math:") == 4


def test_a_result_takes_a_customary_symbol_that_is_free():
    assert result_symbol(Formula("sag", x, [Argument(x)], symbol="w u")).name == "w"
    assert result_symbol(Formula("sag", w, [Argument(w)], symbol="w u")).name == "u"
    assert result_symbol(Formula("deflection", x, [Argument(x)])) == "deflection"


def test_roots_of_positive_factors_share_one_sign():
    g, k, n = sp.symbols("g k n", positive=True)
    (line,) = Step("", 3 * sp.sqrt(g * k / n) * sp.sqrt(x)).latex()
    assert line == r"3\,\sqrt{x}\,\sqrt{\frac{g\,k}{n}}"
    assert Step("", x / sp.root(g * k, 4)).latex() == [r"\frac{x}{\sqrt[4]{g\,k}}"]
    assert Step("", sp.root(k / (4 * g), 4)).latex() == [r"\sqrt[4]{\frac{k}{4\,g}}"]
    assert gathered(product := sp.sqrt(x) * sp.sqrt(w)) == product  # both may be negative


def test_cases_follow_their_factor():
    (line,) = Step("", sp.Piecewise((1, (x > 0) & (w > 0)), (2, True)) * a / m).latex()
    assert line.startswith(r"\frac{a}{m} \begin{cases}")
    assert r"w > 0 \text{ and } x > 0" in line


def test_a_card_defines_its_symbols_or_says_that_it_does_not():
    def card(**where):
        where = {sp.Symbol(name): value for name, value in where.items()}
        formula = Formula("f", sum(where), [Argument(x)], where=where)
        return html_fragment(
            Page("", list(card_formula(Derivation("d", [formula]), Clipboard("d"))))
        )

    assert r"\mathrm{f} = x^{2} + x" in card(b=x**2, c=x)
    text = card(b=x**2, c=sum(sp.sin(k * x) for k in range(20)))
    assert "b = x^{2}" in text
    assert "The page gives c." in text


def test_the_chosen_main_formulas_exist():
    for module, names in _KNOWN_FOR.items():
        assert {f"{module}.{name}" for name in names} <= {x.name for x in listings(module)}


def test_every_entry_has_keywords():
    assert set(tomllib.loads((ROOT / "docs" / "keywords.toml").read_text("utf-8"))) == set(
        catalogue()
    )


def test_a_certificates_text_is_read_back_for_its_page():
    i, n = sp.symbols("i n")
    force = a * sp.Piecewise(
        (-i / 2, sp.Eq(sp.Mod(i, 4), 1) & (i <= n)), (sp.sqrt(2) * sp.pi, True)
    )
    assert expression_of(text_of(force)) == force


def test_the_derivative_of_a_product_has_its_brackets():
    f, g = sp.Function("f")(x), sp.Function("g")(x)
    (line,) = Step("", sp.Derivative(f * g, x)).latex()
    assert line.startswith(r"\frac{d}{d x} \left(f")


def test_a_long_operator_stays_on_the_left():
    u = sp.Function("u")(x)
    operator = sum(sp.Symbol(f"c_{k}") * u.diff(x, k) for k in range(1, 9))
    (line,) = Step("", (operator, w)).latex()
    assert line.endswith(r"= w \end{aligned}")


@pytest.mark.slow
def test_the_notebook_runs_and_shows_a_sketch_and_formulas(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, shown = {}, []
    for cell in json.loads((ROOT / "examples" / "own_truss.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            *statements, last = ast.parse("".join(cell["source"])).body
            exec(ast.unparse(ast.Module(statements, [])), names)
            shown.append(eval(ast.unparse(last), names))
    result, formula, sags = shown
    assert all(part in result._repr_html_() for part in ("<img", r"\frac", "stayed.sag_tip(n="))
    assert formula._repr_latex_().startswith("$$")
    assert sags[0] == pytest.approx((3**3 + 5**3) / 4**2)
