"""Parts a formula from its evaluation, where that takes no more than leaving out the tactics."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from ...evaluation.terms import needed_definitions
from ..algebra.shortening import factored, length, replaced
from .formula import Derivation, Formula
from .recurrence import Recurrence, Repeated, plain_sum
from .root import Root
from .tridiagonal import Tridiagonal

_PLAIN_FORMS: dict[str, Callable[..., sp.Basic]] = {
    "Certainly": lambda holds: holds,
    "UnevaluatedExpr": lambda x: x,
    "fma": lambda a, b, c: a * b + c,
    "expm1": lambda x: sp.exp(x).rewrite(sp.Pow) - 1 if x.has(sp.log) else sp.exp(x) - 1,
    "log1p": lambda x: sp.log(min(1 + x, factored(1 + x), key=length)),
    "Sum": plain_sum,
}


def with_plain_formulas(derivation: Derivation) -> Derivation:
    return replace(derivation, formulas=list(map(_parted, derivation.formulas)))


def _parted(formula: Formula) -> Formula:
    if formula.evaluation:
        return formula
    steps = formula.definitions_for(formula.printed)
    expression = without_tactics(formula.printed)
    where = {symbol: without_tactics(value) for symbol, value in steps.items()}
    for symbol in [symbol for symbol, value in where.items() if value.is_Atom]:  # needs no name
        own = {symbol: where.pop(symbol)}
        expression, where = (
            replaced(expression, own),
            {s: replaced(x, own) for s, x in where.items()},
        )
    sums = sorted(sp.Tuple(expression, *where.values()).atoms(Tridiagonal), key=sp.default_sort_key)
    if (
        not sums
        and formula.textbook is None
        and (expression, where) == (formula.printed, formula.where)
    ):
        return formula
    equations: list[Repeated] = []
    for node in sums:
        taken = {
            *formula.symbols,
            *(x.base.name for e in equations for x in e.item.atoms(sp.Indexed)),
        }
        total, own = node.as_recurrence(taken)
        equations += own
        expression = expression.xreplace({node: total})
        where = {symbol: value.xreplace({node: total}) for symbol, value in where.items()}
    return formula.shown_as(expression, where, Recurrence(tuple(equations)) if equations else None)


def without_switches(formula: Formula, plain: Mapping[sp.Symbol, sp.Expr]) -> Formula:
    """Return it with these steps as a reader is shown them, in place of their series."""
    where = {symbol: without_tactics(x) for symbol, x in {**formula.where, **plain}.items()}
    return formula.shown_as(without_tactics(formula.printed), where)


@lru_cache(maxsize=2**14)
def without_tactics(node: sp.Basic) -> sp.Basic:
    """Return an equal expression, without what only serves floats."""
    if node.is_Atom:
        return node
    operands = tuple(map(without_tactics, node.args))
    if (form := _PLAIN_FORMS.get(type(node).__name__)) and (
        type(node) is not sp.Sum or operands != node.args
    ):
        return form(*operands)
    if operands == node.args:
        return node
    if isinstance(node, sp.Piecewise | sp.Rel) or (node.is_Mul and len(operands) == 2):
        return node.func(*operands, evaluate=False)
    return node.func(*operands)


def foreign_classes(parts: Iterable[sp.Basic]) -> Iterator[str]:
    """Yield the names of the classes that keep expressions from being plain SymPy."""
    for node in sp.Tuple(*parts).atoms(sp.Basic):
        home = type(node).__module__ or ""
        if home.startswith("closedform") and not isinstance(node, Root):
            yield type(node).__name__


def is_plain(formula: Formula, part: sp.Basic) -> bool:
    """Whether a part of its evaluation, such as a condition, is plain and names no step."""
    has_steps = needed_definitions(formula.computed.where, part)
    return not has_steps and not any(foreign_classes([without_tactics(sp.S(part))]))
