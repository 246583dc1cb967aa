"""The closed form of a chain with one redundant to a cell, as for the three-moment equation.

The flexibility equations of the cells t = 1 .. N are

    b X[t-1] + d X[t] + b X[t+1] = g[t],

where the two end rows may have another d, and g is a polynomial on each of a few stretches. X is

1. a particular solution: a polynomial on each stretch;
2. for each inner cell s where that leaves a residual e, the endless chain's Green's function
   e r**|t - s| / W, with W = sqrt(d**2 - 4 b**2) and r the root of b r**2 + d r + b with |r| < 1;
3. the homogeneous solution K_1 r**(t - 1) + K_2 r**(N - t), which makes the end rows hold.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from ..algebra.tidying import piecewise, tidy
from ..records.formula import Condition
from ..sequences.patterns import Fit
from ..sequences.recurrence import (
    decaying_ratio,
    difference_weight,
    polynomial_sum,
    second_differences,
)
from .cells import Coefficients
from .draft import Draft
from .mohr import Mohr
from .stretches import Stretch, Stretches, require

LARGEST_LOSS = 10**5  # factor by which terms may cancel as r nears 1 or -1


class _ForOneLoad(NamedTuple):
    """The three parts of X. `loads` are the polynomials that the particular solution answers."""

    loads: list[Stretch]
    residuals: dict[sp.Expr, sp.Expr]  # by cell
    constants: tuple[sp.Expr, sp.Expr]


class ThreeTerm:
    """Raises NoClosedFormError where the equations are not of this kind.

    A few odd cells between two long stretches go to the right one, or with `joins_left` to the
    left one. Either is right for a long truss, but they fail for different short ones.
    """

    def __init__(
        self,
        mohr: Mohr,
        t: sp.Symbol,
        count: Fit,
        diagonal: Coefficients,
        coupling: Coefficients,
        draft: Draft,
        joins_left: bool,
    ) -> None:
        self.mohr, self.t, self.n, self.draft = mohr, t, mohr.notation.n, draft
        self.stretches, self._joins_left = Stretches(mohr, t, count, draft), joins_left
        self.N = self.stretches.cell_count
        self._name_coefficients(diagonal, coupling)
        self._solutions: dict[int, _ForOneLoad] = {}
        self._most_differences = 1
        self._differences = cache(self._second_differences)

    def solution(self, load: Coefficients, t: sp.Expr) -> sp.Expr:
        """Return X[t]."""
        loads, residuals, (from_left, from_right) = self._solved(load)
        is_known_cell = t.free_symbols <= {self.n} and t.is_polynomial()
        *others, last = [self.stretches.holding(loads, t)] if is_known_cell else loads
        cases = [
            (self._particular(each.value, t), sp.Le(t, each.last, evaluate=False))
            for each in others
        ]
        particular = piecewise([*cases, (self._particular(last.value, t), sp.true)])
        homogeneous = from_left * self.r ** (t - 1) + from_right * self.r ** (self.N - t)
        return particular + self._green(residuals, t) + homogeneous

    def work(self, load: Coefficients, weight: Coefficients) -> sp.Expr:
        """Return the sum of weight[t] X[t].

        The particular solution is summed as a polynomial. By Maxwell's reciprocity the rest is
        each residual times Y, the solution for the weight as a load, in the residual's cell.
        """
        loads, residuals, _ = self._solved(load)
        place, let = self.stretches.place, self.draft.let
        by_order: dict[int, sp.Expr] = {}
        for weighted in self.stretches.of(weight, self.N):
            for loaded in loads:
                first = max(weighted.first, loaded.first, key=place)
                last = min(weighted.last, loaded.last, key=place)
                if place(first) > place(last):
                    continue
                for order, difference in enumerate(self._differences(loaded.value)):
                    total = polynomial_sum(weighted.value * difference, self.t, first, last)
                    by_order[order] = by_order.get(order, 0) + total
        particular = [self._weight(k) * let(f"S_{k}", tidy(total)) for k, total in by_order.items()]
        decaying = [e * let("Y", self.solution(weight, t)) for t, e in residuals.items()]
        return sp.Add(*particular, *decaying)

    def conditions(self) -> Iterator[Condition]:
        """Each order of the particular solution divides once more by d + 2 b."""
        truss = self.mohr.truss
        blamed = self.mohr.notation.symbols[[*truss.lengths, *truss.parameters, "n"][0]]
        limits = round(LARGEST_LOSS ** (1 / self._most_differences)), LARGEST_LOSS
        rows = zip((self.d_plus, self.d_minus), self._may_vanish, limits, strict=True)
        for divisor, may_vanish, limit in rows:
            if may_vanish:
                rule = f"these proportions lose too many digits, since {divisor} < {self.d}/{limit}"
                yield Condition(sp.Ge(limit * divisor, self.d, evaluate=False), blamed, rule)

    def _name_coefficients(self, diagonal: Coefficients, coupling: Coefficients) -> None:
        diagonals = self.stretches.of(diagonal, self.N)
        couplings = self.stretches.of(coupling, self.N - 1)
        inner = [each.value for each in diagonals if each.last != 1 and each.first != self.N]
        require(len(inner) == len(couplings) == 1 and couplings[0].value != 0)
        d, b, let = inner[0], couplings[0].value, self.draft.let
        self._end_changes = [tidy(diagonals[end].value - d) for end in (0, -1)]
        self.b, self.d = let("b", _shortest(b)), let("d", _shortest(d), positive=True)
        # These two are simplified as wholes, so that nothing is left to cancel in W.
        self.d_plus = let("d_p", _shortest(d + 2 * b), positive=True)
        self.d_minus = let("d_m", _shortest(d - 2 * b), positive=True)
        self._may_vanish = [not b.is_positive, not b.is_negative]
        self.W = let("W", sp.sqrt(self.d_plus * self.d_minus), positive=True)
        side, middle = sp.Dummy(), sp.Dummy()
        names = {middle + 2 * side: self.d_plus, middle - 2 * side: self.d_minus}
        names |= {side: self.b, middle: self.d}
        self.r = let("r", decaying_ratio(side, middle).xreplace(names))

    def _solved(self, load: Coefficients) -> _ForOneLoad:
        if id(load) not in self._solutions:
            given = self.stretches.of(load, self.N)
            long = [each for each in given if (each.last - each.first).has(self.n)]
            loads = self._over_all_cells(long)
            # A residual can stand only at the end of a stretch, or in one of the odd cells.
            cells = {t for each in loads for t in (each.first, each.last)}
            for odd in (each for each in given if each not in long):
                cells |= {odd.first + k for k in range(odd.last - odd.first + 1)}
            ordered = sorted(cells, key=self.stretches.place)
            found = {t: self._residual(given, loads, t) for t in ordered}
            residuals = {t: self.draft.let("e", e) for t, e in found.items() if e != 0}
            self._solutions[id(load)] = _ForOneLoad(loads, residuals, self._constants(residuals))
        return self._solutions[id(load)]

    def _over_all_cells(self, long: list[Stretch]) -> list[Stretch]:
        joins = (
            left.last + 1 if self._joins_left else right.first for left, right in pairwise(long)
        )
        spans = pairwise([sp.S.One, *joins, self.N + 1])
        return [
            Stretch(first, beyond - 1, each.value)
            for each, (first, beyond) in zip(long, spans, strict=True)
        ]

    def _residual(self, given: list[Stretch], loads: list[Stretch], t: sp.Expr) -> sp.Expr:
        """Return g[t] less the row's left side for the particular solution.

        If both neighbours followed this cell's polynomial, the left side would be that load.
        """
        holding = self.stretches.holding
        own = holding(loads, t).value
        residual = tidy((holding(given, t).value - own).subs(self.t, t))
        for step, end, change in zip((-1, 1), (1, self.N), self._end_changes, strict=True):
            neighbour = 0 if t == end else holding(loads, t + step).value
            residual += self.b * self._particular(own - neighbour, t + step)
            residual -= change * self._particular(own, t) if t == end else 0
        return residual

    def _constants(self, residuals: dict[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
        """Solve the two end rows, by Cramer's rule.

        In its own end row a decaying term counts with beta. What arrives there from farther
        along the chain counts with gamma.
        """
        let = self.draft.let
        beta = [let("beta", self.d + change + self.b * self.r) for change in self._end_changes]
        gamma = [let("gamma", change - self.b * self.r) for change in self._end_changes]
        across = let("r_N", self.r ** (self.N - 1))
        left, right = (
            let("f", residuals.get(end, 0) - arriving * self._green(residuals, end))
            for end, arriving in zip((sp.S.One, self.N), gamma, strict=True)
        )
        determinant = let("D", beta[0] * beta[1] - gamma[0] * gamma[1] * across**2)
        return (
            let("K", (beta[1] * left - gamma[0] * across * right) / determinant),
            let("K", (beta[0] * right - gamma[1] * across * left) / determinant),
        )

    def _green(self, residuals: dict[sp.Expr, sp.Expr], t: sp.Expr) -> sp.Expr:
        inner = ((s, e) for s, e in residuals.items() if s not in (1, self.N))
        return sp.Add(*(e * self.r ** abs(t - s) for s, e in inner)) / self.W

    def _particular(self, load: sp.Expr, t: sp.Expr) -> sp.Expr:
        terms = enumerate(self._differences(load))
        return sp.Add(*(self._weight(order) * tidy(term.subs(self.t, t)) for order, term in terms))

    def _second_differences(self, load: sp.Expr) -> list[sp.Expr]:
        terms = second_differences(load, self.t)
        self._most_differences = max(self._most_differences, len(terms))
        return terms

    def _weight(self, order: int) -> sp.Expr:
        return difference_weight(self.b, self.d_plus, order)


def _shortest(flexibility: sp.Expr) -> sp.Expr:
    """Factoring would break up a sum of cubes."""
    return min(tidy(flexibility), sp.factor_terms(sp.expand(flexibility)), key=sp.count_ops)
