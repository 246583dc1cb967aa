"""A user's names and letters reach the page as they were given."""

import shutil
import subprocess

import pytest
import sympy as sp

from closedform.derivations.records.typeset import equations_latex
from closedform.publish.page import Equation, Grid, Listing, Page, Paragraph
from closedform.publish.rendering import latex_report

NAMES = {
    "rebar": "rebar",
    "slabs": "slabs",
    "that": "that",
    "k_vertical": "k_{vertical}",
    "k_tbar": "k_{tbar}",
    "ETA": "ETA",
    "Alpha": "Alpha",
    "xbar": r"\bar{x}",
    "chiprime": r"\chi^{\prime}",
    "EA1": "EA_{1}",
    "N_theta": r"N_{\theta}",
    "Sigma_top_2": r"\Sigma_{top,2}",
    "delta_{1,1}": r"\delta_{1,1}",
    "delta_{1,P}_2": r"\delta_{1,P,2}",
    r"\hat{\omega}_n^2": r"\hat{\omega}^{2}_{n}",
    "Δx": r"{\Delta}x",
    "flèche": r"fl\text{è}che",
    "k_ферма": r"k_{\text{ферма}}",
    "lambda_": r"\mathrm{lambda\_}",
    "a__b": r"\mathrm{a\_\_b}",
    r"\input{x}": r"\mathrm{\backslash input\{x\}}",
}
TITLE = "The “Old Mill”, 30° \u2013 Ферма"
PAGE = Page(
    TITLE,
    [
        Paragraph("Ħamrun, Łódź, fle\u0300che, Việt: Δ ≤ 5 m², x₁ \u2212 1, 橋"),
        Listing("flèche(ферма)"),
        Grid("Пролёт", ["é"], [["ß"]]),
        *map(Equation, equations_latex([sp.Symbol(name) ** 2 for name in NAMES])),
    ],
)


@pytest.mark.parametrize(("name", "latex"), NAMES.items())
def test_names(name, latex):
    assert equations_latex([sp.Symbol(name)]) == [latex]


def test_the_names_of_functions():
    assert "{rebar}" in equations_latex([sp.Function("rebar")(sp.Symbol("x"))])[0]


def test_the_source_holds_every_letter():
    assert "The “Old Mill”, 30° \u2013 \\cyrillic{Ферма}" in latex_report(PAGE)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("engine", "lacking"), [("pdflatex", {"1EC7", "6A4B"}), ("xelatex", {"6A4B"})]
)
def test_a_report_compiles_and_warns_of_each_letter_that_it_lacks(tmp_path, engine, lacking):
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not installed")
    (tmp_path / "r.tex").write_text(latex_report(PAGE), encoding="utf-8")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "r.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    log = (tmp_path / "r.log").read_text("utf-8", "replace")
    assert run.returncode == 0, log[-2000:]
    assert "Missing character" not in log
    warned = {part[:4] for part in log.split("No font has U+")[1:]}
    has_cyrillic = "t2aenc" in log or engine == "xelatex"
    assert {code for code in warned if has_cyrillic or not code.startswith("04")} == lacking
