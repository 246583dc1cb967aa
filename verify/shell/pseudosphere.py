"""The pseudosphere: the paper's formulas, the height's inverse, and the error of shell theory."""

from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType

import mpmath
import numpy as np
import sympy as sp

from ..findings import Check, Claim, Finding, Limit, Note, PublishedFormula, Table
from .facets import Facets
from .ranges import up_to_the_axis
from .refinement import SECTION, WEIGHT, catalogue_shell, peak_error
from .solid import solve_solid

THICKNESSES = (0.4, 0.2, 0.1, 0.05)


def verify(functions: ModuleType, studies: ModuleType) -> Iterator[Finding]:
    yield from up_to_the_axis()
    yield from _from_cusp_to_rim()
    yield Limit("r", 0, lambda at: at["a"], ["height"])
    yield Limit("z", 0, lambda at: 500 * at["a"])
    yield from _printed_formulas()
    yield from _against_a_solid(studies)


def _from_cusp_to_rim() -> Iterator[Check]:
    a, radii = 2.0, [1e-25, 1e-6, 0.3, 1.9, 1.99, 2 - 1e-6, 2 - 1e-14]
    with mpmath.workdps(30):
        # The slope that the constant tangent demands, integrated over the logarithm of a/r.
        heights = [
            float(
                a
                * mpmath.quad(
                    lambda y: mpmath.sqrt(-mpmath.expm1(-2 * y)), [0, mpmath.log(a / mpmath.mpf(r))]
                )
            )
            for r in radii
        ]
    model = "quadrature of the slope"
    yield Check("height", {"r": radii, "a": a}, heights, model=model)
    yield Check("radius", {"z": heights, "a": a}, radii, model=model)


def _printed_formulas() -> Iterator[PublishedFormula]:
    a, r, r_top = sp.symbols("a r r_top", positive=True)
    w = sp.sqrt(a**2 - r**2)
    yield PublishedFormula("The tractrix", "height", a * sp.log((a + w) / r) - w)
    yield PublishedFormula("Curvature k₁", "meridional_curvature", r / (a * w))
    yield PublishedFormula("Curvature k₂", "hoop_curvature", -w / (a * r))
    yield PublishedFormula("Gaussian curvature", "gaussian_curvature", -1 / a**2)
    yield PublishedFormula("Area from the rim", "area", 2 * sp.pi * a * (a - r_top), {"r_base": a})
    yield PublishedFormula(
        "Volume of one horn", "volume", sp.pi * a**3 / 3, {"r_top": 0, "r_base": a}
    )


def _against_a_solid(studies: ModuleType) -> Iterator[Finding]:
    shell = catalogue_shell("pseudosphere")
    fine = Facets.of(shell, shell.divide(256))
    coarse = fine.coarsened(128)
    rows: list[list[str | float]] = []
    errors = []
    for thickness in THICKNESSES:
        section = replace(SECTION, thickness=thickness)
        rough, solid = (
            solve_solid(coarse, section, WEIGHT, 2),
            solve_solid(fine, section, WEIGHT, 4)[::2],
        )
        bending = studies.solve_bending(
            shell, q=WEIGHT, support="clamped", at=coarse.coordinate, **vars(section)
        )
        theory = np.c_[bending.radial_displacement, bending.axial_displacement]
        errors.append(peak_error(theory, solid))
        drops = [f"{-1e6 * moves[0, 1]:.4f}" for moves in (theory, solid)]
        rows.append([thickness, *drops, f"{errors[-1]:.2%}", f"{peak_error(rough, solid):.3%}"])
    yield Note(
        "Shell elements share the assumptions of shell theory, and cannot show its error. An "
        "axisymmetric solid of biquadratic elements (scikit-fem) can. The base is clamped, since "
        "a pin would be a singular point of the solid.",
        heading="The error of shell theory",
    )
    yield Table(
        "Under a weight of 981 Pa, with E = 35 GPa and ν = 0.1: the drop of the top, the largest "
        "error of a displacement over the largest displacement, and the same measure of the "
        "solid's change from 128 × 2 to 256 × 4 elements.",
        ["t (m)", "Drop, shell (µm)", "Drop, solid (µm)", "Error of the theory", "Mesh change"],
        rows,
    )
    yield Claim(
        "The error of shell theory falls with the thickness, and stays below t/r at the base.",
        bool(np.all(np.diff(errors) < 0) and np.all(errors < np.divide(THICKNESSES, fine.r[-1]))),
    )
