"""The definitions of a routine, as they are written down."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import sympy as sp

from ...formula import Certainly
from ...routine import Call, Routine, parts_of

Values = tuple[sp.Expr, ...]


def reals(names: str) -> tuple[sp.Symbol, ...]:
    return tuple(sp.symbols(names, real=True, seq=True))


def choice(*branches: tuple[Any, Any]) -> sp.Expr:
    """Return the first value whose condition holds. That of the last is taken for granted."""
    *tested, (last, _) = branches
    pairs = [(value, holds) for value, holds in tested if holds is not sp.false]
    for position, (value, holds) in enumerate(pairs):
        if holds is sp.true:
            pairs, last = pairs[:position], value
            break
    if all(value == last for value, _ in pairs):
        return sp.S(last)
    certain = ((v, Certainly(holds) if holds.is_Relational else holds) for v, holds in pairs)
    return sp.Piecewise(*certain, (last, True), evaluate=False)


def exceeds(left: Any, right: Any) -> sp.Basic:
    """Return left > right, without SymPy's costly attempt to decide it."""
    left, right = sp.S(left), sp.S(right)
    return sp.Gt(left, right, evaluate=left.is_Number and right.is_Number)


class Script:
    """Names values in order. A stem that is used again gets a number."""

    def __init__(self, *parameters: sp.Symbol) -> None:
        self.parameters = parameters
        self.where: dict[sp.Symbol, sp.Expr] = {}
        self._taken = {symbol.name for symbol in parameters}
        self._counts: Counter[str] = Counter()
        self._names: dict[sp.Expr, sp.Symbol] = {}

    def let(self, stem: str, value: Any) -> sp.Expr:
        value = sp.S(value)
        return value if value.is_Atom else self._define(stem, value, real=True)

    def whole(self, stem: str, value: sp.Expr) -> sp.Expr:
        return self._define(stem, value, integer=True)

    def lets(self, stem: str, values: Sequence[Any]) -> Values:
        return tuple(self.let(stem, value) for value in values)

    def call(self, stem: str, call: Call) -> Values:
        return self.select(stem, (call, True))

    def select(self, stem: str, *branches: tuple[Call, Any]) -> Values:
        """Name the results of the first call whose condition holds."""
        width = len(branches[0][0].routine.results)
        return parts_of(self._define(stem, choice(*branches)), width)

    def routine(self, name: str, results: Sequence[Any]) -> Routine:
        routine: Routine = Routine(name, self.parameters, self.where, results)
        return routine

    def _define(self, stem: str, value: sp.Expr, **assumptions: bool) -> sp.Symbol:
        if value not in self._names:
            name = stem
            while name in self._taken:
                self._counts[stem] += 1
                name = f"{stem}_{self._counts[stem]}"
            self._taken.add(name)
            self._names[value] = sp.Symbol(name, **assumptions)
            self.where[self._names[value]] = value
        return self._names[value]


def plain_routine(name: str, parameters: Sequence[sp.Symbol], *results: Any) -> Routine:
    return Script(*parameters).routine(name, results)


(_z,) = reals("z")
STEP = plain_routine("step", [_z], choice((1, exceeds(_z, 0)), (0, True)))
_REAL_ROOT = plain_routine("real_root", [_z], choice((sp.sqrt(_z), exceeds(_z, 0)), (0, True)))


def real_root(value: sp.Expr) -> sp.Expr:
    """Return the real part of the square root, with a finite gradient at zero."""
    return sp.S.Zero if value == 0 else _REAL_ROOT.parts(value)[0]
