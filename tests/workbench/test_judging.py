"""The judge cannot be fooled by a narrow range, a wide one, or a branch that no check takes."""

from dataclasses import replace

import pytest
import sympy as sp
from support import compiled

from closedform import Argument, Check, Derivation, Formula, InputError, Limit, Refusal, Root
from closedform.verify import Unreached, Waiver
from closedform.workbench.judging.branches import Coverage
from closedform.workbench.judging.judge import judge

x, t = sp.symbols("x t", real=True)
L = sp.Symbol("L", positive=True)
n = sp.Symbol("n", integer=True)
RAMP = Formula("f", abs(x - 1) * L, [Argument(x, at_least=0, at_most=L), Argument(L)])
BOTH_SIDES = Check("f", {"x": [0.5, 2], "L": 4}, [2, 4])


def failures(formula, *findings, compiled_from=None):
    functions = compiled(Derivation("sample", [compiled_from or formula]))
    verdict = judge(Derivation("sample", [formula]), functions, findings, for_catalogue=True)
    return " ".join(verdict.failures)


def reaching(length):
    return replace(RAMP, arguments=[Argument(x, at_least=0, at_most=length), Argument(L)])


def test_a_range_is_held_to_the_limit_that_the_check_states():
    limit = Limit("x", 0, lambda point: point["L"])
    assert failures(RAMP, BOTH_SIDES, limit) == ""
    assert "gives a number at x = 4.000004" in failures(reaching(2 * L), BOTH_SIDES, limit)
    assert "refuses x = 3.999996" in failures(reaching(L / 2), BOTH_SIDES, limit)


def test_a_module_is_held_to_its_own_record():
    assert "past its stated limit" in failures(RAMP, BOTH_SIDES, compiled_from=reaching(2 * L))
    assert "inside its stated range" in failures(RAMP, BOTH_SIDES, compiled_from=reaching(L / 2))


def test_whole_limits_are_tried_at_the_last_and_the_next_number():
    formula, check = Formula("f", n, [Argument(n, above=1, at_most=9)]), Check("f", {"n": 3}, 3)
    assert failures(formula, check, Limit("n", 2, 9)) == ""
    assert "refuses n = 1," in failures(formula, check, Limit("n", 1, 9))
    assert "gives a number at n = 9," in failures(formula, check, Limit("n", 2, 8))


def test_refusals():
    assert failures(RAMP, BOTH_SIDES, Refusal("*", {"x": [-1, 5]}, "it is off the beam")) == ""
    assert "though it is odd" in failures(RAMP, BOTH_SIDES, Refusal("f", {"x": 3}, "it is odd"))
    for idle in (Refusal("f", {"y": 1}, ""), Refusal("g*", {"x": 1}, ""), Limit("y", 0)):
        with pytest.raises(InputError):
            failures(RAMP, BOTH_SIDES, idle)


def test_a_branch_is_reached_or_listed_with_its_reason():
    one_side = Check("f", {"x": [1, 2], "L": 4}, [0, 4])
    assert "no check reaches the branch f: x - 1 < 0 in Abs" in failures(RAMP, one_side)
    assert failures(RAMP, one_side, Unreached("f", "x - 1 < 0", "it is too short")) == ""


def test_the_two_kinds_of_model_are_counted_apart():
    named = replace(BOTH_SIDES, model="beam elements")
    assert "not marked as finite elements" in failures(RAMP, named)
    derivation = Derivation("sample", [RAMP])
    for is_fe, kind in ((True, "finite elements"), (False, "independent computation")):
        findings = [replace(BOTH_SIDES, finite_elements=is_fe), Waiver("no order")]
        verdict = judge(derivation, compiled(derivation), findings)
        assert [name for name, count in verdict.checked_against.items() if count] == [kind]
        assert (verdict.functions[0].evidence, verdict.waivers) == ("stated", ["no order"])


def test_only_what_decides_the_value_counts_as_reached():
    far = sp.Symbol("far")
    cases = sp.Piecewise((far, x > 9), (sp.Max(x, 2), x > 0), (sp.nan, True))
    coverage = Coverage(Formula("f", cases, [Argument(x)], where={far: abs(x - 20)}))
    assert coverage.follow([[1], [1.5], [2]]) == [0]
    assert coverage.unreached() == [
        "f: Max picks x",
        "f: x > 9",
        "far: x - 20 < 0 in Abs",
        "far: x - 20 > 0 in Abs",
    ]


def test_branches_inside_integrals_and_roots():
    value = sp.Integral(abs(t), (t, x, 2)) + Root(sp.Min(t, 2 * t) - x, t, -9, 9)
    coverage = Coverage(Formula("f", value, [Argument(x)]))
    coverage.follow([[1]])
    assert len(coverage.unreached()) == 2
    coverage.follow([[-1]])
    assert coverage.unreached() == []
