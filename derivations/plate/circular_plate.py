"""Circular plates: bending and vibration."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import sympy as sp

from ..algebra.shortening import shortened
from ..records.formula import (
    SMALLEST,
    Argument,
    Derivation,
    Evidence,
    Formula,
    Position,
    Step,
    Stretch,
)
from ..records.substitution import confirm
from . import polar, polar_modes
from .equation import (
    ADJECTIVES,
    DEFLECTION,
    EDGES,
    FORCE,
    MATERIAL,
    PRESSURE,
    D,
    P,
    a,
    b,
    by_cramer,
)
from .polar import M, r

RADIUS = Argument(a, "radius of the plate", "m")
PLACE = Position(r, "distance from the centre", "m", at_least=0, at_most=a)


def derive() -> Derivation:
    statics = {formula.name: formula for kind in "cs" for formula in _statics(kind)}
    return Derivation(
        "circular_plate",
        [*statics.values(), *(polar_modes.of_circle(kind, RADIUS) for kind in "csf")],
        title="Circular plate",
        summary="The deflection, moments and frequencies of a thin circular plate that is clamped, "
        "simply supported or free, under a uniform load, a central force, a ring load or a moment "
        "along its edge.",
        steps=[*polar.steps(a), *polar_modes.steps()],
        highlights=[_greatest_values(kind, statics) for kind in "cs"],
        main=("deflection_clamped_uniform", "radial_moment_clamped_uniform"),
    )


def _greatest_values(kind: str, statics: Mapping[str, Formula]) -> Step:
    def row(result: str, radius: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        formula = statics[f"{result}_{EDGES[kind]}_uniform"]
        return sp.Function(formula.symbol)(radius), shortened(formula.expression.subs(r, radius))

    rows = row("deflection", sp.S.Zero), row("radial_moment", sp.S.Zero), row("radial_moment", a)
    words = f"{ADJECTIVES[kind].capitalize()}, under a uniform load."
    return Step(words, *(own for own in rows if own[1] != 0))


def _statics(kind: str) -> Iterator[Formula]:
    def held(loaded: sp.Expr, moment: sp.Expr = sp.S.Zero) -> sp.Expr:
        """Return what the edge adds to the deflection of a load."""
        constants = sp.symbols("C:2")
        added = sp.Add(*(c * own for c, own in zip(constants, polar.unloaded(a), strict=False)))
        edge = [own.subs(r, a) for own in polar.edge_conditions(kind, loaded + added, moment)]
        matrix, right = sp.linear_eq_to_matrix(edge, constants)
        return added.subs(dict(zip(constants, by_cramer(matrix, right, matrix.det()), strict=True)))

    w = polar.under_pressure()
    yield from _results(kind, "uniform", "a uniform load", [w + held(w)], [PRESSURE], a**2 / 16)

    w = P * polar.unloaded(a)[3] / (8 * sp.pi)
    confirm("it carries the force", polar.shear(w) + P / (2 * sp.pi * r))
    deflection, *moments = _results(
        kind, "central", "a force at the centre", [w + held(w)], [FORCE], 1 / (4 * sp.pi)
    )
    centre = deflection.expression.subs(sp.log(r / a), 0).subs(r, 0)
    yield replace(
        deflection,
        expression=sp.Piecewise((deflection.expression, r > a * SMALLEST), (centre, True)),
        textbook=deflection.expression,
    )
    off_centre = Position(
        r, PLACE.meaning + ", where the moments are infinite", "m", above=a * SMALLEST, at_most=a
    )
    yield from (
        replace(own, arguments=[off_centre, *own.arguments[1:]], stretch=None) for own in moments
    )

    w = polar.beyond_ring(b, a)
    ring = [
        replace(FORCE, meaning="whole force on the ring, downwards"),
        Argument(b, "radius of the loaded ring", "m", at_most=a),
    ]
    yield from _results(kind, "ring", "a ring load", [held(w), w + held(w)], ring, 1 / (4 * sp.pi))

    if kind == "s":
        moment = [Argument(M, "moment per length of the edge, sagging", "N m/m")]
        yield from _results(
            kind, "moment", "a moment along its edge", [held(sp.S.Zero, M)], moment, sp.S.One
        )


def _results(
    kind: str,
    load: str,
    words: str,
    zones: Sequence[sp.Expr],
    loads: Sequence[Argument],
    moment: sp.Expr,
) -> Iterator[Formula]:
    """`zones` has the deflection inside a ring and outside it, or one for the whole plate.

    `moment` is the size of the moments under a load of 1.
    """
    for result, of in polar.RESULTS.items():
        first, *outside = (polar.in_powers(of(w)) for w in zones)
        yield Formula(
            f"{result.name}_{EDGES[kind]}_{load}",
            sp.Piecewise((first, r <= b), (outside[0], True)) if outside else first,
            [PLACE, RADIUS, *loads, *MATERIAL],
            meaning=f"{result.meaning} of a {ADJECTIVES[kind]} circular plate, under {words}",
            unit=result.unit,
            symbol=result.symbol,
            evidence=Evidence.symbolic(),
            scale=abs(loads[0].symbol) * moment * (a**2 / (4 * D) if result == DEFLECTION else 1),
            stretch=Stretch(sp.S.Zero, a),
            is_drawn_downwards=True,
        )
