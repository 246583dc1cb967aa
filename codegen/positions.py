"""Lets a position that misses an end or a node by a few roundings count as at it.

People type 50.4 for 20.1 + 30.3, which are different floats.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import sympy as sp

from ..derivations.records.formula import Argument, Condition, Formula, Position
from ..derivations.records.ranges import further_conditions, range_rule
from ..evaluation.terms import symbols_in
from .program import BINDERS, Inside, Program, rebuilt
from .rewriting import rewritten


def with_wide_nodes(formula: Formula) -> Formula:
    """Return the formula in which a position that is compared with a node is at it, if near."""
    slacks = {position.symbol: position.slack for position in _positions(formula.arguments)}

    @cache
    def widened(node: sp.Basic) -> sp.Basic:
        if node.is_Atom or isinstance(node, BINDERS):
            return node
        if isinstance(node, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            test = node if node.lhs in slacks else node.reversed
            if test.lhs in slacks and test.rhs != 0:
                towards_a_tie = 1 if isinstance(test, sp.Lt | sp.Ge) else -1
                moved = test.lhs + towards_a_tie * slacks[test.lhs]
                return test.func(moved, test.rhs, evaluate=False)
        return rebuilt(node, widened)

    if not any(position.has_nodes for position in _positions(formula.arguments)):
        return formula
    where = {symbol: widened(sp.S(value)) for symbol, value in formula.where.items()}
    return replace(formula, expression=widened(sp.S(formula.expression)), where=where)


def as_given(argument: Argument) -> Argument:
    """Return what a caller may give for the argument: a position's ends are a little wider."""
    if not _positions([argument]):
        return argument
    assert isinstance(argument, Position)
    low, high, slack = argument.at_least, argument.at_most, argument.slack
    return Argument(
        sp.Symbol(f"given {argument.symbol.name}", **argument.symbol.assumptions0),
        at_least=None if low is None else low - slack,
        above=argument.above,
        at_most=None if high is None else high + slack,
        below=argument.below,
    )


def call_conditions(formula: Formula) -> list[Condition]:
    """Return what a call must meet beyond the `float_limits` of its arguments as given."""
    meant = {as_given(a).symbol: a for a in _positions(formula.arguments)}
    given = replace(formula, arguments=list(map(as_given, formula.arguments)))
    places = {*meant, *(position.symbol for position in meant.values())}
    conditions = further_conditions(given)
    # A position is not blamed where the parameters leave it no room.
    conditions.sort(key=lambda condition: condition.argument in places)
    return [
        Condition(c.holds, meant[c.argument].symbol, range_rule(meant[c.argument]))
        if c.argument in meant
        else c
        for c in conditions
    ]


def clipped(program: Program, arguments: Sequence[Argument]) -> Program:
    """Return the program that takes positions as given, and moves them inside their ends."""
    pending, definitions = _positions(arguments), {}
    given = {position.symbol: as_given(position).symbol for position in pending}
    while pending:  # one position may be the limit of another
        unclipped = {position.symbol for position in pending}
        position = next(p for p in pending if unclipped.isdisjoint(symbols_in(sp.Tuple(*p.ends))))
        pending.remove(position)
        low = -sp.oo if position.at_least is None else position.at_least
        high = sp.oo if position.at_most is None else position.at_most
        definitions[position.symbol] = Inside(given[position.symbol], low, high)
    definitions = dict(rewritten(Program((), definitions, tuple(definitions))).definitions)
    parameters = tuple(given.get(symbol, symbol) for symbol in program.parameters)
    return Program(parameters, definitions | dict(program.definitions), program.results).pruned()


def _positions(arguments: Sequence[Argument]) -> list[Position]:
    return [a for a in arguments if isinstance(a, Position) and a.slack != 0]
