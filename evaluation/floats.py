"""The walk in floats. It is quick and rough, and finds places for the other walks to examine."""

import cmath
import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from .digit_functions import digit_function
from .terms import Term
from .walk import COMPARISONS, Walk, ridders_root

_MOST_TERMS = 300  # of a sum, or calls of a routine
_GAUSS = list(zip(*(x.tolist() for x in np.polynomial.legendre.leggauss(16)), strict=True))
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "Abs": abs,
    "fma": lambda a, b, c: a * b + c,
    "Mod": lambda a, b: a % b,
    "Min": min,
    "Max": max,
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "floor": lambda x: float(math.floor(x)),
}


class Floats(Walk):
    """What has no value, or would take long, is NaN. A value may be complex on the way."""

    nan = math.nan

    def apply(self, term: Term, operands: list[Any]) -> Any:
        if compare := COMPARISONS.get(term.kind):
            return compare(operands[0].real, operands[1].real)
        for function in _functions(term.kind):
            try:
                return function(*operands)
            except (ArithmeticError, AttributeError, TypeError, ValueError):
                continue
        return math.nan

    def is_real(self, value: Any) -> bool:
        return bool(value.imag == 0)

    def whole(self, value: Any) -> int:
        if not abs(value) <= _MOST_TERMS:
            raise OverflowError("it has too many steps")
        return round(float(value.real))

    def _number(self, term: Term) -> Any:
        return _constant(term)

    def _add(self, term: Term) -> Any:
        return sum(map(self.known.__getitem__, term.operands))

    def _mul(self, term: Term) -> Any:
        return math.prod(map(self.known.__getitem__, term.operands))

    def _pow(self, term: Term) -> Any:
        base, exponent = term.operands
        try:
            return self.known[base] ** self.known[exponent]
        except ArithmeticError:
            return math.nan

    def _sum(self, term: Term) -> Any:
        terms, sign = self.steps_of(term)
        return sign * sum(terms)

    def _product(self, term: Term) -> Any:
        factors, sign = self.steps_of(term)
        return math.prod(factors) ** sign

    def _tridiagonal(self, term: Term) -> Any:
        return math.nan

    def _root(self, term: Term) -> Any:
        body, (low, high) = self.body_of(term), self.limits_of(term)
        root = ridders_root(lambda x: body(x).real, low.real, high.real, 1e-15)
        return math.nan if root is None else root

    def _integral(self, term: Term) -> Any:
        """One Gauss rule, in an angle whose sine takes away a root at either end."""
        body, (low, high) = self.body_of(term), self.limits_of(term)
        angles = ((math.pi / 2 * node, weight) for node, weight in _GAUSS)
        terms = (
            body(low + (high - low) * (1 + math.sin(a)) / 2) * math.cos(a) * w for a, w in angles
        )
        return sum(terms) * math.pi / 4 * (high - low)


@cache
def _functions(name: str) -> list[Callable[..., Any]]:
    """Return the ways to evaluate a function, the quickest first."""

    def in_mpmath(*operands: Any) -> Any:
        value = complex(digit_function(name)(*operands))
        return value if value.imag else value.real

    quick = (_FUNCTIONS.get(name), getattr(math, name, None), getattr(cmath, name, None))
    return [*filter(None, quick), mpmath.workdps(15)(in_mpmath)]


@cache
def _constant(atom: Term) -> Any:
    if atom.node in (sp.true, sp.false):
        return bool(atom.node)
    value = complex(atom.node)
    return value if value.imag else value.real


def rough_root(root: Term, walk: Walk, to_float: Callable[[Any], float]) -> float | None:
    """Return the neighbourhood of a root whose equation calls a routine, and so is slow."""
    if _calls_a_routine(root):
        with suppress(ArithmeticError, TypeError):
            rough = Floats({})
            rough.known |= {symbol: to_float(walk.of(symbol)) for symbol in root.inputs}
            return near if math.isfinite(near := float(rough.of(root))) else None
    return None


@lru_cache(maxsize=256)
def _calls_a_routine(root: Term) -> bool:
    return any(type(atom).__name__ == "Routine" for atom in root.node.atoms())
