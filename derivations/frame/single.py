"""One frame by the force method: the released frame, plus as much of each state as closes its gap.

The unknowns are each member's end moments and its chord force over the chord, and the densities of
the supports and springs. A `Forces` has an expression for each that is not zero.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial

import sympy as sp

from ...problems.errors import InputError, NoClosedFormError
from ...problems.frame.description import Frame, MemberLoad
from ...problems.frame.layout import FrameLayout
from ...problems.truss.description import Springs
from ...problems.truss.layout import JointVector
from ..algebra.elimination import Sparse
from ..algebra.field import as_sympy
from ..algebra.shortening import factored
from ..skeleton.equilibrium import Equilibrium
from ..skeleton.space import Space
from ..skeleton.statics import Statics
from .actions import BendingMember, end_actions, with_actions
from .compatibility import Equations
from .member import RIGID, MemberStatics
from .notation import Notation
from .ratios import Ratios
from .symmetry import Footprint, State, by_symmetry

MOST_REDUNDANTS = 24

Forces = Mapping[int, sp.Expr]


def work(first: Forces, second: Forces) -> sp.Expr:
    return sp.Add(*(x * second[k] for k, x in first.items() if k in second))


def combined(terms: Iterable[tuple[sp.Expr, Forces]]) -> dict[int, sp.Expr]:
    parts = defaultdict(list)
    for multiple, forces in terms:
        for k, x in forces.items() if multiple != 0 else ():
            parts[k].append(multiple * x)
    return {k: sp.Add(*own) for k, own in sorted(parts.items())}


class OneFrame:
    """`columns` has the unknowns of each member by action, and `reaches` the force of each link.

    The `idle` states strain only members that do not stretch.
    """

    def __init__(self, frame: Frame, notation: Notation) -> None:
        self.frame, self.notation, self.layout = frame, notation, FrameLayout(frame, ())
        skeleton, origins = with_actions(frame)
        self.space = Space(skeleton, BendingMember())
        self.equilibrium = Equilibrium(self.space, ())
        self.statics = Statics(self.equilibrium, most=MOST_REDUNDANTS)
        self._require_rigid()
        self.members = [MemberStatics(member, notation) for member in self.layout.members]
        self.ratios = Ratios(self.members, notation, is_redundant=bool(self.statics.cuts))
        numbers = {(x.position, x.indices): m for m, x in enumerate(self.layout.members)}
        self.columns: list[dict[str, int]] = [{} for _ in self.members]
        self.owners: dict[int, tuple[int, str]] = {}
        for k, bar in enumerate(self.equilibrium.layout.bars):
            m, action = numbers[origins[bar.entry], bar.indices], skeleton.bars[bar.entry].action
            self.columns[m][action], self.owners[k] = k, (m, action)
        self.reaches = {k: list(map(self._sympy, x)) for k, x in self.equilibrium.reaches.items()}
        self._response = cache(self._response_to)
        self.deformations(dict.fromkeys(self.equilibrium.columns, sp.S.One))  # names them in order
        self.states = by_symmetry(self.statics, self._footprints(), self._are_uncoupled)
        self.forces = list(map(self._unit_state, self.states))
        self.idle = [j for j, x in enumerate(self.states) if not self.equilibrium.readiness(x.cut)]
        self.stretches = [
            self.deformations(forces, is_limit=j in self.idle)
            for j, forces in enumerate(self.forces)
        ]
        flexibility = cache(lambda j, k: notation.short(work(self.forces[j], self.stretches[k])))
        strained = [j for j in range(len(self.states)) if j not in self.idle]
        self.equations = Equations(flexibility, strained, notation.short)
        self.limit = Equations(flexibility, self.idle, notation.short)

    def released(self, vectors: Iterable[tuple[int, Sequence[sp.Expr]]]) -> Forces:
        """Return the unknowns of the released frame under forces and couples at joints."""
        parts = ((x, 3 * joint + axis) for joint, own in vectors for axis, x in enumerate(own) if x)
        forces = combined((x, self._response(freedom)) for x, freedom in parts)
        return {k: value for k, x in forces.items() if (value := factored(x)) != 0}

    def at_joints(self, vectors: Iterable[JointVector]) -> list[tuple[int, Sequence[sp.Expr]]]:
        return [(joint, self.layout.vector(vector.items())) for joint, vector in vectors]

    def deformations(self, forces: Forces, *, is_limit: bool = False) -> Forces:
        """Return what each unknown does work on. In the limit, only rigid members stretch."""
        terms = []
        for k, force in forces.items():
            if k in self.owners:
                m, action = self.owners[k]
                own = partial(self.members[m].flexibility, second=action)
                terms.append((force, self._summed(m, own, is_limit)))
            elif isinstance(entry := self._entry(k), Springs) and not is_limit:
                terms.append((force, {k: self._spring(k, entry)}))
        return combined(terms)

    def load_gaps(
        self, loads: Mapping[int, Sequence[MemberLoad]], *, is_limit: bool = False
    ) -> Forces:
        """Return the deformations of the members by the loads along them."""
        own = (
            self._summed(m, partial(self.members[m].load_term, loads=x), is_limit)
            for m, x in loads.items()
        )
        return {k: gap for gaps in own for k, gap in gaps.items()}

    def imposed(self, case: str, loads: Mapping[int, Sequence[MemberLoad]]) -> Forces:
        """Return the deformations that no force causes: by heat, and by supports that move."""
        gaps = {
            k: self.members[m].free_gap(action, own)
            for m, own in loads.items()
            for action, k in self.columns[m].items()
        }
        moves = self.at_joints(self.layout.skeleton.moves(case, ()))
        for k, reach in self.reaches.items():
            own = (move for joint, move in moves if joint == self.joint_of(k))
            gaps[k] = -sp.Add(*(x * y for move in own for x, y in zip(reach, move, strict=True)))
        return {k: gap / self.ratios.reference for k, gap in gaps.items() if gap != 0}

    def joint_of(self, link: int) -> int:
        return self.equilibrium.layout.links[link - len(self.owners)].joint

    def _entry(self, column: int) -> object:
        return self.space.truss.elements[self.equilibrium.elements[column].entry]

    def _summed(self, m: int, integral: Callable[[str, str], sp.Expr], is_limit: bool) -> Forces:
        member = self.members[m]
        weights = {key: self.ratios.relative(key, x) for key, x in member.compliances.items()}
        weights = {RIGID: member.path.size} if is_limit else weights
        return {
            k: sp.Add(*(weight * integral(key, action) for key, weight in weights.items()))
            for action, k in self.columns[m].items()
        }

    def _spring(self, k: int, entry: Springs) -> sp.Expr:
        stiffness = (
            sp.Rational(self.equilibrium.elements[k].multiple) * self.space.truss.units[entry.unit]
        )
        key = "rotational" if self.reaches[k][2] != 0 else "spring"
        return self._sympy(self.equilibrium.squares[k]) * self.ratios.relative(key, 1 / stiffness)

    def _sympy(self, value: object) -> sp.Expr:
        return as_sympy(value, self.space.symbols)

    def _unknowns(self, densities: Sparse) -> dict[int, sp.Expr]:
        """The skeleton holds moments over the chord squared, and all times its unit."""

        def square(k: int) -> object:
            return (
                self.equilibrium.squares[k] if self.owners.get(k, (0, "axial"))[1] != "axial" else 1
            )

        values = {
            k: factored(self._sympy(x * square(k)) / self._sympy(self.space.unit))
            for k, x in densities.items()
            if not self.space.vanishes(x)
        }
        return dict(sorted(values.items()))

    def _response_to(self, freedom: int) -> Forces:
        return self._unknowns(
            self.statics.densities({freedom: self.space.load_scales[freedom % 3]})
        )

    def _unit_state(self, state: State) -> Forces:
        """Its redundant is a moment, or the force of a chord or a link."""
        forces, unit = self._unknowns(state.values), sp.S.One
        m, action = self.owners.get(state.cut, (0, "link"))
        if action in ("axial", "link"):
            stem = "c" if action == "link" else f"l_{self.members[m].member.entry.bars.group}"
            unit = self.notation.root(self._sympy(self.equilibrium.squares[state.cut]), stem)
        return {k: factored(x / (unit * forces[state.cut])) for k, x in forces.items()}

    def _are_uncoupled(self, first: Sequence[State], second: Sequence[State]) -> bool:
        stretches = [self.deformations(self._unknowns(state.values)) for state in second]
        forces = (self._unknowns(state.values) for state in first)
        return all(factored(work(own, other)) == 0 for own in forces for other in stretches)

    def _footprints(self) -> dict[int, Footprint]:
        def floats(values: Iterable[sp.Expr]) -> list[float]:
            return [float(self.notation.number(x)) for x in values]

        points, found = list(map(floats, self.layout.points)), {}
        for member, columns in zip(self.members, self.columns, strict=True):
            path, (start, end) = member.path, (points[j] for j in member.member.joints)
            offset = floats(x.xreplace({path.v: path.at(sp.S.Half)}) for x in path.offset)
            middle = [start[0] + offset[0], start[1] + offset[1]]
            for action, k in columns.items():
                x, y, first, last = end_actions(action, end[0] - start[0], end[1] - start[1], 0.5)
                found[k] = Footprint(middle, [(start, (-x, -y, -first)), (end, (x, y, last))])
        for k, reach in self.reaches.items():
            point = points[self.joint_of(k)]
            found[k] = Footprint(point, [(point, floats(reach))])
        return found

    def _require_rigid(self) -> None:
        if self.statics.is_mechanism:
            moving = {freedom // 3 for freedom in self.statics.motion()}
            members = [x.label for x in self.layout.members if not moving.isdisjoint(x.joints)]
            raise InputError(
                "the frame is a mechanism. Add a support or a member, or leave a hinge out.\n"
                f"These members move: {'; '.join(members)}."
            )
        if self.statics.redundancy > MOST_REDUNDANTS:
            raise NoClosedFormError(
                f"it has {self.statics.redundancy} redundants, past the limit of {MOST_REDUNDANTS}."
                " A frame that repeats can be derived for any n."
            )
