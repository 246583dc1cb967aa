"""The edge zones of a shell in parts as a reader is shown them: edge forces, then the waves.

junctions.py computes the same, in forms that keep their digits.
"""

from collections.abc import Mapping, Sequence
from functools import cache

import sympy as sp

from ..algebra.shortening import length
from . import deformation as local
from .antiderivative import Antiderivative
from .compatibility import Amplitude, JunctionSide, result, side_of
from .definitions import briefly
from .edge_forces import EdgeLoad, amplitude_of, edge_loads
from .edges import Edge, Group, Side
from .integrals import shown_integral
from .kirchhoff_love import H, chi, m, nu, r, u
from .loads import cos_phi, depth, sin_phi
from .membrane import Membrane, poisson, q, thickness
from .strip import Strip, Values
from .waves import R2, alpha, beta, ell, gyration, printed_rate, sigma, travelled, wave
from .zones import Zones

_STEMS = {sin_phi: "s", cos_phi: "c", u: "u", m: "m"}
_LONGEST_UNNAMED = 14
_LONGEST_WAVE = 40  # that is given without its ψ and H


class PrintedZones(Zones):
    intensity = q

    def __init__(self, groups: Sequence[Group], membranes: Mapping[Strip, Membrane]) -> None:
        super().__init__(groups, membranes)
        self.show = self.edges[0].sides[0].strip.builder.show
        self._local, self._loads = cache(self._at), cache(self._loads_of)
        self._waterline = cache(self._waterline_of)

    def at(self, strip: Strip, place: sp.Expr) -> Values:
        return self._local(strip, place)

    def depth(self, plate: Strip) -> sp.Expr:
        membrane = self.membranes[plate]
        return (
            membrane.liquid.shown_depth(plate.builder.u) if membrane.name == "liquid" else sp.S.Zero
        )

    def carried(self, side: Side) -> sp.Expr:
        total = self.membranes[side.strip].carried(side.place).textbook
        return q * self.show(f"P_{self._tag(*side).rpartition('_')[2]}", total)

    def named(self, stem: str, value: sp.Expr) -> sp.Expr:
        return self.show(stem, value, _LONGEST_UNNAMED)

    def if_thin(self, edge: Edge, value: sp.Expr) -> sp.Expr:
        return value

    def cylinder_functions(self, strip: Strip) -> tuple[sp.Expr, ...]:
        phase = self._phase(strip, sp.S.One, strip.builder.top, strip.builder.base)
        length = self.show(f"lambda_{strip.shell.name}", phase, 0)
        return tuple(function(length) for function in (sp.sinh, sp.cosh, sp.sin, sp.cos))

    def curved_state(self, side: Side) -> Values:
        state = self._state(*side)
        is_liquid = self.membranes[side.strip].name == "liquid"
        return self._with_waterline(*side, state) if is_liquid else state

    def curved_result(self, strip: Strip, key: str) -> sp.Expr:
        """Return the sum of the waves on a part, and of the membrane state's own moment."""
        place, total = strip.builder.u, sp.S.Zero
        here = self.at(strip, place)
        for group in self.groups_at(strip):
            for own in (side for side in group.sides if side.strip is strip):
                if any(load := self._loads(group, own)):
                    source = own.place, self._side(own), load
                    total += self._wave(key, strip, source, f"_{group.edge_of(own).number}")
        if self.membranes[strip].name == "liquid":
            total += self._from_waterline(key, strip)
        if key == "shear_force":
            total += self.show("Q_m", self._state(strip, place, named=False)[local.shear])
        if strip.shell.poles:
            is_off_axis = here[r] * here[sin_phi] > 2 * here[ell] * here[cos_phi] ** 2
            total = sp.Piecewise((total, is_off_axis), (0, True))
        if key.endswith("moment"):
            state = self._state(strip, place, named=False)
            state[m] = self.show("m", state[m])
            is_hoop = key == "hoop_moment"
            total += self.show("m_theta", local.hoop_moment(state, here)) if is_hoop else state[m]
        return total

    def _tag(self, strip: Strip, place: sp.Expr) -> str:
        numbers = (k for k, edge in enumerate(self.edges, start=1) if (strip, place) in edge.sides)
        return "" if place == strip.builder.u else f"_{strip.shell.name}_{next(numbers, 'level')}"

    def _at(self, strip: Strip, place: sp.Expr) -> Values:
        """What is the same all along a part is named after the part alone."""
        builder, tag = strip.builder, self._tag(strip, place)
        edge = {builder.top: builder.shell.top, builder.base: builder.shell.base}.get(place)

        def name(
            symbol: sp.Symbol, value: sp.Expr, *, is_fixed: bool, shortest: int = 9
        ) -> sp.Expr:
            own = (
                f"_{strip.shell.name}"
                if is_fixed and len(self.membranes) > 1
                else tag * (not is_fixed)
            )
            return self.show(_STEMS.get(symbol, symbol.name) + own, value, shortest)

        values = {nu: poisson}
        for symbol, form in strip.shape.items():
            is_fixed = not form.has(builder.algebra.x)
            is_short = edge is not None and builder.definitions.with_fixed(place) == edge
            value = builder.shown_at_edge(form, edge) if is_short else builder.shown(form, place)
            values[symbol] = name(symbol, value, is_fixed=is_fixed)
        gyrations = {own.shell.thickness for own in self.membranes}
        radius = gyration(strip.shell.thickness * thickness, poisson)
        values[ell] = self.show("ell" + f"_{strip.shell.name}" * (len(gyrations) > 1), radius, 0)
        if strip.shell.is_flat:
            return values
        is_fixed = not strip.shape[R2].has(builder.algebra.x)
        rate = printed_rate(strip.shell.thickness * thickness, poisson, values[R2])
        curved = [own for own in self.membranes if not own.shell.is_flat]
        is_common = len({(own.shape[R2], own.shell.thickness) for own in curved}) == 1
        values[beta] = (
            self.show("beta", rate, 0)
            if is_common and is_fixed
            else name(beta, rate, is_fixed=is_fixed, shortest=0)
        )
        values[alpha] = name(alpha, wave().spreading.xreplace(values), is_fixed=False)
        return values

    def _state(self, strip: Strip, place: sp.Expr, *, named: bool = True) -> Values:
        membrane, values = self.membranes[strip], dict(self.at(strip, place))
        tag = self._tag(strip, place)
        values[local.facing] = strip.builder.facing or self._facing(strip, place)
        if membrane.name == "liquid":
            values[depth] = membrane.liquid.shown_depth(place)
            values[local.wet] = sp.Piecewise((1, values[depth] > 0), (0, True))
        stem = "P" + (tag and "_" + tag.rpartition("_")[2])
        values[local.w] = self.show(stem, membrane.carried(place).textbook) / values[r] ** 2
        state = self._deformed(strip, values, tag)
        return (
            {k: self.show(_STEMS.get(k, k.name) + tag, x, 14) for k, x in state.items()}
            if named
            else state
        )

    def _facing(self, strip: Strip, place: sp.Expr) -> sp.Expr:
        """Return the sign of cos φ, which at a vertical edge is that on the part."""
        builder, shell = strip.builder, strip.shell
        inside = {
            edge: sp.sign(
                shell.number(
                    builder.algebra.at(builder.surface.cos_phi, end + (other - end) / 10**6)
                )
            )
            for edge, end, other in (
                (builder.top, shell.top, shell.base),
                (builder.base, shell.base, shell.top),
            )
            if self.at(strip, edge)[cos_phi] == 0
        }
        if place in inside:
            return sp.S(inside[place])
        at_edges = [
            (sign, sp.Eq(place, edge)) for edge, sign in inside.items() if place == builder.u
        ]
        return self.show(
            "sigma", sp.Piecewise(*at_edges, (sp.sign(self.at(strip, place)[cos_phi]), True))
        )

    def _deformed(self, strip: Strip, values: Values, tag: str) -> Values:
        load = self.membranes[strip].load
        state = {k: briefly(q * x.xreplace(values)) for k, x in local.deformation(load).items()}
        own_shear = self.show(f"Q_m{tag}", state[local.shear]) if tag else state[local.shear]
        return state | {H: state[H] + values[r] * own_shear / values[sin_phi]}

    def _side(self, side: Side) -> JunctionSide:
        at = side_of(side.sense, self.at(*side))
        return JunctionSide(at, self.state(side), side.strip.shell.thickness)

    def _loads_of(self, group: Group, side: Side) -> EdgeLoad:
        if not group.is_plain:
            return self.solved(group).wave_at(side)
        (edge,) = group.edges
        sides = list(map(self._side, edge.sides))
        return edge_loads(sides, edge.support, f"_{edge.number}", self.show)[edge.sides.index(side)]

    def _phase(self, strip: Strip, sense: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        """Return the integral of β ds, down the meridian if `sense` is 1, and else up."""
        builder, algebra = strip.builder, strip.builder.algebra
        rate = algebra.trial().tidy(builder.surface.length_element / sp.sqrt(strip.shape[R2]))
        factor, varying = rate.as_independent(algebra.x, as_Add=False)
        base, power = varying.as_base_exp()
        at = self.at(strip, start)
        if varying == 1 and not strip.shape[R2].has(algebra.x):
            size = sense * briefly(factor * algebra.turn * sp.sqrt(at[R2]))
            sign = -1 if size.could_extract_minus_sign() else 1
            return at[beta] * sign * size * (sign * (end - start))
        slope, found = base.diff(algebra.x), None
        if varying != 1 and power.is_Rational and power != -1 and not slope.has(algebra.x):
            found = Antiderivative(factor * base ** (power + 1) / (slope * (power + 1)), ())
        return sense * shown_integral(builder, rate, found, start, end) / sp.sqrt(2 * at[ell])

    def _arriving(
        self,
        strip: Strip,
        wave_from: tuple[sp.Expr, JunctionSide, EdgeLoad],
        place: sp.Expr,
        tag: str,
    ) -> tuple[sp.Expr, sp.Expr, Amplitude]:
        """Return a wave's envelope at a place, its phase, and its ψ and H for an envelope of 1."""
        source, side, load = wave_from
        start, end = self.at(strip, source), self.at(strip, place)
        phase = self.show(f"x{tag}", self._phase(strip, side.local[sigma], source, place), 0)
        spread = briefly(start[r] * start[beta] / (end[r] * end[beta]))
        turn, thrust = amplitude_of(side, load)
        turn = self.show(f"psi{self._tag(strip, source)}", turn, 14)
        waves = travelled((turn, thrust), phase, phase)
        return sp.Pow(spread, sp.S.Half) * sp.exp(-phase), phase, waves

    def _wave(
        self, key: str, strip: Strip, wave_from: tuple[sp.Expr, JunctionSide, EdgeLoad], tag: str
    ) -> sp.Expr:
        size, phase, amplitude = self._arriving(strip, wave_from, strip.builder.u, tag)
        here = side_of(wave_from[1].local[sigma], self.at(strip, strip.builder.u))
        in_rates = here | {ell: 1 / (2 * here[beta] ** 2 * here[R2])}
        short = briefly(result(key, in_rates, amplitude), [phase])
        if length(short) <= _LONGEST_WAVE:
            return size * short
        named = [
            self.show(f"{stem}{tag}", size * y, 0)
            for stem, y in zip(("psi", "H"), amplitude, strict=True)
        ]
        return briefly(result(key, here, (named[0], named[1])), named)

    def _waterline_of(
        self, strip: Strip
    ) -> tuple[sp.Basic, list[tuple[sp.Expr, JunctionSide, EdgeLoad]]]:
        """Return when the liquid's surface is on the part, and its waves upwards and downwards."""
        builder, liquid = strip.builder, self.membranes[strip].liquid
        place, level = liquid.shown_waterline, liquid.level
        at = self.at(strip, place)
        wet = self._deformed(
            strip, at | {local.w: 0, depth: 0, local.wet: 1}, self._tag(strip, place)
        )
        sides = [
            JunctionSide(side_of(-1, at), dict.fromkeys(wet, sp.S.Zero)),
            JunctionSide(side_of(1, at), wet),
        ]
        loads = edge_loads(sides, "", f"_{strip.shell.name}_level", self.show)
        top = liquid.shown_height(builder.top)
        is_below_top = level < top if strip.shell.is_closed else level <= top
        is_inside = (level > liquid.shown_height(builder.base)) & is_below_top
        return is_inside, [(place, side, load) for side, load in zip(sides, loads, strict=True)]

    def _from_waterline(self, key: str, strip: Strip) -> sp.Expr:
        is_inside, (upwards, downwards) = self._waterline(strip)
        is_wet = self.membranes[strip].liquid.shown_depth(strip.builder.u) > 0
        return sp.Piecewise(
            (self._wave(key, strip, downwards, "_below"), is_inside & is_wet),
            (self._wave(key, strip, upwards, "_above"), is_inside),
            (0, True),
        )

    def _with_waterline(self, strip: Strip, place: sp.Expr, state: Values) -> Values:
        """Add the wave that reaches an edge from the liquid's surface."""
        is_inside, waves = self._waterline(strip)
        wave_from, tag = waves[place == strip.builder.base], "_level" + self._tag(strip, place)
        size, _, amplitude = self._arriving(strip, wave_from, place, tag)
        turn, thrust = (
            self.show(f"{stem}{tag}", sp.Piecewise((size * y, is_inside), (0, True)))
            for stem, y in zip(("psi", "H"), amplitude, strict=True)
        )
        there = side_of(wave_from[1].local[sigma], self.at(strip, place))
        added = {
            u: result("radial_displacement", there, (turn, thrust)),
            m: result("meridional_moment", there, (turn, thrust)),
            chi: turn / there[ell],
            H: thrust,
        }
        return {key: state[key] + value for key, value in added.items()}
