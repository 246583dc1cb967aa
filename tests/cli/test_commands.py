import json

import pytest
import sympy as sp

import closedform

TOP = "sprengel.deflection_top"
POINT = ["n=3", "a=3", "h=4", "P=1", "EA=1"]


def test_eval(run):
    assert run("eval", TOP, *POINT) == (0, "385.84375\n", "")
    assert run("eval", TOP, *POINT[:-1], "EA=1/2")[1] == "771.6875\n"


def test_list_has_a_line_for_each_function(run):
    lines = run("list")[1].splitlines()
    assert len(lines) == len(closedform.list_functions())
    assert any(line.startswith(f"{TOP}(n, a, h, P, EA, k_c, k_h)  ") for line in lines)


def test_show(run):
    assert "Evidence: proved for every n >= 2" in run("show", TOP)[1]
    assert r"\frac" in run("show", TOP, "--latex")[1]
    assert "r = sqrt(3) - 2" in run("show", "continuous.moment_full")[1]  # a step that is shared
    formula = closedform.show(TOP)
    values = dict(zip((a.symbol for a in formula.arguments), [3, 3, 4, 1, 1, 1, 1], strict=True))
    assert formula.written_out().subs(values) == sp.Rational("385.84375")
    assert formula._repr_latex_().startswith("$$")


def test_help_lists_every_command(run):
    code, output, _ = run("--help")
    assert code == 0
    assert all(f"\n  {name} " in output for name in ("build", "derive", "draw", "mesh", "train"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["biuld"], "Did you mean 'build'"),
        (["verify", "sprengle"], "Did you mean 'sprengel'"),
        (["show", "sprengel.deflection_tp"], f"Did you mean '{TOP}'"),
        (["show"], "Missing argument"),
        (["list", "--all"], "--all"),
        (["eval", TOP, "n=3"], "also needs a=... h=... P=... EA=..."),
        (["eval", TOP, *POINT, "ea=1"], "Did you mean 'EA'"),
        (["eval", TOP, *POINT, "n=4"], "n is given twice"),
        (["eval", TOP, "n=2.5", *POINT[1:]], "n = 2.5, but its range is the whole numbers"),
        (["eval", TOP, "n=2,5"], "is no number"),
        (["eval", TOP, "3"], "is no assignment"),
        (["derive", "absent.toml"], "cannot read absent.toml"),
        (["derive", "."], "cannot read ."),
    ],
)
def test_bad_input_gives_one_line_and_exit_2(run, arguments, cause):
    code, output, errors = run(*arguments)
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors


@pytest.mark.slow
def test_verify_as_json(run):
    code, output, _ = run("verify", "sloshing", "--json")
    report = json.loads(output)
    assert (code, report["passed"]) == (0, True)
    assert {function["status"] for function in report["modules"][0]["functions"]} == {"verified"}


@pytest.mark.slow
def test_export_gives_exact_values_and_decks(run, tmp_path):
    assert run("export", "two_span", "--out", "case")[0] == 0
    case = json.loads((tmp_path / "case" / "two_span.json").read_text())
    point = case["functions"]["deflection_bottom"]["points"][-1]
    assert closedform.evaluate("two_span.deflection_bottom", **point["inputs"]) == point["value"]
    assert "*NODE" in (tmp_path / "case" / case["decks"][0]["file"]).read_text()
