"""The variables of the exact arithmetic: lengths, parameters, roots and sines."""

from collections.abc import Iterable
from functools import cache
from math import prod

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...problems.expressions import Number
from ...problems.truss.description import Slot, Truss
from ...problems.truss.layout import Point
from ...problems.truss.units import is_branched
from ..algebra.field import (
    ONE,
    ZERO,
    Value,
    as_fraction,
    as_sympy,
    as_value,
    atoms_of,
    quotient,
    rational,
)
from ..algebra.tidying import root_of, tidy
from .member import MemberKind

P, EA = sp.Symbol("P", real=True), sp.Symbol("EA", positive=True)
MOST_ROOTS = 8  # among the lengths of a family's bars that carry their weight
MOST_ROOTS_OF_ONE = 100
DIGITS = 20  # of a constant that is rounded


class Space:
    """`symbols` says what each variable stands for.

    A root or a sine counts as one more variable. What follows from that holds at its true value
    too, as long as nothing is divided by a number that `vanishes` there.

    An axis measured in a single unit has its equations divided by that unit, which leaves plain
    numbers in them. Densities are held multiplied by `unit`, the product of those units.

    If it `is_rounded`, constant roots and sines are rational numbers instead. `assumed` collects
    what vanished at the file's values only by the sign of a root.
    """

    def __init__(self, truss: Truss, kind: MemberKind, *, is_rounded: bool = False) -> None:
        self.truss, self.kind, self.is_rounded = truss, kind, is_rounded
        self.assumed: dict[sp.Expr, None] = {}
        self.symbols = [truss.units[name] for name in truss.lengths]
        units = map(self._with_constants_rounded, truss.units.values())
        atoms = set().union(*map(atoms_of, units)) - set(self.symbols)
        self.symbols += sorted(atoms, key=sp.default_sort_key)
        self._is_generic = all(atom.is_Symbol for atom in atoms)
        if any(truss.moves.values()) or any(truss.bar_loads.values()):
            self.symbols += [P, EA]
        self.most_roots = MOST_ROOTS if truss.is_family else MOST_ROOTS_OF_ONE
        spare = self.most_roots * sum(bool(truss.weights(case)) for case in truss.loads)
        self._variables = fmpq_mpoly_ctx.get(("x", len(self.symbols) + spare), "lex").gens()
        self._general = [
            ONE
            if x in (P, EA)
            else rational(sp.Rational(x.xreplace(truss.general_values).evalf(90)))
            for x in self.symbols
        ] + [ONE] * spare
        self._units = {name: self.value(unit) for name, unit in truss.units.items()}
        used = [[name for a, name in truss.slots if a == axis] for axis in range(truss.dimension)]
        scales = [names[0] if len(names) == 1 else "" for names in used]
        self.is_scaled = all(len(names) <= 1 for names in used)
        self.unit = prod(self._units[name] for name in set(scales))
        self.scales = [self._units[name] for name in scales]
        self.load_scales = [quotient(self.unit, scale) for scale in self.scales]
        self.bar = cache(self._bar)
        self._lengths: dict[str, sp.Expr] = {}

    def value(self, expression: sp.Expr) -> Value:
        """Return an expression as a value, with a spare variable for each root that is new."""
        expression = self._with_constants_rounded(expression)
        self.symbols += sorted(atoms_of(expression) - set(self.symbols), key=sp.default_sort_key)
        return as_value(expression, dict(zip(self.symbols, self._variables, strict=False)))

    def _with_constants_rounded(self, expression: sp.Expr) -> sp.Expr:
        constants = [x for x in atoms_of(expression) if x.is_number] if self.is_rounded else []
        return expression.xreplace({x: sp.Rational(str(x.evalf(DIGITS))) for x in constants})

    def length(self, square: Value) -> sp.Expr:
        if (key := str(square)) not in self._lengths:
            self._lengths[key] = root_of(tidy(as_sympy(square, self.symbols)))
        return self._lengths[key]

    def components(self, vector: Iterable[tuple[Slot, Number]]) -> list[Value]:
        parts = [ZERO] * self.truss.dimension
        for (axis, unit), number in vector:
            if number:
                parts[axis] += rational(number) * self._units[unit]
        return parts

    def size(self, value: Value) -> float:
        """Return the magnitude at the truss's general values."""
        top, bottom = (
            part(*self._general) if isinstance(part, fmpq_mpoly) else fmpq(part)
            for part in as_fraction(value)
        )
        return abs(float(top / bottom))

    def vanishes(self, value: Value) -> bool:
        """Whether a value is zero by an identity such as sqrt(3)**2 = 3, to 60 digits."""
        if self._is_generic or not isinstance(top := as_fraction(value)[0], fmpq_mpoly):
            return False
        if not self._is_zero_here(top):
            return False
        if any(map(is_branched, self.symbols)):
            self._assume(next(filter(self._is_zero_here, (x for x, _ in top.factor()[1])), top))
        return True

    def _is_zero_here(self, polynomial: Value) -> bool:
        terms = polynomial.context().from_dict({k: abs(c) for k, c in polynomial.terms()})
        return bool(abs(polynomial(*self._general)) * 10**60 < terms(*map(abs, self._general)))

    def _assume(self, zero: Value) -> None:
        """What holds a root only in its square vanishes for either sign."""
        for position, atom in enumerate(self.symbols):
            powers = {term[position] for term in zero.monoms()}
            is_root = isinstance(atom, sp.Abs) or (atom.is_Pow and (2 * atom.exp).is_Integer)
            if is_branched(atom) and any(k % 2 if is_root else k for k in powers):
                self.assumed[as_sympy(zero, self.symbols)] = None

    def _bar(self, offset: Point, action: str) -> tuple[list[tuple[int, int, Value]], Value]:
        """Return a bar's entries, each with its end and freedom, and its length squared."""
        parts = self.components(zip(self.truss.slots, offset, strict=True))
        ends = self.kind.end_forces(parts, action)
        entries = [
            (end, axis, quotient(ends[end][axis], scale))
            for axis, scale in enumerate(self.scales)
            for end in (1, 0)
            if ends[end][axis]
        ]
        return entries, sum(x * x for x in parts)
