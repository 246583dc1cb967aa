"""A run of equal cells in closed form.

From cell to cell the state obeys z[i+1] = T z[i] + b[i]. Without load it goes in powers of the
eigenvalues of T, which come in pairs r and 1/r: one wave dies away from each end of the run.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations

import sympy as sp

from ...algebra.shortening import factored, length, shortened
from ...records.recurrence import linear_in
from ...records.root import complex_root
from ..equation import OMEGA
from ..parts import CELL, ZERO
from .chain import Run
from .conditions import STATE, Conditions
from .elimination import Linear, Solution
from .notation import TooLongError

_R = sp.Dummy("r")
W, THETA, M, V = range(4)


class ClosedRun:
    """Raises TooLongError where the cells differ, or have no ratios.

    Over rigid supports only theta and M are carried, since a reaction takes up any shear force.
    """

    def __init__(self, run: Run, conditions: Conditions, written: Callable[[Linear], sp.Expr]):
        self.run, self.conditions, self.written = run, conditions, written
        self.notation = conditions.notation
        self.start, self.end = (conditions.left_of(run.number(CELL + k)) for k in (0, 1))
        self.is_supported = run.node.joint.spring == sp.oo
        self.carried = [THETA, M] if self.is_supported else [W, THETA, M, V]
        forces = (conditions.loaded[stretch].force for stretch in run.stretches)
        self.on = [force.on for force in forces if force]
        self.cell = conditions.loaded_cell.get(run, ZERO)
        self.constants: list[sp.Symbol] = []
        self.sources: dict[sp.Symbol, sp.Expr] = {}
        self._check_shape()
        self.T, self.load, self.force = self._transfer()
        self.is_polynomial = _has_only_ratio_one(self.T)
        self.ratios = [] if self.is_polynomial else self._ratios()

    def _check_shape(self) -> None:
        joints = [s.node.joint for s in self.run.stretches if s.node]
        if any(joint.hinge or joint.rotational_spring == sp.oo for joint in joints):
            raise TooLongError
        chain = self.conditions.chain
        later = chain.links[chain.links.index(self.run) + 1 :]
        if not self.is_supported:
            if any(joint.spring == sp.oo for joint in joints):
                raise TooLongError
        elif not (node := later[0].node if later else chain.last) or (
            node.joint.spring != sp.oo
            or node.joint.move.xreplace({CELL: ZERO})
            != joints[0].move.xreplace({CELL: self.run.count})
            or (later and isinstance(later[0], Run) and later[0].may_be_empty)
        ):
            raise TooLongError

    def _solved(self, known: Sequence[sp.Expr]) -> Solution:
        """Solve one cell, given some of the state at its two ends."""
        equations = [left - right for left, right in self.conditions.in_cell[self.run]]
        if self.is_supported:
            equations += [self.end[W] - self.run.node.joint.move.xreplace({CELL: CELL + 1})]
            known = [*known, self.start[V]]
        return Solution(equations, [*known, *self.on], lambda key: 0, self.notation)

    def _transfer(self) -> tuple[sp.Matrix, sp.Matrix, sp.Matrix]:
        start = [self.start[k] for k in self.carried]
        solution = self._solved(start)
        rows = [linear_in(solution.value(self.end[k]), self.on) for k in self.carried]
        T = sp.Matrix([[row.get(key, 0) for key in start] for row in rows])
        load = sp.Matrix([row.get(sp.S.One, 0) for row in rows])
        if T.has(CELL) or not all(x.is_polynomial(CELL) for x in load):
            raise TooLongError
        return T, load, sp.Matrix([sum(on * row.get(on, 0) for on in self.on) for row in rows])

    @cached_property
    def between_nodes(self) -> Solution:
        """The cell as a simple span, with the deflections and moments at its ends."""
        ends = (M,) if self.is_supported else (W, M)
        return self._solved([state[k] for state in (self.start, self.end) for k in ends])

    def _ratios(self) -> list[sp.Expr]:
        """The characteristic polynomial reads the same backwards, so it is one in r + 1/r."""
        T, step = self.T, self.notation.step
        trace = factored(T.trace())
        if len(self.carried) == 2:
            half = shortened(trace / 2)
            half = half if half.is_number else step("c", half)
            sign = 1 if self.notation.number(half).real > 0 else -1
            return [step("r", half - sign * sp.sqrt(half**2 - 1))]
        middle = step("a", shortened(trace / 4))
        spread = step("D", shortened(((T * T).trace() + 4) / 8 - trace**2 / 16), real=True)
        root = step("b", complex_root(spread))
        halves = [step(f"c_{k}", middle + sign * root) for k, sign in ((1, 1), (2, -1))]
        return [step(f"r_{k + 1}", sp.exp(-sp.acosh(c))) for k, c in enumerate(halves)]

    @cached_property
    def _wave_forms(self) -> list[sp.Matrix]:
        """The state for the ratio _R and a unit moment, from all equations but any one."""
        size, unit = len(self.carried), self.carried.index(M)
        unknowns = sp.Matrix(
            [1 if k == unit else self.start[c] for k, c in enumerate(self.carried)]
        )
        forms = []
        for rows in combinations((self.T - _R * sp.eye(size)) * unknowns, size - 1):
            solution = Solution(rows, (), lambda key: 0, self.notation)
            if len(solution.full) == size - 1:
                forms.append(unknowns.applyfunc(solution.value))
        if not forms:
            raise TooLongError
        return forms

    def _waves(
        self, wave: sp.Matrix | None = None
    ) -> Iterator[tuple[sp.Expr, sp.Matrix, sp.Matrix]]:
        """Yield each ratio, with the waves that die away to the right and to the left."""
        wave = wave or min(self._wave_forms, key=lambda form: sum(map(length, form)))
        for r in self.ratios:
            yield r, *(wave.xreplace({_R: x}).applyfunc(factored) for x in (r, 1 / r))

    @cached_property
    def _wave_without_springs(self) -> sp.Matrix:
        """The force's work on the wave is shortest where the ratio stands for the springs too."""
        springs = sp.Tuple(
            *(s.node.joint.spring for s in self.run.stretches if s.node)
        ).free_symbols
        if self.is_supported or not springs:
            return min(self._wave_forms, key=lambda form: sum(map(length, form)))
        wave, spring = self._wave_forms[0], min(springs, key=str)
        terms = sp.Poly(sp.numer(_determinant(self.T - _R * self.T**0)), spring)
        if terms.degree() != 1:
            return wave
        return wave.xreplace({spring: -terms.nth(0) / terms.nth(1)}).applyfunc(factored)

    @cached_property
    def _steady(self) -> sp.Matrix:
        """A polynomial in CELL that the loads allow."""
        inverse = _inverse(self.T**0 - self.T)
        total, load = 0 * self.load, self.load
        while any(load):
            total += (term := inverse * load)
            load = (term - term.xreplace({CELL: CELL + 1})).applyfunc(factored)
        return total.applyfunc(factored)

    @cached_property
    def _amplitudes(self) -> list[tuple[sp.Expr, sp.Expr]]:
        """Those of the waves that the force sends each way. Reciprocity gives their shares."""
        work, found = OMEGA[self.carried, self.carried], []
        for k, (r, right, left) in enumerate(self._waves(self._wave_without_springs)):
            norm, tag = left.dot(work * right), f"_{k + 1}" * (len(self.ratios) > 1)
            sizes = (
                left.dot(work * self.force) / (r * norm),
                r * right.dot(work * self.force) / norm,
            )
            ahead, behind = (self.written(linear_in(size, self.on)) for size in sizes)
            first = self.notation.step(f"A{tag}", ahead)
            found.append(
                (first, first if ahead == behind else self.notation.step(f"B{tag}", behind))
            )
        return found

    @cached_property
    def _free(self) -> list[tuple[sp.Symbol, Callable[[sp.Expr], sp.Matrix]]]:
        """The constants, each with its state at a cell. Alone, a run has even and odd parts."""
        count, is_alone = self.run.count, len(self.conditions.chain.links) == 1
        mixes = ((1, 1), (1, -1)) if is_alone else ((1, 0), (0, 1))

        def wave(r: sp.Expr, right: sp.Matrix, left: sp.Matrix) -> Callable[[sp.Expr], sp.Matrix]:
            return lambda i: right * r**i + left * r ** sp.expand(count - i)

        def power(k: int) -> Callable[[sp.Expr], sp.Matrix]:
            return lambda i: self._power(i)[:, k]

        waves = [wave(r, a * one, b * other) for r, one, other in self._waves() for a, b in mixes]
        states = waves or [power(k) for k in range(len(self.carried))]
        self.constants = [sp.Dummy("C") for _ in states]
        return list(zip(self.constants, states, strict=True))

    def _power(self, exponent: sp.Expr) -> sp.Matrix:
        """Where all ratios are 1, the binomial series of a power of T ends."""
        step = self.T - self.T**0
        terms = (sp.ff(exponent, k).expand(func=True) / sp.factorial(k) * step**k for k in range(4))
        return sum(terms, 0 * step)

    def state(self, i: sp.Expr, side: int = 0) -> sp.Matrix:
        """Return what is carried, where cell i starts. `side` tells that of the force, if known."""
        i = sp.S(i)
        total = sum((constant * state(i) for constant, state in self._free), 0 * self.load)
        if self.is_polynomial:
            total += self._summed.xreplace({CELL: i})
        else:
            total += self._steady.xreplace({CELL: i})
        return total + self._of_force(i, side) if self.on else total

    @cached_property
    def _summed(self) -> sp.Matrix:
        k = sp.Dummy(integer=True)
        terms = self._power(CELL - 1 - k) * self.load.xreplace({CELL: k})
        return terms.applyfunc(lambda x: factored(sp.summation(sp.expand(x), (k, 0, CELL - 1))))

    def _of_force(self, i: sp.Expr, side: int) -> sp.Matrix:
        """Its parts are sources, which keep their form through the elimination."""
        m, source = self.cell, self._source
        if self.is_polynomial:
            after = self._power(i - m - 1) * self.force
            after = after.applyfunc(lambda x: self.written(linear_in(x, self.on)))
            return after.applyfunc(lambda x: source(_by_side(x, ZERO, i > m, side)))
        total = 0 * self.load
        for (r, right, left), (ahead, behind) in zip(self._waves(), self._amplitudes, strict=True):
            after, before = ahead * r ** sp.expand(i - m), behind * r ** sp.expand(m - i)
            either = ahead * r ** abs(i - m) if ahead == behind and not side else None
            even = source(either or _by_side(after, before, i > m, side))
            total += sp.Matrix(
                [
                    a * even if a == b else source(_by_side(a * after, b * before, i > m, side))
                    for a, b in zip(right, left, strict=True)
                ]
                if not side
                else (right if side > 0 else left) * even
            )
        return total

    def _source(self, value: sp.Expr) -> sp.Expr:
        known = next((symbol for symbol, own in self.sources.items() if own == value), None)
        if known is None and value != 0:
            self.sources[known := sp.Dummy("source")] = value
        return known or ZERO

    def joins(self) -> Iterator[sp.Expr]:
        """Yield the equations between the run and what lies on either side of it."""
        run, left_of = self.run, self.conditions.left_of
        for cell, side in ((ZERO, -1), (run.count, 1)):
            outer = left_of(run.number(cell))[self.carried, :]
            yield from outer - self.state(cell, side)
        if self.is_supported:
            yield left_of(run.number(ZERO))[W] - run.node.joint.move.xreplace({CELL: ZERO})

    def stem(self, unknown: sp.Expr) -> tuple[str, int, int]:
        """Return the letter of a part of the state, its place among those carried, and its end."""
        end = int(unknown in self.end)
        component = list(self.end if end else self.start).index(unknown)
        return STATE[component], self.carried.index(component), end


def _by_side(after: sp.Expr, before: sp.Expr, is_after: sp.Basic, side: int) -> sp.Expr:
    return (
        (after if side > 0 else before) if side else sp.Piecewise((after, is_after), (before, True))
    )


def _determinant(matrix: sp.Matrix) -> sp.Expr:
    """By minors, since SymPy's methods expand long entries at a ruinous cost."""
    if matrix.rows == 1:
        return matrix[0]
    minors = (_determinant(matrix.minor_submatrix(0, k)) for k in range(matrix.cols))
    return factored(sp.Add(*((-1) ** k * matrix[k] * minor for k, minor in enumerate(minors))))


def _inverse(matrix: sp.Matrix) -> sp.Matrix:
    if (whole := _determinant(matrix)) == 0:
        raise TooLongError

    def entry(i: int, j: int) -> sp.Expr:
        return factored((-1) ** (i + j) * _determinant(matrix.minor_submatrix(j, i)) / whole)

    return sp.Matrix(*matrix.shape, entry)


def _has_only_ratio_one(T: sp.Matrix) -> bool:
    """With ratios in pairs r and 1/r, the traces of T and of its square tell."""
    return all(factored(power.trace()) == T.rows for power in (T, T * T))
