"""Samples of the geometry and of the membrane state, from facets and membrane elements."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import EDGES, Array
from ...problems.shell.soundness import critical_parts, samples
from .element import WallSection
from .facets import Attached, Case, Facets
from .membrane import solve_membranes
from .samples import Ledger, Method, Samples

MESHES, SHORT_MESHES = (256, 512, 1024), (32, 64, 128)
Q = 1000.0
SECTION = WallSection(thickness=0.05, modulus=3e10, poisson=0.2)
_SMOOTH = 1e-6, "the Richardson limit errs by the fourth power of the facet's length"
_SINGULAR = 1e-4, "meshes converge slowly on a meridian with a root or a pole at an edge"
_AT_EDGES = 1e-3, "the values at the edges are extrapolated from inner nodes"
_WRITTEN = Method("points of the meridian", 1e-9, "round-off in the meridian as written", False)
# Nodes from which to extrapolate to an edge, counted from it: [spacing, node].
_NEAR_EDGE = np.multiply.outer([2, 4, 6], np.arange(1, 8))
_ZONES = ("arc_length", "area", "volume")


def singular_edges(part: Shell) -> Iterator[tuple[int, Any]]:
    """Yield each edge, 0 or 1, with the expressions whose zeros on or beside it are critical."""
    for factor in set(critical_parts(part.r, part.z, variable=part.coordinate)):
        middle = np.median(np.abs(part.function(factor)(samples(part))))
        for index, edge in enumerate(EDGES):
            if abs(part.at_edge(factor, edge)) < 1e-3 * middle:
                yield index, factor


def cases_of(shell: Shell | CompoundShell, levels: Sequence[float]) -> list[Case]:
    """Return the loads of the file, with a liquid at each of the levels."""
    cases = [Case(load) for load in shell.loads if load != "liquid"]
    return cases + [Case("liquid", level) for level in levels if "liquid" in shell.loads]


class MembraneModel:
    """One shell on three meshes. `parts` holds the finest facets of its parts."""

    def __init__(
        self, shell: Shell | CompoundShell, parts: Sequence[Facets], meshes: Sequence[int]
    ) -> None:
        self.shell, self.meshes = shell, tuple(meshes)
        self.facets = [part.halvings() for part in parts]
        # A level on a node keeps the kink of the pressure from spoiling the order.
        coarse = [halvings[0] for halvings in self.facets]
        levels = [part.z[len(part.length) * 13 // 32] for part in coarse]
        levels.append(coarse[0].z[0] + (coarse[0].z[0] - coarse[-1].z[-1]) / 4)
        self.cases = cases_of(shell, levels)
        self.results = [
            solve_membranes(mesh, SECTION, self.cases, Attached.of(shell))
            for mesh in zip(*self.facets, strict=True)
        ]
        is_singular = any(True for part in shell.parts for _ in singular_edges(part))
        self.tolerance = _SINGULAR if is_singular else _SMOOTH

    def enter(self, ledger: Ledger, index: int, *, is_short: bool = False) -> None:
        """Enter the samples of one part. Of a short piece only the integrals are wanted."""
        part, coarse = self.shell.parts[index], self.facets[index][0]
        count, in_parts = len(coarse.length), isinstance(self.shell, CompoundShell)
        prefix, inner = f"{part.name}_" * in_parts, np.arange(0, count, count // 16)[1:]
        facets = Method("conical facets", *self.tolerance, False, self.meshes)
        elements = Method("membrane elements", *self.tolerance, True, self.meshes)
        if is_short:
            inner = inner[2::4]
            facets, elements = (
                m._replace(model=f"{m.model} near an end") for m in (facets, elements)
            )
        for name, field in self._zones(index):
            if not (in_parts and is_short):
                ledger.add(prefix + name, facets, field[[-1] if in_parts else [0, *inner, count]])
        if coarse.is_flat:
            return
        fields = [(name, elements, field) for name, _, field in self.membrane_state(index)]
        if not is_short:
            fields += [(name, facets, field) for name, field in self._shape(index)]
            for name, field in self._points(index):
                ledger.add(prefix + name, _WRITTEN, field[[0, *inner, count]])
        for name, method, field in fields:
            ledger.add(prefix + name, method, field[inner])
            if not is_short:
                at_edges = Method(
                    f"{method.model}, at the edges", *_AT_EDGES, method.finite_elements
                )
                ledger.add(prefix + name, at_edges, _at_edges(field, coarse, "snow" in name))

    def membrane_state(self, index: int) -> Iterator[tuple[str, Case, Samples]]:
        coarse = self.facets[index][0]
        place = self._place(index)
        if isinstance(self.shell, Shell):
            place[f"{self.shell.coordinate}_top"] = coarse.coordinate[0]
        stretching = SECTION.modulus * SECTION.thickness * coarse.factor
        for number, case in enumerate(self.cases):
            inputs = place | {"q": Q}
            loaded = {"ring": np.ones_like(coarse.r), "liquid": coarse.r * np.ptp(coarse.z)}.get(
                case.load, coarse.r
            )
            if case.load == "liquid":
                inputs[self.shell.free_name("level")] = case.level
            values = {
                name: Q * _on_coarse([mesh[index][name][number] for mesh in self.results])
                for name in self.results[0][index]
            }
            scale = abs(values["meridional_force"][-1]) + abs(values["hoop_force"][-1]) + Q * loaded
            for name in ("meridional_force", "hoop_force"):
                yield f"{name}_{case.load}", case, Samples.of(inputs, values[name], scale)
            if case.load == "self_weight":
                moves, size = values["radial_displacement"], scale * coarse.r / stretching
                name = "radial_displacement_self_weight"
                yield name, case, Samples.of(inputs | vars(SECTION), moves, size)

    def _place(self, index: int) -> dict[str, Any]:
        u = self.shell.parts[index].coordinate.name
        return {u: self.facets[index][0].coordinate, **self.shell.values}

    def _points(self, index: int) -> Iterator[tuple[str, Samples]]:
        part, coarse = self.shell.parts[index], self.facets[index][0]
        size = np.full_like(coarse.r, coarse.r.max()) + np.abs(coarse.z)
        for name, written, values in (("radius", part.r, coarse.r), ("height", part.z, coarse.z)):
            if written != part.coordinate:
                yield name, Samples.of(self._place(index), [values] * 3, size)

    def _zones(self, index: int) -> Iterator[tuple[str, Samples]]:
        inputs: dict[str, Any] = dict(self.shell.values)
        if isinstance(self.shell, Shell):
            u, at = self.shell.coordinate, self.facets[index][0].coordinate
            inputs |= {f"{u}_top": at[0], f"{u}_base": at}
        zones = [mesh.zones() for mesh in self.facets[index]]
        for name in _ZONES[: 2 if self.facets[index][0].is_flat else None]:
            values = _on_coarse([zone[name] for zone in zones])
            yield (
                name,
                Samples.of(inputs or {"scale": 1.0}, values, np.maximum(values[-1], values[-1, 1])),
            )

    def _shape(self, index: int) -> Iterator[tuple[str, Samples]]:
        shapes = [mesh.shape() for mesh in self.facets[index]]
        values = {
            name: _on_coarse([np.pad(shape[name], 1, constant_values=np.nan) for shape in shapes])
            for name in shapes[0]
        }
        curvature = abs(values["meridional_curvature"][-1]) + abs(values["hoop_curvature"][-1])
        for name, meshes in values.items():
            # A curvature is held to its own size, but for a floor where it passes through zero.
            floor = curvature ** (2 if "gaussian" in name else 1) / 10
            scale = abs(meshes[-1]) + floor if "curvature" in name else np.ones_like(floor)
            yield name, Samples.of(self._place(index), meshes, scale)


def _on_coarse(meshes: Sequence[Array]) -> Array:
    return np.array([values[:: 2**k] for k, values in enumerate(meshes)])


def _at_edges(field: Samples, coarse: Facets, is_snow: bool) -> Samples:
    """Extrapolate to the edges, where a crown or a vertical tangent needs a limit.

    The three values are no meshes: they carry the estimate of the error to the ledger.
    """
    each = []
    for edge, nodes in ((0, _NEAR_EDGE), (-1, -1 - _NEAR_EDGE)):
        scale = np.full(len(nodes), field.scale[nodes[0]].max())
        rough, fine = (
            Samples({}, field.values[:, nodes[:, :n]] @ _extrapolation(n), scale) for n in (6, 7)
        )
        # Where a meridian is not analytic, the change with the degree understates the error by far.
        errors = fine.error_estimate + 30 * np.abs(fine.limit - rough.limit) / scale
        # Beside a pinhole or a flat place the forces change too near the edge to be seen, and
        # snow has a kink where the meridian turns back.
        sizes = np.array([coarse.r, coarse.normal[:, 0]])
        is_gentle = coarse.r[edge] == 0 or (2 * sizes[:, edge] > sizes[:, nodes[-1, 0]]).all()
        widening = coarse.tangent[np.unique(nodes), 0]
        is_gentle &= not (is_snow and widening.min() < 0 < widening.max())
        best = errors.argmin()
        spread = 3 * scale[0] * (errors[best] if is_gentle else 1)
        values = fine.limit[best] + np.array([[spread], [0], [0]])
        each.append(replace(field[[edge]], values=values, scale=scale[:1]))
    return Samples.joined(each)


def _extrapolation(count: int) -> Array:
    """Return the weights that continue a polynomial through evenly spaced values by one step."""
    return np.array([(-1.0) ** k * math.comb(count, k + 1) for k in range(count)])
