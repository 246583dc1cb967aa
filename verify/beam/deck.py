"""Input decks for CalculiX: the beam under each load case, in its two-node beam elements U1.

The beam lies along x and deflects along y. A foundation is a spring at each node, and spread
loads are their consistent forces and couples.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from ...problems.beam.layout import BeamLayout
from ..findings import Deck, Probe, Waiver
from .instances import BeamInstance
from .mesh import coarse_mesh
from .model import BeamModel

_EXACT, _LUMPED = 1e-5, 5e-3  # tolerances: seven printed digits, and springs for a foundation
_RIGID = 1e12  # GA, in units of an element's EI/h**2
_PENALTY = 1e8  # U1 ignores a given displacement, so a stiff spring makes it


def decks(instance: BeamInstance, cases: Sequence[str]) -> Iterator[Deck | Waiver]:
    beam = instance.beam
    if beam.has("compression") or beam.has("GA"):
        yield Waiver("No deck is written: CalculiX's element U1 is not for axial force or shear.")
        return
    if any(hinge.amounts for hinge in beam.hinges):
        yield Waiver("No deck is written for a beam with a partly rigid hinge.")
        return
    for case in cases:
        layout = instance.cases[case]
        mesh = coarse_mesh([layout], (), least=2)
        mesh = mesh.halved().halved().halved() if beam.has("foundation") else mesh
        model = BeamModel(instance.layout, mesh)
        deflections = model.solve([layout], ())[0].deflection
        if deflections.any():
            node = int(np.abs(deflections).argmax())
            inputs = {"x": mesh.nodes[node], **instance.inputs}
            tolerance = _LUMPED if beam.has("foundation") else _EXACT
            probe = Probe(f"deflection_{case}", inputs, node + 1, (0.0, 1.0, 0.0), tolerance)
            lines = [
                f"** {beam.name}, load case {case}",
                *_DeckWriter(model, layout).lines(probe.node),
            ]
            yield Deck(f"{beam.name}_{case}", "".join(f"{line}\n" for line in lines), [probe])


def _number(value: float) -> str:
    return f"{value:.12e}"


class _DeckWriter:
    def __init__(self, model: BeamModel, layout: BeamLayout) -> None:
        self.model, self.layout, self.places = model, layout, list(model.mesh.nodes)
        self.elements = count(len(model.mesh.sections) + 1)
        self.equations: list[str] = []
        self.held: list[str] = []
        self.freedoms: dict[int, tuple[int, int]] = {}  # each unknown's node and direction
        self.starts = []  # the node at which each element starts
        for node, (w, (left, right)) in enumerate(
            zip(model.deflections, model.turns, strict=True), 1
        ):
            twin = node if left == right else self._tied(node, 2, 2)
            self.freedoms |= {w: (node, 2), left: (node, 6), right: (twin, 6)}
            self.starts.append(twin)

    def _tied(self, node: int, direction: int, own: int) -> int:
        """Add a node whose freedom `own` follows one of a node."""
        self.places.append(self.places[node - 1])
        self.equations += ["2", f"{len(self.places)}, {own}, 1., {node}, {direction}, -1."]
        return len(self.places)

    def lines(self, printed: int) -> Iterator[str]:
        loads = self.model.loads([self.layout], ())
        spread, forces, moves = (values[..., 0].astype(float) for values in loads)
        np.add.at(forces, self.model.unknowns[:, :4], spread[:, :4])
        springs = list(self._springs(forces, moves))
        yield "*NODE, NSET=NALL"
        yield from (f"{k}, {_number(x)}, 0., 0." for k, x in enumerate(self.places, 1))
        yield from self._beams()
        yield from springs
        yield from ("*EQUATION", *self.equations) if self.equations else ()
        yield from ("*NSET, NSET=PROBES", str(printed), "*STEP", "*STATIC", "*BOUNDARY")
        for node in sorted({node for node, _ in self.freedoms.values()}):
            yield from (f"{node}, 1, 1", f"{node}, 3, 5")
        yield from self.held
        yield "*CLOAD"
        for unknown, (node, direction) in self.freedoms.items():
            if forces[unknown] or node == printed:
                yield f"{node}, {direction}, {_number(forces[unknown])}"
        yield from ("*NODE PRINT, NSET=PROBES", "U", "*END STEP")

    def _beams(self) -> Iterator[str]:
        mesh = self.model.mesh
        yield "*USER ELEMENT, TYPE=U1, INTEGRATION POINTS=2, MAXDOF=6, NODES=2"
        yield from ("*MATERIAL, NAME=UNIT", "*ELASTIC", "2., 0.")
        for k, section in enumerate(dict.fromkeys(mesh.sections), 1):
            own = [e for e, other in enumerate(mesh.sections) if other == section]
            yield f"*ELEMENT, TYPE=U1, ELSET=BEAM{k}"
            yield from (f"{e + 1}, {self.starts[e]}, {e + 2}" for e in own)
            shear = _RIGID * section.EI / np.diff(mesh.nodes)[own].min() ** 2
            yield f"*BEAM SECTION, ELSET=BEAM{k}, MATERIAL=UNIT, SECTION=GENERAL"
            yield ", ".join(map(_number, (1.0, section.EI / 2, 0.0, section.EI / 2, shear)))
            yield "0., 1., 0."

    def _springs(self, forces: np.ndarray, moves: np.ndarray) -> Iterator[str]:
        """A support on a spring that moves is a force, which is added to `forces`."""
        model, mesh = self.model, self.model.mesh
        springs = dict(model.springs)
        stiffest = max(section.EI for section in mesh.sections) / np.diff(mesh.nodes).min() ** 3
        for unknown in np.flatnonzero(moves).tolist():
            springs[unknown] = min(springs[unknown], _PENALTY * stiffest)
            forces[unknown] += springs[unknown] * moves[unknown]
        for element, length in enumerate(np.diff(mesh.nodes)):
            for unknown in model.deflections[element : element + 2]:
                springs[unknown] = (
                    springs.get(unknown, 0.0) + mesh.sections[element].foundation * length / 2
                )
        for unknown, stiffness in springs.items():
            node, direction = self.freedoms[unknown]
            if math.isinf(stiffness):
                self.held.append(f"{node}, {direction}, {direction}")
            elif stiffness:
                if direction == 6:  # a spring takes no rotation, so a node's translation stands in
                    node = self._tied(node, 6, 2)
                    self.held += [f"{node}, 1, 1", f"{node}, 3, 3"]
                element = next(self.elements)
                yield from (f"*ELEMENT, TYPE=SPRING1, ELSET=S{element}", f"{element}, {node}")
                yield from (f"*SPRING, ELSET=S{element}", "2", _number(stiffness))
