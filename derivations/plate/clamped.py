"""The rectangle clamped all round under a uniform load, by superposition.

It is the simply supported plate, plus moments along its edges that turn them back to level.
"""

from collections.abc import Iterator
from functools import cache

import sympy as sp

from ..algebra.shortening import shortened
from ..records.formula import Step
from ..records.recurrence import Recurrence, Repeated, plain_sum
from ..records.substitution import confirm
from . import levy
from .equation import D, a, b, q
from .indexed_steps import IndexedSteps, m
from .levy import N, Operator, alpha, t, x, y

h = sp.Symbol("h", positive=True)  # α times half the width. Here t runs from the middle
beta = sp.Symbol("beta", positive=True)
n = sp.Symbol("n", integer=True, positive=True)


@cache
def even_solution(value: int, curvature: int) -> sp.Expr:
    """Return the unloaded harmonic that has these at both edges, t = ±h."""
    first, second = sp.symbols("A B")
    shape = first * sp.cosh(t) + second * t * sp.sinh(t)
    confirm("it solves the equation", levy.operator_on(shape))
    edge = [shape.subs(t, h) - value, shape.diff(t, 2).subs(t, h) - curvature]
    return shortened(shape.subs(sp.solve(edge, [first, second])), [t])


def of_edge_moment() -> sp.Expr:
    """Return α²DY under a sagging moment sin αx on both edges."""
    return even_solution(0, -1)


def of_load() -> sp.Expr:
    """Return what simple edges add to α⁴DY under a load sin αx."""
    return even_solution(-1, 0)


def edge_slope(shape: sp.Expr) -> sp.Expr:
    """Return that at y = 0, in tanh h alone."""
    slope = shape.diff(t).subs(t, -h).subs(sp.sinh(h), sp.tanh(h) * sp.cosh(h))
    return sp.collect(sp.expand(sp.expand(slope).subs(sp.cosh(h) ** -2, 1 - sp.tanh(h) ** 2)), h)


def coupling(along: sp.Expr, across: sp.Expr) -> sp.Expr:
    """Return the slope that a harmonic of the moment on two edges gives one on the others.

    It is a term of Navier's double series, times a quarter of the length of those others.
    """
    return along * across / (along**2 + across**2) ** 2


def printed_series(operator: Operator) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr], Recurrence]:
    steps, other_half = IndexedSteps(), sp.Symbol("k", positive=True)
    E, F = sp.IndexedBase("E")[m], sp.IndexedBase("F")[n]
    steps.where[N] = sp.oo
    steps.indexed(alpha, (2 * m - 1) * sp.pi / a)
    steps.indexed(beta, (2 * n - 1) * sp.pi / b, n)
    steps.indexed(h, alpha * b / 2)
    steps.indexed(other_half, beta * a / 2, n)
    swap = {alpha: beta, beta: alpha, a: b, b: a, x: y, y: x, h: other_half, E: F, F: E, m: n, n: m}

    def harmonic(shape: sp.Expr, weights: tuple[sp.Expr | int, ...]) -> sp.Expr:
        own = shortened(sp.Matrix([*weights, 0]).dot(levy.derivatives(shape)), [t])
        wave = sp.cos(alpha * x - operator.lag * sp.pi / 2)
        return own.xreplace({t: alpha * (y - b / 2)}) * wave * alpha ** (operator.power - 2)

    along = E * harmonic(of_edge_moment(), operator.weights)
    along += 4 * q / (a * alpha**3) * harmonic(of_load(), operator.weights)
    across = (E * harmonic(of_edge_moment(), turned(operator))).xreplace(swap)
    strip = (-1) ** (operator.power // 2) * levy.strip_deflection(levy.LOADS[0], operator.power)
    total = q * operator.weights[0] * strip + sum(
        plain_sum(steps.labelled(term), (index, sp.S.One, N))
        for term, index in ((along, m), (across, n))
    )

    def level_edge(names: dict[sp.Basic, sp.Basic]) -> Repeated:
        own = E * edge_slope(of_edge_moment()) / alpha, 4 * F * coupling(alpha, beta) / a
        load = -4 * q * edge_slope(of_load()) / (a * alpha**4)
        first, each, right = (steps.labelled(part.xreplace(names)) for part in (*own, load))
        left = first + plain_sum(each, (n.xreplace(names), sp.S.One, N))
        return Repeated(sp.Eq(left, right, evaluate=False), m.xreplace(names), sp.S.One, N)

    equations = Recurrence((level_edge({}), level_edge(swap)))
    return total / operator.rigidity, steps.printed_steps(), equations


def turned(operator: Operator) -> tuple[sp.Expr | int, ...]:
    """Return a result's weights for a series along y."""
    own, slope, curvature = operator.weights
    return (-curvature, slope, -own) if operator.power else operator.weights


def steps() -> Iterator[Step]:
    yield Step(
        "The plate that is clamped all round is the simply supported one, plus moments E sin αx "
        "on the edges y = 0 and y = b, and F sin βy on the other two. With t counted from the "
        "middle and h = αb/2, one such moment bends the plate like this.",
        (alpha**2 * D * sp.Symbol("Y") / sp.Symbol("E"), of_edge_moment()),
    )
    yield Step(
        "Every harmonic of every edge's slope must vanish, which gives infinitely many equations. "
        "The corners make the moments' series converge slowly. So the functions sum each equation "
        "by a Gauss rule that reaches beyond the millionth term."
    )
