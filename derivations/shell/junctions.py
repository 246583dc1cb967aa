"""The edge zones of a shell in parts: at its junctions, its base, its open top and a waterline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import sympy as sp

from ..records.formula import Certainly, Condition, Evidence, Formula, Step
from . import deformation as local
from .compatibility import LEAST_ERROR, Amplitude, JunctionSide, amplitudes, result, side_of
from .kirchhoff_love import H, chi, m, r, u
from .loads import cos_phi, depth, sin_phi
from .membrane import POISSON, THICKNESS, Membrane, q, thickness
from .printed_zones import PrintedZones
from .strip import CURVING, RIPPLE, THICK_OR_SHALLOW, Strip, Values
from .waves import R2, beta, ell, travelled

ERROR = (
    f"5 % of the peak on this part and its neighbours, or if that is more, {LEAST_ERROR}. A search "
    "found about twice that on a shallow funnel under a liquid, and on a wavy wall under snow"
)
# In decay lengths 1/β: the shortest part, how far an edge is felt, the least depth of a liquid in
# a base that is no cylinder, and the distance that snow needs from a throat or a bulge.
_SHORTEST, _REACH, _SHALLOWEST, _TURN = sp.S(5), 8, 2, 3
STEPS = [
    Step(
        "A wave's phase x is the integral of β ds, and its amplitude falls as 1/sqrt(rβ). The "
        "surface of a liquid is a junction too, since the membrane state's rotation jumps there. "
        "The echo from a part's other edge is neglected."
    ),
    Step(
        "The closed form of an edge holds while each part that meets there is closed or at least "
        f"{_SHORTEST}/β long, and Λ and Ξ are at most 1, where η = R₂ρ'/sin φ, ζ = rη' and ξ = ζ'. "
        f"Otherwise the functions refuse every point within {_REACH}/β of the edge, and "
        "leave out its wave beyond.",
        (sp.Symbol("Lambda"), ell * (CURVING + THICK_OR_SHALLOW) / R2),
        (sp.Symbol("Xi"), RIPPLE),
    ),
]
_SYMBOLS = {"meridional_moment": "M_s", "shear_force": "Q V S", "hoop_correction": "ΔN_theta"}
_QUANTITIES = {
    "meridional_moment": ("meridional_moment", "Meridional moment", "N m/m"),
    "shear_force": ("shear_force", "Transverse shear force", "N/m"),
    "hoop_correction": ("hoop_force", "Addition to the hoop membrane force", "N/m"),
}
_STATE_NAMES = {u: "u", chi: "chi", H: "H", m: "M"}


@dataclass(frozen=True)
class Edge:
    """The sides of a junction from the top down, or the one side of a support or an open top."""

    name: str
    sides: Sequence[tuple[Strip, sp.Expr]]
    support: str = "free"

    @cached_property
    def is_thin(self) -> sp.Basic:
        """Return the condition under which its waves have the stated error."""
        measures = []
        for strip, place in self.sides:
            measures += strip.edge_roughness(place)
            if not strip.shell.is_closed:
                measures.append(_SHORTEST / strip.phase(strip.builder.top, strip.builder.base))
        worst = sp.Max(*dict.fromkeys(measures), evaluate=False)
        builder = self.sides[0][0].builder
        builder.definitions.cutoffs.append(roughness := builder.define("Lambda", worst))
        return Certainly(roughness <= 1)


def edges_of(strips: Sequence[Strip], support: str) -> list[Edge]:
    tops, bases = ([(s, getattr(s.builder, edge)) for s in strips] for edge in ("top", "base"))
    junctions = [
        Edge(f"the junction of {upper[0].shell.name} and {lower[0].shell.name}", [upper, lower])
        for upper, lower in zip(bases, tops[1:], strict=False)
    ]
    opening = [] if strips[0].shell.is_closed else [Edge("the top edge", tops[:1])]
    return [*opening, *junctions, Edge("the base", bases[-1:], support)]


class EdgeZones:
    """The waves of one load, for q = 1."""

    def __init__(self, edges: Sequence[Edge], membranes: dict[Strip, Membrane]) -> None:
        self.edges, self.membranes = edges, membranes
        self._waves, self._waterline = cache(self._waves_of), cache(self._waterline_of)
        self.printed = PrintedZones(edges, membranes)
        self._membrane_state = cache(self._membrane_state_at)

    def formulas(self, strip: Strip) -> Iterator[Formula]:
        builder, membrane, here = strip.builder, self.membranes[strip], strip.at(strip.builder.u)
        arrivals, thrust = self._from_waterline(strip, builder.u), sp.S.Zero
        conditions = list(self._conditions(strip))
        for index, edge in enumerate(self.edges):
            for (side, place), start in zip(edge.sides, self._waves(index), strict=True):
                if side is strip:
                    sense, phase = _way(strip, place)
                    turn, push = _carried(strip, start, place, builder.u, phase)
                    arrivals.append(
                        (sense, (builder.define("psi", turn), builder.define("H", push)))
                    )
                    thrust += sum(self._size(*pair) for pair in edge.sides)

        base = strip.at(builder.base)
        scales = here[ell] * base[beta], 1 / base[R2], base[beta]
        for (name, (key, meaning, unit)), scale in zip(_QUANTITIES.items(), scales, strict=True):
            value = sp.Add(*(result(key, side_of(sense, here), y) for sense, y in arrivals))
            if strip.shell.is_closed:
                # Within a decay length of the axis a wave has died, and its formula is singular.
                is_off_axis = here[r] * here[sin_phi] > 2 * here[ell] * here[cos_phi] ** 2
                value = sp.Piecewise((value, is_off_axis), (0, True))
            if name == "meridional_moment":
                value += self._membrane_state(strip, builder.u)[m]
            yield builder.formula(
                f"{name}_{membrane.name}",
                q * value,
                builder.point(),
                membrane.arguments(THICKNESS, POISSON),
                conditions,
                meaning=f"{meaning} under {membrane.name.replace('_', ' ')}",
                unit=unit,
                symbol=_SYMBOLS[name],
                evidence=Evidence.approximation(ERROR),
                textbook=self.printed.result(strip, key),
                scale=abs(q) * scale * thrust,
                refusal="the meridian's curvature is not smooth there; use solve_bending",
            )

    def _conditions(self, strip: Strip) -> Iterator[Condition]:
        builder, membrane = strip.builder, self.membranes[strip]

        def needs(holds: sp.Basic, blamed: sp.Symbol, fault: str) -> Condition:
            return Condition(holds, blamed, f"{fault} for the closed form; use solve_bending")

        for edge in self.edges:
            for place in (place for side, place in edge.sides if side is strip):
                is_far = Certainly(_way(strip, place)[1] >= _REACH)
                fault = f"near {edge.name} a part is too short, shallow, thick or sharply curved"
                yield needs(edge.is_thin | is_far, thickness, fault)
        yield needs(strip.is_smooth_nearby, builder.u, "the meridian curves too sharply there")
        if membrane.name == "snow":
            fault = "a throat or a bulge, where snow has a kink, is too near"
            yield needs(strip.is_clear_of_turns(_TURN), builder.u, fault)
        is_lowest = strip is self.edges[-1].sides[0][0]
        if membrane.name == "liquid" and is_lowest and builder.surface.dr != 0:
            is_deep = strip.phase(self._waterline(strip)[0], builder.base) >= _SHALLOWEST
            is_empty = ~membrane.liquid.is_wet(builder.base)
            yield needs(is_empty | Certainly(is_deep), builder.level, "the liquid is too shallow")
        if membrane.name == "liquid" and strip.shell.is_closed:
            fault = "the liquid's surface is too near a shallow crown"
            yield needs(self._is_clear_of_the_crown(strip), builder.level, fault)

    def _is_clear_of_the_crown(self, strip: Strip) -> sp.Basic:
        """A waterline sends no true wave where the wall is shallow. A deep liquid drowns that."""
        liquid, at = self.membranes[strip].liquid, strip.at(self._waterline(strip)[0])
        below = self.edges[0].sides[-1][0]
        is_deep = 2 * self.membranes[below].depth(below.builder.base) >= at[R2]
        is_steep = (ell * THICK_OR_SHALLOW / R2).xreplace(at) <= 1
        is_inside = liquid.is_wet(strip.builder.base) & liquid.is_dry(strip.builder.top)
        return ~is_inside | Certainly(is_deep) | Certainly(is_steep)

    def _size(self, strip: Strip, place: sp.Expr) -> sp.Expr:
        """Return the size of the membrane forces times r, which rounding is measured against."""
        membrane, at = self.membranes[strip], strip.at(place)
        pressure = membrane.liquid.head(place) if membrane.name == "liquid" else 1
        spread = 0 if membrane.name == "ring" else pressure * at[r] ** 2
        carried = strip.name("carried", place, membrane.carried(place).value)
        return (abs(carried) + spread) / at[sin_phi]

    def _membrane_state_at(self, strip: Strip, place: sp.Expr) -> Values:
        membrane, values = self.membranes[strip], dict(strip.at(place))
        values[local.facing] = strip.facing(place)
        values[depth] = membrane.depth(place)
        if membrane.name == "liquid":
            is_wet = sp.Piecewise((1, membrane.liquid.is_wet(place)), (0, True))
            values[local.wet] = strip.name("wet", place, is_wet)
        on_axis = (local.with_signs(membrane.load.upward) / (2 * cos_phi)).xreplace(values)
        elsewhere = strip.name("carried", place, membrane.carried(place).value) / values[r] ** 2
        may_be_crown = strip.shell.is_closed and place == strip.builder.u
        w = sp.Piecewise((on_axis, may_be_crown and membrane.is_crown()), (elsewhere, True))
        values[local.w] = strip.name("w", place, w)
        return self._state(strip, place, values)

    def _state(self, strip: Strip, place: sp.Expr, values: Values) -> Values:
        load = self.membranes[strip].load
        state = {key: local.deformation(load)[key].xreplace(values) for key in (u, H)}
        for key, size in ((chi, values[r]), (m, -(values[ell] ** 2))):
            factors = {c: f.xreplace(values) for c, f in local.by_cause(load)[key].items()}
            factors[local.w] = strip.name(f"{_STATE_NAMES[key]}_w", place, factors[local.w])
            state[key] = size * sp.Add(*(c.xreplace(values) * f for c, f in factors.items()))
        return {key: strip.name(_STATE_NAMES[key], place, form) for key, form in state.items()}

    def _waves_of(self, index: int) -> list[Amplitude]:
        """Return ψ and H on each side of an edge, or zeros where its closed form does not hold."""
        edge, sides = self.edges[index], []
        for strip, place in edge.sides:
            at, state = strip.at(place), dict(self._membrane_state(strip, place))
            for sense, y in self._from_waterline(strip, place):
                there = side_of(sense, at)
                state[u] += result("radial_displacement", there, y)
                state[m] += result("meridional_moment", there, y)
                state[chi] += y[0] / at[ell]
                state[H] += y[1]
            sense = 1 if place == strip.builder.top else -1
            sides.append(JunctionSide(side_of(sense, at), state, strip.shell.thickness))
        is_thin = edge.is_thin
        solved = amplitudes(sides, edge.support, edge.sides[0][0].builder.define)
        return [
            (
                strip.name("A", place, sp.Piecewise((turn, is_thin), (0, True))),
                strip.name("B", place, sp.Piecewise((push, is_thin), (0, True))),
            )
            for (strip, place), (turn, push) in zip(edge.sides, solved, strict=True)
        ]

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
        liquid, (source, (upwards, downwards)) = membrane.liquid, self._waterline(strip)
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


def _way(strip: Strip, edge: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Return the sense of the wave from an edge, and its phase at the coordinate."""
    sense = sp.S(1 if edge == strip.builder.top else -1)
    return sense, strip.builder.define("x", sense * strip.phase(edge, strip.builder.u))


def _carried(
    strip: Strip, amplitude: Amplitude, source: sp.Expr, place: sp.Expr, phase: sp.Expr
) -> Amplitude:
    """Return ψ and H of a wave after it has run from its source to the place."""
    start, end = strip.at(source), strip.at(place)
    spread = sp.sqrt(start[r] * start[beta] / (end[r] * end[beta]))
    turn, push = travelled(amplitude, phase)
    return spread * turn, spread * push
