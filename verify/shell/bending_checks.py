"""Samples from shell elements with bending: of the edge zones, and of the state between them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import Array
from .element import WallSection, solve_shell
from .facets import Attached, Case, Facets
from .membrane import continued, solve_membranes
from .membrane_checks import Q, cases_of
from .samples import Ledger, Method, Samples
from .thinness import is_rough, thin_enough

ZONE_RESULTS = ("meridional_moment", "shear_force", "hoop_correction")
STRESSES = ("meridional_stress", "hoop_stress")
_OF_FLAT_PARTS = ("meridional_moment", "hoop_moment", "shear_force", "deflection")
_ZONES = Method(
    "shell elements",
    2e-2,
    "the wall is chosen so thin that the terms which the closed form neglects stay below 1 % of "
    "the wave's local height",
    True,
)
_EXACT = Method(
    "shell elements",
    1e-4,
    "the closed form is exact, and an element of a quarter of a decay length errs by less",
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


def bending_results(part: Shell) -> tuple[str, ...]:
    return (*(_OF_FLAT_PARTS if part.is_flat else ZONE_RESULTS), *STRESSES)


class BendingModel:
    """A shell with a wall that is thin for its shape, on three meshes that resolve the waves.

    Each part gets a liquid whose surface lies `waterline` decay lengths below its top, or if that
    is negative above its base. Another stands level with each junction. Stresses are on `face`.
    """

    def __init__(
        self,
        shell: Shell | CompoundShell,
        outlines: list[Facets],
        poisson: float,
        waterline: float,
        face: int,
    ) -> None:
        self.shell, self.outlines, self.face = shell, outlines, face
        self.exact = [part.name in getattr(shell, "exact", ()) for part in shell.parts]
        widest = max(outline.r.max() for outline in outlines)
        thickness = min(
            (widest / 50 if is_exact else thin_enough(outline)) / outline.factor
            for outline, is_exact in zip(outlines, self.exact, strict=True)
        )
        self.section = WallSection(float(f"{thickness:.2g}"), 3e10, poisson)
        self.facets = []
        for part, outline, is_exact in zip(shell.parts, outlines, self.exact, strict=True):
            count = self._elements(outline, is_exact)
            at = part.divide(4 * count, outline.coordinate[0], outline.coordinate[-1])
            self.facets.append(Facets.of(part, at).halvings())
        self.phases = [self._phase(meshes[0]) for meshes in self.facets]
        self.cases = cases_of(shell, list(self._levels(waterline)))
        meshes, attached = list(zip(*self.facets, strict=True)), Attached.of(shell)
        self._bending = [
            solve_shell(mesh, self.section, self.cases, shell.support, attached) for mesh in meshes
        ]
        self._membrane = [solve_membranes(m, self.section, self.cases, attached) for m in meshes]

    def _elements(self, outline: Facets, is_exact: bool) -> int:
        """Return their number on the coarsest mesh. Too many on a short part would round badly."""
        if outline.is_flat:
            width = 1 if outline.poles else np.ptp(outline.r) / outline.r.min()
            return int(np.clip(8 * np.ceil(4 * width), 8, 128))
        length = np.quantile(self._rate(outline), 0.9 if outline.poles else 1) * outline.arc[-1]
        if is_exact:
            return int(np.clip(8 * np.ceil(length / 2), 8, _MOST_ELEMENTS))
        return int(np.clip(32 * np.ceil(length / 12), 128, _MOST_ELEMENTS))

    def _levels(self, waterline: float) -> Iterator[float]:
        for (coarse, *_), phase in zip(self.facets, self.phases, strict=True):
            if not coarse.is_flat:
                is_near_pole = (0 if waterline > 0 else -1) in coarse.poles
                far_from_it = phase[-1] * (0.8 if waterline > 0 else 0.2)
                wanted = far_from_it if is_near_pole else waterline % phase[-1]
                yield coarse.z[np.searchsorted(phase, wanted)]
        yield from (outline.z[0] for outline in self.outlines[1:])
        top, base = self.outlines[0].z[0], self.outlines[-1].z[-1]
        height = top - base or self.outlines[0].r.max()
        yield from (top + share * height for share in (0.25, -1.25))

    def enter(self, ledger: Ledger, index: int) -> None:
        part, phase = self.shell.parts[index], self.phases[index]
        prefix = f"{part.name}_" * isinstance(self.shell, CompoundShell)
        meshes = tuple(len(mesh.length) for mesh in self.facets[index])
        method = (_EXACT if all(self.exact) else _ZONES)._replace(meshes=meshes)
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
                for name in bending_results(part):
                    field, function = self.zone(index, number, name), f"{prefix}{name}_{case.load}"
                    ledger.add(function, method, field[nodes])
                    for pole in () if part.is_flat else self.outlines[index].poles:
                        ledger.add(function, _ON_AXIS, _on_axis(field, pole, name))

    def zone(self, index: int, number: int, name: str) -> Samples:
        """Return a result of the bending at all nodes of a part."""
        values = self._result(index, number, name)
        inputs = self._inputs(index, number) | vars(self.section)
        if name != "deflection":
            del inputs["modulus"]
        if name in STRESSES:
            inputs[self.shell.free_name("face")] = self.face
        has_waves = not (all(self.exact) or self.outlines[index].is_flat)
        scale = (self._wave_height if has_waves else self._peak)(index, number, name)
        return Samples.of(inputs, values, scale)

    def _result(self, index: int, number: int, name: str) -> Array:
        coarse = self.facets[index][0]
        if name in STRESSES:
            t, stem = self.section.thickness * coarse.factor, name.removesuffix("stress")
            force, moment = (self._result(index, number, stem + x) for x in ("force", "moment"))
            return force / t + 6 * self.face * moment / t**2
        if name == "hoop_correction":
            membrane = self._values(self._membrane, index, number, "hoop_force")
            return self._result(index, number, "hoop_force") - membrane
        if name == "deflection":
            rise = self._values(self._bending, index, number, "axial_displacement")
            return np.asarray(rise - rise[:, [coarse.r.argmax()]])
        values = self._values(self._bending, index, number, name)
        for pole in coarse.poles if coarse.is_flat else ():
            # There the elements' forces are 0/0. On a disc they are quadratic in r.
            step = 4 if pole == 0 else -4
            values[:, pole] = values[:, pole + step * np.arange(1, 4)] @ [3, -3, 1]
        return values

    def _wave_height(self, index: int, number: int, name: str) -> Array:
        """Return the height of the waves near each point, which falls more slowly than they do."""
        coarse, phase = self.facets[index][0], self.phases[index]
        t, shape = self.section.thickness * coarse.factor, coarse.shape()
        if name in STRESSES:
            force, moment = (self._wave_height(index, number, x) for x in ZONE_RESULTS[::-2])
            return force / t + 6 * moment / t**2
        limit = Samples({}, self._result(index, number, name), phase).limit
        logs = np.log(np.nan_to_num(np.abs(limit)) + 1e-300)
        down = np.maximum.accumulate(logs + phase / 2) - phase / 2
        up = np.maximum.accumulate((logs - phase / 2)[::-1])[::-1] + phase / 2
        # Bending is not told from the membrane state below a stress of t/R times its own.
        hoop_curvature = shape["hoop_curvature"][coarse.edges[-1]]
        share = t * max(abs(shape["meridional_curvature"]).max(), abs(hoop_curvature))
        per_force = {"meridional_moment": t / 6, "shear_force": np.sqrt(share)}.get(name, 1)
        floor = 10 * share * per_force * self._largest_force(index, number)
        return np.asarray(np.exp(np.maximum(down, up)) + floor)

    def _peak(self, index: int, number: int, name: str) -> Array:
        """Return a result's peak on the part, with a floor from the greatest stress nearby."""
        coarse, nearby = (
            self.facets[index][0],
            range(len(self.facets))[max(index - 1, 0) : index + 2],
        )
        t, length = self.section.thickness * coarse.factor, coarse.arc[-1]
        stress = max(self._greatest_stress(k, number) for k in nearby) or Q
        per_stress = {
            "shear_force": t**2 / (6 * length),
            "hoop_correction": t,
            "deflection": length**2 / (self.section.modulus * t),
        }.get(name, 1 if name in STRESSES else t**2 / 6)
        peak = np.nanmax(abs(self._result(index, number, name)[-1]))
        return np.full_like(coarse.r, peak + per_stress * stress / 20)

    def _greatest_stress(self, index: int, number: int) -> float:
        own, t = self._bending[0][index], self.section.thickness * self.outlines[index].factor
        stresses = (
            abs(own[f"{d}_force"][number]) / t + 6 * abs(own[f"{d}_moment"][number]) / t**2
            for d in ("hoop", "meridional")
        )
        return Q * float(max(map(np.nanmax, stresses)))

    def _largest_force(self, index: int, number: int) -> float:
        nearby = filter(None, self._membrane[0][max(index - 1, 0) : index + 2])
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
        if coarse.is_flat:
            return np.linspace(0, len(phase) - 1, 9).astype(int)
        ends = phase[coarse.edges]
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

        def is_rough_at(part: int, end: int) -> bool:
            is_curved = 0 <= part < len(self.outlines) and not self.exact[part]
            return is_curved and is_rough(self.outlines[part], end)

        return [edge for edge, sides in touching.items() if any(is_rough_at(*x) for x in sides)]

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
            (3 - 3 * self.section.poisson**2) ** 0.25
            * np.sqrt(abs(sine) / (facets.middle * thickness))
        )

    def _phase(self, facets: Facets) -> Array:
        return np.append(0, np.cumsum(self._rate(facets) * facets.length))


def _on_axis(field: Samples, pole: int, name: str) -> Samples:
    """On the axis the elements' forces are 0/0, so nodes beside it stand in."""
    near, far = (field.values[:, [pole + (k if pole == 0 else -k)]] for k in (4, 8))
    beside = 2 * near - far if name in STRESSES else near  # a cone's stress is linear there
    return Samples(field[[pole]].inputs, beside, np.nanmax(field.scale, keepdims=True))
