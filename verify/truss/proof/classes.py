"""The classes of joints and their equations, in words for a referee."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ....problems.truss.description import AXES, Bars
from ....problems.truss.symbolic.geometry import Arm
from ....problems.truss.symbolic.lattice import Region
from ....problems.truss.symbolic.ring import Value
from .statics import Footing, SymbolicStatics


class JointClass(NamedTuple):
    place: str
    condition: str
    equations: str


def joint_classes(statics: SymbolicStatics) -> Iterator[JointClass]:
    """Yield the joints that have the same bars and supports."""
    layout, lattice = statics.layout, statics.layout.lattice
    for footing in statics.footings:
        parts: list[tuple[Region, tuple[Arm, ...]]] = [(footing.region, ())]
        for arm in layout.arms[footing.joints]:
            if isinstance(arm.meeting.run.entry, Bars):
                shadow = lattice.without(arm.region, layout.of_repeat)
                halves = (((x & shadow, (*arms, arm)), (x - shadow, arms)) for x, arms in parts)
                parts = [half for pair in halves for half in pair if not half[0].is_empty()]
        for region, arms in parts:
            yield _described(statics, footing, region.coalesce(), arms)


def _described(
    statics: SymbolicStatics, footing: Footing, region: Region, arms: Sequence[Arm]
) -> JointClass:
    layout, algebra = statics.layout, statics.algebra
    joints = layout.joints[footing.joints]
    names = dict(enumerate(layout.truss.counters))
    names |= dict(zip(layout.of_joint, joints.entry.index_names, strict=False))
    renamed = {algebra.names[k]: sp.Symbol(name) for k, name in names.items()}
    fixed = layout.lattice.equalities(region)
    fixed = {k: x for k, x in fixed.items() if k not in layout.counters}

    def written(value: Value) -> sp.Expr:
        return algebra.as_sympy(algebra.substituted(value, fixed, region)).xreplace(renamed)

    def density(arm: Arm) -> str:
        bars, forms = arm.meeting.run.entry, layout.lattice.equalities(arm.region)
        assert isinstance(bars, Bars)
        indices = [
            str(written(algebra.of(forms[k]))) if k in forms else "*"
            for k in statics.indices_of(bars)
        ]
        return f"{bars.group}[{', '.join(indices)}]" if indices else bars.group

    densities, equations = list(map(density, arms)), []
    for axis, name in enumerate(AXES[: layout.truss.dimension]):
        factors = (
            (written(x.direction[axis]), layout.is_fixed(x), text)
            for x, text in zip(arms, densities, strict=True)
        )
        terms = [
            _term(factor if is_fixed else sp.Symbol(f"d{name}"), text)
            for factor, is_fixed, text in factors
            if factor != 0
        ]
        held = " + R" + name if any(link.direction[axis] for link in footing.links) else ""
        equations.append(f"{' '.join(terms).removeprefix('+ ') or 0} = F{name}{held}")
    place = ", ".join(str(written(x)) for x in layout.components(layout.truss.slots, joints.point))
    free = layout.lattice.without(region, fixed)
    return JointClass(
        f"({place})", layout.lattice.words(free, names, layout.instances), ";  ".join(equations)
    )


def _term(factor: sp.Expr, density: str) -> str:
    sign, size = ("-", -factor) if factor.could_extract_minus_sign() else ("+", factor)
    return f"{sign} ({size}) {density}" if size.is_Add else f"{sign} {size} {density}"
