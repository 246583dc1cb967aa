"""Linear recurrences along a regular structure, solved with their algebraic ratios.

The unknowns X of neighbouring cells obey side (X[i-1] + X[i+1]) + middle X[i] = right(i). The
solution is a polynomial, plus a multiple of r**i from one end and of r**(n - i) from the other.
"""

import sympy as sp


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


def polynomial_solution(side: sp.Expr, middle: sp.Expr, right: sp.Expr, i: sp.Symbol) -> sp.Expr:
    """Return the polynomial in i that solves the recurrence, for a polynomial right side."""
    solution, term = sp.S.Zero, sp.expand(right)
    total = middle + 2 * side
    weight = 1 / total
    while term != 0:  # each second difference lowers the degree by two
        solution += weight * term
        term = sp.expand(term.subs(i, i + 1) - 2 * term + term.subs(i, i - 1))
        weight *= -side / total
    return solution


def geometric_sum(
    polynomial: sp.Expr,
    ratio: sp.Expr,
    i: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    *,
    negative: bool = True,
) -> sp.Expr:
    """Return the sum of polynomial(i) ratio**i over i = low .. high, for a ratio other than 1."""
    # Summation by parts: tail(i) ratio**i is the sum from i onwards.
    tail, term, weight = sp.S.Zero, sp.expand(polynomial), 1 / (1 - ratio)
    while term != 0:
        tail += weight * term
        term = sp.expand(term.subs(i, i + 1) - term)
        weight *= ratio / (1 - ratio)
    first, beyond = (
        tail.subs(i, end) * power(ratio, end, negative=negative) for end in (low, high + 1)
    )
    return first - beyond
