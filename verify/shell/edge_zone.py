"""The edge-zone formulas against shell elements: on thin shells, and at everyday thicknesses."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from ...problems.shell import Shell
from ...problems.shell.description import Array
from ..findings import Check, Claim, Figure, Finding, Limit, Refusal, Table
from .facets import Case, Facets
from .membrane import continued, solve_membranes
from .pictures import draw_diagrams
from .refinement import OWN_WEIGHT, SECTION, WEIGHT, catalogue_shell, peak_error, refine
from .sketches import edge_zone_sketch

SUPPORTS = ("pinned", "clamped")
QUANTITIES = {
    "meridional_correction": "meridional_force",
    "hoop_correction": "hoop_force",
    "shear_force": "shear_force",
    "meridional_moment": "meridional_moment",
}
OPTIONAL = ("k1", "dN_s", "dN_theta", "d2N_s", "d2N_theta")
_DIAGRAMS = {
    "meridional_correction": ("meridional correction (N/m)", 1.0),
    "hoop_correction": ("hoop correction (N/m)", 1.0),
    "shear_force": ("shear force (N/m)", 1.0),
    "meridional_moment": ("meridional moment (N m/m)", 1.0),
}
_ELEMENTS = 256


@dataclass(frozen=True)
class Zone:
    """The functions' arguments up to βs = 4, and what the elements give there."""

    inputs: dict[str, Any]
    modelled: dict[str, Array]

    def derived(self, functions: ModuleType, support: str, *, bare: bool = False) -> dict[str, Any]:
        inputs = {key: x for key, x in self.inputs.items() if not (bare and key in OPTIONAL)}
        return {
            name: getattr(functions, f"{name}_{support}")(**inputs, invalid="nan")
            for name in QUANTITIES
        }

    def errors(self, functions: ModuleType, support: str, *, bare: bool = False) -> list[float]:
        derived = self.derived(functions, support, bare=bare)
        return [peak_error(derived[name], self.modelled[name]) for name in QUANTITIES]


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield edge_zone_sketch()
    for support in SUPPORTS:
        yield from _checks(support)
    yield from _ranges()
    yield from _everyday_shells(functions)


def model_zone(shell: Shell, thickness: float, support: str, case: Case = OWN_WEIGHT) -> Zone:
    section = replace(SECTION, thickness=thickness)
    facets, bending = refine(shell, section, support, case, WEIGHT, _ELEMENTS)
    meshes = Facets.of(shell, shell.divide(2 * _ELEMENTS)).halvings()[1:]
    coarse, fine = (solve_membranes([mesh], section, [case])[0] for mesh in meshes)
    s, r, (sin, cos) = facets.arc[-1] - facets.arc, facets.r[-1], meshes[1].normal[-1]
    inputs = {"r": r, "phi": np.arctan2(sin, cos), "t": thickness, "nu": section.poisson}
    inputs["k1"] = continued(np.pad(meshes[1].shape()["meridional_curvature"], 1))[-1]
    membrane = {}
    for symbol, name in (("N_s", "meridional_force"), ("N_theta", "hoop_force")):
        limit = WEIGHT * (4 * fine[name][0, ::2] - coarse[name][0]) / 3
        near_base = np.polynomial.Polynomial.fit(s[-17:-1], limit[-17:-1], 5)
        inputs |= {f"{d}{symbol}": near_base.deriv(k)(0) for k, d in enumerate(("", "d", "d2"))}
        membrane[name] = np.append(limit[:-1], inputs[symbol])
    near = s * (3 - 3 * section.poisson**2) ** 0.25 < 4 * np.sqrt(r * thickness / sin)
    modelled = {
        n: (bending[key].limit - membrane.get(key, 0))[near] for n, key in QUANTITIES.items()
    }
    return Zone(inputs | {"s": s[near]}, modelled)


def _checks(support: str) -> Iterator[Check]:
    exact = 1e-5, "the closed form is exact on a cylinder, and the element errs by (βh)⁴"
    thin = 1e-2, "on so thin a shell the terms of the order t/R that it neglects are below 1 %"
    cylinder = catalogue_shell("cylinder", 6, 0, R=3)
    # A dome that keeps the radius of its base bends only by what is elsewhere a small correction.
    still = catalogue_shell("sphere", 0, np.arccos(np.sqrt(1.25 + SECTION.poisson) - 0.5))
    slight = 5e-2, "the stated error: with no leading wave, what is neglected is of order sqrt(t/R)"
    for model, shell, thickness, case, (tolerance, reason) in (
        ("a dome whose base keeps its radius", still, 2e-3, OWN_WEIGHT, slight),
        ("a full tank", cylinder, 0.05, Case("liquid", 6), exact),
        ("a dome of 50°", catalogue_shell("sphere", 0, np.radians(50)), 0.005, OWN_WEIGHT, thin),
        ("a dome of 130°", catalogue_shell("sphere", 0, np.radians(130)), 0.02, OWN_WEIGHT, thin),
        ("a dome of 5°", catalogue_shell("sphere", 0, np.radians(5)), 2e-5, OWN_WEIGHT, thin),
        ("a bowl", catalogue_shell("sphere", *np.radians([155, 165])), 2e-4, OWN_WEIGHT, thin),
        ("a pseudosphere", catalogue_shell("pseudosphere"), 4e-3, OWN_WEIGHT, thin),
        ("a catenoid", catalogue_shell("catenoid"), 2e-3, Case("pressure"), thin),
    ):
        zone = model_zone(shell, thickness, support, case)
        for name, modelled in zone.modelled.items():
            if shell is not cylinder or name != "meridional_correction":
                yield Check(
                    f"{name}_{support}",
                    zone.inputs,
                    modelled,
                    tolerance=tolerance,
                    reason=reason,
                    model=f"shell elements on {model}",
                    scale=np.abs(modelled).max(),
                    finite_elements=True,
                )


def _ranges() -> Iterator[Finding]:
    yield Limit("nu", high=0.5)
    yield Limit("s", low=0)
    yield Limit("t", high=lambda at: at["r"] * np.sin(at["phi"]) / 16)
    yield Refusal("*", {"phi": [0, np.pi, 2 * np.pi + 1.5]}, "the base is flat, or faces the axis")
    yield Refusal("*", {"nu": -1}, "no material has that Poisson's ratio")
    pipe: dict[str, Any] = {
        "s": 0,
        "r": 1,
        "phi": np.pi / 2,
        "t": 0.01,
        "nu": 0,
        "N_s": 0,
        "N_theta": 1,
    }
    pipe |= dict.fromkeys(OPTIONAL, 0)
    yield Refusal("*", pipe | {"k1": [-2.6, 2.6]}, "the meridian turns by 45° within the zone")
    for name in ("d2N_s", "d2N_theta"):
        yield Refusal("*", pipe | {name: [-12, 12]}, "the membrane forces change within the zone")
    angles = np.radians([45, 50, 55, 60])
    dome: dict[str, Any] = {"r": 10 * np.sin(angles), "phi": angles, "t": 0.05, "nu": 0.1}
    dome |= {"N_s": -1 / (1 + np.cos(angles)), "N_theta": 1 / (1 + np.cos(angles)) - np.cos(angles)}
    yield Refusal("*_clamped", pipe | dome, "the rotation of the membrane state is not given")


def _everyday_shells(functions: ModuleType) -> Iterator[Finding]:
    shells = {
        name: catalogue_shell(name) for name in ("pseudosphere", "cone", "hyperbola", "catenoid")
    }
    shells |= {
        f"dome of {a}°": catalogue_shell("sphere", 0, np.radians(a)) for a in (45, 50, 55, 60, 110)
    }
    rows: list[list[str | float]] = []
    worst, curves = 0.0, {}
    for name, shell in shells.items():
        rows.append([name])
        for support in SUPPORTS:
            zone = model_zone(shell, SECTION.thickness, support)
            full, bare = (max(zone.errors(functions, support, bare=b)) for b in (False, True))
            rows[-1] += [f"{full:.1%}", "refused" if np.isnan(bare) else f"{bare:.0%}"]
            worst = max(worst, full if support == "clamped" else 0)
            if name == "pseudosphere":
                curves[f"{support}, formula"] = (
                    zone.inputs["s"],
                    zone.derived(functions, support),
                    "-",
                )
                curves[f"{support}, elements"] = zone.inputs["s"], zone.modelled, "o"
    yield Figure(
        "The edge zone of the paper's pseudosphere, 0.05 m thick, under its own weight.",
        partial(draw_diagrams, _DIAGRAMS, "distance s from the base (m)", curves),
        (8, 5.5),
    )
    yield Table(
        "The largest error of the four results up to βs = 4, as a share of each one's peak, with "
        "and without the optional arguments. Own weight, t = 0.05 m, ν = 0.1; domes of R = 10 m.",
        ["Shell", "Pinned, with", "Pinned, without", "Clamped, with", "Clamped, without"],
        rows,
    )
    yield Claim("With the optional arguments, every clamped base is within 5 %.", worst < 0.05)
