"""The formulas of a part of a shell, whose edges are fixed by the parameters."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import mpmath
import sympy as sp

from ...problems.shell import CompoundShell
from ...problems.shell.compound import GAP
from ...problems.shell.description import EDGES
from ...problems.shell.evaluation import evaluate, precise
from ..records.formula import Argument, Condition, Formula
from .builder import Builder
from .definitions import Placeholders
from .membrane import Membrane, q
from .surface import Surface


class PartBuilder(Builder):
    """Builds one part's formulas. They hold wherever the parameters leave the whole shell sound."""

    def __init__(self, surface: Surface, definitions: Placeholders, whole: "Parts") -> None:
        super().__init__(surface, definitions)
        self.whole, self.level = whole, whole.level
        self.domain.rounding_guards = [
            guard
            for guard in self.domain.unlimited_guards
            if any(self.shell.at_edge(self.algebra.at(guard, self.u), edge) == 0 for edge in EDGES)
        ]
        self.top = self._edge(self.top.name, self.shell.top)
        self.base = self._edge(self.base.name, self.shell.base)

    def _edge(self, name: str, edge: sp.Expr) -> sp.Expr:
        """A short edge such as π/2 simplifies the formulas. A long one is better named."""
        return (self.definitions.fix if sp.count_ops(edge) <= 2 else self.define)(name, edge)

    @property
    def ends(self) -> list[sp.Expr]:
        return [self.shell.top, self.shell.base]

    def point(self) -> list[Argument]:
        low, high = self.ends[:: self.shell.direction]
        return [replace(*super().point(), at_least=low, at_most=high)]

    def point_below_top(self) -> list[Argument]:
        return self.point()

    def edges(self) -> list[Argument]:
        return []

    def formula(
        self,
        name: str,
        expression: sp.Expr,
        places: Sequence[Argument],
        loads: Sequence[Argument] = (),
        conditions: Iterable[Condition] = (),
        **details: Any,
    ) -> Formula:
        arguments = [*places, *self.domain.parameters, *loads]
        if not arguments:  # a generated function needs an argument
            scale = sp.Symbol("scale", positive=True)
            arguments = [Argument(scale, "factor on all lengths", default=1)]
            power = scale ** int(details["unit"].partition("^")[2] or 1)
            expression, details["textbook"] = power * expression, power * details["textbook"]
        tests = [*self.whole.conditions, *conditions]
        details["meaning"] = f'{details["meaning"]}, for the part "{self.shell.name}"'
        if name.endswith("self_weight") and self.whole.has_steps:
            arguments = [_at_unit_thickness(a) if a.symbol == q else a for a in arguments]
        full_name = f"{self.shell.name}_{name}"
        return self.definitions.formula(full_name, expression, arguments, tests, **details)

    def soundness(self) -> Iterator[tuple[sp.Basic, str]]:
        """Yield what the parameters must meet for this part to exist."""
        shell, domain = self.shell, self.domain
        low, high = (shell.top, shell.base)[:: shell.direction]
        exists = f"the part {shell.name} needs {low} < {high}"
        yield low < high, exists
        pairs = [*((c, low) for c in domain.lower), *((high, c) for c in domain.upper)]
        for lesser, greater in pairs:
            yield lesser <= greater, f"the part {shell.name} needs {lesser} <= {greater}"
        for condition in domain.conditions(self.top, self.base):
            yield condition.holds, f"on the part {shell.name}, {condition.rule}"


class Parts:
    """The builders of a shell's parts, and the range of the parameters in which they fit."""

    def __init__(self, shell: CompoundShell) -> None:
        self.shell = shell
        self.level = sp.Symbol(shell.free_name("level"), real=True)
        coordinates = (part.coordinate.name for part in shell.parts)
        self.has_steps = any(part.thickness != 1 for part in shell.parts)
        self.face = sp.Symbol(shell.free_name("face"), real=True)
        taken = [*shell.values, *coordinates, self.level.name, self.face.name]
        self.definitions = Placeholders(taken, one_set_of_names=True)
        self.builders = [PartBuilder(Surface.of(p), self.definitions, self) for p in shell.parts]

    @cached_property
    def largest_radius(self) -> sp.Expr:
        """That of the edges."""
        radii = (_point(b, edge)[0] for b in self.builders for edge in (b.top, b.base))
        known = dict.fromkeys(map(self.definitions.with_fixed, radii))
        return self.definitions.define(
            "widest", sp.Max(*(r for r in known if r != 0), evaluate=False)
        )

    def membranes(self, load: str) -> list[Membrane]:
        """Each part bears its neighbour on the side away from the support."""
        fittings, last = self.shell.fittings, len(self.builders)
        standing, hanging = list[Membrane](), list[Membrane]()
        for builder in self.builders[: fittings.held]:
            is_loaded = not standing and fittings.loaded == 0
            standing.append(Membrane(builder, load, *standing[-1:], has_ring_load=is_loaded))
        for builder in reversed(self.builders[fittings.held :]):
            is_loaded = not hanging and fittings.loaded == last
            own = Membrane(builder, load, *hanging[-1:], hangs=True, has_ring_load=is_loaded)
            hanging.append(own)
        return standing + hanging[::-1]

    @cached_property
    def conditions(self) -> list[Condition]:
        tests = [test for builder in self.builders for test in builder.soundness()]
        tests += [
            (part.thickness > 0, f"the part {part.name} needs a thickness > 0")
            for part in self.shell.parts
        ]
        tests += [
            (area > 0, f"the ring at {self.shell.edge_name(edge)} needs an area > 0")
            for edge, area in self.shell.fittings.rings.items()
        ]
        conditions = []
        for holds, rule in [*tests, *self._meetings()]:
            holds = self.definitions.with_fixed(holds)
            # What holds for the file's values, and has no parameter, always holds.
            if blamed := [p for p in self.shell.parameters if self._depends(holds, p)]:
                conditions.append(Condition(holds, blamed[0], rule))
        return conditions

    def _depends(self, holds: sp.Basic, parameter: sp.Symbol) -> bool:
        return any(f.has(parameter) for f in (holds, *self.definitions.behind(holds).values()))

    def _meetings(self) -> Iterator[tuple[sp.Basic, str]]:
        for builder in self.builders:
            if poles := builder.shell.poles:
                radii = [_point(builder, edge)[0] for edge in (builder.top, builder.base)]
                at_pole, at_edge = radii if "top" in poles else radii[::-1]
                rule = f"the part {builder.shell.name} must stay closed"
                yield self._vanishes(at_pole, at_edge), rule
        for upper, lower in pairwise(self.builders):
            end, start = _point(upper, upper.base), _point(lower, lower.top)
            meet = (self._vanishes(a - b, end[0]) for a, b in zip(end, start, strict=True))
            yield sp.And(*meet), f"the parts {upper.shell.name} and {lower.shell.name} must meet"

    def _vanishes(self, gap: sp.Expr, size: sp.Expr) -> sp.Basic:
        """Return the condition, which is none if the gap is zero for unrelated parameters too."""
        gap = self.definitions.with_fixed(gap)
        values = self.shell.parameters.items()
        moved = {p: value * (1 + sp.sqrt(k + 2) / 1000) for k, (p, value) in enumerate(values)}
        with mpmath.workdps(60):
            try:
                known, where = precise(moved), self.definitions.behind(gap, size)
                size_there = evaluate(self.definitions.with_fixed(size), known, where)
                if abs(evaluate(gap, known, where)) < 1e-25 * abs(size_there):
                    return sp.true
            except (ArithmeticError, TypeError):
                pass
        return abs(gap) <= GAP * size


def _at_unit_thickness(weight: Argument) -> Argument:
    return replace(weight, meaning=f"{weight.meaning}, of a part whose thickness factor is 1")


def _point(builder: Builder, place: sp.Expr) -> list[sp.Expr]:
    parts = builder.shell.r, builder.shell.z
    return [builder.value(builder.algebra.in_x(part), place) for part in parts]
