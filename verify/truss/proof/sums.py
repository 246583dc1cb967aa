"""Sums over the indices in a region, for every n."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ....problems.expressions import Operation, Tree
from ....problems.truss.symbolic.cases import Cases, Scope, overlaps
from ....problems.truss.symbolic.geometry import Geometry
from ....problems.truss.symbolic.lattice import LETTERS, Region, UndecidedError
from ....problems.truss.symbolic.ring import Letter, Value
from ....problems.truss.symbolic.transcript import tree_of
from ....problems.truss.symbolic.values import Algebra
from .identities import confirm_sum_zero, total


class OpenSumError(UndecidedError):
    """The term is no polynomial times a power."""


def summed(algebra: Algebra, terms: Cases, variables: Sequence[int]) -> Cases:
    """Return terms, whose regions may overlap, that add up to the sum over the variables."""
    for variable in reversed(variables):
        terms = [y for region, x in terms if x for y in _over(algebra, region, x, variable)]
    return terms


def _over(
    algebra: Algebra, region: Region, term: Value, variable: int
) -> Iterator[tuple[Region, Value]]:
    lattice, index = algebra.lattice, algebra.lattice.variables[variable]
    if variable in (fixed := lattice.equalities(region)):
        shadow = lattice.without(region, [variable])
        yield shadow, algebra.substituted(term, {variable: fixed[variable]}, shadow)
        return
    for cell in lattice.cells(region):
        if variable in lattice.equalities(cell):
            yield from _over(algebra, cell, term, variable)
            continue
        # In steps of its period the index runs through a cell without a gap.
        step = lattice.period(cell, [variable])
        if (
            running := _running_sum(algebra, algebra.restricted(term, cell), variable, step)
        ) is None:
            if not (planes := lattice.planes(cell, [variable])):
                raise OpenSumError("a sum has no closed form")
            yield from (x for plane in planes for x in _over(algebra, plane, term, variable))
            continue
        for rest in range(step):
            if not (row := cell & lattice.congruent(index, rest, step)).is_empty():
                for part, last in lattice.ends(row, variable, is_last=True):
                    yield part, algebra.substituted(running, {variable: last + step}, part)
                for part, first in lattice.ends(row, variable, is_last=False):
                    yield part, -algebra.substituted(running, {variable: first}, part)


def _running_sum(algebra: Algebra, term: Value, variable: int, step: int) -> Value | None:
    """Return a G with G(i + step) - G(i) equal to the term, if it is of polynomials and powers."""
    lattice, letters = algebra.lattice, algebra.letters_in(term.top, term.bottom)
    moving = {k: letter for k, letter in letters.items() if variable in letter.variables}
    if len(bases := {k: x.base for k, x in moving.items() if x.base}) < len(moving):
        return None
    if any(step % letter.divisor for letter in moving.values()):
        return None
    below, tops = (algebra.by_letters(part, list(moving)) for part in (term.bottom, term.top))
    if len(below) > 1 or variable in lattice.used(term.bottom):
        return None
    ahead, running = {variable: lattice.variables[variable] + step}, algebra.zero
    for powers, rest in tops.items():
        growth, ratio, own = algebra.one / algebra.of(term.bottom), algebra.one, algebra.of(rest)
        for (k, base), up, down in zip(bases.items(), powers, *below, strict=True):
            growth *= algebra.of(lattice.generators[k]) ** int(up)
            ratio *= base ** int(step // moving[k].divisor * (up - down))
        while own:  # each round lowers its degree in the index
            if ratio - algebra.one:
                part = own / (ratio - algebra.one)
            else:
                part = Value(algebra, own.top.integral(LETTERS + variable) / step, own.bottom)
            moved = Value(algebra, lattice.substituted(part.top, ahead), part.bottom)
            own, running = own - (ratio * moved - part), running + part * growth
    return running


class _Open(NamedTuple):
    terms: Cases
    variables: Sequence[int]
    instances: Region
    letter: Value


class Sums:
    """A sum with no closed form becomes a letter, which serves all sums with the same terms."""

    def __init__(self, layout: Geometry) -> None:
        self.layout, self.algebra = layout, layout.algebra
        self._open: list[_Open] = []
        self.divisors: Cases = []  # in what has been read

    def total(self, terms: Cases, variables: Sequence[int], domain: Region) -> Cases:
        """Return the sum of terms whose regions are disjoint."""
        try:
            return total(summed(self.algebra, terms, variables), domain, self.algebra.zero)
        except OpenSumError:
            if not domain.is_equal(self.layout.instances_with(domain)):
                raise
        for known in self._open:
            if known.variables == variables and domain.is_subset(known.instances):
                with suppress(UndecidedError):
                    ratio = constant_ratio(self.layout, terms, known.terms, domain)
                    return [(domain, ratio * known.letter)]
        is_positive = all(
            not x or self.algebra.weak_sign(x.top * x.bottom, region) > 0 for region, x in terms
        )
        name, counters = f"open sum {len(self._open)}", frozenset(self.layout.counters)
        letter = self.algebra.letter(name, Letter(sp.Symbol(name), is_positive, variables=counters))
        self._open.append(_Open(terms, variables, domain, letter))
        return [(domain, letter)]


def constant_ratio(layout: Geometry, terms: Cases, others: Cases, domain: Region) -> Value:
    """Return the constant, not zero, by which the first terms are a multiple of the others."""
    algebra = layout.algebra
    ratios = (algebra.restricted(x / y, part) for part, x, y in overlaps(terms, others) if y)
    ratio = next((x for x in ratios if x and not algebra.variables_in(x.top, x.bottom)), None)
    if not ratio:
        raise UndecidedError("two sums differ")
    both = [*terms, *((region, -ratio * y) for region, y in others)]
    confirm_sum_zero(layout, both, domain & layout.lattice.union(region for region, _ in both))
    return ratio


class Reader(Scope):
    """Reads the expressions of a certificate, sums included."""

    def __init__(self, sums: Sums, indices: Mapping[str, Value], where: Mapping[str, str]) -> None:
        self._sums, self._where, layout = sums, where, sums.layout
        values = layout.symbols | layout.named | dict(indices)
        if not values.keys().isdisjoint(where):
            raise UndecidedError("a definition hides an argument")
        super().__init__(layout.algebra, values, {x: tree_of(text) for x, text in where.items()})

    def note_divisor(self, cases: Cases) -> None:
        self._sums.divisors += [(region, x) for region, x in cases if x.number is None]

    def read(self, text: str, region: Region) -> Cases:
        return [] if region.is_empty() else self.cases(tree_of(text), region)

    def cases(self, tree: Tree, region: Region) -> Cases:
        if not (isinstance(tree, Operation) and tree.name == "sum"):
            return super().cases(tree, region)
        layout, indices = self._sums.layout, dict[str, Value]()
        inside = instances = layout.instances_with(region)
        while isinstance(tree, Operation) and tree.name == "sum":
            tree, index, low, high = tree.operands
            if len(indices) == len(layout.of_repeat) or index in indices:
                raise UndecidedError("its sums are nested too deeply")
            indices[str(index)] = self.algebra.variable(layout.of_repeat[len(indices)])
            inner = Reader(self._sums, indices, self._where)
            if not inner.where(Operation("<", (high, Operation("-", (low, 1)))), inside).is_empty():
                raise UndecidedError("a sum runs backwards")
            inside = inner.where(Operation("<=", (low, index)), inside)
            inside = inner.where(Operation("<=", (index, high)), inside)
        terms = [] if inside.is_empty() else inner.cases(tree, inside)
        found = self._sums.total(terms, layout.of_repeat[: len(indices)], instances)
        return [(part, x) for part, x, _ in overlaps(found, [(region, None)])]
