"""The formulas for displacements, bar forces and reactions."""

from collections.abc import Mapping, Sequence

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import as_condition, to_sympy
from ...problems.truss.description import AXES, Entry
from ..algebra.tidying import piecewise, root_of, tidy
from ..records.formula import Argument, Condition, Formula
from ..records.symbols import AXIAL_FORCE, DEFLECTION, REACTION
from ..skeleton.force_method import ForceMethod
from ..skeleton.mohr import ForceGroup
from ..skeleton.notation import Notation, in_words
from ..skeleton.samples import Source, load_unit
from ..skeleton.space import EA, P

STIFFNESS = Argument(EA, "axial stiffness", "N")
_LOAD = Argument(P, "unit of the loads", "N")


def displacement(
    method: ForceMethod, name: str, case: str, repeats: Mapping[str, tuple[int, ...]] | None = None
) -> Formula:
    """Return a displacement under a load case.

    For a curve of one truss, `repeats` gives the indices of each displacement that makes it up.
    """
    notation, truss, load = method.mohr.notation, method.mohr.truss, _load(method, case)
    values, sizes, draft = [], [], method.draft() if repeats else None
    for probe in repeats or [name]:
        value, size, draft = method.displacement(load, Source("unit", probe), draft)
        square = notation.squared_length(truss.displacements[probe].vector)
        norm = root_of(tidy(square)) if square.has(sp.sin, sp.cos, sp.tan) else sp.sqrt(square)
        values.append(value / norm if repeats else value)
        sizes.append(size and (size / norm if repeats else size))
    indices, conditions = list[Argument](), list[Condition]()
    if repeats:
        names = truss.curves[name].index_names
        indices, conditions = _indices(
            notation, [_Range(notation, truss.curves[name], names)], names, "joint"
        )
        symbols = [index.symbol for index in indices]
        tests = [sp.And(*map(sp.Eq, symbols, own)) for own in repeats.values()]
        tests[-1], norm = sp.true, sp.S.One
        value = piecewise(list(zip(values, tests, strict=True)))
        size = (
            piecewise([(x or 0, holds) for x, holds in zip(sizes, tests, strict=True)])
            if any(sizes)
            else None
        )
    assert draft is not None
    unit = load_unit(truss, case)
    return notation.formula(
        f"{name}_{case}",
        unit * value / (EA * norm),
        draft,
        indices=indices,
        conditions=conditions,
        quantities=[_LOAD] * truss.has_forces(case) + [STIFFNESS],
        optional=[EA] * (unit == EA),
        is_plain=True,
        meaning=f'the displacement "{name}" under the load case "{case}"',
        unit="m",
        symbol=DEFLECTION,
        scale=size and abs(unit) * size / (EA * norm),
        in_floats=size and method.in_floats(load, size, sp.Abs(value, evaluate=False)),
    )


def force(method: ForceMethod, group: str, case: str) -> Formula:
    """Return the force in the bars of a group, as a function of their indices."""
    entries = [k for k in method.mohr.truss.groups[group] if k in method.mohr.entries]
    meaning = f'the force in the bars "{group}" under the load case "{case}", tension positive'
    return _force(
        method, entries, _common_indices(method, entries), case, f"force_{group}", meaning
    )


def reaction(method: ForceMethod, name: str, case: str) -> Formula:
    """Return a component of the force with which a support acts on the truss."""
    truss = method.mohr.truss
    entry, axis = truss.reactions[name]
    meaning = f'the force of the support "{name[:-2]}" along {AXES[axis]}'
    meaning += f' under the load case "{case}"'
    return _force(
        method, [name], truss.elements[entry].index_names, case, f"reaction_{name}", meaning
    )


def _force(
    method: ForceMethod,
    force_groups: Sequence[ForceGroup],
    names: tuple[str, ...],
    case: str,
    name: str,
    meaning: str,
) -> Formula:
    mohr, notation, truss = method.mohr, method.mohr.notation, method.mohr.truss
    redundants, loss, draft = method.redundants(load := _load(method, case))
    draft, unit = draft.copy(), load_unit(truss, case)
    values, sizes, ranges = [], [], []
    for force_group in force_groups:
        terms, hidden = [], []
        for source, amount in zip((load, *method.states), (1, *redundants), strict=True):
            density = method.released.density(force_group, source, draft, names)
            terms += [amount * term for term in method.terms(density)]
            hidden += [amount * draft.sizes.pop()] if draft.sizes else []
        length = (
            mohr.length(force_group, draft, names) if isinstance(force_group, int) else sp.S.One
        )
        values.append(length * sp.Add(*terms))
        sizes.append(length * sp.Add(*(sp.Abs(x, evaluate=False) for x in (*terms, *hidden))))
        ranges.append(_Range(notation, truss.elements[mohr.entry_of(force_group)], names))
    is_bar = isinstance(force_groups[0], int)
    indices, conditions = _indices(notation, ranges, names, "bar" if is_bar else "support")
    holds = [*(each.holds for each in ranges[:-1]), sp.true]
    value, size = (piecewise(list(zip(each, holds, strict=True))) for each in (values, sizes))
    natural = sp.Abs(value, evaluate=False) + int(unit == P)
    return notation.formula(
        f"{name}_{case}",
        unit * value,
        draft,
        indices=indices,
        quantities=[_LOAD] * truss.has_forces(case) + [STIFFNESS],
        optional=[EA],
        with_factors=method.is_redundant,
        is_plain=True,
        conditions=conditions,
        meaning=meaning,
        unit="N",
        symbol=AXIAL_FORCE if is_bar else REACTION,
        role="bar force" if is_bar else "plain",
        scale=abs(unit) * loss * size if method.is_redundant else None,
        in_floats=method.in_floats(load, loss * size, natural),
    )


def _load(method: ForceMethod, case: str) -> Source:
    if cause := method.mohr.induction.solver.unsolved.get(case):
        raise NoClosedFormError(cause)
    return Source("load", case)


def _common_indices(method: ForceMethod, entries: Sequence[int]) -> tuple[str, ...]:
    """Entries of one group share a function if their indices tell all their bars apart."""
    names = [method.mohr.truss.bars[entry].index_names for entry in entries]
    for sample in method.mohr.induction.representatives() if len(entries) > 1 else ():
        indices = [bar.indices for bar in sample.elements if bar.entry in entries]
        if len(set(map(len, names))) > 1 or len(set(indices)) < len(indices):
            raise NoClosedFormError(
                "the indices do not tell the group's bars apart. Give each entry its own group."
            )
    return names[0]


class _Range:
    """The indices at which an entry has a repeat, in the names that the function uses."""

    def __init__(self, notation: Notation, entry: Entry, names: Sequence[str]) -> None:
        indices = [notation.symbols[name] for name in names]
        symbols = notation.symbols | dict(zip(entry.index_names, indices, strict=True))
        self.limits = [notation.limits(loop, symbols) for loop in entry.loops]
        self.when = as_condition(to_sympy(entry.when, symbols))
        inside = (
            (x >= low) & (x <= high) for x, (low, high) in zip(indices, self.limits, strict=True)
        )
        self.holds = sp.And(*inside, self.when)


def _indices(
    notation: Notation, ranges: Sequence[_Range], names: Sequence[str], what: str
) -> tuple[list[Argument], list[Condition]]:
    symbols = [notation.symbols[name] for name in names]
    if len(ranges) == 1:
        limits, holds = ranges[0].limits, ranges[0].when
    else:
        limits, holds = [[None, None]] * len(names), sp.Or(*(each.holds for each in ranges))
    arguments = [
        Argument(symbol, f"index of the {what}", at_least=low, at_most=high)
        for symbol, (low, high) in zip(symbols, limits, strict=True)
    ]
    blamed = next((x for x in reversed(symbols) if holds.has(x)), notation.n)
    rule = f"there is a {what} only where {in_words(holds)}"
    return arguments, [] if holds == sp.true else [Condition(holds, blamed, rule)]
