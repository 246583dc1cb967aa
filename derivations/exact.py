"""Evaluates a formula in mpmath: the yardstick for the rounding error of generated code."""

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, partial, reduce
from typing import Any

import mpmath
import sympy as sp

from ..problems.errors import InputError
from .formula import Certainly, Formula, Root, symbols_in
from .landmarks import landmarks
from .quadrature import integral, scanned_integral
from .rough import in_floats
from .routine import Call, Part, Repeat, Routine
from .tridiagonal import Tridiagonal, exact_sum

GUARD_DIGITS = 15
_STEPS = (sp.Heaviside, sp.SingularityFunction, sp.sign, sp.floor, sp.ceiling, sp.frac, sp.Mod)
_KINKED = (sp.Abs, sp.Piecewise, sp.Min, sp.Max, *_STEPS)
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "Tuple": lambda *parts: parts,
    "Pow": mpmath.power,
    "fma": lambda a, b, c: a * b + c,
    "Abs": abs,
    "Mod": operator.mod,
    "Min": min,
    "Max": max,
    "Not": operator.not_,
    "UnevaluatedExpr": operator.pos,
    "Cbrt": lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)),
    "Heaviside": lambda x, at_zero: at_zero if x == 0 else mpmath.mpf(x > 0),
    "DiracDelta": lambda x, order=0: mpmath.nan if x == 0 else mpmath.mpf(0),
    "SingularityFunction": lambda x, start, order: (
        (x - start) ** order if x >= start and order >= 0 else _FUNCTIONS["DiracDelta"](x - start)
    ),
    "KroneckerDelta": lambda i, j: mpmath.mpf(i == j),
    "ceiling": mpmath.ceil,
    "conjugate": mpmath.conj,
    "polygamma": lambda order, x: mpmath.psi(int(order), x),
    "elliptic_k": mpmath.ellipk,
    "elliptic_e": mpmath.ellipe,
    "elliptic_f": mpmath.ellipf,
    "LambertW": lambda x, branch=0: mpmath.lambertw(x, int(branch)),
    "Ei": mpmath.ei,
    "Si": mpmath.si,
    "Ci": mpmath.ci,
    "Shi": mpmath.shi,
    "Chi": mpmath.chi,
    "airyaiprime": lambda x: mpmath.airyai(x, 1),
    "airybiprime": lambda x: mpmath.airybi(x, 1),
    "erfcinv": lambda x: mpmath.erfinv(mpmath.fsub(1, x, exact=True)),
    "lowergamma": lambda a, x: mpmath.gammainc(a, 0, x),
    "uppergamma": mpmath.gammainc,
    "binomial": lambda n, k: mpmath.binomial(n, k) * (k >= 0 or not mpmath.isint(k)),
    "RisingFactorial": mpmath.rf,
    "FallingFactorial": mpmath.ff,
    "jn": lambda n, x: _spherical(mpmath.besselj, n, x) if x else mpmath.mpf(n == 0),
    "yn": lambda n, x: _spherical(mpmath.bessely, n, x),
    # A series whose sum is exactly zero converges only if it is told when to give up.
    "chebyshevt": partial(mpmath.chebyt, zeroprec=2000),
    "chebyshevu": partial(mpmath.chebyu, zeroprec=2000),
    "jacobi": partial(mpmath.jacobi, zeroprec=2000),
    "gegenbauer": partial(mpmath.gegenbauer, zeroprec=2000),
    "assoc_laguerre": partial(mpmath.laguerre, zeroprec=2000),
    "assoc_legendre": lambda n, m, x: _ferrers(n, m, x),
    "laguerre": lambda n, x: mpmath.laguerre(n, 0, x, zeroprec=2000),
    "hermite_prob": lambda n, x: mpmath.hermite(n, x / mpmath.sqrt(2)) / mpmath.sqrt(2) ** n,
}


def _ferrers(n: Any, m: Any, x: Any) -> Any:
    """The associated Legendre function. mpmath's own is slow for whole orders."""
    if m < 0:
        return (-1) ** m * mpmath.gamma(n + m + 1) * mpmath.rgamma(n - m + 1) * _ferrers(n, -m, x)
    polynomial = _FUNCTIONS["gegenbauer"](n - m, m + 0.5, x) if m <= n else 0
    return (-1) ** m * mpmath.fac2(2 * m - 1) * (1 - x * x) ** (m / 2) * polynomial


def _spherical(bessel: Callable[..., Any], order: Any, x: Any) -> Any:
    return bessel(order + 0.5, x) * mpmath.sqrt(mpmath.pi / 2) / mpmath.sqrt(x)


def evaluate_exact(
    formula: Formula,
    inputs: Mapping[str, Any],
    digits: int = 50,
    expression: sp.Expr | None = None,
) -> Any:
    """Return the formula, or another expression in its names, at inputs given by symbol name."""
    with mpmath.workdps(digits + GUARD_DIGITS):
        known = {
            argument.symbol: mpmath.mpmathify(inputs.get(argument.symbol.name, argument.default))
            for argument in formula.arguments
        }
        target = formula.expression if expression is None else expression
        return Evaluation(known, formula.where, digits).value(sp.S(target))


def constant_value(expression: sp.Expr) -> complex:
    """Return an expression with no free symbols, correctly rounded."""
    with mpmath.workdps(50):
        return complex(Evaluation({}, {}, 30).value(expression))


def differentiated(node: sp.Derivative | sp.Subs) -> sp.Expr:
    """Carry out a derivative, or the substitution in one, but leave integrals and sums be."""
    pending = (sp.Derivative, sp.Subs)
    body = node.expr.replace(lambda part: isinstance(part, pending), differentiated)
    if isinstance(node, sp.Subs):
        return body.subs(list(zip(node.variables, node.point, strict=True)), simultaneous=True)
    body = body.replace(lambda part: isinstance(part, sp.binomial), sp.expand_func)
    # Every argument is real, and SymPy cannot differentiate Abs(u) unless it knows so.
    reals = {s: sp.Dummy(real=True) for s in node.free_symbols if not s.is_real}
    counts = sp.Tuple(*node.variable_count).xreplace(reals)
    result = sp.diff(body.xreplace(reals), *counts).xreplace({d: s for s, d in reals.items()})
    if result.has(*pending):
        raise InputError(f"{node!s:.60} cannot be compiled, since SymPy cannot work it out.")
    return result


class Evaluation:
    """Evaluates on demand, so that a definition which no taken branch needs cannot fail."""

    def __init__(
        self, known: dict[sp.Basic, Any], where: Mapping[sp.Symbol, sp.Expr], digits: int
    ) -> None:
        self.known, self.where, self.digits = known, where, digits

    def value(self, node: sp.Basic) -> Any:
        if (value := self.known.get(node)) is not None:
            return value
        try:
            value = self._compute(node)
        except (AttributeError, ValueError):
            if node.free_symbols or not isinstance(node, sp.Expr):
                raise
            # SymPy evaluates the constants that mpmath names or writes otherwise.
            value = node.evalf(mpmath.mp.dps)._to_mpmath(mpmath.mp.prec)
        self.known[node] = value
        return value

    def _compute(self, node: sp.Basic) -> Any:
        # A whole number's value is an int, whose own arithmetic would lead to floats.
        if node.is_Mul:
            first, *others = map(self.value, node.args)
            return reduce(operator.mul, others, mpmath.mp.convert(first))
        if node.is_Add:
            return mpmath.fsum(map(self.value, node.args))
        if node.is_Pow and (exponent := node.exp).is_Integer:
            return mpmath.mp.convert(self.value(node.base)) ** exponent.p
        if node in self.where:
            return self.value(sp.S(self.where[node]))
        if isinstance(node, Part):
            return self.value(node.args[0])[node.args[1].p]
        if isinstance(node, Call):
            inside = self.calls(node)
            if inside:
                return tuple(map(inside[-1].value, node.routine.results))
            return tuple(map(self.value, node.operands[-len(node.routine.results) :]))
        if node is sp.true or node is sp.false:
            return bool(node)
        if node.is_Atom:
            return node._to_mpmath(mpmath.mp.prec)
        if isinstance(node, sp.Piecewise):
            taken = (branch for branch, holds in node.args if self.value(holds))
            return self.value(next(taken, sp.nan))
        if isinstance(node, sp.And | sp.Or):
            return (all if isinstance(node, sp.And) else any)(map(self.value, node.args))
        if isinstance(node, Certainly):
            try:
                sides = [self.value(side) for side in node.args[0].args]
            except ZeroDivisionError:
                return False
            return all(mpmath.im(side) == 0 for side in sides) and self.value(node.args[0])
        if isinstance(node, sp.ITE):
            return self.value(node.args[1 if self.value(node.args[0]) else 2])
        if isinstance(node, sp.Derivative | sp.Subs):
            return self.value(differentiated(node))
        if isinstance(node, Root):
            return self._solved(node)
        if isinstance(node, Tridiagonal):
            cell, index, first, last = node.args
            return exact_sum(
                self._function_of(index, cell), *map(int, map(self.value, (first, last)))
            )
        if isinstance(node, sp.Integral):
            held = frozenset((symbol, self.value(symbol)) for symbol in symbols_in(node))
            return _integral_at(node, held, self.digits, mpmath.mp.prec)
        if isinstance(node, sp.Sum | sp.Product):
            return self._accumulate(node)
        operands = [self.value(operand) for operand in node.args]
        if node.is_Relational:
            return COMPARISONS[node.rel_op](*map(mpmath.re, operands))
        name = type(node).__name__
        return (_FUNCTIONS.get(name) or getattr(mpmath, name))(*operands)

    def _solved(self, node: Root) -> Any:
        body, unknown, low, high = node.args
        function, ends = self._function_of(unknown, body), (self.value(low), self.value(high))
        if body.has(Routine):  # which is slow, so floats find the neighbourhood first
            with suppress(ArithmeticError, AttributeError, TypeError, ValueError):
                outer = {s: float(self.value(s)) for s in body.free_symbols - {unknown}}
                rough = in_floats(body)
                with mpmath.workdps(20):
                    near = _root(lambda x: mpmath.mpf(rough(outer | {unknown: float(x)})), *ends)
                if self.digits < 15:
                    return near
                with mpmath.workdps(min(mpmath.mp.dps, 40)):
                    root = _root(function, near * (1 - 1e-12), near * (1 + 1e-12))
                if not mpmath.isnan(root):
                    return root
        return _root(function, *ends)

    def calls(self, node: Call) -> list["Evaluation"]:
        """Return the evaluation inside the routine, for each time that it is called."""
        routine, operands = node.routine, tuple(map(self.value, node.operands))
        inside: list[Evaluation] = []
        for _ in range(int(self.value(node.count)) if isinstance(node, Repeat) else 1):
            if inside:
                results = tuple(map(inside[-1].value, routine.results))
                operands = operands[: -len(results)] + results
            inside.append(_inside(routine, operands, self.digits, mpmath.mp.prec))
        return inside

    def _function_of(self, variable: sp.Symbol, body: sp.Expr) -> Callable[[Any], Any]:
        outer = {symbol: self.value(symbol) for symbol in symbols_in(body) - {variable}}
        return lambda x: Evaluation({**outer, variable: x}, {}, self.digits).value(body)

    def _accumulate(self, node: sp.Integral | sp.Sum | sp.Product) -> Any:
        *inner, (variable, low, high) = node.limits
        body = node.func(node.function, *inner) if inner else node.function
        function = self._function_of(variable, body)
        low, high = self.value(low), self.value(high)
        if isinstance(node, sp.Integral):
            # Gauss's nodes keep away from a panel's ends, and would miss a kink there.
            method = "tanh-sinh" if node.function.has(*_KINKED) else "gauss-legendre"
            if not (mpmath.isinf(high - low) or _may_hide_a_peak(body, variable)):
                return integral(function, low, high, self.digits, method)
            places = [self._place(place) for place in landmarks(body, variable)]
            return scanned_integral(function, low, high, places, self.digits, method)
        is_sum = isinstance(node, sp.Sum)
        if mpmath.isinf(low) or mpmath.isinf(high):
            return (mpmath.nsum if is_sum else mpmath.nprod)(function, [low, high])
        sign = 1
        if high < low:  # SymPy's convention for reversed limits
            low, high, sign = high + 1, low - 1, -1
        terms = (function(low + k) for k in range(int(high - low) + 1))
        return sign * mpmath.fsum(terms) if is_sum else mpmath.fprod(terms) ** sign

    def _place(self, landmark: sp.Expr) -> Any:
        try:
            place = self.value(landmark)
        except ZeroDivisionError:
            return mpmath.nan
        return mpmath.nan if mpmath.im(place) else mpmath.re(place)


@lru_cache(maxsize=256)
def _may_hide_a_peak(body: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether it may be flat, to all digits, a short way from where it is not."""
    flat = body.atoms(sp.exp, sp.tanh, sp.sech, sp.erf, sp.erfc, sp.besselk, sp.airyai, *_STEPS)
    flat |= {p for p in body.atoms(sp.Pow) if p.base.has(sp.cosh, sp.sinh) and p.exp.is_negative}
    flat |= {p for p in body.atoms(sp.Pow) if not p.exp.is_Number}
    flat |= {p for p in body.atoms(sp.Piecewise) if any(v.is_number for v, _ in p.args)}
    flat |= body.atoms(sp.Min, sp.Max)
    return any(variable in part.free_symbols and not part.has(sp.I) for part in flat)


@lru_cache(maxsize=2048)  # sibling functions make the same calls
def _inside(routine: Routine, operands: tuple[Any, ...], digits: int, precision: int) -> Evaluation:
    return Evaluation(dict(zip(routine.parameters, operands, strict=True)), routine.where, digits)


def _root(function: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """Ridders' method, which keeps the bracket and at least halves it at every step."""
    at_low, at_high = function(low), function(high)
    if at_low * at_high > 0:
        return mpmath.nan
    best = low if abs(at_low) < abs(at_high) else high
    for _ in range(2000):
        if at_low == 0 or at_high == 0:
            return low if at_low == 0 else high
        middle = (low + high) / 2
        at_middle = function(middle)
        step = at_middle / mpmath.sqrt(at_middle**2 - at_low * at_high)
        previous, best = best, middle + (middle - low) * mpmath.sign(at_low) * step
        at_best = function(best)
        if at_best * at_middle < 0:
            low, at_low, high, at_high = middle, at_middle, best, at_best
        elif at_best * at_low < 0:
            high, at_high = best, at_best
        else:
            low, at_low = best, at_best
        if at_best == 0 or abs(best - previous) <= 1e6 * mpmath.eps * abs(best):
            break
    return best


@lru_cache(maxsize=2048)  # sibling functions need the same integrals
def _integral_at(node: sp.Integral, held: frozenset[Any], digits: int, precision: int) -> Any:
    return Evaluation(dict(held), {}, digits)._accumulate(node)
