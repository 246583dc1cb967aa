"""The moment, the shear and the axial force along a member, from the values at its ends."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy as sp

from ...problems.frame.description import MemberLoad, S
from ..algebra.shortening import factored, length, replaced
from ..records.definitions import Definitions
from .actions import END_MOMENTS
from .loading import NOTHING, Section, carried
from .member import MemberStatics

_HIGHEST = 4  # degree of a load under which the forces count as polynomials
_ARC_STRETCH = sp.Rational(1, 8)  # on which a sine does too
_LONGEST_MERGED = 40  # signs of the end values that are tried in place of their names


class Sections(NamedTuple):
    """`forces` and `moments` are what they are made of, and `breaks` the s at which they jump.

    Between breaks they are polynomials, to rounding, on stretches of a length that may be 0.
    """

    along: dict[str, sp.Expr]
    forces: list[sp.Expr]
    moments: list[sp.Expr]
    breaks: list[sp.Expr]
    longest_stretch: sp.Expr
    cancelling: dict[str, sp.Expr]  # those of `along` whose terms may cancel


class SectionWriter:
    """`names` tell the member's two ends. `best` gives an end value its final form."""

    def __init__(
        self,
        member: MemberStatics,
        names: tuple[str, str],
        steps: Definitions,
        best: Callable[[sp.Expr], sp.Expr],
    ) -> None:
        self.member, self.path, self.steps = member, member.path, steps
        self._names, self._best = names, best
        self._known: dict[sp.Expr, sp.Expr] = {}

    def write(
        self, amounts: Mapping[str, sp.Expr], loads: Sequence[tuple[sp.Expr, MemberLoad]]
    ) -> Sections:
        """Each load has a factor, which is 0 on the members of a row that do not carry it."""
        member, path = self.member, self.path
        loadings = [(share, x) for share, load in loads for x in member.loadings(load)]
        if member.member.entry.is_curved:  # what holds the loads is taken into the end values
            start = NOTHING
            for action, amount in amounts.items():
                start = start.plus(member.unit(action), amount)
            for share, loading in loadings:
                start = start.plus(loading.held, share)
            parts = self._from_the_start(start.at(path.v, path.first))
            loadings = [(share, x._replace(held=NOTHING)) for share, x in loadings]
        else:
            parts = self._between_the_ends(amounts)
        smooth, jumps = NOTHING, []
        for share, (start, own, held) in loadings:
            if start == path.first and share == 1:
                smooth = smooth.plus(own).plus(held)
            else:
                jumps.append((share, path.share(start), held, held.plus(own)))
        own_parts = {}
        if "shear" in amounts and not member.member.entry.is_curved:  # it is known by itself
            shear, unit = self._best(amounts["shear"] / path.size), member.unit("shear")
            own_parts["shear"] = [(f"Q_{self._names[0]}", shear, NOTHING.plus(unit, path.size))]
        along = {
            quantity: self._smooth(quantity, own_parts.get(quantity, parts), smooth)
            + sp.Add(*(self._jump(quantity, *jump) for jump in jumps))
            for quantity in ("moment", "shear", "axial")
        }
        forces = [x for stem, x, _ in parts if not stem.startswith("M")]
        moments = [x for stem, x, _ in parts if stem.startswith("M")]
        for _, loading in loadings:  # at a place where no usual load has a resultant of zero
            inside = loading.own.at(path.v, path.at(sp.Rational(2, 3)))
            forces += [member.notation.short(x) for x in inside[:2]]
            moments += [member.notation.short(inside.moment)] * (inside[:2] == (0, 0))
        breaks = [member.notation.written_out(place) for _, place, *_ in jumps if place != 0]
        cancelling = along if member.member.entry.is_curved else {"shear": along["shear"]}
        return Sections(along, forces, moments, breaks, self._longest_stretch(loads), cancelling)

    def _longest_stretch(self, loads: Sequence[tuple[sp.Expr, MemberLoad]]) -> sp.Expr:
        amounts = (x for _, load in loads if self.member.loadings(load) for x in load.amounts)
        is_simple = all(
            x == 0 or (x.is_polynomial(S) and sp.degree(x, S) <= _HIGHEST) for x in amounts
        )
        entry = self.member.member.entry
        if not is_simple or entry.rise is not None:
            return sp.S.Zero
        return sp.S.One if entry.centre is None else _ARC_STRETCH

    def _between_the_ends(
        self, amounts: Mapping[str, sp.Expr]
    ) -> list[tuple[str, sp.Expr, Section]]:
        unit, size = self.member.unit, self.path.size
        parts = [
            (f"N_{self._names[0]}", amounts["axial"] * size, NOTHING.plus(unit("axial"), 1 / size))
        ]
        for end, action in enumerate(("from", "to")):
            moment = sp.Add(*(x * END_MOMENTS[own][end] / 2 for own, x in amounts.items()))
            parts.append((f"M_{self._names[end]}", moment, unit(action)))
        return [(stem, self._best(value), section) for stem, value, section in parts]

    def _from_the_start(self, start: Section) -> list[tuple[str, sp.Expr, Section]]:
        """H and V are the force that the member exerts on its first joint."""
        units = (carried(self.path, (sp.S(x), sp.S(y)), sp.S(z)) for x, y, z in sp.eye(3).tolist())
        rows = zip("HVM", start, units, strict=True)
        return [(f"{letter}_{self._names[0]}", self._best(x), unit) for letter, x, unit in rows]

    def _smooth(
        self, quantity: str, parts: Sequence[tuple[str, sp.Expr, Section]], loaded: Section
    ) -> sp.Expr:
        """Return it in the named end values, or with them put in if that is no longer."""
        shapes = [(stem, x, self._shape(quantity, unit)) for stem, x, unit in parts if x != 0]
        shapes = [row for row in shapes if row[2] != 0]
        rest = self._shape(quantity, loaded)
        values = {x for _, x, _ in shapes}
        apart = length(rest) + sum(map(length, values)) + sum(length(x) + 2 for *_, x in shapes)
        if sum(map(length, values)) <= _LONGEST_MERGED:
            whole = self._short(sp.Add(*(x * shape for _, x, shape in shapes), rest))
            if length(whole) <= 0.7 * apart or len(shapes) + (rest != 0) <= 1:
                return self._in_s(whole)
        terms = sp.Add(*(self._named(stem, x) * shape for stem, x, shape in shapes))
        is_shorter = length(short := self._short(terms)) + 4 < length(terms) or not short.has(S)
        return self._in_s((short if is_shorter else terms) + rest)

    def _named(self, stem: str, value: sp.Expr) -> sp.Expr:
        """Two ends that have one value share its name."""
        if value not in self._known:
            self._known[value] = value if (-value).is_Atom else self.steps.let(stem, value)
        return self._known[value]

    def _jump(self, quantity: str, share: sp.Expr, place: sp.Expr, *sides: Section) -> sp.Expr:
        """At a load's own place the value is that beyond it."""
        before, after = (self._in_s(self._shape(quantity, side)) for side in sides)
        if before == after or place == 0:
            return share * after
        return share * sp.Piecewise(
            (before, sp.Lt(S, place, evaluate=False)), (after, True), evaluate=False
        )

    def _shape(self, quantity: str, section: Section) -> sp.Expr:
        value, path = self.member.force(section, quantity), self.path
        if path.v == S and quantity != "moment":  # the chord squared, over the chord
            value *= path.size**2 / sum(x**2 for x in path.chord)
            return min(
                self._short(value), self._short(self.member.force(section, quantity)), key=length
            )
        if self.member.member.entry.rise is not None:  # the slope stays only in roots
            value = self._short(value)
            kept = {
                x: sp.Dummy()
                for x in value.atoms(sp.Pow, sp.asinh)
                if x.has(path.v) and not x.is_rational_function(path.v)
            }
            value = (
                value.xreplace(kept)
                .xreplace({path.v: path.at(S)})
                .xreplace({y: x for x, y in kept.items()})
            )
        return self._short(value)

    def _short(self, value: sp.Expr) -> sp.Expr:
        """A product is easier to read than a sum that is a little shorter."""
        is_arc = self.member.member.entry.centre is not None
        short = self.member.notation.short(value, (self.path.v,) * is_arc)
        return own if length(own := factored(short)) <= length(short) + 3 and not is_arc else short

    def _in_s(self, value: sp.Expr) -> sp.Expr:
        if self.path.v == S or not value.has(self.path.v):
            return value
        stem = "varphi" if self.member.member.entry.rise is None else "eta"
        return replaced(value, {self.path.v: self.steps.let(stem, self.path.at(S))})
