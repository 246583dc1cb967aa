"""Checks the functions of any shell against its faceted model."""

import inspect
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
import sympy as sp

from ...problems.shell import Shell
from ...problems.shell.description import EDGES, Array
from ...problems.shell.soundness import critical_parts, samples
from ..convergence import Convergence
from ..findings import Check, Figure, Finding, Note
from .deck import probed_deck
from .facets import LOADS, Facets
from .pictures import draw_membrane_forces, draw_surface

MESHES = (256, 512, 1024)
TOLERANCES = {
    1e-6: "the Richardson limit errs by the fourth power of the facet's length",
    1e-4: "the meshes converge slowly on this meridian, as where a curvature is infinite",
}
EDGE_TOLERANCE = 1e-3
_LOADING = {"q": 1000.0, "thickness": 0.05, "modulus": 3e10, "poisson": 0.2}
_INNER = np.arange(16, MESHES[0], 16)
_EDGES = np.array([0, MESHES[0]])
# Nodes from which to extrapolate, indexed by [spacing, edge, node].
_NEAR_EDGES = np.abs(_EDGES[:, None] - np.multiply.outer([[2], [4], [6]], np.arange(1, 8)))
_ZONES = ("arc_length", "area", "volume")


@dataclass(frozen=True)
class _Field:
    """A quantity at the coarsest mesh's nodes: its value on each mesh, and its natural size."""

    values: Array
    scale: Array

    def study(self, nodes: Any) -> Convergence:
        return Convergence(MESHES, list(self.values[:, nodes]), order=2)

    @property
    def error_estimate(self) -> Array:
        """How far the Richardson limits of the two pairs of meshes differ."""
        coarse, middle, fine = self.values
        return np.asarray(np.abs(4 * fine - 5 * middle + coarse) / 3)


def verify_problem(problem: Shell, functions: ModuleType) -> Iterator[Finding]:
    """Yield a check of every function, pictures, and an input deck."""
    facets = Facets.of(problem, problem.divide(MESHES[-1], *_checked_span(problem)))
    coarse = facets.coarsened(MESHES[0])
    fields = _fields(facets)
    is_gentle = _gentle_edges(coarse)
    inputs = partial(_inputs, problem, functions, coarse.coordinate)

    for name, values in (("radius", coarse.r), ("height", coarse.z)):
        if name in functions.__all__ and problem.coordinate.name in inputs(name, _INNER):
            yield Check(
                name,
                inputs(name, _INNER),
                values[_INNER],
                tolerance=1e-9,
                reason="round-off in the meridian as it is written",
                model="points of the meridian",
                scale=(coarse.r + np.abs(coarse.z))[_INNER],
            )
    for name, field in fields.items():
        nodes = np.append(_INNER, MESHES[0]) if name in _ZONES else _INNER
        yield _converged_check(name, field, nodes, inputs)
        if name not in _ZONES:
            yield from _edge_check(name, field, is_gentle, inputs, functions)

    yield Figure("The shell that was verified.", partial(draw_surface, problem), (5, 4), lead=True)
    curves = {
        name: (
            getattr(functions, name)(**inputs(name, slice(1, -1))) / _LOADING["q"],
            field.values[-1, 1:-1] / _LOADING["q"],
        )
        for name, field in fields.items()
        if "_force_" in name
    }
    yield Figure(
        "Membrane forces for q = 1. Lines are the functions, and dots the membrane elements.",
        partial(draw_membrane_forces, coarse.z[1:-1], curves),
        (8, 3.4),
    )
    yield probed_deck(problem, facets)


def _checked_span(shell: Shell) -> list[float]:
    """Return the edges, but step back from one that is singular and that floats cannot hit.

    At a crown such as top = pi/2, rounding decides whether the shell is open, closed or absent.
    """
    u, span = shell.coordinate, list(shell.span)
    rounded = {p: sp.Rational(float(value)) for p, value in shell.parameters.items()}
    for part in {shell.r, *critical_parts(shell.r, shell.z, variable=u)} - {u}:
        middle = np.median(np.abs(shell.function(part)(samples(shell))))
        for index, edge in enumerate(EDGES):
            is_hit = part.xreplace(rounded | {u: sp.Rational(shell.span[index])}) == 0
            if abs(shell.at_edge(part, edge)) < 1e-3 * middle and not is_hit:
                span[index] = 0.99 * shell.span[index] + 0.01 * shell.span[1 - index]
    return span


def _fields(facets: Facets) -> dict[str, _Field]:
    results = [_results(facets.coarsened(count)) for count in MESHES]
    values = {name: np.array([result[name] for result in results]) for name in results[0]}
    size = {name: np.abs(meshes[-1]) for name, meshes in values.items()}
    curvature = size["meridional_curvature"] + size["hoop_curvature"]
    r = facets.coarsened(MESHES[0]).r

    scales = {name: size[name] for name in _ZONES}
    # A curvature is held to its own size, but for a floor where it passes through zero.
    for kind, power in (("meridional", 1), ("hoop", 1), ("mean", 1), ("gaussian", 2)):
        scales[f"{kind}_curvature"] = size[f"{kind}_curvature"] + curvature**power / 10
    scales |= {f"normal_{part}": np.ones_like(r) for part in ("radial", "axial")}
    for load in LOADS:
        names = [f"{direction}_force_{load}" for direction in ("meridional", "hoop")]
        scales |= dict.fromkeys(names, size[names[0]] + size[names[1]] + _LOADING["q"] * r)
    stiffness = _LOADING["modulus"] * _LOADING["thickness"]
    scales["radial_displacement_self_weight"] = scales["hoop_force_self_weight"] * r / stiffness
    return {name: _Field(values[name], scales[name]) for name in values}


def _results(facets: Facets) -> dict[str, Array]:
    inner = facets.shape()
    for load in LOADS:
        forces = _LOADING["q"] * np.array(facets.membrane_forces(load))
        inner[f"meridional_force_{load}"], inner[f"hoop_force_{load}"] = forces
    hoop, meridional = inner["hoop_force_self_weight"], inner["meridional_force_self_weight"]
    strain = (hoop - _LOADING["poisson"] * meridional) / (
        _LOADING["modulus"] * _LOADING["thickness"]
    )
    inner["radial_displacement_self_weight"] = facets.r[1:-1] * strain
    padded = {name: np.pad(values, 1, constant_values=np.nan) for name, values in inner.items()}
    step = len(facets.length) // MESHES[0]
    return {name: values[::step] for name, values in (padded | facets.zones()).items()}


def _inputs(
    shell: Shell, functions: ModuleType, coordinates: Array, name: str, nodes: Any
) -> dict[str, Array]:
    u, at = shell.coordinate.name, coordinates[nodes]
    known = {u: at, f"{u}_top": coordinates[0], f"{u}_base": at, **shell.values, **_LOADING}
    wanted = inspect.signature(getattr(functions, name)).parameters
    return {key: np.full(at.shape, value) for key, value in known.items() if key in wanted}


def _converged_check(name: str, field: _Field, nodes: Any, inputs: Any) -> Check:
    """Check wherever the meshes alone show that their limit is within the tolerance."""
    for tolerance in TOLERANCES:
        if (is_resolved := field.error_estimate[nodes] < tolerance / 3 * field.scale[nodes]).any():
            nodes = nodes[is_resolved]
            break
    study, scale = field.study(nodes), field.scale[nodes]
    # Facets are exact on a cone, and round-off has no order.
    change = np.max(np.abs(field.values[1, nodes] - field.values[0, nodes]) / scale)
    has_order = change > 30 * np.max(field.error_estimate[nodes] / scale) + 1e-9
    return Check(
        name,
        inputs(name, nodes),
        study if has_order else study.limit,
        tolerance=tolerance,
        reason=TOLERANCES[tolerance],
        model="membrane elements" if "self_weight" in name or "force" in name else "conical facets",
        scale=scale,
    )


def _gentle_edges(coarse: Facets) -> Any:
    """Tell which edges are a crown, or well clear of the axis and of a flat place.

    Beside a pinhole, for one, the forces change too close to the edge for extrapolation to see.
    """
    sizes = np.array([coarse.r, coarse.normal[:, 0]])
    is_clear = (2 * sizes[:, _EDGES] > sizes[:, _NEAR_EDGES[-1, :, 0]]).all(axis=0)
    return is_clear | (coarse.r[_EDGES] == 0)


def _edge_check(
    name: str, field: _Field, is_gentle: Any, inputs: Any, functions: ModuleType
) -> Iterator[Finding]:
    """Check the edges too, where a crown or a vertical tangent needs a limit."""
    scale = field.scale[_NEAR_EDGES[0]].max(axis=1)
    rough, fine = (
        _Field(field.values[:, _NEAR_EDGES[..., :n]] @ _extrapolation(n), scale) for n in (6, 7)
    )
    limits = fine.study(...).limit
    # Where a meridian is not analytic, the change with the degree understates the error by far.
    errors = fine.error_estimate + 30 * np.abs(limits - rough.study(...).limit)
    is_resolved = is_gentle & (errors.min(axis=0) < EDGE_TOLERANCE / 3 * scale)
    is_given = np.isfinite(getattr(functions, name)(**inputs(name, _EDGES), invalid="nan"))
    if (is_resolved & ~is_given).any():
        yield Note(f"{name} refuses a point exactly on an edge, where its limit was not found.")
    if (chosen := is_resolved & is_given).any():
        yield Check(
            name,
            inputs(name, _EDGES[chosen]),
            np.choose(errors.argmin(axis=0), limits)[chosen],
            tolerance=EDGE_TOLERANCE,
            reason="the values at the edges are extrapolated from inner nodes",
            model="facets, at the edges",
            scale=scale[chosen],
        )


def _extrapolation(count: int) -> Array:
    """Return the weights that continue a polynomial through evenly spaced values by one step."""
    return np.array([(-1.0) ** k * math.comb(count, k + 1) for k in range(count)])
