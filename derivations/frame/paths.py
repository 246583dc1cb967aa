"""The axis of a member, in the variable in which it is simplest to integrate along it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

import sympy as sp

from ...problems.frame.description import Pair, S
from ...problems.frame.layout import Member
from ..algebra.shortening import factored, shortened
from .notation import Notation

_SLOPE, _ANGLE = sp.Symbol("its slope", real=True), sp.Symbol("its angle", real=True)
_NEAR = sp.Rational(1, 10**9)  # of an end, within which a turning point changes nothing


class Path(NamedTuple):
    """The variable `v` grows evenly with s, from `first` to `last`.

    `offset` is a point less the start, and `speed` the length per v. `size` is the length by which
    its flexibility is measured: the chord, the radius or the span.
    """

    v: sp.Symbol
    first: sp.Expr
    last: sp.Expr
    chord: Pair
    offset: Pair
    speed: sp.Expr
    size: sp.Expr

    @property
    def velocity(self) -> Pair:
        return self.offset[0].diff(self.v), self.offset[1].diff(self.v)

    def at(self, s: sp.Expr) -> sp.Expr:
        return factored(self.first + (self.last - self.first) * s)

    def share(self, v: sp.Expr) -> sp.Expr:
        return factored((v - self.first) / (self.last - self.first))

    def in_v(self, value: sp.Expr) -> sp.Expr:
        """Return an expression in s as one in v."""
        if self.v == S or not value.has(S):
            return value
        value = value.xreplace({S: self.share(self.v)})
        calls = (x for x in value.atoms(sp.Function) if len(x.args) == 1)
        return value.xreplace({x: x.func(sp.expand(x.args[0])) for x in calls})


def path_of(member: Member, notation: Notation) -> Path:
    dx, dy = (factored(end - start) for start, end in zip(member.start, member.end, strict=True))
    if member.entry.centre is not None:
        return _arc(member, (dx, dy), notation)
    if member.entry.rise is not None:
        return _parabola((dx, dy), member.entry.rise, notation)
    size = notation.root(dx**2 + dy**2, f"l_{member.entry.bars.group}")
    return Path(S, sp.S.Zero, sp.S.One, (dx, dy), (dx * S, dy * S), size, size)


def _parabola(chord: Pair, rise: sp.Expr, notation: Notation) -> Path:
    """The variable is the slope, with the sign that makes it grow."""
    (dx, dy), span, height = chord, notation.magnitude(chord[0]), notation.magnitude(rise)
    middle = -dy * rise / (height * span)
    first, last = (factored(middle + sign * 4 * height / span) for sign in (-1, 1))
    s = (_SLOPE - first) / (last - first)
    offset = factored(dx * s), factored(dy * s + 4 * rise * s * (1 - s))
    speed = span**2 / (8 * height) * sp.sqrt(1 + _SLOPE**2)
    return Path(_SLOPE, first, last, chord, offset, speed, span)


def _arc(member: Member, chord: Pair, notation: Notation) -> Path:
    """The variable is the angle from the middle or, where that is simpler, from the start."""
    assert member.entry.centre is not None
    (dx, dy), v, group = chord, _ANGLE, member.entry.bars.group
    x, y = (factored(a - b) for a, b in zip(member.start, member.entry.centre, strict=True))
    radius = notation.root(x**2 + y**2, f"R_{group}")
    half = sp.atan2(dx**2 + dy**2, 2 * (x * dy - y * dx))
    geometry = sp.Tuple(x, y, dx, dy)
    angle = _simple_angle(notation.number(2 * half), geometry, notation)
    if angle is None:
        half = notation.steps.named("alpha", _half_angle(chord, (x, y), notation), positive=True)
    else:
        notation.require(angle)
        notation.require(2 * sp.pi - angle)
        half = sp.expand(angle / 2)
        given = {wave.args[0] for wave in geometry.atoms(sp.sin, sp.cos)}
        if angle.is_number or given.isdisjoint(x.args[0] for x in sp.sin(half).atoms(sp.Function)):
            offset = x * (sp.cos(v) - 1) - y * sp.sin(v), y * (sp.cos(v) - 1) + x * sp.sin(v)
            return Path(v, sp.S.Zero, angle, chord, offset, radius, radius)
    along, out = sp.sin(v) + sp.sin(half), sp.cos(v) - sp.cos(half)
    ex, ey = (factored(part / (2 * sp.sin(half))) for part in chord)
    offset = ex * along + ey * out, ey * along - ex * out
    return Path(v, -half, half, chord, offset, radius, radius)


def _half_angle(chord: Pair, radial: Pair, notation: Notation) -> sp.Expr:
    (dx, dy), (x, y) = chord, radial
    above, below = sp.fraction(factored(2 * (x * dy - y * dx) / (dx**2 + dy**2)))[::-1]
    sign = -1 if notation.number(above) < 0 else 1
    notation.require(sign * above)
    return sp.atan2(shortened(sign * above), shortened(sign * below), evaluate=False)


def _simple_angle(value: sp.Float, geometry: sp.Tuple, notation: Notation) -> sp.Expr | None:
    """Return it as a multiple of pi and of the angles in the coordinates, if it is one."""
    angles = list(
        sp.ordered({x.args[0] for x in geometry.atoms(sp.sin, sp.cos, sp.tan) if x.free_symbols})
    )[:3]
    for multiples in product((0, 1, -1, 2, -2), repeat=len(angles)):
        part = sp.Add(*(k * angle for k, angle in zip(multiples, angles, strict=True)))
        turns = (value - notation.number(part)) / sp.pi.evalf(60)
        simple = sp.Rational(Fraction(float(turns)).limit_denominator(3600))
        if abs(turns - simple) < 1e-40:
            return sp.expand(part + simple * sp.pi)
    return None


def one_way_stretches(
    path: Path, axis: int, notation: Notation
) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Yield where a coordinate starts to run one way, and the magnitude of its rate from there."""
    v, rate = path.v, sp.expand(path.velocity[axis])
    if not rate.has(v):
        yield path.first, notation.magnitude(factored(rate))
        return
    if rate.has(sp.sin(v), sp.cos(v)):
        sine, cosine = (factored(rate.coeff(f(v))) for f in (sp.sin, sp.cos))
        zero = sp.pi / 2 if sine == 0 else sp.atan(factored(-cosine / sine))
        zeros = [zero + k * sp.pi for k in range(-2, 4)]
    else:
        zeros = [factored(-rate.coeff(v, 0) / rate.coeff(v))]
    starts, cause = (
        [path.first],
        "a projected load needs its member to turn back where it does in the file",
    )
    for zero in zeros:
        after, before = zero - path.first, path.last - zero
        is_inside = min(map(notation.number, (after, before))) > 1e-40
        starts += [zero] * bool(is_inside)
        outside = [-min(after, before, key=notation.number)]
        for room in (after, before) if is_inside else outside:
            notation.require(room + _NEAR, cause=cause)
    for start, end in pairwise([*starts, path.last]):
        yield start, -rate if notation.number(rate.xreplace({v: (start + end) / 2})) < 0 else rate
