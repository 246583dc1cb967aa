"""Stage 1: brings a formula's expressions into the forms that are evaluated."""

from collections import defaultdict
from functools import lru_cache
from math import prod

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ..derivations.records.routine import Routine
from ..evaluation.digits import constant_value
from ..evaluation.simpler import simpler
from ..problems.errors import InputError
from .complexes import is_complex, widened
from .program import BINDERS, Program, rebuilt


def rewritten(program: Program) -> Program:
    """Return an equal program: constants folded, Horner forms, stable and basic functions."""
    program = program.pruned()
    definitions = {symbol: _rewrite(value) for symbol, value in program.definitions.items()}
    results = tuple(map(_rewrite, program.results))
    program = Program(program.parameters, definitions, results)
    return widened(program) if is_complex(program) else program


@lru_cache(maxsize=2**16)
def _rewrite(node: sp.Basic) -> sp.Basic:
    if isinstance(node, Routine):
        return rewritten(Program.of(node)).as_routine(node.name)
    if node.is_Atom:
        return node
    if isinstance(node, sp.Integral | sp.Sum) and any(len(limit) != 3 for limit in node.limits):
        raise InputError("an indefinite Integral cannot be compiled. Give it limits.")
    if _is_worth_folding(node):
        value = constant_value(node)
        return sp.Float(value.real, 17) + (sp.Float(value.imag, 17) * sp.I if value.imag else 0)
    if isinstance(node, sp.Sum | sp.Product) and sp.Tuple(*node.limits).has(sp.oo, -sp.oo):
        raise InputError(
            f"an infinite {type(node).__name__} cannot be compiled. "
            "Give it finite limits that leave a negligible rest."
        )
    if isinstance(node, sp.sinc):  # whose derivative would cancel near zero
        (x,) = node.args
        return _rewrite(sp.Piecewise((1 - x**2 / 6, abs(x) < 1e-4), (sp.sin(x) / x, True)))
    if (equivalent := simpler(node)) is not None:
        return _rewrite(equivalent)
    node = rebuilt(_with_small_dividend(node) if isinstance(node, sp.Mod) else node, _rewrite)
    if node.is_Add:
        return _polynomial_form(_with_expm1(node))
    if isinstance(node, sp.log) and node.args[0].as_coeff_Add()[0] == 1 and not node.has(sp.I):
        return log1p(node.args[0] - 1, evaluate=False)
    return node


def _is_worth_folding(node: sp.Basic) -> bool:
    """Whether it is a constant that would be slow or inexact. Others read better as they are."""
    if not isinstance(node, sp.Expr) or node.free_symbols or node.has(Routine):
        return False
    return bool(node.has(sp.Add, sp.Function, *BINDERS)) and not node.atoms(
        sp.core.function.AppliedUndef
    )


def _with_small_dividend(remainder: sp.Mod) -> sp.Expr:
    """The remainder of a whole polynomial needs only the remainders of its variables."""
    dividend, period = remainder.args
    symbols = sorted(dividend.free_symbols, key=str)
    if not (period.is_Integer and symbols and all(symbol.is_integer for symbol in symbols)):
        return remainder
    polynomial = dividend.replace(sp.floor, lambda x: x).as_poly(*symbols)
    if (
        polynomial is None
        or polynomial.is_linear
        or not all(c.is_Rational for c in polynomial.coeffs())
    ):
        return remainder
    # Each fraction lengthens the period, as in floor(i*(i + 1)/2).
    cycle = period * prod(x.q for x in sp.preorder_traversal(dividend) if x.is_Rational)
    small = {symbol: sp.Mod(symbol, cycle, evaluate=False) for symbol in symbols}

    def reduced(node: sp.Basic) -> sp.Basic:
        return small.get(node, node) if node.is_Atom else rebuilt(node, reduced)

    return sp.Mod(reduced(dividend), period, evaluate=False)


def _with_expm1(total: sp.Add) -> sp.Expr:
    constant, rest = total.as_coeff_Add()
    factor, power = rest.as_coeff_Mul()
    if isinstance(power, sp.exp) and factor == -constant and not power.has(sp.I):
        return factor * expm1(power.args[0], evaluate=False)
    return total


def _polynomial_form(total: sp.Expr) -> sp.Expr:
    """Give a sum in integers alone whole coefficients, which floats hold exactly, and nest it."""
    symbols = total.free_symbols
    if not total.is_Add or not symbols or not all(symbol.is_integer for symbol in symbols):
        return total
    content, whole = total.primitive()
    nested = _horner(whole, sorted(symbols, key=str))
    return nested if content == 1 else sp.Mul(content, nested, evaluate=False)


def _horner(total: sp.Expr, symbols: list[sp.Symbol]) -> sp.Expr:
    if not symbols or not total.is_Add:
        return total
    symbol, *others = symbols
    by_degree = defaultdict(list)
    for term in total.args:
        powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term))
        degree = sum(e for base, e in powers if base == symbol and e.is_Integer and e > 0)
        by_degree[degree].append(term / symbol**degree)
    degrees = sorted(by_degree, reverse=True)
    nested = sp.S.Zero
    for degree, lower in zip(degrees, [*degrees[1:], 0], strict=True):
        nested += _horner(sp.Add(*by_degree[degree]), others)
        nested *= symbol ** (degree - lower)
    return nested
