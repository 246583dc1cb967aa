"""The definitions of a routine, as they are written down."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, count
from typing import Any

import sympy as sp

from ..records.definitions import Definitions
from ..records.formula import Certainly
from ..records.routine import Call, Routine, parts_of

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


class Script(Definitions):
    """The definitions of a routine. A value has one name, whatever stem it is given again."""

    def __init__(self, *parameters: sp.Symbol) -> None:
        super().__init__(symbol.name for symbol in parameters)
        self.parameters = parameters

    def names(self, stem: str) -> Iterator[str]:
        return chain([stem], (f"{stem}_{number}" for number in count(1)))

    def identity(self, stem: str, value: sp.Expr) -> Hashable:
        return (value,)

    def whole(self, stem: str, value: sp.Expr) -> sp.Expr:
        return self.named(stem, value, integer=True)

    def lets(self, stem: str, values: Sequence[Any]) -> Values:
        return tuple(self.let(stem, value) for value in values)

    def select(self, stem: str, *branches: tuple[Call, Any]) -> Values:
        """Name the results of the first call whose condition holds."""
        width = len(branches[0][0].routine.results)
        return parts_of(self.named(stem, choice(*branches), commutative=True), width)

    def routine(self, name: str, results: Sequence[Any]) -> Routine:
        return Routine(name, self.parameters, self.where, results)


def plain_routine(name: str, parameters: Sequence[sp.Symbol], *results: Any) -> Routine:
    return Script(*parameters).routine(name, results)


(_z,) = reals("z")
STEP = plain_routine("step", [_z], choice((1, exceeds(_z, 0)), (0, True)))
_REAL_ROOT = plain_routine("real_root", [_z], choice((sp.sqrt(_z), exceeds(_z, 0)), (0, True)))


def real_root(value: sp.Expr) -> sp.Expr:
    """Return the real part of the square root, with a finite gradient at zero."""
    return sp.S.Zero if value == 0 else _REAL_ROOT.parts(value)[0]
