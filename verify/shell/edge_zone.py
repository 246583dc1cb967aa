"""The edge-zone formulas against shell elements, as the wall grows thinner."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from types import ModuleType

import numpy as np

from ...problems.shell import Shell
from ...problems.shell.description import Array
from ..findings import Check, Claim, Figure, Finding, Table
from .pictures import draw_diagrams
from .refinement import SECTION, WEIGHT, catalogue_shell, peak_error, refine

SUPPORTS = ("pinned", "clamped")
QUANTITIES = {
    "meridional_correction": "meridional_force",
    "hoop_correction": "hoop_force",
    "shear_force": "shear_force",
    "meridional_moment": "meridional_moment",
}
THICKNESSES = (0.2, 0.05, 0.0125, 0.003125)
_DIAGRAMS = {
    "meridional_correction": ("meridional correction (N/m)", 1.0),
    "hoop_correction": ("hoop correction (N/m)", 1.0),
    "shear_force": ("shear force (N/m)", 1.0),
    "meridional_moment": ("meridional moment (N m/m)", 1.0),
}


@dataclass(frozen=True)
class _Zone:
    """The functions' arguments up to βs = 4, and what the elements give there."""

    inputs: dict[str, Array]
    modelled: dict[str, Array]
    epsilon: float

    def derived(self, functions: ModuleType, support: str) -> dict[str, Array]:
        return {name: getattr(functions, f"{name}_{support}")(**self.inputs) for name in QUANTITIES}


def verify(functions: ModuleType) -> Iterator[Finding]:
    pseudosphere = catalogue_shell("pseudosphere")
    for support in SUPPORTS:
        yield from _on_a_cylinder(support)
        zone = _zone(pseudosphere, 4e-4, support, coarsest=512)
        for name, modelled in zone.modelled.items():
            yield Check(
                f"{name}_{support}",
                zone.inputs,
                modelled,
                tolerance=2 * zone.epsilon,
                reason="twice ε, the order of the terms that the approximation drops",
                model="shell elements on a thin pseudosphere",
                scale=np.abs(modelled).max(),
            )

    cases = [("pseudosphere", t) for t in THICKNESSES]
    cases += [(name, SECTION.thickness) for name in ("cone", "hyperbola", "catenoid", "sphere")]
    rows: list[list[str | float]] = []
    ratios, curves = [], {}
    for name, thickness in cases:
        errors, shell = [], catalogue_shell(name)
        for support in SUPPORTS:
            zone = _zone(shell, thickness, support)
            derived = zone.derived(functions, support)
            errors += [
                peak_error(derived[key], zone.modelled[key])
                for key in ("hoop_correction", "meridional_moment")
            ]
            if (name, thickness) == ("pseudosphere", SECTION.thickness):
                curves[f"{support}, formula"] = (zone.inputs["s"], derived, "-")
                curves[f"{support}, elements"] = (zone.inputs["s"], zone.modelled, "o")
        rows.append([name, thickness, f"{zone.epsilon:.3f}", *(f"{error:.1%}" for error in errors)])
        ratios.append(max(errors) / zone.epsilon)
    yield Figure(
        "The edge zone of the paper's pseudosphere, 0.05 m thick, under its own weight.",
        partial(draw_diagrams, _DIAGRAMS, "distance s from the base (m)", curves),
        (8, 5.5),
        lead=True,
    )
    yield Table(
        "The largest error up to βs = 4, as a share of the peak, under own weight.",
        [
            "Shell",
            "t (m)",
            "ε",
            "Hoop, pinned",
            "Moment, pinned",
            "Hoop, clamped",
            "Moment, clamped",
        ],
        rows,
    )
    yield Claim("Every error in the table is below 2ε.", max(ratios) < 2)


def _zone(shell: Shell, thickness: float, support: str, coarsest: int = 256) -> _Zone:
    facets, results = refine(
        shell, replace(SECTION, thickness=thickness), support, coarsest=coarsest
    )
    s = facets.arc[-1] - facets.arc
    r, (sin, cos) = facets.r[-1], facets.normal[-1]
    near = np.flatnonzero(s < 3 * np.sqrt(r * thickness / sin))
    membrane = {}
    for key, inner in zip(
        ("meridional_force", "hoop_force"), facets.membrane_forces("self_weight"), strict=True
    ):
        at_base = 3 * inner[-1] - 3 * inner[-2] + inner[-3]
        membrane[key] = WEIGHT * np.append(inner, at_base)[near - 1]
    inputs = {
        "s": s[near],
        "r": r,
        "phi": np.arctan2(sin, cos),
        "t": thickness,
        "nu": SECTION.poisson,
        "N_s": membrane["meridional_force"][-1],
        "N_theta": membrane["hoop_force"][-1],
    }
    return _Zone(
        {key: np.full(near.shape, value) for key, value in inputs.items()},
        {name: results[key].limit[near] - membrane.get(key, 0) for name, key in QUANTITIES.items()},
        float(np.sqrt(thickness / (r * sin))),
    )


def _on_a_cylinder(support: str) -> Iterator[Check]:
    """On a long cylinder under pressure the approximation is exact."""
    R = 3.0
    shell = catalogue_shell("cylinder", 5, 0, R=R)
    facets, results = refine(shell, SECTION, support, lambda mesh: mesh.traction("pressure"))
    near = slice(-33, None, 4)
    inputs = {
        "r": R,
        "phi": np.pi / 2,
        "t": SECTION.thickness,
        "nu": SECTION.poisson,
        "N_s": 0,
        "N_theta": R,
    }
    for name in ("hoop_correction", "shear_force", "meridional_moment"):
        membrane = R if name == "hoop_correction" else 0
        modelled = results[QUANTITIES[name]].limit[near] - membrane
        yield Check(
            f"{name}_{support}",
            {"s": facets.z[near], **inputs},
            modelled,
            tolerance=1e-5,
            reason="the Richardson limit of three meshes; the element errs by (βh)⁴ in bending",
            model="shell elements on a cylinder",
            scale=np.abs(modelled).max(),
        )
