"""Input decks for CalculiX: the frame under each load case, in its two-node beam elements U1.

Loads along members, and heat, are their consistent forces and couples at the nodes.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import count

import numpy as np

from ..findings import Deck, Probe, Waiver
from .instances import FrameInstance
from .model import FrameModel

_EXACT, _POLYGON = 1e-3, 1e-2  # tolerances: for a large EA in place of none, and for a polygon
_RIGID = 1e6  # EA, over the greatest EI and the shortest member's length squared
_NO_SHEAR = 1e12  # GA, in units of an element's EI/h**2
_PENALTY = 1e4  # U1 ignores a given displacement, so a spring this much stiffer makes it
_DIRECTIONS = (1, 2, 6)  # CalculiX's numbers for x, y and the rotation


def decks(
    instance: FrameInstance, cases: Sequence[str], names: Collection[str]
) -> Iterator[Deck | Waiver]:
    frame, layout = instance.frame, instance.layout.skeleton
    if any("GA" in entry.stiffness for entry in frame.members):
        yield Waiver("No deck is written: CalculiX's element U1 is not for shear.")
        return
    model = FrameModel(instance, 8)
    tolerance = _EXACT if all(map(instance.is_exact, range(len(instance.axes)))) else _POLYGON
    for case in cases:
        response, probes = model.solve(case), []
        largest = max(abs(moves).max() for moves in response.moves)
        for name, entry in frame.skeleton.displacements.items():
            ((joint, vector),) = layout.vectors([entry], layout.instance)
            x, y, _ = np.array(own := instance.vector(vector)) / np.linalg.norm(own)
            moves = abs(response.motions[joint, :2] @ (x, y)) > 0.05 * largest
            if moves and f"{name}_{case}" in names:
                probes.append(
                    Probe(f"{name}_{case}", instance.inputs, joint + 1, (x, y, 0.0), tolerance)
                )
        lines = [f"** {frame.name}, load case {case}", *_DeckWriter(model, case).lines()]
        yield Deck(f"{frame.name}_{case}", "".join(f"{line}\n" for line in lines), probes)


def _number(value: float) -> str:
    return f"{float(value):.12e}"


class _DeckWriter:
    """The joints are the first nodes. A hinged end has a node of its own, tied to its joint."""

    def __init__(self, model: FrameModel, case: str) -> None:
        self.model, self.places = model, list(model.instance.joints)
        self.forces = model.loads(case)[0].astype(float)
        self.freedoms = {k: (k // 3 + 1, _DIRECTIONS[k % 3]) for k in range(3 * len(self.places))}
        self.equations: list[str] = []
        self.held = [f"{k // 3 + 1}, 6, 6" for k in model.unused if k < len(self.freedoms)]
        self.elements = count(1)
        self.shortest = float(min(own.lengths.sum() for own in model.members))
        self.rigid = _RIGID * float(max(own.EI.max() for own in model.members)) / self.shortest**2

    def lines(self) -> Iterator[str]:
        elements = [*self._beams(), *self._links()]
        yield "*NODE, NSET=NALL"
        for k, at in enumerate(self.places, 1):
            yield f"{k}, {_number(at.real)}, {_number(at.imag)}, 0."
        yield from elements
        yield from ("*EQUATION", *self.equations) if self.equations else ()
        yield from ("*NSET, NSET=PROBES, GENERATE", f"1, {len(self.model.instance.joints)}")
        yield from ("*STEP", "*STATIC", "*BOUNDARY", *self.held)
        yield from (f"{node}, 3, 5" for node in sorted({x for x, _ in self.freedoms.values()}))
        yield "*CLOAD"
        for k, (node, direction) in self.freedoms.items():
            if self.forces[k] or not k:
                yield f"{node}, {direction}, {_number(self.forces[k])}"
        yield from ("*NODE PRINT, NSET=PROBES", "U", "*END STEP")

    def _node(self, at: complex) -> int:
        self.places.append(complex(at))
        return len(self.places)

    def _tie(self, *terms: tuple[int, int, float]) -> None:
        """The first term's freedom follows from the others."""
        own = [
            f"{node}, {direction}, {_number(x)}" for node, direction, x in terms if abs(x) > 1e-14
        ]
        self.equations += [str(len(own)), *own]

    def _beams(self) -> Iterator[str]:
        yield "*USER ELEMENT, TYPE=U1, INTEGRATION POINTS=2, MAXDOF=6, NODES=2"
        yield from ("*MATERIAL, NAME=UNIT", "*ELASTIC", "2., 0.")
        for own in self.model.members:
            nodes = list(map(self._node_for, own.nodes.tolist(), own.places))
            EA = np.minimum(
                np.broadcast_to(own.EA, own.lengths.shape), self.rigid if own.is_rigid else np.inf
            )
            pulls = own.stretching * (EA * self.forces[own.axial] / own.lengths)[:, None]
            np.add.at(self.forces, own.freedoms, pulls.astype(float))
            for k, (EI, h) in enumerate(zip(own.EI, own.lengths, strict=True)):
                element = next(self.elements)
                yield f"*ELEMENT, TYPE=U1, ELSET=E{element}"
                yield f"{element}, {nodes[k]}, {nodes[k + 1]}"
                yield f"*BEAM SECTION, ELSET=E{element}, MATERIAL=UNIT, SECTION=GENERAL"
                section = EA[k] / 2, EI / 2, 0.0, EI / 2, 2 * _NO_SHEAR * EI / (h**2 * EA[k])
                normal = -own.directions[k].imag, own.directions[k].real, 0.0
                yield from (", ".join(map(_number, row)) for row in (section, normal))

    def _node_for(self, freedoms: list[int], at: complex) -> int:
        if freedoms[2] in self.freedoms:
            return self.freedoms[freedoms[2]][0]
        node = self._node(at)
        for freedom, direction in zip(freedoms, _DIRECTIONS, strict=True):
            if freedom in self.freedoms:
                self._tie((node, direction, 1), (*self.freedoms[freedom], -1))
            self.freedoms.setdefault(freedom, (node, direction))
        return node

    def _links(self) -> Iterator[str]:
        """A spring acts on a node of its own, whose x follows the joint along the link."""
        model = self.model
        for link, reach, spring, k in zip(
            model.links, model.reaches, model.springs, model.link_forces, strict=True
        ):
            joint, axes = link.joint + 1, np.flatnonzero(reach)
            if np.isinf(spring) and len(axes) == 1 and not self.forces[k]:
                self.held.append(f"{joint}, {_DIRECTIONS[axes[0]]}, {_DIRECTIONS[axes[0]]}")
                continue
            stiffness = min(
                spring, _PENALTY * self.rigid * self.shortest ** (1 if reach[2] else -1)
            )
            node, element = self._node(self.places[link.joint]), next(self.elements)
            self._tie((node, 1, 1), *((joint, _DIRECTIONS[axis], -reach[axis]) for axis in axes))
            self.held.append(f"{node}, 2, 3")
            self.forces[3 * link.joint : 3 * joint] += (
                stiffness * self.forces[k] * reach.astype(float)
            )
            yield from (f"*ELEMENT, TYPE=SPRING1, ELSET=E{element}", f"{element}, {node}")
            yield from (f"*SPRING, ELSET=E{element}", "1", _number(stiffness))
