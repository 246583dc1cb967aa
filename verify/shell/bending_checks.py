"""Samples from shell elements with bending: of the edge zones, and of the state between them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import Array
from .element import WallSection, solve_shell
from .facets import LOADS, Case, Facets
from .membrane import continued, solve_membranes
from .membrane_checks import Q
from .samples import Ledger, Method, Samples

ZONE_RESULTS = ("meridional_moment", "shear_force", "hoop_correction")
_ZONES = Method(
    "shell elements",
    2e-2,
    "the wall is chosen so thin that the terms which the closed form neglects stay below 1 % of "
    "the wave's local height",
    True,
)
_BETWEEN = Method(
    "shell elements, clear of the edge zones",
    1e-3,
    "16 decay lengths from an edge, bending changes the membrane state by the order of (t/R)²",
    True,
)
_ON_AXIS = Method("shell elements, beside the axis", 5e-2, "the stated error of the function", True)
_MOST_ELEMENTS = 2048  # on the coarsest mesh of a part
# In decay lengths: where samples lie, and how far they keep from what no closed form describes.
_DISTANCES, _CLEAR = np.array([0, 0.4, 0.8, 1.3, 2, 3, 4.5]), 16


class BendingModel:
    """A shell with a wall that is thin for its shape, on three meshes that resolve the waves.

    Each part gets a liquid whose surface lies `waterline` decay lengths below its top, or if that
    is negative above its base. Another stands level with each junction.
    """

    def __init__(
        self, shell: Shell | CompoundShell, outlines: list[Facets], poisson: float, waterline: float
    ) -> None:
        self.shell, self.outlines = shell, outlines
        thickness = min(_thin_enough(outline) / outline.factor for outline in outlines)
        self.section = WallSection(float(f"{thickness:.2g}"), 3e10, poisson)
        self.facets = []
        for part, outline in zip(shell.parts, outlines, strict=True):
            rate = np.quantile(self._rate(outline), 0.9 if outline.r[0] == 0 else 1)
            count = int(np.clip(32 * np.ceil(rate * outline.arc[-1] / 12), 128, _MOST_ELEMENTS))
            at = part.divide(4 * count, outline.coordinate[0], outline.coordinate[-1])
            self.facets.append(Facets.of(part, at).halvings())
        self.phases = [self._phase(meshes[0]) for meshes in self.facets]
        self.cases = [Case(load) for load in LOADS if load != "liquid"]
        for (coarse, *_), phase in zip(self.facets, self.phases, strict=True):
            wanted = waterline % phase[-1] if waterline < 0 or coarse.r[0] > 0 else 0.8 * phase[-1]
            self.cases.append(Case("liquid", coarse.z[np.searchsorted(phase, wanted)]))
        self.cases += [Case("liquid", outline.z[0]) for outline in outlines[1:]]
        top, base = outlines[0].z[0], outlines[-1].z[-1]
        self.cases += [Case("liquid", top + share * (top - base)) for share in (0.25, -1.25)]
        meshes = list(zip(*self.facets, strict=True))
        self._bending = [solve_shell(m, self.section, self.cases, shell.support) for m in meshes]
        self._membrane = [solve_membranes(m, self.section, self.cases) for m in meshes]

    def enter(self, ledger: Ledger, index: int) -> None:
        part, phase = self.shell.parts[index], self.phases[index]
        prefix = f"{part.name}_" * isinstance(self.shell, CompoundShell)
        meshes = tuple(len(mesh.length) for mesh in self.facets[index])
        for number, case in enumerate(self.cases):
            sources = self._sources(index, case)
            distance = np.abs(phase[:, None] - sources).min(axis=1)
            clear = np.flatnonzero(distance > _CLEAR)
            if case.load != "liquid" and clear.size:
                nodes = np.unique(clear[np.linspace(0, len(clear) - 1, 5).astype(int)])
                for name, field in self._state(index, number):
                    ledger.add(prefix + name, _BETWEEN, field[nodes])
            if prefix:
                nodes = self._zone_nodes(index, case)
                for name in ZONE_RESULTS:
                    field, function = self.zone(index, number, name), f"{prefix}{name}_{case.load}"
                    ledger.add(function, _ZONES._replace(meshes=meshes), field[nodes])
                    if part.is_closed:
                        ledger.add(function, _ON_AXIS, _on_axis(field))

    def zone(self, index: int, number: int, name: str) -> Samples:
        """Return a result of the edge zones at all nodes of a part."""
        coarse, phase = self.facets[index][0], self.phases[index]
        forces = [
            self._values(self._membrane, index, number, f"{d}_force")
            for d in ("hoop", "meridional")
        ]
        key = "hoop_force" if name == "hoop_correction" else name
        values = self._values(self._bending, index, number, key) - (key != name) * forces[0]
        # The height of the waves near each point, which fall more slowly than they do.
        logs = np.log(np.nan_to_num(np.abs(Samples({}, values, phase).limit)) + 1e-300)
        down = np.maximum.accumulate(logs + phase / 2) - phase / 2
        up = np.maximum.accumulate((logs - phase / 2)[::-1])[::-1] + phase / 2
        # Bending is not told from the membrane state below a stress of t/R times its own.
        t, shape = self.section.thickness * coarse.factor, coarse.shape()
        share = t * max(abs(shape["meridional_curvature"]).max(), abs(shape["hoop_curvature"][-1]))
        per_force = {"meridional_moment": t / 6, "shear_force": np.sqrt(share)}.get(name, 1)
        floor = 10 * share * per_force * self._largest_force(index, number)
        inputs = self._inputs(index, number) | vars(self.section)
        del inputs["modulus"]
        return Samples.of(inputs, values, np.exp(np.maximum(down, up)) + floor)

    def _largest_force(self, index: int, number: int) -> float:
        nearby = self._membrane[0][max(index - 1, 0) : index + 2]
        largest = max(
            np.nanmax(abs(r[f"{d}_force"][number])) for r in nearby for d in ("hoop", "meridional")
        )
        return Q * float(largest or self.facets[index][0].r.max())

    def _state(self, index: int, number: int) -> Iterator[tuple[str, Samples]]:
        coarse, load = self.facets[index][0], self.cases[number].load
        inputs, scale = self._inputs(index, number), self._largest_force(index, number)
        scales = dict.fromkeys(("meridional_force", "hoop_force"), np.full_like(coarse.r, scale))
        for name, size in scales.items():
            values = self._values(self._bending, index, number, name)
            yield f"{name}_{load}", Samples.of(inputs, values, size)
        if load == "self_weight":
            values = self._values(self._bending, index, number, "radial_displacement")
            size = (
                scale * coarse.r / (self.section.modulus * self.section.thickness * coarse.factor)
            )
            yield (
                f"radial_displacement_{load}",
                Samples.of(inputs | vars(self.section), values, size),
            )

    def _inputs(self, index: int, number: int) -> dict[str, Any]:
        u, at = self.shell.parts[index].coordinate.name, self.facets[index][0].coordinate
        inputs: dict[str, Any] = {u: at, **self.shell.values, "q": Q}
        if isinstance(self.shell, Shell):
            inputs[f"{u}_top"] = at[0]
        if self.cases[number].load == "liquid":
            inputs[self.shell.free_name("level")] = self.cases[number].level
        return inputs

    def _values(self, results: Any, index: int, number: int, name: str) -> Array:
        meshes = [mesh[index][name][number] for mesh in results]
        if results is self._membrane:
            meshes = [continued(values) for values in meshes]
        return np.array([Q * values[:: 2**k] for k, values in enumerate(meshes)])

    def _zone_nodes(self, index: int, case: Case) -> Any:
        """Return the nodes at the edges, near the sources of waves, and along the part."""
        phase, coarse = self.phases[index], self.facets[index][0]
        ends = phase[[0, -1]][int(coarse.r[0] == 0) :]
        is_inside = case.load == "liquid" and coarse.z[-1] < case.level < coarse.z[0]
        sources = np.append(ends, phase[coarse.z == case.level] if is_inside else [])
        wanted = np.add.outer(sources, [*_DISTANCES, *-_DISTANCES]).ravel()
        wanted = np.append(wanted, np.linspace(0, phase[-1], 7)[1:-1])
        nodes = np.unique(np.searchsorted(phase, wanted[(wanted >= 0) & (wanted <= phase[-1])]))
        # No closed form is due beside a kink in the snow, nor near an edge that is not smooth.
        avoided = [(turn, 6) for turn in self._turns(index) if case.load == "snow"]
        avoided += [(phase[edge], 10) for edge in self.rough_edges(index)]
        for place, lengths in avoided:
            nodes = nodes[np.abs(phase[nodes] - place) > lengths]
        return nodes

    def rough_edges(self, index: int) -> list[int]:
        """Return the edges of a part, 0 or -1, at which it or its neighbour is not smooth."""
        touching = {0: [(index, 0), (index - 1, -1)], -1: [(index, -1), (index + 1, 0)]}
        return [
            edge
            for edge, sides in touching.items()
            if any(0 <= k < len(self.outlines) and _is_rough(self.outlines[k], e) for k, e in sides)
        ]

    def _sources(self, index: int, case: Case) -> Array:
        return np.append(
            self.phases[index][[0, -1]], self._turns(index) if case.load == "snow" else []
        )

    def _turns(self, index: int) -> Array:
        widening = self.facets[index][0].tangent[:, 0]
        return np.asarray(self.phases[index][1:-1][widening[1:] * widening[:-1] < 0])

    def _rate(self, facets: Facets) -> Array:
        """Return β on each facet."""
        thickness, sine = self.section.thickness * facets.factor, -facets.tangent[:, 1]
        return np.asarray(
            (3 - 3 * self.section.poisson**2) ** 0.25 * np.sqrt(sine / (facets.middle * thickness))
        )

    def _phase(self, facets: Facets) -> Array:
        return np.append(0, np.cumsum(self._rate(facets) * facets.length))


def _on_axis(field: Samples) -> Samples:
    """On the axis the elements' forces are 0/0, so a node beside it stands in."""
    return Samples(field[[0]].inputs, field.values[:, [4]], field.scale.max(keepdims=True))


def _variations(facets: Facets) -> tuple[Array, Array, Array]:
    """Return R₂ at the inner nodes, and the shape's rates of change over it, squared and cubed."""
    shape, arc = facets.shape(), facets.arc[1:-1]
    radius = -1 / shape["hoop_curvature"]
    ratio = -radius * shape["meridional_curvature"]
    first = radius * np.gradient(ratio, arc) / shape["normal_radial"]
    second = facets.r[1:-1] * np.gradient(first, arc)
    change = np.max([ratio**2, abs(first), abs(second)], axis=0)
    return radius[4:-4], change[4:-4], abs(radius * np.gradient(second, arc))[4:-4]


def _thin_enough(outline: Facets) -> float:
    """Return a thickness whose decay length is short beside every length of the geometry."""
    radius, change, ripple = _variations(outline.coarsened(128))
    edges = [0, -1][int(outline.r[0] == 0) :]
    sine, cosine = outline.normal[edges].T
    at_edges = outline.r[edges] / sine / (150 + 300 * (cosine / sine) ** 2)
    inside = radius / np.maximum(60 * change + 1e-9, (20 * ripple) ** (2 / 3))
    return float(min(at_edges.min(), inside.min(), (outline.wave_span() / 16) ** 2))


def _is_rough(outline: Facets, edge: int) -> bool:
    """Tell whether the shape changes ever faster towards an edge, as the mesh is refined."""
    coarse, fine = (_variations(outline.coarsened(count))[1][edge] for count in (256, 512))
    return bool(outline.r[edge] > 0 and fine > 1.3 * coarse + 0.1)
