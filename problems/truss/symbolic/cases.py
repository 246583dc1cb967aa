"""The value of an expression at every point of a region, as cases."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import reduce
from typing import Any, TypeVar

import sympy as sp
from flint import fmpq

from ...expressions import Operation, Tree
from .lattice import Region, UndecidedError
from .ring import Letter, Value
from .signs import signs
from .values import Algebra

T = TypeVar("T")
Cases = list[tuple[Region, Value]]  # the regions are disjoint

LARGEST_QUOTIENT = 12  # rounded down, where the divisor varies
_PLAIN = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_TRUE_AT = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}


def overlaps(
    first: Iterable[tuple[Region, T]], second: list[tuple[Region, Any]]
) -> Iterator[tuple[Region, T, Any]]:
    """Yield the regions that two lists of cases have in common, with both values."""
    for region, x in first:
        for other, y in second:
            if region is other or not (both := region & other).is_empty():
                yield region if region is other else both, x, y


def merged(cases: Iterable[tuple[Region, T]]) -> list[tuple[Region, T]]:
    """Join the cases that have the same value."""
    regions: list[Region] = []
    values: list[T] = []
    for region, value in cases:
        if value in values:
            k = values.index(value)
            regions[k] = (regions[k] | region).coalesce()
        else:
            regions.append(region)
            values.append(value)
    return list(zip(regions, values, strict=True))


def combined(first: Cases, second: Cases, operation: Callable[[Value, Value], Value]) -> Cases:
    return merged((region, operation(x, y)) for region, x, y in overlaps(first, second))


class Scope:
    """Names with their values, and further names that are defined by expressions."""

    def __init__(
        self,
        algebra: Algebra,
        values: Mapping[str, Value],
        definitions: Mapping[str, Tree] | None = None,
    ) -> None:
        self.algebra, self.lattice = algebra, algebra.lattice
        self.values, self.definitions = values, definitions or {}
        self._known: dict[tuple[str, str], Cases] = {}

    def cases(self, tree: Tree, region: Region) -> Cases:
        """Return the value throughout a region that is not empty, or raise UndecidedError."""
        if isinstance(tree, str):
            return self._named(tree, region)
        if not isinstance(tree, Operation):
            return [(region, self.algebra.of(fmpq(tree.numerator, tree.denominator)))]
        if tree.name == "pi()":
            return [(region, self.algebra.letter("pi", Letter(sp.pi, is_positive=True)))]
        if tree.name.endswith("()") or tree.name in (",", "sum"):
            raise UndecidedError(f"it uses {tree.name.removesuffix('()')}")
        name, (first, *others) = tree
        if name == "if":
            return self._either(self.where(first, region), region, *others)
        if name in ("and", "or"):
            pair = (*others, first) if name == "and" else (first, *others)
            return self._either(self.where(first, region), region, *pair)
        if name in _TRUE_AT or name == "not":
            return self._either(self.where(tree, region), region, 1, 0)
        operands = [self.cases(operand, region) for operand in tree.operands]
        if name == "/":
            self.note_divisor(operands[1])
        elif name == "**" and all((x.number or 0) < 0 for _, x in operands[1]):
            self.note_divisor(operands[0])
        if name in _PLAIN:
            if min(map(len, operands)) > 1:
                self.lattice.step(len(operands[0]) * len(operands[1]))
            return reduce(lambda x, y: combined(x, y, _PLAIN[name]), operands)
        pairs = overlaps(operands[0], operands[-1])
        return merged(case for part, x, y in pairs for case in self._applied(name, x, y, part))

    def note_divisor(self, cases: Cases) -> None:
        """For a subclass that asks where the expression is defined."""

    def together(self, trees: Iterable[Tree], region: Region) -> list[tuple[Region, Any]]:
        """Return the cases of a tuple of values."""
        found: list[tuple[Region, Any]] = [(region, ())]
        for tree in trees:
            found = [(part, (*x, y)) for part, x, y in overlaps(found, self.cases(tree, region))]
        return found

    def where(self, tree: Tree, region: Region) -> Region:
        """Return the part of the region in which a condition holds."""
        if region.is_empty():
            return region
        name, operands = tree if isinstance(tree, Operation) else ("", ())
        if name == "not":
            return (region - self.where(operands[0], region)).coalesce()
        if name == "and":
            return self.where(operands[1], self.where(operands[0], region))
        if name == "or":
            holds = self.where(operands[0], region)
            return (holds | self.where(operands[1], region - holds)).coalesce()
        difference = Operation("-", operands) if name in _TRUE_AT else tree
        return self.lattice.union(
            piece
            for part, value in self.cases(difference, region)
            for sign, piece in self._signs(value, part)
            if sign in _TRUE_AT.get(name, _TRUE_AT["!="])
        )

    def _named(self, name: str, region: Region) -> Cases:
        if name in self.values:
            return [(region, self.values[name])]
        if name not in self.definitions:
            raise UndecidedError(f"the name {name} is not defined")
        if (key := (name, str(region))) not in self._known:
            self._known[key] = self.cases(self.definitions[name], region)
        known = self._known[key]
        return [(region, known[0][1])] if len(known) == 1 else known

    def _either(self, holds: Region, region: Region, if_true: Tree, if_false: Tree) -> Cases:
        self.lattice.charge(holds, region)
        if holds.is_empty() or (fails := (region - holds).coalesce()).is_empty():
            return self.cases(if_false if holds.is_empty() else if_true, region)
        return merged([*self.cases(if_true, holds), *self.cases(if_false, fails)])

    def _signs(self, value: Value, region: Region) -> Iterable[tuple[int, Region]]:
        return signs(self.lattice, self.algebra.whole_part(value), region).items()

    def _applied(self, name: str, x: Value, y: Value, region: Region) -> Cases:
        algebra = self.algebra
        match name:
            case "//":
                return self._floors(x / y, region)
            case "%":
                return [(part, x - k * y) for part, k in self._floors(x / y, region)]
            case "**":
                return self._powers(x, y, region)
            case "abs" if algebra.letters_in(x.top, x.bottom):
                return [(region, algebra.root(x * x, region))]
            case "abs":
                return [(part, -x if sign < 0 else x) for sign, part in self._signs(x, region)]
            case "min" | "max":
                parts = self._signs(x - y, region)
                return [(part, x if (sign < 0) == (name == "min") else y) for sign, part in parts]
            case "sin" | "cos" | "tan":
                sine, cosine = algebra.sine_and_cosine(x)
                return [(region, {"sin": sine, "cos": cosine}.get(name) or sine / cosine)]
        raise UndecidedError(f"it uses {name}")

    def _floors(self, value: Value, region: Region) -> Cases:
        self.algebra.whole_part(value)
        if value.bottom.is_one():
            return [
                (part, self.algebra.of(x)) for part, x in self.lattice.floors(value.top, region)
            ]
        found, reached = [], None
        for k in map(self.algebra.of, range(-LARGEST_QUOTIENT, LARGEST_QUOTIENT + 1)):
            below = dict(self._signs(value - k, region)).get(-1, self.lattice.nothing)
            if reached is not None:
                found.append(((below - reached).coalesce(), k - self.algebra.one))
            reached = below
        found = [(part, k) for part, k in found if not part.is_empty()]
        if not region.is_subset(self.lattice.union(part for part, _ in found)):
            raise UndecidedError("a divisor varies, and the quotient takes many values")
        return found

    def _powers(self, base: Value, exponent: Value, region: Region) -> Cases:
        algebra = self.algebra
        if (number := exponent.number) is not None and number.q == 2:
            return [(region, algebra.root(base, region) ** int(number.p))]
        if not exponent.bottom.is_one() or algebra.letters_in(exponent.top):
            raise UndecidedError("an exponent is no whole linear form")
        if not base and number is None:
            raise UndecidedError("it raises zero to a variable power")
        if number is not None or algebra.has_roots(base) or base.top.leading_coefficient() > 0:
            return [(region, algebra.power(base, exponent.top))]
        size = algebra.one if -base == algebra.one else algebra.power(-base, exponent.top)
        two = algebra.of(2)
        parities = [(part, exponent - k * two) for part, k in self._floors(exponent / two, region)]
        if any(parity.number not in (0, 1) for _, parity in parities):
            raise UndecidedError("an exponent is not whole")
        return [(part, -size if parity else size) for part, parity in parities]
