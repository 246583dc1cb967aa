"""Redundants that are left as a recurrence, frames, and powers of half an index."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import sympy as sp
from support import cases

from closedform.derivations.records.tridiagonal import Cell, Tridiagonal
from closedform.derivations.truss import derive_problem
from closedform.problems.files import read_problem
from closedform.problems.truss.certificate import Certificate
from closedform.verify.truss.proof import check
from closedform.workbench.proving import proved

pytestmark = pytest.mark.xdist_group("recurrences")
HERE = Path(__file__).parent
LATE = " + Piecewise((1, Eq(n, 777)), (0, True))"


@cache
def derived(name):
    truss = read_problem(next(HERE.glob(f"*/{name}.toml")))
    return truss, proved(truss, derive_problem(truss))


def changed(name, change):
    """Return the proof from a certificate whose table has been changed in place."""
    truss, derivation = derived(name)
    table = derivation.certificate.model_dump()
    change(table)
    return check(truss, Certificate.model_validate(table))


def with_cell(formula, change):
    """Return a formula whose sum over the recurrence has another cell."""
    ((symbol, node),) = [x for x in formula.where.items() if isinstance(x[1], Tridiagonal)]
    n, t = formula.arguments[0].symbol, node.args[1]
    late = sp.Piecewise((1, sp.Eq(n, 777) & sp.Eq(t, 400)), (0, True))
    cell = change(Cell.unpacked(node.args[0]), sp.Matrix([late]))
    return replace(
        formula, where={**formula.where, symbol: node.func(cell.packed(), *node.args[1:])}
    )


def blocks_plus(cell, late, *positions):
    return [x + late if k in positions else x for k, x in enumerate(cell.blocks)]


def test_the_evidence_says_that_the_recurrence_is_solved_numerically():
    for formula in derived("pontoons")[1].formulas:
        assert formula.evidence.text == (
            "proved for every n >= 1, as a sum over the redundants' recurrence, which is solved "
            "numerically by doubling in O(log n)"
        )


CELLS = {
    "diagonal": lambda x, late: x._replace(blocks=blocks_plus(x, late, 0), degree=-1),
    "coupling": lambda x, late: x._replace(blocks=blocks_plus(x, late, 3, 4), degree=-1),
    "one side": lambda x, late: x._replace(blocks=blocks_plus(x, late, 2), degree=-1),
    "band": lambda x, late: x._replace(blocks=x.blocks[:3]),
    "load": lambda x, late: x._replace(load=x.load + late, degree=-1),
    "weight": lambda x, late: x._replace(weight=x.weight + late, degree=-1),
    "twice the weight": lambda x, late: x._replace(weight=2 * x.weight),
    "ends": lambda x, late: x._replace(ends=[]),
    "group": lambda x, late: x._replace(group=1),
}


@pytest.mark.parametrize("function", ["dip_end", "force_web_end"])
@pytest.mark.parametrize("part", CELLS)
def test_a_recurrence_that_is_wrong_anywhere_is_not_proved(part, function):
    truss, derivation = derived("pontoons")
    formulas = [derivation["force_top_end"], with_cell(derivation[function], CELLS[part])]
    proof = proved(truss, replace(derivation, formulas=formulas)).proof
    assert (proof.proved, list(proof.failures)) == (["force_top_end"], [function])


def test_a_right_recurrence_is_proved_cell_by_cell_too():
    truss, derivation = derived("pontoons")
    formula = with_cell(derivation["force_web_end"], lambda x, _: x._replace(degree=-1, ends=[]))
    (formula,) = proved(truss, replace(derivation, formulas=[formula])).formulas
    assert formula.evidence.text.endswith("numerically cell by cell in O(n)")


@pytest.mark.parametrize(
    ("name", "text"),
    [("N", "{} - 1"), ("N", "{}" + LATE), ("q_X", "{}" + LATE), ("q_X", "{}**2"), ("t_0", "i")],
)
def test_the_rest_of_the_formula_is_checked(name, text):
    def change(table):
        where = table["claims"]["force_web_end"]["where"]
        where[name] = text.format(where[name])

    assert list(changed("pontoons", change).failures) == ["force_web_end"]


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x["loads"]["end"].update(is_released=False),
        lambda x: x["loads"]["end"]["bars"].__setitem__(0, "0" + LATE),
        lambda x: x["states"][0].update(count="n - 2"),
        lambda x: x["states"][0].update(count="n"),
        lambda x: x["states"][0].update(bars=[f"2*{text}" for text in x["states"][0]["bars"]]),
        lambda x: x["states"].append(x["states"][0]),
        lambda x: x["states"].clear(),
    ],
)
def test_wrong_rows_of_states_prove_nothing(change):
    assert not changed("pontoons", change).proved


def test_a_redundant_that_reaches_along_the_recurrence_is_proved():
    proof = derived("tied_pontoons")[1].proof
    assert (proof.failures, proof.not_rigid) == ({}, None)


@pytest.mark.parametrize("text", ["{}" + LATE, "0", "2*{}"])
def test_a_wrong_redundant_on_top_of_the_recurrence_is_rejected(text):
    def change(table):
        redundants = table["loads"]["end"]["redundants"]
        redundants[0] = text.format(redundants[0])

    proof = changed("tied_pontoons", change)
    assert not proof.proved
    assert all("compatibility" in str(fault) for fault in proof.failures.values())


@pytest.mark.slow
def test_a_frame_is_rigid_only_by_a_slanted_order():
    assert derived("corner")[1].proof.not_rigid is None
    for slant in ((), (0, -1)):
        assert changed("corner", lambda x, slant=slant: x["order"].update(slant=slant)).not_rigid


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    cases(
        ["triangular_tower", "pattern_loading", "many_spans", "portal"],
        thorough={"many_spans", "portal"},
    ),
)
def test_families_are_proved(name):
    proof = derived(name)[1].proof
    assert (proof.failures, proof.not_rigid) == ({}, None)
