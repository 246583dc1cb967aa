"""One beam's results as expressions: written out where they are short, and else by routines."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from ...evaluation.terms import needed_definitions
from ...problems.beam.description import X
from ..algebra.shortening import replaced
from ..records.formula import Shared
from ..records.routine import Routine, parts_of
from . import handbook
from .anchors import Expansion, anchor_routine, anchor_slack, carried, section_routine
from .crossing import ReferenceSizes
from .equation import OMEGA, weights
from .parts import Row, spans
from .pattern import Variant
from .response import SNAP, UNIT_FORCE, XI, coupling_routine, state_routine
from .script import Script, Values, choice
from .station import side_at, slack_at, step

W, THETA, M, V = range(4)


class Reaction(NamedTuple):
    """A support's force or moment. `stiffness` is that of a spring, or None if it is rigid.

    With `is_in_beam` it is the bending moment over the support instead.
    """

    at: sp.Expr
    is_moment: bool
    stiffness: sp.Expr | None
    is_in_beam: bool = False

    @property
    def component(self) -> int:
        return M if self.is_moment else V

    @property
    def quantity(self) -> str:
        return "moment" if self.is_moment else "shear"

    @property
    def sign(self) -> int:
        """That of the jump which it makes in its component of the state."""
        return -1 if self.is_moment else 1

    def of(self, read: Callable[[int, int], Any]) -> Any:
        """`read(component, side)` gives the state on the left (-1) or the right (1) of it."""
        if self.stiffness is not None:  # which keeps the digits of a soft spring's force
            return self.stiffness * read(THETA if self.is_moment else W, 1)
        return self.sign * (read(self.component, 1) - read(self.component, -1))


class Left(NamedTuple):
    """A quantity that at a node has the value on its left."""

    quantity: str


Output = str | Left | Reaction


class Computed(NamedTuple):
    """How floats get one result."""

    expression: sp.Expr
    where: dict[sp.Symbol, sp.Expr]
    shared: Shared | None = None


class Written:
    """A load case, or the unit force at xi, in a handbook's formulas."""

    def __init__(self, row: Row, *, is_influence: bool) -> None:
        most = handbook.MOST_FOR_INFLUENCE if is_influence else handbook.MOST_PIECES
        book = handbook.Handbook(row, most)
        self._response = book.influence if is_influence else book.response
        self._jump = book.reaction_influence if is_influence else book.reaction
        self._moment_at = book.moment_at

    def response(self, quantity: str) -> Computed:
        return Computed(self._response(quantity), {})

    def left(self, quantity: str) -> Computed:
        return Computed(from_the_left(self._response(quantity)), {})

    def reaction(self, reaction: Reaction) -> Computed:
        if reaction.is_in_beam:
            return Computed(self._moment_at(reaction.at), {})
        return Computed(self._jump(reaction.at, reaction.component, reaction.sign), {})


class _Swept:
    """Results that are carried from an anchor, where the sweeps solve the beam.

    `arguments` are all that its functions may take, whose names no definition gets.
    """

    def __init__(
        self,
        name: str,
        variants: Sequence[Variant],
        symbols: Values,
        arguments: Values,
        end: sp.Expr,
    ) -> None:
        self.name, self.variants, self.symbols, self.end = name, variants, symbols, end
        self.script, self.row = Script(X, XI, *arguments), variants[-1].row
        self.expansion = Expansion.of([variant.row for variant in variants])
        self._anchors = self._routines("anchor", anchor_routine, end, 1)
        self._sections = self._routines("section", section_routine, self.expansion)

    def _routines(self, stem: str, write: Callable[..., Routine], *more: Any) -> list[Routine]:
        pairs = zip(suffixes(self.variants), self.variants, strict=True)
        return [write(f"{stem}_{self.name}{end}", v.row, self.symbols, *more) for end, v in pairs]

    def _chosen(self, routines: Sequence[Routine], *operands: sp.Expr) -> sp.Expr:
        return by_variant(self.variants, [own(*operands, *self.symbols) for own in routines])

    def _call(self, stem: str, routines: Sequence[Routine], *operands: sp.Expr) -> Values:
        name = self.script.named(stem, self._chosen(routines, *operands), commutative=True)
        return parts_of(name, len(routines[0].results))

    def _anchor(self, x: sp.Expr, routines: Sequence[Routine] = ()) -> Values:
        anchor, side = self._call("nearest", routines or self._anchors, x)
        return self.script.named("anchor", anchor), self.script.named("side", side)

    def _carried(self, state: Sequence[sp.Expr], distance: sp.Expr, anchor: Values) -> sp.Matrix:
        section = self._call("section", self._sections, *anchor)
        return sp.Matrix(self.script.call("y", carried(self.expansion)(distance, *state, *section)))

    def _weights(self, quantity: str, anchor: Values) -> sp.Matrix:
        section = self._call("section", self._sections, *anchor)
        return weights(quantity, self.expansion.matrix(section))

    def _computed(self, value: sp.Expr, shared: Shared | None) -> Computed:
        return Computed(value, needed_definitions(self.script.where, value), shared)


class LoadCase(_Swept):
    @cached_property
    def _states(self) -> list[Routine]:
        return self._routines("state", state_routine)

    def response(self, quantity: str) -> Computed:
        return self._near(self._anchor(X), quantity)

    def left(self, quantity: str) -> Computed:
        start = by_variant(self.variants, [spans(variant.row)[0].at for variant in self.variants])
        return self._near(
            self._anchor(X, self._routines("left", anchor_routine, start, -1)), quantity
        )

    def _near(self, anchor: Values, quantity: str) -> Computed:
        place, side = anchor
        state = self._carried(
            self._call("state", self._states, place, side, side), X - place, anchor
        )
        return self._computed(self._weights(quantity, anchor).dot(state), Shared(self.name, anchor))

    def reaction(self, reaction: Reaction) -> Computed:
        def read(component: int, side: Any, load_side: Any = 1) -> sp.Expr:
            parts = (own.parts(reaction.at, load_side, side, *self.symbols) for own in self._states)
            return by_variant(self.variants, [state[component] for state in parts])

        if reaction.is_in_beam:
            inner = side_at(reaction.at, self.end, ReferenceSizes.of(self.row).length)
            return Computed(read(M, inner, inner), {})
        return Computed(reaction.of(read), {})


class UnitForce(_Swept):
    """A force at xi is a jump at its anchor. So is, by reciprocity, the reading of a result."""

    @cached_property
    def _couplings(self) -> list[Routine]:
        return self._routines("coupling", coupling_routine)

    def _coupling(self, *operands: sp.Expr) -> sp.Matrix:
        return sp.Matrix(4, 4, self._call("K", self._couplings, *operands))

    def response(self, quantity: str) -> Computed:
        script, length = self.script, ReferenceSizes.of(self.row).length
        slack = script.let("slack", slack_at(X, length))
        xi = script.let("force_at", SNAP.parts(X, XI, 3 * slack)[0])
        is_right = script.named("is_right", step(X - xi + side_at(X, self.end, length) * slack))
        near_x, near_xi = self._anchor(X), self._anchor(xi)
        force = self._carried(UNIT_FORCE, near_xi[0] - xi, near_xi)
        state = script.lets("z", self._coupling(*near_x, *near_xi, is_right) * force)
        # K gives Omega times the state, and the inverse of Omega is its negative.
        state = self._carried(-OMEGA * sp.Matrix(state), X - near_x[0], near_x)
        shared = Shared(self.name, (*near_x, *near_xi, is_right))
        return self._computed(self._weights(quantity, near_x).dot(state), shared)

    def reaction(self, reaction: Reaction) -> Computed:
        near = place, own_side = self._anchor(XI)
        is_right = step(reaction.at - place - own_side * anchor_slack(self.row, place))

        def read(component: int, side: int) -> sp.Matrix:
            return (-OMEGA * self._coupling(reaction.at, side, *near, is_right))[component, :]

        shares = sp.Matrix(self.script.lets("share", reaction.of(read)))
        value = shares.dot(self._carried(UNIT_FORCE, place - XI, near))
        return self._computed(value, Shared(f"{self.name} at {reaction.at}", near))


Solution = Written | LoadCase | UnitForce


def computed(solution: Solution, output: Output) -> Computed:
    if isinstance(output, Left):
        assert not isinstance(solution, UnitForce)
        return solution.left(output.quantity)
    return solution.response(output) if isinstance(output, str) else solution.reaction(output)


def from_the_left(node: sp.Basic) -> Any:
    """Return a formula by cases in x, in which a node belongs to the piece before it."""
    turned = {sp.Lt: sp.Le, sp.Ge: sp.Gt}
    swaps: dict[sp.Basic, sp.Basic] = {}
    for test in node.atoms(sp.Rel):
        own = test if test.lhs == X else test.reversed
        if own.lhs == X and own.func in turned:
            swaps[test] = turned[own.func](*own.args, evaluate=False)
    for cell in (x for x in node.atoms(sp.floor) if x.has(X)):
        swaps[cell] = sp.Max(sp.ceiling(*cell.args, evaluate=False) - 1, 0, evaluate=False)
    return replaced(node, swaps)


def suffixes(variants: Sequence[Variant]) -> list[str]:
    return [f"_{k + 1}" if len(variants) > 1 else "" for k in range(len(variants))]


def by_variant(variants: Sequence[Variant], values: Sequence[sp.Expr]) -> sp.Expr:
    if len(set(values)) == 1:
        return values[0]
    return choice(*zip(values, (variant.holds for variant in variants), strict=True))
