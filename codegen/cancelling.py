"""Makes a derived formula give NaN where floats would lose its digits, for the slow path."""

import math
from functools import cache

import sympy as sp

from ..derivations.records.formula import Certainly
from .program import Program, rebuilt

_MOST_CANCELLED = 100  # the terms' size over their sum
_EXACT = 2**53 // _MOST_CANCELLED  # well below where floats begin to skip whole numbers
_LARGEST_INDEX = 1e10


def only_if(program: Program, in_floats: sp.Basic | None) -> Program:
    """Return the program of one result, or of NaN where the condition is false."""
    if in_floats is None:
        return program
    # With a name for each side, SymPy does not multiply out the cases in the test.
    sides = sp.ordered({x for test in in_floats.atoms(sp.Rel) for x in test.args if x.args})
    names = {side: sp.Symbol(f"side {k}", real=True) for k, side in enumerate(sides)}

    def renamed(node: sp.Basic) -> sp.Basic:
        return names.get(node) or rebuilt(node, renamed)

    definitions = {**program.definitions, **{name: side for side, name in names.items()}}
    return Program(program.parameters, definitions, (_if(renamed(in_floats), program.results[0]),))


def with_checked_wholes(program: Program) -> Program:
    """Return the program in which a polynomial of whole numbers is NaN where it cancels.

    (n - i)**4, once it is multiplied out, has no digit left at n = i = 1e5.
    """

    @cache
    def checked(node: sp.Basic) -> sp.Basic:
        if node.is_Atom or node.is_Relational:
            return node
        if node.is_Add and _bound(node) < math.inf and _may_cancel(node):
            limits = (_EXACT, _MOST_CANCELLED * sp.Abs(node, evaluate=False))
            tests = (Certainly(sp.Le(_size(node), limit, evaluate=False)) for limit in limits)
            return _if(sp.Or(*tests, evaluate=False), node)
        return rebuilt(node, checked)

    definitions = {symbol: checked(value) for symbol, value in program.definitions.items()}
    return Program(program.parameters, definitions, tuple(map(checked, program.results)))


def _if(holds: sp.Basic, value: sp.Expr) -> sp.Expr:
    return sp.Piecewise((value, holds), (sp.nan, True), evaluate=False)


@cache
def _bound(node: sp.Basic) -> float:
    """Return how large a polynomial of whole numbers can be, or infinity for anything else."""
    if node.is_Atom:
        return (
            abs(float(node))
            if node.is_Rational
            else _LARGEST_INDEX
            if node.is_integer
            else math.inf
        )
    if node.is_Add or node.is_Mul:
        return (sum if node.is_Add else math.prod)(map(_bound, node.args))
    if node.is_Pow and node.exp.is_Integer and 0 < node.exp < 30:
        return math.prod([_bound(node.base)] * int(node.exp))
    if node.is_Pow and node.base == -1:
        return 1.0
    return _bound(node.args[-1]) if isinstance(node, sp.Mod | sp.floor) else math.inf


def _may_cancel(node: sp.Expr) -> bool:
    """One large term among small ones is either exact or far outweighs them."""
    if _bound(node) <= _EXACT or not (node.is_Add or node.is_Mul or node.is_Pow):
        return False
    large = [part for part in node.args if _bound(part) > _EXACT]
    has_one_sign = all(x.is_nonnegative for x in large) or all(x.is_nonpositive for x in large)
    return (node.is_Add and len(large) > 1 and not has_one_sign) or any(map(_may_cancel, large))


def _size(node: sp.Expr) -> sp.Expr:
    """Return what its rounding error is proportional to."""
    if not _may_cancel(node):
        return node if node.is_nonnegative else sp.Abs(node, evaluate=False)
    return node.func(*map(_size, node.args))
