"""Sweeps a cut along the beam from both ends to a point, where the two sides give the state."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..records.formula import ROUNDING
from ..records.routine import Routine
from . import cells, transfer
from .crossing import Action, ReferenceSizes, crossing, first_cut
from .equation import CUT, FREE_END, joined, mismatch
from .parts import CELL, CellRun, PointLoad, Row, Simple, Span, spans
from .script import STEP, Script, Values, choice, exceeds, plain_routine, reals

_value, _most, _old, _unit = reals("value most old unit")
_SLACK = plain_routine("slack", [_value, _unit], ROUNDING * sp.sqrt(_value**2 + _unit**2))
_SIDE = plain_routine(
    "side",
    [_value, _most, _unit],
    2 * STEP.parts(_most - _value - 2 * _SLACK.parts(_value, _unit)[0])[0] - 1,
)
_CLIP = plain_routine(
    "clip",
    [_value, _most],
    choice((_most, exceeds(_value, _most)), (_value, exceeds(_value, 0)), (0, True)),
)
_POSITIVE = plain_routine(
    "positive_part", [_value], choice((_value, exceeds(_value, 0)), (0, True))
)
_SWITCH = plain_routine(
    "switch", [_most, _value, _old], choice((_value, exceeds(_most, 0)), (_old, True))
)


class Station(NamedTuple):
    """A place, and whether it is after (1) or before (-1) a load, and a support, that is there."""

    x: sp.Expr
    slack: sp.Expr
    after_load: sp.Expr
    after_support: sp.Expr

    def beyond(self, position: sp.Expr) -> sp.Expr:
        """Return x - position, with no rounding in the multiples of a cell's length."""
        offset, rest, multiples = self.x, sp.S.Zero, dict[sp.Expr, sp.Expr]()
        for term in sp.Add.make_args(sp.expand_mul(position)):
            counters = [symbol for symbol in term.free_symbols if symbol.is_integer]
            length, count = (
                term.as_independent(*counters, as_Add=False) if counters else (term, sp.S.One)
            )
            if count != 1 and count.is_polynomial():
                number, length = length.as_coeff_Mul()
                multiples[length] = multiples.get(length, 0) + number * count
            else:
                rest += term
        for length in sorted(multiples, key=str):
            offset = fma(-multiples[length], length, offset)
        return offset - rest

    def has_passed(self, part: Simple) -> sp.Expr:
        side = self.after_load if isinstance(part, PointLoad | Span) else self.after_support
        return STEP.parts(self.beyond(part.at) + side * self.slack)[0]


def slack_at(x: sp.Expr, units: ReferenceSizes) -> sp.Expr:
    return _SLACK.parts(x, units.length)[0]


def side_at(x: sp.Expr, end: sp.Expr, units: ReferenceSizes) -> sp.Expr:
    """Return 1 for the right of a node, but at the beam's end -1 for its left."""
    return _SIDE.parts(x, end, units.length)[0]


@cache
def _normalised() -> Routine:
    """Keeps a long run's numbers in range, and adds up the logarithms of what it divides by."""
    (logarithm,) = reals("logarithm")
    script = Script(logarithm, *CUT)
    size = script.let("size", sp.sqrt(sp.Add(*(minor**2 for minor in CUT[:5]))))
    return script.routine("normalised", [logarithm + sp.log(size), *(v / size for v in CUT)])


def free_parameters(*expressions: sp.Expr) -> Values:
    """Return the symbols that a routine with these expressions must be given."""
    return tuple(sorted(sp.Tuple(*expressions).free_symbols - {CELL}, key=str))


def apply(script: Script, actions: Iterable[Action], cut: Sequence[sp.Expr]) -> Values:
    for routine, operands in actions:
        cut = script.call("y", routine(*operands, *cut))
    return tuple(cut)


@cache
def _one_cell(run: CellRun, direction: int, units: ReferenceSizes) -> tuple[Routine, Values]:
    """Return the routine that crosses a cell and counts it, and the symbols that it needs."""
    (logarithm,) = reals("logarithm")
    actions = [a for part in run.cell[::direction] for a in crossing(part, None, direction, units)]
    held = free_parameters(*(value for _, operands in actions for value in operands))
    script = Script(*held, CELL, logarithm, *CUT)
    after = script.call("y", _normalised()(logarithm, *apply(script, actions, CUT)))
    return script.routine("cell", (CELL + direction, *after)), held


class Sweep:
    """Writes the crossings of one row into a script.

    With `keeps_scale` the cuts are true to one scale but for exp(`logarithm`), which a mode
    needs. Runs are then crossed cell by cell.
    """

    def __init__(self, script: Script, row: Row, *, keeps_scale: bool = False) -> None:
        self.script, self.row, self.keeps_scale = script, row, keeps_scale
        self.units, self.logarithm = ReferenceSizes.of(row), sp.S.Zero

    def state(self, left: Values, point: Station) -> Values:
        """Return the state at the point times the determinant, and the determinant."""
        right = self._from_end(point, -1)
        return (*joined(left, right), mismatch(left, right))

    def from_left(self, point: Station) -> Values:
        return self._from_end(point, 1)

    def between(self, cut: Values, jump: Values, first: Station, last: Station) -> Values:
        """Carry the cut of an unloaded beam from a jump at one point on to a later point."""
        cut = apply(self.script, [(transfer.jump(), jump)], cut)
        for part in self.row:
            if not isinstance(part, CellRun):
                cut = self._cross([part], cut, first, last, 1)
                continue
            low, high = self._cell_of(part, first), self._cell_of(part, last)
            cut = self._cross(part.at(low), cut, first, last, 1, self._presence(part))
            cut = self._cells(part, cut, low + 1, _POSITIVE.parts(high - low - 1)[0], 1)
            cut = self._cross(part.at(high), cut, None, last, 1, STEP.parts(high - low)[0])
        return cut

    def section(self, point: Station) -> Values:
        """Return the compression and 1/GA at the point."""
        first = spans(self.row)[0]
        values = first.compression, first.shear
        for part in self.row:
            cell = part.at(self._cell_of(part, point)) if isinstance(part, CellRun) else [part]
            for span in spans(cell):
                on = (
                    self._presence(part) * point.has_passed(span)
                    if span.at.is_finite is not False
                    else 0
                )
                values = tuple(
                    old
                    if new == old or on == 0
                    else self.script.let("section", _SWITCH.parts(on, new, old)[0])
                    for new, old in zip((span.compression, span.shear), values, strict=True)
                )
        return values

    def _from_end(self, point: Station, direction: int) -> Values:
        first, last = (None, point) if direction > 0 else (point, None)
        cut, outermost = FREE_END, spans(self.row)[::direction][0]
        if outermost.length == sp.oo:
            inner = outermost.end if direction > 0 else outermost.at
            place = inner - direction * _POSITIVE.parts(-direction * point.beyond(inner))[0]
            start, loads = first_cut(outermost, place, direction)
            if start:
                cut = apply(self.script, loads, apply(self.script, [start], ()))
        for part in self.row[::direction]:
            if not isinstance(part, CellRun):
                cut = self._cross([part], cut, first, last, direction)
                continue
            index = self._cell_of(part, point)
            if direction > 0:
                cut = self._cells(part, cut, sp.S.Zero, index, 1)
            else:
                cut = self._cells(part, cut, part.count - 1, part.count - 1 - index, -1)
            cut = self._cross(part.at(index), cut, first, last, direction, self._presence(part))
        return cut

    def _cross(
        self,
        parts: Sequence[Simple],
        cut: Values,
        first: Station | None,
        last: Station | None,
        direction: int,
        presence: sp.Expr = sp.S.One,
    ) -> Values:
        """Cross what lies between the points, where None is the beam's end."""
        for part in parts[::direction]:
            if isinstance(part, Span):
                extent = self._length_between(part, first, last)
            else:
                passed = [point.has_passed(part) if point else None for point in (first, last)]
                extent = (1 if passed[1] is None else passed[1]) - (passed[0] or 0)
            if extent != 0:
                extent = self.script.let("l" if isinstance(part, Span) else "on", presence * extent)
                cut = apply(self.script, crossing(part, extent, direction, self.units), cut)
        return cut

    def _length_between(self, span: Span, first: Station | None, last: Station | None) -> sp.Expr:
        """An endless span needs no crossing from its far end."""

        def within(distance: sp.Expr) -> sp.Expr:
            clipped = (
                _POSITIVE.parts(distance)
                if span.length == sp.oo
                else _CLIP.parts(distance, span.length)
            )
            return clipped[0]

        if first and (not last or span.at.is_infinite):
            if span.end.is_infinite:
                return sp.S.Zero
            return within(-first.beyond(span.end)) - (within(-last.beyond(span.end)) if last else 0)
        if not last or span.at.is_infinite:
            return sp.S.Zero
        return within(last.beyond(span.at)) - (within(first.beyond(span.at)) if first else 0)

    def _cell_of(self, run: CellRun, point: Station) -> sp.Expr:
        """Return the number of the cell that holds the point, or of the nearest."""
        distance = point.beyond(run.at(sp.S.Zero)[0].at)
        nearest = self.script.whole("i", sp.floor(distance / run.pitch + sp.S.Half, evaluate=False))
        guess = nearest - 1 + STEP.parts(point.beyond(run.at(nearest)[0].at) + 2 * point.slack)[0]
        last = _POSITIVE.parts(run.count - 1)[0] if run.may_be_empty else run.count - 1
        return self.script.whole("i", _CLIP.parts(guess, last)[0])

    def _presence(self, part: Simple | CellRun) -> sp.Expr:
        return (
            STEP.parts(part.count)[0]
            if isinstance(part, CellRun) and part.may_be_empty
            else sp.S.One
        )

    def _cells(
        self, run: CellRun, cut: Values, first: sp.Expr, count: sp.Expr, direction: int
    ) -> Values:
        """Cross whole cells. A count below one crosses none."""
        if not self.keeps_scale and (solution := cells.solved(run, direction)):
            return self.script.call("y", solution.routine(count, *solution.operands, *cut))
        routine, held = _one_cell(run, direction, self.units)
        _, self.logarithm, *after = self.script.call(
            "y", routine.repeated(count, *held, first, self.logarithm, *cut)
        )
        return tuple(after)
