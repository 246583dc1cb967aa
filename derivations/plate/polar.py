"""Kirchhoff's equation for a round plate whose load is the same in every direction."""

from collections.abc import Callable, Iterator

import sympy as sp

from ..algebra.shortening import shortened, times
from ..records.formula import Step
from ..records.substitution import confirm
from .equation import DEFLECTION, D, P, Result, nu, q

r = sp.Symbol("r", nonnegative=True)
M = sp.Symbol("M", real=True)


def laplacian(w: sp.Expr) -> sp.Expr:
    return w.diff(r, 2) + w.diff(r) / r


def radial_moment(w: sp.Expr) -> sp.Expr:
    """Here and below, w is the deflection times D."""
    return -(w.diff(r, 2) + nu * w.diff(r) / r)


def hoop_moment(w: sp.Expr) -> sp.Expr:
    return -(w.diff(r) / r + nu * w.diff(r, 2))


def shear(w: sp.Expr) -> sp.Expr:
    return -laplacian(w).diff(r)


RESULTS: dict[Result, Callable[[sp.Expr], sp.Expr]] = {
    DEFLECTION: lambda w: w / D,
    Result("radial_moment", "Radial moment", "N m/m", "M_r"): radial_moment,
    Result("hoop_moment", "Hoop moment", "N m/m", "M_theta"): hoop_moment,
}


def edge_conditions(kind: str, w: sp.Expr, moment: sp.Expr = sp.S.Zero) -> list[sp.Expr]:
    """Return what vanishes at an edge, on which a moment may act."""
    gap = radial_moment(w) - moment
    return {"s": [gap, w], "c": [w.diff(r), w], "f": [gap, shear(w)]}[kind]


def unloaded(outer: sp.Expr) -> list[sp.Expr]:
    """Return the four solutions without load. A plate with no hole has the first two."""
    solutions = [sp.S.One, r**2, sp.log(r / outer), r**2 * sp.log(r / outer)]
    confirm("they solve the equation", *(laplacian(laplacian(w)) for w in solutions))
    return solutions


def under_pressure() -> sp.Expr:
    w = q * r**4 / 64
    confirm("it carries the load", laplacian(laplacian(w)) - q)
    return w


def beyond_ring(ring: sp.Expr, outer: sp.Expr) -> sp.Expr:
    """Return what a force P, spread round a circle, adds outside that circle."""
    logarithm = sp.log(r / outer) - sp.log(ring / outer)
    w = P * ((r**2 + ring**2) * logarithm - r**2 + ring**2) / (8 * sp.pi)
    at_ring = [w, w.diff(r), w.diff(r, 2), shear(w) + P / (2 * sp.pi * r)]
    confirm("only the shear jumps", laplacian(laplacian(w)), *(x.subs(r, ring) for x in at_ring))
    return w


def in_powers(result: sp.Expr) -> sp.Expr:
    """Return a short form, with each long bracket in powers of r."""
    number, rest = shortened(sp.expand(result, log=False), [r]).as_coeff_Mul()
    factors = (
        sp.collect(own, r, shortened) if own.is_Add and not own.has(sp.log) else own
        for own in sp.Mul.make_args(rest)
    )
    return times(number, sp.Mul(*factors))


def steps(outer: sp.Symbol) -> Iterator[Step]:
    w = sp.Function("w")(r)
    yield Step(
        "Kirchhoff's equation of a thin plate, where nothing depends on the direction, and its "
        "moments per length.",
        (D * sp.expand(laplacian(laplacian(w))), q),
        (sp.Symbol("M_r"), D * radial_moment(w)),
        (sp.Symbol("M_theta"), D * hoop_moment(w)),
    )
    constants = sp.symbols("C_1:5")
    yield Step(
        "Its general solution. The edges fix the constants: a simple edge has no deflection and "
        "only the moment that is put on it, a clamped one no deflection or slope, and a free one "
        "no shear force. Across a ring load only the shear force jumps.",
        (
            D * w,
            under_pressure()
            + sum(c * own for c, own in zip(constants, unloaded(outer), strict=True)),
        ),
    )
