"""Exact quotients of polynomials in the whole numbers and in letters.

A letter is a length or a parameter, or stands for a root, a power or a sine. What is zero in the
letters is zero in truth. The converse is never assumed.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import fmpq, fmpz

from .lattice import LETTERS, Lattice, Polynomial, Region, UndecidedError
from .signs import signs, zeros

_LONGEST_PRODUCT = 2 * 10**7  # terms times terms


@dataclass(frozen=True)
class Letter:
    """`square` is that of a root. A power is `base` to the whole number `exponent` or, where
    that leaves the `rest`, to its quotient by `divisor`.

    A letter `is_free` if it obeys no equation with other free letters but that for its square.
    """

    meaning: sp.Expr
    is_positive: bool
    is_free: bool = False
    square: Polynomial | None = None
    base: "Value | None" = None
    exponent: int | None = None
    variables: frozenset[int] = frozenset()
    divisor: int = 1
    rest: int = 0


class Value:
    __slots__ = ("algebra", "bottom", "top")

    def __init__(self, algebra: "Algebra", top: Polynomial, bottom: Polynomial) -> None:
        if not bottom.is_one():
            if not bottom:
                raise UndecidedError("it divides by zero")
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.algebra, self.top, self.bottom = algebra, top, bottom

    def __add__(self, other: "Value") -> "Value":
        if self.bottom == other.bottom:
            return Value(self.algebra, self.top + other.top, self.bottom)
        common, times = self.bottom.gcd(other.bottom), self.algebra.product
        own, others = self.bottom / common, other.bottom / common
        top = times(self.top, others) + times(other.top, own)
        return Value(self.algebra, top, self.bottom * others)

    def __neg__(self) -> "Value":
        return Value(self.algebra, -self.top, self.bottom)

    def __sub__(self, other: "Value") -> "Value":
        return self + -other

    def __mul__(self, other: "Value") -> "Value":
        return self._times(other.top, other.bottom)

    def __truediv__(self, other: "Value") -> "Value":
        if not other:
            raise UndecidedError("it divides by zero")
        if (conjugate := self.algebra.conjugate(other.top)) is not None:
            times = self.algebra.product
            return self._times(other.bottom * conjugate, times(other.top, conjugate))
        return self._times(other.bottom, other.top)

    def __pow__(self, exponent: int) -> "Value":
        if exponent < 0:
            return self.algebra.one / self**-exponent
        if exponent < 2:
            return self if exponent else self.algebra.one
        half = self ** (exponent // 2)
        return half * half * self ** (exponent % 2)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and (self.top, self.bottom) == (other.top, other.bottom)

    @property
    def number(self) -> Any:
        """The rational number that it is, or None."""
        if not (self.top.is_constant() and self.bottom.is_one()):
            return None
        return self.top.leading_coefficient() if self.top else fmpq(0)

    def _times(self, top: Polynomial, bottom: Polynomial) -> "Value":
        """Roots cancel before they are squared, and stay unsquared below, where factors recur."""
        algebra = self.algebra
        first, second = Value(algebra, self.top, bottom), Value(algebra, top, self.bottom)
        above = algebra.product(first.top, second.top)
        return Value(algebra, above, first.bottom * second.bottom)


class Algebra:
    """Makes values. `letters` is by position in the ring, where a later letter comes first."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self.letters: dict[int, Letter] = {}
        self.names = [sp.Symbol(f"x{k}", integer=True) for k in range(lattice.count)]
        self._positions: dict[str, int] = {}
        self._relations: list[tuple[int, Polynomial]] = []
        self._unity = lattice.ring.constant(1)
        self.zero, self.one = self.of(0), self.of(1)

    def of(self, polynomial: Any) -> Value:
        """Return a number or a polynomial as a value."""
        return Value(self, self._unity * polynomial, self._unity)

    def variable(self, position: int) -> Value:
        return self.of(self.lattice.variables[position])

    def letter(self, key: str, letter: Letter) -> Value:
        if key not in self._positions:
            if len(self.letters) == LETTERS:
                raise UndecidedError(f"it has more than {LETTERS} different lengths and roots")
            position = self._positions[key] = LETTERS - 1 - len(self.letters)
            self.letters[position] = letter
            if letter.square is not None:
                relation = self.lattice.generators[position] ** 2 - letter.square
                self._relations.insert(0, (position, relation))
        return self.of(self.lattice.generators[self._positions[key]])

    def symbol(self, name: str, *, is_positive: bool) -> Value:
        return self.letter(f"symbol {name}", Letter(sp.Symbol(name), is_positive, is_free=True))

    def product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if first.is_constant() or second.is_constant():
            return self.reduced(first * second)
        if (size := len(first) * len(second)) > _LONGEST_PRODUCT:
            raise UndecidedError("its expressions grow too long")
        self.lattice.step(size // 2000)
        return self.reduced(first * second)

    def conjugate(self, divisor: Polynomial) -> Polynomial | None:
        """Return the factor that clears a constant of its last root, if that shortens it."""
        if len(divisor) < 2 or self.variables_in(divisor):
            return None
        roots = [k for k, x in self.letters_in(divisor).items() if x.square is not None]
        if not roots:
            return None
        other = 2 * divisor.subs({min(roots): 0}) - divisor
        return other if 0 < len(self.product(divisor, other)) < len(divisor) else None

    def has_roots(self, value: Value) -> bool:
        return any(x.square is not None for x in self.letters_in(value.top, value.bottom).values())

    def letters_in(self, *polynomials: Polynomial) -> dict[int, Letter]:
        degrees = [polynomial.degrees() for polynomial in polynomials]
        return {k: x for k, x in self.letters.items() if any(each[k] > 0 for each in degrees)}

    def variables_in(self, *polynomials: Polynomial) -> frozenset[int]:
        within = (letter.variables for letter in self.letters_in(*polynomials).values())
        return frozenset().union(*map(self.lattice.used, polynomials), *within)

    def root(self, value: Value, region: Region) -> Value:
        """Return the root of a value that is nowhere negative, with all squares taken out."""
        if not value:
            return value
        result, inside = self.one, self._unity
        for part, side in ((value.top, 1), (value.bottom, -1)):
            content, factors = part.factor()
            inside *= 1 if content > 0 else -1
            for prime, power in _prime_factors(content):
                result *= self._root_letter(self._unity * prime) ** (side * power % 2)
                result *= self.of(prime) ** (side * power // 2)
            for factor, power in factors:
                sign = self.weak_sign(factor, region)
                halves, is_odd = divmod(side * power, 2)
                size = self.of(sign * factor) if sign or not halves else None
                if size is None:
                    size = self._root_letter(self.product(factor, factor))
                result *= size**halves
                if is_odd and sign:
                    result, inside = result * self._root_letter(sign * factor), inside * sign
                elif is_odd:
                    inside *= factor
        if inside == -1:
            raise UndecidedError("it takes the root of a negative number")
        return result if inside.is_one() else result * self._root_letter(inside)

    def power(self, base: Value, exponent: Polynomial) -> Value:
        """Return a base with no whole number in it, to a linear form.

        One coefficient may be a fraction, as in r**((i - 1)/2).
        """
        if exponent.total_degree() > 1 or any(abs(c) > 2000 for c in exponent.coeffs()):
            raise UndecidedError("an exponent is no whole linear form")
        if self.variables_in(base.top, base.bottom) and not exponent.is_constant():
            raise UndecidedError("both a base and its exponent vary")
        result, origin = self.one, [0] * len(self.lattice.generators)
        slopes = {k: exponent.derivative(LETTERS + k)(*origin) for k in self.lattice.used(exponent)}
        constant, fractions = exponent(*origin), [k for k, c in slopes.items() if c.q != 1]
        if len(fractions) == 1:
            slope = slopes.pop(variable := fractions[0])
            rest = next((k for k in range(slope.q) if (constant + slope * k).q == 1), 0)
            result = self._to_a_quotient(base, variable, int(slope.q), rest) ** int(slope.p)
            constant += slope * rest
        if len(fractions) > 1 or constant.q != 1:
            raise UndecidedError("an exponent is no whole linear form")
        for variable, slope in slopes.items():
            result *= self._to_the(base, variable) ** int(slope)
        return result * base ** int(constant)

    def sine_and_cosine(self, angle: Value) -> tuple[Value, Value]:
        if self.variables_in(angle.top, angle.bottom):
            raise UndecidedError("an angle varies along the truss")
        plain = self.as_sympy(angle)
        sine = self.letter(f"sin {plain}", Letter(sp.sin(plain), False, plain.is_Symbol))
        cosine = Letter(sp.cos(plain), False, plain.is_Symbol, square=1 - sine.top**2)
        return sine, self.letter(f"cos {plain}", cosine)

    def substituted(self, value: Value, images: dict[int, Polynomial], region: Region) -> Value:
        """Put forms for variables, within roots and powers too. The result is for the region."""
        if value.top.is_constant() and value.bottom.is_one():
            return value
        top, bottom = (self._substituted(x, images, region) for x in (value.top, value.bottom))
        return top if value.bottom.is_one() else top / bottom

    def restricted(self, value: Value, region: Region) -> Value:
        """Return the value without the variables that the region fixes."""
        if not self.variables_in(value.top, value.bottom):
            return value
        return self.substituted(value, self.lattice.equalities(region), region)

    def whole_part(self, value: Value) -> Polynomial:
        """Return a polynomial in the whole numbers alone that has the value's sign."""
        if self.letters_in(value.top, value.bottom):
            raise UndecidedError("a condition holds a power with a variable exponent, or a length")
        return value.top * value.bottom

    def weak_sign(self, polynomial: Polynomial, region: Region) -> int:
        """Return 1 if it is nowhere negative, -1 if nowhere positive, or 0 if that is not seen."""
        found: set[int] = set()
        with suppress(UndecidedError):
            for powers, coefficient in self.by_letters(polynomial).items():
                if any(x % 2 and not self.letters[k].is_positive for k, x in enumerate(powers)):
                    return 0
                found |= signs(self.lattice, coefficient, region).keys() - {0}
            return found.pop() if len(found) == 1 else 0
        return 0

    def may_vanish(self, polynomial: Polynomial, region: Region) -> Region:
        """Return a part of the region outside which it is not zero, for lengths in general."""
        if polynomial.is_constant() or region.is_empty():
            return self.lattice.nothing if polynomial else region
        parts = (self._may_vanish(factor, region) for factor, _ in polynomial.factor()[1])
        return self.lattice.union(parts)

    def must_vanish(self, polynomial: Polynomial, region: Region) -> Region:
        """Return a part of the region in which it is zero."""
        try:
            for coefficient in self.by_letters(polynomial).values():
                region = region if region.is_empty() else zeros(self.lattice, coefficient, region)
        except UndecidedError:
            return self.lattice.nothing
        return region

    def as_sympy(self, value: Value) -> sp.Expr:
        meanings = {k: letter.meaning for k, letter in self.letters.items()}
        meanings |= dict(enumerate(self.names, LETTERS))

        def written(polynomial: Polynomial) -> Iterator[sp.Expr]:
            for powers, c in polynomial.terms():
                factors = (meanings[k] ** int(x) for k, x in enumerate(powers) if x)
                yield sp.Mul(sp.Rational(int(c.p), int(c.q)), *factors)

        return sp.Add(*written(value.top)) / sp.Add(*written(value.bottom))

    def is_surely_nonzero(self, polynomial: Polynomial) -> bool:
        """Whether a polynomial in letters alone is, to 30 digits, not zero at some lengths."""
        return bool(self._at_some_lengths(polynomial))

    def _at_some_lengths(self, polynomial: Polynomial) -> Any:
        """Return its value at fixed lengths, or 0 if its terms cancel to 30 digits there."""
        letters = self.letters_in(polynomial)
        symbols = [x.meaning for _, x in sorted(self.letters.items())[::-1] if x.meaning.is_Symbol]
        general = {x: sp.Rational(31 + 7 * k * k, 47 + 5 * k * k) for k, x in enumerate(symbols)}
        numbers = {k: x.meaning.xreplace(general).evalf(60) for k, x in letters.items()}
        if not all(x.is_Number for x in numbers.values()):
            return 0
        exact = [sp.Rational(numbers.get(k, 0)) for k in range(len(self.lattice.generators))]
        point = [fmpq(x.p, x.q) for x in exact]
        sizes = self.lattice.ring.from_dict({powers: abs(c) for powers, c in polynomial.terms()})
        value = polynomial(*point)
        return value if abs(value) * 10**30 > sizes(*map(abs, point)) else 0

    def _has_a_leading_power(self, factor: Polynomial, region: Region) -> bool:
        """Whether, at some lengths, the term that grows fastest with n outweighs all the others."""
        powers = {k: x for k, x in self.letters_in(factor).items() if x.variables}
        if self.lattice.used(factor) or any(
            (x.exponent, x.divisor) != (0, 1) for x in powers.values()
        ):
            return False
        first, terms = self.lattice.first_point(region, [0])[0], []
        size = self._at_some_lengths
        parts = [(size(x.base.top), size(x.base.bottom)) for x in powers.values() if x.base]
        if not all(top and bottom for top, bottom in parts):
            return False
        bases = [abs(top / bottom) for top, bottom in parts]
        for exponents, coefficient in self.by_letters(factor, list(powers)).items():
            rate = math.prod(x ** int(k) for x, k in zip(bases, exponents, strict=True))
            terms.append((rate, abs(self._at_some_lengths(coefficient)) * rate**first))
        *others, (_, leading) = sorted(terms)
        return all(x for _, x in terms) and leading * 999 > 1000 * sum(x for _, x in others)

    def _may_vanish(self, factor: Polynomial, region: Region) -> Region:
        letters = self.letters_in(factor).values()
        if not all(letter.is_free for letter in letters):
            if not self.variables_in(factor):
                return self.lattice.nothing if self.is_surely_nonzero(factor) else region
            if len(factor) > 1 and not self.weak_sign(factor, region):
                return self.lattice.nothing if self._has_a_leading_power(factor, region) else region
        # Now it vanishes only where all its terms in the letters do.
        for powers, coefficient in self.by_letters(factor).items():
            with suppress(UndecidedError):
                parts = [zeros(self.lattice, coefficient, region)]
                for letter in (self.letters[k] for k, x in enumerate(powers) if x):
                    if letter.square is not None and letter.variables:
                        parts.append(self.may_vanish(letter.square, region))
                    elif letter.variables and letter.base is None:
                        parts.append(region)
                if (region := self.lattice.union(parts)).is_empty():
                    break
        return region

    def by_letters(
        self, polynomial: Polynomial, positions: Sequence[int] = range(LETTERS)
    ) -> dict[tuple[int, ...], Polynomial]:
        """Return the coefficient of each product of powers of these letters."""
        terms: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = defaultdict(dict)
        for powers, c in polynomial.terms():
            rest = list(powers)
            for k in positions:
                rest[k] = 0
            terms[tuple(powers[k] for k in positions)][tuple(rest)] = c
        return {key: self.lattice.ring.from_dict(each) for key, each in terms.items()}

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        """Return the polynomial with no root squared."""
        if not self._relations or polynomial.total_degree() < 2:
            return polynomial
        degrees = polynomial.degrees()
        for position, relation in self._relations:
            if degrees[position] > 1:
                degrees = (polynomial := polynomial % relation).degrees()
        return polynomial

    def _root_letter(self, square: Polynomial) -> Value:
        if (key := f"root {square}") in self._positions:
            return self.of(self.lattice.generators[self._positions[key]])
        variables, inner = self.variables_in(square), self.letters_in(square).values()
        is_free = not variables and all(letter.meaning.is_Symbol for letter in inner)
        is_free &= [power for _, power in square.factor()[1]] in ([], [1])
        meaning = sp.sqrt(self.as_sympy(self.of(square)))
        return self.letter(key, Letter(meaning, True, is_free, square, variables=variables))

    def _to_the(self, base: Value, variable: int) -> Value:
        """Each prime factor has its own letter. With roots, factors are not unique."""
        factors = [(base, 1)] * self.has_roots(base)
        for part, side in () if factors else ((base.top, 1), (base.bottom, -1)):
            content, others = part.factor()
            own = [*_prime_factors(content), *others, *[(-1, 1)] * (content < 0)]
            factors += [(self.of(factor), side * power) for factor, power in own]
        result, index = self.one, frozenset({variable})
        for factor, power in factors:
            meaning = sp.Pow(self.as_sympy(factor), self.names[variable], evaluate=False)
            is_positive = self.weak_sign(factor.top * factor.bottom, self.lattice.everything) > 0
            letter = Letter(meaning, is_positive, base=factor, exponent=variable, variables=index)
            result *= self.letter(f"{factor.top} / {factor.bottom} ** {variable}", letter) ** power
        return result

    def _to_a_quotient(self, base: Value, variable: int, divisor: int, rest: int) -> Value:
        """The base stays whole, since the laws of powers do not split it at other remainders."""
        exponent = (self.names[variable] - rest) / divisor
        meaning, index = sp.Pow(self.as_sympy(base), exponent, evaluate=False), {variable}
        letter = Letter(
            meaning, False, False, None, base, variable, frozenset(index), divisor, rest
        )
        return self.letter(f"{base.top} / {base.bottom} ** {exponent}", letter)

    def _substituted(
        self, polynomial: Polynomial, images: dict[int, Polynomial], region: Region
    ) -> Value:
        moved = {}
        for k, letter in self.letters_in(polynomial).items():
            if letter.square is not None and letter.variables:
                moved[k] = self.root(self._substituted(letter.square, images, region), region)
            elif (
                letter.base is not None
                and letter.exponent is not None
                and letter.exponent in images
            ):
                moved[k] = self.power(
                    letter.base, (images[letter.exponent] - letter.rest) / letter.divisor
                )
        return self._with_letters(self.lattice.substituted(polynomial, images), [*moved.items()])

    def _with_letters(self, polynomial: Polynomial, moved: list[tuple[int, Value]]) -> Value:
        """Horner's rule, for one letter after another."""
        if not moved or not polynomial:
            return self.of(polynomial)
        (k, image), result, coefficients = moved[0], self.zero, []
        while polynomial:
            polynomial, coefficient = divmod(polynomial, self.lattice.generators[k])
            coefficients.append(coefficient)
        for coefficient in reversed(coefficients):
            result = result * image + self._with_letters(coefficient, moved[1:])
        return result


def _prime_factors(number: Any) -> list[tuple[int, int]]:
    if max(abs(number.p), number.q).bit_length() > 150:
        raise UndecidedError("a number under a root or a power is too long to factor")
    parts = ((abs(number.p), 1), (number.q, -1))
    return [(int(p), side * int(k)) for x, side in parts for p, k in fmpz(x).factor()]
