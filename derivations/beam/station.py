"""A place on the beam, and small routines that tell where it lies without a branch in the sweep."""

from typing import NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..records.formula import ROUNDING
from .parts import CellRun, PointLoad, Simple, Span
from .script import STEP, Script, choice, exceeds, plain_routine, reals

_value, _most, _old, _unit, _lead = reals("value most old unit lead")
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
_OVERLAP = plain_routine(
    "overlap",
    [_value, _most, _lead],
    choice(
        (_most, exceeds(_value + _lead, _most)), (_value, exceeds(_value + _lead, 0)), (0, True)
    ),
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

    def length_past(self, start: sp.Expr, length: sp.Expr) -> sp.Expr:
        """Return how much of a span lies before the station."""
        return _overlap(self.beyond(start), length, self.after_support * self.slack)

    def length_before(self, end: sp.Expr, length: sp.Expr) -> sp.Expr:
        """Return how much of a span lies after the station."""
        return _overlap(-self.beyond(end), length, -self.after_support * self.slack)

    def has_passed(self, part: Simple) -> sp.Expr:
        side = self.after_load if isinstance(part, PointLoad | Span) else self.after_support
        return STEP.parts(self.beyond(part.at) + side * self.slack)[0]

    def cell_in(self, run: CellRun, script: Script, side: sp.Expr) -> sp.Expr:
        """Return the number of the cell that holds the station, or of the nearest.

        The quotient only finds the nearest node. The station's side of it is told exactly.
        """
        cells = self.beyond(run.at(sp.S.Zero)[0].at) / run.pitch
        node = script.whole("i", sp.floor(cells + sp.S.Half, evaluate=False))
        index = node - 1 + step(self.beyond(run.at(node)[0].at) + side * self.slack)
        last = positive_part(run.count - 1) if run.may_be_empty else run.count - 1
        return script.whole("i", clipped(index, last))


def presence(part: Simple | CellRun) -> sp.Expr:
    """Return 0 for a run that has no cell at this n, and else 1."""
    return step(part.count) if isinstance(part, CellRun) and part.may_be_empty else sp.S.One


def slack_at(x: sp.Expr, length: sp.Expr) -> sp.Expr:
    """Return a few roundings of x, or of a length if that is greater."""
    return _SLACK.parts(x, length)[0]


def side_at(x: sp.Expr, end: sp.Expr, length: sp.Expr) -> sp.Expr:
    """Return 1 for the right of a node, but at the beam's end -1 for its left."""
    return sp.S.One if end == sp.oo else _SIDE.parts(x, end, length)[0]


def _overlap(distance: sp.Expr, length: sp.Expr, lead: sp.Expr) -> sp.Expr:
    """At a node the station is in the span on its own side, if need be by a length below zero.

    The value would be the same in the other span, but the gradient would move the node along.
    """
    if length == sp.oo:
        return step(distance + lead) * distance
    return _OVERLAP.parts(distance, length, lead)[0]


def clipped(value: sp.Expr, most: sp.Expr) -> sp.Expr:
    """Return the value, but within 0 .. most."""
    return _CLIP.parts(value, most)[0]


def positive_part(value: sp.Expr) -> sp.Expr:
    return _POSITIVE.parts(value)[0]


def step(value: sp.Expr) -> sp.Expr:
    """Return 1 if it is positive, and else 0."""
    return STEP.parts(value)[0]


def switched(is_on: sp.Expr, new: sp.Expr, old: sp.Expr) -> sp.Expr:
    return _SWITCH.parts(is_on, new, old)[0]
