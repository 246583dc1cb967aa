"""Seeks the form of a rational function that a handbook would print.

Its variables may be sines, exponentials and powers. Of several equal forms the shortest is taken.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import product
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .elimination import Elimination, Sparse, dot
from .field import (
    TooManyTermsError,
    Value,
    as_fraction,
    as_sympy,
    as_value,
    atoms_of,
    power_of,
    quotient,
)

_MOST_COLLECTED = 80  # terms of a polynomial that is worth arranging
_MOST_TERMS = 400  # of a determinant
_MOST_ANGLES = 3  # for which every choice of sine or cosine is tried
_COMPANIONS = {sp.sin: sp.cos, sp.cos: sp.sin, sp.sinh: sp.cosh, sp.cosh: sp.sinh}
_QUOTIENTS = {
    sp.tan: lambda x: sp.sin(x) / sp.cos(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.tanh: lambda x: sp.sinh(x) / sp.cosh(x),
}
_Fraction = tuple[Value, Value]


@lru_cache(maxsize=2**16)
def length(node: sp.Basic) -> float:
    """Return about how many signs it takes to print."""
    if node.is_Atom:
        return 0.25 if node == -1 else 1 + (node.is_Rational and node.q > 1 and abs(node.p) > 1)
    if node.is_Pow and node.exp.is_Integer:
        signs = 0.5 * (abs(node.exp.p) > 1) + (node.exp.p < 0)
        return length(node.base) + bool(node.base.is_Add) + float(signs)
    inside = sum(length(x) + (node.is_Mul and x.is_Add) for x in node.args)
    if node.is_Mul and _has_divisor(node):  # a fraction within a fraction is hard to read
        inside += 3 * any(_has_divisor(term) for x in node.args if x.is_Add for term in x.args)
    return inside + (len(node.args) - 1 if node.is_Add else 0 if node.is_Mul else 1)


def _has_divisor(product: sp.Basic) -> bool:
    return any(x.is_Pow and x.exp.is_Integer and x.exp.p < 0 for x in sp.Mul.make_args(product))


@lru_cache(maxsize=2**14)
def factored(expression: sp.Expr) -> sp.Expr:
    """Return it in lowest terms, as a product."""
    if expression.is_Atom:
        return expression
    return min((ring.product(*pair) for ring, pair in _fractions(expression)), key=length)


def shortened(expression: sp.Expr, by: Collection[sp.Basic] = ()) -> sp.Expr:
    """Return it as a product, or as a sum over its functions of `by`, whichever is shorter."""
    return _shortened(sp.S(expression), frozenset(by))


@lru_cache(maxsize=2**12)
def _shortened(expression: sp.Expr, by: frozenset[sp.Basic]) -> sp.Expr:
    if expression.is_Atom:
        return expression
    forms = (form for ring, pair in _fractions(expression) for form in ring.forms(*pair, by))
    return min(map(merged, forms), key=length)


def determinant(rows: Sequence[Mapping[int, sp.Expr]]) -> sp.Expr:
    """Return that of a square matrix, but for its sign."""
    ring = _Ring(sp.Tuple(*(x for row in rows for x in row.values())))
    exact = [{k: value for k, x in row.items() if (value := ring.value(x))} for row in rows]
    elimination = Elimination(dict(enumerate(exact)), range(len(rows)))
    inverse = reduce(lambda total, pivot: total * pivot.inverse, elimination.pivots, fmpq(1))
    if max(len(ring.polynomial(part)) for part in as_fraction(inverse)) > _MOST_TERMS:
        raise TooManyTermsError("the determinant is too long to print.")
    return sp.S.Zero if elimination.free_columns else as_sympy(power_of(inverse, -1), ring.atoms)


class Solutions(NamedTuple):
    """One solution for each right side, or None if it has none, and those for zero."""

    particular: list[list[sp.Expr] | None]
    kernel: list[list[sp.Expr]]


def solutions(matrix: sp.Matrix, sides: Sequence[Sequence[sp.Expr]]) -> Solutions:
    """Solve linear equations exactly, or raise TooManyTermsError."""
    ring = _Ring(sp.Tuple(*matrix, *(x for side in sides for x in side)))

    def sparse(entries: Sequence[sp.Expr]) -> Sparse:
        return {k: value for k, x in enumerate(entries) if (value := ring.value(x))}

    def dense(vector: Sparse) -> list[sp.Expr]:
        parts = (ring.polynomial(part) for x in vector.values() for part in as_fraction(x))
        if max(map(len, parts), default=0) > _MOST_TERMS:
            raise TooManyTermsError("the solution is too long to print.")
        return [as_sympy(vector.get(k, fmpq(0)), ring.atoms) for k in range(matrix.cols)]

    rows = dict(enumerate(map(sparse, matrix.tolist())))
    elimination = Elimination(rows, range(matrix.cols))

    def solved(side: Sparse) -> list[sp.Expr] | None:
        x = elimination.solve(side)
        is_off = any(dot(rows[r], x) - side.get(r, 0) for r in elimination.spare_rows)
        return None if is_off else dense(x)

    return Solutions([solved(sparse(x)) for x in sides], list(map(dense, elimination.kernel())))


def times(number: sp.Expr, rest: sp.Expr) -> sp.Expr:
    """Return the product, without multiplying a sum out."""
    is_kept = rest.is_Add and number.is_Number and abs(number) != 1
    return sp.Mul(number, rest, evaluate=False) if is_kept else number * rest


def replaced(node: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> Any:
    """Like `xreplace`, but a number stays outside its bracket, and cases as they are."""
    if node in values or (node.is_Atom and not node.args):
        return values.get(node, node)
    parts = tuple(replaced(part, values) for part in node.args)
    if parts == node.args:
        return node
    if node.is_Mul and parts[0].is_Number:
        return times(parts[0], sp.Mul(*parts[1:]))
    is_lazy = isinstance(node, sp.Piecewise | sp.re | sp.Rel | sp.Min | sp.Max)
    return node.func(*parts, evaluate=False) if is_lazy else node.func(*parts)


def _fractions(expression: sp.Expr) -> Iterator[tuple["_Ring", _Fraction]]:
    """Yield its numerator and denominator, for each way of using sin² + cos² = 1."""
    atoms = atoms_of(expression)
    quotients = {x: _QUOTIENTS[x.func](*x.args) for x in atoms if x.func in _QUOTIENTS}
    whole = expression.xreplace(quotients)
    doubled = (x for x in atoms_of(whole) if x.func in _COMPANIONS)
    halves = {x: sp.expand_trig(x) for x in doubled if (x.args[0] / 2).is_Symbol}
    for form in dict.fromkeys([whole, whole.xreplace(halves)]):
        ring = _Ring(sp.Tuple(form))
        for pair in ring.reductions(as_fraction(ring.value(form))):
            yield ring, pair


def _as_power(atom: sp.Expr) -> tuple[sp.Expr, int]:
    """Return r**n and 2 for r**(2*n), so that the two are not taken for strangers."""
    base, exponent = atom.as_base_exp()
    number = exponent.as_content_primitive()[0]
    count = number.p * (-1 if exponent.is_negative and exponent.is_Rational else 1)
    return base ** (exponent / count), count


class _Ring:
    """Polynomials in the atoms of some expressions."""

    def __init__(self, expressions: sp.Tuple) -> None:
        found = set[sp.Expr]().union(*map(atoms_of, expressions))
        found |= {_COMPANIONS[x.func](*x.args) for x in found if x.func in _COMPANIONS}
        powers = {x: _as_power(x) for x in found}
        self.atoms = sorted({base for base, _ in powers.values()}, key=sp.default_sort_key)
        self.context = fmpq_mpoly_ctx.get(("y", max(len(self.atoms), 1)), "lex")
        self.generators = dict(zip(self.atoms, self.context.gens(), strict=False))
        self.variables: list[int] = []  # the places of the atoms that vary along the beam
        self._values = {x: power_of(self.generators[b], k) for x, (b, k) in powers.items()}

    def value(self, expression: sp.Expr) -> Value:
        return as_value(expression, self._values)

    def polynomial(self, value: Value) -> Value:
        return value if isinstance(value, fmpq_mpoly) else self.context.constant(value)

    def reductions(self, pair: _Fraction) -> list[_Fraction]:
        """Return the fraction with no square of one function of each angle, in the fewest terms."""
        pair = self.polynomial(pair[0]), self.polynomial(pair[1])
        for atom in (
            x for x in self.atoms if x.is_Pow and x.base.is_Rational and x.exp == sp.S.Half
        ):
            pair = self._without_square(pair, atom, self.polynomial(self.value(atom.base)))
        choices = [
            [(x, self._square(x)) for x in (sine, _COMPANIONS[sine.func](*sine.args))]
            for sine in self.atoms
            if sine.func in (sp.sin, sp.sinh) and _COMPANIONS[sine.func](*sine.args) in self.atoms
        ]
        choices = [own for own in choices if any(self._is_squared(pair, x) for x, _ in own)]
        found = [pair]
        ways = product(*choices) if len(choices) <= _MOST_ANGLES else zip(*choices, strict=True)
        for way in ways if choices else ():
            found.append(reduce(lambda own, step: self._without_square(own, *step), way, pair))
        fewest = min(len(top) + len(bottom) for top, bottom in found)
        distinct = {str(pair): pair for pair in found if sum(map(len, pair)) <= fewest + 1}
        return list(distinct.values())[:4]

    def _is_squared(self, pair: _Fraction, atom: sp.Expr) -> bool:
        return any(part.degrees()[self.atoms.index(atom)] > 1 for part in pair)

    def _square(self, atom: sp.Expr) -> Value:
        other = self.generators[_COMPANIONS[atom.func](*atom.args)] ** 2
        return {sp.sinh: other - 1, sp.cosh: other + 1}.get(atom.func, 1 - other)

    def _without_square(self, pair: _Fraction, atom: sp.Expr, square: Value) -> _Fraction:
        top, bottom = (
            sum(
                (
                    part * square ** (power // 2) * self.generators[atom] ** (power % 2)
                    for (power,), part in self._split(whole, [self.atoms.index(atom)]).items()
                ),
                self.polynomial(0),
            )
            for whole in pair
        )
        top, bottom = as_fraction(quotient(top, bottom))
        return self.polynomial(top), self.polynomial(bottom)

    def _split(self, polynomial: Value, places: Sequence[int]) -> dict[tuple[int, ...], Value]:
        """Return the factor of each product of powers of the atoms at these places."""
        parts: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = defaultdict(dict)
        for powers, number in polynomial.terms():
            rest = tuple(0 if k in places else power for k, power in enumerate(powers))
            parts[tuple(int(powers[k]) for k in places)][rest] = number
        return {key: self.context.from_dict(terms) for key, terms in parts.items()}

    def _monomial(self, places: Sequence[int], powers: Sequence[int]) -> sp.Expr:
        return sp.Mul(*(self.atoms[k] ** power for k, power in zip(places, powers, strict=True)))

    def product(self, top: Value, bottom: Value, depth: int = 1) -> sp.Expr:
        if not top:
            return sp.S.Zero
        number, factors = sp.S.One, []
        for polynomial, sign in ((top, 1), (bottom, -1)):
            content, own = polynomial.factor()
            number *= as_sympy(content, ()) ** sign
            for factor, power in own:
                turn = -1 if self._is_backwards(factor) else 1
                number *= turn**power
                factors.append((turn * factor, sign * int(power)))
        # A difference above the line can take the sign that would stand in front.
        differences = [
            k for k, (x, power) in enumerate(factors) if power == 1 and min(x.coeffs()) < 0
        ]
        if number < 0 and differences:
            k = max(differences, key=lambda k: len(factors[k][0]))
            if len(factors[k][0]) > 2 or not self._varies(factors[k][0]):
                number, factors[k] = -number, (-factors[k][0], 1)
        return times(number, sp.Mul(*(self._sum(x, depth) ** power for x, power in factors)))

    def _varies(self, polynomial: Value) -> bool:
        return any(polynomial.degrees()[k] for k in self.variables)

    def _is_backwards(self, polynomial: Value) -> bool:
        """Whether it is like x - L, where a handbook has L - x, or has most terms negative."""
        numbers = polynomial.coeffs()
        if len(numbers) == 2 and self._varies(polynomial):
            parts = self._split(polynomial, self.variables)
            numbers = parts[min(parts, key=sum)].coeffs()
        return 2 * sum(number < 0 for number in numbers) > len(numbers)

    def _sum(self, polynomial: Value, depth: int) -> sp.Expr:
        """Return an irreducible polynomial, collected in one atom if that shortens it."""
        if depth <= 0 or not 2 < len(polynomial) <= _MOST_COLLECTED:
            return as_sympy(polynomial, self.atoms)
        one, forms = self.polynomial(1), []
        polynomial = min((top for top, _ in self.reductions((polynomial, one))), key=len)
        for place in (k for k, degree in enumerate(polynomial.degrees()) if degree):
            parts = self._split(polynomial, [place])
            if len(parts) < len(polynomial) and self.atoms[place].is_Symbol:
                forms.append([(key, x, place) for key, x in parts.items()])
        best = as_sympy(polynomial, self.atoms)
        for form in sorted(forms, key=_weight)[:2]:
            total = sp.Add(*(self._term([k], key, x, one, depth - 1) for key, x, k in form))
            best = total if length(total) < length(best) - 1.5 else best
        return best

    def _term(
        self, places: Sequence[int], powers: Sequence[int], top: Value, bottom: Value, depth: int
    ) -> sp.Expr:
        top, bottom = map(self.polynomial, as_fraction(quotient(top, bottom)))
        number, rest = self.product(top, bottom, depth).as_coeff_Mul()
        return times(number, rest * self._monomial(places, powers))

    def forms(self, top: Value, bottom: Value, by: frozenset[sp.Basic]) -> Iterator[sp.Expr]:
        self.variables = own = [k for k, atom in enumerate(self.atoms) if by and atom.has(*by)]
        yield self.product(top, bottom)
        functions = [k for k in own if not self.atoms[k].is_Symbol]
        for places in dict.fromkeys(map(tuple, (own, functions))):
            if len(parts := self._split(top, places)) > 1:
                yield from self._sums(places, parts, bottom)

    def _sums(
        self, places: Sequence[int], parts: Mapping[tuple[int, ...], Value], bottom: Value
    ) -> Iterator[sp.Expr]:
        """Yield the sum with each of the common factors that could stand before it."""
        gcd = fmpq_mpoly.gcd
        one, above = self.polynomial(1), reduce(gcd, parts.values())
        below = reduce(gcd, (bottom / bottom.gcd(part) for part in parts.values()))
        groups: dict[str, list[tuple[tuple[int, ...], Value]]] = defaultdict(list)
        for key, part in parts.items():  # terms with the same factor share it
            groups[str(part / part.leading_coefficient())].append((key, part))
        steady = below / below.gcd(
            self.context.term(1, [99 * (k in places) for k in range(len(self.atoms))])
        )
        choices = ((one, one), (above, steady), (above, below), (above, bottom))
        groupings = [list(groups.values())]
        groupings += [[[item] for item in parts.items()]] * (steady != below)
        for (over, under), grouping in product({str(x): x for x in choices}.values(), groupings):
            terms = []
            for group in grouping:
                first = group[0][1]
                shares = (
                    as_sympy(quotient(x, first), ()) * self._monomial(places, k) for k, x in group
                )
                number, rest = self._term((), (), first * under, bottom * over, 1).as_coeff_Mul()
                terms.append(times(number, rest * sp.Add(*shares)))
            content, total = sp.Add(*terms).primitive() if over != under else (1, sp.Add(*terms))
            number, rest = self.product(over, under).as_coeff_Mul()
            if total.is_Add and all(term.could_extract_minus_sign() for term in total.args):
                number, total = -number, -total
            yield times(number * content, rest * total)


def _weight(parts: Sequence[tuple[Any, Value, int]]) -> int:
    """Return the number of terms of a collected polynomial, once its parts are factored."""
    return sum(len(factor) for _, part, _ in parts for factor, _ in part.factor()[1])


def merged(node: sp.Expr) -> sp.Expr:
    """Write sin/cos as tan, 1/cos as sec, and the powers of one base as one."""
    if node.is_Add:
        return sp.Add(*map(merged, node.args))
    if node.is_Pow and node.base.is_Add and node.exp.is_Integer:
        return merged(node.base) ** node.exp
    if not (node.is_Mul or node.is_Pow):
        return node
    number, rest = node.as_coeff_Mul()
    powers: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for factor in sp.Mul.make_args(rest):
        base, power = factor.as_base_exp()
        powers[merged(base) if base.is_Add else base] += power
    for base in [x for x, power in powers.items() if x.func in (sp.cos, sp.cosh) and power == -1]:
        if powers.get(sine := _COMPANIONS[base.func](*base.args)) == 1:
            del powers[sine], powers[base]
            powers[(sp.tan if base.func == sp.cos else sp.tanh)(*base.args)] += 1
        elif base.func == sp.cos:
            powers[sp.sec(*base.args)] -= powers.pop(base)
    return times(
        number, sp.Mul(*(x ** sp.factor_terms(k) if x is sp.E else x**k for x, k in powers.items()))
    )
