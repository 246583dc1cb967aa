"""Stage 1: brings a formula's expressions into the forms that are evaluated."""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ..derivations.exact import constant_value, differentiated
from ..derivations.routine import Routine
from ..problems.errors import InputError
from .complexes import is_complex, widened
from .program import BINDERS, Program, bound_parts, rebuilt

_ANGLE = sp.Dummy("angle", real=True)
_STEP = sp.Dummy("step", integer=True)
_MOST_FACTORS = 30  # that are written out


def _elliptic(power: sp.Expr, *args: sp.Expr) -> sp.Expr:
    amplitude, m = args if len(args) == 2 else (sp.pi / 2, *args)
    radicand = sp.cos(_ANGLE) ** 2 + (1 - m) * sp.sin(_ANGLE) ** 2  # exact as m nears 1
    return sp.Integral(radicand**power, (_ANGLE, 0, amplitude))


def _is_zero(x: sp.Expr) -> sp.Basic:
    """As an inequality, since a value that is given at Eq(x, 0) has no slope."""
    return sp.Le(sp.Abs(x, evaluate=False), 0, evaluate=False)


def _macaulay(x: sp.Expr, start: sp.Expr, order: sp.Expr) -> sp.Expr:
    """SymPy's bracket is closed on the left, and of negative order it is an impulse."""
    bracket = sp.Piecewise((0, x < start), ((x - start) ** order, True))
    return sp.Piecewise((_impulse(x - start), order < 0), (bracket, True))


def _impulse(x: sp.Expr, order: sp.Expr = sp.S.Zero) -> sp.Expr:
    return sp.Piecewise((sp.nan, sp.Eq(x, 0)), (0, True))


def _short_product(node: sp.Product) -> sp.Expr | None:
    body, variable, low, high = bound_parts(node)
    if not ((count := high - low + 1).is_Integer and 0 <= count <= _MOST_FACTORS):
        return None
    return sp.Mul(*(body.subs(variable, low + step) for step in range(count)))


def _rising(x: sp.Expr, count: sp.Expr) -> sp.Expr:
    if count.is_integer:
        return sp.Product(x + _STEP, (_STEP, 0, count - 1))
    return sp.gamma(x + count) / sp.gamma(x)


def _binomial(n: sp.Expr, k: sp.Expr) -> sp.Expr | None:
    if not (k.is_Integer and 0 <= k <= _MOST_FACTORS):
        return None
    return sp.Mul(*(n - step for step in range(k))) / sp.factorial(k)


def _spherical(bessel: Any, order: sp.Expr, x: sp.Expr) -> sp.Expr:
    """For x > 0, and j also at zero."""
    at_zero = sp.KroneckerDelta(order, 0) if bessel is sp.besselj else sp.nan
    value = bessel(order + sp.S.Half, x) * sp.sqrt(sp.pi / (2 * abs(x)))
    return sp.Piecewise((value, x > 0), (at_zero, sp.Eq(x, 0) & (order >= 0)))


_IN_SIMPLER_TERMS: dict[Any, Callable[..., sp.Expr | None]] = {
    sp.cot: lambda x: 1 / sp.tan(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.coth: lambda x: 1 / sp.tanh(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
    sp.acot: lambda x: sp.Piecewise((sp.pi / 2 - x, _is_zero(x)), (sp.atan(1 / x), True)),
    sp.asec: lambda x: sp.acos(1 / x),
    sp.acsc: lambda x: sp.asin(1 / x),
    sp.acoth: lambda x: sp.atanh(1 / x),
    sp.asech: lambda x: sp.acosh(1 / x),
    sp.acsch: lambda x: sp.asinh(1 / x),
    sp.sinc: lambda x: sp.Piecewise((1, _is_zero(x)), (sp.sin(x) / x, True)),
    sp.SingularityFunction: _macaulay,
    sp.DiracDelta: _impulse,
    sp.binomial: _binomial,
    sp.RisingFactorial: _rising,
    sp.FallingFactorial: lambda x, count: _rising(x - count + 1, count),
    sp.li: lambda x: sp.Ei(sp.log(x), evaluate=False),
    sp.jn: lambda order, x: _spherical(sp.besselj, order, x),
    sp.yn: lambda order, x: _spherical(sp.bessely, order, x),
    sp.hankel1: lambda order, x: sp.besselj(order, x) + sp.I * sp.bessely(order, x),
    sp.hankel2: lambda order, x: sp.besselj(order, x) - sp.I * sp.bessely(order, x),
    sp.frac: lambda x: x - sp.floor(x),
    sp.factorial: lambda x: sp.gamma(x + 1),
    sp.Heaviside: lambda x, at_zero: sp.Piecewise((0, x < 0), (1, x > 0), (at_zero, True)),
    sp.KroneckerDelta: lambda i, j: sp.Piecewise((1, sp.Eq(i, j)), (0, True)),
    sp.ITE: lambda test, yes, no: (test & yes) | (~test & no),
    sp.elliptic_k: lambda m: _elliptic(-sp.S.Half, m),
    sp.elliptic_f: lambda *args: _elliptic(-sp.S.Half, *args),
    sp.elliptic_e: lambda *args: _elliptic(sp.S.Half, *args),
}


def simpler(node: sp.Basic) -> sp.Basic | None:
    """Return the node's exact equivalent in more basic functions, or None if it is basic.

    Only the node itself is replaced: the result may hold parts that have a simpler form too.
    """
    if isinstance(node, sp.Derivative | sp.Subs):
        return differentiated(node)
    if isinstance(node, sp.Product):
        return _short_product(node)
    if in_simpler_terms := _IN_SIMPLER_TERMS.get(node.func):
        return in_simpler_terms(*node.args)
    return None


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
    if isinstance(node, sp.sinc):  # whose slope would cancel near zero
        (x,) = node.args
        return _rewrite(sp.Piecewise((1 - x**2 / 6, abs(x) < 1e-4), (sp.sin(x) / x, True)))
    if (equivalent := simpler(node)) is not None:
        return _rewrite(equivalent)
    node = rebuilt(node, _rewrite)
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
