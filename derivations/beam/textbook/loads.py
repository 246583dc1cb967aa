"""What the loads on a stretch add to its state, in Macaulay's brackets."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from ...algebra.shortening import factored
from ..parts import ZERO, PointLoad
from .chain import Stretch
from .section import Section, T

NO_STATE = sp.ImmutableMatrix.zeros(4, 1)


class Bracket(NamedTuple):
    """The states `before` and `after` a place, at the distance T beyond it.

    Only on an endless stretch does a load act before its place: there it decays both ways.
    """

    at: sp.Expr
    offset: sp.Expr  # from the origin of the stretch
    before: sp.Matrix
    after: sp.Matrix

    def state(self, offset: sp.Expr, *, is_after: bool) -> sp.Matrix:
        return (self.after if is_after else self.before).xreplace({T: offset - self.offset})


@dataclass(frozen=True)
class Force:
    """A force that may stand anywhere. For a stretch it has `offset`, and `on` is 1 or 0."""

    at: sp.Expr
    size: sp.Expr
    offset: sp.Expr
    on: sp.Expr


def jump_of(load: PointLoad) -> sp.Matrix:
    return sp.Matrix([0, 0, load.couple, -load.force])


class LoadedStretch:
    """The state is `free` times the state at the origin less that of the loads, plus theirs."""

    def __init__(self, stretch: Stretch, section: Section, force: Force | None) -> None:
        self.stretch, self.section, self.force = stretch, section, force
        self.is_endless = stretch.length == sp.oo
        self.direction = -1 if stretch.at.is_infinite else 1

    @cached_property
    def free(self) -> sp.Matrix:
        if self.stretch.at.is_infinite and self.stretch.end.is_infinite:
            return sp.zeros(4)
        return self.section.decaying(self.direction) if self.is_endless else self.section.transfer

    @cached_property
    def throughout(self) -> sp.Matrix:
        """The state that the first piece's loads would cause if they went on."""
        first = self.stretch.pieces[0]
        return self.section.particular(first.intensity, first.curvature, self.stretch.origin)

    @cached_property
    def brackets(self) -> list[Bracket]:
        found = []
        for (one, other), load in zip(
            pairwise(self.stretch.pieces), self.stretch.loads, strict=True
        ):
            changes = other.intensity - one.intensity, other.curvature - one.curvature
            spread = self.section.particular(*changes, other.at)
            offset = sp.factor_terms(sp.expand(other.at - self.stretch.origin))
            if any(spread) or any(jump_of(load)):
                found.append(self._bracket(other.at, offset, jump_of(load), spread))
        return found

    @cached_property
    def under_force(self) -> Bracket | None:
        if (force := self.force) is None:
            return None
        jump = jump_of(PointLoad(force.at, force.size, ZERO))
        return self._bracket(force.at, force.offset, jump, NO_STATE)

    def _bracket(self, at: sp.Expr, offset: sp.Expr, jump: sp.Matrix, spread: sp.Matrix) -> Bracket:
        jump = jump - spread.xreplace({T: ZERO})
        if not self.is_endless:
            return Bracket(at, offset, NO_STATE, self.section.transfer * jump + spread)
        before, after = (self.section.decaying(direction) * jump for direction in (-1, 1))
        return Bracket(at, offset, -before, after + spread)

    def of_loads(self, offset: sp.Expr, *, is_after: bool) -> sp.Matrix:
        """Return their state at the start or the end, which is before or after them all."""
        state = self.throughout.xreplace({T: offset})
        for bracket in self.brackets:
            state += bracket.state(offset, is_after=is_after)
        if self.force and self.under_force:
            state += self.force.on * self.under_force.state(offset, is_after=is_after)
        return state

    def from_origin(self, start: sp.Matrix) -> sp.Matrix:
        """Return the state at T, but for the brackets."""
        loads = self.of_loads(ZERO, is_after=self.direction < 0)
        return self.free * (start - loads) + self.throughout

    def at_end(self, start: sp.Matrix) -> sp.Matrix:
        length, loads = self.stretch.length, self.of_loads(ZERO, is_after=False)
        carried = self.free.xreplace({T: length}) * (start - loads)
        return carried + self.of_loads(length, is_after=True)

    def growing(self, start: sp.Matrix) -> sp.Matrix:
        """Return the deflection and rotation of the waves that an endless stretch cannot have."""
        loads = self.of_loads(ZERO, is_after=self.direction < 0)
        part = self.section.decaying(-self.direction).xreplace({T: ZERO})[:2, :]
        return part.applyfunc(factored) * (start - loads)
