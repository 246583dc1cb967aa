"""Closed-form corrections to the membrane forces near the base of any shell of revolution."""

from collections.abc import Iterator

import sympy as sp

from ..formula import Argument, Condition, Derivation, Evidence, Formula, Step
from .geckeler import R2, beta, edge_zone, nu, s, t
from .kirchhoff_love import bending_equations

r, phi = sp.symbols("r phi", positive=True)
N_s, N_theta, misfit = sp.symbols("N_s N_theta Delta", real=True)
ARGUMENTS = [
    Argument(s, "distance from the base, along the meridian", "m"),
    Argument(r, "radius of the base", "m"),
    Argument(
        phi, "angle from the upward axis to the outward normal, at the base", "rad", below=sp.pi
    ),
    Argument(t, "thickness of the wall", "m"),
    Argument(nu, "Poisson's ratio", above=-1, at_most=sp.S.Half),
    Argument(N_s, "meridional membrane force at the base", "N/m"),
    Argument(N_theta, "hoop membrane force at the base", "N/m"),
]
IS_THIN = Condition(
    16 * t <= r * sp.sin(phi),
    t,
    "the edge zone is narrow only while t <= r*sin(phi)/16; use solve_bending",
)
ERROR = "of order ε = sqrt(t/(r sin φ)) of the peak, and below 2ε in the measured cases"


def derive() -> Derivation:
    return Derivation(
        "edge_zone",
        [*_formulas("pinned", None), *_formulas("clamped", sp.S.Zero)],
        title="Edge zone at the base of a shell",
        summary=(
            "A support keeps the base from changing its radius, as membrane theory would have it "
            "do. These functions give the bending that results, for any meridian and load, from "
            "the membrane forces at the base. Add the corrections to the membrane forces. The "
            "meridian must be longer than 4/β, and turn little within that length."
        ),
        steps=[
            *bending_equations().steps,
            *edge_zone(misfit, None).steps,
            Step(
                "At the base the hoop strain vanishes, and so does the moment if it is pinned, or "
                "the slope if it is clamped. The slope of the membrane state is of the order that "
                "was neglected. The axial force is unchanged, which ties the meridional "
                "correction to the shear force.",
                (misfit, N_theta - nu * N_s),
            ),
        ],
    )


def _formulas(support: str, gradient: sp.Expr | None) -> Iterator[Formula]:
    zone = edge_zone(misfit, gradient)
    size = abs(N_s) + abs(N_theta)
    shear_size = size / (beta * R2)
    for name, value, meaning, unit, scale in (
        (
            "meridional_correction",
            zone.shear_force * sp.cos(phi) / sp.sin(phi),
            "Addition to the meridional membrane force",
            "N/m",
            shear_size / sp.sin(phi),
        ),
        ("hoop_correction", zone.hoop_force, "Addition to the hoop membrane force", "N/m", size),
        ("shear_force", zone.shear_force, "Transverse shear force", "N/m", shear_size),
        ("meridional_moment", zone.moment, "Meridional moment", "N m/m", shear_size / beta),
    ):
        yield Formula(
            f"{name}_{support}",
            value,
            ARGUMENTS,
            meaning=f"{meaning} near a {support} base",
            unit=unit,
            evidence=Evidence.approximation(ERROR),
            where={R2: r / sp.sin(phi), beta: zone.decay, misfit: N_theta - nu * N_s},
            conditions=[IS_THIN],
            scale=scale,
        )
