"""A particular solution for m cells that each carry the same load f.

With S and D as in `cell_powers`, y = E(S) f + F(S) D f is one. It is steady for E = 1/2 and
F = -1/(2 sigma), which is vast for a small root sigma. Such a root takes the solution that starts
from rest instead: E = (U (sigma + 2) - G sigma)/2 and F = (G - U)/2.

The eight numbers are u and v of E and of F, at the start of the cells and then at their end.
"""

from functools import cache

import sympy as sp

from ..records.routine import Routine
from .cell_powers import PRODUCT_OVER_CELLS, SUM_OVER_CELLS, interpolated, polynomial_powers
from .chebyshev import m, series
from .krylov import p, real_roots, s
from .script import Script, Values, exceeds


def polynomial_loading() -> Values:
    """The eight numbers on cells that nothing holds."""
    T_u, T_v, U_u, U_v, _, _, G_v, *_ = polynomial_powers()
    return _from_rest(sp.S.Zero, sp.S.Zero, (T_u, T_v, G_v, U_u, U_v))


@cache
def loading() -> Routine:
    """The eight numbers for (m, p, s): from rest for no root, for one or for both."""
    script, short = Script(m, p, s), Script(m, p, s)
    from_rest = short.routine(
        "cells_from_rest", _from_rest(p, s, short.call("K", series()(m, p, s)))
    )
    steady = Script(s).routine("cells_steady", [sp.S.Half, 0, 0, 1 / (2 * s)] * 2)
    numbers = script.select(
        "c",
        (from_rest(m, p, s), exceeds(50, SUM_OVER_CELLS**2 + PRODUCT_OVER_CELLS**2)),
        (steady(s), exceeds(PRODUCT_OVER_CELLS**2, SUM_OVER_CELLS**2)),
        (_mixed()(m, p, s), True),
    )
    return script.routine("cells_loading", numbers)


def _from_rest(sum_of_roots: sp.Expr, product: sp.Expr, of_series: Values) -> Values:
    T_u, T_v, G_v, U_u, U_v = of_series
    twice_E = (sum_of_roots + 2) * U_u - product * U_v - T_u + 1, U_u + 2 * U_v - T_v
    twice_F = T_v - U_u, G_v - U_v
    return tuple(value / 2 for value in (*sp.zeros(1, 4), *twice_E, *twice_F))


def _mixed() -> Routine:
    """Steady in the larger root, and from rest in the smaller."""
    script = Script(m, p, s)
    larger, smaller = roots = real_roots(script, p, s)
    _, G, _, U, _ = script.call("K", series()(m, smaller, 0))
    steady = sp.S.Half, -1 / (2 * larger)
    at_start, at_end = (0, 0), ((U * (smaller + 2) - G * smaller) / 2, (G - U) / 2)
    numbers: list[sp.Expr] = []
    for from_rest in (at_start, at_end):
        for at_larger, at_smaller in zip(steady, from_rest, strict=True):
            numbers += interpolated(roots, at_larger, at_smaller)
    return script.routine("cells_mixed", numbers)
