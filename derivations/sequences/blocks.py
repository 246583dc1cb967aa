"""A recurrence in vectors, solved in its algebraic ratios where it splits.

The equations of the cells t = 1 .. N are

    B^T x[t-1] + A x[t] + B x[t+1] = g[t],

with a symmetric A, and a polynomial g on each of a few runs of cells. On a run, x is a polynomial
plus modes: a vector times r**t for each root r of det(B^T/r + A + B r), and polynomials where
r = 1. The roots come in pairs r and 1/r, and the recurrence splits if each pair has a quadratic of
its own. The amounts of the modes follow from the rows at the ends of the runs.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

import sympy as sp

from ...problems.errors import NoClosedFormError
from ..algebra.field import TooManyTermsError
from ..algebra.shortening import Solutions, determinant, factored, length, shortened, solutions
from .recurrence import decaying_ratio, polynomial_sum

_MOST_FORMAL = 4  # unknowns that are sought in a ratio and its parameter together
_WORTH = 1.25  # by which a form must be shorter, to replace the plain one
Namer = Callable[[str, sp.Expr], sp.Expr]
TrueRow = Callable[[sp.Expr], Sequence[sp.Matrix]]  # of a cell: its three blocks, and its load


class Run(NamedTuple):
    """The cells `first` .. `last`, and a vector on them as an expression in t."""

    first: sp.Expr
    last: sp.Expr
    value: sp.Matrix


class Wave(NamedTuple):
    """The modes of a ratio: `ahead` r**t dies away as t grows, and `behind` r**-t as it falls."""

    ratio: sp.Symbol
    quadratic: sp.Expr  # which is zero
    ahead: sp.Matrix
    behind: sp.Matrix

    @property
    def parameter(self) -> dict[sp.Symbol, sp.Expr]:
        """A symbol in terms of the ratio, if the quadratic is linear in one."""
        for symbol in sp.ordered(self.quadratic.free_symbols - {self.ratio}):
            if (own := sp.Poly(self.quadratic, symbol)).degree() == 1:
                return {symbol: -own.nth(0) / own.nth(1)}
        return {}


class Solution(NamedTuple):
    """On one run: its load, the polynomial part of x, and each wave's amounts at the two ends."""

    first: sp.Expr
    last: sp.Expr
    load: sp.Matrix
    polynomial: sp.Matrix
    amounts: Sequence[tuple[Wave, sp.Expr, sp.Expr]] = ()


def require(is_simple: object) -> None:
    if not is_simple:
        raise NoClosedFormError("the recurrence does not split.")


class BlockRecurrence:
    """`name` gives a name to a ratio or a power. `sign` tells that of a coefficient."""

    def __init__(
        self, A: sp.Matrix, B: sp.Matrix, t: sp.Symbol, name: Namer, sign: Callable[[sp.Expr], int]
    ) -> None:
        self.A, self.B, self.t, self._name = A, B, t, name
        self.waves: list[Wave] = []
        self.shortest = cache(self._shortest)
        self._unit_roots = 0
        for side, middle, multiplicity in self._quadratics():
            if middle == -2 * side:
                self._unit_roots = multiplicity
                continue
            require(multiplicity == 1 and middle != 2 * side)
            ratio = name("r", _tidy_ratio(sign(middle) * side, sign(middle) * middle))
            relation = side * (ratio**2 + 1) + middle * ratio
            self.waves.append(Wave(ratio, relation, *self._modes(ratio, -middle / side)))
        self._polynomial_modes = self._polynomials(sp.zeros(A.rows, 1), 0)[1]

    def solve(self, loads: Sequence[Run], row: TrueRow) -> list[Solution]:
        """A cell whose row is not the regular one must be a run of its own, or at the end of one.

        Such a cell at an end of the whole can mostly share the form of its neighbours.
        """
        for runs in (self._with_ends_joined(loads, row), loads):
            if found := self._matched(runs, row):
                return found
        raise NoClosedFormError("the recurrence does not split.")

    def value(self, own: Solution, t: sp.Expr) -> sp.Matrix:
        """Return x[t] by the form of one run."""
        total = own.polynomial.xreplace({self.t: t})
        for wave, ahead, behind in own.amounts:
            total += ahead * wave.ahead * self.power(wave.ratio, t - own.first)
            total += behind * wave.behind * self.power(wave.ratio, own.last - t)
        return total

    def weighted_sum(self, own: Solution, weight: Run) -> sp.Expr:
        """Return the sum of weight . x over cells of one run.

        Summation by parts leaves a polynomial's sum and the ends, with y as the solution that the
        weight has as a load.
        """
        first, last, t = weight.first, weight.last, self.t
        if (cells := last - first + 1).is_Integer:
            terms = (
                weight.value.xreplace({t: first + k}).dot(self.value(own, first + k))
                for k in range(cells)
            )
            return sp.Add(*terms)
        y = self._polynomials(weight.value, _degree(weight.value, t))[0]

        def across(cell: sp.Expr) -> sp.Expr:
            here, there = (y.xreplace({t: k}) for k in (cell, cell + 1))
            return (self.B * there).dot(self.value(own, cell)) - here.dot(
                self.B * self.value(own, cell + 1)
            )

        return polynomial_sum(y.dot(own.load), t, first, last) + across(last) - across(first - 1)

    def _shortest(self, value: sp.Expr, *by: sp.Basic) -> sp.Expr:
        """A ratio's quadratic may lower its powers, or take the place of a parameter."""
        forms = [value]
        for wave in (wave for wave in self.waves if value.has(wave.ratio)):
            ratio, quadratic = wave[:2]
            forms += [value.xreplace(wave.parameter)] * value.has(*wave.parameter)
            parts = [sp.Poly(x, ratio) for x in sp.fraction(factored(value))]
            if max(x.degree() for x in parts) > 1:
                top, bottom = (_reduced(x, sp.Poly(quadratic, ratio)) for x in parts)
                forms.append(top / bottom)
        plain, *others = (shortened(form, by) for form in forms)
        return min([plain, *others], key=lambda x: length(x) * (1 if x is plain else _WORTH))

    def _quadratics(self) -> Iterator[tuple[sp.Expr, sp.Expr, int]]:
        """Yield b and d of each factor b (r + 1/r) + d of the determinant, and its power."""
        r = sp.Dummy("r")
        matrix = self.B.T + self.A * r + self.B * r**2
        whole = factored(determinant([dict(enumerate(row)) for row in matrix.tolist()]))
        for factor, power in (x.as_base_exp() for x in sp.Mul.make_args(whole)):
            if factor.has(r) and factor != r:
                terms = sp.Poly(factor, r).all_coeffs()
                if terms in ([1, -1], [-1, 1]):
                    yield sp.S.One, sp.Integer(-2), int(power) // 2
                    continue
                require(len(terms) == 3 and terms[0] == terms[2])
                yield terms[0], terms[1], int(power)

    def _modes(self, r: sp.Expr, z: sp.Expr) -> list[sp.Matrix]:
        """With r**2 = z r - 1 a mode is v + r w. One of its entries is made 1."""
        width = self.A.rows
        for place in range(width):
            found = []
            for back, forth in ((self.B.T, self.B), (self.B, self.B.T)):
                rows = sp.BlockMatrix(
                    [
                        [back - forth, -self.A - z * forth],
                        [self.A + z * forth, back + z * self.A + (z**2 - 1) * forth],
                    ]
                ).as_explicit()
                matrix = sp.Matrix(rows).col_join(sp.eye(2 * width)[[place, width + place], :])
                (both,) = solutions(
                    matrix, [[*[sp.S.Zero] * (2 * width), sp.S.One, sp.S.Zero]]
                ).particular
                found += (
                    [sp.Matrix([shortened(both[k] + r * both[width + k]) for k in range(width)])]
                    if both
                    else []
                )
            if len(found) == 2:
                return found
        raise NoClosedFormError("the recurrence does not split.")

    def _polynomials(self, load: sp.Matrix, degree: int) -> tuple[sp.Matrix, list[sp.Matrix]]:
        """Return a polynomial solution for a load of that degree, and all for no load."""
        t, width, terms = self.t, self.A.rows, degree + 2 * self._unit_roots + 1
        basis = [sp.eye(width)[:, j] * t**k for k in range(terms) for j in range(width)]

        def coefficients(vector: sp.Matrix) -> list[sp.Expr]:
            polynomials = [sp.Poly(x, t) for x in vector]
            return [x.nth(k) for k in reversed(range(terms)) for x in polynomials]

        matrix = sp.Matrix([coefficients(self._left_side(partial(x.subs, t), t)) for x in basis]).T
        (particular,), kernel = solutions(matrix, [coefficients(load)])
        require(particular is not None)
        vectors = [sp.Matrix.hstack(*basis) * sp.Matrix(x) for x in (particular, *kernel)]
        return vectors[0], vectors[1:]

    def _left_side(self, x: Callable[[sp.Expr], sp.Matrix], t: sp.Expr) -> sp.Matrix:
        return self.B.T * x(t - 1) + self.A * x(t) + self.B * x(t + 1)

    def power(self, ratio: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """The part that holds n alone has a name, which keeps the algebra rational."""
        whole, rest = sp.expand(exponent).as_coeff_Add()
        if rest == 0 or rest.has(self.t):
            return ratio**exponent
        multiple, base = rest.as_coeff_Mul()
        return ratio**whole * self._name("R", ratio**base) ** multiple

    def _with_ends_joined(self, loads: Sequence[Run], row: TrueRow) -> list[Run]:
        """The neighbour's row then lies inside a run, so it must be the regular one."""
        runs = list(loads)
        for end, inwards in ((0, 1), (-1, -1)):
            if len(runs) > 1 and runs[end].first == runs[end].last:
                cell, other = runs[end].first, runs[end + inwards]
                regular = self.B.T, self.A, self.B
                pairs = zip(row(cell + inwards), regular, strict=False)
                if other.first != other.last and all(x == y for x, y in pairs):
                    runs[end + inwards] = other._replace(**{"last" if end else "first": cell})
                    del runs[end]
        return runs

    def _matched(self, runs: Sequence[Run], row: TrueRow) -> list[Solution] | None:
        """A run's form meets the rows inside it. What is left of those at its ends must vanish."""
        unknowns: list[sp.Dummy] = []

        def unknown() -> sp.Dummy:
            unknowns.append(sp.Dummy())
            return unknowns[-1]

        forms, rows = [self._form(run, unknown) for run in runs], []
        for k, own in enumerate(forms):
            for cell in dict.fromkeys((own.first, own.last)):
                *blocks, load = row(cell)
                holders = k - (cell == own.first), k, k + (cell == own.last)
                left = -load
                for step, block, holder in zip((-1, 0, 1), blocks, holders, strict=True):
                    if 0 <= holder < len(forms):
                        left += block * self.value(forms[holder], cell + step)
                if own.first != own.last:  # it is zero, but only by the ratios' quadratics
                    regular = self._left_side(partial(self.value, own), cell)
                    left -= regular - own.load.xreplace({self.t: cell})
                rows += list(left)
        rest = -sp.Matrix(rows).xreplace(dict.fromkeys(unknowns, sp.S.Zero))
        matrix = sp.Matrix(rows).jacobian(unknowns)
        (amounts,), kernel = self._solutions(matrix, rest)
        if amounts is None or kernel:
            return None
        known = {
            x: self._name("K_", self.shortest(value))
            for x, value in zip(unknowns, amounts, strict=True)
        }
        return [
            own._replace(
                polynomial=own.polynomial.xreplace(known),
                amounts=[
                    (wave, known[ahead], known[behind]) for wave, ahead, behind in own.amounts
                ],
            )
            for own in forms
        ]

    def _solutions(self, matrix: sp.Matrix, side: sp.Matrix) -> Solutions:
        """The algebra takes a ratio for a stranger to its parameter, which may make vast terms."""
        if matrix.cols <= _MOST_FORMAL or len(self.waves) != 1:
            with suppress(TooManyTermsError):
                return solutions(matrix, [list(side)])
        require(len(self.waves) == 1 and self.waves[0].parameter)
        parameter = self.waves[0].parameter
        return solutions(matrix.xreplace(parameter), [list(side.xreplace(parameter))])

    def _form(self, run: Run, unknown: Callable[[], sp.Dummy]) -> Solution:
        if run.first == run.last:
            return Solution(*run, sp.Matrix([unknown() for _ in run.value]))
        polynomial = self._polynomials(run.value, _degree(run.value, self.t))[0]
        for mode in self._polynomial_modes:
            polynomial += unknown() * mode
        return Solution(*run, polynomial, [(wave, unknown(), unknown()) for wave in self.waves])


def _reduced(polynomial: sp.Poly, quadratic: sp.Poly) -> sp.Expr:
    """Return the remainder, by Horner's rule with r**2 = z r - 1."""
    z, constant, slope = -quadratic.nth(1) / quadratic.nth(2), sp.S.Zero, sp.S.Zero
    for coefficient in polynomial.all_coeffs():
        constant, slope = coefficient - slope, constant + z * slope
    return constant + slope * polynomial.gen


def _degree(vector: sp.Matrix, t: sp.Symbol) -> int:
    require(all(x.is_polynomial(t) for x in vector))
    return int(max(0, *(sp.degree(x, t) for x in vector)))


def _tidy_ratio(side: sp.Expr, middle: sp.Expr) -> sp.Expr:
    if side.is_number and middle.is_number:
        return decaying_ratio(side, middle)
    is_even = all(x.is_even for x in sp.expand(middle).as_coefficients_dict().values())
    share = sp.S.Half if is_even else 1
    root = sp.sqrt(sp.expand(share**2 * (middle**2 - 4 * side**2)))
    return -2 * share * side / (sp.expand(share * middle) + root)
