"""A family of frames as the skeleton's own kind of structure.

Each action of a member becomes a spring between its joints, with the flexibility that Mohr's
integral gives. A load along a member becomes forces at its joints, and a misfit of each spring.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import Tree, as_number, exact, names_in, to_sympy
from ...problems.frame.description import (
    ROTATION,
    Frame,
    MemberLoad,
    Members,
    Pair,
    Skeleton,
    whole,
)
from ...problems.frame.layout import Member
from ...problems.truss.description import BarLoads, Bars, JointVectors, Springs, Vector
from ...problems.truss.symbolic.transcript import text_of, tree_of
from ..algebra.field import atoms_of
from ..algebra.shortening import factored
from ..skeleton.space import EA, P
from .actions import actions_of, with_actions
from .member import MemberStatics
from .notation import Notation
from .ratios import Ratios


class Lowering:
    """In the `skeleton`, flexibilities are over the reference, and all named steps are parameters.

    Its own P and EA are 1. `restored` has the file's symbols that were renamed to make room.
    """

    def __init__(self, frame: Frame, notation: Notation) -> None:
        self.frame, self.notation = frame, notation
        self.members = [
            MemberStatics(self._typical(k, x), notation) for k, x in enumerate(frame.members)
        ]
        self.ratios = Ratios(self.members, notation, is_redundant=True)
        taken = (x for x in frame.parameters if x.name in (P.name, EA.name))
        self.renamed = {x: notation.steps.symbol(f"{x}_0", **x.assumptions0) for x in taken}
        self.restored = {new: old for old, new in self.renamed.items()} | {
            P: sp.S.One,
            EA: sp.S.One,
        }
        self._units = {name: x.xreplace(self.renamed) for name, x in frame.skeleton.units.items()}
        skeleton, self.origins = with_actions(frame, is_diagonal=True)
        self.skeleton = self._lowered(skeleton)

    def _typical(self, position: int, entry: Members) -> Member:
        """Return the member that all repeats of an entry are copies of, starting at the origin."""
        start, end = map(self._point, entry.bars.points)

        def from_start(point: Sequence[sp.Expr]) -> Pair:
            return factored(point[0] - start[0]), factored(point[1] - start[1])

        chord, centre = from_start(end), entry.centre and from_start(entry.centre)
        own = sp.Tuple(*chord, *(centre or ()), entry.rise or 0, *entry.stiffness.values())
        if any(symbol.is_integer for symbol in own.free_symbols):
            raise NoClosedFormError(
                f"the shape or the stiffness of {entry.bars.label} changes with n or an index. "
                "For any n, the members of an entry must be alike."
            )
        return Member(
            position, (), (0, 1), (sp.S.Zero, sp.S.Zero), chord, replace(entry, centre=centre)
        )

    def _point(self, vector: Vector) -> list[sp.Expr]:
        parts = [sp.S.Zero, sp.S.Zero]
        for (axis, unit), tree in vector.items():
            number = as_number(to_sympy(tree, {name: whole(name) for name in names_in(tree)}))
            parts[axis] += number * self.frame.skeleton.units[unit]
        return parts

    def _lowered(self, skeleton: Skeleton) -> Skeleton:
        bars = tuple(map(self._with_stiffness, skeleton.bars, self.origins))
        springs = tuple(map(self._spring, skeleton.springs))
        loads, moves, misfits = {}, {}, {}
        for case, own in self.frame.loads.items():
            loads[case] = (*skeleton.loads[case], *(x for load in own for x in self._at_ends(load)))
            moves[case] = tuple(map(self._relative_move, skeleton.moves[case]))
            misfits[case] = tuple(x for load in own for x in self._misfits(load, bars))
        steps = self.notation.steps.where
        values = {self.renamed.get(x, x): value for x, value in skeleton.general_values.items()}
        values |= {
            x: self.notation.written_out(x).xreplace(skeleton.general_values).evalf(600)
            for x in steps
        }
        return replace(
            skeleton,
            bars=bars,
            springs=springs,
            loads=loads,
            moves=moves,
            bar_loads=misfits,
            curves={},
            units=self._units,
            parameters={x.name: float(value) for x, value in values.items()},
            parameter_symbols={x.name: x for x in values},
            general_values=values,
            limits={},
            assumed=tuple(x.xreplace(self.renamed) for x in skeleton.assumed),
        )

    def _summed(self, member: MemberStatics, integral: Callable[[str], sp.Expr]) -> sp.Expr:
        weights = ((key, self.ratios.relative(key, x)) for key, x in member.compliances.items())
        return factored(sp.Add(*(weight * integral(key) for key, weight in weights)))

    def _with_stiffness(self, bars: Bars, origin: int) -> Bars:
        member = self.members[origin]
        for pair in combinations(actions_of(member.member.entry, is_diagonal=True), 2):
            if (
                self._summed(member, partial(member.flexibility, first=pair[0], second=pair[1]))
                != 0
            ):
                raise NoClosedFormError(
                    f"for any n, {bars.label} must be the same from both ends, and straight or "
                    "hinged at both. Divide it, or give the number of its repeats."
                )
        if bars.is_rigid:
            return bars
        own = self._summed(member, lambda key: member.flexibility(key, bars.action, bars.action))
        number, unit = factored(1 / (own * moment_unit(member, bars.action) ** 2)).as_coeff_Mul()
        return replace(bars, multiple=_tree(abs(number)), unit=self._unit(unit * sp.sign(number)))

    def _spring(self, springs: Springs) -> Springs:
        key = "rotational" if (ROTATION, "") in springs.direction else "spring"
        flexibility = self.ratios.relative(key, 1 / self.frame.skeleton.units[springs.unit])
        return replace(springs, unit=self._unit(1 / flexibility))

    def _relative_move(self, move: JointVectors) -> JointVectors:
        units, reference = self.frame.skeleton.units, self.ratios.reference
        return replace(
            move,
            vector={
                (axis, self._unit(units[x] / reference)): tree
                for (axis, x), tree in move.vector.items()
            },
        )

    def _at_ends(self, load: MemberLoad) -> Iterator[JointVectors]:
        bars = self.frame.members[load.members].bars
        start, end = self.members[load.members].ends([load])
        for point, force in zip(bars.points, (start, [-x for x in end]), strict=True):
            if vector := self._vector(force):
                yield JointVectors(load.label, bars.loops, load.when, (point,), vector)

    def _misfits(self, load: MemberLoad, entries: Sequence[Bars]) -> Iterator[BarLoads]:
        member = self.members[load.members]
        for k, bars in enumerate(entries):
            if self.origins[k] == load.members:
                gap = self._summed(
                    member, partial(member.load_term, action=bars.action, loads=[load])
                )
                gap += member.free_gap(bars.action, [load]) / self.ratios.reference
                if vector := self._vector([gap * moment_unit(member, bars.action)]):
                    yield BarLoads(load.label, bars.loops, load.when, bars.points, k, True, vector)

    def _vector(self, parts: Iterable[sp.Expr]) -> Vector:
        """Part each component into units, with coefficients in the whole numbers."""
        found: dict[tuple[int, str], sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for axis, part in enumerate(map(factored, parts)):
            wholes = [symbol for symbol in part.free_symbols if symbol.is_integer]
            if any(x.has(*wholes) and not x.free_symbols <= set(wholes) for x in atoms_of(part)):
                raise NoClosedFormError("a load mixes an index and a parameter in one function.")
            for term in sp.Add.make_args(sp.expand(part) if wholes else part) if part != 0 else ():
                constant, varying = (
                    term.as_independent(*wholes, as_Add=False) if wholes else (term, 1)
                )
                number, unit = constant.as_coeff_Mul()
                found[axis, self._unit(unit)] += number * varying
        return {slot: _tree(x) for slot, x in found.items()}

    def _unit(self, value: sp.Expr) -> str:
        value = value.xreplace(self.renamed)
        name = "" if value == 1 else str(value)
        self._units[name] = value
        return name


def moment_unit(member: MemberStatics, action: str) -> sp.Expr:
    """Return the moment for which the skeleton's unknown is 1."""
    return sp.S.One if action == "axial" else sum(x**2 for x in member.path.chord)


def _tree(value: sp.Expr) -> Tree:
    return exact(Fraction(value.p, value.q)) if value.is_Rational else tree_of(text_of(value))
