"""The anchor of a position: a place near it and on the same span, at which the beam is solved.

All positions around an anchor share that work, and the beam's equation carries the state over the
short way to each. On a plain span the anchors are its two ends. Where the solutions are waves, a
grid adds as many as make Taylor's series short.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from ...problems.beam.description import X
from ..records.routine import Routine
from . import particular
from .crossing import ReferenceSizes
from .equation import Terms, characteristic, system_matrix
from .parts import CellRun, Row, Span, spans
from .script import Script, Values, reals
from .station import Station, presence, side_at, slack_at, switched

ANCHOR = reals("anchor side")  # side is 1 for the right of a node, and -1 for its left
_TERMS = 13  # of a series whose rates times the distance stay below 1/4


class Expansion(NamedTuple):
    """What the series needs on any span: the terms of its equation, and of each kind of load."""

    terms: Terms
    load_terms: tuple[int, ...]
    length: int

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Expansion":
        pieces = [span for row in rows for span in _in_any_cell(row)]
        terms = Terms(*map(any, zip(*(span.terms[:3] for span in pieces), strict=True)))
        loads = [
            [particular.split(getattr(s, kind)) for s in pieces] for kind in particular.SOURCES
        ]
        degrees = [max(max(sp.degree(p, X), -1) for p, _ in own) for own in loads]
        length = _TERMS + int(max(degrees)) + 1
        counts = (
            length if any(waves for _, waves in own) else int(degree) + 1
            for own, degree in zip(loads, degrees, strict=True)
        )
        return cls(terms, tuple(counts), length)

    @property
    def entries(self) -> list[sp.Expr]:
        """Those of the equation's matrix that are no numbers."""
        return list(dict.fromkeys(x for x in system_matrix(self.terms) if not x.is_Number))

    def matrix(self, section: Sequence[sp.Expr]) -> sp.Matrix:
        known = dict(zip(self.entries, section, strict=False))
        return sp.Matrix(system_matrix(self.terms)).applyfunc(lambda x: known.get(x, x))


def _in_any_cell(row: Row) -> list[Span]:
    return spans([x for part in row for x in (part.cell if isinstance(part, CellRun) else [part])])


def station_at(script: Script, row: Row, anchor: sp.Expr, side: sp.Expr) -> Station:
    return Station(anchor, script.let("slack", anchor_slack(row, anchor)), side, side)


def anchor_slack(row: Row, anchor: sp.Expr) -> sp.Expr:
    """A node's place has the rounding of the beam's start, even where it is near zero."""
    start, length = spans(row)[0].at, ReferenceSizes.of(row).length
    is_near = start == 0 or start.is_infinite
    return slack_at(anchor, length if is_near else sp.sqrt(length**2 + start**2))


def anchor_routine(name: str, row: Row, symbols: Values, end: sp.Expr, way: int) -> Routine:
    """(x, symbols) to the anchor and its side.

    At a node it is that of the span towards `end`, which lies to the right if `way` is 1.
    """
    script, length = Script(X, *symbols), ReferenceSizes.of(row).length
    side = script.let("side", way * side_at(way * X, way * end, length))
    station = Station(X, script.let("slack", slack_at(X, length)), side, side)
    has_grid = any(rate_of(span) != 0 for span in _in_any_cell(row))

    def landmarks(span: Span) -> Values:
        ends = [(x, s) for x, s in ((span.at, 1), (span.end, -1)) if not x.is_infinite] or [(0, 1)]
        return tuple(sp.S((*ends[0], *ends[-1], _spacing(span, length) if has_grid else 0)))

    *ends, spacing = on_its_span(script, row, station, landmarks)
    # A span that is no longer than rounding has one anchor, so that anchors keep their order.
    is_upper = script.let("past_middle", X - (ends[0] + ends[2]) / 2 - 4 * anchor_slack(row, X))
    anchor, side = (
        script.let(stem, lower if lower == upper else switched(is_upper, upper, lower))
        for stem, lower, upper in zip(("end", "end_side"), ends[:2], ends[2:], strict=True)
    )
    if has_grid:
        on_grid = spacing * sp.floor(X / spacing + sp.S.Half, evaluate=False)
        anchor = switched(4 * (X - anchor) ** 2 - spacing**2, on_grid, anchor)
    return script.routine(name, [anchor, side])


def rate_of(span: Span) -> sp.Expr:
    """Return a bound on the fourth power of the rate at which its solutions and loads vary."""
    given = dict(zip(span.terms.symbols, span.properties, strict=True))
    p, s = (value.xreplace(given) for value in characteristic(span.terms))
    waves = {mu for kind in particular.SOURCES for mu in particular.split(getattr(span, kind))[1]}
    return 2 * (p**2 + (sp.sqrt(s**2) if span.vibrates else s)) + sp.Add(*(mu**2 for mu in waves))


def _spacing(span: Span, length: sp.Expr) -> sp.Expr:
    """Return a power of two, so that the grid has no rounding and no gradient."""
    exponent = -sp.log(16 * (rate_of(span) + length**-4)) / sp.log(16)
    return 2 ** sp.floor(exponent, evaluate=False)


def section_routine(name: str, row: Row, symbols: Values, expansion: Expansion) -> Routine:
    """(anchor, side, symbols) to the equation's entries there, and the loads' coefficients."""
    script = Script(*ANCHOR, *symbols)

    def section(span: Span) -> Values:
        given = dict.fromkeys(expansion.terms.symbols, sp.S.Zero)
        given |= zip(span.terms.symbols, span.properties, strict=True)
        values = [entry.xreplace(given) for entry in expansion.entries]
        for kind, count in zip(particular.SOURCES, expansion.load_terms, strict=True):
            derivatives = particular.derivatives(getattr(span, kind), ANCHOR[0], 1, count)
            values += [value / sp.factorial(k) for k, value in enumerate(derivatives)]
        return tuple(values)

    return script.routine(name, on_its_span(script, row, station_at(script, row, *ANCHOR), section))


def on_its_span(
    script: Script, row: Row, station: Station, values_of: Callable[[Span], Values]
) -> Values:
    """Return the values of the last span that the station has entered."""
    values: Values = ()
    for part in row:
        side = station.after_load
        own = part.at(station.cell_in(part, script, side)) if isinstance(part, CellRun) else [part]
        for span in spans(own):
            is_past = (
                script.let("is_past", presence(part) * station.has_passed(span)) if values else 1
            )
            pairs = zip(new := values_of(span), values or new, strict=True)
            values = tuple(
                a if a == b else script.let("v", switched(is_past, a, b)) for a, b in pairs
            )
    return values


@cache
def carried(expansion: Expansion) -> Routine:
    """(distance, state, section) to the state that much further on, by Taylor's series."""
    (t,), state = reals("t"), reals("w theta M V")
    entries = reals(f"a_:{len(expansion.entries)}")
    loads = [
        reals(f"{stem}_:{n}") if n else ()
        for stem, n in zip("qc", expansion.load_terms, strict=True)
    ]
    script = Script(t, *state, *entries, *loads[0], *loads[1])
    A, terms = expansion.matrix(entries), [sp.Matrix(state)]
    for k in range(expansion.length):
        rate = A * terms[-1]
        for source, own in zip(particular.SOURCES.values(), loads, strict=True):
            rate += sp.Matrix(source) * (own[k] * t**k if k < len(own) else 0)
        step = script.let("step", t / (k + 1))
        terms.append(sp.Matrix(script.lets("y", step * rate)))
    return script.routine("carried", sum(terms[1:], terms[0]))
