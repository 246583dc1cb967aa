import numpy as np
import pytest
import sympy as sp

from closedform.codegen.files import load_module
from closedform.codegen.module import module_text
from closedform.derivations import Argument, Derivation, Formula, Root
from closedform.derivations.records.exact import evaluate_exact
from closedform.derivations.records.formula import Certainly
from closedform.derivations.records.routine import Routine, parts_of
from closedform.workbench.judging.branches import Coverage

x, u, v, c, t = sp.symbols("x u v c t", real=True)
n, y = sp.Symbol("n", integer=True, nonnegative=True), sp.Symbol("y")
TURN = Routine("turn", [t, u, v], {c: sp.cos(t)}, [c * u - sp.sin(t) * v, sp.sin(t) * u + c * v])
FOLD = Routine("fold", [u], {}, [sp.Piecewise((u, Certainly(u > 0)), (-2 * u, True))])
TURNED = Formula(
    "turned",
    FOLD.parts(TURN.parts(x, *parts_of(y, 2))[1])[0],
    [Argument(x), Argument(n)],
    where={y: TURN.repeated(n, x, 1, 0)},
)
ANGLE = Formula("angle", Root(TURN.parts(t, 1, 0)[1] - x, t, 0, 1), [Argument(x)])


def test_routines_repeat_nest_and_have_gradients(tmp_path):
    path = tmp_path / "turns.py"
    path.write_text(module_text(Derivation("turns", [TURNED, ANGLE])), encoding="utf-8")
    turns = load_module(path)
    for count, factor in ((0, 1), (3, 1), (14, -2)):
        expected = factor * np.sin(0.3 * (count + 1))
        assert turns.turned(0.3, count) == pytest.approx(expected, rel=1e-13)
        assert float(evaluate_exact(TURNED, {"x": 0.3, "n": count})) == pytest.approx(expected)
    assert turns.turned.gradient(0.3, 3)["x"] == pytest.approx(4 * np.cos(1.2))
    assert turns.angle(0.5) == pytest.approx(np.pi / 6)


def test_an_arm_in_a_routine_counts_for_every_function_that_shares_it():
    taken = set()
    first, second = Coverage(TURNED, taken), Coverage(TURNED, taken)
    first.follow([(0.3, 3)])
    assert first.unreached() == ["fold: otherwise, after u > 0"]
    second.follow([(0.3, 14)])
    assert first.unreached() == []
