"""The equations that join a beam's stretches.

The unknowns are the state just left of each node k, which is w[k], theta[k], M[k] and V[k], and
what the node adds to it: a reaction R[k], a moment of reaction C[k], or a hinge's kink phi[k].
"""

from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ....problems.beam.description import X
from ...algebra.shortening import length, shortened
from ...records.recurrence import Repeated, linear_in
from ..parts import CELL, ZERO
from ..response import XI
from .chain import Chain, Node, Run, Stretch
from .loads import Force, LoadedStretch, jump_of
from .notation import Notation
from .section import Section

Equation = tuple[sp.Expr, sp.Expr]
STATE = ("w", "theta", "M", "V")
INDEX = {"integer": True, "nonnegative": True}


class Crossed(NamedTuple):
    """The state right of a node, and the force and the moment of its support."""

    state: sp.Matrix
    force: sp.Expr
    moment: sp.Expr


class Conditions:
    """`force` is the place and size of a force that may stand anywhere."""

    def __init__(
        self,
        chain: Chain,
        notation: Notation,
        force: tuple[sp.Expr, sp.Expr] | None = None,
        trial: sp.Symbol | None = None,
    ) -> None:
        self.chain, self.notation = chain, notation
        stems = (*STATE, "R", "C", "phi")
        self.bases = {stem: sp.IndexedBase(notation.free_name(stem)) for stem in stems}
        self.stands_on: dict[sp.Symbol, sp.Basic] = {}  # when each `on` of the force is 1
        self.loaded_cell: dict[Run, sp.Expr] = {}
        parts = 2 if chain.is_symmetric_span else 1  # Timoshenko's u is for half of such a span
        self.loaded = {
            stretch: LoadedStretch(
                stretch,
                Section(stretch.pieces[0], stretch.length / parts, notation, trial),
                force and self._placed(stretch, run, *force),
            )
            for stretch, run in chain.stretches()
        }
        self.crossed: dict[Node, Crossed] = {}
        self.in_cell = {
            run: [e for s in run.stretches for e in self._along(s)] for run in chain.runs
        }
        self.outside = list(self._outside())

    def left_of(self, number: sp.Expr) -> sp.Matrix:
        state = sp.Matrix([self.bases[stem][sp.expand(number)] for stem in STATE])
        first = self.chain.links[0]
        is_free = number == 0 and isinstance(first, Stretch) and first.node
        return sp.Matrix([*state[:2], 0, 0]) if is_free else state

    def start_of(self, stretch: Stretch) -> sp.Matrix:
        """Return the state at its origin."""
        return self.crossed[stretch.node].state if stretch.node else self.left_of(ZERO)

    def _outside(self) -> Iterator[Equation]:
        if isinstance(self.chain.links[0], Run):
            yield from ((force, ZERO) for force in self.left_of(ZERO)[2:])
        for link in self.chain.links:
            if isinstance(link, Stretch):
                yield from self._along(link)
        if last := self.chain.last:
            yield from self._at(last)
            yield from ((force, ZERO) for force in self.crossed[last].state[2:])

    def _along(self, stretch: Stretch) -> Iterator[Equation]:
        if stretch.node:
            yield from self._at(stretch.node)
        loaded, start = self.loaded[stretch], self.start_of(stretch)
        if not loaded.is_endless and stretch.node:
            yield from zip(self.left_of(stretch.node.number + 1), loaded.at_end(start), strict=True)
        elif stretch.node or not stretch.end.is_infinite:
            yield from ((wave, ZERO) for wave in loaded.growing(start))

    def _at(self, node: Node) -> Iterator[Equation]:
        joint, number = node.joint, sp.expand(node.number)
        w, theta, M, V = self.left_of(number) + jump_of(node.load)
        if joint.hinge:
            kink = self.bases["phi"][number]
            yield M, -joint.hinge_spring * kink
            theta, M = theta + kink, M if joint.hinge_spring != 0 else ZERO
        if joint.spring == sp.oo:
            yield w, joint.move
            w, force = joint.move, self.bases["R"][number]
        else:
            force = joint.spring * (w - joint.move)
        if joint.rotational_spring == sp.oo:
            yield theta, joint.turn
            theta, moment = joint.turn, self.bases["C"][number]
        else:
            moment = joint.rotational_spring * (theta - joint.turn)
        self.crossed[node] = Crossed(sp.Matrix([w, theta, M - moment, V + force]), force, moment)

    def cell_of(self, run: Run, place: sp.Expr) -> sp.Expr:
        """Return the number of the cell that holds a place, counted from 0."""
        cells = (place - run.at) / run.pitch
        cells = min(sp.expand(cells), shortened(cells, [X, XI]), key=length)
        return sp.Min(sp.floor(cells, evaluate=not place.has(X, XI)), run.count - 1)

    def _placed(self, stretch: Stretch, run: Run | None, at: sp.Expr, size: sp.Expr) -> Force:
        link, notation = run or stretch, self.notation
        tests = [self.chain.is_before_end(link, at)]
        tests += [sp.Ge(at, link.at, evaluate=False)] * (link is not self.chain.links[0])
        origin, stem = (
            stretch.origin,
            f"xi_{list(self.chain.stretches()).index((stretch, run)) + 1}",
        )
        if run:
            cell = notation.step("m", self.cell_of(run, at), integer=True)
            self.loaded_cell[run] = cell
            origin, end = (sp.factor_terms(x.xreplace({CELL: cell})) for x in (origin, stretch.end))
            tests += [sp.Ge(at, origin, evaluate=False)] * (stretch is not run.stretches[0])
            tests += [sp.Lt(at, end, evaluate=False)] * (stretch is not run.stretches[-1])
        on = sp.Dummy("on")
        self.stands_on[on] = sp.And(*tests)
        offset = at - origin
        return Force(
            at, size, notation.step(stem, offset if sp.expand(offset) else ZERO, real=True), on
        )

    @cached_property
    def index(self) -> sp.Symbol:
        """The symbol for CELL in the equations that are shown."""
        return sp.Symbol(
            next(
                x
                for x in (*"kpl", self.notation.free_name("k_"))
                if x not in {*self.notation.taken, *self.notation.indices}
            ),
            integer=True,
        )

    def indicators(self) -> dict[sp.Symbol, sp.Expr]:
        """Return each `on` as 1 or 0 by cases."""
        found = {}
        for stretch, run in self.chain.stretches():
            if force := self.loaded[stretch].force:
                holds = self.stands_on[force.on] & (not run or sp.Eq(CELL, self.loaded_cell[run]))
                found[force.on] = sp.Piecewise((1, holds), (0, True))
        return found

    def shown(self, when: sp.Basic) -> list[Repeated]:
        """Return the equations for a reader: those of the cells, and then the others."""
        on = self.indicators()

        def equation(sides: Equation) -> sp.Basic:
            written = (collected(side, on).xreplace(on) for side in sides)
            return sp.Eq(*(side.xreplace({CELL: self.index}) for side in written), evaluate=False)

        cells = (
            Repeated(equation(sides), self.index, ZERO, run.count - 1, when)
            for run, own in self.in_cell.items()
            for sides in own
        )
        return [*cells, *(Repeated(equation(sides), when=when) for sides in self.outside)]


def collected(
    total: sp.Expr, sources: Container[sp.Basic] = (), by: Sequence[sp.Basic] = ()
) -> sp.Expr:
    """Return a sum over unknowns with short factors, each factor once."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for key, value in linear_in(total, sources).items():
        factor = shortened(value, by)
        groups[factor] = groups.get(factor, ZERO) + key
    return sp.Add(*(factor * keys if keys != 1 else factor for factor, keys in groups.items()))
