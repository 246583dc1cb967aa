"""A full cylindrical tank with a clamped base."""

import sympy as sp

from ..formula import Argument, Condition, Derivation, Evidence, Formula, Step
from .geckeler import R2, beta, edge_zone, nu, s, t


def derive() -> Derivation:
    d, R = sp.symbols("d R", positive=True)
    gamma = sp.Symbol("gamma", real=True)
    membrane = gamma * R * (d - s)
    zone = edge_zone(membrane.subs(s, 0), membrane.diff(s))
    arguments = [
        Argument(d, "depth of the liquid, and height of the wall", "m"),
        Argument(R, "radius of the middle surface", "m"),
        Argument(t, "thickness of the wall", "m", at_most=R / 16),
        Argument(nu, "Poisson's ratio", above=-1, at_most=sp.S.Half),
        Argument(gamma, "unit weight of the liquid", "N/m^3"),
    ]
    formulas = [
        Formula(
            name,
            sp.factor(-value.subs({s: 0, R2: R})),
            arguments,
            meaning=meaning,
            unit=unit,
            evidence=Evidence.approximation("below 0.5 % in the valid range, and like exp(-βd)"),
            where={beta: zone.decay.subs(R2, R)},
            conditions=[
                Condition(beta * d >= 4, d, "the wall must be high: beta*d >= 4; use solve_bending")
            ],
        )
        for name, value, meaning, unit in (
            ("base_moment", zone.moment, "Moment at the base, stretching the inner face", "N m/m"),
            ("base_shear", zone.shear_force, "Inward force of the base on the wall", "N/m"),
        )
    ]
    return Derivation(
        "tank",
        formulas,
        title="Cylindrical tank with a clamped base",
        summary=(
            "The edge zone of a tank that is full of liquid. On a cylinder the equation of the "
            "edge zone is exact, and only the echo from the upper edge is neglected."
        ),
        steps=[
            Step("The membrane hoop force, at the height s.", (sp.Symbol("N_theta"), membrane)),
            *zone.steps,
            Step("The base takes away both the displacement and the slope of the membrane state."),
        ],
        source="Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, as quoted by Pynite",
    )
