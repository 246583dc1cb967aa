"""Writes a sum of coefficients times flexibilities as a paper would.

What the terms share stands in front, and coefficients that are equal but for a factor get one name.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import sympy as sp

from .tidying import Cases, divided, tidy

_MOST_PARTS = 8  # into which one coefficient is split


class Summand(NamedTuple):
    coefficient: Cases
    flexibility: sp.Expr


def combined(
    summands: Sequence[Summand],
    counters: Sequence[sp.Symbol],
    lengths: Sequence[sp.Symbol],
    name: Callable[[int, sp.Expr], sp.Expr],
) -> sp.Expr:
    """`name` gives the symbol for the coefficient of the summand at a position."""
    groups: dict[sp.Expr, tuple[sp.Expr, sp.Expr, list[sp.Expr]]] = {}
    parts = ((k, x) for k, whole in enumerate(summands) for x in _by_lengths(whole, counters))
    for position, (cases, flexibility) in parts:
        if not (values := [value for value, _ in cases if value != 0]):
            continue
        constant = _shared(values, lambda base: not base.has(*counters))
        number = values[-1].as_coeff_Mul()[0]
        if (shape := divided(cases, constant, number)) not in groups:
            own = divided(cases, constant)
            groups[shape] = (
                (name(position, own), number, []) if own.has(*counters) else (shape, sp.S.One, [])
            )
        _, first, terms = groups[shape]
        terms.append(number / first * constant * flexibility)
    every = [term for _, _, terms in groups.values() for term in terms]
    common = _shared(every, lambda base: all(base in x.as_powers_dict() for x in every))
    common *= _shared([x / common for x in every], lengths.__contains__)
    return common * sp.Add(
        *(symbol * sp.Add(*(x / common for x in terms)) for symbol, _, terms in groups.values())
    )


def _by_lengths(summand: Summand, counters: Sequence[sp.Symbol]) -> list[Summand]:
    """Split it so that each coefficient is a sequence in the counters alone, where that can be."""
    cases = [(_monomials(value, counters), holds) for value, holds in summand.coefficient]
    keys = dict.fromkeys(key for terms, _ in cases for key in terms)
    if not 1 < len(keys) <= _MOST_PARTS:
        return [summand]
    return [
        Summand(
            [(tidy(terms.get(key, sp.S.Zero) * key), holds) for terms, holds in cases],
            summand.flexibility,
        )
        for key in sorted(keys, key=sp.default_sort_key)
    ]


def _monomials(value: sp.Expr, counters: Sequence[sp.Symbol]) -> dict[sp.Expr, sp.Expr]:
    """Return the factor of each product of lengths in the sums that mix them with counters."""
    mixed = [
        x
        for x in sp.Mul.make_args(value)
        if x.is_Add and x.has(*counters) and x.free_symbols - {*counters}
    ]
    terms: dict[sp.Expr, sp.Expr] = {}
    for term in (
        sp.Add.make_args(sp.expand_mul(sp.expand_multinomial(sp.Mul(*mixed)))) if value != 0 else ()
    ):
        lengths, sequence = term.as_independent(*counters, as_Add=False)
        if sequence.free_symbols - {*counters}:  # such as a ratio of lengths to the power n
            return {sp.S.One: value}
        number, key = lengths.as_coeff_Mul()
        terms[key] = terms.get(key, 0) + number * sequence * sp.Mul(
            *(x for x in sp.Mul.make_args(value) if x not in mixed)
        )
    return terms


def _shared(products: Iterable[sp.Expr], is_wanted: Callable[[sp.Expr], bool]) -> sp.Expr:
    """Return the least whole power of each wanted base, numbers aside."""
    powers = [product.as_powers_dict() for product in products]
    bases = {base for each in powers for base in each if not base.is_Rational and is_wanted(base)}
    exponents = {base: [sp.S(each.get(base, 0)) for each in powers] for base in bases}
    return sp.Mul(*(x ** min(ks) for x, ks in exponents.items() if all(k.is_Integer for k in ks)))
