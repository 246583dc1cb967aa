"""The `where` of a formula, as it grows."""

from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from itertools import count
from typing import Any, Self

import sympy as sp

from .routine import Call, parts_of


class Definitions:
    """Names values in order, each once. A subclass says how a stem that is taken goes on."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.where: dict[sp.Symbol, sp.Expr] = {}
        self.taken = set(taken)
        self._symbols: dict[Hashable, sp.Symbol] = {}

    def let(self, stem: str, value: Any, **assumptions: bool) -> sp.Expr:
        """Name a value, which is real unless said otherwise. A number or a symbol needs no name."""
        value = sp.S(value)
        return value if value.is_Atom else self.named(stem, value, **assumptions)

    def named(self, stem: str, value: sp.Expr, **assumptions: bool) -> sp.Symbol:
        if (key := self.identity(stem, value)) not in self._symbols:
            self._symbols[key] = self.symbol(stem, **assumptions)
            self.where[self._symbols[key]] = value
        return self._symbols[key]

    def let_entries(self, stem: str, matrix: sp.Matrix) -> sp.Matrix:
        return matrix.applyfunc(lambda entry: self.let(stem, entry))

    def call(self, stem: str, call: Call) -> tuple[sp.Expr, ...]:
        """Name a routine's call, so that its results do not each repeat the operands."""
        return parts_of(self.named(stem, call, commutative=True), len(call.routine.results))

    def symbol(self, stem: str, **assumptions: bool) -> sp.Symbol:
        """Return a symbol whose name no other will get."""
        self.taken.add(name := self.free_name(stem))
        return sp.Symbol(name, **assumptions or {"real": True})

    def free_name(self, stem: str, also_taken: Iterable[str] = ()) -> str:
        others = set(also_taken)
        return next(x for x in self.names(stem) if x not in self.taken and x not in others)

    def names(self, stem: str) -> Iterator[str]:
        """Yield X, X_2, X_3 and so on, or for the stem X_ the numbers from 1."""
        yield f"{stem}1" if stem.endswith("_") else stem
        yield from (f"{stem.rstrip('_')}_{number}" for number in count(2))

    def identity(self, stem: str, value: sp.Expr) -> Hashable:
        """Return what two definitions have in common if they are one."""
        return stem, value

    def copy(self) -> Self:
        twin = copy(self)
        vars(twin).update({name: copy(value) for name, value in vars(self).items()})
        return twin
