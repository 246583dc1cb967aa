"""How floats find the bending of an annulus, to the same digits on a narrow one.

In s = log(r/a) the equation has constant coefficients. The solution starts at the inner edge,
from functions whose series keep their digits for a small s. One routine serves all cases.
"""

from functools import cache

import sympy as sp
from sympy.codegen.cfunctions import log1p

from ..records.definitions import Definitions
from ..records.routine import Routine
from ..records.substitution import confirm
from . import polar
from .equation import DEFLECTION, EDGE_FLAGS, EDGES, Result, a, at_edge, b, by_cramer, flags, nu
from .polar import r
from .series import taylor

s, ring = sp.symbols("s c", nonnegative=True)
_LOADS = ("uniform", "ring", "inner_moment", "outer_moment")
_STATE = sp.symbols("w:4")


def summed(edges: str, load: str, result: Result, place: sp.Expr, loaded: sp.Expr) -> sp.Expr:
    """Return a result for D = 1 and a load of size 1. `loaded` is the radius of a ring load."""
    weights = [1, 0, 0] if result == DEFLECTION else _in_s(polar.RESULTS[result](_general()))[:3]
    given = *flags(edges[0]), *flags(edges[1]), *(int(load == own) for own in _LOADS), *weights
    value = _annulus().parts(place, a, b, loaded, nu, *given)[0]
    return value if result == DEFLECTION else value / place**2


def _general() -> sp.Expr:
    """Return a deflection whose derivatives by s are `_STATE` at r = 1."""
    return sum(own * sp.log(r) ** k / sp.factorial(k) for k, own in enumerate(_STATE))


def _in_s(expression: sp.Expr) -> list[sp.Expr]:
    """Return its factors of w and its derivatives by s, but for a power of r."""
    return [sp.expand(expression.subs(r, 1)).coeff(own) for own in _STATE]


@cache
def _from_rest() -> Routine:
    """Return the answer to a pressure that starts at s = 0, and that to a ring load there.

    The first has three derivatives, and the second five.
    """
    steps, line = Definitions(), ((s - 1) * sp.exp(2 * s) + s + 1) / 4
    spread = (sp.exp(4 * s) + (4 - 8 * s) * sp.exp(2 * s) - 4 * s - 5) / 64
    confirm(
        "they start from rest, and carry their loads",
        *(line.diff(s, k).subs(s, 0) - int(k == 3) for k in range(4)),
        polar.laplacian(polar.laplacian(line.subs(s, sp.log(r)))),
        spread.subs(s, 0),
        spread.diff(s) - 4 * spread - line,
    )

    def stable(form: sp.Expr) -> sp.Expr:
        return steps.let("f_", sp.Piecewise((taylor(form, s, 30), s < 1), (form, True)))

    lines = [stable(line), stable(line.diff(s)), *(sp.factor(line.diff(s, k)) for k in range(2, 6))]
    spreads = [stable(spread)]
    for own in lines[:3]:
        spreads.append(steps.let("f_", 4 * spreads[-1] + own))
    return Routine("from_rest", [s], steps.where, [*spreads, *lines])


@cache
def _annulus() -> Routine:
    steps = Definitions()
    sizes = uniform, on_ring, inner, outer = sp.symbols(_LOADS, real=True)
    weights = sp.symbols("of_w of_slope of_curvature", real=True)

    def unloaded(values: tuple[sp.Expr, ...]) -> sp.Matrix:
        lines = values[4:]
        return sp.Matrix([[int(k == 0), *lines[k : k + 3]] for k in range(4)])

    initial = unloaded(tuple(sp.S(x) for x in (0, 0, 0, 0, 0, 0, 0, 1, 4, 12)))
    rows = {
        kind: sp.Matrix(list(map(_in_s, polar.edge_conditions(kind, _general())))) for kind in EDGES
    }
    allowed = {kind: initial.inv() * _allowed_states(kind, own) for kind, own in rows.items()}
    start = steps.let_entries("edge_", at_edge(allowed, 0))
    outer_rows = steps.let_entries("edge_", at_edge(rows, 1))
    bent = initial.inv() * sp.Matrix([0, 0, -1, -2])  # by a moment at the inner edge, with no shear

    def state(radius: sp.Expr) -> tuple[sp.Matrix, sp.Matrix]:
        """Return that of the two solutions which the inner edge allows, and that of the load."""
        values = _from_rest().parts(log1p(steps.let("gap_", radius - a) / a))
        beyond = steps.let("beyond", sp.Piecewise((radius - ring, radius > ring), (0, True)))
        from_ring = sp.Matrix(_from_rest().parts(log1p(beyond / ring))[4:8])
        loaded = uniform * a**4 * sp.Matrix(values[:4]) + inner * a**2 * unloaded(values) * bent
        return unloaded(values) * start, loaded + on_ring * ring**2 / (2 * sp.pi) * from_ring

    free, loaded = state(b)
    matrix = steps.let_entries("gap_", outer_rows * steps.let_entries("end_", free))
    right = steps.let_entries("load_", sp.Matrix([outer * b**2, 0]) - outer_rows * loaded)
    constants = steps.let_entries(
        "C_", by_cramer(matrix, right, steps.let("determinant", matrix.det()))
    )
    free, loaded = state(r)
    value = sp.Matrix([*weights, 0]).dot(free * constants + loaded)
    return Routine(
        "annulus",
        [r, a, b, ring, nu, *EDGE_FLAGS[0], *EDGE_FLAGS[1], *sizes, *weights],
        steps.where,
        [value],
    )


def _allowed_states(kind: str, rows: sp.Matrix) -> sp.Matrix:
    """Return the two states that an edge allows, each with one of its free values as 1."""
    free = {"s": [1, 3], "c": [2, 3], "f": [0, 1]}[kind]
    return rows.col_join(sp.eye(4)[free, :]).inv()[:, 2:]
