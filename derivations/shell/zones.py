"""What the formula of the bending and its evaluation have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cache

import sympy as sp

from . import flat
from .displacement_method import DisplacementMethod, flat_geometry, flat_sides
from .edge_stiffness import State
from .edges import Edge, Group, Side
from .kirchhoff_love import r
from .loads import cos_phi, depth
from .membrane import Membrane
from .strip import Strip, Values


class Zones(ABC):
    """The bending under one load. It is a `View` of the displacement method."""

    def __init__(self, groups: Sequence[Group], membranes: Mapping[Strip, Membrane]) -> None:
        self.groups, self.membranes = groups, membranes
        self.edges = [edge for group in groups for edge in group.edges]
        self.solved = cache(lambda group: DisplacementMethod(group, self))
        self.state = cache(self._state_at)

    def result(self, strip: Strip, key: str) -> sp.Expr:
        """Return what bending adds to the membrane state, which a flat part does not have."""
        if not strip.shell.is_flat:
            return self.curved_result(strip, key)
        constants = self.solved(self.groups_at(strip)[0]).constants_of(strip)
        given = self._flat_values(strip) | self.at(strip, strip.builder.u) | constants
        return flat.flat_state().results[key].xreplace(given)

    def groups_at(self, strip: Strip) -> list[Group]:
        return [group for group in self.groups if any(side.strip is strip for side in group.sides)]

    def _state_at(self, side: Side) -> State:
        if not side.strip.shell.is_flat:
            return self.curved_state(side)
        given = self._flat_values(side.strip) | self.at(*side)
        given |= dict.fromkeys(flat.CONSTANTS, sp.S.Zero)
        return {key: x.xreplace(given) for key, x in flat.flat_state().at_edge().items()}

    def _flat_values(self, plate: Strip) -> Values:
        values, (_, *hole) = flat_geometry(plate, self), flat_sides(plate)
        given = {cos_phi: values[cos_phi], depth: self.depth(plate)}
        load = self.named("p", self.intensity * self.membranes[plate].load.upward.xreplace(given))
        forces = (
            values[cos_phi] * self.carried(side) - load * self.at(*side)[r] ** 2 / 2
            for side in hole
        )
        return values | {flat.load: load, flat.force: self.named("F", sp.Add(*forces))}

    intensity: sp.Expr  # the q for which its results are

    @abstractmethod
    def at(self, strip: Strip, place: sp.Expr) -> Values: ...

    @abstractmethod
    def curved_state(self, side: Side) -> State:
        """Return the membrane state at an edge, with the wave that a waterline sends there."""

    @abstractmethod
    def curved_result(self, strip: Strip, key: str) -> sp.Expr: ...

    @abstractmethod
    def depth(self, plate: Strip) -> sp.Expr: ...

    @abstractmethod
    def carried(self, side: Side) -> sp.Expr: ...

    @abstractmethod
    def cylinder_functions(self, strip: Strip) -> tuple[sp.Expr, ...]: ...

    @abstractmethod
    def named(self, stem: str, value: sp.Expr) -> sp.Expr: ...

    @abstractmethod
    def if_thin(self, edge: Edge, value: sp.Expr) -> sp.Expr: ...
