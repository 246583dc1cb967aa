"""Confirms that some states of self-stress are all that a rigid truss has."""

from collections.abc import Iterator, Sequence

from ....problems.truss.description import Bars
from ....problems.truss.symbolic.cases import Cases
from ....problems.truss.symbolic.lattice import Region
from .identities import confirm_zero, total
from .statics import Field, Statics
from .sums import summed


def confirm_complete(statics: Statics, states: Sequence[Field], idle: Sequence[Region]) -> None:
    """Maxwell's count must equal the number of states that are shown to be independent."""
    layout, algebra = statics.layout, statics.algebra
    regions = [
        *(layout.region(bars) - x for bars, x in zip(layout.truss.bars, idle, strict=True)),
        *(footing.region for footing, _ in statics.links),
    ]
    terms: Cases = []
    for region, variables in zip(regions, statics.variables, strict=True):
        terms += [] if region.is_empty() else summed(algebra, [(region, algebra.one)], variables)
    for k, joints in enumerate(layout.joints):
        freedoms = [(joints.region, -algebra.of(layout.truss.dimension))]
        terms += summed(algebra, freedoms, statics.joint_indices(k))
    for k, state in enumerate(states):
        is_row = not state.domain.is_equal(layout.members)
        if not (
            new := layout.lattice.union(_new_in(statics, state, states[k + 1 :], is_row))
        ).is_empty():
            terms += summed(algebra, [(new, -algebra.one)], layout.spare[:is_row])
    for region, surplus in total(terms, layout.members, algebra.zero):
        confirm_zero(layout, surplus, region)


def idle_bars(statics: Statics, fields: Sequence[Field], case: str) -> list[Region]:
    """Return the bars that supports hold at both ends and that are zero in all the fields.

    Each is a state of self-stress by itself, on which the fields do no work.
    """
    layout, lattice = statics.layout, statics.layout.lattice
    if layout.truss.is_imposed(case):
        return [lattice.nothing] * len(layout.truss.bars)
    held: dict[tuple[int, int], list[Region]] = {}
    for footing in statics.footings:
        fixed = [link.direction for link in footing.links if not statics.is_spring(link)]
        for arm in layout.arms[footing.joints] if fixed else ():
            region, entry = arm.region & footing.region, arm.meeting.run.entry
            if (
                isinstance(entry, Bars)
                and not region.is_empty()
                and layout.spans(fixed, arm.direction, region)
            ):
                ends = held.setdefault((id(entry), arm.meeting.end), [])
                ends.append(lattice.without(region, layout.of_joint))
    idle = []
    for k, bars in enumerate(layout.truss.bars):
        starts, ends_held = (lattice.union(held.get((id(bars), end), ())) for end in (0, 1))
        both = starts & ends_held
        for field in () if both.is_empty() else fields:
            both -= lattice.without(_strained(statics, field.values[k], both), layout.spare)
        idle.append(both)
    return idle


def _new_in(
    statics: Statics, state: Field, later: Sequence[Field], is_row: bool
) -> Iterator[Region]:
    """Yield where a state strains a member that no later one does, in its own row or another."""
    layout, lattice = statics.layout, statics.layout.lattice
    own, other = layout.spare
    for k, (cases, variables) in enumerate(zip(state.values, statics.variables, strict=True)):
        found = lattice.union(part - statics.algebra.may_vanish(x.top, part) for part, x in cases)
        for field in later:
            found -= lattice.without(_strained(statics, field.values[k], lattice.everything), [own])
        if is_row:
            others = lattice.swapped(_strained(statics, cases, lattice.everything), [own], [other])
            ahead = lattice.where(lattice.variables[other] - lattice.variables[own], ">")
            found -= lattice.without(others & ahead, [other])
        yield lattice.without(found, variables)


def _strained(statics: Statics, cases: Cases, within: Region) -> Region:
    """Return a region outside which the values are zero."""
    lattice, algebra = statics.layout.lattice, statics.algebra
    cells = ((cell, x) for part, x in cases if x for cell in lattice.cells(part & within))
    return lattice.union(
        cell - algebra.must_vanish(algebra.restricted(x, cell).top, cell) for cell, x in cells
    )
