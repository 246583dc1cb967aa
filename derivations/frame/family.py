"""A family of frames, by the skeleton's induction and recurrences."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import as_condition, to_sympy
from ...problems.frame.description import ROTATION, Frame, MemberLoad, Skeleton, whole
from ...problems.truss.description import AXES, Entry
from ..algebra.elimination import Elimination
from ..algebra.field import as_sympy
from ..algebra.shortening import factored, replaced, shortened
from ..algebra.tidying import piecewise
from ..progress import announce
from ..records.definitions import Definitions
from ..records.formula import LARGEST_INTEGER, Argument, Derivation, Evidence, Formula
from ..records.sizes import largest, magnitude
from ..records.tridiagonal import Tridiagonal
from ..skeleton.equilibrium import Equilibrium
from ..skeleton.force_method import ForceMethod
from ..skeleton.gauss import factorised
from ..skeleton.induction import Induction, induction
from ..skeleton.mohr import ForceGroup, Mohr
from ..skeleton.notation import Notation as SkeletonNotation
from ..skeleton.notation import real_shape
from ..skeleton.repeats import IndexRange, common_indices, index_arguments
from ..skeleton.samples import Source
from ..skeleton.space import Space
from ..truss import outputs as of_bars
from ..truss.certificate import certificate
from .actions import BendingMember
from .by_index import ByIndex, Point, Span
from .chain import FrameChain, are_close, number_at
from .lowering import Lowering, moment_unit
from .notation import Notation
from .outputs import CaseWriter, Repeats, parameters, stretch_of
from .sections import Sections, SectionWriter
from .steps import family_steps

_Amounts = dict[str, tuple[sp.Expr, sp.Expr]]  # by action: a unit, and a density
_TURN_DIVISOR = 100  # of M l/EI, for about the least rotation that a loaded member has
_SHORT_SIZES = 6  # values of n at which the special members near the two ends may meet
_CURVES = 'for any n, a displacement has no `for`. Name each joint, as in at = [0, "n*h"].'


class Claims(NamedTuple):
    """What the checker of proofs is asked to confirm, and which of it each function rests on."""

    skeleton: Skeleton
    derivation: Derivation
    rests_on: dict[str, list[str]]


def derive_family(frame: Frame) -> Derivation:
    lowering = Lowering(frame, Notation(frame))
    _require_stretching(lowering.skeleton)
    mohr = Mohr(SkeletonNotation(induction(lowering.skeleton, BendingMember())))
    as_proved = ForceMethod(mohr, FrameChain)
    claims = Claims(lowering.skeleton, _as_bars(as_proved), {})
    chain = as_proved.released if isinstance(as_proved.released, FrameChain) else None
    method = ForceMethod(mohr, lambda _: chain) if chain else as_proved
    if chain:
        chain.is_closing = True
    formulas: list[Formula] = []
    unsolved = dict.fromkeys(frame.skeleton.curves, _CURVES)
    for case in frame.loads:
        announce(f"solving the load case {case}")
        try:
            formulas += _FamilyCase(lowering, method, case, claims.rests_on, unsolved).formulas()
        except NoClosedFormError as error:
            unsolved[f"load case {case}"] = str(error)
    return Derivation(
        frame.name,
        formulas,
        title=frame.title,
        source=frame.source,
        steps=list(family_steps(lowering, method)),
        unsolved=unsolved,
        certificate=claims if claims.derivation.certificate else None,
    )


def _require_stretching(skeleton: Skeleton) -> None:
    equations = Equilibrium(space := Space(skeleton, BendingMember()), (skeleton.n_min + 5,))
    rigid = [k for k in equations.columns if not equations.readiness(k)]
    if free := Elimination(equations.rows(rigid), rigid, space.vanishes).kernel():
        label = skeleton.elements[equations.elements[min(free[0])].entry].label
        raise NoClosedFormError(
            f"the axial force in {label} is left open, since it does not stretch. For any n, "
            "give such members EA."
        )


def _as_bars(method: ForceMethod) -> Derivation:
    """Return the skeleton's own results, with the recurrence as it stands."""
    truss, formulas = method.mohr.truss, []
    tasks: list[tuple[Callable[[ForceMethod, str, str], Formula], str]] = [
        *((of_bars.displacement, name) for name in truss.displacements),
        *((of_bars.force, group) for group in truss.groups),
        *((of_bars.reaction, name) for name in truss.reactions),
    ]
    for (derive, name), case in product(tasks, truss.loads):
        with suppress(NoClosedFormError):
            formulas.append(derive(method, name, case))
    return Derivation(truss.name, formulas, certificate=certificate(method))


class _FamilyCase:
    """The skeleton writes into a draft, from which the frame's own steps go on."""

    def __init__(
        self,
        lowering: Lowering,
        method: ForceMethod,
        case: str,
        rests_on: dict[str, list[str]],
        unsolved: dict[str, str],
    ) -> None:
        self.lowering, self.frame, self.case = lowering, lowering.frame, case
        self.method, self.mohr, self.notation = method, method.mohr, method.mohr.notation
        self._rests_on, self._unsolved, self._load = rests_on, unsolved, Source("load", case)
        self._redundants, _, draft = method.redundants(self._load)
        self.draft = draft.copy()
        self._restored = lowering.restored | {whole("n"): self.notation.n}

    def formulas(self) -> Iterator[Formula]:
        frame, skeleton = self.frame, self.lowering.skeleton
        displacements = {
            name: self.method.displacement(self._load, Source("unit", name), self.draft)[0]
            for name in skeleton.displacements
        }
        reactions = {stem: self._reaction(*place) for stem, place in frame.reactions.items()}
        members = dict(self._members())
        loss = self._loss()
        writer = self._writer()
        for name, value in displacements.items():
            yield self._finished(self._displacement(writer, name, value, loss), [name])
        size = writer.steps.let(
            "size", largest([x.path.size for x in self.lowering.members]), positive=True
        )
        forces, moments = self._loads()
        for stem, (own, value, repeats) in reactions.items():
            position, axis = frame.reactions[stem]
            entry = frame.skeleton.elements[position]
            value = self._final(writer.steps, entry, entry.index_names)(self._plain(value))
            extra = ([*forces, value], moments) if axis != ROTATION else (forces, [*moments, value])
            precision = writer.precision_of_forces([], *extra, size, loss).times(
                size if axis == ROTATION else 1
            )
            yield self._finished(
                writer.reaction(stem, axis, value, precision, repeats), [f"reaction_{own}"]
            )
        for group, (names, entries) in members.items():
            sections = [
                self._sections(writer.steps, k, names, amounts) for k, amounts in entries.items()
            ]
            ranges = [IndexRange(self.notation, frame.members[k].bars, names) for k in entries]
            repeats = Repeats(*index_arguments(self.notation, ranges, names, "member"))
            precision = writer.precision_of_forces(sections, forces, moments, size, loss)
            tests = [*(own.holds for own in ranges[:-1]), sp.true]
            claims = sorted(
                {f"force_{group}_{action}" for amounts in entries.values() for action in amounts}
            )
            for quantity in frame.quantities(group):
                value = piecewise(
                    [(x.along[quantity], holds) for x, holds in zip(sections, tests, strict=True)]
                )
                scaled = precision.times(size if quantity == "moment" else 1)
                yield self._finished(
                    writer.along(quantity, group, value, scaled, stretch_of(sections), repeats),
                    claims,
                )

    def _density(self, group: ForceGroup, names: tuple[str, ...]) -> sp.Expr:
        sources = zip((self._load, *self.method.states), (1, *self._redundants), strict=True)
        density = self.method.released.density
        return sp.Add(*(x * density(group, source, self.draft, names) for source, x in sources))

    def _reaction(self, position: int, axis: int) -> tuple[str, sp.Expr, Repeats]:
        entry = self.frame.skeleton.supports[position - len(self.frame.members)]
        name, names = f"{entry.name}_{AXES[axis]}", entry.index_names
        ranges = [IndexRange(self.notation, entry, names)]
        return (
            name,
            self._density(name, names),
            Repeats(*index_arguments(self.notation, ranges, names, "support")),
        )

    def _members(self) -> Iterator[tuple[str, tuple[tuple[str, ...], dict[int, _Amounts]]]]:
        """Yield each group's indices, and the amount of each action of each of its entries."""
        skeleton, origins = self.lowering.skeleton, self.lowering.origins
        for group in self.frame.skeleton.groups:
            entries: dict[int, _Amounts] = {}
            present = [
                k for k in self.mohr.entries if self.frame.members[origins[k]].bars.group == group
            ]
            try:
                names = common_indices(
                    self.method, [k for k in present if skeleton.bars[k].action == "axial"]
                )
                for k in present:
                    action, sample = skeleton.bars[k].action, self.mohr.classes.largest_sample(k)
                    multiple = as_sympy(
                        self.mohr.classes.relative_length(sample, sample.by_entry[k][0]), ()
                    )
                    unit = moment_unit(self.lowering.members[origins[k]], action) / multiple
                    entries.setdefault(origins[k], {})[action] = (unit, self._density(k, names))
            except NoClosedFormError as error:
                self._unsolved[f"the forces of {group} under {self.case}"] = str(error)
                continue
            yield group, (names, entries)

    def _loss(self) -> sp.Expr | None:
        """Return by how much a recurrence that is solved numerically may amplify rounding.

        That is greatest for redundants that are alike in all cells, or that alternate.
        """
        chain = self.method.released
        if not (
            isinstance(chain, FrameChain) and sp.Tuple(*self.draft.where.values()).has(Tridiagonal)
        ):
            return None
        count = chain.equations.cell_count()
        middle = {chain.t: sp.floor((count + 1) / 2)}
        own, *others = (
            chain.equations.matrix(k).xreplace(middle) for k in range(chain.cells.reach + 1)
        )
        losses = []
        for sign in (1, -1):
            row_sum = sum(
                (sign**k * (x + x.T) for k, x in enumerate(others, 1)),
                own + sp.diag(*own.diagonal()) / count**2,
            )
            reduced, _ = factorised(partial(_entry, row_sum), range(own.rows), self.draft)
            losses += [own[j, j] / magnitude(reduced[j, j]) for j in range(own.rows)]
        return self.draft.let("loss", largest(losses), positive=True)

    def _plain(self, value: sp.Expr) -> sp.Expr:
        return replaced(sp.S(value), self._restored)

    def _final(
        self, steps: Definitions, entry: Entry, names: tuple[str, ...]
    ) -> Callable[[sp.Expr], sp.Expr]:
        """Return what gives a value along an entry its final form, in the file's symbols."""
        tidy = self._tidier(entry, names)

        def final(value: sp.Expr) -> sp.Expr:
            value = self._plain(tidy(replaced(value, self.lowering.renamed)))
            self._take_over(steps)
            return value

        return final

    def _tidier(self, entry: Entry, names: tuple[str, ...]) -> Callable[[sp.Expr], sp.Expr]:
        chain, n = self.method.released, self.notation.n
        closed = chain.closed_in(self.draft) if isinstance(chain, FrameChain) else None
        tidy = closed.tidy if closed else shortened
        if len(names) > 1 or entry.when != 1:
            return lambda value: value if value.has(sp.Piecewise) else tidy(value)
        # What is solved numerically is equal only to itself.
        numerical = (x for x, own in self.draft.where.items() if own.has(Tridiagonal, sp.Sum))
        where = self.draft.where | {x: sp.log(sp.prime(k)) for k, x in enumerate(numerical, 1)}

        def agree(first: sp.Expr, second: sp.Expr, point: Point) -> bool:
            x, y = (number_at(value, point, self.mohr, where) for value in (first, second))
            return bool(x.is_finite and are_close([y], [x]))

        limits = IndexRange(self.notation, entry, names).limits or [[sp.S.Zero] * 2]
        first = self.frame.skeleton.n_min
        assert isinstance(self.mohr.induction, Induction)
        sizes = range(first, max(first, self.mohr.induction.settled) + _SHORT_SIZES)
        return ByIndex(
            Span(n, sizes, whole(names[0] if names else "no index"), *limits[0]), tidy, agree
        )

    def _take_over(self, steps: Definitions) -> None:
        """Add the names that the skeleton has given since."""
        steps.taken |= self.draft.taken
        for symbol, value in (self.notation.roots.where | self.draft.where).items():
            if symbol not in steps.where:
                steps.where[symbol] = self._plain(value)

    def _writer(self) -> CaseWriter:
        notation, induction = self.lowering.notation, self.mohr.induction
        steps = notation.steps.copy()
        self._take_over(steps)
        last = min(self.draft.n_max, induction.n_max or LARGEST_INTEGER)
        n = Argument(
            self.notation.n, "size of the frame", at_least=self.frame.skeleton.n_min, at_most=last
        )
        shape = real_shape(Space(self.frame.skeleton, BendingMember()))
        conditions = [*self.notation.rigidity, *shape, *notation.conditions.values()]
        conditions += [
            replace(x, holds=self._plain(x.holds), argument=self._blamed(x.argument))
            for x in self.draft.conditions
        ]
        ratios = self.lowering.ratios.named.values()
        return CaseWriter(
            self.frame, self.case, steps, ratios, ([n], parameters(self.frame)), conditions
        )

    def _blamed(self, symbol: sp.Symbol) -> sp.Symbol:
        own = self._restored.get(symbol, symbol)
        return own if own in self.frame.parameters else self.notation.n

    def _loads(self) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """Return the sizes of the forces and the couples that load the skeleton."""
        skeleton, forces, moments = self.lowering.skeleton, list[sp.Expr](), list[sp.Expr]()
        for axis, unit in (slot for entry in skeleton.loads[self.case] for slot in entry.vector):
            (moments if axis == ROTATION else forces).append(self._plain(skeleton.units[unit]))
        for misfit in skeleton.bar_loads[self.case]:  # as the moment that would undo it
            bars, origin = skeleton.bars[misfit.bars], self.lowering.origins[misfit.bars]
            stiffness = skeleton.units[bars.unit] * moment_unit(
                self.lowering.members[origin], bars.action
            )
            held = (factored(skeleton.units[x] * stiffness) for _, x in misfit.vector)
            moments.extend(map(self._plain, held if bars.action != "axial" else ()))
        return forces, moments

    def _displacement(
        self, writer: CaseWriter, name: str, value: sp.Expr, loss: sp.Expr | None
    ) -> Formula:
        """Its natural size is what the loads do to one member."""
        square = self.notation.squared_length(self.lowering.skeleton.displacements[name].vector)
        reference, size = self.lowering.ratios.reference, self.lowering.members[0].path.size
        value = reference * self._plain(value / sp.sqrt(square))
        forces, moments = self._loads()
        moment = largest([*(size * magnitude(x) for x in forces), *map(magnitude, moments)])
        turn = reference * moment / _TURN_DIVISOR
        natural = largest([magnitude(value), turn * (1 if name in self.frame.rotations else size)])
        return writer.displacement(name, value, writer.precision([value], natural, loss), Repeats())

    def _sections(
        self, steps: Definitions, position: int, names: tuple[str, ...], amounts: _Amounts
    ) -> Sections:
        bars = self.frame.members[position].bars
        symbols = {"n": self.notation.n} | dict(
            zip(bars.index_names, map(whole, names), strict=True)
        )
        renamed = {whole(name): symbol for name, symbol in symbols.items()}

        def shared(load: MemberLoad) -> tuple[sp.Expr, MemberLoad]:
            holds = (
                sp.true if load.when == bars.when else as_condition(to_sympy(load.when, symbols))
            )
            place = None if load.place is None else load.place.xreplace(renamed)
            own = replace(
                load, amounts=tuple(x.xreplace(renamed) for x in load.amounts), place=place
            )
            return sp.Piecewise((1, holds), (0, True)), own

        loads = [shared(load) for load in self.frame.loads[self.case] if load.members == position]
        values = {action: unit * self._plain(x) for action, (unit, x) in amounts.items()}
        ends, best = (f"{bars.group}_0", f"{bars.group}_1"), self._final(steps, bars, names)
        return SectionWriter(self.lowering.members[position], ends, steps, best).write(
            values, loads
        )

    def _finished(self, formula: Formula, claims: Sequence[str]) -> Formula:
        self._rests_on[formula.name] = [f"{name}_{self.case}" for name in claims]
        fits = (fit.unused_terms for fit in self.mohr.induction.accepted if fit.unused_terms)
        evidence = Evidence.fitted(min(fits))
        if sp.Tuple(*formula.definitions_for(formula.expression).values()).has(Tridiagonal):
            evidence = Evidence.numerical(
                f"{self.draft.method}, to 1e-9; its terms are {evidence.text}"
            )
        return replace(formula, evidence=evidence)


def _entry(matrix: sp.Matrix, row: int, column: int) -> sp.Expr:
    return matrix[row, column]
