"""The natural sizes of a beam's results, against which their rounding is measured."""

import sympy as sp

from ...problems.beam.description import X
from ..records.formula import Condition
from .crossing import ReferenceSizes
from .parts import CellRun, Joint, PointLoad, Row, Span, simple_parts, spans

_QUARTER = sp.Rational(1, 4)
_RADIANS = 1000
_LENGTHS, _STIFFNESSES = 10**12, 10**24  # products of more extreme ones would underflow


def natural_sizes(row: Row, length: sp.Expr, deflection: sp.Expr) -> dict[str, sp.Expr]:
    """Return the size of each quantity. A row with no load bears a unit force."""
    reach, EI = _reach(row, length), ReferenceSizes.of(row).EI
    forces = []
    for part in simple_parts(row):
        if isinstance(part, PointLoad):
            forces += [part.force, part.couple / reach]
        elif isinstance(part, Joint):
            forces += [part.move * EI / reach**3, part.turn * EI / reach**2]
        else:
            places = [end for end in (part.at, part.end) if not end.is_infinite]
            places.append(sum(places) / len(places))
            for load in (part.intensity * reach, part.curvature * EI / reach):
                forces += [load.xreplace({X: place}) for place in places]
    distinct = dict.fromkeys(force for force in forces if force != 0) or [1]
    force = sp.Max(*(sp.Abs(force, evaluate=False) for force in distinct), evaluate=False)
    bending = force * reach**3 / EI
    slope = (bending + sp.Abs(deflection, evaluate=False)) / reach  # soft springs tilt as they sink
    return {"deflection": bending, "slope": slope, "moment": force * reach, "shear": force}


def _reach(row: Row, length: sp.Expr) -> sp.Expr:
    """Return about how far a load is felt."""
    rates = [1 / length, *((_bedding(span) / span.EI) ** _QUARTER for span in spans(row))]
    for run in (part for part in row if isinstance(part, CellRun)):
        cell = run.at(sp.S.Zero)
        springs = [p.spring for p in cell if isinstance(p, Joint) and p.spring != 0]
        give = (spans(cell)[0].EI / spring / run.pitch**3 for spring in springs if spring != sp.oo)
        rates += [1 / (run.pitch * (1 + sum(give, sp.S.Zero) ** _QUARTER))] * bool(springs)
    return 1 / sp.Add(*set(rates))


def _bedding(span: Span) -> sp.Expr:
    return sp.sqrt(span.foundation**2) if span.vibrates else span.foundation


def within_floats(row: Row) -> list[Condition]:
    """Return the conditions under which no number of a sweep underflows."""
    length, EI = ReferenceSizes.of(row)
    found = []
    for value, limit, what in (
        (length, _LENGTHS, "the beam's pieces must be about 1e-12 .. 1e12 long"),
        (EI / length**3, _STIFFNESSES, "EI over a piece's length cubed must be 1e-24 .. 1e24"),
    ):
        if symbols := sorted(value.free_symbols, key=str):
            holds = sp.And(value * limit >= 1, value <= limit, evaluate=False)
            found.append(Condition(holds, symbols[0], f"{what}. Choose other units"))
    return found


def within_waves(row: Row, length: sp.Expr, omega: sp.Symbol) -> list[Condition]:
    """Each radian of a wave along the beam adds a rounding to its phase."""
    rates = {(omega**2 * s.mass / s.EI) ** _QUARTER for s in spans(row) if s.mass != 0}
    rule = f"the beam would be more than {_RADIANS} radians of its wave long"
    return [Condition(rate * length <= _RADIANS, omega, rule) for rate in sorted(rates, key=str)]
