"""A file's own words for its symbols reach the docstrings and the report, as text."""

import html

import pytest

import closedform
from closedform.problems.errors import InputError
from closedform.problems.files import CATALOGUE, catalogue_problem, read_problem

KINDS = [("warren", "h"), ("footing", "b"), ("sphere", "phi"), ("roofed_tank", "f")]


def with_meanings(folder, name, meanings):
    lines = (CATALOGUE / f"{name}.toml").read_text("utf-8").splitlines()
    kept = [line for line in lines if not line.startswith("meanings")]
    (folder / "mine.toml").write_text("\n".join([f"meanings = {meanings}", *kept]), "utf-8")
    return folder / "mine.toml"


@pytest.mark.parametrize(("name", "symbol"), KINDS)
def test_every_kind_reads_them_alike(tmp_path, name, symbol):
    problem = read_problem(with_meanings(tmp_path, name, f'{{ {symbol} = " two\\n lines " }}'))
    assert problem.meanings == {symbol: "two lines"}
    for meanings, cause in [
        ('{ w = "width" }', "meanings: 'w' is no symbol of the file"),
        (f"{{ {symbol} = 3 }}", f"meanings, {symbol}: should be text in quotes"),
        (f'{{ {symbol} = " " }}', "from 1 to 120 characters"),
        (f'{{ {symbol} = "{"x" * 121}" }}', "from 1 to 120 characters"),
        (f'{{ {symbol} = "\\u0007" }}', "cannot be printed"),
        ('"depth"', "meanings: should be a table"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_problem(with_meanings(tmp_path, name, meanings))


def test_n_is_no_symbol_of_a_beam_without_it(tmp_path):
    with pytest.raises(InputError, match="'n' is no symbol"):
        read_problem(with_meanings(tmp_path, "footing", '{ n = "number of spans" }'))
    assert catalogue_problem("continuous").meanings["n"] == "number of spans"


def test_they_stay_text(tmp_path):
    text = r'</script> """ \input{z} 50% $'
    bracket = tmp_path / "bracket.toml"
    bracket.write_text(f"""
        name = "bracket"
        family = false
        lengths = ["a"]
        meanings.a = '{text}'
        bars = [{{ group = "tie", for = "i = 0 .. 1", from = [0, "i*a"], to = ["a", 0] }}]
        supports = [{{ for = "i = 0 .. 1", at = [0, "i*a"], fix = ["x", "y"] }}]
        loads.tip = [{{ at = ["a", 0], force = [0, -1] }}]
        displacements.drop = {{ at = ["a", 0], along = [0, -1] }}
    """)
    derived = closedform.derive(bracket, out=tmp_path)
    _, latex, report = (path.read_text("utf-8") for path in derived.files)
    assert text in derived.functions.drop_tip.__doc__
    assert r"\textbackslash{}input\{z\} 50\% \$" in latex
    assert text not in report
    assert text in html.unescape(report)
