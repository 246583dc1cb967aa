"""Identities that turn a difference of close values into a product or a quotient.

Each holds for real operands wherever both sides have a value.
"""

from collections.abc import Callable
from itertools import permutations
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from .algebra import difference, everywhere, expanded

# f(a) - f(b), from a, b and their difference d.
_DIFFERENCES: dict[Any, Callable[[Any, Any, Any], sp.Expr]] = {
    sp.exp: lambda a, b, d: sp.exp(b) * expm1(d),
    sp.log: lambda a, b, d: log1p(d / b),
    sp.sin: lambda a, b, d: 2 * sp.cos((a + b) / 2) * sp.sin(d / 2),
    sp.cos: lambda a, b, d: -2 * sp.sin((a + b) / 2) * sp.sin(d / 2),
    sp.tan: lambda a, b, d: sp.sin(d) / (sp.cos(a) * sp.cos(b)),
    sp.sinh: lambda a, b, d: 2 * sp.cosh((a + b) / 2) * sp.sinh(d / 2),
    sp.cosh: lambda a, b, d: 2 * sp.sinh((a + b) / 2) * sp.sinh(d / 2),
    sp.tanh: lambda a, b, d: sp.sinh(d) / (sp.cosh(a) * sp.cosh(b)),
    sp.atan: lambda a, b, d: sp.atan2(d, 1 + a * b, evaluate=False),
    sp.erf: lambda a, b, d: sp.erfc(b) - sp.erfc(a),
}
# The limit of f(a) for large a, and that limit less f(a).
_COMPLEMENTS: dict[Any, tuple[sp.Expr, Callable[[Any], sp.Expr]]] = {
    sp.atan: (sp.pi / 2, lambda a: sp.atan2(1, a, evaluate=False)),
    sp.tanh: (sp.S.One, lambda a: 2 * sp.exp(-2 * a) / (1 + sp.exp(-2 * a))),
    sp.erf: (sp.S.One, sp.erfc),
}


def with_differences(expression: sp.Expr) -> sp.Expr:
    return everywhere(expression, _paired)


def _paired(node: sp.Expr) -> sp.Expr:
    if not node.is_Add or len(node.args) > 12:
        return node
    for first, second in permutations(node.args, 2):
        for factor in sp.Mul.make_args(first):
            weight = first / factor
            if (joined := _joined(factor, -second / weight)) is not None:
                result = node - first - second + weight * joined
                is_shorter = len(sp.Add.make_args(result)) < len(node.args)
                return _paired(result) if is_shorter else result
    return node


def _joined(term: sp.Expr, other: sp.Expr) -> sp.Expr | None:
    """Return term - other in a better form, if there is one."""
    if term.is_number:
        return None
    if term.func in _DIFFERENCES:
        (a,), rule = term.args, _DIFFERENCES[term.func]
        if other.func == term.func:
            return rule(a, other.args[0], _gap(a, other.args[0]))
        if other == 1 and term.func(0) == 1:
            return rule(a, 0, a)
        if term.func in _COMPLEMENTS and other == (complement := _COMPLEMENTS[term.func])[0]:
            return -complement[1](a)
    if term.is_Pow and not (term.exp.is_Rational and term.exp.q <= 2 and abs(term.exp) <= 3):
        base, power = term.args
        if other == 1 or (other.is_Pow and other.exp == power):
            root = other.base if other.is_Pow else sp.S.One
            return other * expm1(power * _logarithm(base / root, _gap(base, root) / root))
    return None


def _gap(a: sp.Expr, b: sp.Expr | int) -> sp.Expr:
    return _paired(difference(a, b))


def _logarithm(ratio: sp.Expr, excess: sp.Expr) -> sp.Expr:
    return sp.log(ratio) if ratio.is_Atom else log1p(excess)


def near_one(expression: sp.Expr) -> sp.Expr:
    """Write functions that are sensitive near 1 by their operand's distance from it."""

    def change(node: sp.Expr) -> sp.Expr:
        is_power = node.is_Pow and not (node.exp.is_Number and abs(node.exp) < 100)
        if not (is_power or isinstance(node, sp.log | sp.acos | sp.acosh)) or node.args[0].is_Atom:
            return node
        excess = _gap(node.args[0], 1)
        if isinstance(node, sp.acos):
            return 2 * sp.asin(sp.sqrt(-excess / 2))
        if isinstance(node, sp.acosh):
            return 2 * sp.asinh(sp.sqrt(excess / 2))
        return sp.exp(node.exp * log1p(excess)) if is_power else log1p(excess)

    return everywhere(expression, change)


def with_conjugates(expression: sp.Expr) -> sp.Expr:
    """Write p + q, where p is a square root, as (p^2 - q^2)/(p - q)."""

    def change(node: sp.Expr) -> sp.Expr:
        roots = [term for term in sp.Add.make_args(node) if _has_root(term)]
        if not node.is_Add or not 1 <= len(roots) <= 2:
            return node
        p, q = roots[0], node - roots[0]
        return difference(expanded(p**2), expanded(q**2)) / (p - q)

    return everywhere(expression, change)


def _has_root(term: sp.Expr) -> bool:
    factors = sp.Mul.make_args(term)
    return any(f.is_Pow and f.exp.is_Rational and f.exp.q == 2 and f.free_symbols for f in factors)
