"""A particular solution for the spread loads on a uniform piece, at its two ends.

For y' = A y + e phi(t), it is y = (D**3 + A D**2 + (A**2 - p) D + A**3 - p A) e psi, where the
scalar psi solves psi'''' - p psi'' + s psi = phi. On a short piece psi starts from rest. On a
long one it is the steady response, which has no growing part to cancel.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import sympy as sp
from sympy.simplify.fu import TR8

from ...problems.beam.description import X
from ...problems.errors import NoClosedFormError
from ..records.routine import Routine
from ..records.substitution import confirm
from .equation import Terms, characteristic, system_matrix
from .krylov import l, p, real_roots, s, series
from .script import Script, Values, exceeds, reals

HIGHEST_DEGREE = 6
_WAVES = (sp.sin, sp.cos, sp.exp, sp.sinh, sp.cosh)
SOURCES = {"intensity": (0, 0, 0, -1), "curvature": (0, -1, 0, 0)}


@cache
def split(load: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """Return the polynomial in x, and for each mu the terms with phi'' = mu phi."""
    polynomial, waves = sp.S.Zero, dict[sp.Expr, sp.Expr]()
    terms = [load] if load.is_polynomial(X) else sp.Add.make_args(_linearised(load))
    for term in terms:
        wave = sp.powsimp(term.as_independent(X, as_Add=False)[1])
        if term.is_polynomial(X) and sp.degree(term, X) <= HIGHEST_DEGREE:
            polynomial += term
        elif isinstance(wave, _WAVES) and not (mu := sp.cancel(wave.diff(X, 2) / wave)).has(X):
            waves[mu] = waves.get(mu, 0) + term
        else:
            raise NoClosedFormError(
                f"the load {load} is no sum of a polynomial in x up to degree {HIGHEST_DEGREE} and "
                "of sines, cosines and exponentials. Split it into entries that are."
            )
    return polynomial, waves


def _linearised(load: sp.Expr) -> sp.Expr:
    for _ in range(HIGHEST_DEGREE):
        load = sp.expand_mul(TR8(sp.expand_multinomial(load)))
    return load


def derivatives(load: sp.Expr, at: sp.Expr, direction: int, count: int) -> Iterator[sp.Expr]:
    """Yield the load and its derivatives along the direction of travel."""
    for _ in range(count):
        yield sp.factor_terms(load.xreplace({X: at}))
        load = direction * load.diff(X)


@cache
def state_vectors(terms: Terms, source: str) -> tuple[sp.Matrix, ...]:
    """Return the vectors that multiply psi and its first three derivatives in y."""
    A, (total, product) = system_matrix(terms), characteristic(terms)
    vector, one = sp.Matrix(SOURCES[source]), sp.eye(4)
    matrices = (A**3 - total * A, A**2 - total * one, A, one)
    vectors = tuple((matrix * vector).applyfunc(sp.factor) for matrix in matrices)
    z = sp.Dummy()
    state = sum((v * z**order for order, v in enumerate(vectors)), 0 * vector)
    scalar = z**4 - total * z**2 + product
    confirm("the particular solution is one", z * state - A * state - vector * scalar)
    return vectors


def _coefficients(degree: int) -> Values:
    return reals(f"phi_:{degree + 1}")


def _convolved(phi: Sequence[sp.Expr], functions: Sequence[sp.Expr], first: int) -> Values:
    """Return psi and three derivatives, if the load t**j/j! gives functions[first + j]."""
    return tuple(
        sp.Add(*(c * functions[first + j - order] for j, c in enumerate(phi))) for order in range(4)
    )


def polynomial_response(phi: Sequence[sp.Expr], length: sp.Expr) -> Values:
    """Return psi and three derivatives at the start and at the end, where p = s = 0."""
    powers = [length**j / sp.factorial(j) for j in range(len(phi) + 4)]
    return (*sp.zeros(1, 4), *_convolved(phi, powers, 4))


@cache
def _from_rest(degree: int) -> Routine:
    phi = _coefficients(degree)
    script = Script(l, p, s, *phi)
    K = script.call("K", series(degree + 4)(l, p, s))
    return script.routine(f"load_from_rest_{degree}", (0, 0, 0, 0, *_convolved(phi, K, 4)))


@cache
def steady(degree: int) -> Routine:
    phi = _coefficients(degree)
    script, psi = Script(l, p, s, *phi), [sp.S.Zero] * (degree + 5)
    for j in reversed(range(degree + 1)):
        psi[j] = script.let("psi", (phi[j] + p * psi[j + 2] - psi[j + 4]) / s)
    at_end = (
        sp.Add(*(value * l**j / sp.factorial(j) for j, value in enumerate(psi[order:])))
        for order in range(4)
    )
    return script.routine(f"load_steady_{degree}", (*psi[:4], *at_end))


@cache
def _mixed(degree: int) -> Routine:
    """Steady in the larger root and from rest in the smaller, as under a strong tension."""
    phi = _coefficients(degree)
    script, inner = Script(l, p, s, *phi), [sp.S.Zero] * (degree + 3)
    larger, smaller = real_roots(script, p, s)
    for j in reversed(range(degree + 1)):
        inner[j] = script.let("u", (inner[j + 2] - phi[j]) / larger)
    F = script.call("F", series(degree + 4)(l, smaller, 0))
    at_end = _convolved(inner[: degree + 1], (smaller * F[1], *F), 3)
    return script.routine(f"load_mixed_{degree}", (0, 0, *inner[:2], *at_end))


@cache
def response(terms: Terms, degree: int) -> Routine:
    """psi and three derivatives at both ends, from (l, p, s) and the load's derivatives."""
    has_p, has_s = (value != 0 for value in characteristic(terms))
    operands = (l, p, s, *_coefficients(degree))
    script = Script(*operands)
    P, S = (p * l**2) ** 2, (s * l**4) ** 2
    is_long = (exceeds(S, P) if has_p else sp.true) if has_s else sp.false
    psi = script.select(
        "psi",
        (_from_rest(degree)(*operands), exceeds(50, P + S)),
        (steady(degree)(*operands), is_long),
        (_mixed(degree)(*operands), True),
    )
    return script.routine(f"load{terms.suffix}_{degree}", psi)
