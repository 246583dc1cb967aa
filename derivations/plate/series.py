"""Taylor's polynomials, and Gauss's rules for sums over the odd or the even numbers."""

from functools import cache

import mpmath
import sympy as sp

_ROOT = 8  # a rule is exact for polynomials in this root of 1/n


def taylor(function: sp.Expr, x: sp.Symbol, degree: int) -> sp.Expr:
    """Return the polynomial about zero, nested."""
    terms = []
    for order in range(degree + 1):
        terms.append(function.subs(x, 0) * x**order / sp.factorial(order))
        function = sp.expand(function.diff(x))
    return sp.horner(sp.Add(*terms), x)


@cache
def gauss_rule(count: int, first: int, last: int, power: int) -> list[tuple[sp.Float, sp.Float]]:
    """Return nodes and weights for the sum over first, first + 2, ... up to last.

    The terms should fall about as 1/n^power. The early nodes are the whole numbers themselves,
    and the later ones spread out evenly in log n.
    """
    with mpmath.workdps(40 + 4 * count):
        exponents = (power + mpmath.mpf(k) / _ROOT for k in range(2 * count))
        ends = mpmath.mpf(first) / 2, mpmath.mpf(last) / 2 + 1
        moments = [(mpmath.zeta(s, ends[0]) - mpmath.zeta(s, ends[1])) / 2**s for s in exponents]
        # Chebyshev's algorithm gives the recurrence of the orthogonal polynomials.
        jacobi, before, row = mpmath.zeros(count), [0] * len(moments), moments
        jacobi[0, 0], coupling = moments[1] / moments[0], moments[0]
        for k in range(1, count):
            following = [0] * k + [
                row[i + 1] - jacobi[k - 1, k - 1] * row[i] - coupling * before[i]
                for i in range(k, 2 * count - k)
            ]
            coupling = following[k] / row[k - 1]
            jacobi[k, k] = following[k + 1] / following[k] - row[k] / row[k - 1]
            jacobi[k, k - 1] = jacobi[k - 1, k] = mpmath.sqrt(coupling)
            before, row = row, following
    with mpmath.workdps(40):
        roots, vectors = mpmath.eigsy(jacobi)
        nodes = [root**-_ROOT for root in roots]
        weights = [moments[0] * vectors[0, k] ** 2 * n**power for k, n in enumerate(nodes)]
    return sorted(
        (sp.Float(float(n)), sp.Float(float(w))) for n, w in zip(nodes, weights, strict=True)
    )
