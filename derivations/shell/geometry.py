"""The functions that describe a shell's shape."""

from collections.abc import Iterator

import sympy as sp

from ..progress import announce
from ..records.formula import Evidence, Formula, Step
from .builder import Builder
from .integrals import integral

_SYMBOLS = {
    "meridional_curvature": "k_1",
    "hoop_curvature": "k_2",
    "mean_curvature": "H k_m",
    "gaussian_curvature": "K",
    "arc_length": "s",
    "area": "A",
    "volume": "V",
}


def geometry_steps(builder: Builder, part: str = "") -> Iterator[Step]:
    surface, shell, shown = builder.surface, builder.shell, builder.shown
    r, z = (sp.Function(name)(builder.u) for name in "rz")
    yield Step(
        f"{part and f'The part {part}. '}The meridian turns about the z axis, which points up. "
        f"Its coordinate is {builder.u}.",
        *((f, part) for f, part in ((r, shell.r), (z, shell.z)) if f.name != builder.u.name),
    )
    yield Step(
        "The first fundamental form, in the coordinate and the angle about the axis.",
        *zip(sp.symbols("E F G"), map(shown, surface.first_form), strict=True),
    )
    phi = sp.Symbol("varphi")
    yield Step(
        "The unit normal points away from the axis, at the angle φ to it.",
        (sp.sin(phi), shown(surface.sin_phi)),
        (sp.cos(phi), shown(surface.cos_phi)),
    )
    yield Step(
        "The second fundamental form. F and M vanish, so meridians and parallels are the lines of "
        "curvature, with k₁ = L/E and k₂ = N/G.",
        *zip(sp.symbols("L M N"), map(shown, surface.second_form), strict=True),
    )


def local_formulas(builder: Builder) -> Iterator[Formula]:
    surface, shell, algebra = builder.surface, builder.shell, builder.algebra
    if shell.is_flat:
        return
    place = builder.point()
    r, z = builder.value(surface.r), builder.value(algebra.in_x(shell.z))
    for name, value, shown, meaning in (
        ("radius", r, shell.r, "Distance from the axis"),
        ("height", z, shell.z, "Height z of the meridian"),
    ):
        if shown != builder.u:
            size = abs(r) + abs(z)
            yield builder.formula(
                name,
                value,
                place,
                meaning=meaning,
                unit="m",
                evidence=Evidence.stated(),
                textbook=shown,
                scale=size,
            )

    k1, k2 = surface.k1, surface.k2
    # A curvature crosses zero at an inflection, where the other one gives the scale.
    size = abs(builder.value(k1)) + abs(builder.value(k2))
    mean = algebra.tidy((k1 + k2) / 2)
    for name, quantity, meaning, unit, scale in (
        ("normal_radial", surface.sin_phi, "Radial part of the outward unit normal, sin φ", "1", 1),
        ("normal_axial", surface.cos_phi, "Upward part of the outward unit normal, cos φ", "1", 1),
        ("meridional_curvature", k1, "Principal curvature k₁ along the meridian", "1/m", size),
        ("hoop_curvature", k2, "Principal curvature k₂ along the parallel", "1/m", size),
        ("mean_curvature", mean, "Mean curvature (k₁ + k₂)/2", "1/m", size),
        ("gaussian_curvature", algebra.tidy(k1 * k2), "Gaussian curvature k₁k₂", "1/m^2", size**2),
    ):
        details = {"meaning": meaning, "unit": unit, "textbook": builder.shown(quantity)}
        details |= {"evidence": Evidence.symbolic(), "symbol": _SYMBOLS.get(name, "")}
        yield builder.formula(name, builder.value(quantity), place, scale=sp.S(scale), **details)


def zone_formulas(builder: Builder) -> Iterator[Formula]:
    surface = builder.surface
    ds = surface.length_element
    for name, factor, integrand, meaning, unit in (
        ("arc_length", 1, ds, "Length of the meridian between the edges", "m"),
        ("area", 2 * sp.pi, surface.r * ds, "Area of the middle surface", "m^2"),
        (
            "volume",
            sp.pi,
            surface.r**2 * surface.sin_phi * ds,
            "Volume inside the middle surface, between the planes of the edges",
            "m^3",
        ),
    ):
        if integrand == 0:  # a flat part has no volume
            continue
        announce(f"integrating the {name.replace('_', ' ')}")
        zone = integral(
            builder, integrand, builder.antiderivative(integrand), builder.top, builder.base
        )
        zone = zone.times(factor)
        yield builder.formula(
            name,
            zone.value,
            builder.edges(),
            meaning=meaning,
            unit=unit,
            symbol=_SYMBOLS[name],
            evidence=zone.evidence,
            textbook=zone.textbook,
        )
