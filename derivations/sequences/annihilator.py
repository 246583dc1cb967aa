"""The shortest linear recurrence of a fitted sequence, checked by substituting it back."""

from collections.abc import Sequence
from math import lcm

import sympy as sp

from ..algebra.field import ONE, ZERO, Value, as_sympy, power_of, rational
from .patterns import Fit


def annihilator(fit: Fit, variables: Sequence[sp.Expr], shift: sp.Symbol) -> sp.Expr | None:
    """Return the polynomial in `shift` that annuls the sequence at large n, if there is one."""
    start, period = fit.last_fitted + 1, fit.pattern.period
    pieces = [fit.pattern.piece_at([start + k]) for k in range(period)]
    if any(any(term.powers) for piece in pieces for term, _ in piece.denominator):
        return None
    terms = [term for piece in pieces for term, _ in piece.numerator]
    step = lcm(period, *(term.step for term in terms))
    ratios = [power_of(r, step // term.step) for term in terms for _, r in term.ratios]
    factors = [
        list(map(rational, reversed(sp.cyclotomic_poly(k, polys=True).all_coeffs())))
        for k in sp.divisors(step)
    ]
    factors += {str(r): [-r, *[ZERO] * (step - 1), ONE] for r in ratios if r != 1}.values()
    most = 1 + max((term.powers[0] for term in terms), default=0)
    # What is left of the sequence obeys a recurrence of this order, so as many zeros prove it zero.
    order = most * sum(len(factor) - 1 for factor in factors)
    sequence = [pieces[k % period].at([start + k]) for k in range(2 * order)]
    operator = sp.S.One
    for factor in factors:
        rest = sequence
        for other in [other for other in factors if other is not factor] * most:
            rest = _applied(other, rest)
        while any(rest):
            rest = _applied(factor, rest)
            operator *= sum(as_sympy(c, variables) * shift**k for k, c in enumerate(factor))
    return None if operator == 1 else operator


def _applied(factor: Sequence[Value], sequence: Sequence[Value]) -> list[Value]:
    return [
        sum(c * sequence[k + j] for j, c in enumerate(factor) if c)
        for k in range(len(sequence) - len(factor) + 1)
    ]
