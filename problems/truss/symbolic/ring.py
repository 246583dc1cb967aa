"""Exact quotients of polynomials in the whole numbers and in letters.

A letter is a length or a parameter, or stands for a root, a power or a sine. Arithmetic knows only
that a root's square is its radicand. So what is zero in the letters is zero in truth, but the
converse is never assumed.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import fmpq

from .lattice import LETTERS, Lattice, Polynomial, UndecidedError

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
    """`top` over `bottom`, in lowest terms."""

    __slots__ = ("algebra", "bottom", "top")

    def __init__(self, algebra: "Ring", top: Polynomial, bottom: Polynomial) -> None:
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


class Ring:
    """The arithmetic of values. `letters` is by position, where a later letter comes first."""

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

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        """Return the polynomial with no root squared."""
        if not self._relations or polynomial.total_degree() < 2:
            return polynomial
        degrees = polynomial.degrees()
        for position, relation in self._relations:
            if degrees[position] > 1:
                degrees = (polynomial := polynomial % relation).degrees()
        return polynomial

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

    def as_sympy(self, value: Value) -> sp.Expr:
        meanings = {k: letter.meaning for k, letter in self.letters.items()}
        meanings |= dict(enumerate(self.names, LETTERS))

        def written(polynomial: Polynomial) -> Iterator[sp.Expr]:
            for powers, c in polynomial.terms():
                factors = (meanings[k] ** int(x) for k, x in enumerate(powers) if x)
                yield sp.Mul(sp.Rational(int(c.p), int(c.q)), *factors)

        return sp.Add(*written(value.top)) / sp.Add(*written(value.bottom))
