"""Roots, powers and sines of values, and substitution in them.

Each is brought to one form before it gets a letter, so that equal ones get the same letter: a root
has its squares taken out, and a power is split into those of its base's prime factors.
"""

from contextlib import suppress
from typing import Any

import sympy as sp
from flint import fmpz

from .lattice import LETTERS, Polynomial, Region, UndecidedError
from .ring import Letter, Ring, Value
from .signs import signs


class Algebra(Ring):
    def root(self, value: Value, region: Region) -> Value:
        """Return the root of a value that is nowhere negative, with all squares taken out.

        A factor of known sign gets a root of its own. The others stay together under one, since
        only their product is known not to be negative.
        """
        if not value:
            return value
        result, radicand = self.one, self._unity
        for polynomial, side in ((value.top, 1), (value.bottom, -1)):
            content, factors = polynomial.factor()
            radicand *= 1 if content > 0 else -1
            for prime, power in _prime_factors(content):
                pairs, is_odd = divmod(side * power, 2)
                result *= self._root_letter(self._unity * prime) ** is_odd
                result *= self.of(prime) ** pairs
            for factor, power in factors:
                sign = self.weak_sign(factor, region)
                pairs, is_odd = divmod(side * power, 2)
                if pairs:
                    result *= self._modulus(factor, sign) ** pairs
                if is_odd and sign:
                    result, radicand = result * self._root_letter(sign * factor), radicand * sign
                elif is_odd:
                    radicand *= factor
        if radicand == -1:
            raise UndecidedError("it takes the root of a negative number")
        return result if radicand.is_one() else result * self._root_letter(radicand)

    def _modulus(self, factor: Polynomial, sign: int) -> Value:
        return self.of(sign * factor) if sign else self._root_letter(self.product(factor, factor))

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
            result = self._power_of_quotient(base, variable, int(slope.q), rest) ** int(slope.p)
            constant += slope * rest
        if len(fractions) > 1 or constant.q != 1:
            raise UndecidedError("an exponent is no whole linear form")
        for variable, slope in slopes.items():
            result *= self._power_of_variable(base, variable) ** int(slope)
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

    def _root_letter(self, square: Polynomial) -> Value:
        if (key := f"root {square}") in self._positions:
            return self.of(self.lattice.generators[self._positions[key]])
        variables, inner = self.variables_in(square), self.letters_in(square).values()
        is_free = not variables and all(letter.meaning.is_Symbol for letter in inner)
        is_free &= [power for _, power in square.factor()[1]] in ([], [1])
        meaning = sp.sqrt(self.as_sympy(self.of(square)))
        return self.letter(key, Letter(meaning, True, is_free, square, variables=variables))

    def _power_of_variable(self, base: Value, variable: int) -> Value:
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

    def _power_of_quotient(self, base: Value, variable: int, divisor: int, rest: int) -> Value:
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
