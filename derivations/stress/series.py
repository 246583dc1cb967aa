"""Removable singularities."""

import sympy as sp
from sympy.codegen.cfunctions import expm1

# Below this size, ten terms of the series are exact to 1e-18 and the closed form loses digits.
SMALL = sp.Rational(1, 10)
TERMS = 10


def exponential_excess(x: sp.Expr) -> sp.Expr:
    """Return (exp(x) - 1)/x - 1 in a form that keeps its digits through x = 0."""
    u = sp.Dummy("u")
    series = sp.Add(*(sp.exp(u).taylor_term(k, u) / u for k in range(2, TERMS + 2)))
    return sp.Piecewise((series.subs(u, x), abs(x) < SMALL), (expm1(x) / x - 1, True))
