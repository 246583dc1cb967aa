import pytest
import sympy as sp

from closedform.derivations.records.substitution import confirm
from closedform.verify.printed import rounded_or_cut
from closedform.workbench.judging.published import compare_figure


def test_a_solution_with_a_slip_is_not_confirmed():
    x = sp.Symbol("x")
    confirm("it is harmonic", sp.sin(x).diff(x, 2) + sp.sin(x))
    with pytest.raises(ArithmeticError, match="it is harmonic"):
        confirm("it is harmonic", sp.S.Zero, sp.sin(2 * x).diff(x, 2) + sp.sin(2 * x))


@pytest.mark.parametrize(
    ("computed", "agrees", "passes"),
    [
        (0.15404, True, True),
        (0.15407, False, True),
        (0.15411, False, False),
        (0.15393, False, False),
    ],
)
def test_only_cutting_off_excuses_a_last_digit(computed, agrees, passes):
    result = compare_figure(rounded_or_cut("fit", "0.1540", computed))
    assert (result.agrees, result.as_declared) == (agrees, passes)
