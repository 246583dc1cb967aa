"""The forces in a member under a load along it, with no moment at its ends."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.frame.description import MemberLoad, Pair
from ..algebra.shortening import factored
from .actions import end_actions
from .integrals import closed_integral
from .notation import Notation
from .paths import Path, one_way_stretches


class Section(NamedTuple):
    """What the part ahead of a place exerts on the part behind it: a force, and the moment."""

    x: sp.Expr
    y: sp.Expr
    moment: sp.Expr

    def plus(self, other: "Section", multiple: sp.Expr = sp.S.One) -> "Section":
        return Section(*(a + multiple * b for a, b in zip(self, other, strict=True)))

    def at(self, v: sp.Symbol, place: sp.Expr) -> "Section":
        return Section(*(part.xreplace({v: place}) for part in self))


NOTHING = Section(sp.S.Zero, sp.S.Zero, sp.S.Zero)


class Loading(NamedTuple):
    """A load adds `own` to the sections from v = `start` on. `held` acts all along the member."""

    start: sp.Expr
    own: Section
    held: Section


def carried(path: Path, force: Pair, moment: sp.Expr, place: sp.Expr | None = None) -> Section:
    """Return the sections of an unloaded stretch, from those at a place or at the start."""
    x, y = (p if place is None else p - p.xreplace({path.v: place}) for p in path.offset)
    return Section(*force, moment - (x * force[1] - y * force[0]))


def unit_section(path: Path, action: str) -> Section:
    """A moment's unit is 1 here, and not the chord squared."""
    dx, dy = path.chord
    scale = 1 if action == "axial" else dx**2 + dy**2
    x, y, moment, _ = (factored(part / scale) for part in end_actions(action, dx, dy, sp.S.Half))
    return carried(path, (x, y), moment)


def loadings(path: Path, load: MemberLoad, notation: Notation) -> Iterator[Loading]:
    """A free strain or curvature has none."""
    for start, own in _from_the_start(path, load, notation):
        held = NOTHING.plus(unit_section(path, "to"), -factored(own.at(path.v, path.last).moment))
        yield Loading(start, own, held)


def _from_the_start(
    path: Path, load: MemberLoad, notation: Notation
) -> Iterator[tuple[sp.Expr, Section]]:
    zero, amounts = sp.S.Zero, [path.in_v(amount) for amount in load.amounts]
    if load.place is not None:
        for room in (load.place, 1 - load.place):
            notation.require(room, may_vanish=True, cause="its load would be on no member")
        x, y, couple = (*amounts, zero) if load.kind == "force" else (zero, zero, *amounts)
        yield (start := path.at(load.place)), carried(path, (-x, -y), -couple, start)
    elif load.kind == "pressure":
        dx, dy = path.velocity
        yield path.first, _spread(path, (amounts[0] * dy, -amounts[0] * dx), path.first, load)
    elif load.kind == "intensity" and not load.is_projected:
        per_v = amounts[0] * path.speed, amounts[1] * path.speed
        yield path.first, _spread(path, per_v, path.first, load)
    elif load.kind == "intensity":
        for axis in (axis for axis in range(2) if amounts[axis] != 0):
            before = zero
            for start, rate in one_way_stretches(path, 1 - axis, notation):
                added, before = amounts[axis] * (rate - before), rate
                yield start, _spread(path, (zero, added) if axis else (added, zero), start, load)


def _spread(path: Path, per_v: Pair, start: sp.Expr, load: MemberLoad) -> Section:
    def total(integrand: sp.Expr) -> sp.Expr:
        if (found := closed_integral(integrand, sp.S.One, path.v, start, path.v)) is None:
            raise NoClosedFormError(
                f"the resultant of {load.label} has none. Give its size as a polynomial in s, or "
                "divide the member."
            )
        return found

    (px, py), (x, y) = path.offset, (-total(part) for part in per_v)
    return Section(x, y, -total(px * per_v[1] - py * per_v[0]) - (px * y - py * x))
