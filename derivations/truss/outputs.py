"""The formulas for displacements, bar forces and reactions."""

from collections.abc import Mapping, Sequence

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.truss.description import AXES
from ..algebra.tidying import piecewise, root_of, tidy
from ..records.formula import Argument, Condition, Formula
from ..records.symbols import AXIAL_FORCE, DEFLECTION, REACTION
from ..skeleton.force_method import ForceMethod
from ..skeleton.mohr import ForceGroup
from ..skeleton.repeats import IndexRange, common_indices, index_arguments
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
        indices, conditions = index_arguments(
            notation, [IndexRange(notation, truss.curves[name], names)], names, "joint"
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
    return _force(method, entries, common_indices(method, entries), case, f"force_{group}", meaning)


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
        ranges.append(IndexRange(notation, truss.elements[mohr.entry_of(force_group)], names))
    is_bar = isinstance(force_groups[0], int)
    indices, conditions = index_arguments(notation, ranges, names, "bar" if is_bar else "support")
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
