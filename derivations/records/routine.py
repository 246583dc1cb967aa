"""Routines: functions with definitions of their own and several results, for formulas to call.

A call's value is a tuple. It may be named in `where` by a symbol that is not real, and chosen by
a Piecewise whose conditions are `Certainly`. `Part` takes one real number out of it.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import sympy as sp

from ...evaluation.terms import needed_definitions


class Routine(sp.Atom):  # type: ignore[misc]
    """`routine(*operands)` is a call, and `routine.parts(...)` its results."""

    name: str
    parameters: tuple[sp.Symbol, ...]
    where: dict[sp.Symbol, sp.Expr]
    results: tuple[sp.Expr, ...]
    is_commutative = True

    def __new__(
        cls,
        name: str,
        parameters: Sequence[sp.Symbol],
        where: Mapping[sp.Symbol, sp.Expr],
        results: Sequence[sp.Expr],
    ) -> Self:
        routine: Self = super().__new__(cls)
        routine.name, routine.parameters = name, tuple(parameters)
        routine.results = tuple(map(sp.S, results))
        routine.where = needed_definitions(where, *routine.results)
        return routine

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.name, self.parameters, self.where, self.results

    @cached_property
    def _content(self) -> tuple[Any, ...]:
        parts = (self.parameters, self.where.items(), self.results)
        return self.name, *(sp.Tuple(*part) for part in parts)

    def _hashable_content(self) -> tuple[Any, ...]:
        return self._content

    def __call__(self, *operands: Any) -> "Call":
        if len(operands) != len(self.parameters):
            raise TypeError(f"{self.name} takes {len(self.parameters)} operands")
        return Call(self, *operands)

    def parts(self, *operands: Any) -> tuple[sp.Expr, ...]:
        return parts_of(self(*operands), len(self.results))

    def repeated(self, count: sp.Expr, *operands: Any) -> "Repeat":
        """Call it `count` times, with its results as the last operands of the next call."""
        return Repeat(self, count, *operands)

    @cached_property
    def called(self) -> tuple["Routine", ...]:
        """The routines that this one needs, each after those that it needs, and then itself."""
        return (*routines_in(*self.where.values(), *self.results), self)

    def _sympystr(self, printer: Any) -> str:
        return self.name


class Call(sp.Function):  # type: ignore[misc]
    is_commutative = True

    @property
    def routine(self) -> Routine:
        routine: Routine = self.args[0]
        return routine

    @property
    def operands(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[1:])

    def grouped(self) -> tuple[tuple[sp.Expr, ...], sp.Expr | None]:
        """Return the leading operands, and the tuple whose parts are all the others, if any."""
        operands = self.operands
        if operands and isinstance(last := operands[-1], Part):
            source, _, width = last.args
            if width > 1 and operands[-width:] == parts_of(source, width):
                return operands[:-width], source
        return operands, None

    def _printed(self, printer: Any) -> str:
        leading, rest = self.grouped()
        return ", ".join(printer._print(x) for x in (*leading, rest) if x is not None)

    def _sympystr(self, printer: Any) -> str:
        return f"{self.routine.name}({self._printed(printer)})"

    def _latex(self, printer: Any) -> str:
        return rf"{printer._print(self.routine.name)}\left({self._printed(printer)}\right)"


class Repeat(Call):
    @property
    def count(self) -> sp.Expr:
        return self.args[1]

    @property
    def operands(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[2:])

    def _sympystr(self, printer: Any) -> str:
        return f"repeat({self.routine.name}, {self.count})({self._printed(printer)})"

    def _latex(self, printer: Any) -> str:
        name, count = printer._print(self.routine.name), printer._print(self.count)
        return rf"{name}^{{\circ ({count})}}\left({self._printed(printer)}\right)"


class Part(sp.Function):  # type: ignore[misc]
    """`Part(source, position, width)`: one of the `width` numbers of a tuple."""

    is_commutative = True
    is_real = True

    def _sympystr(self, printer: Any) -> str:
        source, position, width = self.args
        return f"{printer._print(source)}" + (f"[{position}]" if width > 1 else "")

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        source, position, width = self.args
        text = printer._print(source) + (f"[{position}]" if width > 1 else "")
        return text if exp is None else f"{{{text}}}^{{{exp}}}"


def parts_of(source: sp.Expr, width: int) -> tuple[sp.Expr, ...]:
    return tuple(Part(source, position, width) for position in range(width))


def routines_in(*expressions: sp.Basic) -> tuple[Routine, ...]:
    """Return every routine that the expressions need, each after those that it needs."""
    direct = sorted(sp.Tuple(*expressions).atoms(Routine), key=lambda routine: routine.name)
    return tuple(dict.fromkeys(inner for routine in direct for inner in routine.called))
