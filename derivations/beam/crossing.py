"""What crossing each kind of part does to a cut, as a list of calls."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ...problems.beam.description import X
from ..records.routine import Routine
from . import particular, transfer
from .equation import FREE_END, characteristic
from .parts import Joint, PointLoad, Row, Simple, Span, spans
from .script import Values

Action = tuple[Routine, Values]  # a routine, and its operands before the cut


class ReferenceSizes(NamedTuple):
    """A length and a stiffness of the beam, which keep the cut's numbers near one."""

    length: sp.Expr = sp.S.One
    EI: sp.Expr = sp.S.One

    @classmethod
    def of(cls, row: Row) -> "ReferenceSizes":
        lengths = dict.fromkeys(
            s.length if s.length != sp.oo else (s.EI / s.foundation) ** sp.Rational(1, 4)
            for s in spans(row)
        )
        return cls(sp.Add(*lengths) / len(lengths), spans(row)[0].EI)


def crossing(
    part: Simple, extent: sp.Expr | None, direction: int, units: ReferenceSizes
) -> Iterator[Action]:
    """Yield the actions of a part, from the left if `direction` is 1, or else in the mirror.

    `extent` is the length crossed of a span, and for a point 1 if it is crossed and 0 if not.
    None is the whole part.
    """
    if isinstance(part, Span):
        yield from _span(part, part.length if extent is None else extent, direction)
        return
    on = sp.S.One if extent is None else extent
    if isinstance(part, PointLoad):
        yield from _jump((0, 0, direction * on * part.couple, -on * part.force))
    else:
        yield from _joint(part, on, direction, units)


def first_cut(span: Span, at: sp.Expr, direction: int) -> tuple[Action | None, list[Action]]:
    """Return what gives the cut `at` a point of an endless span, and what its loads add."""
    if not (span.at if direction > 0 else span.end).is_infinite:
        return None, []
    _, state = _particular(span, at, sp.S.Zero, direction, is_endless=True)
    return (transfer.endless(span.terms), span.properties), list(_jump(state))


def _jump(sizes: Sequence[sp.Expr]) -> Iterator[Action]:
    if any(size != 0 for size in sizes):
        yield transfer.jump(), tuple(map(sp.S, sizes))


def _joint(joint: Joint, on: sp.Expr, direction: int, units: ReferenceSizes) -> Iterator[Action]:
    turning, is_scaled = units.EI / units.length, units != ReferenceSizes()
    if joint.hinge:
        share = 1 / (turning + joint.hinge_spring) if is_scaled else sp.S.One
        yield transfer.restraint("hinge"), (on, share * joint.hinge_spring, share)
    given = sp.Matrix([joint.move, direction * joint.turn, 0, 0]) * on
    yield from _jump(tuple(-given))
    for kind, unit in (("spring", turning / units.length**2), ("rotational_spring", turning)):
        if (stiffness := getattr(joint, kind)) == sp.oo:
            yield transfer.restraint(kind), (on, sp.S.Zero, unit)
        elif stiffness != 0:
            may_be_negative = joint.mass != 0 or joint.inertia != 0
            size = sp.sqrt(1 + (stiffness / unit) ** 2) if may_be_negative else 1 + stiffness / unit
            share = 1 / size if is_scaled else sp.S.One
            yield transfer.restraint(kind), (on, share, share * stiffness)
    yield from _jump(tuple(given))


def _span(span: Span, length: sp.Expr, direction: int) -> Iterator[Action]:
    start, end = _particular(span, span.at if direction > 0 else span.end, length, direction)
    yield from _jump([-value for value in start])
    yield transfer.piece(span.terms), (length, *span.properties)
    yield from _jump(end)


def _particular(
    span: Span, origin: sp.Expr, length: sp.Expr, direction: int, *, is_endless: bool = False
) -> tuple[Values, Values]:
    """Return a state that the loads of the span allow, at the origin and a length further."""
    given = dict(zip(span.terms.symbols, span.properties, strict=True))
    p, s = (value.xreplace(given) for value in characteristic(span.terms))
    ends = [sp.zeros(4, 1), sp.zeros(4, 1)]
    for source in particular.SOURCES:
        if getattr(span, source) == 0:
            continue
        polynomial, waves = particular.split(getattr(span, source))
        psi = sp.zeros(8, 1)
        if polynomial != 0:
            degree = int(sp.degree(polynomial, X))
            phi = list(particular.derivatives(polynomial, origin, direction, degree + 1))
            if span.terms.is_polynomial:
                psi += sp.Matrix(particular.polynomial_response(phi, length))
            else:
                form = particular.steady(degree) if is_endless else None
                form = form or particular.response(span.terms, degree)
                psi += sp.Matrix(form.parts(length, p, s, *phi))
        for mu, wave in waves.items():
            places = (origin, origin + direction * length)
            values = [v for at in places for v in particular.derivatives(wave, at, direction, 4)]
            psi += sp.Matrix(values) / (mu**2 - p * mu + s)
        for order, vector in enumerate(particular.state_vectors(span.terms, source)):
            for side in range(2):
                ends[side] += vector.xreplace(given) * psi[4 * side + order]
    return tuple(ends[0]), tuple(ends[1])


def exactly(actions: Sequence[Action], cut: Sequence[sp.Expr] = FREE_END) -> Values:
    """Return the cut after the actions of a beam whose solutions are polynomials, expanded."""
    for routine, operands in actions:
        known = dict(zip(routine.parameters, map(sp.S, (*operands, *cut)), strict=True))
        for symbol, value in routine.where.items():
            if isinstance(value, sp.Piecewise):  # the part is crossed
                value = value.args[0].expr
            known[symbol] = value.xreplace(known)
        cut = [sp.expand(result.xreplace(known)) for result in routine.results]
    return tuple(cut)
