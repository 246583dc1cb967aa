"""Exact algebra that lets terms cancel before they are rounded."""

from collections.abc import Callable
from math import comb, prod

import sympy as sp

_MOST_TERMS = 400  # of an expansion


def everywhere(expression: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """Apply the change to each part, from the inside out, but to no condition."""
    if expression.is_Atom:
        return expression
    if isinstance(expression, sp.Piecewise):
        cases = ((everywhere(value, change), holds) for value, holds in expression.args)
        return sp.Piecewise(*cases, evaluate=False)
    parts = tuple(everywhere(part, change) for part in expression.args)
    return change(expression if parts == expression.args else expression.func(*parts))


def _term_count(expression: sp.Expr) -> int:
    if expression.is_Add or expression.is_Mul:
        return (sum if expression.is_Add else prod)(map(_term_count, expression.args))
    if expression.is_Pow and expression.exp.is_Rational:
        power = min(abs(int(expression.exp)), _MOST_TERMS)
        return comb(_term_count(expression.base) + power - 1, power)
    return 1


def expanded(expression: sp.Expr) -> sp.Expr:
    """Multiply out, leaving the insides of functions alone, unless that would be vast."""
    if _term_count(expression) > _MOST_TERMS:
        return expression
    masks = {call: sp.Dummy(real=True) for call in _outer_calls(expression)}
    opened = sp.expand(expression.xreplace(masks), power_base=False, power_exp=False)
    return opened.xreplace({mask: call for call, mask in masks.items()})


def _outer_calls(expression: sp.Expr) -> list[sp.Expr]:
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        return [call for part in expression.args for call in _outer_calls(part)]
    return [] if expression.is_Atom else [expression]


def one_fraction(expression: sp.Expr) -> sp.Expr:
    """Return it over a common denominator, with common factors taken out."""
    above, below = sp.fraction(sp.together(expression))
    return _common_factors(expanded(above)) / sp.Mul(
        *(_opened(factor) for factor in sp.Mul.make_args(below))
    )


def _opened(factor: sp.Expr) -> sp.Expr:
    base, power = factor.as_base_exp()
    return _common_factors(expanded(base)) ** power if base.is_Add else factor


def _common_factors(total: sp.Expr) -> sp.Expr:
    return sp.gcd_terms(total, clear=False, fraction=False) if total.is_Add else total


def difference(a: sp.Expr, b: sp.Expr | int) -> sp.Expr:
    """Return a - b with what they have in common cancelled, if they have anything."""
    plain = a - b
    return min(plain, one_fraction(plain), key=sp.count_ops)


def factored(expression: sp.Expr) -> sp.Expr:
    def factor(node: sp.Expr) -> sp.Expr:
        is_small = node.is_Add and _term_count(node) <= 30 and len(node.free_symbols) <= 6
        is_low = all(abs(p.exp) <= 20 for p in node.atoms(sp.Pow) if p.exp.is_Rational)
        if not (is_small and is_low):
            return node
        masks = {call: sp.Dummy(real=True) for call in _outer_calls(node)}
        return sp.factor(node.xreplace(masks)).xreplace({m: call for call, m in masks.items()})

    return everywhere(expression, factor)


def combined(expression: sp.Expr) -> sp.Expr:
    return everywhere(expression, lambda node: one_fraction(node) if node.is_Add else node)


def case_by_case(expression: sp.Expr) -> sp.Expr:
    """Bring the cases to the outside, so that terms which cancel in one of them can do so."""
    if not 1 <= len(expression.atoms(sp.Piecewise)) <= 4:
        return expression
    folded = sp.piecewise_fold(expression)
    if not isinstance(folded, sp.Piecewise):
        return folded
    return sp.Piecewise(*((one_fraction(v), holds) for v, holds in folded.args), evaluate=False)
