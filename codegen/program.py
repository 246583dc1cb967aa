"""The form in which an expression passes through the generator."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..derivations.records.formula import Root
from ..derivations.records.routine import Part, Routine
from ..derivations.records.tridiagonal import Tridiagonal
from ..evaluation.terms import bound_parts, needed_definitions

BINDERS = (Root, Tridiagonal, sp.Integral, sp.Sum, sp.Product)
CHEAP = (sp.Abs, sp.Mod, sp.floor, sp.ceiling, sp.sign, sp.re, sp.im)
INLINABLE = (sp.exp, sp.sin, sp.cos)
REAL_VALUED = (sp.re, sp.im, sp.Abs, sp.arg)


class AsComplex(sp.Function):  # type: ignore[misc]
    """A real operand that is handled as complex, so that its root or logarithm exists."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.S.One


class Inside(sp.Function):  # type: ignore[misc]
    """`Inside(x, low, high)`: a position, moved onto an end that rounding has put it beyond."""

    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.S.One if argindex == 1 else sp.S.Zero


@dataclass(frozen=True)
class Program:
    """Parameters, definitions in order of evaluation, and the results."""

    parameters: tuple[sp.Symbol, ...]
    definitions: Mapping[sp.Symbol, sp.Expr]
    results: tuple[sp.Basic, ...]

    @classmethod
    def of(cls, routine: Routine) -> "Program":
        return cls(routine.parameters, routine.where, routine.results)

    def as_routine(self, name: str) -> Routine:
        routine: Routine = Routine(name, self.parameters, self.definitions, self.results)
        return routine

    def pruned(self) -> "Program":
        """Return the program without the definitions that no result needs."""
        definitions = needed_definitions(self.definitions, *self.results)
        return Program(self.parameters, definitions, self.results)

    def can_vectorise(self) -> bool:
        """Whether it calls no library function, but for those that the runtime has inline."""
        parts = sp.Tuple(*self.definitions.values(), *self.results)
        harmless = (*CHEAP, *INLINABLE, sp.Piecewise, fma, Inside)
        return (
            not parts.has(sp.I, *BINDERS)
            and all(isinstance(call, harmless) for call in parts.atoms(sp.Function))
            and all((2 * power.exp).is_Integer for power in parts.atoms(sp.Pow))
        )


def operands(node: sp.Basic) -> tuple[sp.Basic, ...]:
    """Return what is evaluated outside the node: of a binder, only the limits."""
    if isinstance(node, BINDERS):
        return bound_parts(node)[2:]
    if isinstance(node, sp.Piecewise):
        return tuple(part for pair in node.args for part in pair.args)
    return tuple(node.args)


def rebuilt(node: sp.Basic, change: Callable[[Any], Any]) -> sp.Basic:
    """Return the node with `change` applied to each part, the body of a binder included."""
    if isinstance(node, BINDERS):
        body, variable, low, high = bound_parts(node)
        return bind(node.func, change(body), variable, change(low), change(high))
    old = operands(node)
    new = tuple(map(change, old))
    if new == old:
        return node
    if isinstance(node, sp.Piecewise):
        return sp.Piecewise(*zip(new[::2], new[1::2], strict=True), evaluate=False)
    if isinstance(node, sp.Function | sp.Rel | sp.Min | sp.Max | sp.And | sp.Or):
        return node.func(*new, evaluate=False)  # or SymPy would expand re(...) and the like
    return node.func(*new)


def bind(kind: Any, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    if kind in (Root, Tridiagonal):
        return kind(body, variable, low, high)
    # The constructors would fold every Piecewise of the body into one, at exponential cost.
    node = sp.Expr.__new__(kind, sp.S(body), sp.Tuple(variable, low, high))
    node.is_commutative = True
    return node


def substituted(node: sp.Basic, variable: sp.Symbol, value: sp.Expr) -> sp.Basic:
    if variable not in node.free_symbols:
        return node
    if node == variable:
        return value
    if isinstance(node, BINDERS) and bound_parts(node)[1] == variable:
        body, _, *limits = bound_parts(node)
        return bind(node.func, body, variable, *(substituted(x, variable, value) for x in limits))
    return rebuilt(node, lambda part: substituted(part, variable, value))


@lru_cache(maxsize=2**14)
def operation_count(value: sp.Basic) -> int:
    """Count each distinct operation once, but none within a routine."""
    seen, pending = set[sp.Basic](), [value]
    while pending:
        if not (node := pending.pop()).is_Atom and node not in seen:
            seen.add(node)
            pending += bound_parts(node) if isinstance(node, BINDERS) else operands(node)
    return sum(len(x.args) - 1 if x.is_Add or x.is_Mul else not isinstance(x, Part) for x in seen)
