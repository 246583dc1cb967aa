"""Sweeps a cut along the beam from both ends to a station, where the two sides give the state.

A cut holds the minors and the load term of all that lies behind it; see `equation`. The station is
not known when the routine is written, so every part is crossed, each to an extent: a span by as
much of its length as lies before the station, and a joint or a load by 1 or by 0.
"""

from collections.abc import Iterable, Sequence
from functools import cache

import sympy as sp

from ..records.routine import Routine
from . import cells, transfer
from .crossing import Action, ReferenceSizes, crossing, first_cut
from .equation import CUT, FREE_END
from .parts import CELL, CellRun, PointLoad, Row, Simple, Span, simple_parts, spans
from .script import Script, Values, reals
from .station import Station, positive_part, presence, step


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

    def from_right(self, station: Station) -> Values:
        return self._from_end(station, -1)

    def from_left(self, station: Station) -> Values:
        return self._from_end(station, 1)

    def between(self, cut: Values, jump: Values, first: Station, last: Station) -> Values:
        """Carry the cut of an unloaded beam from a jump at one station on to a later station."""
        cut = apply(self.script, [(transfer.jump(), jump)], cut)
        for part in self.row:
            if not isinstance(part, CellRun):
                cut = self._cross([part], cut, first, last, 1)
                continue
            # The rest of the first station's cell, the whole cells, and the start of the last's.
            low, high = self._cell_of(part, first), self._cell_of(part, last)
            cut = self._cross(part.at(low), cut, first, last, 1, presence(part))
            cut = self._whole_cells(part, cut, low + 1, positive_part(high - low - 1), 1)
            cut = self._cross(part.at(high), cut, None, last, 1, step(high - low))
        return cut

    def _from_end(self, station: Station, direction: int) -> Values:
        first, last = (None, station) if direction > 0 else (station, None)
        cut = self._outermost_cut(station, direction)
        for part in self.row[::direction]:
            if not isinstance(part, CellRun):
                cut = self._cross([part], cut, first, last, direction)
                continue
            index = self._cell_of(part, station)
            if direction > 0:
                cut = self._whole_cells(part, cut, sp.S.Zero, index, 1)
            else:
                cut = self._whole_cells(part, cut, part.count - 1, part.count - 1 - index, -1)
            cut = self._cross(part.at(index), cut, first, last, direction, presence(part))
        return cut

    def _outermost_cut(self, station: Station, direction: int) -> Values:
        """An endless span's cut is known at any place, so it starts at the station or its end."""
        outermost = spans(self.row)[::direction][0]
        if outermost.length != sp.oo:
            return FREE_END
        if direction > 0:
            place = outermost.end - station.length_before(outermost.end, sp.oo)
        else:
            place = outermost.at + station.length_past(outermost.at, sp.oo)
        start, loads = first_cut(outermost, place, direction)
        return apply(self.script, loads, apply(self.script, [start], ())) if start else FREE_END

    def _cross(
        self,
        parts: Sequence[Simple],
        cut: Values,
        first: Station | None,
        last: Station | None,
        direction: int,
        is_present: sp.Expr = sp.S.One,
    ) -> Values:
        """Cross what lies between the stations, where None is the beam's end."""
        for part in parts[::direction]:
            if isinstance(part, Span):
                stem, extent = "l", _length_between(part, first, last)
            else:
                before_first = first.has_passed(part) if first else 0
                stem, extent = "on", (last.has_passed(part) if last else 1) - before_first
            if extent != 0:
                extent = self.script.let(stem, is_present * extent)
                cut = apply(self.script, crossing(part, extent, direction, self.units), cut)
        return cut

    def _cell_of(self, run: CellRun, station: Station) -> sp.Expr:
        # A point load on a node belongs to the later cell, and may have been passed already.
        has_loads = any(isinstance(part, PointLoad) for part in simple_parts(self.row))
        return station.cell_in(run, self.script, 2 if has_loads else station.after_support)

    def _whole_cells(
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


def _length_between(span: Span, first: Station | None, last: Station | None) -> sp.Expr:
    """Lengths are measured from the span's start, or from its end in a sweep from the right.

    An endless span is measured from the end that it has, and is never crossed from afar.
    """

    def from_start(station: Station | None) -> sp.Expr:
        return station.length_past(span.at, span.length) if station else sp.S.Zero

    def to_end(station: Station | None) -> sp.Expr:
        return station.length_before(span.end, span.length) if station else sp.S.Zero

    if first and (not last or span.at.is_infinite):
        return sp.S.Zero if span.end.is_infinite else to_end(first) - to_end(last)
    return sp.S.Zero if not last or span.at.is_infinite else from_start(last) - from_start(first)
