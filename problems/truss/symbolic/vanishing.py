"""Where a polynomial in the letters and the whole numbers is zero, for lengths in general.

That cannot always be decided. So there is a region that holds all its zeros, for showing that a
divisor has none, and one that holds only zeros.
"""

import math
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp
from flint import fmpq

from .lattice import Polynomial, Region, UndecidedError
from .signs import zeros
from .values import Algebra


def may_vanish(algebra: Algebra, polynomial: Polynomial, region: Region) -> Region:
    """Return a part of the region outside which it is not zero, for lengths in general."""
    if polynomial.is_constant() or region.is_empty():
        return algebra.lattice.nothing if polynomial else region
    parts = (
        _where_factor_may_vanish(algebra, factor, region) for factor, _ in polynomial.factor()[1]
    )
    return algebra.lattice.union(parts)


def must_vanish(algebra: Algebra, polynomial: Polynomial, region: Region) -> Region:
    """Return a part of the region in which it is zero."""
    try:
        for coefficient in algebra.by_letters(polynomial).values():
            region = region if region.is_empty() else zeros(algebra.lattice, coefficient, region)
    except UndecidedError:
        return algebra.lattice.nothing
    return region


def is_surely_nonzero(algebra: Algebra, polynomial: Polynomial) -> bool:
    """Whether a polynomial in letters alone is, to 30 digits, not zero at some lengths."""
    return bool(_at_some_lengths(algebra, polynomial))


def _where_factor_may_vanish(algebra: Algebra, factor: Polynomial, region: Region) -> Region:
    """Free letters obey no equation, so a sum of their products is zero only term by term."""
    letters = algebra.letters_in(factor).values()
    if not all(letter.is_free for letter in letters):
        if not algebra.variables_in(factor):
            return algebra.lattice.nothing if is_surely_nonzero(algebra, factor) else region
        if len(factor) > 1 and not algebra.weak_sign(factor, region):
            return (
                algebra.lattice.nothing if _has_a_leading_power(algebra, factor, region) else region
            )
    # Now it vanishes only where all its terms in the letters do.
    for powers, coefficient in algebra.by_letters(factor).items():
        with suppress(UndecidedError):
            parts = [zeros(algebra.lattice, coefficient, region)]
            for letter in (algebra.letters[k] for k, x in enumerate(powers) if x):
                if letter.square is not None and letter.variables:
                    parts.append(may_vanish(algebra, letter.square, region))
                elif letter.variables and letter.base is None:
                    parts.append(region)
            if (region := algebra.lattice.union(parts)).is_empty():
                break
    return region


def _has_a_leading_power(algebra: Algebra, factor: Polynomial, region: Region) -> bool:
    """Whether, at some lengths, the term that grows fastest with n outweighs all the others."""
    powers = {k: x for k, x in algebra.letters_in(factor).items() if x.variables}
    if algebra.lattice.used(factor) or any(
        (x.exponent, x.divisor) != (0, 1) for x in powers.values()
    ):
        return False
    first, terms = algebra.lattice.first_point(region, [0])[0], []
    size = partial(_at_some_lengths, algebra)
    parts = [(size(x.base.top), size(x.base.bottom)) for x in powers.values() if x.base]
    if not all(top and bottom for top, bottom in parts):
        return False
    bases = [abs(top / bottom) for top, bottom in parts]
    for exponents, coefficient in algebra.by_letters(factor, list(powers)).items():
        rate = math.prod(x ** int(k) for x, k in zip(bases, exponents, strict=True))
        terms.append((rate, abs(_at_some_lengths(algebra, coefficient)) * rate**first))
    *others, (_, leading) = sorted(terms)
    return all(x for _, x in terms) and leading * 999 > 1000 * sum(x for _, x in others)


def _at_some_lengths(algebra: Algebra, polynomial: Polynomial) -> Any:
    """Return its value at fixed lengths, or 0 if its terms cancel to 30 digits there."""
    letters = algebra.letters_in(polynomial)
    symbols = [x.meaning for _, x in sorted(algebra.letters.items())[::-1] if x.meaning.is_Symbol]
    general = {x: sp.Rational(31 + 7 * k * k, 47 + 5 * k * k) for k, x in enumerate(symbols)}
    numbers = {k: x.meaning.xreplace(general).evalf(60) for k, x in letters.items()}
    if not all(x.is_Number for x in numbers.values()):
        return 0
    exact = [sp.Rational(numbers.get(k, 0)) for k in range(len(algebra.lattice.generators))]
    point = [fmpq(x.p, x.q) for x in exact]
    sizes = algebra.lattice.ring.from_dict({powers: abs(c) for powers, c in polynomial.terms()})
    value = polynomial(*point)
    return value if abs(value) * 10**30 > sizes(*map(abs, point)) else 0
