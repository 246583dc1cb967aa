"""Rows of redundants that a formula leaves as a recurrence, and sums over its solution.

The rows' flexibility matrix A is positive definite, since their states are independent. So one x
has A x = g for the gaps g that a field opens, and the field less x times the states is compatible.
No x is ever written out: a sum of w . x is a letter, and sums are compared by their weights w.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import combinations_with_replacement, product
from math import comb
from typing import NamedTuple

import sympy as sp

from ....problems.expressions import Operation, Tree
from ....problems.truss.symbolic.cases import Cases, Scope
from ....problems.truss.symbolic.lattice import Region, UndecidedError
from ....problems.truss.symbolic.ring import Letter, Value
from .identities import DisprovedError, confirm_sum_zero, confirm_zero, total
from .redundancy import strained
from .statics import Field, SymbolicStatics
from .sums import Reader, constant_ratio

Column = Sequence[Cases]  # for each state of a cell, its value in every cell


class Gap(NamedTuple):
    """A multiple of one of the columns that are known."""

    position: int
    factor: Value


class Rows:
    """`independent` has the cells in which each row is shown to add a state."""

    def __init__(
        self, statics: SymbolicStatics, states: Sequence[Field], independent: Sequence[Region]
    ) -> None:
        self.statics, self.layout, self.states = statics, statics.layout, states
        self.algebra, self.lattice = statics.algebra, statics.layout.lattice
        if not states or not all(x.domain.is_equal(states[0].domain) for x in states):
            raise UndecidedError("the certificate has no rows of states of one length")
        self.cells = states[0].domain
        self.absent = [self.cells - x for x in independent]
        for state, absent in zip(states, self.absent, strict=True):
            if not all(strained(statics, x, absent).is_empty() for x in state.values):
                raise UndecidedError("its states are not shown to be independent")
        self._columns: list[Column] = []
        self._gaps: dict[Field, Gap | None] = {}
        self._pairs: dict[frozenset[int], Value] = {}
        self._sums: list[tuple[Value, Column, int]] = []
        self._matrices: dict[tuple[Tree, ...], list[Cases]] = {}

    def gap(self, stretches: Field) -> Gap | None:
        """Return the work of each state on some stretches, or None if there is none."""
        if stretches not in self._gaps:
            column = [self.statics.finite(self.statics.work(x, stretches)) for x in self.states]
            gap = self.known(column)
            if gap is None and any(x for cases in column for _, x in cases):
                self._columns.append(column)
                gap = Gap(len(self._columns) - 1, self.algebra.one)
            self._gaps[stretches] = gap
        return self._gaps[stretches]

    def known(self, column: Column) -> Gap | None:
        for k, other in enumerate(self._columns):
            with suppress(UndecidedError):
                own, others = map(self._in_one, (column, other))
                return Gap(k, constant_ratio(self.layout, own, others, self.cells))
        return None

    def between(self, first: Gap, second: Gap, region: Region) -> Cases:
        """Return first . x, where A x = second. It is the same the other way round."""
        if (key := frozenset((first.position, second.position))) not in self._pairs:
            self._pairs[key] = self._letter(f"work {sorted(key)}", self.layout.counters)
        opened = region
        for k in key:
            cells = self.lattice.union(part for part, _ in self._in_one(self._columns[k]))
            opened &= self.layout.instances_with(cells)
        value = self._pairs[key] * first.factor * second.factor
        return total([(opened, value)], region, self.algebra.zero)

    def is_paired(self, first: Gap, second: Gap) -> bool:
        return frozenset((first.position, second.position)) in self._pairs

    def weighted(self, weight: Column, gap: Gap) -> Value:
        """Return weight . x, where A x = gap. It holds until `forget_sums`, and only in place."""
        letter = self._letter(f"sum {len(self._sums)}", range(self.lattice.count))
        self._sums.append((letter, weight, gap.position))
        return letter * gap.factor

    def forget_sums(self) -> None:
        """Free their letters, of which there are few."""
        self._sums = []

    def has_sums(self, values: Iterable[Value]) -> bool:
        parts = [part for x in values for part in (x.top, x.bottom)]
        return self.layout.spare[0] in self.algebra.variables_in(*parts)

    def confirm_zero(self, value: Value, region: Region) -> None:
        """The weights on each x must cancel in every cell, and so must what is left."""
        rest, terms = value.top, defaultdict[tuple[int, int], Cases](list)
        places = [self._place(x) for x, _, _ in self._sums]
        for place, (letter, weight, position) in zip(places, self._sums, strict=True):
            if factor := self.algebra.of(value.top.derivative(place)):
                if not self.algebra.letters_in(factor.top).keys().isdisjoint(places):
                    raise UndecidedError("it multiplies two sums over the recurrence")
                rest -= factor.top * letter.top
                for slot, cases in enumerate(weight):
                    terms[position, slot] += [(part, factor * x) for part, x in cases if x]
        try:
            for each in terms.values():
                confirm_sum_zero(self.layout, each, region & self.cells)
        except DisprovedError:
            try:
                confirm_zero(self.layout, self.algebra.of(rest), region)
            except UndecidedError:  # the two differences may cancel
                raise UndecidedError("it is not written as a sum over the recurrence") from None
            raise
        confirm_zero(self.layout, self.algebra.of(rest), region)

    def matrix(self, index: str, trees: tuple[Tree, ...]) -> list[Cases]:
        """Confirm that blocks in the cell `index` are EA times A. Return their distinct entries.

        The blocks tie a cell to itself, to the next, the next to it, and so on.
        """
        if (key := (index, *trees)) not in self._matrices:
            width, (own, other) = len(self.states), self.layout.spare
            places = product(range(len(trees) // width**2), range(width), range(width))
            entries = dict(zip(places, trees, strict=True))
            for (block, j, k), tree in entries.items():
                if tree != entries[block and (block + 1 if block % 2 else block - 1), k, j]:
                    raise UndecidedError("its matrix is not symmetric")
            values = self.layout.symbols | self.layout.named | {index: self.algebra.variable(own)}
            scope = Scope(self.algebra, values)
            read = {x: scope.cases(x, self.cells) for x in dict.fromkeys(trees)}
            stretches = [self._exchanged(self.statics.stretches(x)) for x in self.states]
            ahead = self.lattice.variables[other] - self.lattice.variables[own]
            for j, k in combinations_with_replacement(range(width), 2):
                stated = [(self.absent[j] & self.lattice.where(ahead, "="), -self.algebra.one)]
                stated *= j == k
                for block in range(len(trees) // width**2):
                    cases, step = read[entries[block, j, k]], (block + 1) // 2
                    if block and block % 2 == 0:
                        cases, step = self._in_other_cell(cases), -step
                    band = self.lattice.where(ahead - step, "=")
                    stated += [(part & band, x) for part, x in cases if x]
                self._confirm_flexibility(self.states[j], stretches[k], stated)
            self._matrices[key] = list(read.values())
        return self._matrices[key]

    def _confirm_flexibility(self, state: Field, stretches: Field, stated: Cases) -> None:
        both, stiffness = self.cells & stretches.domain, self.layout.symbols["EA"]
        work = self.statics.finite(self.statics.work(Field(state.values, both), stretches))
        confirm_sum_zero(self.layout, [*stated, *((r, -x * stiffness) for r, x in work)], both)

    def _exchanged(self, field: Field) -> Field:
        own, other = self.layout.spare
        domain = self.lattice.swapped(field.domain, [own], [other])
        return Field(list(map(self._in_other_cell, field.values)), domain)

    def _in_other_cell(self, cases: Cases) -> Cases:
        own, other = self.layout.spare
        moved = ((self.lattice.swapped(part, [own], [other]), x) for part, x in cases if x)
        image = {own: self.lattice.variables[other]}
        return [(part, self.algebra.substituted(x, image, part)) for part, x in moved]

    def _in_one(self, column: Column) -> Cases:
        slot = self.lattice.variables[self.layout.spare[1]]
        return [
            (part & self.lattice.where(slot - k, "="), x)
            for k, cases in enumerate(column)
            for part, x in cases
            if x
        ]

    def _place(self, letter: Value) -> int:
        return next(iter(self.algebra.letters_in(letter.top)))

    def _letter(self, name: str, variables: Iterable[int]) -> Value:
        letter = Letter(sp.Symbol(name), is_positive=False, variables=frozenset(variables))
        return self.algebra.letter(f"recurrence {name}", letter)


class _Node(NamedTuple):
    """`Tridiagonal(cell, index, 1, last)` of a formula, with its cell unpacked."""

    name: str  # of the index
    last: Tree
    degree: int
    group: int
    reach: int
    blocks: tuple[Tree, ...]
    load: tuple[Tree, ...]
    weight: tuple[Tree, ...]
    ends: tuple[Tree, ...]


def _unpacked(tree: Operation, width: int) -> _Node:
    match tree.operands:
        case Operation(",", (int(own), int(count), degree, int(group), *rest)), str(t), 1, last:
            degree, size = -1 if degree == Operation("-", (0, 1)) else degree, count * width**2
            cuts = 0, size, size + width, size + 2 * width, len(rest)
            is_whole = own == width and count % 2 and len(rest) >= cuts[3]
            if is_whole and isinstance(degree, int) and group >= max(1, count // 2):
                parts = (tuple(rest[cuts[k] : cuts[k + 1]]) for k in range(4))
                return _Node(t, last, degree, group, count // 2, *parts)
    raise UndecidedError("its recurrence has another shape than the rows of states")


class RecurrenceReader(Reader):
    """Reads sums over the recurrence too, but not within other sums."""

    def __init__(self, rows: Rows, indices: Mapping[str, Value], where: Mapping[str, str]) -> None:
        super().__init__(rows.statics.sums, indices, where)
        self.rows, self.layout = rows, rows.layout

    def cases(self, tree: Tree, region: Region) -> Cases:
        if not (isinstance(tree, Operation) and tree.name == "Tridiagonal()"):
            return super().cases(tree, region)
        rows, node = self.rows, _unpacked(tree, len(self.rows.states))
        if node.name in self.values or node.name in self.definitions:
            raise UndecidedError("the index of its recurrence hides another name")
        index = {node.name: self.algebra.variable(self.layout.spare[0])}
        plain = Scope(self.algebra, self.layout.symbols | self.layout.named | index)
        cells = self.layout.instances
        for low, high in ((1, node.name), (node.name, node.last)):
            cells = plain.where(self._inlined(Operation("<=", (low, high))), cells)
        if not cells.is_equal(rows.cells):
            raise UndecidedError("its recurrence has other cells than the rows of states")
        if (inside := cells & region).is_empty():
            return [(region, self.algebra.zero)]
        blocks = rows.matrix(node.name, tuple(map(self._inlined, node.blocks)))
        load = [plain.cases(self._inlined(x), cells) for x in node.load]
        if (gap := rows.known(load)) is None:
            raise UndecidedError("the right side of its recurrence is no gap of the states")
        indexed = Scope(self.algebra, {**self.values, **index}, self.definitions)
        weight = [indexed.cases(x, inside) for x in node.weight]
        if node.degree >= 0:
            self._confirm_runs(node, blocks, 1, inside)
            self._confirm_runs(node, [*load, *weight], node.degree + 1, inside)
        sums = self._sum(node, plain, weight, gap, region)
        return [(part, x / self.layout.symbols["EA"]) for part, x in sums]

    def _sum(self, node: _Node, plain: Scope, weight: Column, gap: Gap, region: Region) -> Cases:
        with suppress(UndecidedError):  # as where the weight has a bar's indices
            column = [plain.cases(self._inlined(x), self.rows.cells) for x in node.weight]
            if (other := self.rows.known(column)) and self.rows.is_paired(other, gap):
                return self.rows.between(other, gap, region)
        return [(region, self.rows.weighted(weight, gap))]

    def _confirm_runs(
        self, node: _Node, entries: Iterable[Cases], order: int, cells: Region
    ) -> None:
        """Doubling takes the entries for polynomials, from group to group, between the ends."""
        variable, span = self.layout.spare[0], order * node.group
        index = self.lattice.variables[variable]
        cells &= self.lattice.shifted(self.rows.cells, variable, span + node.reach)
        for end in node.ends if not cells.is_empty() else ():
            for part, x in Scope(self.algebra, self.values, self.definitions).cases(end, cells):
                if (
                    x.top.total_degree() > 1
                    or not x.bottom.is_one()
                    or self.algebra.letters_in(x.top)
                ):
                    raise UndecidedError("a run of its recurrence ends at no linear form")
                past = x.top - index
                cells -= (
                    part & self.lattice.where(past, ">=") & self.lattice.where(past - span, "<")
                )
            if (cells := cells.coalesce()).is_empty():
                return
        for cases in entries:
            terms: Cases = []
            for k, (part, x) in product(range(order + 1), cases):
                step, factor = k * node.group, self.algebra.of((-1) ** k * comb(order, k))
                if (
                    x
                    and not (moved := self.lattice.shifted(part, variable, step) & cells).is_empty()
                ):
                    later = self.algebra.substituted(x, {variable: index + step}, moved)
                    terms.append((moved, factor * later))
            try:
                confirm_sum_zero(self.layout, terms, cells)
            except UndecidedError as error:
                raise type(error)(
                    f"its recurrence changes within a run of cells: {error}"
                ) from None

    def _inlined(self, tree: Tree) -> Tree:
        if isinstance(tree, Operation):
            return Operation(tree.name, tuple(map(self._inlined, tree.operands)))
        if isinstance(tree, str) and tree in self.definitions:
            return self._inlined(self.definitions[tree])
        return tree
