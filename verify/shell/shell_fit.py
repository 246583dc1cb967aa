"""The fits, and the comparison of Krivoshapko and Ivanov's five shells."""

from collections.abc import Iterator, Mapping
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from ...problems.shell import Shell
from ..convergence import Convergence
from ..findings import (
    Check,
    Claim,
    Figure,
    Finding,
    Limit,
    Note,
    Published,
    Refusal,
    Table,
    Unreached,
)
from .facets import Facets
from .pictures import draw_diagrams
from .refinement import RINGS, SECTION, WEIGHT, catalogue_shell, peak_error, refine
from .sketches import rings_sketch

THROAT = 1.35
PRINTED_AREAS = {
    "hyperbola": (98.25, 0.005),
    "pseudosphere": (100.5, 0.05),
    "astroid": (102.86, 0.005),
    "hyperboloid": (103.1, 0.05),
    "cone": (104.1, 0.05),
}
_DIAGRAMS = {
    "normal_displacement": ("normal displacement (µm)", 1e-6),
    "axial_displacement": ("axial displacement (µm)", 1e-6),
    "meridional_force": ("meridional force (kN/m)", 1e3),
    "hoop_force": ("hoop force (kN/m)", 1e3),
    "meridional_moment": ("meridional moment (N m/m)", 1.0),
    "hoop_moment": ("hoop moment (N m/m)", 1.0),
}
# For each fit, shells of known parameters, each with its top and base.
_KNOWN: dict[str, list[tuple[dict[str, float], float, float]]] = {
    "cone_k": [({"k": 0.3}, 0, 2), ({"k": 7}, 2, 2.5)],
    "hyperbola_b": [({"b": 0.5}, 0.1, 2), ({"b": 30}, 2, 5)],
    "hyperboloid_c": [({"c": 0.5, "b": 1}, -0.3, -2), ({"c": 3, "b": 2}, -4, -9)],
    "sphere_R": [({"R": 3}, 0, 1), ({"R": 10}, 0.7, 2.8)],
    "cylinder_R": [({"R": 3}, 5, 0)],
    "pseudosphere_a": [({"a": 2}, 0.01, 1.9), ({"a": 50}, 2, 4)],
    "astroid_b": [({"b": 2}, 0.01, 1.9), ({"b": 500}, 2, 4)],
    "catenoid_a": [({"a": 1}, -0.5, -2), ({"a": 2}, 1, -2)],
}


def verify(functions: ModuleType, studies: ModuleType) -> Iterator[Finding]:
    yield rings_sketch()
    yield from _round_trips()
    yield from _ranges()
    yield from _greatest_catenoid(functions)
    shells = {}
    for name in PRINTED_AREAS:
        fit = next(fit for fit in _KNOWN if fit.startswith(f"{name}_"))
        given = {"b": THROAT} if name == "hyperboloid" else {}
        shells[name] = catalogue_shell(
            name, **given, **{fit[-1]: _at_rings(functions, fit, **RINGS, **given)}
        )
    yield Figure("The five meridians.", partial(_draw_meridians, shells), (5, 4.5))
    yield from _areas(shells)
    yield from _bending(shells, studies)


def _at_rings(functions: ModuleType, name: str, **inputs: float) -> float:
    return float(getattr(functions, name)(**inputs, invalid="nan"))


def _round_trips() -> Iterator[Check]:
    for fit, cases in _KNOWN.items():
        name, parameter = fit.split("_")
        for values, top, base in cases:
            r, z = catalogue_shell(name, top, base, **values).points([top, base])
            others = {key: value for key, value in values.items() if key != parameter}
            yield Check(
                fit,
                {"r1": r[1], "r2": r[0], "H": z[0] - z[1], **others},
                values[parameter],
                tolerance=1e-11,
                reason="round-off in the rings, magnified by the fit",
                model="the rings of a known shell",
            )


def _ranges() -> Iterator[Finding]:
    narrowing = ["cone_k", "hyperbola_b", "hyperboloid_c"]
    yield Limit("r2", high=lambda at: at["r1"], functions=[*narrowing, "catenoid_[gl]*"])
    yield Limit("r2", low=0, functions=["cone_k", "sphere_R"])
    yield Limit("b", high=lambda at: at["r2"])
    for fit in ("pseudosphere_a", "astroid_b", "catenoid_a"):
        yield Refusal(fit, {"r2": [4, 4.1], "r1": 4}, "the upper ring is not the smaller")
    yield Refusal("cylinder_R", RINGS, "the rings differ")
    # The flattest of these shells has its rim on the base.
    for name, parameter in (("pseudosphere", "a"), ("astroid", "b")):
        least = partial(_least_rise, name, parameter)
        yield Limit("H", low=least, functions=[f"{name}_{parameter}"])
    yield Limit(
        "H",
        high=lambda at: [-_widest(*r).fun for r in zip(at["r1"], at["r2"], strict=True)],
        functions=["catenoid_a"],
    )
    for pattern, branch in (("catenoid_*", "tau_max"), ("catenoid_*", "H_max")):
        yield Unreached(pattern, branch, "the greatest rise has its throat between the rings")


def _least_rise(name: str, parameter: str, at: Mapping[str, Any]) -> list[float]:
    return [
        float(np.ptp(catalogue_shell(name, r2, r1, **{parameter: r1}).points([r2, r1])[1]))
        for r1, r2 in zip(at["r1"], at["r2"], strict=True)
    ]


def _widest(r1: float, r2: float) -> Any:
    """Search for the throat of the catenoid that spans the greatest rise."""
    return minimize_scalar(
        lambda a: -a * np.arccosh(np.divide([r1, r2], a)).sum(),
        bounds=(0.3 * r2, r2),
        options={"xatol": 1e-12},
    )


def _greatest_catenoid(functions: ModuleType) -> Iterator[Finding]:
    for r1, r2 in ((4.0, 2.0), (1.1, 1.0), (30.0, 0.5)):
        best = _widest(r1, r2)
        rings, model = {"r1": r1, "r2": r2}, "a direct search"
        yield Check("catenoid_greatest_rise", rings, -best.fun, model=model)
        reason = "a search finds the place of a maximum to half the digits"
        yield Check("catenoid_least_a", rings, best.x, tolerance=1e-6, reason=reason, model=model)
    rings = {"r1": RINGS["r1"], "r2": RINGS["r2"]}
    rise, throat = (
        _at_rings(functions, f"catenoid_{x}", **rings) for x in ("greatest_rise", "least_a")
    )
    yield Published("Greatest rise of a catenoid between the rings (m)", 3.65, rise, 0.005)
    yield Published("Radius of its throat (m)", 1.448, throat, 0.0005)
    is_refused = np.isnan(_at_rings(functions, "catenoid_a", **RINGS))
    yield Claim("No catenoid spans the paper's rings, and the fit refuses them.", is_refused)


def _areas(shells: Mapping[str, Shell]) -> Iterator[Finding]:
    areas, counts = {}, (64, 128, 256)
    for name, shell in shells.items():
        meshes = (Facets.of(shell, shell.divide(count)) for count in counts)
        areas[name] = float(Convergence(counts, [m.zones()["area"][-1] for m in meshes], 2).limit)
    for name, (printed, tolerance) in PRINTED_AREAS.items():
        cause = "the last digit is misprinted, or b was rounded" if name == "astroid" else ""
        yield Published(f"Area of the {name} (m²)", printed, areas[name], tolerance, cause)
    ranking = sorted(areas, key=areas.__getitem__)
    yield Claim(
        f"By area the shells rank as printed: {', '.join(PRINTED_AREAS)}.",
        ranking == list(PRINTED_AREAS),
    )
    yield Table(
        "The shells with r1 = 4 m, r2 = 2 m and H = 5.15 m. The paper does not print the "
        f"hyperboloid's throat; b = {THROAT} m gives its area.",
        ["Shell", "Parameters", "Area (m²)", "Ratio to the pseudosphere"],
        [
            [
                name,
                ", ".join(f"{key} = {value:.10g}" for key, value in shells[name].values.items()),
                areas[name],
                areas[name] / areas["pseudosphere"],
            ]
            for name in ranking
        ],
    )


def _bending(shells: Mapping[str, Shell], studies: ModuleType) -> Iterator[Finding]:
    yield Note(
        "The wall is 0.05 m thick, with E = 35 GPa and ν = 0.1, and weighs 981 Pa. The base is "
        "pinned and the top free. The Kirchhoff-Love equations, which the page on the edge zone "
        "derives, are solved by collocation. The paper's diagrams were not available, so the "
        "solution is held against shell elements instead.",
        heading="Bending under own weight",
    )
    forces, convergence, curves, errors = [], [], {}, []
    for name, shell in shells.items():
        solve = partial(studies.solve_bending, shell, q=WEIGHT, **vars(SECTION))
        exact = solve(at=np.linspace(*shell.span, 2001))
        curves[name] = (exact.r, vars(exact), "-")
        facets, results = refine(shell, SECTION, "pinned", q=WEIGHT)
        at_nodes = vars(solve(at=facets.coordinate))
        errors.append(max(peak_error(study.limit, at_nodes[key]) for key, study in results.items()))
        orders = [
            results[key].observed_order()
            for key in ("axial_displacement", "hoop_force", "meridional_moment")
        ]
        convergence.append([name, *(f"{order:.2f}" for order in orders), f"{errors[-1]:.1e}"])

        peak = np.argmax(np.abs(exact.meridional_moment))
        forces.append(
            [
                name,
                *(f"{force[-1]:.2f}" for force in (exact.meridional_force, exact.hoop_force)),
                f"{abs(exact.meridional_moment[peak]):.3f}",
                f"{exact.r[peak]:.3f}",
                f"{-1e6 * exact.axial_displacement[0]:.4f}",
            ]
        )
    yield Figure(
        "Kirchhoff-Love solutions.", partial(draw_diagrams, _DIAGRAMS, "r (m)", curves), (8, 8)
    )
    header = [
        "Shell",
        "Ns at base (N/m)",
        "Nθ at base (N/m)",
        "Peak |Ms| (N m/m)",
        "at r (m)",
        "Top drops (µm)",
    ]
    yield Table("Results of the Kirchhoff-Love equations.", header, forces)
    yield Table(
        "Shell elements on 128, 256 and 512 facets: observed orders (2 in theory), and the largest "
        "difference of any Richardson limit from the Kirchhoff-Love solution, over its peak.",
        ["Shell", "Order, displacement", "Order, hoop force", "Order, moment", "Difference"],
        convergence,
    )
    yield Claim(
        "Shell elements and the Kirchhoff-Love equations agree to 1e-5 of each quantity's peak.",
        max(errors) < 1e-5,
    )


def _draw_meridians(shells: Mapping[str, Shell], figure: Any) -> None:
    axes = figure.subplots()
    for name, shell in shells.items():
        r, z = shell.points(np.linspace(*shell.span))
        axes.plot(r, z - z[-1], label=name)
    axes.set(xlabel="r (m)", ylabel="height above the base (m)")
    axes.legend()
