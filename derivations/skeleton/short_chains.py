"""Gives cases of their own to the instances that are too short for a chain's closed form."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from ..algebra.tidying import Cases, piecewise
from ..records.exact import evaluate_exact
from ..records.formula import Argument, Formula, Step
from ..records.tridiagonal import Cell, Tridiagonal
from .draft import Draft
from .induction import Induction
from .mohr import ForceGroup
from .stretches import require
from .three_term import ThreeTerm

MOST_WRITTEN_OUT = 6  # cells of such an instance
_METHOD = (
    "The redundants are a polynomial in the cell's number, plus powers of the root r of their "
    "recurrence. These die away from both ends, and from each cell where the polynomial leaves a "
    "rest e of the gap."
)


class Wanted(NamedTuple):
    """A sum over the redundants: as it is solved numerically, and from the three-term solution.

    For a force, `force_group` and `indices` say at which bars it is tried.
    """

    numerical: Tridiagonal
    closed: Callable[[ThreeTerm], sp.Expr]
    force_group: ForceGroup | None = None
    indices: tuple[str, ...] = ()


def closed_total(
    wanted: Wanted, equations_in: Callable[[Draft, bool], ThreeTerm], draft: Draft
) -> sp.Expr:
    """Return the sum in closed form, with as few cases for short instances as will do."""
    trials = []
    for joins_left in (False, True):
        equations = equations_in(draft.copy(), joins_left)
        closed = wanted.closed(equations)
        trials.append((_exceptions(wanted, closed, equations), closed, equations))
        if not trials[-1][0]:
            break
    exceptions, closed, equations = min(trials, key=lambda trial: len(trial[0]))
    draft.adopt(equations.draft)
    draft.conditions += [x for x in equations.conditions() if x not in draft.conditions]
    if not any(step.text == _METHOD for step in draft.steps):
        draft.steps.append(Step(_METHOD))
    return piecewise([*exceptions, (closed, sp.true)])


def _exceptions(wanted: Wanted, closed: sp.Expr, equations: ThreeTerm) -> Cases:
    """Try the closed form, to 25 digits, on each instance in which its special cells may meet."""
    mohr, notation, induction = equations.mohr, equations.mohr.notation, equations.mohr.induction
    assert isinstance(induction, Induction)
    general = {x: notation.truss.general_values.get(x, 1.3) for x in notation.symbols.values()}
    where = notation.roots.where | equations.draft.where
    formula = Formula("", closed, list(map(Argument, general)), where=where)
    last = equations.stretches.regular_from
    cases = []
    for n in range(notation.truss.n_min, min(last, induction.n_max or last) + 1):
        (sample,) = induction.samples(n)
        bars = (
            [()]
            if wanted.force_group is None
            else [i for i, _ in mohr.readings(sample, wanted.force_group)]
        )
        for indices in () if sample.motion else bars:
            inputs = {symbol.name: float(value) for symbol, value in general.items()}
            inputs |= dict(zip(("n", *wanted.indices), (n, *indices), strict=True))
            found, true = (
                evaluate_exact(formula, inputs, 30, x) for x in (closed, wanted.numerical)
            )
            if not abs(found - true) <= 1e-25 * (1 + abs(true)):
                count = int(evaluate_exact(formula, inputs, 15, wanted.numerical.args[3]))
                value = _eliminated(wanted.numerical, {notation.n: n}, count)
                cases.append((value, sp.Eq(notation.n, n)))
                break
    return cases


def _eliminated(total: Tridiagonal, given: dict[sp.Symbol, int], count: int) -> sp.Expr:
    """Gauss's elimination, A = L D L^T, gives the sum as that of (L^-1 w)(L^-1 g)/D."""
    require(count <= MOST_WRITTEN_OUT)
    body, t = total.args[:2]
    result = load = weight = multiplier = eliminated = sp.S.Zero
    for number in range(1, count + 1):
        values = {symbol: sp.Integer(x) for symbol, x in (given | {t: number}).items()}
        cell = Cell.unpacked(body.xreplace(values))
        pivot, coupling = cell.blocks[0][0] - eliminated, cell.blocks[1][0]
        load, weight = cell.load[0] - multiplier * load, cell.weight[0] - multiplier * weight
        result += load * weight / pivot
        multiplier, eliminated = coupling / pivot, coupling**2 / pivot
    return result
