"""The Formula records of one load case, each with the test of whether floats will do for it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...evaluation.terms import needed_definitions
from ...problems.dimensions import frame_places, units_of
from ...problems.frame.description import LARGEST, ROTATION, Frame, S
from ..records.definitions import Definitions
from ..records.formula import (
    Argument,
    Certainly,
    Condition,
    Evidence,
    Formula,
    Position,
    Shared,
    Stretch,
)
from ..records.sizes import Sizes, largest, magnitude
from ..records.symbols import AXIAL_FORCE, DEFLECTION, REACTION, SHEAR, SLOPE
from ..records.tridiagonal import Tridiagonal
from .sections import Sections
from .shallow import for_shallow_arcs

MOST_AMPLIFIED = 3000  # rounding, which then stays below 1e-12 of the natural size
_MOST_LOST = 1000 * MOST_AMPLIFIED  # for 1e-9
_WIDEST_RATIO = 10**15  # within which its powers neither overflow nor underflow
_SOMEWHERE = sp.Rational(4, 5)  # an s at which a curved member's terms are about their largest
UNTOLD = "the indices do not tell the group's members apart. Give each entry its own group."
_REFUSAL = "the frame is a mechanism there, or too near one"
_TOO_LOSSY = "its numerical solution would lose too many digits at these proportions"
_ALONG = {
    "moment": ("bending moment in {}, positive where it stretches the right side", "N m", "M"),
    "shear": ("shear force in {}", "N", SHEAR),
    "axial": ("axial force in {}, tension positive", "N", AXIAL_FORCE),
}
_MEANINGS = {
    "m": "length",
    "N m^2": "bending stiffness",
    "N/m": "force per length",
    "N m": "couple, or moment per rotation",
    "N": "force, or stiffness of a section",
}


class Repeats(NamedTuple):
    """The arguments that pick one repeat of an entry, and what they must meet."""

    indices: Sequence[Argument] = ()
    conditions: Sequence[Condition] = ()


class Precision(NamedTuple):
    """The natural size of a result, and where floats keep its digits."""

    scale: sp.Expr
    in_floats: sp.Basic | None

    def times(self, size: sp.Expr) -> "Precision":
        return self._replace(scale=self.scale * size)


def parameters(frame: Frame) -> list[Argument]:
    units, arguments = units_of(frame_places(frame)), []
    for symbol in frame.parameters:
        limits, unit = dict(frame.limits.get(symbol, {})), units.get(symbol.name, "any")
        if not limits.keys() & {"at_least", "above"}:
            limits["at_least"] = sp.Rational(1, LARGEST) if symbol.is_positive else -LARGEST
        if not limits.keys() & {"at_most", "below"}:
            limits["at_most"] = LARGEST
        arguments.append(Argument(symbol, _MEANINGS.get(unit, "parameter"), unit, **limits))
    return arguments


class CaseWriter:
    """`leading` is n, if there is one. `conditions` hold for every function of the frame."""

    def __init__(
        self,
        frame: Frame,
        case: str,
        steps: Definitions,
        ratios: Iterable[sp.Symbol],
        arguments: tuple[Sequence[Argument], Sequence[Argument]],
        conditions: Sequence[Condition],
    ) -> None:
        self.frame, self.case, self.steps, self.sizes = frame, case, steps, Sizes(steps)
        self._ratios, self._conditions = set(ratios), conditions
        self._leading, self._parameters = arguments
        stable = {s: for_shallow_arcs(x) for s, x in steps.where.items() if s.name.startswith("J_")}
        self._shown = {s: steps.where[s] for s, x in stable.items() if x != steps.where[s]}
        steps.where.update(stable)

    def precision(
        self, values: Sequence[sp.Expr], natural: sp.Expr, loss: sp.Expr | None = None
    ) -> Precision:
        """Floats will do where the terms of all these values are not far above the natural size."""
        return self._precision(list(map(self.sizes.of, values)), natural, loss)

    def precision_of_forces(
        self,
        members: Sequence[Sections],
        forces: Sequence[sp.Expr],
        moments: Sequence[sp.Expr],
        size: sp.Expr,
        loss: sp.Expr | None = None,
    ) -> Precision:
        """A moment counts as a force times the `size`."""
        forces = [*forces, *(x for member in members for x in member.forces)]
        moments = [*moments, *(x for member in members for x in member.moments)]

        def joined(measure: Callable[[sp.Expr], sp.Expr], lever: sp.Expr) -> list[sp.Expr]:
            return [
                largest(list(map(measure, forces))),
                largest(list(map(measure, moments))) / lever,
            ]

        sizes = joined(self.sizes.of, size**2)
        for key, value in (pair for member in members for pair in member.cancelling.items()):
            sizes.append(self._anywhere(value) / (size**2 if key == "moment" else 1))
        return self._precision(sizes, largest(joined(magnitude, size)), loss)

    def _anywhere(self, value: sp.Expr) -> sp.Expr:
        """Return the size of a force's terms, which cancel in a short member or a shallow arc."""
        place = {S: _SOMEWHERE}
        place |= {s: x.xreplace(place) for s, x in self.steps.where.items() if x.has(S)}
        sides = value.replace(
            sp.Piecewise, lambda *cases: sp.Add(*(x for x, _ in cases), evaluate=False)
        )
        angles = {s: self.steps.named("inside", x) for s, x in place.items() if value.has(s)}
        return self.sizes.of(sides.xreplace(angles))

    def _precision(self, sizes: list[sp.Expr], natural: sp.Expr, loss: sp.Expr | None) -> Precision:
        """A recurrence that is solved numerically has a `loss`, and no slow path."""
        scale = self.steps.let("scale", natural, nonnegative=True)
        size = self.steps.let("size", largest(sizes), nonnegative=True)
        ratios = self._ratios & needed_definitions(self.steps.where, size).keys()
        spread = sp.Add(*(ratio + 1 / ratio for ratio in ratios))
        allowed = MOST_AMPLIFIED * scale if loss is None else _MOST_LOST * scale / loss
        excess = size - allowed**2
        tests = [self.steps.let("excess", excess)] * (size != 0)
        tests += [self.steps.let("spread", spread - _WIDEST_RATIO)] * bool(ratios)
        holds = [Certainly(sp.Le(x, 0, evaluate=False)) for x in tests if not x.is_number]
        return Precision(scale, sp.And(*holds, evaluate=False) if holds else None)

    def along(
        self,
        quantity: str,
        group: str,
        value: sp.Expr,
        precision: Precision,
        stretch: Stretch,
        repeats: Repeats,
    ) -> Formula:
        meaning, unit, symbol = _ALONG[quantity]
        place = Position(
            S, "share of the member, from its start", at_least=0, at_most=1, has_nodes=True
        )
        record = Formula(
            f"{quantity}_{group}",
            value,
            [place],
            meaning=meaning.format(f'the member "{group}"'),
            unit=unit,
            symbol=symbol,
            role="plain" if quantity == "moment" else "side",
            stretch=stretch,
        )
        return self._finished(record, precision, repeats)

    def reaction(
        self, stem: str, axis: int, value: sp.Expr, precision: Precision, repeats: Repeats
    ) -> Formula:
        name = self.frame.skeleton.elements[self.frame.reactions[stem][0]].name  # type: ignore[union-attr]
        what = ("force along x", "force along y", "anticlockwise couple")[axis]
        record = Formula(
            stem,
            value,
            [],
            meaning=f'{what} of the support "{name}" on the frame',
            unit="N m" if axis == ROTATION else "N",
            symbol=("H_" + name, "V_" + name, "M_" + name)[axis] + f" {REACTION}",
            role="main" if axis != 1 and value != 0 else "plain",
        )
        return self._finished(record, precision, repeats)

    def displacement(
        self, name: str, value: sp.Expr, precision: Precision, repeats: Repeats
    ) -> Formula:
        is_rotation = name in self.frame.rotations
        record = Formula(
            name,
            value,
            [],
            meaning=f'the {"anticlockwise rotation" if is_rotation else "displacement"} "{name}"',
            unit="rad" if is_rotation else "m",
            symbol=SLOPE if is_rotation else DEFLECTION,
            role="main",
        )
        return self._finished(record, precision, repeats)

    def _finished(self, record: Formula, precision: Precision, repeats: Repeats) -> Formula:
        tests = [] if precision.in_floats is None else [precision.in_floats]
        conditions = [*self._conditions, *repeats.conditions]
        where = needed_definitions(
            self.steps.where,
            record.expression,
            precision.scale,
            *tests,
            *(x.holds for x in conditions),
        )
        own = needed_definitions(where, record.expression).values()
        is_numerical = sp.Tuple(record.expression, *own).has(sp.Integral)
        arguments = [*record.arguments, *self._leading, *repeats.indices, *self._parameters]
        formula = replace(
            record,
            name=f"{record.name}_{self.case}",
            arguments=arguments
            or [Argument(S, "unused, since the frame has no parameter", default=0)],
            meaning=f'{record.meaning}, under the load case "{self.case}"',
            evidence=Evidence.numerical("quadrature along a member")
            if is_numerical
            else Evidence.symbolic(),
            where=where,
            conditions=conditions,
            scale=precision.scale,
            in_floats=precision.in_floats,
            refusal=_TOO_LOSSY
            if sp.Tuple(*where.values()).has(Tridiagonal, sp.Integral)
            else _REFUSAL,
            shared=Shared(self.case, is_whole=True),
        )
        shown = {symbol: self._shown.get(symbol, value) for symbol, value in where.items()}
        return formula if shown == where else formula.shown_as(record.expression, shown)


def stretch_of(members: Sequence[Sections]) -> Stretch:
    """Return how to find these members' extremes. One way for all lets them share a kernel."""
    if not all(member.longest_stretch for member in members):
        return Stretch(sp.S.Zero, sp.S.One)
    stops = [S + min(member.longest_stretch for member in members)]
    for place in dict.fromkeys(x for member in members for x in member.breaks):
        stops.append(
            sp.Piecewise((place, sp.Lt(S, place, evaluate=False)), (1, True), evaluate=False)
        )
    return Stretch(sp.S.Zero, sp.S.One, sp.Min(1, *stops, evaluate=False))
