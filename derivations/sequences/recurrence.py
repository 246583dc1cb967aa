"""Linear recurrences along a regular structure, solved with their algebraic ratios.

The unknowns X of neighbouring cells obey side (X[i-1] + X[i+1]) + middle X[i] = right(i). The
solution is a polynomial, plus a multiple of r**i from one end and of r**(n - i) from the other.
"""

import sympy as sp

from ..algebra.tidying import tidy


def decaying_ratio(side: sp.Expr, middle: sp.Expr) -> sp.Expr:
    """Return the root with |r| < 1 of side (r + 1/r) + middle = 0, for middle > 2 |side|."""
    ratio = -2 * side / (middle + sp.sqrt((middle - 2 * side) * (middle + 2 * side)))
    return sp.expand(sp.radsimp(ratio)) if ratio.is_number else ratio


def power(ratio: sp.Expr, count: sp.Expr, *, negative: bool = True) -> sp.Expr:
    """Return ratio**count for a whole count >= 0, where the ratio's sign is known.

    The base is kept positive, so that the power is real and has a gradient.
    """
    count = sp.S(count)
    if count.is_Integer:
        return ratio**count
    if ratio == 0:
        return sp.Piecewise((1, sp.Eq(count, 0)), (0, True))
    if not negative:
        return ratio**count
    return (1 - 2 * sp.Mod(count, 2, evaluate=False)) * (-ratio) ** count


def second_differences(polynomial: sp.Expr, i: sp.Symbol) -> list[sp.Expr]:
    """Return the polynomial and its repeated second differences, for as long as they are not 0."""
    terms = []
    while (polynomial := tidy(polynomial)) != 0:
        terms.append(polynomial)
        polynomial = polynomial.subs(i, i - 1) - 2 * polynomial + polynomial.subs(i, i + 1)
    return terms


def difference_weight(side: sp.Expr, row_sum: sp.Expr, order: int) -> sp.Expr:
    """Return the multiple of the right side's order-th second difference in the solution.

    The recurrence is (row_sum + side D) X = right, where D takes the second difference and
    row_sum = middle + 2 side. The geometric series for its inverse ends on a polynomial.
    """
    return (-side) ** order / row_sum ** (order + 1)


def polynomial_sum(polynomial: sp.Expr, i: sp.Symbol, first: sp.Expr, last: sp.Expr) -> sp.Expr:
    """Return the sum over i = first .. last: Taylor's series, summed by Bernoulli's polynomials."""
    total, k = sp.S.Zero, 1
    while (polynomial := tidy(polynomial)) != 0:
        powers = sp.bernoulli(k, i).subs(i, last + 1) - sp.bernoulli(k, i).subs(i, first)
        total += polynomial.subs(i, 0) * powers / sp.factorial(k)
        polynomial, k = polynomial.diff(i), k + 1
    return total
