"""Reads a beam's layout as a row of parts, and a regular beam's as runs of equal cells.

Instances of the family are laid out until their repeats show. Counts, positions and indices are
linear in n and in the cell's number, and the row is then held against further instances.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...problems.beam.description import Beam, BeamEntry, N
from ...problems.beam.layout import BeamLayout, BeamPiece, Node, Placed, repeats_of
from ...problems.errors import NoClosedFormError
from ...problems.expressions import Number, Operation, Tree
from .parts import CELL, ZERO, CellRun, Joint, PointLoad, Row, Simple, Span

MOST_PIECES = 40
LONGEST_CELL = 12  # in pieces
PERIODS = (1, 2, 3, 4, 6)  # in n, of the layout
LARGEST_NUMBER = 200  # that a regular beam's `for` and `when` may hold
_STRIDE = 12  # a multiple of all the periods
_REPEATS = 4  # that make a run


class Variant(NamedTuple):
    """The row of the instances for which `holds` is true, and no earlier variant's."""

    holds: sp.Basic
    row: Row


class _NodeAndPiece(NamedTuple):
    """A node and the piece after it, which the last node lacks.

    `shape` has the symbols of `numbers` in place of the positions and of the loops' indices.
    """

    shape: tuple[Simple, ...]
    numbers: tuple[sp.Expr, ...]  # the start, the length, and the indices


_Block = tuple[int, int, int]  # the first step, the steps in a cell, and the cells
_AT, _LENGTH = sp.symbols("at length", cls=sp.Dummy)
_INDICES = sp.symbols("index:200", cls=sp.Dummy, integer=True)


def variants(beam: Beam, case: str | None) -> list[Variant]:
    """Return the rows of the beam under a load case, or with none."""
    entries = (*beam.structure, *(beam.loads[case] if case else ()))
    steps = _steps(BeamLayout(beam, case=case))
    if len(steps) > LONGEST_CELL or any(entry.uses_n for entry in entries):
        found = _Family(beam, case, entries).variants()
    else:
        found = [Variant(sp.true, _literal(steps))]
    for variant in found:
        parts = (
            p for part in variant.row for p in (part.cell if isinstance(part, CellRun) else [part])
        )
        if (count := sum(isinstance(part, Span) for part in parts)) > MOST_PIECES:
            raise NoClosedFormError(
                f"the beam has {count} pieces between its supports, joints and loads, and the "
                f"limit is {MOST_PIECES}. A run of equal ones counts once."
            )
    return found


def _steps(layout: BeamLayout) -> list[_NodeAndPiece]:
    pieces: list[BeamPiece | None] = [*layout.pieces, None]
    return [_step(node, piece) for node, piece in zip(layout.nodes, pieces, strict=True)]


def _step(node: Node, piece: BeamPiece | None) -> _NodeAndPiece:
    indices: list[sp.Expr] = []

    def total(items: Sequence[Placed], key: str) -> sp.Expr:
        amounts = []
        for item in items:
            amount = item.entry.amounts.get(key, ZERO)
            for symbol, value in zip(item.entry.indices, item.indices, strict=True):
                if symbol in amount.free_symbols:
                    amount = amount.xreplace({symbol: _INDICES[len(indices)]})
                    indices.append(sp.Integer(value))
            amounts.append(amount)
        return sp.oo if sp.oo in amounts else sp.Add(*amounts)

    load = PointLoad(_AT, total(node.loads, "force"), total(node.loads, "couple"))
    springs = total(node.supports, "deflection"), total(node.supports, "slope")
    given = total(node.loads, "move"), total(node.loads, "turn")
    masses = total(node.masses, "mass"), total(node.masses, "inertia")
    hinge_spring = total(node.hinge_springs, "rotational_spring")
    joint = Joint(_AT, sp.S(int(node.hinge)), *springs, *given, hinge_spring, *masses)
    shape: list[Simple] = [part for part in (load, joint) if any(a != 0 for a in part.amounts)]
    if piece is None:
        return _NodeAndPiece(tuple(shape), (node.at, ZERO, *indices))
    EI, k, force, GA, mass = (
        total([piece.segment], key) for key in ("EI", "foundation", "compression", "GA", "mass")
    )
    loads = total(piece.loads, "intensity"), total(piece.loads, "curvature")
    end = piece.end if piece.start.is_infinite else _AT + _LENGTH
    shape.append(Span(_AT, end, _LENGTH, EI, k, force, 1 / GA if GA != 0 else ZERO, mass, *loads))
    return _NodeAndPiece(tuple(shape), (node.at, piece.end - piece.start, *indices))


def _filled(step: _NodeAndPiece) -> Iterator[Simple]:
    given = dict(zip((_AT, _LENGTH, *_INDICES), step.numbers, strict=False))
    if step.numbers[1] == sp.oo:
        given[_AT + _LENGTH] = sp.oo
    return (part.changed(lambda value: value.xreplace(given)) for part in step.shape)


def _literal(steps: Sequence[_NodeAndPiece]) -> Row:
    return tuple(part for step in steps for part in _filled(step))


def _blocks(steps: Sequence[_NodeAndPiece]) -> list[_Block]:
    """Split the steps into runs of equal cells, and single steps."""
    numbering: dict[object, int] = {}
    keys = [numbering.setdefault((s.shape, s.numbers[1]), len(numbering)) for s in steps]
    blocks, first = [], 0
    while first < len(keys):
        best = (first, 1, 1)
        for size in range(1, LONGEST_CELL + 1):
            cell, count = keys[first : first + size], 1
            while keys[first + count * size : first + (count + 1) * size] == cell:
                count += 1
            if count >= _REPEATS and count * size > best[1] * best[2]:
                best = (first, size, count)
        blocks.append(best)
        first += best[1] * best[2]
    return blocks


class _Fit(NamedTuple):
    """A cell whose numbers are in terms of n and CELL, and how often it is repeated."""

    cell: tuple[_NodeAndPiece, ...]
    count: sp.Expr


class _Family:
    def __init__(self, beam: Beam, case: str | None, entries: Sequence[BeamEntry]) -> None:
        # A length that is shared out, as in i*L/n, is measured by its share while the row is read.
        self.shares = _shares(entries)
        self.beam, self.case = _stretched(beam, self.shares), case
        numbers = [abs(int(number)) for e in entries if e.uses_n for number in _numbers(e)]
        largest = max(numbers, default=0)
        if largest > LARGEST_NUMBER:
            raise NoClosedFormError(
                f"a regular beam's `for` and `when` may hold numbers up to {LARGEST_NUMBER}, "
                f"not {largest}."
            )
        self.far = beam.n_min + (2 * largest + 24 if numbers else 1)
        for entry in entries:  # quick, before any long instance is laid out
            first, second, third = (
                len(repeats_of(entry, self.far + k * _STRIDE)) for k in range(3)
            )
            if third - second > second - first + _STRIDE:
                raise NoClosedFormError(
                    f"{entry.label} repeats more often than in proportion to n, so the beam does "
                    "not grow by repeating cells. Let n count the cells."
                )
        self._instances: dict[int, list[_NodeAndPiece]] = {}

    def variants(self) -> list[Variant]:
        for period in PERIODS:
            fits = [self._fitted(self.far + shift, period) for shift in range(period)]
            if all(fits):
                return self._variants(fits)
        raise NoClosedFormError(
            f"the beam does not grow by repeating cells of up to {LONGEST_CELL} pieces, in a "
            f"pattern that recurs within {PERIODS[-1]} steps of n. Give its points equal spacing."
        )

    def _variants(self, fits: list[list[_Fit]]) -> list[Variant]:
        period, found = len(fits), []
        instances = range(self.beam.n_min, self.far)
        odd = [n for n in instances if not self._agrees(fits[(n - self.far) % period], n)]
        if len(odd) > 6:
            raise NoClosedFormError(
                f"the beam only becomes regular after n = {odd[-1]}. Raise n_min, or state it so "
                "that its points keep their order as n grows."
            )
        for n in odd:
            row = _literal(self._instance(n))
            found.append(Variant(sp.Eq(N, n, evaluate=False), self._restored(row)))
        for shift, fit in enumerate(fits):
            own = [n for n in instances if n not in odd and (n - self.far) % period == shift]
            rest = sp.Mod(N, period, evaluate=False)
            holds = sp.Eq(rest, (self.far + shift) % period, evaluate=False)
            row = tuple(part for block in fit for part in _parts(block, own[0]))
            found.append(Variant(sp.true if shift == period - 1 else holds, self._restored(row)))
        return found

    def _instance(self, n: int) -> list[_NodeAndPiece]:
        if n not in self._instances:
            self._instances[n] = _steps(BeamLayout(self.beam, n, case=self.case))
        return self._instances[n]

    def _fitted(self, n: int, period: int) -> list[_Fit]:
        """Return the blocks of the instances n, n + period, ..., or none if there is no pattern."""
        one, other = self._instance(n), self._instance(n + period)
        blocks, later = _blocks(one), _blocks(other)
        if [size for _, size, _ in blocks] != [size for _, size, _ in later]:
            return []
        along, fits = (N - n) / sp.S(period), []
        for (first, size, count), (moved, _, grown) in zip(blocks, later, strict=True):
            cell = []
            for k in range(size):
                here, there = one[first + k], other[moved + k]
                after = one[first + k + size] if count > 1 else here
                if here.shape != there.shape:
                    return []
                numbers = tuple(
                    a if a.is_infinite else sp.expand(a + (b - a) * along + (c - a) * CELL)
                    for a, b, c in zip(here.numbers, there.numbers, after.numbers, strict=True)
                )
                cell.append(_NodeAndPiece(here.shape, numbers))
            fits.append(_Fit(tuple(cell), sp.expand(count + (grown - count) * along)))
        return fits if all(self._agrees(fits, n + k * period) for k in (0, 1, 2, 5)) else []

    def _agrees(self, fits: Sequence[_Fit], n: int) -> bool:
        steps = []
        for fit in fits:
            if (count := fit.count.xreplace({N: sp.S(n)})) < 0:
                return False
            for index in range(int(count)):
                given = {N: sp.S(n), CELL: sp.S(index)}
                steps += [
                    _NodeAndPiece(s.shape, tuple(v.xreplace(given) for v in s.numbers))
                    for s in fit.cell
                ]
        return steps == self._instance(n)

    def _restored(self, row: Row) -> Row:
        back = {symbol: symbol / share for symbol, share in self.shares.items()}

        def restored(part: Simple) -> Simple:
            geometry = ("at", "end", "length") if isinstance(part, Span) else ("at",)
            values = {key: getattr(part, key) for key in geometry}
            return replace(
                part, **{k: sp.factor_terms(v.xreplace(back)) for k, v in values.items()}
            )

        if not back:
            return row
        return tuple(
            replace(p, cell=tuple(map(restored, p.cell))) if isinstance(p, CellRun) else restored(p)
            for p in row
        )


def _parts(fit: _Fit, least: int) -> Row:
    cell = tuple(part for step in fit.cell for part in _filled(step))
    if fit.count == 1:
        return cell
    return (CellRun(cell, fit.count, fit.count.xreplace({N: sp.S(least)}) == 0),)


def _shares(entries: Sequence[BeamEntry]) -> dict[sp.Symbol, sp.Expr]:
    """Return, for each length that a position divides by an expression in n, that expression."""
    shares: dict[sp.Symbol, sp.Expr] = {}
    for point in (point for entry in entries for point in (entry.start, entry.end)):
        for term in sp.Add.make_args(sp.expand_mul(point)):
            above, below = sp.factor(term).as_numer_denom()
            share = below.as_independent(N, as_Add=False)[1]
            lengths = sorted((s for s in above.free_symbols if not s.is_integer), key=str)
            if share != 1 and lengths:
                shares[lengths[0]] = sp.lcm(shares.get(lengths[0], 1), share)
    return shares


def _stretched(beam: Beam, shares: dict[sp.Symbol, sp.Expr]) -> Beam:
    """Return the beam with those lengths taken for their shares, in its positions only."""
    grown = {symbol: symbol * share for symbol, share in shares.items()}

    def moved(entries: Sequence[BeamEntry]) -> tuple[BeamEntry, ...]:
        return tuple(
            replace(e, start=e.start.xreplace(grown), end=e.end.xreplace(grown)) for e in entries
        )

    values = {s: value / shares.get(s, 1) for s, value in beam.parameters.items()}
    return replace(
        beam,
        parameters=values,
        segments=moved(beam.segments),
        supports=moved(beam.supports),
        hinges=moved(beam.hinges),
        masses=moved(beam.masses),
        loads={case: moved(entries) for case, entries in beam.loads.items()},
    )


def _numbers(entry: BeamEntry) -> Iterator[Number]:
    """Yield the numbers that could change the layout at some large n."""
    yield 1
    trees: list[Tree] = [entry.when, *(end for loop in entry.loops for end in loop[1:])]
    for tree in trees:
        if isinstance(tree, Operation):
            trees += tree.operands
        elif not isinstance(tree, str):
            yield tree
    for step in sp.Tuple(entry.start, entry.end).atoms(sp.Function, sp.Min, sp.Max):
        yield from (
            int(number) for number in step.atoms(sp.Rational) if step.has(N, *entry.indices)
        )
