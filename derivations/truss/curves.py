"""Displacements with `for`: one function of the indices, which gives the deflection curve."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import sympy as sp

from ...problems.entries import repeats
from ...problems.errors import NoClosedFormError
from ...problems.tree_values import evaluator
from ...problems.truss.description import JointVectors, Loop, Truss
from ..algebra.shortening import replaced
from ..records.formula import Formula
from ..skeleton.force_method import ForceMethod
from ..skeleton.mohr import Mohr
from ..skeleton.notation import Notation
from .bar import solutions
from .influence import at_m, is_m_free
from .outputs import displacement
from .singular import Singularities

MOST_JOINTS = 60  # of a curve of one truss


class Curve:
    """A second truss is solved: a family in which m names the joint, or one with many probes."""

    def __init__(self, truss: Truss, name: str) -> None:
        self.truss, self.name, self.entry = truss, name, truss.curves[name]

    def formulas(self, case: str) -> list[Formula]:
        if self.truss.is_family:
            formula = self._guarded(displacement(self._method, self.name, case))
            return [
                _with_index(
                    formula, self._method.mohr.notation.counters[1], *self.entry.index_names
                )
            ]
        return [self._guarded(displacement(self._method, self.name, case, self._repeats))]

    @cached_property
    def _guarded(self) -> Callable[[Formula], Formula]:
        return Singularities(self._method.mohr.notation).guarded

    @cached_property
    def _repeats(self) -> dict[str, tuple[int, ...]]:
        found = list(repeats(self.entry.loops, self.entry.when, {}, 10**5))
        if not 0 < len(found) <= MOST_JOINTS:
            raise NoClosedFormError(f"it has {len(found)} joints, and may have 1 to {MOST_JOINTS}.")
        return {f"{self.name} {indices}": indices for indices in found}

    @cached_property
    def _method(self) -> ForceMethod:
        truss, entry = replace(self.truss, masses=(), mass_factors=()), self.entry
        if not truss.is_family:
            probes = {key: _at(entry, indices) for key, indices in self._repeats.items()}
            truss = replace(truss, displacements=probes)
        elif len(entry.loops) == 1 and entry.when == 1 and is_m_free(truss):
            loop = Loop("m", *entry.loops[0][1:])
            truss = replace(truss, m=loop, displacements={self.name: at_m(entry)})
        else:
            raise NoClosedFormError(
                "in a family it needs one loop, no `when`, and the name m free."
            )
        return ForceMethod(Mohr(Notation(solutions(truss))))


def _at(entry: JointVectors, indices: tuple[int, ...]) -> JointVectors:
    values = dict(zip(entry.index_names, indices, strict=True))
    point, vector = (
        {slot: evaluator(tree)(values) for slot, tree in own.items()}
        for own in (entry.points[0], entry.vector)
    )
    return replace(entry, loops=(), when=1, points=(point,), vector=vector)


def _with_index(formula: Formula, m: sp.Symbol, name: str) -> Formula:
    """Give m the name that the file has for it, unless a sum in the formula has that."""
    index = sp.Symbol(name, integer=True)
    parts = sp.Tuple(formula.expression, *formula.where.values())
    names = {} if any(s.name == name for s in parts.atoms(sp.Symbol)) else {m: index}

    def renamed(value: sp.Basic | None) -> sp.Basic | None:
        return None if value is None else replaced(sp.S(value), names)

    return replace(
        formula,
        expression=renamed(formula.expression),
        where={symbol: renamed(value) for symbol, value in formula.where.items()},
        arguments=[
            replace(a, symbol=renamed(m), meaning="index of the joint") if a.symbol == m else a
            for a in formula.arguments
        ],
        conditions=[
            replace(c, holds=renamed(c.holds), argument=renamed(c.argument))
            for c in formula.conditions
        ],
        scale=renamed(formula.scale),
        in_floats=renamed(formula.in_floats),
        textbook=renamed(formula.textbook),
    )
