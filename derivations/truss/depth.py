"""The depth at which a displacement is least: where its slope by the depth changes sign."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import sympy as sp

from ...evaluation.terms import needed_definitions
from ...problems.truss.growth import PanelSpan
from ..algebra.tidying import written_out_in
from ..records.exact import evaluate_exact
from ..records.formula import Condition, Evidence, Formula, Root, Step
from ..skeleton.notation import NARROW, Notation
from ..skeleton.samples import load_unit
from ..skeleton.space import EA, P

REACH = 10**9  # the search runs from 1/REACH to REACH times another length


def best_depths(
    formula: Formula, probe: str, case: str, notation: Notation, span: PanelSpan | None
) -> Iterator[Formula]:
    """Yield a formula for each length along the displacement that has one best value."""
    truss = notation.truss
    axes = {axis for axis, _ in truss.displacements[probe].vector}
    names = {
        x.name for axis, unit in truss.slots if axis in axes for x in truss.units[unit].free_symbols
    }
    is_closed = formula.scale is None and not any(x.has(sp.Sum) for x in formula.where.values())
    is_plain = load_unit(truss, case) == P and not truss.parameters and not truss.springs
    if not (
        is_closed and is_plain and notation.induction.space.is_scaled and len(notation.lengths) > 1
    ):
        return
    for depth in notation.lengths:
        if depth.name in names and depth.name != (span and span.length):
            value, _ = written_out_in(depth, formula.expression, formula.where)
            value = value.xreplace({P: 1, EA: 1})
            slope = value.diff(depth)
            if _has_one_valley(formula, value, slope, depth, notation):
                yield _best(formula, slope, depth, notation)


def _has_one_valley(
    formula: Formula, value: sp.Expr, slope: sp.Expr, depth: sp.Symbol, notation: Notation
) -> bool:
    instances = [sample.instance for sample in notation.induction.representatives()]
    ones = {argument.symbol.name: 1 for argument in formula.arguments}
    for instance in {*instances[len(instances) // 2 :][:2], instances[-1]}:
        inputs = ones | dict(zip(notation.truss.counters, instance, strict=True))
        points = [inputs | {depth.name: 6.0**k} for k in range(-4, 7)]
        rises = (evaluate_exact(formula, point, 15, slope) > 0 for point in points)
        if [rising for rising, _ in groupby(rises)] != [False, True]:
            return False
        if any(evaluate_exact(formula, point, 15, value) <= 0 for point in points):
            return False
    return True


def _best(formula: Formula, slope: sp.Expr, depth: sp.Symbol, notation: Notation) -> Formula:
    other = next(length for length in notation.lengths if length != depth)
    draft = notation.draft()
    draft.taken.update(map(str, formula.where))
    x = draft.symbol("x", positive=True)
    root = Root(slope.xreplace({depth: x}), x, other / REACH, other * REACH)
    falls = sp.Lt(slope.xreplace({depth: other / REACH}), 0, evaluate=False)
    low, high = NARROW
    arguments = [
        replace(a, at_least=low, at_most=high)
        if a.symbol in (*notation.lengths, *notation.factors)
        else a
        for a in formula.arguments
        if a.symbol not in (depth, P, EA)
    ]
    conditions = [condition for condition in formula.conditions if not condition.holds.has(depth)]
    text = f"The slope of {formula.name} by {depth} is zero at a minimum; {x} stands for {depth}."
    return Formula(
        f"{formula.name}_best_{depth}",
        root,
        arguments,
        meaning=f"the {depth} at which {formula.name} has its minimum",
        unit="m",
        symbol=f"{depth}_best",
        role="side",
        evidence=Evidence.numerical(f"root of the slope of a formula {formula.evidence.text}"),
        where=needed_definitions(formula.where, root),
        conditions=[
            *conditions,
            Condition(
                falls, arguments[0].symbol, f"{formula.name} must fall as {depth} grows from zero"
            ),
        ],
        steps=[Step(text)],
    )
