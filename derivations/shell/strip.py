"""The geometry of a part as its bending waves see it, and where it is too rough for them."""

from functools import cache, cached_property

import sympy as sp

from ...problems.shell.description import EDGES
from ..records.formula import Certainly
from . import deformation as local
from .domain import ROUND_OFF
from .integrals import integral
from .kirchhoff_love import nu, r
from .loads import cos_phi, sin_phi
from .membrane import poisson, thickness
from .parts import PartBuilder
from .waves import R2, alpha, beta, decay_rate, ell, gyration, rho, wave

# Times ℓ/R₂, the terms that the waves neglect. Their weights come from a search for the worst
# case: where the sum is 1, the error reaches the stated one.
CURVING = 2 * rho**2 + 5 * abs(local.eta) + sp.Rational(5, 2) * abs(local.zeta)
THICK_OR_SHALLOW = 30 + 80 * (cos_phi / sin_phi) ** 2
# What the membrane state's own shear changes in the hoop force is neglected. It grows with ξ.
RIPPLE = abs(local.xi) / (beta * (3 + 4 * rho**2 + R2 / (50 * ell)))
_PROBES = 48
Values = dict[sp.Symbol, sp.Expr]


class Strip:
    """A part's local values at any place: its coordinate, an edge or a waterline."""

    def __init__(self, builder: PartBuilder) -> None:
        self.builder, self.shell = builder, builder.shell
        self.is_exact = self.shell.name in builder.whole.shell.exact
        self.at, self.phase = cache(self._at), cache(self._phase)

    @cached_property
    def shape(self) -> Values:
        surface = self.builder.surface
        if self.shell.is_flat:
            return {r: surface.r, cos_phi: sp.S(surface.algebra.sign(surface.cos_phi))}
        return local.shape(surface)

    @property
    def edges(self) -> list[sp.Expr]:
        """The coordinates of its ends that are off the axis, from the top down."""
        return [getattr(self.builder, edge) for edge in EDGES if edge not in self.shell.poles]

    def sense(self, edge: sp.Expr) -> int:
        """Return 1 for the top edge, whose wave runs down, and -1 for the base."""
        return 1 if edge == self.builder.top else -1

    def name(self, stem: str, place: sp.Expr, value: sp.Expr) -> sp.Expr:
        """Define a value, under a name that tells the place."""
        builder = self.builder
        edge = {builder.u: "", builder.top: "_top", builder.base: "_base"}.get(place, "_level")
        return builder.define(f"{stem}{edge and '_' + self.shell.name}{edge}", value)

    def _at(self, place: sp.Expr) -> Values:
        values = {
            symbol: self.name(symbol.name, place, self.builder.value(form, place))
            if form.has(self.builder.algebra.x)
            else form
            for symbol, form in self.shape.items()
        }
        length = gyration(self.shell.thickness * thickness, poisson)
        values |= {nu: poisson, ell: self.builder.define(f"ell_{self.shell.name}", length)}
        if self.shell.is_flat:
            return values
        values[beta] = self.name("beta", place, decay_rate(values[ell], values[R2]))
        values[alpha] = self.name("alpha", place, wave().spreading.xreplace(values))
        return values

    def _phase(self, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        """Return the integral of β ds, which is positive downwards."""
        builder, algebra = self.builder, self.builder.algebra
        rate = algebra.trial().tidy(builder.surface.length_element / sp.sqrt(self.shape[R2]))
        factor, varying = rate.as_independent(algebra.x, as_Add=False)
        base, power = varying.as_base_exp()
        if varying == 1:
            total = factor * algebra.turn * (end - start)
        elif (
            power.is_Rational and power != -1 and not (slope := base.diff(algebra.x)).has(algebra.x)
        ):
            first, last = (builder.value(base ** (power + 1), place) for place in (start, end))
            total = factor * (last - first) / (slope * (power + 1))
        else:
            total = integral(builder, rate, None, start, end).value
        return builder.define("Phi", total) / sp.sqrt(2 * self.at(start)[ell])

    def edge_roughness(self, place: sp.Expr) -> list[sp.Expr]:
        at = self.at(place)
        measures = ell * (CURVING + THICK_OR_SHALLOW) / R2, RIPPLE
        return [size for measure in measures if (size := measure.xreplace(at)) != 0]

    @cached_property
    def is_smooth_nearby(self) -> sp.Basic:
        """Return the condition that no sharp bend of the meridian makes itself felt at a point."""
        builder, algebra = self.builder, self.builder.algebra
        shape = {k: builder.stable(v) for k, v in self.shape.items()}
        shape[ell] = self.at(builder.u)[ell]
        shape[beta] = decay_rate(shape[ell], shape[R2])
        measures = [measure.xreplace(shape) for measure in (ell * CURVING / R2, RIPPLE)]
        if not sp.Tuple(*measures).has(algebra.x):
            return sp.true
        k = builder.fresh("probe", integer=True)
        # They close in on the point from both edges, so that no short wave hides between them.
        share, z = (2 * k - _PROBES - 1) / sp.S(_PROBES), algebra.in_x(self.shell.z)
        middle, half = (builder.top + builder.base) / 2, (builder.base - builder.top) / 2
        probe = builder.u + share**2 * (middle - builder.u) + share * abs(share) * half
        offsets = (algebra.at(f, probe) - builder.value(f) for f in (self.shape[r], z))
        way = algebra.at(shape[beta], probe) * sp.sqrt(sum(d**2 for d in offsets))
        # A sum of high powers stands for the largest term. The small addend keeps SymPy from
        # raising each factor on its own, which would overflow.
        felt = sum((algebra.at(x, probe) * sp.exp(-way / 3) + ROUND_OFF) ** 16 for x in measures)
        return sp.Sum(builder.definitions.with_fixed(felt), (k, 1, _PROBES)) <= 1

    def is_clear_of_turns(self, lengths: int) -> sp.Basic:
        """Return the condition that the meridian does not turn back within some decay lengths."""
        builder, surface = self.builder, self.builder.surface
        if not any(factor.has(builder.algebra.x) for factor in surface.turning_factors):
            return sp.true
        here = self.at(builder.u)
        step = lengths * sp.sqrt(2 * here[ell] * here[R2]) / builder.value(surface.stretch)
        low, high = map(self._inside, (builder.top, builder.base)[:: self.shell.direction])
        ends = (
            sp.Max(builder.u - step, low, evaluate=False),
            sp.Min(builder.u + step, high, evaluate=False),
        )
        before, after = (
            builder.algebra.at(surface.dr, builder.define("near", end)) for end in ends
        )
        return ~Certainly(before * after < 0)

    def facing(self, place: sp.Expr) -> sp.Expr:
        """Return the sign of cos φ, at a vertical edge as it is on the part."""
        algebra, surface = self.builder.algebra, self.builder.surface
        if not surface.turning_factors:
            return sp.S(algebra.sign(surface.cos_phi))
        slope = algebra.at(self.shell.direction * surface.dr, self._inside(place))
        return self.name("facing", place, sp.sign(slope))

    def _inside(self, place: sp.Expr) -> sp.Expr:
        return place + ((self.builder.top + self.builder.base) / 2 - place) / 10**9
