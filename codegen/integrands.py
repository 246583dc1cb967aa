"""Stage 3c: an integrand as a function of the distance from a landmark, for the runtime's scan."""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ..evaluation.landmarks import quadratic_terms
from .program import BINDERS, Program, rebuilt


def may_peak(body: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether it is anything but a low polynomial in the variable and its sines and cosines."""
    calls = (call for call in body.atoms(sp.Function) if not isinstance(call, sp.sin | sp.cos))
    powers = (p for p in body.atoms(sp.Pow) if not (p.exp.is_Integer and 0 < p.exp <= 100))
    parts = (*calls, *powers, *body.atoms(sp.Min, sp.Max))
    return any(variable in part.free_symbols for part in parts)


def from_landmark(body: sp.Expr, variable: sp.Symbol, held: Sequence[sp.Symbol]) -> Program:
    """Return the body at landmark + distance, which keeps a small distance's digits.

    So x - c becomes (landmark - c) + distance, and a quadratic likewise.
    """
    distance, landmark = sp.symbols("distance landmark", cls=sp.Dummy, real=True)
    definitions: dict[sp.Symbol, sp.Expr] = {}

    def named(value: sp.Expr) -> sp.Symbol:
        symbol = sp.Dummy(f"{variable.name}_{len(definitions)}")
        definitions[symbol] = value
        return symbol

    @cache
    def shifted(node: sp.Basic) -> sp.Basic:
        if variable not in node.free_symbols:
            return node
        if node == variable:
            return named(landmark + distance)
        if node.is_Relational and node.rhs != 0:
            return node.func(shifted(node.lhs - node.rhs), 0, evaluate=False)
        is_simple = (
            node.is_Add and node.free_symbols <= {variable, *held} and not node.has(*BINDERS)
        )
        if is_simple and (terms := quadratic_terms(node, variable)):
            rate = terms[1] + 2 * terms[2] * landmark
            start = named(node.xreplace({variable: landmark}))
            return named(start + distance * (named(rate) + terms[2] * distance))
        return rebuilt(node, shifted)

    result = shifted(body)
    return Program((distance, landmark, *held), definitions, (result,))
