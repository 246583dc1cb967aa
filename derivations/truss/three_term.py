"""The closed form of a chain with one redundant to a cell.

    b X[t-1] + d X[t] + b X[t+1] = g[t],   t = 1 .. N,

where g is a polynomial in t on each of a few runs, and only the two end rows have another d. X is
a polynomial on each run, plus powers of the root r of b r**2 + d r + b that lies inside the unit
circle. They die away from both ends, and from each cell at which the polynomials leave a rest.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ..exact import evaluate_exact
from ..formula import Argument, Condition, Formula, Step
from ..recurrence import decaying_ratio
from ..tridiagonal import Cell, Tridiagonal
from .algebra import Cases, piecewise, tidy
from .cells import Coefficients
from .induction import Fit, Induction
from .mohr import Gauge, Mohr
from .notation import Draft

LARGE_N = 10**4  # at which the cells are in the order that they keep
LARGEST_LOSS = 10**5  # factor by which terms may cancel as r nears 1 or -1
MOST_WRITTEN_OUT = 6  # cells of a member too short for the formula


class Run(NamedTuple):
    first: sp.Expr
    last: sp.Expr
    value: sp.Expr


class _Solution(NamedTuple):
    """The long runs stretched over all cells, what they leave in some, and the ends' constants."""

    runs: list[Run]
    rests: dict[sp.Expr, sp.Expr]
    constants: tuple[sp.Expr, sp.Expr]


class ThreeTerm:
    """Raises NoClosedFormError where the equations are not of this kind."""

    def __init__(
        self,
        mohr: Mohr,
        t: sp.Symbol,
        count: Fit,
        diagonal: Coefficients,
        upper: Coefficients,
        draft: Draft,
        leans_left: bool,
    ) -> None:
        self._leans_left = leans_left  # whether a long run takes in the odd cells on its left
        self.mohr, self.t, self.n, self.draft = mohr, t, mohr.notation.n, draft
        self.writer = mohr.notation.writer([t.name])
        self.regular_from = 2  # the n from which no two special cells meet
        self._note_cases(count)
        self.N = mohr.notation.writer().piece(count.pattern.piece_at([LARGE_N]))
        diagonals, uppers = self._runs(diagonal, self.N), self._runs(upper, self.N - 1)
        inner = [run.value for run in diagonals if run.last != 1 and run.first != self.N]
        _require(len(inner) == len(uppers) == 1 and uppers[0].value != 0)
        d, b = inner[0], uppers[0].value
        self.end_changes = [tidy(diagonals[k].value - d) for k in (0, -1)]
        self.b, self.d = draft.define("b", _plain(b)), draft.define("d", _plain(d), positive=True)
        self.plus = draft.define("d_p", _plain(d + 2 * b), positive=True)
        self.minus = draft.define("d_m", _plain(d - 2 * b), positive=True)
        self._may_vanish = [not b.is_positive, not b.is_negative]
        self.w = draft.define("W", sp.sqrt(self.plus * self.minus), positive=True)
        # Its root's factors are those above, in which nothing is left to cancel.
        side, middle = sp.Dummy(), sp.Dummy()
        named = {middle + 2 * side: self.plus, middle - 2 * side: self.minus}
        self.r = draft.define(
            "r", decaying_ratio(side, middle).xreplace(named | {side: self.b, middle: self.d})
        )
        self._solutions: dict[int, _Solution] = {}
        self._depth = 1
        self._particular = cache(self._differences)

    def solution(self, load: Coefficients, t: sp.Expr) -> sp.Expr:
        """Return X[t]."""
        runs, rests, (left, right) = self._solved(load)
        cases = [
            (self._polynomial(run.value, t), sp.Le(t, run.last, evaluate=False)) for run in runs
        ]
        if t.free_symbols <= {self.n} and t.is_polynomial():
            cases = [cases[runs.index(self._run_at(runs, t))]]
        polynomial = piecewise([*cases[:-1], (cases[-1][0], sp.true)])
        ends = left * self.r ** (t - 1) + right * self.r ** (self.N - t)
        return polynomial + self._waves(rests, t) + ends

    def work(self, load: Coefficients, weight: Coefficients) -> sp.Expr:
        """Return the sum of weight[t] X[t]. The equations are symmetric, so the rests of the load
        meet the solution for the weight."""
        runs, rests, _ = self._solved(load)
        sums: dict[int, sp.Expr] = {}
        for own in self._runs(weight, self.N):
            for run in runs:
                first, last = (
                    max(own.first, run.first, key=self._place),
                    min(own.last, run.last, key=self._place),
                )
                for k, term in enumerate(
                    self._particular(run.value) if self._place(first) <= self._place(last) else ()
                ):
                    sums[k] = sums.get(k, 0) + _sum(own.value * term, self.t, first, last)
        terms = [self._factor(k) * self.draft.define(f"S_{k}", tidy(x)) for k, x in sums.items()]
        return sp.Add(
            *terms,
            *(rest * self.draft.define("Y", self.solution(weight, t)) for t, rest in rests.items()),
        )

    def conditions(self) -> Iterator[Condition]:
        truss = self.mohr.truss
        blamed = self.mohr.notation.symbols[[*truss.lengths, *truss.parameters, "n"][0]]
        limits = round(LARGEST_LOSS ** (1 / self._depth)), LARGEST_LOSS
        for side, may_vanish, limit in zip(
            (self.plus, self.minus), self._may_vanish, limits, strict=True
        ):
            if may_vanish:
                rule = f"these proportions lose too many digits, since {side} < {self.d}/{limit}"
                yield Condition(sp.Ge(limit * side, self.d, evaluate=False), blamed, rule)

    def _solved(self, load: Coefficients) -> _Solution:
        if id(load) not in self._solutions:
            given = self._runs(load, self.N)
            long = [run for run in given if (run.last - run.first).has(self.n)]
            joins = (x.last + 1 if self._leans_left else y.first for x, y in pairwise(long))
            starts = [sp.S.One, *joins, self.N + 1]
            runs = [
                Run(x, y - 1, run.value) for run, (x, y) in zip(long, pairwise(starts), strict=True)
            ]
            cells = {x for run in runs for x in run[:2]}
            cells |= {
                run.first + k
                for run in given
                if run not in long
                for k in range(run.last - run.first + 1)
            }
            rests = {t: self._rest(given, runs, t) for t in sorted(cells, key=self._place)}
            rests = {t: self.draft.define("e", rest) for t, rest in rests.items() if rest != 0}
            self._solutions[id(load)] = _Solution(runs, rests, self._constants(rests))
        return self._solutions[id(load)]

    def _rest(self, given: list[Run], runs: list[Run], t: sp.Expr) -> sp.Expr:
        """Return what the polynomials leave of g[t]. Each alone would leave nothing."""
        own = self._run_at(runs, t).value
        rest = tidy((self._run_at(given, t).value - own).subs(self.t, t))
        for step, end, change in zip((-1, 1), (1, self.N), self.end_changes, strict=True):
            beside = 0 if t == end else self._run_at(runs, t + step).value
            rest += self.b * self._polynomial(own - beside, t + step)
            rest -= change * self._polynomial(own, t) if t == end else 0
        return rest

    def _constants(self, rests: dict[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
        """Solve the two end rows for the multiples of r**(t - 1) and r**(N - t)."""
        define, ends = self.draft.define, (sp.S.One, self.N)
        own = [define("beta", self.d + x + self.b * self.r) for x in self.end_changes]
        other = [define("gamma", x - self.b * self.r) for x in self.end_changes]
        far = define("r_N", self.r ** (self.N - 1))
        left, right = (
            define("f", rests.get(t, 0) - x * self._waves(rests, t))
            for t, x in zip(ends, other, strict=True)
        )
        determinant = define("D", own[0] * own[1] - other[0] * other[1] * far**2)
        return (
            define("K", (own[1] * left - other[0] * far * right) / determinant),
            define("K", (own[0] * right - other[1] * far * left) / determinant),
        )

    def _waves(self, rests: dict[sp.Expr, sp.Expr], t: sp.Expr) -> sp.Expr:
        inner = ((s, rest) for s, rest in rests.items() if s not in (1, self.N))
        return sp.Add(*(rest * self.r ** abs(t - s) for s, rest in inner)) / self.w

    def _polynomial(self, load: sp.Expr, t: sp.Expr) -> sp.Expr:
        """Return the polynomial solution: a series in the load's second differences, which ends."""
        terms = enumerate(self._particular(load))
        return sp.Add(*(self._factor(k) * tidy(term.subs(self.t, t)) for k, term in terms))

    def _differences(self, load: sp.Expr) -> list[sp.Expr]:
        terms, t = [], self.t
        while (load := tidy(load)) != 0:
            terms.append(load)
            load = load.subs(t, t - 1) - 2 * load + load.subs(t, t + 1)
        self._depth = max(self._depth, len(terms))
        return terms

    def _factor(self, order: int) -> sp.Expr:
        return (-self.b) ** order / self.plus ** (order + 1)

    def _runs(self, sequence: Coefficients, last: sp.Expr) -> list[Run]:
        ends = {last}
        for fit in sequence.values():
            self._note_cases(fit)
            ends |= {
                x
                for x in self.writer.run_ends(fit.pattern)
                if 1 <= self._place(x) < self._place(last)
            }
        _require(all(end.is_polynomial() and end.is_integer for end in ends))
        self.regular_from = max(
            self.regular_from, *(2 * abs(int(x.subs(self.n, 0))) + 3 for x in ends)
        )
        runs: list[Run] = []
        for before, end in pairwise([sp.S.Zero, *sorted(ends, key=self._place)]):
            value = sp.Add(
                *(
                    self.writer.piece(fit.pattern.piece_at([LARGE_N, self._place(end)]))
                    * self.mohr.notation.unit ** (-2 * len(key))
                    * self.mohr.product_of(key, self.draft)
                    for key, fit in sequence.items()
                )
            )
            is_same = runs and tidy(runs[-1].value - value) == 0
            runs.append(Run(runs.pop().first if is_same else before + 1, end, value))
        return runs

    def _note_cases(self, fit: Fit) -> None:
        tests = [test for rule in fit.pattern.rules for test in rule.tests]
        _require(not any(test.modulus for test in tests))
        self.regular_from = max([self.regular_from, *(abs(test.value) + 1 for test in tests)])

    def _run_at(self, runs: list[Run], t: sp.Expr) -> Run:
        return next((run for run in runs if self._place(t) <= self._place(run.last)), runs[-1])

    def _place(self, t: sp.Expr) -> int:
        return int(sp.S(t).subs(self.n, LARGE_N))


def closed_total(
    equations_in: Callable[[Draft, bool], ThreeTerm],
    write: Callable[[ThreeTerm], sp.Expr],
    total: Tridiagonal,
    draft: Draft,
    gauge: Gauge | None,
    indices: tuple[str, ...],
) -> sp.Expr:
    """Return the total in closed form. Members so short that it fails for them become cases."""
    best = None
    for leans_left in (False, True):
        equations = equations_in(draft.copy(), leans_left)
        closed = write(equations)
        cases = _early_cases(equations, closed, total, gauge, indices)
        if best is None or len(cases) < len(best[0]):
            best = cases, closed, equations
        if not cases:
            break
    assert best
    cases, closed, equations = best
    draft.adopt(equations.draft)
    draft.conditions += [x for x in equations.conditions() if x not in draft.conditions]
    if not any(step.text == _TEXT for step in draft.steps):
        draft.steps.append(Step(_TEXT))
    return piecewise([*cases, (closed, sp.true)])


def _early_cases(
    equations: ThreeTerm,
    closed: sp.Expr,
    total: Tridiagonal,
    gauge: Gauge | None,
    indices: tuple[str, ...],
) -> Cases:
    """Try the closed form, to 25 digits, on the members in which its special cells may meet."""
    notation, trial = equations.mohr.notation, equations.draft
    assert isinstance(notation.induction, Induction)
    where = notation.roots.where | trial.where
    general = {x: notation.truss.general_values.get(x, 1.3) for x in notation.symbols.values()}
    formula = Formula("", closed, list(map(Argument, general)), where=where)
    cases = []
    for n in range(
        notation.truss.n_min, min(equations.regular_from, notation.induction.n_max or LARGE_N) + 1
    ):
        (sample,) = notation.induction.samples(n)
        readings = [()] if gauge is None else [i for i, _ in equations.mohr.readings(sample, gauge)]
        for at in readings if not sample.motion else ():
            inputs = {x.name: float(value) for x, value in general.items()} | dict(
                zip(("n", *indices), (n, *at), strict=True)
            )
            found, right = (evaluate_exact(formula, inputs, 30, x) for x in (closed, total))
            if not abs(found - right) <= 1e-25 * (1 + abs(right)):
                count = int(evaluate_exact(formula, inputs, 15, total.args[3]))
                cases.append((_written_out(total, {notation.n: n}, count), sp.Eq(notation.n, n)))
                break
    return cases


_TEXT = (
    "The redundants are a polynomial in the cell's number, plus powers of the root r of their "
    "recurrence. These die away from both ends, and from each cell where the polynomial leaves a "
    "rest e of the gap."
)


def _written_out(total: Tridiagonal, at: dict[sp.Symbol, int], count: int) -> sp.Expr:
    """Eliminate the few cells one by one."""
    _require(count <= MOST_WRITTEN_OUT)
    result = taken = load = weight = ratio = sp.S.Zero
    for t in range(1, count + 1):
        values = {x: sp.Integer(k) for x, k in (at | {total.args[1]: t}).items()}
        cell = Cell.unpacked(total.args[0].xreplace(values))
        pivot, upper = cell.blocks[0][0] - taken, cell.blocks[1][0]
        load, weight = cell.load[0] - ratio * load, cell.weight[0] - ratio * weight
        result += load * weight / pivot
        ratio, taken = upper / pivot, upper**2 / pivot
    return result


def _sum(polynomial: sp.Expr, t: sp.Symbol, first: sp.Expr, last: sp.Expr) -> sp.Expr:
    """Return the sum over t = first .. last, by Bernoulli's polynomials."""
    total, k = sp.S.Zero, 1
    while (polynomial := tidy(polynomial)) != 0:
        powers = sp.bernoulli(k, t).subs(t, last + 1) - sp.bernoulli(k, t).subs(t, first)
        total += polynomial.subs(t, 0) * powers / sp.factorial(k)
        polynomial, k = polynomial.diff(t), k + 1
    return total


def _plain(flexibility: sp.Expr) -> sp.Expr:
    """Factoring would break up a sum of cubes."""
    return min(tidy(flexibility), sp.factor_terms(sp.expand(flexibility)), key=sp.count_ops)


def _require(is_simple: object) -> None:
    if not is_simple:
        raise NoClosedFormError("the recurrence has no constant coefficients.")
