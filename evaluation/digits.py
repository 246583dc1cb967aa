"""The walk in mpmath, at its working precision."""

import operator
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import lru_cache, reduce
from typing import Any

import mpmath
import sympy as sp

from .counted_roots import determinant, nth_root, polynomial_root
from .digit_functions import digit_function
from .floats import rough_root
from .landmarks import landmarks
from .quadrature import integral, scanned_integral
from .terms import Term, bound_parts
from .walk import COMPARISONS, Walk, ridders_root

_STEPS = (sp.Heaviside, sp.SingularityFunction, sp.sign, sp.floor, sp.ceiling, sp.frac, sp.Mod)
_KINKED = (sp.Abs, sp.Piecewise, sp.Min, sp.Max, *_STEPS)
_MOST_AT_RISK = 20_000
_BLOCK, _MOST_BLOCKS = 12, 250  # of terms, and of those


class SlowSeriesError(ValueError):
    """A Fourier series whose terms do not fall as an exponential."""


def constant_value(expression: sp.Expr) -> complex:
    """Return an expression with no free symbols, correctly rounded, or NaN at a pole."""
    with mpmath.workdps(50), suppress(ZeroDivisionError):
        return complex(Digits({}, 30).value(expression))
    return complex("nan")


class Digits(Walk):
    """Integrals are found to `digits`, or to 25 if that is less. A pole is a ZeroDivisionError."""

    nan = mpmath.nan

    def __init__(self, given: Mapping[sp.Symbol, Any], digits: int) -> None:
        super().__init__(given)
        self.digits = digits

    def apply(self, term: Term, operands: list[Any]) -> Any:
        if compare := COMPARISONS.get(term.kind):
            return compare(*map(mpmath.re, operands))
        try:
            return digit_function(term.kind)(*operands)
        except (AttributeError, ValueError):
            if term.node.free_symbols or not isinstance(term.node, sp.Expr):
                raise
            return _by_sympy(term.node)

    def is_real(self, value: Any) -> bool:
        return bool(mpmath.im(value) == 0)

    def fingerprint(self, operands: list[Any]) -> Hashable:
        return mpmath.mp.prec, self.digits, *operands

    def _number(self, term: Term) -> Any:
        if term.node is sp.true or term.node is sp.false:
            return bool(term.node)
        return _constant(term, mpmath.mp.prec)

    def _add(self, term: Term) -> Any:
        return mpmath.fsum(map(self.known.__getitem__, term.operands))

    def _mul(self, term: Term) -> Any:
        first, *others = map(self.known.__getitem__, term.operands)
        return reduce(operator.mul, others, mpmath.mp.convert(first))

    def _pow(self, term: Term) -> Any:
        base, exponent = term.operands
        if exponent.node.is_Integer:
            return mpmath.mp.convert(self.known[base]) ** exponent.node.p
        return mpmath.power(self.known[base], self.known[exponent])

    def _sum(self, term: Term) -> Any:
        if any(map(mpmath.isinf, limits := self.limits_of(term))):
            body, variable, *_ = bound_parts(term.node)
            if any(x.has(variable) for x in body.atoms(sp.sin, sp.cos)):
                return _fourier_series(self.body_of(term), limits[0], self.digits)
            return mpmath.nsum(self.body_of(term), limits)
        terms, sign = self.steps_of(term)
        return sign * mpmath.fsum(terms)

    def _product(self, term: Term) -> Any:
        if any(map(mpmath.isinf, limits := self.limits_of(term))):
            return mpmath.nprod(self.body_of(term), limits)
        factors, sign = self.steps_of(term)
        return mpmath.fprod(factors) ** sign

    def _tridiagonal(self, term: Term) -> Any:
        return term.node.in_digits(self.body_of(term), *map(int, self.limits_of(term)))

    def _root(self, term: Term) -> Any:
        def root_between(low: Any, high: Any) -> Any:
            return ridders_root(nearly_real, low, high, 1e6 * mpmath.eps)

        def nearly_real(x: Any) -> Any:
            """At the end of its bracket, rounding may take a radicand below zero."""
            value = self.along(term, x).of(term.operands[0])
            return value.real if abs(value.imag) <= 1e-6 * abs(value.real) else mpmath.nan

        if (near := rough_root(term, self, float)) is not None:
            if self.digits < 15:
                return mpmath.mpf(near)
            with mpmath.workdps(min(mpmath.mp.dps, 40)), suppress(ArithmeticError, TypeError):
                for reach in map(mpmath.mpf, (1e-12, 1e-9)):
                    if (root := root_between(near * (1 - reach), near * (1 + reach))) is not None:
                        return root
        root = root_between(*self.limits_of(term))
        return mpmath.nan if root is None else root

    def _nthroot(self, term: Term) -> Any:
        return self._remembered(term, self._counted)

    def _counted(self, term: Term) -> Any:
        number, function = int(self.of(term.operands[4])), self.body_of(term)

        def without_cancellation(x: Any) -> Any:
            # Products of hyperbolic functions cancel to far less than their size.
            with mpmath.extradps(30):
                inside = self.along(term, x)
                value = inside.of(term.operands[0])
            with mpmath.extradps(30 + (lost := inside.digits_at_risk())):
                return function(x) if lost > 15 else value

        return nth_root(without_cancellation, *self.limits_of(term), number)

    def digits_at_risk(self) -> int:
        """Return how many digits the exponentials that were met so far could cancel."""
        grown = (term for term in self.known if term.kind in ("sinh", "cosh"))
        angles = {abs(self.of(term.operands[0])) for term in grown}
        return int(min(sum(angles), _MOST_AT_RISK))

    def _polynomialroot(self, term: Term) -> Any:
        coefficients, number = map(self.of, term.operands)
        return polynomial_root(coefficients, int(number))

    def _determinant(self, term: Term) -> Any:
        entries, size = map(self.of, term.operands)
        rows: list[dict[int, Any]] = [{} for _ in range(int(size))]
        for row, column, entry in entries:
            rows[int(row)][int(column)] = entry
        return determinant(rows)

    def _integral(self, term: Term) -> Any:
        return self._remembered(term, self._integrated)

    def _remembered(self, term: Term, find: Callable[[Term], Any]) -> Any:
        inputs = frozenset((symbol, self.of(symbol)) for symbol in term.inputs)
        if (key := (term, inputs, self.digits, mpmath.mp.prec)) not in _COSTLY:
            if len(_COSTLY) > 2048:
                _COSTLY.clear()
            _COSTLY[key] = find(term)
        return _COSTLY[key]

    def _integrated(self, term: Term) -> Any:
        body, variable, *_ = bound_parts(term.node)
        function, (low, high) = self.body_of(term), self.limits_of(term)
        # Gauss's nodes keep away from a panel's ends, and would miss a kink there.
        method = "tanh-sinh" if body.has(*_KINKED) else "gauss-legendre"
        if not (mpmath.isinf(high - low) or _may_hide_a_peak(body, variable)):
            return integral(function, low, high, self.digits, method)
        places = [self._place(term.names.term(place)) for place in landmarks(body, variable)]
        return scanned_integral(function, low, high, places, self.digits, method)

    def _place(self, landmark: Term) -> Any:
        try:
            place = self.of(landmark)
        except ZeroDivisionError:
            return mpmath.nan
        return mpmath.nan if mpmath.im(place) else mpmath.re(place)


def _fourier_series(term: Callable[[Any], Any], first: Any, digits: int) -> Any:
    """Add the terms while they matter. Extrapolation is not to be trusted where they oscillate."""
    terms: list[Any] = []
    sizes: list[Any] = []
    for block in range(_MOST_BLOCKS):
        terms += [term(first + len(terms) + k) for k in range(_BLOCK)]
        sizes.append(max(map(abs, terms[-_BLOCK:])))
        if sizes[-1] <= max(sizes) / mpmath.mpf(10) ** digits:
            return mpmath.fsum(terms)
        # A power falls alike with each doubling, and an exponential twice as far.
        if block == 7 and sizes[7] * sizes[1] > sizes[3] ** 2 / 10:
            break
    raise SlowSeriesError("its series converges slowly there")


_COSTLY: dict[Any, Any] = {}  # sibling functions need the same ones, also at other positions


@lru_cache(maxsize=4096)
def _constant(atom: Term, precision: int) -> Any:
    try:
        return atom.node._to_mpmath(precision, allow_ints=False)
    except (AttributeError, ValueError):
        return _by_sympy(atom.node)


def _by_sympy(constant: sp.Expr) -> Any:
    """SymPy evaluates the constants that mpmath names or writes otherwise."""
    return constant.evalf(mpmath.mp.dps)._to_mpmath(mpmath.mp.prec)


@lru_cache(maxsize=256)
def _may_hide_a_peak(body: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether it may be flat, to all digits, a short way from where it is not."""
    flat = body.atoms(sp.exp, sp.tanh, sp.sech, sp.erf, sp.erfc, sp.besselk, sp.airyai, *_STEPS)
    flat |= {p for p in body.atoms(sp.Pow) if p.base.has(sp.cosh, sp.sinh) and p.exp.is_negative}
    flat |= {p for p in body.atoms(sp.Pow) if not p.exp.is_Number}
    flat |= {p for p in body.atoms(sp.Piecewise) if any(v.is_number for v, _ in p.args)}
    flat |= body.atoms(sp.Min, sp.Max)
    return any(variable in part.free_symbols and not part.has(sp.I) for part in flat)
