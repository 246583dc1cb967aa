"""The bending of a shell in parts as floats compute it: at its edges, and at a waterline."""

from collections.abc import Mapping, Sequence
from functools import cache

import sympy as sp

from . import deformation as local
from .compatibility import Amplitude, JunctionSide, amplitudes, result, side_of
from .edge_forces import amplitude_of
from .edge_stiffness import State
from .edges import Edge, Group, Side
from .kirchhoff_love import H, chi, m, r, u
from .loads import cos_phi, depth, sin_phi
from .membrane import Membrane
from .strip import Strip, Values
from .waves import beta, ell, travelled
from .zones import Zones

_STATE_NAMES = {u: "u", chi: "chi", H: "H", m: "M", local.shear: "Q"}


class EdgeZones(Zones):
    """The waves of one load, for q = 1."""

    intensity = sp.S.One

    def __init__(self, groups: Sequence[Group], membranes: Mapping[Strip, Membrane]) -> None:
        super().__init__(groups, membranes)
        self._define = self.edges[0].sides[0].strip.builder.define
        self._waves, self.waterline = cache(self._waves_of), cache(self._waterline_of)
        self._membrane_state, self._arrivals = cache(self._membrane_state_at), cache(self._arriving)

    def at(self, strip: Strip, place: sp.Expr) -> Values:
        return strip.at(place)

    def depth(self, plate: Strip) -> sp.Expr:
        return self.membranes[plate].depth(plate.builder.top)

    def carried(self, side: Side) -> sp.Expr:
        strip, place = side
        return strip.name("carried", place, self.membranes[strip].carried(place).value)

    def named(self, stem: str, value: sp.Expr) -> sp.Expr:
        return self._define(stem, value)

    def if_thin(self, edge: Edge, value: sp.Expr) -> sp.Expr:
        return self._define("kept", sp.Piecewise((value, edge.is_thin), (0, True)))

    def cylinder_functions(self, strip: Strip) -> tuple[sp.Expr, ...]:
        """Divided by the hyperbolic cosine, so that none overflows."""
        length = self._define("lambda_", strip.phase(strip.builder.top, strip.builder.base))
        decay = self._define("decay", sp.exp(-length))
        secant = self._define("sech", 2 * decay / (1 + decay**2))
        forms = sp.tanh(length), sp.S.One, sp.sin(length) * secant, sp.cos(length) * secant
        return tuple(self._define("wave", form) for form in forms)

    def curved_result(self, strip: Strip, key: str) -> sp.Expr:
        here = strip.at(strip.builder.u)
        waves = (result(key, side_of(sense, here), y) for sense, y in self._arrivals(strip))
        own = self._membrane_state(strip, strip.builder.u)
        value = sp.Add(*waves, own[local.shear] if key == "shear_force" else 0)
        if strip.shell.poles:
            # Within a decay length of the axis a wave has died, and its formula is singular.
            is_off_axis = here[r] * here[sin_phi] > 2 * here[ell] * here[cos_phi] ** 2
            value = sp.Piecewise((value, is_off_axis), (0, True))
        if key.endswith("moment"):
            value += own[m] if key == "meridional_moment" else local.hoop_moment(own, here)
        return value

    def _arriving(self, strip: Strip) -> list[tuple[sp.Expr, Amplitude]]:
        """Return the sense, ψ and H of each wave at the coordinate."""
        builder, arrivals = strip.builder, self._from_waterline(strip, strip.builder.u)
        for group in self.groups_at(strip):
            for side in (side for side in group.sides if side.strip is strip):
                start = self._waves(group, side)
                turn, push = _carried(strip, start, side.place, builder.u, phase_from(side))
                own = builder.define("psi", turn), builder.define("H", push)
                arrivals.append((sp.S(side.sense), own))
        return arrivals

    def curved_state(self, side: Side) -> State:
        at, state = side.strip.at(side.place), dict(self._membrane_state(*side))
        for sense, y in self._from_waterline(*side):
            there = side_of(sense, at)
            state[u] += result("radial_displacement", there, y)
            state[m] += result("meridional_moment", there, y)
            state[chi] += y[0] / at[ell]
            state[H] += y[1]
        return state

    def _waves_of(self, group: Group, side: Side) -> Amplitude:
        """Return ψ and H of the wave that leaves an edge, or zeros where it does not hold."""
        edge = group.edge_of(side)
        sides = {
            own: JunctionSide(
                side_of(own.sense, self.at(*own)), self.state(own), own.strip.shell.thickness
            )
            for own in edge.sides
            if not own.strip.shell.is_flat
        }
        if group.is_plain:
            waves = amplitudes(list(sides.values()), edge.support, self._define)
            turn, push = waves[edge.sides.index(side)]
        else:
            turn, push = amplitude_of(sides[side], self.solved(group).wave_at(side))
        holds = sp.true if side.strip.is_exact else edge.is_thin
        return (
            side.strip.name("A", side.place, sp.Piecewise((turn, holds), (0, True))),
            side.strip.name("B", side.place, sp.Piecewise((push, holds), (0, True))),
        )

    def _membrane_state_at(self, strip: Strip, place: sp.Expr) -> Values:
        membrane, values = self.membranes[strip], dict(strip.at(place))
        values[local.facing] = strip.facing(place)
        values[depth] = membrane.depth(place)
        if membrane.name == "liquid":
            is_wet = sp.Piecewise((1, membrane.liquid.is_wet(place)), (0, True))
            values[local.wet] = strip.name("wet", place, is_wet)
        on_axis = (local.with_signs(membrane.load.upward) / (2 * cos_phi)).xreplace(values)
        elsewhere = self.carried(Side(strip, place)) / values[r] ** 2
        may_be_crown = bool(strip.shell.poles) and place == strip.builder.u
        w = sp.Piecewise((on_axis, may_be_crown and membrane.is_crown()), (elsewhere, True))
        values[local.w] = strip.name("w", place, w)
        return self._state(strip, place, values)

    def _state(self, strip: Strip, place: sp.Expr, values: Values) -> Values:
        load = self.membranes[strip].load
        state = {key: local.deformation(load)[key].xreplace(values) for key in (u, H)}
        bending = -(values[ell] ** 2)
        for key, size in ((chi, values[r]), (m, bending), (local.shear, bending)):
            factors = {c: f.xreplace(values) for c, f in local.by_cause(load)[key].items()}
            factors[local.w] = strip.name(f"{_STATE_NAMES[key]}_w", place, factors[local.w])
            total = sp.Add(*(c.xreplace(values) * f for c, f in factors.items()))
            if key == chi:
                state[local.chi_per_radius] = total = strip.name("kappa", place, total)
            state[key] = size * total
        # So far that is Qr. The vertical force is fixed, so the thrust takes the change.
        per_radian = strip.name("Qr", place, state[local.shear])
        state[H] += per_radian / values[sin_phi]
        state[local.shear] = per_radian / values[r]
        return {key: strip.name(_STATE_NAMES.get(key, ""), place, x) for key, x in state.items()}

    def _waterline_of(self, strip: Strip) -> tuple[sp.Expr, list[Amplitude]]:
        """At a liquid's surface the membrane state's rotation jumps, as it does at a junction."""
        place = self.membranes[strip].liquid.waterline(strip.builder.base)
        at = strip.at(place)
        dry = dict.fromkeys(_STATE_NAMES, sp.S.Zero)
        wet = self._state(strip, place, at | {local.w: 0, depth: 0, local.wet: 1})
        sides = [JunctionSide(side_of(-1, at), dry), JunctionSide(side_of(1, at), wet)]
        return place, amplitudes(sides, "", strip.builder.define)

    def _from_waterline(self, strip: Strip, place: sp.Expr) -> list[tuple[sp.Expr, Amplitude]]:
        """Return the sense, ψ and H of the wave that a waterline on the part sends to the place."""
        builder, membrane = strip.builder, self.membranes[strip]
        if membrane.name != "liquid":
            return []
        liquid, (source, (upwards, downwards)) = membrane.liquid, self.waterline(strip)
        wet = {builder.top: sp.S.Zero, builder.base: sp.S.One}.get(place)
        if wet is None:
            wet = strip.name("wet", place, sp.Piecewise((1, liquid.is_wet(place)), (0, True)))
        sense = 2 * wet - 1
        start = [wet * b + (1 - wet) * a for a, b in zip(upwards, downwards, strict=True)]
        phase = builder.define("x", sense * strip.phase(source, place))
        # A waterline on an open top edge counts as on the part. One on the axis sends no wave.
        is_below = (
            liquid.is_dry(builder.top) if strip.shell.is_closed else ~liquid.is_wet(builder.top)
        )
        is_inside = liquid.is_wet(builder.base) & is_below
        turn, push = (
            strip.name("Y", place, sp.Piecewise((y, is_inside), (0, True)))
            for y in _carried(strip, (start[0], start[1]), source, place, phase)
        )
        return [(sense, (turn, push))]


def phase_from(side: Side) -> sp.Expr:
    """Return the phase of the wave from an edge, at the coordinate."""
    strip, edge = side
    return strip.builder.define("x", side.sense * strip.phase(edge, strip.builder.u))


def _carried(
    strip: Strip, amplitude: Amplitude, source: sp.Expr, place: sp.Expr, phase: sp.Expr
) -> Amplitude:
    """Return ψ and H of a wave after it has run from its source to the place."""
    start, end = strip.at(source), strip.at(place)
    spread = sp.sqrt(start[r] * start[beta] / (end[r] * end[beta]))
    turn, push = travelled(amplitude, phase)
    return spread * turn, spread * push
