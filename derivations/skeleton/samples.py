"""The exact solution of one instance under every load."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.truss.description import Truss
from ...problems.truss.layout import Bar, Instance, Link, Point
from ..algebra.elimination import Sparse, add_to
from ..algebra.field import ONE, Value, atoms_of
from .equilibrium import Equilibrium
from .self_stress import ReleasePlan, States
from .space import EA, P, Space
from .statics import MOST_REDUNDANTS, MOST_REDUNDANTS_OF_ONE, Statics

MECHANISM = -1  # in place of a degree of redundancy
_KEPT_BARS = 30_000  # in the instances whose factored equations are kept

# For each value of its indices, a force as a sum of multiples of the elements' densities.
Readings = Sequence[tuple[tuple[int, ...], Sparse]]


class Source(NamedTuple):
    """What strains the bars: a load case, a redundant, or unit forces at a probe or masses."""

    kind: str
    name: str | int

    @property
    def misfit(self) -> "Source":
        """The key of its misfits: by how much each element is too long, times its length."""
        return Source(f"misfit of {self.kind}", self.name)


@dataclass(frozen=True, eq=False)
class Sample:
    """A mechanism has only a `motion`."""

    instance: Instance
    joints: Mapping[Point, int]
    elements: Sequence[Bar | Link]
    squares: Sequence[Value]
    rigid: set[int]  # the supports, and what else does not give way
    redundancy: int
    stresses: States
    densities: dict[Source, Sparse] = field(default_factory=dict)
    reactions: dict[str, Readings] = field(default_factory=dict)
    motion: Sparse = field(default_factory=dict)

    @cached_property
    def by_entry(self) -> Mapping[int, list[int]]:
        """The positions in `elements` of each entry's repeats."""
        positions = defaultdict(list)
        for position, element in enumerate(self.elements):
            positions[element.entry].append(position)
        return positions

    @cached_property
    def users(self) -> Mapping[int, list[int]]:
        """The short states in which each element takes part."""
        users = defaultdict(list)
        for j, state in enumerate(self.stresses.short):
            for element in state:
                users[element].append(j)
        return users

    @cached_property
    def overlaps(self) -> set[tuple[int, int]]:
        """The first and last short state that strain each bar or spring."""
        return {(x[0], x[-1]) for k, x in self.users.items() if k not in self.rigid}


def load_unit(truss: Truss, case: str) -> sp.Expr:
    """Return the factor that a case's densities leave out: P, EA, or 1 if it mixes its kinds."""
    kinds = truss.has_forces(case), truss.is_imposed(case), bool(truss.weights(case))
    return {(True, False, False): P, (False, True, False): EA}.get(kinds, sp.S.One)


class Solver:
    """`unsolved` says why a load case had to be given up."""

    def __init__(self, space: Space, plan: ReleasePlan | None, cuts: Sequence[int] = ()) -> None:
        self.space, self.truss, self.plan, self._cuts = space, space.truss, plan, cuts
        self.unsolved: dict[str, str] = {}
        self._roots: dict[str, set[sp.Expr]] = defaultdict(set)
        self._statics: dict[Instance, Statics] = {}
        self._room = math.inf if self.truss.masses else _KEPT_BARS

    def statics(self, instance: Instance) -> Statics:
        """The certificate comes back to the first instances, and the frequency bounds to all."""
        shape = instance if self.truss.shape_uses_m else instance[:1] * len(instance)
        if shape not in self._statics:
            if self._room < 0:
                self._room += len(self._statics.popitem()[1].layout.bars)
            self._statics[shape] = Statics(Equilibrium(self.space, shape), self.plan, self._cuts)
            self._room -= len(self._statics[shape].layout.bars)
        return self._statics[shape]

    def sample(self, instance: Instance) -> Sample:
        statics, truss = self.statics(instance), self.truss
        equations, layout = statics.equations, statics.layout
        sides = self._right_sides(equations, instance)
        rigid = set(filter(equations.is_support, equations.reaches))
        rigid.update(k for k, bar in enumerate(layout.bars) if truss.bars[bar.entry].is_rigid)
        shape = instance, layout.joints, equations.elements, equations.squares, rigid
        if statics.is_mechanism:
            return Sample(*shape, MECHANISM, statics.stresses, motion=statics.motion())
        states = statics.states if truss.is_family else [*statics.stresses.short, *statics.states]
        count = statics.redundancy if truss.is_family else equations.surplus
        if count > (most := MOST_REDUNDANTS if truss.is_family else MOST_REDUNDANTS_OF_ONE):
            where = f" at n = {instance[0]} that do not repeat along it" if instance else ""
            raise NoClosedFormError(
                f"it has {count} redundant bars or supports{where}, past the limit of {most}."
            )
        densities = {source: statics.densities(side) for source, side in sides.items()}
        densities |= {Source("state", j): state for j, state in enumerate(states)}
        for case in filter(truss.is_imposed, truss.loads):
            densities[Source("load", case).misfit] = self._misfits(equations, case, instance)
        return Sample(*shape, count, statics.stresses, densities, self._reactions(equations))

    def _right_sides(self, equations: Equilibrium, instance: Instance) -> dict[Source, Sparse]:
        truss, layout, sides = self.truss, equations.layout, {}
        for case, forces in truss.loads.items():
            side = equations.right_side(layout.vectors(forces, instance))
            if load_unit(truss, case) == 1:
                side = {freedom: x * self.space.value(P) for freedom, x in side.items()}
                self._add_weights(side, equations, case, instance)
            if case not in self.unsolved:
                sides[Source("load", case)] = side
        for name, entry in truss.displacements.items():
            sides[Source("unit", name)] = equations.right_side(layout.directions([entry], instance))
        if truss.masses:
            masses = layout.directions(truss.masses, instance)
            sides[Source("masses", "")] = equations.right_side(masses)
            for k, mass in enumerate(() if truss.is_family else masses):
                sides[Source("mass", k)] = equations.right_side([mass])
        return sides

    def _add_weights(
        self, side: Sparse, equations: Equilibrium, case: str, instance: Instance
    ) -> None:
        space, lengths = self.space, {}
        for position, vector in equations.layout.on_bars(self.truss.weights(case), instance):
            if id(square := equations.squares[position]) not in lengths:
                length = space.length(square)
                self._roots[case] |= {x for x in atoms_of(length) if not x.is_Symbol}
                if len(self._roots[case]) > space.most_roots:
                    self.unsolved[case] = (
                        f"the bars that carry their weight have more than {space.most_roots} "
                        "different roots for lengths. Give their weight as forces at the joints."
                    )
                    return
                lengths[id(square)] = space.value(length)
            bar, weight = equations.layout.bars[position], space.components(vector.items())
            ends = space.kind.end_loads(weight, lengths[id(square)])
            for joint, force in zip((bar.start, bar.end), ends, strict=True):
                equations.add_force(side, joint, force)

    def _misfits(self, equations: Equilibrium, case: str, instance: Instance) -> Sparse:
        space, layout, misfits = self.space, equations.layout, Sparse()
        unit = space.unit * (ONE if load_unit(self.truss, case) == EA else space.value(EA))
        for position, vector in layout.on_bars(self.truss.strains(case), instance):
            strain = space.components(vector.items())[0]
            add_to(misfits, position, unit * space.kind.misfit(strain, equations.squares[position]))
        links = defaultdict(list)
        for position, link in enumerate(layout.links, len(layout.bars)):
            links[link.joint].append(position)
        for joint, vector in layout.moves(case, instance):
            for position in links[joint]:
                pairs = zip(
                    equations.reaches[position], space.components(vector.items()), strict=True
                )
                add_to(misfits, position, -unit * sum(x * y for x, y in pairs))
        return misfits

    def _reactions(self, equations: Equilibrium) -> dict[str, Readings]:
        """A reaction is that of all the supports at its joint."""
        layout, supports = equations.layout, defaultdict(list)
        for position, link in enumerate(layout.links, len(layout.bars)):
            if equations.is_support(position):
                supports[link.joint].append(position)
        return {
            name: [
                (indices, {k: x for k in supports[joint] if (x := equations.reaches[k][axis])})
                for indices, joint in layout.places(self.truss.elements[entry])
            ]
            for name, (entry, axis) in self.truss.reactions.items()
        }
