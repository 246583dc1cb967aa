"""One beam's results as expressions: written out where they are short, and else by routines."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, Protocol

import sympy as sp

from ...problems.beam.description import X
from ..records.routine import Routine
from . import handbook
from .crossing import ReferenceSizes
from .parts import Row
from .pattern import Variant
from .response import SNAP, XI, influence_routine, section_routine, state_routine, weights
from .script import Values, choice
from .station import side_at, slack_at

W, THETA, M, V = range(4)


class Reaction(NamedTuple):
    """A support's force or moment. `stiffness` is that of a spring, or None if it is rigid."""

    at: sp.Expr
    is_moment: bool
    stiffness: sp.Expr | None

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


class SweptSolution(Protocol):
    def response(self, quantity: str) -> sp.Expr: ...

    def reaction(self, reaction: Reaction) -> sp.Expr: ...


class _Written:
    """A load case, or the unit force at xi, in a handbook's formulas."""

    def __init__(self, row: Row, *, is_influence: bool) -> None:
        most = handbook.MOST_FOR_INFLUENCE if is_influence else handbook.MOST_PIECES
        book = handbook.Handbook(row, most)
        self.response: Callable[[str], sp.Expr] = book.influence if is_influence else book.response
        self._jump = book.reaction_influence if is_influence else book.reaction

    def reaction(self, reaction: Reaction) -> sp.Expr:
        return self._jump(reaction.at, reaction.component, reaction.sign)


class Swept:
    """A load case, or the unit force at xi, as calls of one routine."""

    def __init__(
        self, name: str, row: Row, symbols: Values, end: sp.Expr, *, is_influence: bool
    ) -> None:
        self.name, self.row, self.symbols, self.end = name, row, symbols, end
        self.is_influence = is_influence

    @cached_property
    def routine(self) -> Routine:
        write = influence_routine if self.is_influence else state_routine
        return write(self.name, self.row, self.symbols)

    def _read(
        self, weighting: Values, x: sp.Expr, sides: Sequence[sp.Expr], xi: sp.Expr
    ) -> sp.Expr:
        if self.is_influence:
            value, determinant, _ = self.routine.parts(x, xi, *sides, *weighting, *self.symbols)
            return value / determinant
        state = self.routine.parts(x, *sides, *self.symbols)
        return sp.Add(*(weight * part for weight, part in zip(weighting, state, strict=True)))

    def response(self, quantity: str) -> sp.Expr:
        side = sp.S.One
        if quantity != "deflection" and self.end != sp.oo:
            side = side_at(X, self.end, ReferenceSizes.of(self.row))
        section = section_routine(f"{self.name}_section", self.row, self.symbols)
        local = section.parts(X, side, side, *self.symbols) if section else sp.S((0, 0))
        return self._read(weights(quantity, *local), X, (side, side), XI)

    def reaction(self, reaction: Reaction) -> sp.Expr:
        at, unit = reaction.at, sp.eye(4)
        xi = SNAP.parts(at, XI, 3 * slack_at(at, ReferenceSizes.of(self.row)))[0]
        if reaction.stiffness is not None:  # which keeps the digits of a soft spring's force
            motion = tuple(unit[THETA if reaction.is_moment else W, :])
            return reaction.stiffness * self._read(motion, at, (1, 1), xi)
        after, before = (
            self._read(tuple(unit[reaction.component, :]), at, (1, s), xi) for s in (1, -1)
        )
        return reaction.sign * (after - before)


def solved(
    name: str,
    variants: Sequence[Variant],
    symbols: Values,
    end: sp.Expr,
    outputs: dict[str, str | Reaction],
    *,
    is_influence: bool,
    may_write_out: bool,
) -> tuple[dict[str, sp.Expr], list[Swept]]:
    """Return the expression of each output, and the routines if they are needed."""

    def expressions(solution: SweptSolution) -> list[sp.Expr]:
        return [
            solution.response(output) if isinstance(output, str) else solution.reaction(output)
            for output in outputs.values()
        ]

    if may_write_out and len(variants) == 1:
        with suppress(handbook.TooLongToPrintError):
            written = expressions(_Written(variants[0].row, is_influence=is_influence))
            return dict(zip(outputs, written, strict=True)), []
    swept = [
        Swept(name + suffix, variant.row, symbols, end, is_influence=is_influence)
        for suffix, variant in zip(suffixes(variants), variants, strict=True)
    ]
    columns = zip(*map(expressions, swept), strict=True)
    return dict(zip(outputs, (by_variant(variants, c) for c in columns), strict=True)), swept


def suffixes(variants: Sequence[Variant]) -> list[str]:
    return [f"_{k + 1}" if len(variants) > 1 else "" for k in range(len(variants))]


def by_variant(variants: Sequence[Variant], values: Sequence[sp.Expr]) -> sp.Expr:
    if len(set(values)) == 1:
        return values[0]
    return choice(*zip(values, (variant.holds for variant in variants), strict=True))
