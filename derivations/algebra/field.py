"""Exact rational functions of the lengths.

A value is the simplest of three things that can hold it: a FLINT rational, a FLINT polynomial or
a `Ratio` of polynomials. They mix under +, - and *; divide with `quotient`.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from math import prod
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly, nmod

from ...problems.errors import NoClosedFormError
from ...problems.expressions import Number

Value = Any
ZERO, ONE = fmpq(0), fmpq(1)
LONGEST_DENOMINATOR = 2000  # terms, which a regular truss never nears

# Searches run on residues, which are fast. What they find is then solved and checked exactly.
PRIME = 2_147_483_579  # products fit 64 bits, and no small number's powers repeat early


class TooManyTermsError(NoClosedFormError):
    """An exact value has too many terms."""


class Ratio:
    """A fraction in lowest terms, whose denominator is monic and no constant."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: Value, denominator: Value) -> None:
        self.numerator, self.denominator = numerator, denominator

    def __add__(self, other: Value) -> Value:
        top, bottom = as_fraction(other)
        if bottom == self.denominator:
            return _reduced(self.numerator + top, bottom)
        return _reduced(self.numerator * bottom + top * self.denominator, self.denominator * bottom)

    def __mul__(self, other: Value) -> Value:
        if other and isinstance(other, int | fmpq):
            return Ratio(self.numerator * other, self.denominator)
        top, bottom = as_fraction(other)
        return _reduced(self.numerator * top, self.denominator * bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Ratio":
        return Ratio(-self.numerator, self.denominator)

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __eq__(self, other: object) -> bool:
        return as_fraction(self) == as_fraction(other)

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"


def _reduced(top: Value, bottom: Value) -> Value:
    if not top:
        return ZERO
    if len(bottom) > LONGEST_DENOMINATOR:
        raise TooManyTermsError(f"an exact denominator grew past {LONGEST_DENOMINATOR} terms.")
    if isinstance(top, fmpq_mpoly) and not (common := top.gcd(bottom)).is_one():
        top, bottom = top / common, bottom / common
    if (leading := bottom.leading_coefficient()) != 1:
        top, bottom = top / leading, bottom / leading
    return simplest(top) if bottom.is_one() else Ratio(top, bottom)


def rational(number: Number) -> Value:
    return fmpq(number.numerator, number.denominator)


def simplest(value: Value) -> Value:
    """Return a constant polynomial as a number."""
    if isinstance(value, fmpq_mpoly) and value.is_constant():
        return value.leading_coefficient() if value else ZERO
    return value


def as_fraction(value: Value) -> tuple[Value, Value]:
    return (value.numerator, value.denominator) if isinstance(value, Ratio) else (value, ONE)


def quotient(dividend: Value, divisor: Value) -> Value:
    (top, bottom), (over, under) = as_fraction(dividend), as_fraction(divisor)
    below = bottom * over
    return _reduced(top * under, below) if isinstance(below, fmpq_mpoly) else top * under / below


def power_of(base: Value, exponent: int) -> Value:
    top, bottom = (part ** abs(exponent) for part in as_fraction(base))
    return quotient(top, bottom) if exponent >= 0 else quotient(bottom, top)


def residue(value: Value) -> int:
    """Return the value at fixed, arbitrary lengths, modulo PRIME."""
    if not value:
        return 0
    if isinstance(value, Ratio):
        return residue(value.numerator) * pow(residue(value.denominator), -1, PRIME) % PRIME
    if isinstance(value, fmpq_mpoly):
        value = value(*_arbitrary_lengths(value.context().nvars()))
    return int(nmod(value, PRIME))


@cache
def _arbitrary_lengths(count: int) -> list[int]:
    return [pow(7, 1000 + 37 * k * k, PRIME) for k in range(count)]


def denominator_text(value: Value) -> str:
    """Return what tells one denominator from another, numbers included."""
    top, bottom = as_fraction(value)
    return f"{[c.q for c in top.coeffs()] if isinstance(top, fmpq_mpoly) else top.q} {bottom}"


def height(value: Value) -> int:
    """Return roughly how many bits the value has at small whole lengths."""
    if isinstance(value, Ratio):
        return max(map(height, as_fraction(value)))
    if isinstance(value, fmpq_mpoly):
        return int(max(map(height, value.coeffs()), default=0) + 2 * value.total_degree())
    return int(max(value.numerator.bit_length(), value.denominator.bit_length()))


def atoms_of(node: sp.Expr) -> set[sp.Expr]:
    """Return the parts of an expression in which it is a rational function."""
    if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
        return set().union(*map(atoms_of, node.args))
    return set() if node.is_Rational else {node}


def as_value(node: sp.Expr, variables: Mapping[sp.Expr, Value]) -> Value:
    if node in variables or node.is_Rational:
        return variables[node] if node in variables else rational(node)
    if node.is_Pow:
        return power_of(as_value(node.base, variables), int(node.exp))
    return (sum if node.is_Add else prod)(as_value(part, variables) for part in node.args)


def as_sympy(value: Value, symbols: Sequence[sp.Expr]) -> sp.Expr:
    if isinstance(value, Ratio):
        return as_sympy(value.numerator, symbols) / as_sympy(value.denominator, symbols)
    if not isinstance(value, fmpq_mpoly):
        return sp.Rational(int(value.numerator), int(value.denominator))
    terms = (
        sp.Mul(as_sympy(c, ()), *(x ** int(k) for x, k in zip(symbols, powers, strict=False) if k))
        for powers, c in value.terms()
    )
    return sp.Add(*terms)
