"""A member's flexibility, and the gaps that loads along it open: Mohr's integrals."""

from collections.abc import Iterable, Sequence
from functools import cache

import sympy as sp

from ...problems.frame.description import MemberLoad, S
from ...problems.frame.layout import Member
from ..algebra.shortening import factored, shortened
from ..algebra.tidying import root_of, tidy
from .integrals import antiderivative, integral, quadrature
from .loading import NOTHING, Loading, Section, loadings, unit_section
from .notation import Notation
from .paths import path_of

RIGID = "rigid"  # in place of EA, for the limit of a member that does not stretch
QUANTITIES = {"EI": "moment", "GA": "shear", "EA": "axial", RIGID: "axial"}
_STATIONS = 4  # between which a stiffness must be positive


class MemberStatics:
    """`compliances` has size over stiffness for each of EI, EA and GA that it has.

    The integrals are given as multiples of those.
    """

    def __init__(self, member: Member, notation: Notation) -> None:
        self.member, self.notation = member, notation
        self.path = path_of(member, notation)
        self.compliances: dict[str, sp.Expr] = {}
        self._weights: dict[str, sp.Expr] = {}
        for key, stiffness in member.entry.stiffness.items():
            self._add_stiffness(key, stiffness)
        if "EA" not in self.compliances and not member.entry.is_curved:
            self._weights[RIGID] = sp.S.One
        is_varying = any(stiffness.has(S) for stiffness in member.entry.stiffness.values())
        self._named = notation.integral if is_varying or member.entry.is_curved else shortened
        self.unit = cache(lambda action: unit_section(self.path, action))
        self.loadings = cache(lambda load: list(loadings(self.path, load, notation)))
        self.flexibility = cache(self._flexibility)

    def force(self, section: Section, quantity: str) -> sp.Expr:
        """Return the moment, the shear or the axial force."""
        (dx, dy), (x, y, moment) = self.path.velocity, section
        along, across = x * dx + y * dy, x * dy - y * dx
        return (
            moment
            if quantity == "moment"
            else (along if quantity == "axial" else across) / self.path.speed
        )

    def ends(self, loads: Iterable[MemberLoad]) -> tuple[Section, Section]:
        """Return the sections that the loads cause at its start and at its end."""
        start = end = NOTHING
        for loading in self.all_loadings(loads):
            start = start.plus(loading.held)
            end = end.plus(loading.held).plus(loading.own)
        v, zero = self.path.v, sp.S.Zero
        return start._replace(moment=zero), end.at(v, self.path.last)._replace(moment=zero)

    def all_loadings(self, loads: Iterable[MemberLoad]) -> list[Loading]:
        return [loading for load in loads for loading in self.loadings(load)]

    def load_term(self, key: str, action: str, loads: Sequence[MemberLoad]) -> sp.Expr:
        unit, terms = self.unit(action), []
        for start, own, held in self.all_loadings(loads):
            if start == self.path.first:
                whole = self._work(key, unit, held.plus(own), start)
            else:
                whole = self._work(key, unit, held, self.path.first) + self._work(
                    key, unit, own, start
                )
            terms.append(self._named(whole))
        return sp.Add(*terms)

    def free_gap(self, action: str, loads: Sequence[MemberLoad]) -> sp.Expr:
        """Return the work of a unit action on free strains and curvatures."""
        path, terms = self.path, []
        for load in loads:
            if quantity := {"strain": "axial", "curvature": "moment"}.get(load.kind):
                work = (
                    self.force(self.unit(action), quantity)
                    * path.speed
                    * path.in_v(load.amounts[0])
                )
                whole = integral(work, sp.S.One, path.v, path.first, path.last)
                terms.append(self._named(whole))
        return sp.Add(*terms)

    def _flexibility(self, key: str, first: str, second: str) -> sp.Expr:
        if first > second:
            return self.flexibility(key, second, second=first)
        work = self._work(key, self.unit(first), self.unit(second), self.path.first)
        return self._named(work)

    def _work(self, key: str, first: Section, second: Section, start: sp.Expr) -> sp.Expr:
        if key not in self._weights:
            return sp.S.Zero
        path, quantity = self.path, QUANTITIES[key]
        speed = sp.S.One if quantity == "moment" else path.speed
        both = (self.force(section, quantity) * speed for section in (first, second))
        # A straight member's speed squared is rational, though its speed need not be.
        square = sum(x**2 for x in path.chord) if path.v == S and speed != 1 else speed**2
        constant, weight = (self._weights[key] / square).as_independent(path.v, as_Add=False)
        is_varying = self.member.entry.stiffness.get(key, sp.S.One).has(S) and weight != 1
        way = quadrature if is_varying and self.notation.is_numerical else integral
        return constant * way(sp.Mul(*both), weight, path.v, start, path.last)

    def _add_stiffness(self, key: str, stiffness: sp.Expr) -> None:
        path, notation = self.path, self.notation
        for k in range(_STATIONS + 1):
            there = stiffness.xreplace({S: sp.Rational(k, _STATIONS)})
            notation.require(
                there, cause=f"{key} of {self.member.entry.bars.group} must be positive"
            )
        constant = sp.factor_terms(stiffness).as_independent(S, as_Add=False)[0]
        at_start = factored(stiffness.xreplace({S: sp.S.Zero}))
        is_plain = not at_start.has(sp.Add, sp.Function) or not stiffness.has(S)
        reference = at_start if is_plain else notation.magnitude(constant)
        self.compliances[key] = path.size / reference
        self._weights[key] = self._simplest(
            path.speed * reference / (path.size * path.in_v(stiffness))
        )

        weight = self._weights[key]
        notation.is_numerical |= key == "EI" and antiderivative(weight * path.v, path.v) is None

    def _simplest(self, weight: sp.Expr) -> sp.Expr:
        """A stiffness that grows as the secant cancels the root in a parabola's length."""
        v, middle = self.path.v, {self.path.v: self.path.at(sp.S.Half)}
        constant, varying = weight.as_independent(v, as_Add=False)
        if (square := varying**2).is_rational_function(v) and not (own := factored(square)).has(v):
            return constant * root_of(tidy(own)).replace(sp.Abs, self.notation.magnitude)
        factors = []
        for factor in sp.Mul.make_args(varying):  # each base is positive, for its logarithm
            base, power = factor.as_base_exp()
            sign = -1 if power.is_Integer and self.notation.number(base.xreplace(middle)) < 0 else 1
            constant *= sign**power
            factors.append((sign * base) ** power)
        return constant * sp.Mul(*factors)
