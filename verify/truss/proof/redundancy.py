"""Confirms that some states of self-stress are all that a rigid truss has."""

from collections.abc import Sequence

from ....problems.truss.description import Bars
from ....problems.truss.symbolic.cases import Cases
from ....problems.truss.symbolic.lattice import Region
from ....problems.truss.symbolic.vanishing import may_vanish, must_vanish
from . import bar
from .identities import confirm_sum_zero
from .statics import Field, SymbolicStatics
from .sums import summed


def independent(statics: SymbolicStatics, states: Sequence[Field]) -> list[Region]:
    """Return where each state strains an instance that none before it does.

    The rows come first, cell by cell, and then the single states from the last to the first.
    """
    layout, lattice = statics.layout, statics.layout.lattice
    own, other = layout.spare
    ahead = lattice.variables[own] - lattice.variables[other]
    rows = [k for k, state in enumerate(states) if is_row(statics, state)]
    found = [lattice.nothing] * len(states)
    has_rigid_bars = any(bars.is_rigid for bars in layout.truss.bars)
    for position, variables in enumerate(statics.variables):
        if has_rigid_bars and not statics.gives_way(position):
            continue  # or the states' flexibilities might be singular
        values = [state.values[position] for state in states]
        used = [strained(statics, x, lattice.everything) for x in values]
        for k, cases in enumerate(values):
            new = lattice.union(r - may_vanish(statics.algebra, x.top, r) for r, x in cases if x)
            for j in range(len(states)) if not new.is_empty() else ():
                if k in rows and j in rows:
                    earlier = lattice.where(ahead, ">=" if j < k else ">")
                    before = lattice.swapped(used[j], [own], [other]) & earlier
                    new -= lattice.without(before, [other])
                elif k not in rows and (j in rows or j > k):
                    new -= lattice.without(used[j], [own])
            found[k] = (found[k] | lattice.without(new, variables)).coalesce()
    return found


def is_row(statics: SymbolicStatics, state: Field) -> bool:
    return not state.domain.is_equal(statics.layout.instances)


def confirm_complete(
    statics: SymbolicStatics, states: Sequence[Field], new: Sequence[Region], idle: Sequence[Region]
) -> None:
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
        freedoms = [(joints.region, -algebra.of(bar.freedoms(layout.truss)))]
        terms += summed(algebra, freedoms, statics.joint_indices(k))
    for state, region in zip(states, new, strict=True):
        if not region.is_empty():
            cell = layout.spare[: is_row(statics, state)]
            terms += summed(algebra, [(region, -algebra.one)], cell)
    confirm_sum_zero(layout, terms, layout.instances)


def idle_bars(statics: SymbolicStatics, fields: Sequence[Field], case: str) -> list[Region]:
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
            both -= lattice.without(strained(statics, field.values[k], both), layout.spare)
        idle.append(both)
    return idle


def strained(statics: SymbolicStatics, cases: Cases, within: Region) -> Region:
    """Return a region outside which the values are zero."""
    lattice, algebra = statics.layout.lattice, statics.algebra
    cells = ((cell, x) for part, x in cases if x for cell in lattice.cells(part & within))
    return lattice.union(
        cell - must_vanish(algebra, algebra.restricted(x, cell).top, cell) for cell, x in cells
    )
