"""The beam's differential equation, and what a part of the beam presents at a cut.

This is the compound-matrix method: the minors obey a linear equation of their own, whose matrix is
the second compound of A.

The state y = (w, theta, M, V) holds the deflection, the section's rotation, the moment and the
transverse force, and obeys y' = A y + load. The part to the left of a cut allows a plane of
states. Its five independent minors p describe that plane, and g = P Omega y what the loads add,
where P is the antisymmetric matrix of the minors. A rigid support is then no special case, and
on a beam without axial force the minors are sums of terms of one sign, so nothing cancels.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from ..records.substitution import confirm
from .script import Values, reals

EI, FOUNDATION, COMPRESSION, SHEAR = reals("EI k N f")  # f = 1/GA
MINORS = reals("p_1:6")
LOADING = reals("g_1:5")
CUT = (*MINORS, *LOADING)

# The work of one state's forces on the other's displacements, less the reverse, is u' OMEGA y.
OMEGA = sp.Matrix([[0, 0, 0, 1], [0, 0, -1, 0], [0, 1, 0, 0], [-1, 0, 0, 0]])
MIRROR = sp.diag(1, -1, 1, -1)
FREE_END = tuple(sp.S((1, 0, 0, 0, 0, 0, 0, 0, 0)))
CLAMPED_END = tuple(sp.S((0, 0, 0, 0, 1, 0, 0, 0, 0)))
_PAIRS = ((0, 1), (0, 2), (0, 3), (1, 3), (2, 3))


class Terms(NamedTuple):
    """Which terms a piece's equation has beside bending. Inertia is a negative foundation."""

    foundation: bool = False
    compression: bool = False
    shear: bool = False
    inertia: bool = False

    @property
    def symbols(self) -> Values:
        present = (True, self.foundation, self.compression, self.shear)
        everything = (EI, FOUNDATION, COMPRESSION, SHEAR)
        return tuple(symbol for symbol, has in zip(everything, present, strict=True) if has)

    @property
    def is_polynomial(self) -> bool:
        return not (self.foundation or self.compression)

    @property
    def suffix(self) -> str:
        words = ("_on_foundation", "_compressed", "_with_shear", "_vibrating")
        return "".join(word for word, has in zip(words, self, strict=True) if has)


@cache
def system_matrix(terms: Terms) -> sp.ImmutableMatrix:
    """Return A, from the equations of the section. The shear force is Q = dM/dx."""
    w, theta, M, V, slope, Q = reals("w theta M V slope Q")
    k, N, f = (s if s in terms.symbols else 0 for s in (FOUNDATION, COMPRESSION, SHEAR))
    solved = sp.solve([slope - theta - f * Q, Q - V - N * slope], [slope, Q])
    rates = sp.Matrix([solved[slope], -M / EI, solved[Q], k * w])
    matrix = rates.jacobian([w, theta, M, V]).applyfunc(sp.factor)
    confirm("the beam's equation is reciprocal", matrix.T * OMEGA + OMEGA * matrix)
    return sp.ImmutableMatrix(matrix)


def weights(quantity: str, A: sp.Matrix) -> sp.Matrix:
    """Return the row that gives a quantity from the state. The slope is w', and the shear M'."""
    matrix = A if quantity in ("slope", "shear") else sp.eye(4)
    return sp.Matrix(matrix[0 if quantity in ("deflection", "slope") else 2, :])


@cache
def characteristic(terms: Terms) -> Values:
    """Return p and s of the characteristic polynomial z**4 - p z**2 + s of A."""
    A = system_matrix(terms)
    p, s = sp.factor((A**2).trace() / 2), sp.factor(A.det())
    confirm("A has that characteristic polynomial", A**4 - p * A**2 + s * sp.eye(4))
    return p, s


def plane(minors: Sequence[sp.Expr]) -> sp.Matrix:
    upper = sp.zeros(4)
    for pair, minor in zip(_PAIRS, minors, strict=True):
        upper[pair] = minor
    upper[1, 2] = upper[0, 3]  # which is reciprocity
    return upper - upper.T


def on_minors(change: sp.Matrix) -> sp.Matrix:
    """Return the matrix of a change of the minors, from that change of `plane(MINORS)`."""
    confirm("the minors stay reciprocal", change[1, 2] - change[0, 3])
    return sp.Matrix([change[pair] for pair in _PAIRS]).jacobian(MINORS)


def minors_rate(rate: sp.Matrix) -> sp.Matrix:
    """Return the matrix that drives the minors, where `rate` drives the state."""
    P = plane(MINORS)
    return on_minors(rate * P + P * rate.T)


def mismatch(left: Sequence[sp.Expr], mirrored: Sequence[sp.Expr]) -> sp.Expr:
    """Return the determinant of the whole beam, from the minors on either side of a cut."""
    return _junction()[1].xreplace(_sides((*left[:5], 0, 0, 0, 0), (*mirrored[:5], 0, 0, 0, 0)))


def joined(left: Sequence[sp.Expr], mirrored: Sequence[sp.Expr]) -> Values:
    """Return the state that both sides of a cut allow, times their `mismatch`.

    The right side is given as the left side of the beam's mirror image.
    """
    return tuple(_junction()[0].xreplace(_sides(left, mirrored)))


_OTHER = reals("q_1:6 h_1:5")


def _sides(left: Sequence[sp.Expr], mirrored: Sequence[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    return dict(zip((*CUT, *_OTHER), sp.S((*left, *mirrored)), strict=True))


@cache
def _junction() -> tuple[sp.Matrix, sp.Expr]:
    left, right = plane(MINORS) * OMEGA, MIRROR * plane(_OTHER[:5]) * MIRROR * OMEGA
    both = (left * right + right * left).expand()
    confirm("the conditions from both sides fix one state", both - both[0, 0] * sp.eye(4))
    state = right * sp.Matrix(LOADING) - left * MIRROR * sp.Matrix(_OTHER[5:])
    sign = both[0, 0].coeff(MINORS[0] * _OTHER[4])  # so that a stable beam's is positive
    return (sign * state).expand(), sign * both[0, 0]
