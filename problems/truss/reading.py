"""Turns the table of a problem file, or keyword arguments, into a checked description."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..entries import at, each, new_name, read_loop
from ..errors import InputError
from ..expressions import Operation, Tree, names_in
from ..meanings import read_meanings
from ..names import check_module_name, check_name
from ..spelling import suggestion
from ..validation import validated
from . import tables
from .description import (
    OPEN_END,
    BarLoads,
    Bars,
    JointVectors,
    Loop,
    Truss,
    Vector,
)
from .joints import (
    JointReader,
    Scope,
    only_in_loads,
    read_cases,
    repeated_name,
    scaled,
    with_points,
)
from .layout import Layout, instances
from .tables import MOST_ENTRIES, MOST_SYMBOLS

MOST_FACTORS = 30  # of one truss
# Arguments that the generated functions add to the user's own.
_RESERVED = {"P", "EA"}
_PLACED = ("bars", "supports", "springs", "loads", "displacements", "masses")
_SIZES = {"force", "move", "strain", "weight"}
_LOAD_KEYS = ({"at", "force"}, {"at", "move"}, {"group", "strain"}, {"group", "weight"})


def describe_truss(name: str, **keys: Any) -> Truss:
    """Describe a truss without a file. The keywords are the file's keys, and tables are dicts."""
    return from_table({"name": name, **keys})


def from_table(table: Mapping[str, Any]) -> Truss:
    """Return the truss that a parsed problem file describes, or raise InputError."""
    file = validated(tables.File, with_points(table, _PLACED))
    truss = _Reader(file, loads := only_in_loads(file, _PLACED, _SIZES)).truss()
    symbols, units = truss.parameter_symbols, truss.units.values()
    if (plain := {x for x in loads if all(u.is_polynomial(symbols[x]) for u in units)}) != loads:
        truss = _Reader(file, plain).truss()  # the others may not take zero or either sign
    _check_outputs(truss)
    for n in range(truss.n_min, truss.n_min + 1 + truss.is_family):
        found = instances(truss, n)
        for instance in found[:1] + found[1:][-1:]:
            layout = Layout(truss, instance)
            for case, forces in truss.loads.items():
                layout.vectors(forces, instance)
                layout.moves(case, instance)
                layout.on_bars(truss.bar_loads[case], instance)
            layout.directions([*truss.displacements.values(), *truss.curves.values()], instance)
            for _, factor in layout.vectors(truss.mass_factors, instance):
                if not factor or min(factor.values()) < 0:
                    raise InputError("masses: each `mass` must be positive.")
            layout.directions(truss.masses, instance)
    return truss


def _check_outputs(truss: Truss) -> None:
    if len(truss.entries) > MOST_ENTRIES:
        raise InputError(f"the file is past the limit of {MOST_ENTRIES} entries.")
    if not truss.supports and not truss.springs:
        raise InputError("nothing holds the truss. Add [[supports]] or [[springs]].")
    if not truss.loads and not truss.masses:
        raise InputError("there is nothing to derive. Add a load case: [[loads.NAME]].")
    if repeated := repeated_name([entry.name for entry in truss.supports if entry.name]):
        raise InputError(f"two entries of supports are called {repeated}. Rename one.")
    outputs = [*truss.displacements, *truss.curves, *(f"force_{group}" for group in truss.groups)]
    outputs += [f"reaction_{name}" for name in truss.reactions]
    if repeated := repeated_name(
        [f"{output}_{case}" for output in outputs for case in truss.loads]
    ):
        raise InputError(f"two functions would be called {repeated}. Rename a load case.")


class _Reader(JointReader):
    def __init__(self, file: tables.File, loads: Collection[str]) -> None:
        self.file = file
        if not file.family and (given := {"n_min", "m"} & file.model_fields_set):
            raise InputError(f"{min(given)} belongs to a family. Remove it, or family = false.")
        counters = ["n", "m"][: file.family + (file.m is not None)]
        super().__init__(counters, _RESERVED, file.lengths, file.parameters, loads)
        self.dimension = len(file.bars[0].start)

    def truss(self) -> Truss:
        file = self.file
        if self.dimension not in (2, 3):
            raise InputError("bars, entry 1, from: a point has two or three coordinates.")
        bars = each("bars", file.bars, self._bars)
        combinations, of_kind = read_cases(file, partial(self._loads, bars=bars), scaled)
        supports = each("supports", file.supports, self._supports)
        springs = each("springs", file.springs, self._springs)
        probes = {
            check_name(name, "the displacement"): self._probe(f"displacements.{name}", table)
            for name, table in file.displacements.items()
        }
        masses = each("masses", file.masses, self._masses)
        return Truss(
            name=check_module_name(file.name),
            title=file.title,
            source=file.source,
            dimension=self.dimension,
            lengths=tuple(file.lengths),
            n_min=file.n_min,
            m=None if file.m is None else at("m", _m_loop, file.m),
            bars=bars,
            supports=supports,
            springs=springs,
            loads=of_kind("force"),
            moves=of_kind("move"),
            bar_loads=of_kind("strain", "weight"),
            displacements={name: x for name, x in probes.items() if not x.loops},
            curves={name: x for name, x in probes.items() if x.loops},
            masses=tuple(vectors for vectors, _ in masses),
            mass_factors=tuple(factors for _, factors in masses),
            parameter_symbols=self._given.symbols,
            limits=self._given.limits,
            parameters={name: float(value) for name, value in self.parameters.items()},
            units=self.units.known,
            general_values=self.units.general_values,
            is_family=file.family,
            combinations=combinations,
            assumed=tuple(self.units.assumed),
            meanings=read_meanings(
                file.meanings, [*self.counters, *file.lengths, *file.parameters, *self.factors]
            ),
        )

    def _bars(self, label: str, table: tables.BarsTable) -> Bars:
        group = at(f"{label}, group", check_name, table.group, "the name")
        label = f"{label} ({group})"
        scope = self._scope(label, table)
        points = (
            at(f"{label}, from", self._point, table.start, scope),
            at(f"{label}, to", self._point, table.to, scope),
        )
        stiffness = at(f"{label}, stiffness", self._bar_stiffness, table.stiffness, scope)
        return Bars(label, scope.loops, scope.when, points, group, *stiffness)

    def _loads(
        self, label: str, table: tables.LoadsTable, bars: Sequence[Bars]
    ) -> Iterator[tuple[str, JointVectors | BarLoads]]:
        keys = {key for keys in _LOAD_KEYS for key in keys if getattr(table, key) is not None}
        if keys not in _LOAD_KEYS:
            raise InputError(
                f"{label}: give 'at' with 'force' or 'move', or 'group' with 'strain' or 'weight'. "
                f"It has {', '.join(map(repr, sorted(keys))) or 'none of these'}."
            )
        (key,) = keys - {"at", "group"}
        if table.group is None:
            yield key, self._at_joints(label, table, key)
            return
        if table.group not in (groups := {entry.group for entry in bars}):
            raise InputError(
                f"{label}: unknown group {table.group!r}. {suggestion(table.group, groups)}"
            )
        for position, entry in enumerate(bars):
            if entry.group == table.group:
                scope = self._within(entry, label, table)
                if key == "strain":
                    parts = at(f"{label}, strain", self._parts, table.strain, scope)
                    vector: Vector = {(0, unit): part for unit, part in parts.items()}
                else:
                    vector = at(f"{label}, weight", self._vector, table.weight, scope)
                where = entry.loops, scope.when, entry.points
                yield key, BarLoads(label, *where, position, key == "strain", vector)

    def _masses(self, label: str, table: tables.MassesTable) -> tuple[JointVectors, JointVectors]:
        entry, scope = self._at_joints(label, table), self._scope(label, table)
        tree = at(f"{label}, mass", self._tree, table.mass, scope)
        multiple, unit = at(f"{label}, mass", self._product, tree, scope)
        weighted = [f"({table.mass})*({part})" for part in table.along]
        vector = entry.vector if tree == 1 else at(f"{label}, mass", self._vector, weighted, scope)
        return replace(entry, vector=vector), replace(entry, vector={(0, unit): multiple})

    def _bar_stiffness(self, source: Any, scope: Scope) -> tuple[Tree, str, str]:
        """Return the multiple, factor and unit. A new name introduces a factor."""
        words = dict.fromkeys(re.findall(r"(?<![\w.])[^\W\d]\w*\b(?!\s*\()", str(source)))
        new = [x for x in words if x not in (*scope.names, *self.parameters, "and", "or", "not")]
        if not words.keys().isdisjoint(self.parameters) or len(new) > 1:
            new = [word for word in new if word != "pi"]
        factor = new_name(new[0], self.taken | self.indices) if new else ""
        self.factors.update(new[:1])
        if len(self.factors) > (most := MOST_SYMBOLS if self.file.family else MOST_FACTORS):
            raise InputError(f"this is past the limit of {most} stiffness factors.")
        tree = self._tree(source, scope, *new[:1])
        multiple, unit = self._product(_per(factor, tree) if factor else tree, scope)
        return multiple, factor, unit


def _per(factor: str, tree: Tree) -> Tree:
    """Return a tree that is proportional to a name, with 1 for that name."""
    if tree == factor:
        return 1
    if isinstance(tree, Operation):
        has = [factor in names_in(operand) for operand in tree.operands]
        is_sum = tree.name in ("+", "-", "abs", "min", "max", "%")
        if (
            (is_sum and all(h or x == 0 for h, x in zip(has, tree.operands, strict=True)))
            or (tree.name == "*" and sum(has) == 1)
            or (tree.name == "/" and has == [True, False])
        ):
            parts = zip(has, tree.operands, strict=True)
            return Operation(tree.name, tuple(_per(factor, x) if h else x for h, x in parts))
    raise InputError("give a name, a number or their product, as in 2*k.")


def _m_loop(text: str) -> Loop:
    bounds = re.sub(r"^\s*m\s*=", "", text)
    return read_loop("m = " + re.sub(r"\.\.\s*$", f".. {OPEN_END}", bounds), ["n"])
