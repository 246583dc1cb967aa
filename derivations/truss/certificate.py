"""Writes down the guesses from which the checker of proofs confirms a family's formulas.

What the checker will confirm for every n needs no confirmation here, so it is fitted to the
instances that are already solved.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from ...evaluation.terms import needed_definitions
from ...problems.errors import NoClosedFormError
from ...problems.truss.certificate import Certificate, Forces, Order, Seed, Solution, State
from ...problems.truss.layout import JointVector, Layout
from ...problems.truss.symbolic.transcript import text_of
from ..algebra.elimination import Sparse, dot
from ..algebra.field import ONE, ZERO, Value, rational
from ..algebra.tidying import piecewise
from ..progress import announce
from ..sequences.patterns import find_pattern
from ..sequences.pieces import objects
from ..skeleton.chain import RedundantChain
from ..skeleton.draft import Draft
from ..skeleton.force_method import ForceMethod
from ..skeleton.induction import UNUSED_TERMS, Induction, Observation
from ..skeleton.samples import MECHANISM, Sample, Source, load_unit
from .rigidity_order import JointOrder, best_sweep, seeds

_Density = Callable[[int, Draft, tuple[str, ...]], sp.Expr]  # of an entry of bars


def certificate(method: ForceMethod) -> Certificate | None:
    """Return the certificate, with no claims yet. One truss, or a few instances, need none."""
    induction = method.mohr.induction
    if not isinstance(induction, Induction) or induction.regularity.last:
        return None
    announce("writing the certificate")
    writer, truss, notation = (
        _CertificateWriter(method, induction),
        induction.truss,
        method.mohr.notation,
    )
    limits = zip(truss.counters, (induction.n_max, induction.m_max), strict=False)
    loads = _found(truss.loads, writer.solution)
    aids: dict[str, Any] = {"unit_loads": {}, "states": [], "order": None}
    if not all(solution.is_too_long for solution in loads.values()):
        aids["unit_loads"] = _found(truss.displacements, writer.unit_load)
        with suppress(NoClosedFormError):
            aids["states"] = list(writer.states())
        with suppress(NoClosedFormError):
            aids["order"] = writer.order()
    return Certificate(
        members=[
            *(f"{name} <= {last}" for name, last in limits if last),
            *(text_of(condition.holds) for condition in notation.rigidity),
        ],
        solved=writer.solved[-1].instance[0],
        loads=loads,
        **aids,
    )


def _found(keys: Iterable[str], write: Callable[[str], Any]) -> dict[str, Any]:
    """What has no formula is left out, and the checker will name it."""
    found = {}
    for key in keys:
        with suppress(NoClosedFormError):
            found[key] = write(key)
    return found


class _CertificateWriter:
    def __init__(self, method: ForceMethod, induction: Induction) -> None:
        self.method, self.mohr, self.induction = method, method.mohr, induction
        self.notation, self.truss = method.mohr.notation, induction.truss
        self.solved = [x for x in induction.solved() if x.redundancy != MECHANISM]
        # Sums take longer to settle than the forces in them.
        of_bars = (x for x in induction.accepted if len(x.extents) > len(self.truss.counters))
        last = max((fit.last_fitted for fit in of_bars), default=math.inf) + UNUSED_TERMS
        self.samples = [sample for sample in self.solved if sample.instance[0] <= last]
        pieces = (piece for fit in induction.accepted for piece in fit.pattern.pieces)
        self._is_geometric = any(term.ratios for piece in pieces for term, _ in piece.numerator)

    def solution(self, case: str) -> Solution:
        if cause := self.induction.solver.unsolved.get(case):
            raise NoClosedFormError(cause)
        redundants, _, draft = self.method.redundants(load := Source("load", case))
        unit = load_unit(self.truss, case)
        amounts = [unit * x for x in redundants]
        is_released = self._is_released([load, *self.method.states])
        forces = self._forces(self._density(load, is_released), draft.copy(), unit, *amounts)
        return Solution(redundants=list(map(text_of, amounts)), is_released=is_released, **forces)

    def unit_load(self, name: str) -> Forces:
        """Any forces that carry it will do, so they are those of the released truss."""
        source = Source("unit", name)
        loads = (Source("load", case) for case in self.truss.loads)
        alike = (
            k for k in loads if all(x.densities.get(k) == x.densities[source] for x in self.solved)
        )
        if load := next(alike, None):  # which is fitted already
            return Forces(
                **self._forces(lambda k, draft, at: self.mohr.density(k, load, draft, at))
            )
        return Forces(**self._forces(self._guessed(lambda sample: sample.densities[source])))

    def states(self) -> Iterator[State]:
        for source in self.method.states:
            is_released = self._is_released(self.method.states)
            yield State(**self._forces(self._density(source, is_released)))
        if isinstance(chain := self.method.released, RedundantChain):
            count = text_of(piecewise(self.notation.writer().cases(chain.equations.count.pattern)))
            for slot in range(chain.cells.width):
                forces = self._forces(partial(self._short_state, chain, slot))
                yield State(index=chain.t.name, count=count, **forces)

    def order(self) -> Order | None:
        by_size: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        for sample in self.samples:
            by_size[sample.instance[0]].append(sample.instance)
        *earlier, (*_, last) = by_size.values()

        def middle(items: list[Any]) -> list[Any]:
            return items[len(items) // 2 :][: self.induction.period]

        smaller = [
            Layout(self.truss, x) for instances in middle(earlier) for x in middle(instances)
        ]
        if (sweep := best_sweep(smaller, Layout(self.truss, last), self.mohr.kind)) is None:
            return None
        loads = {sample: self._seeded(sample, sweep) for sample in self.samples}
        count = max(map(len, loads.values()))
        return Order(**sweep._asdict(), seeds=[self._seed(loads, k) for k in range(count)])

    def _seeded(self, sample: Sample, sweep: JointOrder) -> list[tuple[list[Value], Sparse]]:
        """Return the point and force of each of its seeds, and the densities that carry it."""
        statics, found = self.induction.solver.statics(sample.instance), []
        points = list(statics.layout.joints)
        for joint, axis in seeds(statics.layout, sweep, self.mohr.kind):
            force = [ONE * int(k == axis) for k in range(self.truss.dimension)]
            side = statics.equations.right_side([JointVector(joint, {(axis, ""): 1})])
            found.append(([*map(rational, points[joint]), *force], statics.densities(side)))
        return found

    def _seed(self, loads: dict[Sample, list[tuple[list[Value], Sparse]]], k: int) -> Seed:
        """An instance that needs fewer seeds has a force of zero here."""
        width = len(self.truss.slots)
        absent = [ZERO] * (width + self.truss.dimension), Sparse()
        own = {sample: each[k] if k < len(each) else absent for sample, each in loads.items()}
        numbers = [
            text_of(self._guess(lambda sample, j=j: [((), own[sample][0][j])]))  # type: ignore[misc]
            for j in range(len(absent[0]))
        ]
        forces = self._forces(self._guessed(lambda sample: own[sample][1]))
        return Seed(point=numbers[:width], force=numbers[width:], **forces)

    def _is_released(self, sources: Iterable[Source]) -> bool:
        """Whether the redundants along the truss are left as a recurrence."""
        chain = self.method.released
        return isinstance(chain, RedundantChain) and not chain.numerical.isdisjoint(sources)

    def _density(self, source: Source, is_released: bool) -> _Density:
        truss = self.mohr if is_released else self.method.released
        return lambda entry, draft, names: truss.density(entry, source, draft, names)

    def _guessed(self, densities: Callable[[Sample], Sparse]) -> _Density:
        def density(entry: int, draft: Draft, names: tuple[str, ...]) -> sp.Expr:
            def observe(sample: Sample) -> Iterator[tuple[tuple[int, ...], Value]]:
                own = densities(sample)
                return ((at, dot(x, own)) for at, x in self.mohr.readings(sample, entry))

            return self._guess(observe, entry, names, 1 / self.notation.unit)

        return density

    def _short_state(
        self, chain: RedundantChain, slot: int, entry: int, draft: Draft, names: tuple[str, ...]
    ) -> sp.Expr:
        """Each bar has a first cell that strains it, and a share in the states from there on."""
        shares = cache(lambda sample: chain.cells.shares(sample, self.mohr.readings(sample, entry)))
        steps = {k for s in self.samples for _, _, each in shares(s) for k, j in each if j == slot}
        if not steps:
            return sp.S.Zero
        first = self._guess(lambda s: [(i, ONE * t) for i, t, x in shares(s) if x], entry, names)

        def share(step: int) -> sp.Expr:
            def observe(sample: Sample) -> Iterator[tuple[tuple[int, ...], Value]]:
                return ((at, x.get((step, slot), ZERO)) for at, _, x in shares(sample))

            return self._guess(observe, entry, names, 1 / self.notation.unit)

        cases = [(share(k), sp.Eq(chain.t, first + k, evaluate=False)) for k in sorted(steps)]
        return piecewise([*cases, (sp.S.Zero, sp.true)])

    def _forces(
        self, density: _Density, draft: Draft | None = None, unit: Any = 1, *others: sp.Expr
    ) -> dict[str, Any]:
        draft, forces = draft or self.notation.draft(), []
        for entry, bars in enumerate(self.truss.bars):
            names, exists = bars.index_names, entry in self.mohr.entries
            value = density(entry, draft, names) if exists else sp.S.Zero
            forces.append(
                value if value == 0 else unit * self.mohr.length(entry, draft, names) * value
            )
        where = needed_definitions(self.notation.roots.where | draft.where, *forces, *others)
        return {
            "bars": list(map(text_of, forces)),
            "where": {text_of(name): text_of(value) for name, value in where.items()},
        }

    def _guess(
        self,
        observe: Observation,
        entry: int | None = None,
        names: Sequence[str] = (),
        factor: sp.Expr = sp.S.One,
    ) -> sp.Expr:
        rows = [((*s.instance, *indices), x) for s in self.samples for indices, x in observe(s)]
        if not any(x for _, x in rows):
            return sp.S.Zero
        points, values = np.array([at for at, _ in rows]), objects([x for _, x in rows])
        early = (self.induction.settled + self.samples[-1].instance[0]) // 2
        boundaries = self.induction.boundaries(entry)
        if not (pattern := find_pattern(points, values, boundaries, early, self._is_geometric)):
            raise NoClosedFormError("no pattern")
        return piecewise(self.notation.writer(names).cases(pattern, factor, signs=False))
