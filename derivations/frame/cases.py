"""The results of one frame under one load case."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from math import prod

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.frame.description import ROTATION, MemberLoad, S, whole
from ...problems.truss.description import Entry, JointVectors
from ..algebra.shortening import factored, length
from ..algebra.tidying import piecewise
from ..records.formula import Argument, Condition, Formula
from ..records.sizes import largest, magnitude
from .outputs import UNTOLD, CaseWriter, Repeats, stretch_of
from .sections import Sections, SectionWriter
from .single import Forces, OneFrame, combined, work

_ALWAYS_EXPLICIT = 20  # signs, up to which a result is not left in the redundants

_ByIndices = Mapping[tuple[int, ...], sp.Expr]


class LoadCase:
    """`forces` has the true unknowns, in the named redundants."""

    def __init__(self, solver: OneFrame, case: str) -> None:
        self.solver, self.case, self.layout = solver, case, solver.layout
        self.loads: dict[int, list[MemberLoad]] = defaultdict(list)
        for m, load in self.layout.loads(case):
            self.loads[m].append(load)
        self._applied = solver.at_joints(
            self.layout.skeleton.vectors(solver.frame.skeleton.loads[case], ())
        )
        self._imposed = solver.imposed(case, self.loads)
        self._gaps = combined([(1, self._imposed), (1, solver.load_gaps(self.loads))])
        self._limit_gaps = solver.load_gaps(self.loads, is_limit=True) if solver.idle else {}
        self._released = solver.released([*self._applied, *self._from_members()])
        self.explicit: dict[sp.Expr, sp.Expr] = {}
        self.best = cache(self._best)
        self.steps = solver.notation.steps.copy()  # which by now has all integrals and ratios
        self._solve()

    def _solve(self) -> None:
        solver = self.solver
        if any(factored(work(solver.forces[j], self._imposed)) != 0 for j in solver.idle):
            raise NoClosedFormError(
                "it would change the length of members that are held and do not stretch. "
                "Give them EA."
            )
        self.forces, self.redundants = self._released, dict[int, sp.Expr]()
        for equations, gaps in ((solver.equations, self._gaps), (solver.limit, self._limit_gaps)):
            found = equations.solve(
                partial(self._gap, self.forces, gaps), self.steps, self.explicit
            )
            added = ((x, solver.forces[j]) for j, x in found.items())
            self.forces, self.redundants = (
                combined([(1, self.forces), *added]),
                self.redundants | found,
            )

    def formulas(self, writer: CaseWriter, unsolved: dict[str, str]) -> Iterator[Formula]:
        frame, layout = self.solver.frame, self.layout
        self.sections = [self._sections(m) for m in range(len(layout.members))]
        reactions = {stem: self._reactions(*place) for stem, place in frame.reactions.items()}
        forces, moments = (
            [x for _, own in self._applied for x in own[:2]],
            [own[2] for _, own in self._applied],
        )
        for stem, values in reactions.items():
            (moments if frame.reactions[stem][1] == ROTATION else forces).extend(values.values())
        size = self.steps.let(
            "size", largest([x.path.size for x in self.solver.members]), positive=True
        )
        precision = writer.precision_of_forces(self.sections, forces, moments, size)
        for name, entry in frame.probes.items():
            yield self._displacement(writer, name, entry)
        for stem, (position, axis) in frame.reactions.items():
            value, repeats = _picked(reactions[stem], frame.skeleton.elements[position], "support")
            yield writer.reaction(
                stem, axis, value, precision.times(size if axis == ROTATION else 1), repeats
            )
        stretch = stretch_of(self.sections)
        for group, positions in frame.skeleton.groups.items():
            own = [(x.indices, m) for m, x in enumerate(layout.members) if x.position in positions]
            if len(dict(own)) < len(own) or len({len(indices) for indices, _ in own}) > 1:
                unsolved[f"the forces of {group}"] = UNTOLD
                continue
            for quantity in frame.quantities(group) if own else ():
                values = {indices: self.sections[m].along[quantity] for indices, m in own}
                value, repeats = _picked(values, frame.members[positions[0]].bars, "member")
                scaled = precision.times(size if quantity == "moment" else 1)
                yield writer.along(quantity, group, value, scaled, stretch, repeats)

    def _from_members(self) -> Iterator[tuple[int, Sequence[sp.Expr]]]:
        for m, loads in self.loads.items():
            start, end = self.solver.members[m].ends(loads)
            first, last = self.layout.members[m].joints
            yield from ((first, start), (last, [-x for x in end]))

    def _gap(self, forces: Forces, gaps: Forces, j: int) -> sp.Expr:
        solver = self.solver
        return solver.notation.short(
            work(solver.stretches[j], forces) + work(solver.forces[j], gaps)
        )

    def _best(self, value: sp.Expr, by: tuple[sp.Basic, ...] = ()) -> sp.Expr:
        """Return it in the redundants, or with them put in where that is about as short."""
        short, own = self.solver.notation.short, value.free_symbols & set(self.redundants.values())
        own &= self.steps.where.keys()
        named = short(value, (*own, *by))
        if not own or not own <= self.explicit.keys():
            return named
        explicit = short(value.xreplace(self.explicit), by)
        return explicit if length(explicit) <= max(_ALWAYS_EXPLICIT, length(named)) else named

    def _sections(self, m: int) -> Sections:
        member = self.layout.members[m]
        own = "_".join([member.entry.bars.group, *map(str, member.indices)])
        first, last = (
            self.layout.joint_name(j) or f"{own}_{end}" for end, j in enumerate(member.joints)
        )
        amounts = {
            action: self.forces.get(k, sp.S.Zero) for action, k in self.solver.columns[m].items()
        }
        writer = SectionWriter(self.solver.members[m], (first, last), self.steps, self.best)
        return writer.write(amounts, [(sp.S.One, load) for load in self.loads.get(m, ())])

    def _reactions(self, position: int, axis: int) -> _ByIndices:
        """A reaction is that of all the supports at its joint."""
        solver, found = self.solver, {}
        for indices, joint in self.layout.skeleton.places(solver.frame.skeleton.elements[position]):
            links = (k for k in solver.reaches if solver.joint_of(k) == joint)
            shares = {k: solver.reaches[k][axis] for k in links if solver.equilibrium.is_support(k)}
            found[indices] = self.best(work(shares, self.forces))
        return found

    def _displacement(self, writer: CaseWriter, name: str, entry: JointVectors) -> Formula:
        """By the reduction theorem, the unit force may act on the released frame."""
        solver, skeleton, values, terms = self.solver, self.layout.skeleton, {}, []
        stiffnesses = sp.Tuple(*(x for own in solver.frame.members for x in own.stiffness.values()))
        by = tuple(sp.ordered(stiffnesses.free_symbols - {S})) * (not solver.states)
        probes = solver.at_joints(skeleton.vectors([entry], ()))
        for (indices, _), (joint, along) in zip(skeleton.places(entry), probes, strict=True):
            norm = sp.sqrt(factored(sum(x**2 for x in along)))
            unit = solver.released([(joint, [x * solver.ratios.reference / norm for x in along])])
            pairs = (solver.deformations(unit), self.forces), (unit, self._gaps)
            values[indices] = self.best(sp.Add(*(work(*pair) for pair in pairs)), by)
            terms += [
                factored(x) * self.best(y[k]) for own, y in pairs for k, x in own.items() if k in y
            ]
        value, repeats = _picked(values, entry, "joint")
        precision = writer.precision(list(values.values()), sp.Add(*map(magnitude, terms)))
        return writer.displacement(name, value, precision, repeats)


def _picked(values: _ByIndices, entry: Entry, what: str) -> tuple[sp.Expr, Repeats]:
    """Return the value of the repeat that the indices pick."""
    symbols = list(map(whole, entry.index_names))
    tests = [sp.And(*map(sp.Eq, symbols, own)) for own in values]
    columns = list(zip(*values, strict=True))
    indices = [
        Argument(symbol, f"index of the {what}", at_least=min(own), at_most=max(own))
        for symbol, own in zip(symbols, columns, strict=True)
    ]
    is_full = len(values) == prod(max(own) - min(own) + 1 for own in columns)
    conditions = (
        [] if is_full else [Condition(sp.Or(*tests), symbols[-1], f"there is no such {what}")]
    )
    cases = list(zip(values.values(), [*tests[:-1], sp.true], strict=True))
    return piecewise(cases if len(set(values.values())) > 1 else cases[-1:]), Repeats(
        indices, conditions
    )
