"""The true value of a formula, by Arb's ball arithmetic, which encloses it with certainty."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, reduce
from typing import Any

import flint
import mpmath
import sympy as sp
from flint import acb, arb, fmpq

from ...derivations import Formula
from ...derivations.exact import COMPARISONS, evaluate_exact
from ...derivations.formula import Certainly, Root, symbols_in
from ...derivations.routine import Call, Part, Repeat
from ...derivations.tridiagonal import Tridiagonal
from ..program import bound_parts
from ..rewriting import simpler
from .arb_functions import BALL_FUNCTIONS, branch_arguments

_PRECISIONS = (160, 640, 2600)  # in bits
_SETTLED = 60  # bits, past which a ball is as good as a float
_MOST_TERMS = 300  # of a sum, or calls of a routine
_MOST_STEPS = 300  # towards a root
_QUADRATURE = {"rel_tol": 2.0**-72, "abs_tol": 0.0, "use_heap": True}
_QUADRATURE |= {"eval_limit": 20_000, "depth_limit": 5000}


class _Undecided(Exception):
    """A comparison needs more digits."""


class _TooLong(Exception):
    """A sum or a repetition would take too long."""


class _Unknown(Exception):
    """Arb has no such function, or none that is used here."""


def true_value(
    formula: Formula, point: Mapping[sp.Symbol, float], expression: sp.Expr | None = None
) -> complex | None:
    """Return the value, rounded; infinite if too large; or None if it cannot be settled.

    What Arb lacks, such as an integral over a kink, is left to mpmath in two precisions.
    """
    target = sp.S(formula.expression if expression is None else expression)
    for bits in _PRECISIONS:
        with flint.ctx.workprec(bits):
            try:
                ball = _Balls(formula.where, {s: acb(x) for s, x in point.items()}).value(target)
            except _Undecided:
                continue
            except _TooLong:
                return None
            except _Unknown:
                return _by_mpmath(formula, point, target)
            if ball.is_finite() and (ball.rel_accuracy_bits() > _SETTLED or ball.rad() < 1e-320):
                return complex(_rounded(ball.real), _rounded(ball.imag))
    return None


def all_hold(formula: Formula, point: Mapping[sp.Symbol, float], tests: Sequence[sp.Basic]) -> bool:
    """Whether the tests are known to hold."""
    with flint.ctx.workprec(_PRECISIONS[0]), suppress(_Undecided, _TooLong, _Unknown):
        balls = _QuickBalls(formula.where, {s: acb(x) for s, x in point.items()})
        return all(map(balls.holds, tests))
    return False


def is_slow(formula: Formula) -> bool:
    parts = sp.Tuple(formula.expression, *formula.definitions_for(formula.expression).values())
    return any(map(_is_left_to_mpmath, parts.atoms(sp.Integral, sp.Sum, Tridiagonal)))


def _is_left_to_mpmath(node: sp.Basic) -> bool:
    if isinstance(node, sp.Sum):
        spans = (high - low for _, low, high in node.limits)
        return any(x.has(sp.oo, -sp.oo) or (x.is_Number and abs(x) >= _MOST_TERMS) for x in spans)
    return isinstance(node, sp.Integral | Tridiagonal)


def _rounded(ball: arb) -> float:
    if abs(ball) > 1.7e308:
        return math.inf
    return 0.0 if ball.contains(0) or abs(ball) < 1e-320 else float(ball.mid())


def _by_mpmath(
    formula: Formula, point: Mapping[sp.Symbol, float], target: sp.Expr
) -> complex | None:
    inputs = {symbol.name: x for symbol, x in point.items()}
    try:
        if mpmath.isnan(rough := evaluate_exact(formula, inputs, 80, target)):
            return None
        fine = evaluate_exact(formula, inputs, 160, target)
    except (ArithmeticError, TypeError, ValueError, mpmath.libmp.NoConvergence):
        return None
    return complex(fine) if abs(fine - rough) <= 1e-17 * abs(fine) else None


class _Balls:
    def __init__(self, where: Mapping[sp.Symbol, sp.Expr], known: dict[sp.Basic, Any]) -> None:
        self._where, self._known = where, known

    def value(self, node: sp.Basic) -> acb:
        ball: acb | None = self._known.get(node)
        if ball is None:
            found = self._compute(node)
            ball = self._known[node] = found if type(found) is acb else acb(found)
        return ball

    def _compute(self, node: sp.Basic) -> Any:
        if node.is_Add or node.is_Mul:
            return reduce(operator.add if node.is_Add else operator.mul, map(self.value, node.args))
        if node in self._where:
            return self.value(sp.S(self._where[node]))
        if node.is_Atom:
            return _constant(node, flint.ctx.prec)
        if isinstance(node, Part):  # a tuple, chosen as the conditions say
            return self._tuple(node.args[0])[node.args[1]]
        if isinstance(node, sp.Piecewise):
            return self.value(next((v for v, holds in node.args if self.holds(holds)), sp.nan))
        if node.is_Pow:
            base = self.value(node.base)
            if node.exp.is_Rational and node.exp.q <= 2:
                return (base.sqrt() if node.exp.q == 2 else base) ** node.exp.p
            if node.base == -1 and node.exp.is_integer:
                return self.value(node.exp).cos_pi()
            return base ** self.value(node.exp)
        if isinstance(node, sp.Integral):
            return self._integral(node)
        if _is_left_to_mpmath(node):
            raise _Unknown
        if isinstance(node, Root | sp.Sum):
            return self._bound(node)
        if function := BALL_FUNCTIONS.get(type(node).__name__):
            return function(*map(self.value, node.args))
        if (equal := simpler(node)) is not None:
            return self.value(equal)
        raise _Unknown

    def _bound(self, node: Root | sp.Sum) -> Any:
        body, variable, *limits = bound_parts(node)
        low, high = (self.value(limit).real for limit in limits)

        def function(x: Any) -> acb:
            return _BodyBalls(self, variable, acb(x)).value(body)

        if isinstance(node, Root):
            return _root(lambda x: function(x).real, low.mid(), high.mid())
        first, count = _whole(low), _count(high - low + 1)
        # SymPy's convention for reversed limits
        terms = sum(map(function, range(first + min(count, 0), first + max(count, 0))), acb(0))
        return terms if count >= 0 else -terms

    def _integral(self, node: sp.Integral) -> acb:
        """Arb's quadrature is quick and certain, but only for an integrand that is analytic."""
        body, variable, *limits = bound_parts(node)
        branches = branch_arguments(body, variable)
        if branches is None or flint.ctx.prec > _PRECISIONS[0]:
            raise _Unknown

        def function(x: acb, must_be_analytic: bool) -> acb:
            inside = _BodyBalls(self, variable, x)
            cut = (inside.value(part).log(analytic=True) for part in branches if must_be_analytic)
            return inside.value(body) if all(map(acb.is_finite, cut)) else acb(arb.nan())

        ends = list(map(self.value, limits))
        if all(end.is_finite() and function(end, True).is_finite() for end in ends):
            ball = acb.integral(function, *ends, **_QUADRATURE)
            if ball.rel_accuracy_bits() > _SETTLED:
                return ball
        raise _Unknown

    def _tuple(self, node: sp.Basic) -> list[acb]:
        if node in self._where:
            return self._tuple(self._where[node])
        if isinstance(node, sp.Piecewise):
            return self._tuple(next((v for v, holds in node.args if self.holds(holds)), sp.nan))
        if not isinstance(node, Call):
            raise _Unknown
        if node not in self._known:
            routine, operands = node.routine, list(map(self.value, node.operands))
            results = operands[-len(routine.results) :]
            for _ in range(_count(self.value(node.count).real) if isinstance(node, Repeat) else 1):
                inner = _Balls(routine.where, dict(zip(routine.parameters, operands, strict=True)))
                results = list(map(inner.value, routine.results))
                operands = operands[: -len(results)] + results
            self._known[node] = results
        return list(self._known[node])

    def holds(self, test: sp.Basic) -> bool:
        if test is sp.true or test is sp.false:
            return bool(test)
        if isinstance(test, sp.And | sp.Or):
            return (all if isinstance(test, sp.And) else any)(map(self.holds, test.args))
        if isinstance(test, sp.Not):
            return not self.holds(test.args[0])
        if isinstance(test, Certainly):
            sides = (self.value(side) for part in test.atoms(sp.Rel) for side in part.args)
            return all(s.is_finite() and s.imag.contains(0) for s in sides) and self.holds(
                test.args[0]
            )
        if not test.is_Relational:
            raise _Unknown
        gap = (self.value(test.lhs) - self.value(test.rhs)).real
        if not (gap.is_zero() or gap > 0 or gap < 0):
            raise _Undecided
        return bool(COMPARISONS[test.rel_op](int(gap > 0) - int(gap < 0), 0))


class _QuickBalls(_Balls):
    """For thousands of trial points, each of which cannot wait for an integral."""

    def _integral(self, node: sp.Integral) -> acb:
        raise _Unknown


class _BodyBalls(_Balls):
    """The body of a sum or an equation. What does not vary in it is found once, outside."""

    def __init__(self, outer: _Balls, variable: sp.Symbol, x: acb) -> None:
        super().__init__({}, {variable: x})
        self._outer, self._variable = outer, variable

    def _compute(self, node: sp.Basic) -> Any:
        varies = self._variable in symbols_in(node)
        return super()._compute(node) if varies else self._outer.value(node)


def _whole(ball: arb) -> int:
    if (whole := ball.unique_fmpz()) is None:
        raise _Undecided
    return int(whole)


def _count(ball: arb) -> int:
    if abs(count := _whole(ball)) > _MOST_TERMS:
        raise _TooLong
    return count


def _root(function: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """Ridders' method on the midpoints, until a change of sign encloses the root closely."""
    ends = [(x, function(x).mid()) for x in (low, high)]
    best, closeness = low, arb(2) ** (-2 * flint.ctx.prec // 3)
    for _ in range(_MOST_STEPS):
        (low, at_low), (high, at_high) = ends
        if not at_low * at_high < 0:
            return next((x for x, y in ends if y == 0 and function(x) == 0), arb.nan())
        middle = ((low + high) / 2).mid()
        at_middle = function(middle).mid()
        step = at_low.sgn() * at_middle / (at_middle**2 - at_low * at_high).sqrt()
        previous, best = best, (middle + (middle - low) * step).mid()
        reach = (abs(best) * closeness).mid()
        if abs(best - previous) < reach and function(best - reach) * function(best + reach) < 0:
            return arb(best, reach)
        for x, y in (middle, at_middle), (best, function(best).mid()):
            if (x - ends[0][0]) * (x - ends[1][0]) < 0 and y != 0:
                ends[0 if y * at_low > 0 else 1] = x, y
            elif abs(best - previous) < reach and x == best:
                raise _Undecided
    raise _Undecided


@lru_cache(maxsize=4096)
def _constant(atom: sp.Basic, precision: int) -> Any:
    """`precision` is the working one, and keeps the cached balls apart."""
    if atom.is_Rational or atom.is_Float:
        exact = sp.Rational(atom)
        return arb(fmpq(exact.p, exact.q))
    if atom is sp.I:
        return acb(0, 1)
    if atom.is_NumberSymbol:
        digits = flint.ctx.dps + 5
        return arb(str(atom.evalf(digits)), f"1e{3 - digits}")
    return arb.nan()
