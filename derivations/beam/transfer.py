"""Routines that carry a cut (p, g) over a uniform piece, a support, a hinge or a jump."""

from functools import cache

import sympy as sp

from ..records.routine import Routine
from ..records.substitution import confirm
from . import krylov
from .equation import (
    CLAMPED_END,
    CUT,
    LOADING,
    MINORS,
    OMEGA,
    Terms,
    characteristic,
    minors_rate,
    plane,
    system_matrix,
)
from .script import Script, Values, choice, exceeds, plain_routine, real_root, reals

# A unit of stiffness, or at a hinge of flexibility, adds this entry to the identity.
_RESTRAINTS = {"spring": (3, 0, 1), "rotational_spring": (2, 1, -1), "hinge": (1, 2, -1)}


def _applied(minors: sp.Matrix, state: sp.Matrix) -> Values:
    return (*(minors * sp.Matrix(MINORS)), *(state * sp.Matrix(LOADING)))


@cache
def restraint(kind: str) -> Routine:
    """A spring of stiffness k/e, which is rigid for e = 0. It acts only where `on` is 1."""
    on, e, k = reals("on e k")
    row, column, sign = _RESTRAINTS[kind]
    step = sp.zeros(4)
    step[row, column] = sign
    transfer = sp.eye(4) + k * step
    confirm(f"a {kind} is reciprocal", transfer.T * OMEGA * transfer - OMEGA)
    confirm(f"the minors are linear in a {kind}", step * plane(MINORS) * step.T)
    script = Script(on, e, k, *CUT)
    kept = script.let("kept", choice((e, exceeds(on, 0)), (1, True)))
    added = script.let("added", on * k)
    minors, state = kept * sp.eye(5) + added * minors_rate(step), kept * sp.eye(4) + added * step
    return script.routine(kind, _applied(minors, state))


@cache
def jump() -> Routine:
    """A jump of the state, as a force makes in V or a settlement in w."""
    sizes = reals("w theta M V")
    loading = sp.Matrix(LOADING) + plane(MINORS) * OMEGA * sp.Matrix(sizes)
    return plain_routine("jump", (*sizes, *CUT), *MINORS, *loading)


def _named(script: Script, matrix: sp.Matrix) -> sp.Matrix:
    """Simplify the entries, and name what they share."""
    return sp.Matrix(matrix).applyfunc(lambda entry: _named_entry(script, sp.factor(entry)))


def _named_entry(script: Script, entry: sp.Expr) -> sp.Expr:
    number, rest = entry.as_coeff_Mul()
    return number * script.let("a", rest)


@cache
def piece(terms: Terms) -> Routine:
    """A uniform piece of length l, with no load on it."""
    script = Script(krylov.l, *terms.symbols, *CUT)
    A, (p, s) = system_matrix(terms), characteristic(terms)
    B = minors_rate(A)
    shifted = B**2 - p * sp.eye(5)
    confirm("B has the roots 0, +-(a + b) and +-(a - b)", (shifted**2 - 4 * s * sp.eye(5)) * B)
    if terms.is_polynomial:
        functions = krylov.polynomial_functions()
    else:
        functions = script.call("c", krylov.transfer_functions(terms)(krylov.l, p, s))
    bases = [sp.eye(4), A, A**2, A**3, sp.eye(5), B, B**2, shifted * B, shifted * B**2]
    scaled = [f * _named(script, basis) for f, basis in zip(functions, bases, strict=True)]
    results = _applied(sum(scaled[5:], scaled[4]), sum(scaled[1:4], scaled[0]))
    return script.routine(f"piece{terms.suffix}", results)


@cache
def endless(terms: Terms) -> Routine:
    """The cut through a piece that comes from infinity: the plane of the states that grow."""
    script = Script(*terms.symbols)
    B, (p, s) = minors_rate(system_matrix(terms)), characteristic(terms)
    product = script.let("ab", sp.sqrt(s))
    rate = script.let("rho", real_root(p + 2 * product))
    odd = B * sp.Matrix(CLAMPED_END[:5])
    shifted = (B**2 - p * sp.eye(5)) * odd
    terms_of = [
        (B * shifted, 1),
        (shifted, rate),
        (B * odd, 2 * product),
        (odd, 2 * product * rate),
    ]
    minors = sum((vector.applyfunc(sp.factor) * weight for vector, weight in terms_of), 0 * odd)
    positive = sp.Dummy(positive=True)
    exact = minors.xreplace({rate: positive, product: (positive**2 - p) / 2})
    residual = B * exact - positive * exact
    quartic = sp.expand(((positive**2 - p) ** 2 - 4 * s).as_numer_denom()[0])
    confirm(
        "the endless piece's plane stays as it is",
        residual.applyfunc(lambda r: sp.rem(r.as_numer_denom()[0], quartic, positive)),
    )
    return script.routine(f"endless{terms.suffix}", [*(minors / minors[0]), 0, 0, 0, 0])
