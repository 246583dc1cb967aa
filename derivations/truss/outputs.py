"""The formulas for a family's displacements and bar forces."""

from collections.abc import Sequence

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import as_condition, to_sympy
from ...problems.truss.description import Bars
from ..formula import Argument, Condition, Formula
from .algebra import piecewise
from .force_method import ForceMethod
from .induction import Source
from .notation import Notation, in_words


def displacement(method: ForceMethod, name: str, case: str) -> Formula:
    """Return a displacement under a load case."""
    notation = method.mohr.notation
    value, size, draft = method.displacement(Source("load", case), Source("unit", name))
    P, EA = notation.P, notation.EA
    norm = sp.sqrt(notation.squared_length(notation.truss.displacements[name].vector))
    return notation.formula(
        f"{name}_{case}",
        P * value / (EA * norm),
        draft,
        quantities=[_load(notation), stiffness(notation)],
        is_plain=True,
        meaning=f"the displacement {name} under the load case {case}",
        unit="m",
        scale=size and abs(P) * size / (EA * norm),
    )


def force(method: ForceMethod, group: str, case: str) -> Formula:
    """Return the force in the bars of a group, as a function of their indices."""
    mohr, notation = method.mohr, method.mohr.notation
    entries = [entry for entry in notation.truss.groups[group] if entry in mohr.entries]
    names = _common_indices(method, entries)
    redundants, loss, draft = method.redundants(Source("load", case))
    draft = draft.copy()
    values, sizes, ranges = [], [], []
    for entry in entries:
        terms = [mohr.density(entry, Source("load", case), draft, names)]
        for state, redundant in zip(method.states, redundants, strict=True):
            terms.append(redundant * mohr.density(entry, state, draft, names))
        length = mohr.length(entry, draft, names)
        values.append(length * sp.Add(*terms))
        sizes.append(length * sp.Add(*(sp.Abs(term, evaluate=False) for term in terms)))
        ranges.append(_Range(notation, notation.truss.bars[entry], names))
    indices, conditions = _indices(notation, ranges, names)
    holds = [*(each.holds for each in ranges[:-1]), sp.true]
    size = abs(notation.P) * loss * piecewise(list(zip(sizes, holds, strict=True)))
    return notation.formula(
        f"force_{group}_{case}",
        notation.P * piecewise(list(zip(values, holds, strict=True))),
        draft,
        indices=indices,
        quantities=[_load(notation)],
        with_factors=bool(method.states),
        is_plain=True,
        conditions=conditions,
        meaning=f"the force in the bars {group} under the load case {case}, tension positive",
        unit="N",
        scale=size if method.states else None,
    )


def stiffness(notation: Notation) -> Argument:
    return Argument(notation.EA, "axial stiffness", "N")


def _load(notation: Notation) -> Argument:
    return Argument(notation.P, "unit of the loads", "N")


def _common_indices(method: ForceMethod, entries: Sequence[int]) -> tuple[str, ...]:
    """Entries of one group share a function if their indices tell all their bars apart."""
    names = [method.mohr.truss.bars[entry].index_names for entry in entries]
    for sample in method.mohr.induction.representatives() if len(entries) > 1 else ():
        indices = [bar.indices for bar in sample.bars if bar.entry in entries]
        if len(set(map(len, names))) > 1 or len(set(indices)) < len(indices):
            raise NoClosedFormError(
                "the indices do not tell the group's bars apart. Give each entry its own group."
            )
    return names[0]


class _Range:
    """The indices at which an entry has a bar, in the names that the function uses."""

    def __init__(self, notation: Notation, bars: Bars, names: Sequence[str]) -> None:
        indices = [notation.symbols[name] for name in names]
        symbols = notation.symbols | dict(zip(bars.index_names, indices, strict=True))
        self.limits = [notation.limits(loop, symbols) for loop in bars.loops]
        self.when = as_condition(to_sympy(bars.when, symbols))
        inside = (
            (x >= low) & (x <= high) for x, (low, high) in zip(indices, self.limits, strict=True)
        )
        self.holds = sp.And(*inside, self.when)


def _indices(
    notation: Notation, ranges: Sequence[_Range], names: Sequence[str]
) -> tuple[list[Argument], list[Condition]]:
    symbols = [notation.symbols[name] for name in names]
    if len(ranges) == 1:
        limits, holds = ranges[0].limits, ranges[0].when
    else:
        limits, holds = [[None, None]] * len(names), sp.Or(*(each.holds for each in ranges))
    arguments = [
        Argument(symbol, "index of the bar", at_least=low, at_most=high)
        for symbol, (low, high) in zip(symbols, limits, strict=True)
    ]
    blamed = next((x for x in reversed(symbols) if holds.has(x)), notation.n)
    rule = f"there is a bar only where {in_words(holds)}"
    return arguments, [] if holds == sp.true else [Condition(holds, blamed, rule)]
