"""closedform derive on a user's Python file."""

import pytest
from support import ROOT

import closedform

HEAD = """\
import sympy as sp
from closedform.derivations import Argument, Formula, Step
from closedform.verify import Check, Convergence
x = sp.Symbol("x", positive=True)
"""
SQUARE = 'square = Formula("square", x**2, [Argument(x)])\n'


@pytest.fixture
def derive(run, tmp_path):
    def derive(body, encoding="utf-8", out="out"):
        (tmp_path / "mine.py").write_text(HEAD + body, encoding=encoding)
        return run("derive", "mine.py", "--out", out)

    return derive


@pytest.mark.slow
def test_the_worked_example(tmp_path):
    result = closedform.derive(ROOT / "examples" / "propped_cantilever.py", tmp_path)
    assert [file.suffix for file in result.files if file.is_file()] == [".py", ".tex", ".html"]
    assert [function.status for function in result.verdict.functions] == ["verified"]
    assert result.functions.deflection(2, 2, 1, 0, 3) == 3 * 2**4 / 8


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_unchecked_formulas_are_marked_unverified(derive, tmp_path, encoding):
    code, output, _ = derive(SQUARE, encoding)
    assert (code, "unverified: square has no check" in output) == (0, True)
    for suffix in ("py", "html", "tex"):
        assert "unverified" in (tmp_path / "out" / f"mine.{suffix}").read_text("utf-8")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (SQUARE + 'c = Check("square", {"x": 3}, 9.1)', "gives 9 at x = 3"),
        (SQUARE + 'c = Check("square", {"x": -3}, 9)', "refuses a checked point"),
        (
            SQUARE + 'c = Check("square", {"x": 3}, Convergence([1, 2, 4], [9.4, 9.2, 9.1], 2),'
            " tolerance=0.1)",
            "converges with order 1.00, not 2",
        ),
        (
            'f = Formula("f", (1 - sp.cos(x)) / sp.Sum(x**2, (sp.Dummy(), 1, 1)), [Argument(x)])\n'
            'c = Check("f", {"x": 1e-4}, 0.5, tolerance=1e-3)',
            "rounding error",
        ),
        (
            'f = Formula("f", x**2, [Argument(x)], textbook=x**3)\nc = Check("f", {"x": 3}, 9)',
            "printed form differs",
        ),
    ],
)
def test_a_failed_check_writes_the_report_and_no_module(derive, tmp_path, body, cause):
    code, _, errors = derive(body)
    assert (code, cause in errors) == (1, True)
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["mine.html"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "defines no Formula"),
        ("y = (", "mine.py, line 5: SyntaxError"),
        ("y = z", "mine.py, line 5: NameError"),
        ('f = Formula("f", sp.zeta(x), [Argument(x)])', "f: zeta cannot be compiled"),
        (SQUARE + 'c = Check("sqare", {"x": 3}, 9)', "Did you mean 'square'"),
        (SQUARE + 'c = Check("square", {"y": 3}, 9)', "wrong inputs"),
        (SQUARE + 'c = Check("square", {"x": []}, [])', "could not fail"),
        (SQUARE + 'c = Check("square", {"x": [1, 2]}, [1, 4, 9])', "bad values"),
        (SQUARE + "def verify(functions): return [True]", "which is no Check"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(derive, tmp_path, body, cause):
    code, _, errors = derive(body)
    assert (code, errors.count("\n"), cause in errors) == (2, 1, True)
    assert not (tmp_path / "out").exists()


def test_the_users_own_file_is_never_overwritten(derive, tmp_path):
    code, _, errors = derive(SQUARE, out=".")
    assert (code, "closedform did not write it" in errors) == (2, True)
    assert (tmp_path / "mine.py").read_text() == HEAD + SQUARE


def test_text_stays_text_in_the_reports(derive, tmp_path):
    body = r"""
text = r"<script>alert(1)</script> \input{secret} 100% $x_1$"
y = sp.Symbol(r"\input{secret}<script>alert(1)")
f = Formula("f", x + y, [Argument(x, text), Argument(y)], meaning=text, steps=[Step(text, y)])
"""
    assert derive(body)[0] == 0
    assert "<script>alert" not in (tmp_path / "out" / "mine.html").read_text("utf-8")
    latex = (tmp_path / "out" / "mine.tex").read_text("utf-8")
    assert r"\input" not in latex
    assert r"100\% \$x" in latex
