"""The proof of each formula: equilibrium, compatibility, the formula itself, and rigidity."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any, NamedTuple, TypeVar

from ....problems.truss.certificate import Certificate, ClaimedFormula
from ....problems.truss.description import Truss
from ....problems.truss.symbolic.cases import Cases, Scope, combined, overlaps
from ....problems.truss.symbolic.geometry import determinant, dot
from ....problems.truss.symbolic.lattice import Polynomial, Region, UndecidedError
from ....problems.truss.symbolic.ring import Value
from ....problems.truss.symbolic.transcript import tree_of
from ....problems.truss.symbolic.vanishing import may_vanish
from .bar import MemberGeometry
from .classes import JointClass, joint_classes
from .identities import DisprovedError, confirm_zero, require_none, total
from .recurrence import Gap, RecurrenceReader, Rows
from .redundancy import confirm_complete, idle_bars, independent, is_row
from .rigidity import confirm_rigid
from .statics import Field, SymbolicStatics
from .sums import Reader

T = TypeVar("T")


@dataclass
class Proof:
    """`failures` says, for each claim that is not proved, which step failed.

    Only a DisprovedError shows that the claim, or the forces behind it, are wrong. `ranges`
    has the whole numbers for which each proved claim is defined and true.
    """

    proved: list[str] = field(default_factory=list)
    failures: dict[str, UndecidedError] = field(default_factory=dict)
    not_rigid: UndecidedError | None = None
    classes: Sequence[JointClass] = ()
    groups: Sequence[str] = ()
    ranges: dict[str, str] = field(default_factory=dict)
    is_of_frame: bool = False

    def __str__(self) -> str:
        lines = [f"{name}: defined and proved for {self.ranges[name]}" for name in self.proved]
        lines += [f"{name}: NOT proved; {fault}" for name, fault in self.failures.items()]
        rigidity = f"NOT proved; {self.not_rigid}" if self.not_rigid else "proved in those ranges"
        return "\n".join([*lines, f"rigidity: {rigidity}"])


def check(truss: Truss, certificate: Certificate) -> Proof:
    """Return what the certificate proves of its claims."""
    proof = Proof(groups=[bars.group for bars in truss.bars], is_of_frame=truss.has_actions)
    try:
        with _step("the layout"):
            checker = _Checker(truss, certificate)
    except UndecidedError as error:
        return Proof(failures=dict.fromkeys(certificate.claims, error), not_rigid=error)
    for name, claim in certificate.claims.items():
        try:
            proof.ranges[name] = checker.confirm(name, claim)
            proof.proved.append(name)
        except UndecidedError as error:
            proof.failures[name] = error
    try:
        with _step("rigidity", is_decisive=False):
            if certificate.order is None:
                raise UndecidedError("no order of elimination was found that repeats")
            confirm_rigid(checker.statics, certificate.order)
    except UndecidedError as error:
        proof.not_rigid = error
    proof.classes = checker.classes
    return proof


def outputs(truss: Truss) -> dict[str, tuple[str, str, str]]:
    """Return the kind, the subject and the load case of each function that can be proved."""
    kinds = {"": truss.displacements, "force_": truss.groups, "reaction_": truss.reactions}
    return {
        f"{kind}{subject}_{case}": (kind, subject, case)
        for kind, subjects in kinds.items()
        for subject, case in product(subjects, truss.loads)
    }


@contextmanager
def _step(name: str, *, is_decisive: bool = True) -> Iterator[None]:
    """Name the step in its failure. A wrong aid to the proof does not make a claim wrong."""
    try:
        yield
    except RecursionError:
        raise UndecidedError(f"{name}: it is nested too deeply") from None
    except UndecidedError as error:
        error.args = (f"{name}: {error}",)
        if isinstance(error, DisprovedError) and not is_decisive:
            raise UndecidedError(*error.args) from None
        raise


class _SolutionTerm(NamedTuple):
    """A term of the true solution: forces and their stretches, times an amount.

    The rows of states that close the `gap` are part of it.
    """

    amount: Cases
    forces: Field
    stretches: Field
    gap: Gap | None = None


class _Checker:
    def __init__(self, truss: Truss, certificate: Certificate) -> None:
        self.truss, self.certificate = truss, certificate
        self.layout = layout = MemberGeometry(truss, spare=2)
        self.algebra, self.lattice = layout.algebra, layout.lattice
        for text in certificate.members:
            layout.instances = Scope(self.algebra, layout.named).where(
                tree_of(text), layout.instances
            )
        if layout.instances.is_empty():
            raise UndecidedError("the certificate is for no instance")
        for entry in truss.elements[len(truss.bars) :]:
            require_none(layout, layout.astray(entry), f"{entry.label} is on no joint")
        self.statics, self._outputs = SymbolicStatics(layout), outputs(truss)
        self.classes = list(joint_classes(self.statics))
        self._known: dict[Hashable, Any] = {}
        self._determinants: list[tuple[Region, Polynomial]] = []  # of flexibilities, so positive

    def confirm(self, name: str, claim: ClaimedFormula) -> str:
        """Return the claim's range in words, or raise UndecidedError."""
        if name not in self._outputs:
            raise UndecidedError("the file has no such output")
        kind, subject, case = self._outputs[name]
        solution = self._once(f"load {case}", partial(self._solution, case))
        rows = self._rows() if self.certificate.loads[case].is_released else None
        if rows:
            rows.forget_sums()
        find = {"": self._displacement, "force_": self._force, "reaction_": self._reaction}[kind]
        count, places = find(subject, solution)
        with _step("the formula"):
            if len(claim.indices) != count:
                raise UndecidedError("it has other indices than the file")
            variables = map(self.algebra.variable, self.layout.of_repeat)
            indices = dict(zip(claim.indices, variables, strict=False))
            reader = self._reader(rows, indices, claim.where)
            require_zero = rows.confirm_zero if rows else partial(confirm_zero, self.layout)
            accepted = self.lattice.everything
            for text in claim.accepts:
                accepted = reader.where(tree_of(text), accepted)
            words = self._in_words(accepted, claim.indices)
            self.statics.sums.divisors.clear()
            for truth in places:
                region = self.lattice.union(part for part, _ in truth)
                shadow = self.lattice.without(region, self.layout.of_joint)
                for part, x, y in overlaps(truth, reader.read(claim.value, shadow)):
                    require_zero(x - y, part)
                accepted -= shadow
            if not accepted.is_empty():
                raise UndecidedError("it accepts whole numbers that the proof does not cover")
            for region, divisor in list(self.statics.sums.divisors):
                self._confirm_not_zero(divisor, region)
        return words

    def _in_words(self, region: Region, indices: Sequence[str]) -> str:
        names = dict(enumerate(self.truss.counters))
        return self.lattice.words(
            region, names | dict(zip(self.layout.of_repeat, indices, strict=False))
        )

    def _confirm_not_zero(self, divisor: Value, region: Region) -> None:
        """A factor that cancels leaves the value right, and yet the function would divide by 0."""
        for factor, _ in divisor.top.factor()[1]:
            doubtful = region
            for part, positive in self._determinants:
                doubtful = doubtful if positive % factor else doubtful - part
            zeros = may_vanish(self.algebra, factor, doubtful)
            require_none(self.layout, zeros, "it may divide by zero")

    def _once(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._known:
            try:
                self._known[key] = compute()
            except UndecidedError as error:
                self._known[key] = error
        if isinstance(known := self._known[key], UndecidedError):
            raise known
        return known  # type: ignore[no-any-return]

    def _states(self) -> list[Field]:
        found, instances = [], self.layout.instances
        with _step("the states of self-stress", is_decisive=False):
            for state in self.certificate.states:
                named = (
                    {state.index: self.algebra.variable(self.layout.spare[0])}
                    if state.index
                    else {}
                )
                rows = f"(1 <= {state.index}) & ({state.index} <= {state.count})" if named else "1"
                domain = Reader(self.statics.sums, named, state.where).where(
                    tree_of(rows), instances
                )
                found.append(self.statics.balanced(state, {}, domain, named))
        return found

    def _independent(self) -> list[Region]:
        states = self._once("states", self._states)
        return self._once("independent", partial(independent, self.statics, states))

    def _rows(self) -> Rows:
        def rows() -> Rows:
            states, new = self._once("states", self._states), self._independent()
            own = [k for k, state in enumerate(states) if is_row(self.statics, state)]
            return Rows(self.statics, [states[k] for k in own], [new[k] for k in own])

        return self._once("rows", rows)

    def _reader(
        self, rows: Rows | None, indices: Mapping[str, Value], where: Mapping[str, str]
    ) -> Reader:
        if rows:
            return RecurrenceReader(rows, indices, where)
        return Reader(self.statics.sums, indices, where)

    def _stretches(self, forces: Field) -> Field:
        return self._once(("stretches", forces), partial(self.statics.stretches, forces))

    def _solution(self, case: str) -> list[_SolutionTerm]:
        """Forces that are in equilibrium and compatible are the true ones, if it is rigid."""
        statics, instances = self.statics, self.layout.instances
        with _step(f"equilibrium under {case}"):
            if (given := self.certificate.loads.get(case)) is None:
                raise UndecidedError("the forces of some bars have no formula")
            forces = statics.balanced(given, statics.loads(case), instances, {})
            parts = [
                _SolutionTerm(
                    [(instances, self.algebra.one)], forces, statics.stretches(forces, case)
                )
            ]
        states = self._once("states", self._states)
        with _step("the count of the redundants", is_decisive=False):
            idle, new = idle_bars(statics, [forces, *states], case), self._independent()
            self._once(f"count {idle}", partial(confirm_complete, statics, states, new, idle))
        with _step(f"compatibility under {case}"):
            single = {x: y for x, y in zip(states, new, strict=True) if not is_row(statics, x)}
            if len(single) != len(given.redundants):
                raise UndecidedError("the certificate has not one redundant for each state")
            parts += [_SolutionTerm([], state, self._stretches(state)) for state in single]
            if rows := self._rows() if given.is_released else None:
                parts = [part._replace(gap=rows.gap(part.stretches)) for part in parts]
                for state, part in product(single, parts):  # the redundants refer to these sums
                    self._work_on(state, part)
            reader = self._reader(rows, {}, given.where)
            for k, text in enumerate(given.redundants, 1):
                amount = self._finite(reader.read(text, instances), parts[1:], single)
                parts[k] = parts[k]._replace(amount=amount)
            if rows and rows.has_sums(x for part in parts for _, x in part.amount):
                raise UndecidedError("a redundant holds a sum that is no work of a state")
            for state in single if rows else states:
                for region, gap in self._work(state, parts):
                    confirm_zero(self.layout, gap, region)
        return parts

    def _finite(
        self, amount: Cases, states: Sequence[_SolutionTerm], new: Mapping[Field, Region]
    ) -> Cases:
        """A redundant may divide by the flexibilities' determinant, which is positive."""
        with suppress(UndecidedError):
            return self.statics.finite(amount)
        instances, one = self.layout.instances, self.algebra.one
        entries: list[tuple[Region, tuple[Value, ...]]] = [(instances, ())]
        for first, second in product(states, states):
            absent = [(instances - new[first.forces], one)] * (first is second)
            work = [*self._work_on(first.forces, second), *absent]
            cases = total(work, instances, self.algebra.zero)
            entries = [(region, (*x, y)) for region, x, y in overlaps(entries, cases)]
        for region, x, flat in overlaps(amount, entries):
            matrix = [flat[k :: len(states)] for k in range(len(states))]
            self._determinants.append((region, positive := determinant(matrix).top))
            self.statics.finite([(region, Value(self.algebra, positive, x.bottom))])
        return amount

    def _work_on(self, forces: Field, part: _SolutionTerm) -> Cases:
        key = "work", forces, part.stretches
        work = self._once(key, partial(self.statics.work, forces, part.stretches))
        if part.gap and (weight := self._rows().gap(self._stretches(forces))):
            taken = self._rows().between(weight, part.gap, forces.domain)
            return combined(work, taken, Value.__sub__)
        return work

    def _work(self, forces: Field, parts: Sequence[_SolutionTerm]) -> Cases:
        terms = (combined(x.amount, self._work_on(forces, x), Value.__mul__) for x in parts)
        return total((term for each in terms for term in each), forces.domain, self.algebra.zero)

    def _density(self, position: int, parts: Sequence[_SolutionTerm], domain: Region) -> Cases:
        terms: Cases = []
        for amount, forces, _, gap in parts:
            terms += combined(amount, forces.values[position], Value.__mul__)
            if gap:
                shares = [state.values[position] for state in self._rows().states]
                taken = self._rows().weighted(shares, gap)
                terms += [(region, -x * taken) for region, x in amount]
        return total(terms, domain, self.algebra.zero)

    def _unit_load(self, name: str) -> Field:
        with _step(f"equilibrium under a force along {name}", is_decisive=False):
            if (given := self.certificate.unit_loads.get(name)) is None:
                raise UndecidedError("the forces of some bars have no formula")
            loads = self.statics.at_joints([self.truss.displacements[name]], self.algebra.one)
            return self.statics.balanced(given, loads, self.layout.instances, {})

    def _displacement(self, name: str, parts: Sequence[_SolutionTerm]) -> tuple[int, list[Cases]]:
        forces, entry = (
            self._once(f"unit {name}", partial(self._unit_load, name)),
            self.truss.displacements[name],
        )
        with _step("the Maxwell-Mohr sum", is_decisive=False):
            if entry.loops:
                raise UndecidedError("the displacement is of several joints")
            along = self.layout.vector(entry, entry.vector)
            sizes = [(region, self.algebra.root(dot(x, x), region)) for region, x in along]
            return 0, [combined(self._work(forces, parts), sizes, Value.__truediv__)]

    def _force(self, group: str, parts: Sequence[_SolutionTerm]) -> tuple[int, list[Cases]]:
        entries = [k for k in self.truss.groups[group] if self.layout.runs(self.truss.bars[k])]
        counts = {len(self.truss.bars[k].loops) for k in entries}
        densities = (
            self._density(k, parts, self.layout.region(self.truss.bars[k])) for k in entries
        )
        return counts.pop() if len(counts) == 1 else -1, [
            combined(each, self.statics.lengths[k], Value.__mul__)
            for k, each in zip(entries, densities, strict=True)
        ]

    def _reaction(self, name: str, parts: Sequence[_SolutionTerm]) -> tuple[int, list[Cases]]:
        """A reaction is that of all the supports at its joint."""
        position, axis = self.truss.reactions[name]
        entry, found = self.truss.elements[position], []
        for meeting in self.layout.meetings(entry):
            terms = [
                (region, x * link.direction[axis])
                for k, (footing, link) in enumerate(self.statics.links, len(self.truss.bars))
                if footing.joints == meeting.joints and not self.statics.is_spring(link)
                for region, x in self._density(k, parts, footing.region)
            ]
            found.append(total(terms, meeting.region, self.algebra.zero))
        return len(entry.loops), found
