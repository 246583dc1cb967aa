"""The chain of a frame's cells, in closed form wherever its recurrence splits."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import pairwise

import sympy as sp

from ...evaluation.terms import needed_definitions
from ...problems.errors import NoClosedFormError
from ..algebra.shortening import factored, length, replaced, shortened, solutions
from ..algebra.tidying import Cases, piecewise
from ..sequences.blocks import BlockRecurrence, Run, Solution, require
from ..skeleton.cells import Coefficients
from ..skeleton.chain import RedundantChain
from ..skeleton.draft import Draft
from ..skeleton.mohr import ForceGroup, Mohr
from ..skeleton.samples import Source
from ..skeleton.space import EA, P
from ..skeleton.stretches import Stretches
from .by_index import Point
from .compatibility import with_divisors_named

_UNITS = {P: sp.S.One, EA: sp.S.One}
_WIDEST = 6  # states in a cell
_MOST_WRITTEN_OUT = 12  # redundants of an instance that is too short for the closed form
_LONGEST_UNNAMED, _LONGEST_PUT_IN = 6, 150  # signs of constants


class FrameChain(RedundantChain):
    """It leaves the recurrence as it is, for the checker of proofs, until it `is_closing`."""

    def __init__(self, mohr: Mohr) -> None:
        super().__init__(mohr)
        self.is_closing = False
        self._closed: dict[Draft, ClosedChain | None] = {}

    def between(self, first: Source, second: Source, draft: Draft) -> sp.Expr:
        if closed := self.closed_in(draft):
            with suppress(NoClosedFormError):
                return closed.between(first, second)
        return super().between(first, second, draft)

    def density(
        self, force_group: ForceGroup, source: Source, draft: Draft, indices: tuple[str, ...]
    ) -> sp.Expr:
        if closed := self.closed_in(draft):
            with suppress(NoClosedFormError):
                return closed.density(force_group, source, indices)
        return super().density(force_group, source, draft, indices)

    def closed_in(self, draft: Draft) -> "ClosedChain | None":
        if self.is_closing and draft not in self._closed:
            self._closed[draft] = None
            with suppress(NoClosedFormError):
                self._closed[draft] = ClosedChain(self, draft)
        return self._closed.get(draft)


class ClosedChain:
    """Writes into one draft. Raises NoClosedFormError for what it cannot close.

    Its x is the negative of the redundants, as in the chain's own sums.
    """

    def __init__(self, chain: RedundantChain, draft: Draft) -> None:
        self.mohr, self.equations, self.draft = chain.mohr, chain.equations, draft
        self.t, self.n, self.width = chain.t, chain.notation.n, chain.cells.width
        require(chain.cells.reach == 1 and self.width <= _WIDEST)
        self.stretches = Stretches(self.mohr, self.t, self.equations.count, draft)
        self.N = self.stretches.cell_count
        self._blocks = [self._runs(own, self.N - k) for k, own in enumerate(self.equations.blocks)]
        inner = [[x.value for x in runs if _is_long(x)] for runs in self._blocks]
        require(all(len(own) == 1 and not own[0].has(self.t) for own in inner))
        A, B = (own[0].reshape(self.width, self.width) for own in inner)
        self.recurrence = BlockRecurrence(A, B, self.t, self._name, self._sign)
        self._in_numbers = cache(self._solved_in_numbers)  # every displacement asks for it again
        self._solutions: dict[Source, tuple[list[Solution], dict[int, list[sp.Matrix]]] | None] = {}

    def between(self, first: Source, second: Source) -> sp.Expr:
        """Return the released frame's Maxwell-Mohr sum, less what the redundants take back."""
        scratch = self.mohr.notation.draft()
        released = self.mohr.between(first, second, scratch)
        for symbol, value in reversed(scratch.where.items()):
            released = released.xreplace({symbol: value})
        self.draft.fits += scratch.fits
        taken = self._taken_back(first, self.equations.gaps(second))
        released, cases = released.xreplace(_UNITS), []
        *exceptions, (general, _) = taken
        for value, holds in exceptions:
            cases.append((shortened(released.xreplace({self.n: holds.rhs}) - value), holds))
        amounts = list(sp.ordered(general.free_symbols & self.draft.where.keys()))
        if released.has(sp.Piecewise, sp.Sum):
            whole = released - self.recurrence.shortest(general, *amounts)
        else:
            whole = self._in_amounts(released - general)
        return piecewise([*cases, (whole, sp.true)])

    def density(self, force_group: ForceGroup, source: Source, indices: tuple[str, ...]) -> sp.Expr:
        notation, draft = self.mohr.notation, self.draft
        released = self.mohr.density(force_group, source, draft, indices)
        if not any(self.equations.gaps(source)) or not (
            shares := self.equations.shares(force_group)
        ):
            return released
        writer = notation.writer(indices)
        draft.fits += [shares.first_cell, *shares.amounts.values()]
        first = piecewise(writer.cases(shares.first_cell.pattern, signs=False))
        terms = []
        for (ahead, state), fit in shares.amounts.items():
            redundant = self._redundant(source, state, first, ahead)
            terms.append(piecewise(writer.cases(fit.pattern, 1 / notation.unit)) * redundant)
        return released + sp.Add(*terms)

    def tidy(self, value: sp.Expr) -> sp.Expr:
        """Return it as a polynomial, and a term for each power that holds an index."""
        ratios = [wave.ratio for wave in self.recurrence.waves]
        powers: dict[tuple[sp.Expr, sp.Expr], tuple[sp.Expr, sp.Dummy]] = {}
        plain = {
            x: self.recurrence.power(*x.args)
            for x in value.atoms(sp.Pow)
            if x.base in ratios and x.exp.free_symbols == {self.n}
        }
        value = value.xreplace(plain)
        varying = [x for x in value.atoms(sp.Pow) if x.base in ratios and x.exp.free_symbols]
        for power in sorted(varying, key=lambda x: (sp.expand(x.exp).as_coeff_Add()[0], str(x))):
            whole, rest = sp.expand(power.exp).as_coeff_Add()
            least, mark = powers.setdefault((power.base, rest), (whole, sp.Dummy()))
            plain[power] = mark * power.base ** (whole - least)
        value, marks = value.xreplace(plain), [mark for _, mark in powers.values()]
        steady = self._by_amounts(value.xreplace(dict.fromkeys(marks, sp.S.Zero)))
        waves = sp.Add(*(self._by_amounts(value.diff(mark)) * mark for mark in marks))
        back = {mark: ratio ** (rest + least) for (ratio, rest), (least, mark) in powers.items()}
        is_mirrored = not any(
            x.is_Add and x.has(*marks) and x.has(*ratios) for x in sp.Mul.make_args(factored(waves))
        )
        waves = factored(waves) if is_mirrored else waves
        return with_divisors_named(steady, self.draft) + replaced(waves, back)

    def _redundant(self, source: Source, state: int, first: sp.Expr, ahead: int) -> sp.Expr:
        """Return that of the cell so far ahead of the first."""
        forms, short = self._solved(source)
        cases: Cases = [
            (-x[state], sp.Eq(self.n, n) & sp.Eq(self.t, t))
            for n, cells in short.items()
            for t, x in enumerate(cells, 1)
        ]
        for own in forms:
            holds = sp.true if own is forms[-1] else sp.Le(self.t, own.last)
            cases.append((-self.recurrence.value(own, self.t)[state], holds))
        first_cells = first.args if isinstance(first, sp.Piecewise) else [(first, sp.true)]
        whole = sp.Piecewise(*cases)
        return piecewise([(whole.xreplace({self.t: t + ahead}), holds) for t, holds in first_cells])

    def _amounts(self, value: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        own = self.draft.where.items()
        return {x: amount for x, amount in own if x.name.startswith("K_") and value.has(x)}

    def _by_amounts(self, value: sp.Expr) -> sp.Expr:
        """Return it with a term for each constant."""
        amounts, shortest = self._amounts(value), self.recurrence.shortest
        terms = (shortest(value.diff(x)) * x for x in amounts)
        return shortest(value.xreplace(dict.fromkeys(amounts, sp.S.Zero))) + sp.Add(*terms)

    def _in_amounts(self, value: sp.Expr) -> sp.Expr:
        """Return it by its constants, or with those put in if that is shorter."""
        apart, amounts = self._by_amounts(value), self._amounts(value)
        if not amounts or sum(map(length, amounts.values())) > _LONGEST_PUT_IN:
            return apart
        divisors = {x: own for x, own in self.draft.where.items() if x.name.startswith("Delta")}
        powers = [x for x in self.draft.where if x.name.partition("_")[0] == "R"]
        whole = self.recurrence.shortest(value.xreplace(amounts).xreplace(divisors), *powers)
        is_short = length(whole) <= length(apart) + sum(map(length, amounts.values()))
        return whole if is_short else apart

    def _taken_back(self, source: Source, weight: Sequence[Coefficients]) -> Cases:
        """Return the sum of weight . x, after the cases of the instances that it does not fit."""
        if not any(self.equations.gaps(source)) or not any(weight):
            return [(sp.S.Zero, sp.true)]
        forms, place, terms = self._solved(source)[0], self.stretches.place, []
        for run in self._runs(weight, self.N):
            for own in forms:
                first, last = (
                    max(run.first, own.first, key=place),
                    min(run.last, own.last, key=place),
                )
                if place(first) <= place(last):
                    terms.append(self.recurrence.weighted_sum(own, Run(first, last, run.value)))
        total, cases = sp.Add(*terms), []
        for n in (sizes := list(self._short_sizes())):
            weights = self._column(weight, n)
            true = _weighted_sum(weights, self._in_numbers(source, n))
            if not are_close([self._number(total, n)], [self._number(true, n)]):
                require(n != sizes[-1])
                cases.append((_weighted_sum(weights, self._exactly(source, n)), sp.Eq(self.n, n)))
        return [*cases, (total, sp.true)]

    def _solved(self, source: Source) -> tuple[list[Solution], dict[int, list[sp.Matrix]]]:
        """Return x run by run, and cell by cell for each n that is too small for that."""
        if source not in self._solutions:
            self._solutions[source] = None
            given = self._runs(self.equations.gaps(source), self.N)
            forms = self.recurrence.solve(self._refined(given), partial(self._row, given))
            sizes = list(self._short_sizes())
            misfits = [n for n in sizes if not self._fits(forms, source, n)]
            require(sizes[-1] not in misfits)
            self._solutions[source] = (
                forms,
                {n: self._exactly(source, n) for n in misfits},
            )
        require(found := self._solutions[source])
        assert found
        return found

    def _fits(self, forms: Sequence[Solution], source: Source, n: int) -> bool:
        found, true = [], self._in_numbers(source, n)
        for t in range(1, len(true) + 1):
            own = next((x for x in forms[:-1] if t <= x.last.subs(self.n, n)), forms[-1])
            found += [
                self._number(x.xreplace({self.t: t}), n) for x in self.recurrence.value(own, self.t)
            ]
        return are_close(found, [x for cell in true for x in cell])

    def _short_sizes(self) -> Iterator[int]:
        """Yield each n at which the odd cells may meet, and one past those."""
        first = self.mohr.truss.n_min
        for n in range(first, max(self.stretches.regular_from, first) + 2):
            require(not self.equations.induction.samples(n)[0].motion)
            yield n

    def _column(
        self, sequences: Sequence[Coefficients], n: int, left_out: int = 0
    ) -> list[sp.Matrix]:
        column = self.equations.column(sequences, self.mohr.notation.draft()).xreplace(_UNITS)
        cells = range(1, int(self.equations.cell_count().subs(self.n, n)) + 1 - left_out)
        return [column.xreplace({self.n: sp.Integer(n), self.t: sp.Integer(t)}) for t in cells]

    def _system(self, source: Source, n: int) -> tuple[sp.Matrix, list[sp.Expr]]:
        """Return the flexibility equations of one instance, written out."""
        loads, width = self._column(self.equations.gaps(source), n), self.width
        matrix, side = sp.zeros(width * len(loads)), [x for load in loads for x in load]
        for ahead, sequences in enumerate(self.equations.blocks):
            for t, entries in enumerate(self._column(sequences, n, ahead)):
                rows, columns = (slice(k * width, (k + 1) * width) for k in (t, t + ahead))
                matrix[rows, columns] = entries.reshape(width, width)
                matrix[columns, rows] = entries.reshape(width, width).T
        return matrix, side

    def _exactly(self, source: Source, n: int) -> list[sp.Matrix]:
        matrix, side = self._system(source, n)
        require(len(side) <= _MOST_WRITTEN_OUT)
        return [cell.applyfunc(shortened) for cell in self._by_cell(matrix, side)]

    def _solved_in_numbers(self, source: Source, n: int) -> list[sp.Matrix]:
        matrix, side = self._system(source, n)
        numbers = {entry: sp.Rational(self._number(entry, n)) for entry in {*matrix, *side}}
        return self._by_cell(matrix.applyfunc(numbers.get), [numbers[entry] for entry in side])

    def _by_cell(self, matrix: sp.Matrix, side: Sequence[sp.Expr]) -> list[sp.Matrix]:
        """Solve the equations, and return x for each cell."""
        x = solutions(matrix, [side]).particular[0] or []
        return [sp.Matrix(x[k : k + self.width]) for k in range(0, len(x), self.width)]

    def _number(self, value: sp.Expr, n: int) -> sp.Expr:
        return number_at(value, {self.n: sp.Integer(n)}, self.mohr, self.draft.where)

    def _runs(self, sequences: Sequence[Coefficients], last: sp.Expr) -> list[Run]:
        """Return the runs on which all the sequences are polynomials."""
        each = [self.stretches.of(sequence, last) for sequence in sequences]
        ends = sorted({x.last for own in each for x in own}, key=self.stretches.place)
        return [
            Run(
                before + 1,
                end,
                sp.Matrix(
                    [
                        factored(self.stretches.holding(own, end).value.xreplace(_UNITS))
                        for own in each
                    ]
                ),
            )
            for before, end in pairwise([sp.S.Zero, *ends])
        ]

    def _refined(self, loads: Sequence[Run]) -> list[Run]:
        """Part them where the blocks change too. Each cell of a short run is a run of its own."""
        runs = (*loads, *self._blocks[0], *self._blocks[1][:-1])
        ends = {run.last for run in runs}
        if not _is_long(self._blocks[1][-1]):
            ends.add(self.N - 1)
        found = []
        for before, end in pairwise([sp.S.Zero, *sorted(ends, key=self.stretches.place)]):
            run = Run(before + 1, end, self.stretches.holding(loads, end).value)
            cells = [] if _is_long(run) else [before + 1 + k for k in range(end - before)]
            found += [Run(cell, cell, run.value) for cell in cells] or [run]
        return found

    def _row(self, loads: Sequence[Run], cell: sp.Expr) -> list[sp.Matrix]:
        def at(runs: Sequence[Run], t: sp.Expr) -> sp.Matrix:
            return self.stretches.holding(runs, t).value.xreplace({self.t: t})

        own, following = self._blocks
        blocks = at(following, cell - 1), at(own, cell), at(following, cell)
        behind, middle, ahead = (block.reshape(self.width, self.width) for block in blocks)
        return [behind.T, middle, ahead, at(loads, cell)]

    def _name(self, stem: str, value: sp.Expr) -> sp.Expr:
        if stem == "K_" and length(value) <= _LONGEST_UNNAMED:
            return value
        if stem != "K_":
            return self.draft.let(stem, value)
        number, rest = value.as_coeff_Mul()  # constants often differ only in sign
        sign = -1 if self._number(rest, 3) < 0 else 1
        rest = with_divisors_named(shortened(abs(number) * sign * rest), self.draft)
        return sp.sign(number) * sign * self.draft.let(stem, rest)

    def _sign(self, value: sp.Expr) -> int:
        return -1 if self._number(value, 1) < 0 else 1


def number_at(value: sp.Expr, point: Point, mohr: Mohr, where: Point) -> sp.Expr:
    """Return it to 60 digits, at some whole numbers and at short general values."""
    values = {**_short_values(mohr), **point}
    for symbol, own in needed_definitions({**mohr.notation.roots.where, **where}, value).items():
        values[symbol] = _number(
            own, frozenset((x, values[x]) for x in own.free_symbols & values.keys())
        )
    return value.xreplace(values).evalf(60)


@lru_cache(maxsize=2**10)
def _number(value: sp.Expr, values: frozenset[tuple[sp.Symbol, sp.Expr]]) -> sp.Expr:
    return value.xreplace(dict(values)).evalf(60)


@lru_cache(maxsize=1)
def _short_values(mohr: Mohr) -> Point:
    general = mohr.truss.general_values.items()
    return {symbol: sp.Rational(f"{float(x):.7g}") for symbol, x in general} | _UNITS


def _weighted_sum(weights: Sequence[sp.Matrix], cells: Sequence[sp.Matrix]) -> sp.Expr:
    return sp.Add(*(weight.dot(x) for weight, x in zip(weights, cells, strict=True)))


def _is_long(run: Run) -> bool:
    return not (run.last - run.first).is_number


def are_close(found: Sequence[sp.Expr], true: Sequence[sp.Expr]) -> bool:
    size = max(map(abs, true), default=0)
    return all(
        x.is_finite and abs(x - y) <= 1e-25 * size + 1e-45 for x, y in zip(found, true, strict=True)
    )
