"""Where the closed forms of a part's bending hold, and where floats can compute them."""

from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp

from ...evaluation.floats import Floats
from ...problems.shell.description import largest_radius
from ..records.formula import Certainly, Condition, Step
from . import flat
from .deformation import eta
from .displacement_method import flat_geometry
from .edges import SHORTEST
from .junctions import EdgeZones, phase_from
from .membrane import poisson, q, thickness
from .strip import CURVING, RIPPLE, THICK_OR_SHALLOW, Strip
from .waves import R2, ell

THINNEST = 1000  # the largest radius over the thickness of the thinnest wall that is tried
# In decay lengths 1/β: how far an edge is felt, the least depth of a liquid in a base that is no
# cylinder, and the distance that snow needs from a throat or a bulge.
_REACH, _SHALLOWEST, _TURN = 8, 2, 3
_UNEVEN = 50  # from a search for the worst case, on wavy walls
_THICKEST = 5  # the largest radius over the thickness, for thin-shell theory
STEP = Step(
    "The closed form of an edge holds while each curved part that meets there is closed or at "
    f"least {SHORTEST}/β long, and Λ and Ξ are at most 1, where η = R₂ρ'/sin φ, ζ = rη' and "
    f"ξ = ζ'. Otherwise the functions refuse every point within {_REACH}/β of the edge, and "
    "leave out its wave beyond.",
    (sp.Symbol("Lambda"), ell * (CURVING + THICK_OR_SHALLOW) / R2),
    (sp.Symbol("Xi"), RIPPLE),
)


def conditions(zones: EdgeZones, strip: Strip) -> list[Condition]:
    tests = _at_edges(zones, strip), () if strip.is_exact else _on_a_curved_part(zones, strip)
    return [
        Condition(holds, blamed, f"{fault} for the closed form; use solve_bending")
        for own in tests
        for holds, blamed, fault in own
    ] + list(_thin_walls(zones, strip))


def _at_edges(zones: EdgeZones, strip: Strip) -> Iterator[tuple[sp.Basic, sp.Symbol, str]]:
    for group in zones.groups_at(strip):
        for side in (side for side in group.sides if side.strip is strip):
            phase = sp.S.Zero if strip.shell.is_flat else phase_from(side)
            for edge, between in group.distances(group.edge_of(side)):
                is_far = Certainly(phase + between >= _REACH) if phase + between != 0 else sp.false
                fault = f"near {edge.name} a part is too short, shallow, thick or sharply curved"
                yield edge.is_thin | is_far, thickness, fault


def _thin_walls(zones: EdgeZones, strip: Strip) -> Iterator[Condition]:
    """A wave's own limit is stricter than this."""
    for part in (part for group in zones.groups_at(strip) for part in group.exact_parts):
        holds = _THICKEST * part.shell.thickness * thickness <= strip.builder.whole.largest_radius
        rule = (
            f"thin-shell theory needs {part.shell.name} no thicker than 1/{_THICKEST} of the radius"
        )
        yield Condition(holds, thickness, rule)
        if part.shell.is_flat:  # at -1 a plate bends into a sphere with no moment
            yield Condition(2 * poisson >= -1, poisson, "a flat part needs poisson >= -1/2")


def _on_a_curved_part(zones: EdgeZones, strip: Strip) -> Iterator[tuple[sp.Basic, sp.Symbol, str]]:
    builder, membrane = strip.builder, zones.membranes[strip]
    yield strip.is_smooth_nearby, builder.u, "the meridian curves too sharply there"
    if membrane.name == "snow":
        fault = "a throat or a bulge, where snow has a kink, is too near"
        yield strip.is_clear_of_turns(_TURN), builder.u, fault
        if strip.shape[eta] != 0:
            # On a steep wall, the snow changes with the slope far more than other loads do.
            here = strip.at(builder.u)
            is_even = (_UNEVEN * here[ell] * here[eta]) ** 2 <= here[R2] * membrane.forces.size
            yield Certainly(is_even), builder.u, "the snow changes too fast with the slope there"
    if membrane.name != "liquid" or strip.shell.is_cylinder:
        return
    liquid, waterline = membrane.liquid, zones.waterline(strip)[0]
    is_lowest = strip is [own for own in zones.membranes if not own.shell.is_flat][-1]
    if is_lowest and "base" not in strip.shell.poles:
        is_deep = Certainly(strip.phase(waterline, builder.base) >= _SHALLOWEST)
        yield ~liquid.is_wet(builder.base) | is_deep, builder.level, "the liquid is too shallow"
    if strip.shell.poles:
        # A waterline sends no true wave where the wall is shallow. A deep liquid drowns that.
        at = strip.at(waterline)
        holds = ~(liquid.is_wet(builder.base) & liquid.is_dry(builder.top))
        holds |= Certainly((ell * THICK_OR_SHALLOW / R2).xreplace(at) <= 1)
        if strip.shell.is_closed:
            below = zones.edges[0].sides[-1].strip
            holds |= Certainly(2 * zones.membranes[below].depth(below.builder.base) >= at[R2])
        yield holds, builder.level, "the liquid's surface is too near a shallow crown or bottom"


def in_floats(zones: EdgeZones, strip: Strip, *, is_exact: bool) -> sp.Basic | None:
    """The two edges of a short cylinder or a narrow annulus nearly cancel each other."""
    shortest, narrowest = (sp.Rational(1, 4), 12) if is_exact else (sp.Rational(1, 12), 30)
    tests = []
    for part in (part for group in zones.groups_at(strip) for part in group.exact_parts):
        if not part.shell.is_flat:
            tests.append(part.phase(part.builder.top, part.builder.base) >= shortest)
        elif not part.shell.poles:
            radii = flat_geometry(part, zones)
            tests.append(narrowest * (radii[flat.outer] - radii[flat.inner]) >= radii[flat.outer])
    holds = strip.builder.definitions.with_fixed(sp.And(*tests))
    return None if holds == sp.true else holds


def can_answer(strip: Strip, tests: Sequence[Condition]) -> bool:
    """Tell whether the tests hold anywhere on the part, for the thinnest wall that is tried."""
    builder, part = strip.builder, strip.shell
    parts = builder.whole.shell.parts
    given = dict(zip(part.parameters, part.values.values(), strict=True))
    given |= {thickness: largest_radius(parts) / THINNEST, poisson: 0.3, q: 1.0}
    given[builder.level] = float(parts[0].points(parts[0].span[0])[1])
    shares = sorted(np.linspace(0, 1, 17), key=lambda share: abs(share - 0.5))
    points = (Floats(given | {builder.u: float(u)}) for u in np.interp(shares, (0, 1), part.span))
    where = builder.definitions.behind(*(test.holds for test in tests))
    return any(all(at.value(test.holds, where) for test in tests) for at in points)
