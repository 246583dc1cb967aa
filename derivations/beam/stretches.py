"""Divides a beam into the stretches on which its functions' extremes are sought."""

from collections.abc import Sequence

import sympy as sp

from ...problems.beam.description import X
from ..records.formula import Stretch
from ..records.routine import Routine
from .anchors import anchor_slack, on_its_span, rate_of, station_at
from .equation import characteristic
from .parts import Row, Span, spans
from .pattern import Variant
from .ranges import ends
from .response import XI
from .script import Script, Values
from .solution import by_variant, suffixes
from .station import switched

_RADIANS = 3  # of the quickest wave, for which the degree 16 is exact to rounding
_DECAYS = 30  # lengths of decay, beyond which nothing is left on an endless span


def stretch_along(
    place: sp.Symbol, name: str, variants: Sequence[Variant], symbols: Values, *, has_force: bool
) -> Stretch | None:
    """Return None if a load goes on varying for ever. `has_force` makes xi a further node."""
    row, (start, end) = variants[-1].row, ends(variants)
    first, last = spans(row)[0], spans(row)[-1]
    if any(sp.Tuple(s.intensity, s.curvature).has(X) for s in (first, last) if s.length == sp.oo):
        return None
    stops = [
        _stop_routine(f"stop_{name}{suffix}", variant.row, symbols).parts(place, *symbols)[0]
        for suffix, variant in zip(suffixes(variants), variants, strict=True)
    ]
    stop, forces = by_variant(variants, stops), [XI] * has_force
    if start.is_infinite:
        start = sp.Min(first.end, *forces, evaluate=False) - _DECAYS * _decay_length(first)
    if end.is_infinite:
        end = sp.Max(last.at, *forces, evaluate=False) + _DECAYS * _decay_length(last)
    if has_force:
        is_ahead = XI - X - 4 * anchor_slack(row, X)
        stop = switched(is_ahead, sp.Min(stop, XI, evaluate=False), stop)
    return Stretch(start, end, stop)


def _stop_routine(name: str, row: Row, symbols: Values) -> Routine:
    script = Script(X, *symbols)

    def stop(span: Span) -> Values:
        if rate_of(span) == 0:
            return (span.end,)
        reach = X + _RADIANS / sp.sqrt(sp.sqrt(rate_of(span)))
        return (reach if span.end.is_infinite else sp.Min(span.end, reach, evaluate=False),)

    return script.routine(
        name, on_its_span(script, row, station_at(script, row, X, sp.S.One), stop)
    )


def _decay_length(span: Span) -> sp.Expr:
    """Return a bound on that of its slowest solution, near buckling and under tension too."""
    given = dict(zip(span.terms.symbols, span.properties, strict=True))
    p, s = (value.xreplace(given) for value in characteristic(span.terms))
    return 2 / sp.sqrt(p + 2 * sp.sqrt(s)) + sp.sqrt(sp.sqrt(p**2) / s)
