"""The functions that describe a shell's shape."""

from collections.abc import Iterator

import sympy as sp

from ..formula import Formula, Step
from ..progress import announce
from .integrals import integral
from .sheet import Sheet


def geometry_steps(sheet: Sheet) -> Iterator[Step]:
    surface, shell, shown = sheet.surface, sheet.shell, sheet.shown
    r, z = (sp.Function(name)(sheet.u) for name in "rz")
    yield Step(
        f"The meridian turns about the z axis, which points up. Its coordinate is {sheet.u}.",
        *((f, part) for f, part in ((r, shell.r), (z, shell.z)) if f.name != sheet.u.name),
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


def local_formulas(sheet: Sheet) -> Iterator[Formula]:
    surface, shell, algebra = sheet.surface, sheet.shell, sheet.algebra
    place = [sheet.domain.argument(sheet.u, "coordinate on the meridian")]
    r, z = sheet.value(surface.r), sheet.value(algebra.in_x(shell.z))
    for name, value, shown, meaning in (
        ("radius", r, shell.r, "Distance from the axis"),
        ("height", z, shell.z, "Height z of the meridian"),
    ):
        if shown != sheet.u:
            size = abs(r) + abs(z)
            yield sheet.formula(
                name, value, place, meaning=meaning, unit="m", textbook=shown, scale=size
            )

    k1, k2 = surface.k1, surface.k2
    # A curvature crosses zero at an inflection, where the other one gives the scale.
    size = abs(sheet.value(k1)) + abs(sheet.value(k2))
    mean = algebra.tidy((k1 + k2) / 2)
    for name, quantity, meaning, unit, scale in (
        ("normal_radial", surface.sin_phi, "Radial part of the outward unit normal, sin φ", "1", 1),
        ("normal_axial", surface.cos_phi, "Upward part of the outward unit normal, cos φ", "1", 1),
        ("meridional_curvature", k1, "Principal curvature k₁ along the meridian", "1/m", size),
        ("hoop_curvature", k2, "Principal curvature k₂ along the parallel", "1/m", size),
        ("mean_curvature", mean, "Mean curvature (k₁ + k₂)/2", "1/m", size),
        ("gaussian_curvature", algebra.tidy(k1 * k2), "Gaussian curvature k₁k₂", "1/m^2", size**2),
    ):
        details = {"meaning": meaning, "unit": unit, "textbook": sheet.shown(quantity)}
        yield sheet.formula(name, sheet.value(quantity), place, scale=sp.S(scale), **details)


def zone_formulas(sheet: Sheet) -> Iterator[Formula]:
    surface = sheet.surface
    edges = [
        sheet.domain.argument(sheet.top, "coordinate of the upper edge"),
        sheet.domain.argument(sheet.base, "coordinate of the lower edge", below=sheet.top),
    ]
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
        announce(f"integrating the {name.replace('_', ' ')}")
        zone = integral(sheet, integrand, sheet.antiderivative(integrand), sheet.top, sheet.base)
        zone = zone.times(factor)
        yield sheet.formula(
            name,
            zone.value,
            edges,
            meaning=meaning,
            unit=unit,
            evidence=zone.evidence,
            textbook=zone.textbook,
        )
